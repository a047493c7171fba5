package handlers

import (
	"context"
	"fmt"
	"net/url"
	"slices"

	"github.com/rolewright/rolewright/internal/design/edit"
	"github.com/rolewright/rolewright/internal/ui/formdata"
	"github.com/rolewright/rolewright/model"
	"github.com/rolewright/rolewright/web"
)

// A type's form has a row for each of its attributes and methods. A member keeps the
// fields that have no column, and a member without a row is left alone.
var (
	attributeColumns = []string{"type", "sensitive"}
	referenceColumns = []string{"reads", "writes", "calls"}
	methodColumns    = append([]string{"private"}, referenceColumns...)
	memberLists      = []string{"attributes", "methods"}
)

func encodeMembers(form url.Values, t *model.Type) {
	if !web.EditsInPlace(t) {
		return
	}
	for i, a := range t.Attributes {
		formdata.EncodeRow(form, "attributes", i, a, attributeColumns...)
	}
	for i, m := range t.Methods {
		formdata.EncodeRow(form, "methods", i, m, methodColumns...)
	}
}

// splitReferences lets several references be typed into one cell.
func splitReferences(form url.Values) {
	for row := range formdata.Rows(form, "methods") {
		for _, column := range referenceColumns {
			if cell := formdata.Cell("methods", row, column); form.Get("find") != cell {
				formdata.SplitAdded(form, cell)
			}
		}
	}
}

// decodeMembers adds and changes members. All keep their old names, and none is removed.
func decodeMembers(form url.Values, t *model.Type, newName string) model.Problems {
	problems := slices.Concat(
		decodeMemberRows(form, "attributes", &t.Attributes, attributeColumns, func(name string) *model.Attribute { return &model.Attribute{Name: name} }),
		decodeMemberRows(form, "methods", &t.Methods, methodColumns, func(name string) *model.Method { return &model.Method{Name: name} }))
	attributes, methods := oldNames(form, "attributes"), oldNames(form, "methods")
	for _, m := range t.Methods {
		underOldNames(m.Reads, t.Name, newName, attributes)
		underOldNames(m.Writes, t.Name, newName, attributes)
		underOldNames(m.Calls, t.Name, newName, methods)
		edit.TrimGuessed(m)
	}
	return problems
}

func decodeMemberRows[T model.Part](form url.Values, list string, members *[]T, columns []string, create func(name string) T) (problems model.Problems) {
	position := func(name string) int {
		return slices.IndexFunc(*members, func(m T) bool { return model.NameOf(m) == name })
	}
	for row := range formdata.Rows(form, list) {
		was := form.Get(formdata.Cell(list, row, formdata.Was))
		name := formdata.Text(form, formdata.Cell(list, row, "name"), was)
		switch {
		case name == "":
			problems = append(problems, formdata.Incomplete(form, list, row, append([]string{"name"}, columns...)...)...)
		case was != "" && position(was) >= 0:
			problems = append(problems, formdata.DecodeRow(form, list, row, (*members)[position(was)], columns...)...)
		case position(name) >= 0:
			problems = append(problems, formdata.RowProblem(list, row, "name", fmt.Sprintf("the name %q is already taken", name)))
		default:
			member := create(name)
			problems = append(problems, formdata.DecodeRow(form, list, row, member, columns...)...)
			*members = append(*members, member)
		}
	}
	return problems
}

// oldNames maps the new names of a list's rows to their old ones.
func oldNames(form url.Values, list string) map[string]string {
	old := map[string]string{}
	for _, names := range formdata.Renamed(form, list) {
		old[names[1]] = names[0]
	}
	for row := range formdata.Rows(form, list) { // a name that is in use keeps its meaning
		delete(old, form.Get(formdata.Cell(list, row, formdata.Was)))
	}
	return old
}

// underOldNames rewrites references that use a name which the same form gives, so
// that they resolve until the rename carries them along with all the others.
func underOldNames(references []string, typeName, newTypeName string, old map[string]string) {
	for i, text := range references {
		ref := model.ParseReference(text)
		typed := ref
		if ref.Type == newTypeName {
			ref.Type = typeName
		}
		if name, renamed := old[ref.Member]; renamed && (ref.Type == "" || ref.Type == typeName) {
			ref.Member = name
		}
		if ref != typed {
			references[i] = ref.String()
		}
	}
}

// removeMembers deletes the members whose names were cleared, and lists what goes with them.
func removeMembers(ctx context.Context, form url.Values, d *model.Design, at model.Path) (removals []string, err error) {
	if at[0] != "types" {
		return nil, nil // a user's attributes are no members
	}
	for _, list := range slices.Backward(memberLists) { // a method that goes too is no loss to report
		for _, name := range formdata.Cleared(form, list) {
			if edit.Part(d, at.To(list, name)) == nil {
				continue // somebody else has removed it
			}
			dependents, err := edit.Delete(ctx, d, at.To(list, name))
			if err != nil {
				return nil, err
			}
			removals = append(removals, at.To(list, name).String())
			for _, dependent := range dependents {
				removals = append(removals, dependent.At.String()+": "+dependent.Text)
			}
		}
	}
	return removals, nil
}
