package model

import (
	"slices"

	"github.com/rolewright/rolewright/internal/design/schema"
)

// This file finds the work on an earlier design that still holds for its fork.

// catalogFrom returns the fork's catalog, if its types have the same outlines as
// before: the same names, supertypes and members, in the same order. The ids then
// stay the same, and only the types that differ and their subtypes are resolved again.
func (c *checker) catalogFrom(earlier *Index, d *Design) *Catalog {
	if earlier == nil || !slices.Equal(earlier.Design.Relationships, d.Relationships) || !slices.EqualFunc(earlier.Design.Types, d.Types, sameOutline) {
		return nil
	}
	var changed []TypeID
	callsEdited := callingEditedRoles(earlier, d)
	for i, t := range d.Types {
		if t != earlier.Design.Types[i] || callsEdited(t) {
			changed = append(changed, TypeID(i))
		}
	}
	if changed == nil {
		return earlier.Catalog
	}
	cat := &Catalog{
		Types: slices.Clone(earlier.Types), Operations: slices.Clone(earlier.Operations), Fields: slices.Clone(earlier.Fields),
		outline: earlier.outline, callsExcerpts: earlier.callsExcerpts,
	}
	cat.indexLazily()
	for _, id := range changed {
		cat.Types[id].Type = d.Types[id]
		c.checkParams(d.Types[id])
	}
	var stale []OperationID
	for _, id := range breadthFirst(changed, func(t TypeID) []TypeID { return cat.Types[t].Subs }) {
		// A type's own members come first in its runs, in the order of its lists.
		for i := range cat.OperationsOf(id) {
			op := &cat.Operations[i]
			declarer := &cat.Types[op.Declarer]
			declared, _ := declarer.methods.find(op.Method.Name)
			op.Method, stale = declarer.Methods[declared-declarer.methods.first], append(stale, i)
		}
		for i := range cat.FieldsOf(id) {
			field := &cat.Fields[i]
			declarer := &cat.Types[field.Declarer]
			declared, _ := declarer.attributes.find(field.Attribute.Name)
			field.Attribute = declarer.Attributes[declared-declarer.attributes.first]
		}
	}
	slices.Sort(stale)
	e := effects{checker: c, design: d, cat: cat}
	for _, op := range stale {
		e.resolve(op)
	}
	return cat
}

func sameOutline(a, b *Type) bool {
	return a == b || a.Name == b.Name && slices.Equal(a.Extends, b.Extends) &&
		slices.EqualFunc(a.Methods, b.Methods, func(a, b *Method) bool { return a.Name == b.Name && a.Private == b.Private }) &&
		slices.EqualFunc(a.Attributes, b.Attributes, func(a, b *Attribute) bool { return a.Name == b.Name })
}

// SameIDs reports whether a catalog was made by [Index.Update] from the other, or
// both from a third, with no change to the names, ids and privacy of anything.
//
// Deprecated: It was exported for package analysis, and tells of an optimisation:
// catalogs that were resolved apart may have the same ids too. Compare names instead.
func (c *Catalog) SameIDs(other *Catalog) bool { return c.outline == other.outline }

// sameNodes reports whether a fork's nodes have the same names and kinds, in the same order.
func (ix *Index) sameNodes(d *Design) bool {
	return ix != nil && slices.EqualFunc(ix.Design.Roles, d.Roles, func(a, b *Node) bool { return a == b || a.Name == b.Name && a.Kind == b.Kind })
}

// declaresSameValues reports whether a fork has the same nodes and operations, and a condition can test the same values on each.
func (ix *Index) declaresSameValues(fork *Index) bool {
	d := fork.Design
	return ix.sameNodes(d) && ix.outline == fork.outline && slices.Equal(ix.Design.Subject, d.Subject) && slices.Equal(ix.Design.Context, d.Context) &&
		slices.EqualFunc(ix.Design.Types, d.Types, sameValueTypes)
}

// sameValueTypes compares the attributes and parameters of two types with the same outline.
func sameValueTypes(a, b *Type) bool {
	sameParams := func(a, b *Method) bool {
		return slices.EqualFunc(a.Params, b.Params, func(a, b *Param) bool { return *a == *b })
	}
	return a == b || slices.EqualFunc(a.Methods, b.Methods, sameParams) &&
		slices.EqualFunc(a.Attributes, b.Attributes, func(a, b *Attribute) bool { return a.Type == b.Type })
}

// nodesFrom resolves a fork's nodes, if they stand in the same hierarchy as before.
func nodesFrom(earlier, ix *Index) bool {
	if !earlier.sameNodes(ix.Design) || !slices.EqualFunc(earlier.Design.Roles, ix.Design.Roles, func(a, b *Node) bool {
		return a == b || slices.Equal(a.Parents, b.Parents) && sameExcerpts(a.AssignedAs, b.AssignedAs)
	}) {
		return false
	}
	if ix.Nodes, ix.nodeIDs, ix.Order = earlier.Nodes, earlier.nodeIDs, earlier.Order; slices.Equal(earlier.Design.Roles, ix.Design.Roles) {
		return true
	}
	ix.Nodes = slices.Clone(earlier.Nodes)
	for i, n := range ix.Design.Roles {
		ix.Nodes[i].Node = n
	}
	return true
}

// usersFrom resolves only those of a fork's users that are edited, if all have the same names as before.
func (c *checker) usersFrom(earlier, ix *Index) bool {
	d := ix.Design
	if !earlier.sameNodes(d) || earlier.Design.Activation != d.Activation || !slices.Equal(earlier.Design.Subject, d.Subject) ||
		!slices.EqualFunc(earlier.Design.Users, d.Users, func(a, b *User) bool { return a == b || a.Name == b.Name }) {
		return false
	}
	if ix.Users, ix.userIDs = earlier.Users, earlier.userIDs; slices.Equal(earlier.Design.Users, d.Users) {
		return true
	}
	ix.Users = slices.Clone(earlier.Users)
	for i, u := range d.Users {
		if u != earlier.Design.Users[i] {
			c.resolveUser(ix, UserID(i))
		}
	}
	return true
}

var smallSections = slices.DeleteFunc(slices.Clone(schema.For[Design]().Fields), func(f *schema.Field) bool {
	return slices.Contains([]string{"types", "roles", "users"}, f.Key)
})

// editedPart returns a fork without the types, nodes and users that it shares with an earlier design,
// if it has edited some of those and nothing else. Whatever the others refer to is then still there.
// It needs the two to have the same outline and the same names of nodes and users.
func editedPart(earlier, d *Design) *Design {
	if slices.ContainsFunc(smallSections, func(f *schema.Field) bool { return !f.Shared(earlier, d) }) {
		return d
	}
	part := *d
	part.Types, part.Roles, part.Users = edited(earlier.Types, d.Types), edited(earlier.Roles, d.Roles), edited(earlier.Users, d.Users)
	return &part
}

// isPlain reports whether a design has nothing that the checks of layers and conditions would resolve.
func isPlain(d *Design) bool {
	return len(d.Relationships) == 0 && !d.UsesLayers() &&
		!slices.ContainsFunc(d.Roles, func(n *Node) bool { return len(n.Conditional) > 0 }) &&
		!slices.ContainsFunc(d.Users, func(u *User) bool { return len(u.Conditional) > 0 }) &&
		!slices.ContainsFunc(d.Expect, func(e *Expectation) bool { return e.If != "" })
}

func edited[T comparable](before, after []T) (parts []T) {
	for i, part := range after {
		if part != before[i] {
			parts = append(parts, part)
		}
	}
	return parts
}
