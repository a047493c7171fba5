package edit

import (
	"context"
	"errors"
	"slices"

	"github.com/rolewright/rolewright/internal/design/schema"
	"github.com/rolewright/rolewright/model"
)

// Dependent is something that refers to a deleted part, or to what goes with that.
type Dependent struct {
	At      model.Path // the list that it stands in, such as {"roles", "Nurse", "assigned"}, or its key
	Text    string     // its name or text
	Outcome string     // whether it is removed, cleared or kept, as a sentence
}

// Delete removes a part and all that depends on it, so that the design stays well-formed
// and nothing in it names what is gone. It returns all that referred to the part. Its
// error is [model.Problems] or the context's.
func Delete(ctx context.Context, d *model.Design, at model.Path) ([]Dependent, error) {
	found, err := exactly(d, at, false)
	if err != nil {
		return nil, err
	}
	before, err := model.ResolveContext(ctx, d.Fork())
	if err != nil {
		return nil, err
	}
	del := deletion{Resolver: Resolver{before}, gone: map[schema.Part]bool{found.part(): true}}
	del.cuts = []cut{{place: found}}
	if del.remaining, err = remainingMembers(ctx, d, at); err != nil {
		return nil, err
	}
	del.findRelationships()
	del.findArguments(found.part(), found.index)
	del.findGuardObjects()
	References.Each(before.Design, del.follow)
	dependents := slices.Concat(apply(d, del.cuts)[1:], del.kept)
	dropEmptyGuesses(d)
	if s := d.System; at[0] == "system" && len(s.Roles)+len(s.Subjects) == 0 && s.Description == "" {
		d.System = nil // under an empty system, nobody could start a monitor
	}
	// What validation refuses now has lost its footing: an expectation with nothing
	// left to expect, a statement that uses a local which is no longer set.
	for {
		_, err := model.ResolveContext(ctx, d)
		problems, malformed := errors.AsType[model.Problems](err)
		if !malformed {
			return dependents, err
		}
		var cuts []cut
		for _, problem := range problems {
			cuts = append(cuts, keepProhibiting(d, cutAt(d, problem.Path))...)
		}
		if len(cuts) == 0 {
			return nil, problems
		}
		dependents = append(dependents, apply(d, cuts)...)
	}
}

// deletion finds what goes with a part.
type deletion struct {
	Resolver                 // of the design as it was
	remaining *model.Catalog // the types and members that stay
	gone      map[schema.Part]bool
	groups    map[string]bool // those with members; filled on first use
	cuts      []cut
	kept      []Dependent
}

// remainingMembers works out which types have which members without a part. A type
// keeps a member that it still inherits, and loses those of a deleted supertype.
func remainingMembers(ctx context.Context, d *model.Design, deleted model.Path) (*model.Catalog, error) {
	stays := func(path ...string) bool { return !slices.Equal(deleted, path) }
	outline := model.New("")
	for _, t := range d.Types {
		bare := &model.Type{Name: t.Name, Extends: slices.DeleteFunc(slices.Clone(t.Extends), func(super string) bool { return !stays("types", super) })}
		for _, a := range t.Attributes {
			if stays("types", t.Name, "attributes", a.Name) {
				bare.Attributes = append(bare.Attributes, &model.Attribute{Name: a.Name})
			}
		}
		for _, m := range t.Methods {
			if stays("types", t.Name, "methods", m.Name) {
				bare.Methods = append(bare.Methods, &model.Method{Name: m.Name, Private: m.Private})
			}
		}
		if stays("types", t.Name) {
			outline.Types = append(outline.Types, bare)
		}
	}
	ix, err := model.ResolveContext(ctx, outline)
	if err != nil {
		return nil, err
	}
	return ix.Catalog, nil
}

func (del *deletion) isGone(part schema.Part) bool {
	if part.Kind == schema.Method || part.Kind == schema.Attribute {
		return !has(del.remaining, part)
	}
	return del.gone[part]
}

// findRelationships finds the ends of a deleted type, and the relationships that are
// left with nothing to relate.
func (del *deletion) findRelationships() {
	for _, rel := range del.Design.Relationships {
		left := len(rel.Ends)
		for _, end := range rel.Ends {
			if part := (schema.Part{Kind: schema.End, Owner: rel.Name, Name: end.Name}); del.gone[part] || del.gone[schema.Part{Kind: schema.Type, Name: end.Type}] {
				del.gone[part], left = true, left-1
			}
		}
		if left < len(rel.Ends) && left < 2 {
			found, _ := locate(del.Design, model.Path{"relationships", rel.Name}, false)
			del.gone[found.part()] = true
			del.cuts = append(del.cuts, cut{place: found, outcome: "Removed, with its rules: a relationship needs two ends."})
		}
	}
}

var calls = schema.References[model.Design](schema.Callee, schema.ObjectMethod)

// findArguments finds a deleted parameter's argument in every call of its method. Left
// in place, it would go to the next parameter.
func (del *deletion) findArguments(param schema.Part, index int) {
	if param.Kind != schema.Parameter {
		return
	}
	method, _ := del.FindOperation(param.Owner) // the parameter is in the design
	runs := func(callee schema.Part) bool {
		op, err := del.FindOperation(model.Ref(callee.Owner, callee.Name))
		return callee.Kind == schema.Method && err == nil && del.Operations[op].Method == del.Operations[method].Method
	}
	calls.Each(del.Design, func(u *schema.Use) {
		if argument, err := exactly(del.Design, model.Path(u.Owner()).Item("args", index), false); err == nil && slices.ContainsFunc(del.Mentions(u), runs) {
			del.cuts = append(del.cuts, cut{place: argument, outcome: "Removed from the arguments of " + u.Text + "."})
		}
	})
}

// follow settles what becomes of one reference.
func (del *deletion) follow(u *schema.Use) {
	if u.Kind == schema.Condition {
		return // validation refuses one that names what is gone, for what its selector still covers
	}
	mentions := del.Mentions(u)
	dangles := slices.ContainsFunc(mentions, del.isGone)
	switch u.Kind {
	case schema.TypeExpression:
		for part := range del.gone {
			dangles = dangles || part.Kind == schema.Type && del.namesType(u.Text, part.Name)
		}
	case schema.Subject, schema.Variable: // these may mean any one of several parts
		dangles = dangles && !slices.ContainsFunc(mentions, func(part schema.Part) bool { return !del.isGone(part) })
	case schema.Callee: // so may this, and validation refuses it if none is left
		dangles = false
	case schema.UserOrGroup:
		if dangles && del.hasMembers(u.Text) {
			del.keep(u, "Stays: it is about the group of that name.")
			return
		}
	case schema.File, schema.FileAccess:
		if dangles {
			del.keep(u, "Stays: it is about the file of that name.")
		}
		return
	case schema.Selector, schema.Grant:
		if !dangles && len(mentions) < 2 && covers(del.Catalog, u) && !covers(del.remaining, u) {
			del.keep(u, "Stays, and covers nothing until something else matches it.")
		}
	}
	if !dangles {
		return
	}
	for _, c := range cutAt(del.Design, u.Path()) {
		c.outcome = lastRoleOutcome(u)
		del.cuts = append(del.cuts, c)
	}
}

// hasMembers reports whether another user is in the group that has a user's name.
func (del *deletion) hasMembers(group string) bool {
	if del.groups == nil {
		del.groups = map[string]bool{}
		for _, user := range del.Design.Users {
			for _, name := range user.Groups {
				del.groups[name] = del.groups[name] || name != user.Name
			}
		}
	}
	return del.groups[group]
}

func (del *deletion) keep(u *schema.Use, outcome string) {
	del.kept = append(del.kept, Dependent{listOf(u), u.Text, outcome})
}

func covers(c *model.Catalog, u *schema.Use) bool {
	s, _ := model.ParseSelector(u.Text) // the design is well-formed
	return len(coverer{c, s.Mode, u.Kind == schema.Grant}.cover(s)) > 0
}
