package model

import (
	"iter"
	"sync"

	"github.com/rolewright/rolewright/internal/design/schema"
)

// TypeID is a position in a [Catalog]'s Types.
type TypeID int32

// OperationID is a position in a [Catalog]'s Operations.
type OperationID int32

// FieldID is a position in a [Catalog]'s Fields.
type FieldID int32

// MaxMembers limits the operations and fields of a design, inherited ones included.
const MaxMembers = 5_000_000

// Catalog is a design's object types with inheritance worked out and every
// reference resolved. It must not be changed.
type Catalog struct {
	Types      []ResolvedType // in the design's order
	Operations []Operation    // those of one type are adjacent: its own, then inherited
	Fields     []Field        // likewise

	*outline
	sorted           func() []TypeID // by name
	readers, writers func() fieldUsers
	callsExcerpts    bool // some method may
}

// outline is shared by the catalogs in which everything has the same id.
type outline struct{ typeIDs map[string]TypeID }

func (c *Catalog) indexLazily() {
	c.sorted = sync.OnceValue(c.sortTypes)
	c.readers = sync.OnceValue(func() fieldUsers { return c.indexFieldUsers(func(op *Operation) []Access { return op.Reads }) })
	c.writers = sync.OnceValue(func() fieldUsers { return c.indexFieldUsers(func(op *Operation) []Access { return op.Writes }) })
}

// ResolvedType is an object type with its place among the others.
type ResolvedType struct {
	*Type
	Supers, Subs []TypeID // direct ones

	methods, attributes members
}

// Operation is a type with a method that it declares or inherits.
type Operation struct {
	Name     string // "T.m", as [Ref] writes it
	Type     TypeID
	Declarer TypeID // the type that supplies the method
	Method   *Method
	// What the method does on a receiver of this type, with its body and the
	// bodies that it takes in through "super".
	Calls         []Call
	Reads, Writes []Access
}

// Call is a call of an operation or, with Subtypes, also of the same method on
// any subtype.
type Call struct {
	Operation OperationID
	Subtypes  bool
}

// Field is a type with an attribute that it declares or inherits.
type Field struct {
	Name      string // "T.a", as [Ref] writes it
	Type      TypeID
	Declarer  TypeID
	Attribute *Attribute
}

// Access is a use of a field or, with Subtypes, also of the same attribute on
// any subtype.
type Access struct {
	Field    FieldID
	Subtypes bool
}

// members is the run of operations or fields that belongs to one type.
type members struct {
	first int32
	nameTable
}

func (m *members) find(name string) (int32, bool) {
	i := m.index(name)
	return m.first + int32(i), i >= 0
}

func memberIDs[ID ~int32](m *members) iter.Seq[ID] {
	return func(yield func(ID) bool) {
		for i := 0; i < len(m.names) && yield(ID(m.first)+ID(i)); {
			i++
		}
	}
}

// Type finds a type by name.
func (c *Catalog) Type(name string) (TypeID, bool) {
	id, ok := c.typeIDs[name]
	return id, ok
}

// Operation finds a method that a type declares or inherits.
func (c *Catalog) Operation(t TypeID, method string) (OperationID, bool) {
	id, ok := c.Types[t].methods.find(method)
	return OperationID(id), ok
}

// Field finds an attribute that a type declares or inherits.
func (c *Catalog) Field(t TypeID, attribute string) (FieldID, bool) {
	id, ok := c.Types[t].attributes.find(attribute)
	return FieldID(id), ok
}

// OperationsOf yields a type's operations.
func (c *Catalog) OperationsOf(t TypeID) iter.Seq[OperationID] {
	return memberIDs[OperationID](&c.Types[t].methods)
}

// FieldsOf yields a type's fields.
func (c *Catalog) FieldsOf(t TypeID) iter.Seq[FieldID] {
	return memberIDs[FieldID](&c.Types[t].attributes)
}

// Subtypes returns t and then its subtypes at any depth, the nearest first.
func (c *Catalog) Subtypes(t TypeID) []TypeID {
	return breadthFirst([]TypeID{t}, func(t TypeID) []TypeID { return c.Types[t].Subs })
}

// Supertypes returns t and then its supertypes at any depth, the nearest first.
func (c *Catalog) Supertypes(t TypeID) []TypeID {
	return breadthFirst([]TypeID{t}, func(t TypeID) []TypeID { return c.Types[t].Supers })
}

// Callees returns the operations that a call may run.
func (c *Catalog) Callees(call Call) []OperationID {
	if !call.Subtypes {
		return []OperationID{call.Operation}
	}
	op := &c.Operations[call.Operation]
	return onSubtypes(c, op.Type, op.Method.Name, c.Operation)
}

// Touched returns the fields that an access may use.
func (c *Catalog) Touched(access Access) []FieldID {
	if !access.Subtypes {
		return []FieldID{access.Field}
	}
	field := &c.Fields[access.Field]
	return onSubtypes(c, field.Type, field.Attribute.Name, c.Field)
}

func onSubtypes[ID any](c *Catalog, t TypeID, name string, find func(TypeID, string) (ID, bool)) []ID {
	subtypes := c.Subtypes(t)
	ids := make([]ID, 0, len(subtypes))
	for _, sub := range subtypes {
		if id, ok := find(sub, name); ok {
			ids = append(ids, id)
		}
	}
	return ids
}

// resolveTypes builds the catalog but for the operations' effects, and reports
// whether it fits the limit. What is malformed is reported and left out.
func (c *checker) resolveTypes(d *Design) (cat *Catalog, fits bool) {
	cat, supersFirst := c.resolveHierarchy(d)
	return cat, c.inherit(cat, supersFirst)
}

// resolveHierarchy returns a catalog whose types have no members yet.
func (c *checker) resolveHierarchy(d *Design) (cat *Catalog, supersFirst []TypeID) {
	cat = &Catalog{Types: make([]ResolvedType, len(d.Types))}
	cat.outline = &outline{indexNames[TypeID](c, Path{"types"}, d.Types)}
	cat.indexLazily()
	supers := make([][]TypeID, len(d.Types))
	for i, t := range d.Types {
		supers[i] = lookUp(c, t.Extends, cat.typeIDs, schema.Type, Names(d.Types), "types", t.Name, "extends")
		cat.Types[i].Type = t
	}
	supersFirst = parentsFirst(supers, func(cycle []TypeID) {
		failCycle(c, "types", "extends", "these types extend each other", d.Types, cycle)
	})
	for i := range supers {
		cat.Types[i].Supers = supers[i]
		for _, super := range supers[i] {
			cat.Types[super].Subs = append(cat.Types[super].Subs, TypeID(i))
		}
	}
	return cat, supersFirst
}
