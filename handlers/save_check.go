package handlers

import (
	"maps"
	"net/http"
	"net/url"
	"slices"
	"strconv"
	"strings"

	"github.com/rolewright/rolewright/internal/design/delta"
	"github.com/rolewright/rolewright/internal/store"
	"github.com/rolewright/rolewright/web"
)

// attempt is one try at saving or previewing an edit. It stands between every form
// and the store, and stops a save that would do anything but what its page showed.
type attempt struct {
	*call
	edit      designEdit
	change    store.Change
	clashes   []web.Clash
	undecided bool // a clash has not been put to the user yet
}

func (c *call) attempt(edit designEdit) (*attempt, error) {
	base := c.number("base", 0)
	if base < 1 || base > c.rev.Number {
		return nil, badRequest("The form does not say which revision it was made from. Load its page again.")
	}
	a := &attempt{call: c, edit: edit}
	a.change = store.Change{
		Design: c.id, Base: base, Author: c.actor(), Summary: edit.summary,
		Edit: edit.apply, Finish: edit.finish, Decide: a.decide, Check: a.check,
	}
	return a, nil
}

// decide settles a clash as the user has chosen, and otherwise as the user will be offered.
func (a *attempt) decide(found delta.Clash) delta.Side {
	clash := web.NewClash(found)
	if side := delta.Side(a.value(clash.Field)); clash.Offers(side) {
		clash.Side = side
	} else {
		a.undecided = true
	}
	if !slices.ContainsFunc(a.clashes, func(known web.Clash) bool { return known.Field == clash.Field }) {
		a.clashes = append(a.clashes, clash)
	}
	return clash.Side
}

// previewOf compares the designs before and after. The older one is given the new
// names first, so that nothing shows as lost under one name and gained under another.
func (c *call) previewOf(edit designEdit, o *store.Outcome) (*web.Preview, error) {
	before := o.Before.Result
	if edit.rename != nil {
		// If that fails, the plain comparison is noisier, and still true.
		if renamed := before.Design.Fork(); edit.rename(renamed) == nil {
			if result, err := before.Update(c.ctx, renamed); err == nil {
				before = result
			}
		}
	}
	return web.NewPreview(c.ctx, before, o.After.Result)
}

func (a *attempt) removals() []string {
	if a.edit.removals == nil {
		return nil
	}
	return a.edit.removals()
}

// check lets a save through if its effect is the one that was shown. A form without
// a preview showed its base revision, so there the effect on that revision is expected.
func (a *attempt) check(o *store.Outcome) error {
	shown := a.value(web.ShownField)
	ask := a.undecided || a.flag(web.ReviewField)
	if !ask && (!o.Changed() || shown == "" && o.Before.Number == a.change.Base && a.removals() == nil) {
		return nil
	}
	preview, err := a.previewOf(a.edit, o)
	if err != nil {
		return err
	}
	v := web.Confirmation{Newest: o.Before.Info, Preview: preview, Removals: a.removals()}
	if shown == "" && v.Removals == nil {
		if alone, err := a.store.PreviewAlone(a.ctx, a.change); err == nil {
			if preview, err = a.previewOf(a.edit, alone); err != nil {
				return err
			}
			shown = web.Digest(preview, nil)
		}
	}
	if !ask && shown == web.Digest(v.Preview, v.Removals) {
		return nil
	}
	return a.confirm(v)
}

// confirm returns the error that answers the form with a question. The page holds
// all that was posted, and posts it again with the answers.
func (a *attempt) confirm(v web.Confirmation) error {
	v.Summary, v.Clashes, v.Action = a.edit.summary, a.clashes, a.r.URL.RequestURI()
	if v.Newest.Number > a.change.Base {
		v.NewerURL = web.Address(a.url("/history/changes"), "from", strconv.Itoa(a.change.Base))
	}
	return detour{failWith(http.StatusConflict, "This save needs to be confirmed."), func(c *call) (err error) {
		if v.Fields, err = c.postedAgain(); err != nil {
			return err
		}
		v.Multipart = c.r.MultipartForm != nil
		return c.render(http.StatusConflict, web.ConfirmationPage(c.frame(), v))
	}}
}

// postedAgain returns the fields and files of the request as fields, without those
// that belong to an earlier confirmation.
func (c *call) postedAgain() (url.Values, error) {
	fields := maps.Clone(c.r.PostForm)
	maps.DeleteFunc(fields, func(name string, _ []string) bool {
		return strings.HasPrefix(name, web.ClashPrefix) || slices.Contains([]string{"base", web.OnceField, web.ShownField, web.ReviewField}, name)
	})
	if c.r.MultipartForm == nil {
		return fields, nil
	}
	for field := range c.r.MultipartForm.File {
		files, err := c.files(field)
		if err != nil {
			return nil, err
		}
		maps.Copy(fields, resend(field, files))
	}
	return fields, nil
}
