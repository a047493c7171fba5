package handlers

import (
	"net/http"
	"net/url"
	"slices"

	"github.com/a-h/templ"

	"github.com/rolewright/rolewright/model"
	"github.com/rolewright/rolewright/web"
)

// layerForm is a form that edits one aspect of a part: a body, the steps of a
// scenario, or a relationship's permits or labels.
type layerForm struct {
	draft   web.Draft
	at      model.Path // of the part
	summary string

	load  func() url.Values
	apply func(*model.Design) error
	page  func(web.Frame, web.Draft) templ.Component
	// control names the control for a path that starts at the part, or returns "".
	control func(model.Path) string
	// move rearranges the form's rows, and returns the one to go on from. It is nil where there are none.
	move func(form url.Values, move string) int
	// offered is set where the form does not start from what is saved, so it comes with a preview.
	offered bool
}

// layerOpener makes the form that an address names, for the revision that it is made from.
type layerOpener func(*call, *model.Index) (*layerForm, error)

func (open layerOpener) form(c *call) (*layerForm, error) {
	base, err := c.at(c.base)
	if err != nil {
		return nil, err
	}
	form, err := open(c, base.Index)
	if err != nil {
		return nil, err
	}
	form.draft.Section, form.draft.Action, form.draft.Values = "layers", c.r.URL.RequestURI(), c.r.PostForm
	return form, nil
}

func (open layerOpener) show(c *call) error {
	form, err := open.form(c)
	if err != nil {
		return err
	}
	if form.draft.Values = form.load(); form.offered {
		fork := c.rev.Design.Fork()
		if err := form.apply(fork); err != nil {
			return err
		}
		after, err := c.rev.Update(c.ctx, fork)
		if err != nil {
			return err
		}
		if form.draft.Preview, err = web.NewPreview(c.ctx, c.rev.Result, after); err != nil {
			return err
		}
	}
	return form.render(c, http.StatusOK)
}

func (open layerOpener) submit(c *call) error {
	form, err := open.form(c)
	if err != nil {
		return err
	}
	if move := c.r.PostForm.Get("move"); move != "" && form.move != nil {
		form.draft.FocusRow(form.move(c.r.PostForm, move))
		return form.render(c, http.StatusOK)
	}
	outcome, status, err := c.submitDraft(&form.draft, designEdit{summary: form.summary, apply: form.apply})
	if err != nil {
		return err
	}
	if outcome == nil || form.draft.Preview != nil {
		form.placeProblems()
		return form.render(c, status)
	}
	query := c.r.URL.Query()
	query.Del(web.StartKey)
	return c.redirect(c.r.URL.Path + "?" + query.Encode())
}

// within gives problems whose paths start at the part their whole paths.
func (form *layerForm) within(problems model.Problems) error {
	if len(problems) == 0 {
		return nil
	}
	for i, p := range problems {
		if p.Path != nil {
			problems[i].Path = form.at.To(p.Path...)
		}
	}
	return problems
}

// placeProblems ties each problem within the part to its control.
func (form *layerForm) placeProblems() {
	d, depth := &form.draft, len(form.at)
	d.Errors = map[string][]string{}
	for i, p := range d.Problems {
		if len(p.Path) <= depth || !slices.Equal(p.Path[:depth], form.at) || form.control == nil {
			continue
		}
		d.Problems[i].Path = web.LayerPlace(p.Path[depth:])
		if control := form.control(p.Path[depth:]); control != "" {
			d.Errors[control] = append(d.Errors[control], sentence(p.Message))
		}
	}
}

func (form *layerForm) render(c *call, status int) (err error) {
	form.draft.Findings = web.LayerFindings(c.rev.Findings, form.at)
	if c.r.Method == http.MethodGet && !form.offered { // applying a fix would drop what has been typed
		if form.draft.Fixes, err = c.fixesOfFirst(form.draft.Findings); err != nil {
			return err
		}
	}
	return c.render(status, form.page(c.frame(), form.draft))
}
