package handlers

import (
	"encoding/json"
	"errors"
	"fmt"
	"net/http"
	"slices"

	"github.com/rolewright/rolewright/internal/design/edit"
	"github.com/rolewright/rolewright/internal/design/schema"
	"github.com/rolewright/rolewright/internal/store"
	"github.com/rolewright/rolewright/internal/ui/conditions"
	"github.com/rolewright/rolewright/internal/ui/formdata"
	"github.com/rolewright/rolewright/model"
	"github.com/rolewright/rolewright/web"
)

// errUndecided stops a save whose rename affects patterns, until the user says what becomes of them.
var errUndecided = errors.New("the rename affects patterns")

// partSave is one submission of a part's form.
type partSave struct {
	*partRequest
	newName  string
	at       model.Path    // of the part, once the edit has run
	create   []schema.Part // named in the form, and to be added with it
	removals []string      // what goes with the members that the form removes
}

func (k *partKind) submit(c *call) error {
	p, err := k.request(c)
	if err != nil {
		return err
	}
	s := &partSave{partRequest: p}
	if !k.unnamed {
		s.newName = formdata.Text(c.r.PostForm, "name", p.draft.Name)
	}
	if text := c.r.PostForm.Get(web.CreateField); text != "" && json.Unmarshal([]byte(text), &s.create) != nil {
		return badRequest("The list of parts to add cannot be read.")
	}
	splitReferences(c.r.PostForm)
	if err := conditions.Build(c.r.PostForm); err != nil {
		message := sentence(err.Error())
		p.draft.Problems, p.draft.Errors = model.Problems{{Message: message}}, map[string][]string{conditions.ValueField: {message}}
		return p.renderForm(http.StatusUnprocessableEntity)
	}
	outcome, status, err := c.submitDraft(&p.draft, s.edit())
	switch {
	case errors.Is(err, errUndecided):
		s.draft.Missing = s.create
		return p.renderForm(http.StatusOK)
	case err != nil:
		return err
	case outcome == nil || p.draft.Preview != nil:
		s.offerMissing(outcome)
		placeProblems(&s.draft, s.at)
		return p.renderForm(status)
	}
	if len(s.newNames()) > 0 && s.changesOnlyNames(outcome) {
		c.flash(fmt.Sprintf("Saved as revision %d: %s", outcome.After.Number, outcome.After.Summary))
	}
	return c.redirect(s.next())
}

func (s *partSave) edit() designEdit {
	change := designEdit{summary: s.summary(), apply: s.apply, finish: s.finish, removals: func() []string { return s.removals }}
	if len(s.newNames()) > 0 {
		change.rename = func(d *model.Design) error {
			_, err := s.rename(d, edit.Keep)
			return err
		}
	}
	return change
}

func (s *partSave) renames() bool {
	return !s.draft.IsNew() && !s.kind.unnamed && s.newName != s.draft.Name
}

func (s *partSave) summary() string {
	switch {
	case s.renames():
		return "Rename " + s.title(s.draft.Name) + " to " + s.newName
	case s.draft.IsNew():
		return "Add " + s.title(s.newName)
	}
	return "Edit " + s.title(s.newName)
}

// title words a part for the history, as in "method Item.Get_Date".
func (p *partRequest) title(name string) string {
	switch {
	case p.kind.unnamed:
		return "an " + p.kind.noun
	case p.kind.inType:
		name = p.draft.Owner + "." + name
	}
	return p.kind.noun + " " + name
}

// apply makes the form's edit. Its entries refer to the design under the old
// names, so renaming is left to finish.
func (s *partSave) apply(d *model.Design) error {
	part, err := s.take(d)
	if err != nil {
		return err
	}
	problems := decodeWithDefaults(s.r.PostForm, part, s.kind.fields, s.kind.defaults)
	switch part := part.(type) {
	case *model.Type:
		problems = append(problems, decodeMembers(s.r.PostForm, part, s.newName)...)
	case *model.Method:
		edit.TrimGuessed(part)
	case *model.Endpoint:
		problems = append(problems, decodeEndpoint(s.r.PostForm, part)...)
	}
	for i := range problems {
		problems[i].Path = s.at.To(problems[i].Path...)
	}
	if len(problems) > 0 {
		return problems
	}
	if s.kind.narrow != nil {
		s.kind.narrow(part, s.r.PostForm.Get("of"))
	}
	return nil
}

// finish does what reaches beyond the part, and so must see the newest work of others.
func (s *partSave) finish(d *model.Design) (err error) {
	if err := s.createMissing(d); err != nil {
		return err
	}
	if s.removals, err = removeMembers(s.ctx, s.r.PostForm, d, s.at); err != nil {
		return err
	}
	patterns := edit.Patterns(s.r.PostForm.Get("patterns"))
	if s.draft.Shifts, err = s.rename(d, patterns); err != nil {
		return err
	}
	if len(s.draft.Shifts) > 0 && patterns != edit.Keep && patterns != edit.Follow && s.r.PostForm.Get("do") != web.DoPreview {
		return errUndecided
	}
	return nil
}

// take returns the part, ready to be changed.
func (s *partSave) take(d *model.Design) (part any, err error) {
	if s.draft.IsNew() {
		part, s.at, err = edit.Add(d, s.list, s.newName)
		return part, err
	}
	var found bool
	if s.at, found = s.find(d); !found {
		return nil, model.Problems{{Message: "The " + s.kind.noun + " is no longer in the design."}}
	}
	return edit.Own(d, s.at)
}

// newName is a rename of the part, or of a part in one of its rows.
type newName struct {
	within model.Path // leads from the part to the one that is renamed
	to     string
}

// newNames lists the renames, with the part's own last.
func (s *partSave) newNames() (names []newName) {
	for _, list := range slices.Concat(s.kind.fields, memberLists) {
		if s.kind.key == "users" {
			break // the name of a user's attribute refers to a declaration
		}
		for _, pair := range formdata.Renamed(s.r.PostForm, list) {
			names = append(names, newName{model.Path{list, pair[0]}, pair[1]})
		}
	}
	if s.renames() {
		names = append(names, newName{nil, s.newName})
	}
	return names
}

// rename gives the new names, and returns the patterns that they affect.
func (s *partSave) rename(d *model.Design, patterns edit.Patterns) (all []edit.Shift, err error) {
	for _, name := range s.newNames() {
		before := d.Fork()
		shifts, err := edit.Rename(s.ctx, d, s.at.To(name.within...), name.to, patterns)
		if err == nil && (len(shifts) == 0 || patterns == edit.Keep) {
			err = edit.CarryAcceptances(s.ctx, before, d)
		}
		if all = append(all, shifts...); err != nil {
			return all, err
		}
	}
	return all, nil
}

// changesOnlyNames reports whether a save's differences in access and findings are in name only.
func (s *partSave) changesOnlyNames(outcome *store.Outcome) bool {
	preview, err := s.previewOf(s.edit(), outcome)
	return err == nil && outcome.Changed() && preview.Access.Empty() && len(preview.Introduced)+len(preview.Resolved) == 0
}

// next returns where a save leads.
func (s *partSave) next() string {
	_, found := edit.Lookup(s.rev.Design, s.list, s.newName) // somebody else may have renamed it
	switch do := s.value("do"); {
	case do == web.DoAgain:
		return s.address("new", "")
	case do == web.DoNext && s.kind.then != "":
		return s.url("/" + s.kind.then + "s/new")
	case s.kind.fixed:
		return web.Address(s.draft.ListURL, "show", s.kind.key)
	case s.kind.unnamed, s.kind.inType, !found:
		return s.draft.ListURL
	}
	return s.address("edit", s.newName)
}

// placeProblems ties each problem within the part at a path to its control.
func placeProblems(d *web.Draft, at model.Path) {
	d.Errors = map[string][]string{}
	for i, p := range d.Problems {
		if p.Path == nil || len(p.Path) < len(at) || p.Path[:len(at)].String() != at.String() {
			continue
		}
		rest := p.Path[len(at):]
		if d.Problems[i].Path = rest[:min(1, len(rest))]; len(rest) > 2 {
			d.Problems[i].Path = rest[:3] // a list, a row and a cell
		}
		if _, named := errors.AsType[*schema.NameError](p.Err); named && len(rest) == 0 {
			rest = model.Path{"name"}
		}
		if len(rest) > 0 {
			control := formdata.Control(d.Values, rest)
			d.Errors[control] = append(d.Errors[control], sentence(p.Message))
		}
	}
}
