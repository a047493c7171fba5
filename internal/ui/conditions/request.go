package conditions

import (
	"fmt"
	"slices"

	"github.com/rolewright/rolewright/analysis"
	"github.com/rolewright/rolewright/enforce/cond"
	"github.com/rolewright/rolewright/internal/condition"
	"github.com/rolewright/rolewright/model"
)

// RolesField is the control that names a user's active roles, with commas between.
const RolesField = "roles"

// Tested returns the values that a request can give to the conditions of an explanation.
func Tested(ix *model.Index, e *analysis.Explanation) (offers []Offer) {
	var texts []string
	for _, d := range slices.Concat(e.Grants, e.Prohibitions) {
		texts = append(texts, d.If)
	}
	for _, g := range e.Conditional {
		texts = append(texts, g.If)
	}
	given := map[cond.Ref]bool{{Source: cond.SubjectID}: true}
	if id, listed := ix.User(e.Subject.Name); listed && e.Subject.User {
		for _, c := range ix.Users[id].Conditional {
			texts = append(texts, c.If)
		}
		for _, a := range ix.Users[id].Attributes {
			given[cond.Ref{Source: cond.Subject, Name: a.Name}] = true
		}
	}
	tested := map[cond.Ref]bool{}
	for _, text := range texts {
		parsed, err := condition.Parse(text)
		if err != nil { // an entry without a condition
			continue
		}
		for _, ref := range parsed.Refs() {
			tested[ref] = true
		}
		for _, source := range []cond.Source{cond.ResourceID, cond.Now} { // which have no name, so Refs leaves them out
			if parsed.Uses(source) {
				tested[cond.Ref{Source: source}] = true
			}
		}
	}
	for o := range Offers(ix, e.Operation) {
		if tested[o.Ref] && !given[o.Ref] {
			given[o.Ref], offers = true, append(offers, o)
		}
	}
	return offers
}

// Request makes the request that a form describes. typed returns what a control holds; that
// of a value is named as the value is in CEL. A value that is left empty is missing.
func Request(ix *model.Index, e *analysis.Explanation, typed func(control string) string) (*analysis.Request, error) {
	op, err := ix.FindOperation(e.Operation)
	if err != nil {
		return nil, err
	}
	values := map[cond.Source]map[string]any{cond.Subject: {}, cond.Resource: {}, cond.Args: {}, cond.Context: {}}
	q := &analysis.Request{
		Subject:  analysis.Entity{Type: "role", ID: e.Subject.Name, Properties: values[cond.Subject]},
		Action:   analysis.Action{Name: ix.Operations[op].Method.Name, Properties: values[cond.Args]},
		Resource: analysis.Entity{Type: ix.Types[ix.Operations[op].Type].Name, Properties: values[cond.Resource]},
		Context:  values[cond.Context],
	}
	if e.Subject.User {
		q.Subject.Type = "user"
		if roles := splitList(typed(RolesField)); roles != nil {
			q.Subject.Properties["roles"] = roles
		}
	}
	for _, o := range Tested(ix, e) {
		texts := []string{typed(o.String())}
		if texts[0] == "" {
			continue
		} else if o.Type == cond.StringList {
			texts = splitList(texts[0])
		}
		value, err := condition.ReadValue(o.Type, texts)
		switch {
		case err != nil:
			return nil, fmt.Errorf("%s: %w", o.Label(), err)
		case o.Source == cond.ResourceID:
			q.Resource.ID = texts[0]
		case o.Source == cond.Now:
			q.Now, _ = cond.ParseTime(texts[0]) // it has been read
		default:
			values[o.Source][o.Name] = value
		}
	}
	return q, nil
}
