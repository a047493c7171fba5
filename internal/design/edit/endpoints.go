package edit

import (
	"cmp"
	"slices"
	"strings"

	"github.com/rolewright/rolewright/internal/design/schema"
	"github.com/rolewright/rolewright/model"
)

// The type and the attribute that an owner's check names, and the method that a guard stands on, are
// no references like the others: the design may lack them, and the guard stays when they go.
var guardObjects, guardAttributes, guardCallees = inGuards("object"), inGuards("compares"), inGuards("callee")

func inGuards(key string) *schema.Selection {
	return schema.Select[model.Design](func(f *schema.Field, _ schema.Kind) bool { return f == schema.For[model.Guard]().Field(key) })
}

// renameInGuards follows the new name of a type, an attribute or a method into those.
func (r *renaming) renameInGuards(d *model.Design) {
	as := func(kind schema.Kind) func(*schema.Use) []string {
		return func(u *schema.Use) []string {
			if kind == schema.Method && model.ParseReference(u.Text).Type == "" {
				return []string{u.Text}
			}
			return []string{r.respell(&schema.Use{Text: u.Text, Kind: kind})}
		}
	}
	guardObjects.Rewrite(d, as(schema.Type))
	guardCallees.Rewrite(d, as(schema.Method))
	guardAttributes.Rewrite(d, func(u *schema.Use) []string {
		if r.renames(schema.Part{Kind: schema.Attribute, Owner: schema.Enclosing[model.Guard](u).Object, Name: u.Text}) {
			return []string{r.to}
		}
		return []string{u.Text}
	})
}

// findGuardObjects finds the owners' checks that name a deleted type.
func (del *deletion) findGuardObjects() {
	guardObjects.Each(del.Design, func(u *schema.Use) {
		if found, ok := locate(del.Design, u.Owner(), false); ok && del.gone[schema.Part{Kind: schema.Type, Name: u.Text}] {
			del.cuts = append(del.cuts, cut{place: found, key: u.Field, outcome: "Cleared. The guard stays."})
		}
	})
}

// lastRoleOutcome says what becomes of a guard whose only role is deleted, or returns "".
func lastRoleOutcome(u *schema.Use) string {
	if g := schema.Enclosing[model.Guard](u); g != nil && len(g.Roles) == 1 && g.Admitted() == model.AdmitsRoles {
		return "Removed. The guard stays, and admits nobody."
	}
	return ""
}

// dropEmptyGuesses leaves no "guessed" with nothing under it.
func dropEmptyGuesses(d *model.Design) {
	for _, e := range d.Endpoints {
		if g := e.Guessed; g != nil && len(g.Reads)+len(g.Writes)+len(g.Returns) == 0 {
			model.Edit(d.Endpoints, e.Name).Guessed = nil
		}
	}
}

// TrimGuessed drops from a method's guessed calls those that it no longer makes. It
// changes the method, and none of the lists that the method had.
func TrimGuessed(m *model.Method) {
	m.Guessed = slices.DeleteFunc(slices.Clone(m.Guessed), func(call string) bool { return !slices.Contains(m.Calls, call) })
	if len(m.Guessed) == 0 {
		m.Guessed = nil
	}
}

// describeGuard words a guard as in "requireRole (admin, support)".
func describeGuard(g *model.Guard) string {
	admitted := g.Roles
	if admits := g.Admitted(); admits != model.AdmitsRoles {
		admitted = append([]string{string(admits)}, g.Roles...)
	}
	return cmp.Or(g.Name, "a guard") + " (" + strings.Join(admitted, ", ") + ")"
}
