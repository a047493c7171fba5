// Package classes is a design's object types as a code generator needs them, in
// no particular language.
//
// Inheritance is flattened: each [Class] lists all its fields and methods, and
// each member says which class supplies it. A member has one type or signature
// on a class and on all its supertypes, so every class can implement the
// interface of each of its ancestors. Names are the design's own; package ident
// makes identifiers of them.
package classes

import (
	"fmt"
	"slices"

	"github.com/rolewright/rolewright/model"
)

// Model is all the classes and relationships of a design.
type Model struct {
	Classes       []*Class  // every class after its supertypes, in the order of their operations' ids
	Operations    []*Method // by [model.OperationID]
	Relationships []*Relationship

	index *model.Index
	byID  []*Class
}

// Class is an object type.
type Class struct {
	ID                model.TypeID
	Position          int // in the model's Classes
	Name, Description string
	Supers            []*Class  // the direct ones, as listed
	Ancestors         []*Class  // at any depth, the nearest first, without the class itself
	Descendants       []*Class  // likewise
	Fields            []*Field  // inherited ones first; a constructor takes them in this order
	Methods           []*Method // its own, then inherited ones; private ones too
}

// Field is an attribute that a class declares or inherits.
type Field struct {
	Name, Description string
	Type              Value
	Declarer          *Class
	Introduced        bool // no supertype has it
}

// Method is a method that a class declares or inherits: one operation.
type Method struct {
	ID                model.OperationID
	Operation         string // "T.m", as policies name it
	Name, Description string
	Class             *Class // the receiver's
	Declarer          *Class // whose body runs
	Params            []Param
	Returns           Value // of kind None if it returns nothing
	Private           bool
	// Exposed methods are in the class's public interface: the public ones, and
	// private ones that override a public one. Those are denied to everybody.
	Exposed bool
	// Overrides holds the same method on each direct supertype that has it.
	Overrides []*Method
	// A plain getter only returns Gets, and a plain setter only stores its one
	// parameter in Sets. Their bodies are generated.
	Gets, Sets *Field
	Source     *model.Method // as declared, for what it reads, writes and calls
}

// Param is a parameter of a method.
type Param struct {
	Name string
	Type Value
}

// Own reports whether the method's class declares it.
func (m *Method) Own() bool { return m.Declarer == m.Class }

// IsAccessor reports whether the method is a plain getter or setter. The body of
// any other method is the user's to write.
func (m *Method) IsAccessor() bool { return m.Gets != nil || m.Sets != nil }

// Exposed returns the methods of the class's public interface.
func (c *Class) Exposed() []*Method { return c.methods(func(m *Method) bool { return m.Exposed }) }

// Bodies returns the methods whose bodies the user writes for this class.
func (c *Class) Bodies() []*Method {
	return c.methods(func(m *Method) bool { return m.Own() && !m.IsAccessor() })
}

func (c *Class) methods(keep func(*Method) bool) []*Method {
	return slices.DeleteFunc(slices.Clone(c.Methods), func(m *Method) bool { return !keep(m) })
}

// Is reports whether the class is other, or one of its descendants.
func (c *Class) Is(other *Class) bool { return c == other || slices.Contains(c.Ancestors, other) }

// Class returns the class of a type.
func (m *Model) Class(id model.TypeID) *Class { return m.byID[id] }

// MaxOperations limits the methods of all classes, with those that they inherit.
// Each takes some 300 bytes of code, and ten times as much memory on the way.
const MaxOperations = 1_000_000

// Build flattens a design. It fails at once past [MaxOperations]. It fails, naming both places,
// where inheritance joins two methods or attributes of one name whose types cannot be reconciled.
// An override that states no parameters, result or type takes the other's.
// It stops as soon as abandoned returns an error.
func Build(index *model.Index, abandoned func() error) (*Model, error) {
	if n := len(index.Operations); n > MaxOperations {
		return nil, fmt.Errorf("the classes would have %d methods, counting those that they inherit, and the limit is %d; "+
			"export a bundle, or the guard alone for Go or Java", n, MaxOperations)
	}
	m := &Model{index: index, byID: make([]*Class, len(index.Types)), Operations: make([]*Method, len(index.Operations))}
	for id := range index.Types {
		m.addClass(model.TypeID(id))
	}
	for _, c := range m.Classes {
		if err := abandoned(); err != nil {
			return nil, err
		}
		c.Ancestors, c.Descendants = m.classes(index.Supertypes(c.ID)[1:]), m.classes(index.Subtypes(c.ID)[1:])
		m.addFields(c)
		m.addMethods(c)
	}
	if err := m.unifyMembers(abandoned); err != nil {
		return nil, err
	}
	for _, method := range m.Operations {
		method.detectAccessor()
	}
	m.addRelationships()
	return m, nil
}

// CountExposed returns the number of methods that [Build] would expose, without building them.
func CountExposed(index *model.Index) (n int) {
	exposed := make([]bool, len(index.Operations))
	for id := range index.Operations { // those of supertypes come first
		op := &index.Operations[id]
		exposed[id] = !op.Method.Private || slices.ContainsFunc(index.Types[op.Type].Supers, func(super model.TypeID) bool {
			overridden, ok := index.Operation(super, op.Method.Name)
			return ok && exposed[overridden]
		})
		if exposed[id] {
			n++
		}
	}
	return n
}

func (m *Model) classes(ids []model.TypeID) []*Class {
	list := make([]*Class, len(ids))
	for i, id := range ids {
		list[i] = m.byID[id]
	}
	return list
}

func (m *Model) addClass(id model.TypeID) {
	if m.byID[id] != nil {
		return
	}
	t := m.index.Types[id]
	for _, super := range t.Supers {
		m.addClass(super)
	}
	m.byID[id] = &Class{ID: id, Position: len(m.Classes), Name: t.Name, Description: t.Description, Supers: m.classes(t.Supers)}
	m.Classes = append(m.Classes, m.byID[id])
}

func (m *Model) addFields(c *Class) {
	added := map[string]bool{}
	add := func(name string, introduced bool) {
		if added[name] {
			return
		}
		added[name] = true
		id, _ := m.index.Field(c.ID, name)
		f := m.index.Fields[id]
		c.Fields = append(c.Fields, &Field{
			Name: name, Description: f.Attribute.Description, Type: m.value(f.Attribute.Type),
			Declarer: m.byID[f.Declarer], Introduced: introduced,
		})
	}
	for _, super := range c.Supers {
		for _, f := range super.Fields {
			add(f.Name, false)
		}
	}
	for _, a := range m.index.Types[c.ID].Attributes {
		add(a.Name, true)
	}
}

func (m *Model) addMethods(c *Class) {
	for id := range m.index.OperationsOf(c.ID) {
		op := m.index.Operations[id]
		method := &Method{
			ID: id, Operation: op.Name, Name: op.Method.Name, Description: op.Method.Description,
			Class: c, Declarer: m.byID[op.Declarer], Returns: m.value(op.Method.Returns),
			Private: op.Method.Private, Exposed: !op.Method.Private, Source: op.Method,
		}
		for _, p := range op.Method.Params {
			method.Params = append(method.Params, Param{p.Name, m.value(p.Type).orText()})
		}
		for _, super := range c.Supers {
			if inherited, ok := m.index.Operation(super.ID, method.Name); ok {
				method.Overrides = append(method.Overrides, m.Operations[inherited])
				method.Exposed = method.Exposed || m.Operations[inherited].Exposed
			}
		}
		c.Methods, m.Operations[id] = append(c.Methods, method), method
	}
}
