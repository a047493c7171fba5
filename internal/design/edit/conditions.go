package edit

import (
	"cmp"
	"slices"

	"github.com/rolewright/rolewright/enforce/cond"
	"github.com/rolewright/rolewright/internal/condition"
	"github.com/rolewright/rolewright/internal/design/schema"
	"github.com/rolewright/rolewright/model"
)

var conditions = schema.References[model.Design](schema.Condition)

// sourceOf says under which name a condition finds each kind of part.
var sourceOf = map[schema.Kind]cond.Source{
	schema.Attribute: cond.Resource, schema.Parameter: cond.Args, schema.SubjectAttribute: cond.Subject, schema.ContextValue: cond.Context,
}

// inCondition returns the parts that a condition names. resource.X and args.X name one for
// each type and method that the condition may meet.
func (r Resolver) inCondition(u *schema.Use) (parts []schema.Part) {
	parsed, _ := condition.Parse(u.Text) // the design is well-formed
	for _, role := range parsed.Roles() {
		parts = append(parts, schema.Part{Kind: schema.Role, Name: role})
	}
	for _, ref := range parsed.Refs() {
		parts = append(parts, r.meanings(u, ref)...)
	}
	return parts
}

// meanings returns the parts that a value of a condition stands for.
func (r Resolver) meanings(u *schema.Use, ref cond.Ref) (parts []schema.Part) {
	switch ref.Source {
	case cond.Subject:
		return []schema.Part{{Kind: schema.SubjectAttribute, Name: ref.Name}}
	case cond.Context:
		return []schema.Part{{Kind: schema.ContextValue, Name: ref.Name}}
	}
	seen := map[string]bool{}
	add := func(kind schema.Kind, owner string) {
		if !seen[owner] {
			seen[owner], parts = true, append(parts, schema.Part{Kind: kind, Owner: owner, Name: ref.Name})
		}
	}
	attribute := func(t model.TypeID) {
		if _, has := r.Field(t, ref.Name); has && ref.Source == cond.Resource {
			add(schema.Attribute, r.Types[t].Name)
		}
	}
	selectors, publicOnly := selectorsOf(u)
	for _, text := range selectors {
		s, _ := model.ParseSelector(text)
		coverage := r.Cover(s)
		for _, field := range coverage.Fields {
			attribute(r.Fields[field].Type)
		}
		for _, id := range coverage.Operations {
			switch op := &r.Operations[id]; {
			case publicOnly && op.Method.Private:
			case ref.Source == cond.Args && model.Find(op.Method.Params, ref.Name) != nil:
				add(schema.Parameter, model.Ref(r.Types[op.Declarer].Name, op.Method.Name))
			case s.Mode == model.Invoke:
				attribute(op.Type)
			}
		}
	}
	return parts
}

// selectorsOf returns the selectors that a condition is about. That of a user's role is about everything.
func selectorsOf(u *schema.Use) (selectors []string, publicOnly bool) {
	if entry := schema.Enclosing[model.Conditional](u); entry != nil {
		return []string{entry.Selector()}, entry.Grant != ""
	} else if e := schema.Enclosing[model.Expectation](u); e != nil {
		return slices.Concat(e.Can, e.Cannot), false
	}
	return []string{"*"}, true
}

// respellCondition returns a condition with the new name in place of the old.
func (r *renaming) respellCondition(u *schema.Use) string {
	source, isValue := sourceOf[r.kind]
	if !isValue && r.kind != schema.Role {
		return u.Text
	}
	var roles map[string]string
	if r.kind == schema.Role {
		roles = map[string]string{r.from: r.to}
	}
	return respellInCondition(u.Text, func(ref cond.Ref) string {
		if ref == (cond.Ref{Source: source, Name: r.from}) && slices.ContainsFunc(r.meanings(u, ref), r.renames) {
			return r.to
		}
		return ref.Name
	}, roles)
}

// respellInCondition gives new names to the values and roles of a well-formed condition. If none changes, it keeps the layout.
func respellInCondition(text string, value func(cond.Ref) string, roles map[string]string) string {
	parsed, _ := condition.Parse(text)
	if renamed, changed := parsed.Rename(value, func(role string) string { return cmp.Or(roles[role], role) }); changed {
		return renamed
	}
	return text
}

// checkConditions refuses a rename after which a condition would test something else. One
// resource.X can stand for attributes of several types, of which only some are renamed.
func (r *renaming) checkConditions() (err error) {
	if r.kind != schema.Attribute && r.kind != schema.Parameter {
		return nil
	}
	from, to := cond.Ref{Source: sourceOf[r.kind], Name: r.from}, cond.Ref{Source: sourceOf[r.kind], Name: r.to}
	conditions.Each(r.Design, func(u *schema.Use) {
		parsed, _ := condition.Parse(u.Text)
		testsOld, testsNew := slices.Contains(parsed.Refs(), from), slices.Contains(parsed.Refs(), to)
		if err != nil || !testsOld && !testsNew {
			return
		}
		meant, place := r.meanings(u, from), model.Path(u.Owner())
		others := slices.Concat(slices.DeleteFunc(slices.Clone(meant), r.renames), r.meanings(u, to))
		switch {
		case !slices.ContainsFunc(meant, r.renames):
		case testsNew:
			err = r.refuse("the condition in %s tests %s, which would then mean this %s too; change the condition first", place, to, r.kind)
		case condition.RefOf(to.Source, to.Name) != to:
			err = r.refuse("the condition in %s tests it, and %s is the request's own; choose another name", place, to)
		case len(others) > 0:
			err = r.refuse("the condition in %s tests it, and also meets the %s %q of %s; change the condition first", place, r.kind, others[0].Name, others[0].Owner)
		}
	})
	return err
}

// keepProhibiting makes a prohibition whose condition has lost a value apply always, as one
// does whose condition is unknown. Removing it would give access.
func keepProhibiting(d *model.Design, cuts []cut) []cut {
	for i, c := range cuts {
		if entry, isEntry := c.entry().Interface().(*model.Conditional); isEntry && entry.Prohibit != "" {
			if n := model.Edit(d.Roles, c.path[1]); !slices.Contains(n.Prohibited, entry.Prohibit) {
				n.Prohibited = append(n.Prohibited, entry.Prohibit)
			}
			cuts[i].outcome = "Loses its condition, and is prohibited always."
		}
	}
	return cuts
}
