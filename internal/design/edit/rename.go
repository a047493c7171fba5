package edit

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/rolewright/rolewright/internal/design/ledger"
	"github.com/rolewright/rolewright/internal/design/schema"
	"github.com/rolewright/rolewright/model"
)

// renaming is one rename in progress.
type renaming struct {
	Resolver            // of the design as it was
	at       model.Path // the part, under its old name
	kind     schema.Kind
	from, to string
	// family holds the part and all that must have the same name: a method or an attribute on
	// every type that shares it through inheritance, and an end wherever includes match it.
	family []schema.Part
	split  map[string]int // see [ledger.Renaming]
}

// Rename gives a part a new name, and updates every reference to it. A method or
// attribute is renamed together with those that it overrides or is overridden by.
// If the part was imported, the next import repeats the rename.
//
// It returns the patterns that match the new name differently. With [Keep] they
// are rewritten to cover what they did. The error is [model.Problems] or the context's,
// and leaves the design as it was.
func Rename(ctx context.Context, d *model.Design, at model.Path, to string, patterns Patterns) ([]Shift, error) {
	before, err := model.ResolveContext(ctx, d.Fork())
	if err != nil {
		return nil, err
	}
	found, err := exactly(d, at, false)
	if err != nil || at[len(at)-1] == to {
		return nil, err
	}
	r := &renaming{Resolver: Resolver{before}, at: at, kind: found.field.Part, from: at[len(at)-1], to: to, split: map[string]int{}}
	if position(found.field, found.list(), to) >= 0 {
		return nil, r.taken("the name %q is already taken", to)
	}
	if err := r.checkName(); err != nil {
		return nil, err
	}
	if err := r.findFamily(found.part()); err != nil {
		return nil, err
	}
	if err := r.checkConditions(); err != nil {
		return nil, err
	}
	next := d.Fork()
	References.Rewrite(next, func(u *schema.Use) []string { return []string{r.respell(u)} })
	r.renameInGuards(next)
	r.setNames(next)
	after, err := model.UpdateContext(ctx, before, next.Fork())
	if err != nil {
		return nil, err
	}
	if err := r.checkBodies(Resolver{after}); err != nil {
		return nil, err
	}
	shifts, err := r.shiftPatterns(next, after.Catalog, patterns)
	if err == nil {
		asWritten := len(shifts) > 0 && patterns != Keep
		ledger.Renaming{Before: before.Design, After: next, Parts: r.family, To: slices.Repeat([]string{to}, len(r.family)), PatternsAsWritten: asWritten, Split: r.split}.Carry()
		*d = *next
	}
	return shifts, err
}

func (r *renaming) isMember() bool { return r.kind == schema.Method || r.kind == schema.Attribute }

func (r *renaming) inFamily(owner string) bool {
	return slices.Contains(r.family, schema.Part{Kind: r.kind, Owner: owner, Name: r.from})
}

func (r *renaming) refuse(format string, args ...any) error {
	return model.Problems{{Path: r.at.To("name"), Message: fmt.Sprintf(format, args...)}}
}

func (r *renaming) taken(format string, args ...any) error {
	cause := &schema.NameError{Name: r.to, Taken: true, Message: fmt.Sprintf(format, args...)}
	return model.Problems{{Path: r.at.To("name"), Message: cause.Message, Err: cause}}
}

// checkName refuses what is no name, before it spreads through the references.
func (r *renaming) checkName() error {
	if _, err := model.ParseRoute(r.to); err != nil && r.kind == schema.Endpoint {
		return r.refuse("%q is not a route: %v", r.to, err)
	}
	err := checkSpelling(r.to)
	if problems, refused := errors.AsType[model.Problems](err); refused {
		problems[0].Path = r.at.To("name")
	}
	return err
}

// checkSpelling asks the model whether any part may have a name.
func checkSpelling(name string) error {
	probe := model.New("")
	probe.Tools = []*model.Tool{{Name: name}}
	_, err := model.Resolve(probe)
	return err
}

// findFamily fills in the family, and refuses a name that one of its owners has.
func (r *renaming) findFamily(part schema.Part) error {
	seen := map[string]bool{part.Owner: true}
	r.family = []schema.Part{part}
	for i := 0; i < len(r.family); i++ {
		owner := r.family[i].Owner
		if r.isMember() && has(r.Catalog, schema.Part{Kind: r.kind, Owner: owner, Name: r.to}) {
			return r.taken("the name %q is already taken on the type %q", r.to, owner)
		} else if r.kind == schema.End && model.Find(model.Find(r.Design.Relationships, owner).Ends, r.to) != nil {
			return r.taken("the name %q is already taken in %q, whose ends match by name", r.to, owner)
		}
		for _, other := range r.sharing(owner) {
			if !seen[other] {
				seen[other], r.family = true, append(r.family, schema.Part{Kind: r.kind, Owner: other, Name: r.from})
			}
		}
	}
	return nil
}

// sharing returns the direct neighbours of a type or a relationship that share the renamed part with it.
func (r *renaming) sharing(owner string) (others []string) {
	if id, isType := r.Type(owner); isType && r.isMember() {
		for _, t := range slices.Concat(r.Types[id].Supers, r.Types[id].Subs) {
			if has(r.Catalog, schema.Part{Kind: r.kind, Owner: r.Types[t].Name, Name: r.from}) {
				others = append(others, r.Types[t].Name)
			}
		}
	} else if r.kind == schema.End {
		own := model.Find(r.Design.Relationships, owner)
		for _, rel := range r.Design.Relationships {
			if (slices.Contains(rel.Includes, owner) || slices.Contains(own.Includes, rel.Name)) && model.Find(rel.Ends, r.from) != nil {
				others = append(others, rel.Name)
			}
		}
	}
	return others
}

// setNames renames the parts themselves. A type that only inherits a member has none to rename.
func (r *renaming) setNames(d *model.Design) {
	for i, part := range r.family {
		at := slices.Clone(r.at)
		if i > 0 {
			at[1] = part.Owner
		}
		if found, err := exactly(d, at, true); err == nil {
			found.field.Elem.Name.In(found.entry()).SetString(r.to)
		}
	}
}

// respell returns a reference with the new name in place of the old.
func (r *renaming) respell(u *schema.Use) string {
	switch {
	case u.Kind == schema.Condition:
		return r.respellCondition(u)
	case !strings.Contains(u.Text, r.from) && !strings.Contains(u.Text, `\`), u.Kind == schema.Subject: // see CarryAcceptances
		return u.Text
	case u.Kind == schema.Selector || u.Kind == schema.Grant:
		return r.respellSelector(u.Text)
	case u.Kind == schema.TypeExpression && r.kind == schema.Type && r.namesType(u.Text, r.from):
		return schema.ReplaceType(u.Text, r.from, r.to)
	case !slices.ContainsFunc(r.Mentions(u), r.renames):
		return u.Text
	}
	switch u.Kind {
	case schema.Method, schema.Attribute, schema.EndMethod, schema.EndAttribute, schema.ObjectMethod, schema.Callee:
		ref := model.ParseReference(u.Text)
		if r.isMember() {
			ref.Member = r.to
		} else {
			ref.Type = r.to
		}
		return ref.String()
	case schema.FileAccess:
		mode, _, _ := model.ParseAccess(u.Text)
		return mode + " " + r.to
	}
	return r.to
}

func (r *renaming) renames(part schema.Part) bool {
	return part.Kind == r.kind && part.Name == r.from && slices.Contains(r.family, part)
}

var inBodies = schema.References[model.Design](schema.Variable, schema.Callee)

// checkBodies refuses a rename after which a name in a body means something else, as
// when an attribute takes the name of a local.
func (r *renaming) checkBodies(after Resolver) (err error) {
	if r.kind == schema.Type || r.kind == schema.Relationship || r.kind == schema.Method {
		return nil // a body looks its names up among parameters, attributes, locals and ends
	}
	var meant [][]schema.Part
	inBodies.Each(r.Design, func(u *schema.Use) { meant = append(meant, r.Mentions(u)) })
	inBodies.Each(after.Design, func(u *schema.Use) {
		was, is := meant[0], after.Mentions(u)
		meant = meant[1:]
		for i := range was {
			if r.renames(was[i]) {
				was[i].Name = r.to
			}
		}
		if err != nil || slices.Equal(was, is) {
			return
		}
		method := model.Ref(schema.Enclosing[model.Type](u).Name, schema.Enclosing[model.Method](u).Name)
		if i := slices.IndexFunc(was, func(p schema.Part) bool { return p.Kind == schema.End && p.Name == r.from }); i >= 0 && r.kind == schema.End {
			err = r.refuse("the body of %s also means the end %q of %q; change the body first", method, r.from, was[i].Owner)
		} else {
			err = r.refuse("the body of %s already uses the name %q", method, r.to)
		}
	})
	return err
}
