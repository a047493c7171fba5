package edit

import (
	"cmp"
	"context"
	"slices"

	"github.com/rolewright/rolewright/enforce/cond"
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
		batch := names[done : done+rolesToRenameTogether(d, names[done:])]
		if len(batch) > 1 && renameRoles(ctx, d, batch) == nil {
			done += len(batch)
			continue
		}
		for range max(len(batch), 1) {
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

// rolesToRenameTogether counts the independent renames at the start of a list that will succeed, and that
// the imports' records treat alike. A record is carried along in one way if it has the role, and in another if not.
func rolesToRenameTogether(d *model.Design, names []NewName) int {
	if names = names[:IndependentRoles(names)]; len(names) < 2 {
		return 0
	}
	exists := make(map[string]bool, len(d.Roles))
	for _, role := range d.Roles {
		exists[role.Name] = true
	}
	var records []ledger.Ledger
	for _, entry := range d.Imports {
		records = append(records, ledger.Ledger{}.Read(entry.Facts))
	}
	for i, name := range names {
		differs := func(l ledger.Ledger) bool { return l.Has(ledger.Key(name.Part)) != l.Has(ledger.Key(names[0].Part)) }
		if !exists[name.Name] || exists[name.To] || checkSpelling(name.To) != nil || slices.ContainsFunc(records, differs) {
			return i
		}
	}
	return len(names)
}

var roleNames = schema.References[model.Design](schema.Role, schema.Condition)

// renameRoles makes the renames that [rolesToRenameTogether] has counted. An error leaves the design as it was.
func renameRoles(ctx context.Context, d *model.Design, names []NewName) error {
	before, err := model.ResolveContext(ctx, d.Fork())
	if err != nil {
		return err
	}
	next, to := d.Fork(), make(map[string]string, len(names))
	record := ledger.Renaming{Before: before.Design, After: next}
	for _, name := range names {
		id, _ := before.Node(name.Name)
		next.Roles[id] = model.Copy(next.Roles[id])
		next.Roles[id].Name, to[name.Name] = name.To, name.To
		record.Parts, record.To = append(record.Parts, name.Part), append(record.To, name.To)
	}
	roleNames.Rewrite(next, func(u *schema.Use) []string {
		if u.Kind == schema.Role {
			return []string{cmp.Or(to[u.Text], u.Text)}
		}
		return []string{respellInCondition(u.Text, func(ref cond.Ref) string { return ref.Name }, to)}
	})
	if _, err := model.UpdateContext(ctx, before, next.Fork()); err != nil {
		return err
	}
	record.Carry()
	*d = *next
	return nil
}
