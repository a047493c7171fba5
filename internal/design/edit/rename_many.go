package edit

import (
	"context"
	"slices"

	"github.com/rolewright/rolewright/enforce/cond"
	"github.com/rolewright/rolewright/internal/condition"
	"github.com/rolewright/rolewright/internal/design/ledger"
	"github.com/rolewright/rolewright/internal/design/schema"
	"github.com/rolewright/rolewright/model"
)

// NewName is a part with the name that it is to have.
type NewName struct {
	schema.Part
	To string
}

// RenameEach is [Rename] for one part after another, and returns the error of each. A script
// may rename thousands of roles, so those that have no name in common are renamed in one pass.
func RenameEach(ctx context.Context, d *model.Design, names []NewName, patterns Patterns) []error {
	errs := make([]error, len(names))
	for done := 0; done < len(names); {
		n := IndependentRoles(names[done:])
		if n > 1 && renameRoles(ctx, d, names[done:done+n]) {
			done += n
			continue
		}
		for range max(n, 1) {
			if errs[done] = ctx.Err(); errs[done] == nil {
				_, errs[done] = Rename(ctx, d, ledger.Path(names[done].Part), names[done].To, patterns)
			}
			done++
		}
	}
	return errs
}

// IndependentRoles counts the renames at the start of a list that are of roles, and have no name in common.
func IndependentRoles(names []NewName) int {
	used := map[string]bool{}
	for i, name := range names {
		if name.Kind != schema.Role || name.Name == name.To || used[name.Name] || used[name.To] {
			return i
		}
		used[name.Name], used[name.To] = true, true
	}
	return len(names)
}

var roleNames = schema.References[model.Design](schema.Role, schema.Condition)

// renameRoles makes some independent renames, or else none and reports false.
func renameRoles(ctx context.Context, d *model.Design, names []NewName) bool {
	before, err := model.ResolveContext(ctx, d.Fork())
	if err != nil {
		return false
	}
	next, to := d.Fork(), make(map[string]string, len(names))
	record := ledger.Renaming{Before: before.Design, After: next}
	for _, name := range names {
		id, exists := before.Node(name.Name)
		if _, taken := before.Node(name.To); taken || !exists {
			return false
		}
		next.Roles[id] = model.Copy(next.Roles[id])
		next.Roles[id].Name, to[name.Name] = name.To, name.To
		record.Parts, record.To = append(record.Parts, name.Part), append(record.To, name.To)
	}
	// An import's record is carried along in one way if it has the role, and in another if not.
	for _, entry := range d.Imports {
		l := ledger.Ledger{}.Read(entry.Facts)
		if has := l.Has(ledger.Key(names[0].Part)); slices.ContainsFunc(names, func(name NewName) bool { return l.Has(ledger.Key(name.Part)) != has }) {
			return false
		}
	}
	newName := func(role string) string {
		if name, renamed := to[role]; renamed {
			return name
		}
		return role
	}
	roleNames.Rewrite(next, func(u *schema.Use) []string {
		if u.Kind == schema.Role {
			return []string{newName(u.Text)}
		}
		parsed, _ := condition.Parse(u.Text) // the design is well-formed
		if text, changed := parsed.Rename(func(ref cond.Ref) string { return ref.Name }, newName); changed {
			return []string{text}
		}
		return []string{u.Text}
	})
	if _, err := model.UpdateContext(ctx, before, next.Fork()); err != nil {
		return false
	}
	record.Carry()
	*d = *next
	return true
}
