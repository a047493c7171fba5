package handlers

import (
	"cmp"
	"errors"
	"fmt"
	"net/http"

	"github.com/rolewright/rolewright/internal/memory"
	"github.com/rolewright/rolewright/internal/store"
	"github.com/rolewright/rolewright/model"
	"github.com/rolewright/rolewright/web"
)

// designEdit is what a form does to a design. Only summary and apply are needed.
type designEdit struct {
	summary string
	// apply makes the edit in a fork of the revision that the form was made from.
	apply func(*model.Design) error
	// finish goes on once the work that others have saved since is merged in.
	finish func(*model.Design) error
	// rename makes the renames of finish alone, changing nobody's access.
	rename func(*model.Design) error
	// removals lists what finish last removed that the form does not show.
	removals func() []string
}

// save runs an edit on a fork of the revision in the form's field "base", and
// validates, analyses and stores the result. The next page shows the summary, with
// what the save changed. Pass an error to [refused], and return it otherwise.
func (c *call) save(summary string, edit func(*model.Design) error) (*store.Outcome, error) {
	return c.saveEdit(designEdit{summary: summary, apply: edit})
}

var errWentBack = failWith(http.StatusConflict, "You went back, so nothing was saved. What you entered is still here.")

func (c *call) saveEdit(edit designEdit) (*store.Outcome, error) {
	a, err := c.attempt(edit)
	if err = cmp.Or(c.insist(mayEdit), err); err != nil {
		return nil, err
	} else if c.flag(web.CancelField) {
		return nil, errWentBack
	}
	outcome, err := c.store.Save(c.ctx, a.change)
	if conflict, ok := errors.AsType[*store.ConflictError](err); ok && len(a.clashes) > 0 {
		// Other choices may fit together.
		return nil, a.confirm(web.Confirmation{Newest: conflict.Newest, Problems: problemLines(conflict.Problems)})
	}
	if _, again := refused(err); again {
		c.logFailure(err)
	}
	if err != nil {
		return nil, err
	}
	c.saved(outcome)
	return outcome, nil
}

func (c *call) saved(outcome *store.Outcome) {
	c.rev, c.base = outcome.After, outcome.After.Number
	if outcome.Changed() {
		c.setFlash(flash{Message: fmt.Sprintf("Saved as revision %d: %s", c.rev.Number, c.rev.Summary), Design: c.id, Revision: c.rev.Number})
	} else {
		c.flash("Nothing changed.")
	}
}

// preview tries an edit on the newest revision, which becomes the base of the next page's forms.
func (c *call) preview(edit func(*model.Design) error) (*store.Outcome, error) {
	c.base = c.rev.Number
	return c.store.PreviewAlone(c.ctx, store.Change{Design: c.id, Base: c.base, Edit: edit})
}

// previewEdit puts into a draft what saving an edit would do.
func (c *call) previewEdit(d *web.Draft, edit designEdit) (*store.Outcome, error) {
	a, err := c.attempt(edit)
	if err != nil {
		return nil, err
	}
	outcome, err := c.store.Preview(c.ctx, a.change)
	if err == nil {
		d.Removals, d.Clashes = a.removals(), len(a.clashes)
		d.Preview, err = c.previewOf(edit, outcome)
	}
	return outcome, err
}

// create stores a new design. Its page is designURL(revision.DesignID, "").
func (c *call) create(design *model.Design, summary string) (*store.Revision, error) {
	if err := c.insist(mayCreate); err != nil {
		return nil, err
	}
	return c.store.Create(c.ctx, design, c.actor(), summary)
}

// deleteDesign removes the URL's design with its history.
func (c *call) deleteDesign() error {
	if err := c.insist(mayDelete); err != nil {
		return err
	}
	return c.store.Delete(c.ctx, c.id, c.actor())
}

// refused reports whether an error is one after which a form is shown again with
// what was typed, and with which status. [problemsOf] gives what to show on it.
// A busy server leaves the form's page as it is instead, since a new page would lose the files that were chosen.
func refused(err error) (status int, ok bool) {
	if _, answered := errors.AsType[detour](err); answered || err == nil || errors.Is(err, memory.ErrBusy) {
		return 0, false
	}
	switch status := statusOf(err); status {
	case http.StatusUnprocessableEntity, http.StatusConflict, http.StatusTooManyRequests, http.StatusServiceUnavailable, http.StatusInsufficientStorage:
		return status, true
	}
	return 0, false
}

// problemsOf returns an error as problems for a form. One that concerns no field
// has no Path.
func problemsOf(err error) model.Problems {
	if err == nil {
		return nil
	}
	if problems, ok := errors.AsType[model.Problems](err); ok {
		return problems
	}
	message := messageOf(err)
	if _, ok := errors.AsType[*store.ConflictError](err); ok {
		message += " Nothing was saved, and what you entered is still here. Make it fit the newer work, and save again."
	}
	return model.Problems{{Message: message}}
}
