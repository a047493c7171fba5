package syntax

import (
	"slices"
	"strings"

	"github.com/rolewright/rolewright/internal/importer/source"
)

// Program is all the code of an import. It is not safe for concurrent use.
type Program struct {
	// Classes and Methods are indexed as the front end's facts are. A method is nil
	// where it is not declared in the source, as a lambda is not.
	Classes []*Class
	Methods []*Method

	texts []string
	types []*Type
}

// Type is a type with its arguments. An array is "[]", with one argument.
type Type struct {
	Name       string  // simple
	Class      *Class  // nil for a library's
	Args       []*Type // each may be nil
	IsVariable bool    // a type parameter, whose one argument is its bound
}

// String returns the type's simple name, or "" for nil.
func (t *Type) String() string {
	if t == nil {
		return ""
	}
	return t.Name
}

// SimpleName returns what follows the last dot of a name.
func SimpleName(name string) string { return name[strings.LastIndexByte(name, '.')+1:] }

// Is reports whether the type is known and has one of some simple names.
func (t *Type) Is(names ...string) bool { return t != nil && slices.Contains(names, t.Name) }

// Declared returns the class of the source that a value of the type is declared to be, or nil.
// It may be called on nil.
func (t *Type) Declared() *Class {
	switch {
	case t == nil:
		return nil
	case t.IsVariable:
		return t.Args[0].Declared()
	}
	return t.Class
}

// Class is a named class, interface, enum, record or annotation type.
type Class struct {
	ID, File, Line                                          int
	Name, Qualified                                         string // Name is simple
	Outer                                                   *Class
	IsInterface, IsAbstract, IsEnum, IsRecord, IsAnnotation bool
	TypeParams                                              []string
	Supers                                                  []*Type // as listed, missing ones too
	Subclasses                                              []*Class
	Annotations                                             Annotations
	Fields                                                  []*Field
	Initialisers                                            []*Node
	Methods                                                 []*Method

	ancestry, concrete []*Class
	dispatched         map[*Method][]Callee
}

// Ancestry returns the class, and then its supertypes in the source, the nearest first.
func (k *Class) Ancestry() []*Class {
	if k.ancestry == nil {
		k.ancestry = source.Closure([]*Class{k}, func(k *Class) (supers []*Class) {
			for _, t := range k.Supers {
				if t.Class != nil {
					supers = append(supers, t.Class)
				}
			}
			return supers
		})
	}
	return k.ancestry
}

// Extends reports whether the class or an ancestor lists a supertype with one of some simple names.
func (k *Class) Extends(names ...string) bool {
	return slices.ContainsFunc(k.Ancestry(), func(above *Class) bool {
		return slices.ContainsFunc(above.Supers, func(t *Type) bool { return t.Is(names...) })
	})
}

// Field returns a field that the class declares or inherits, or nil.
func (k *Class) Field(name string) *Field {
	for _, above := range k.Ancestry() {
		for _, f := range above.Fields {
			if f.Name == name {
				return f
			}
		}
	}
	return nil
}

// Method returns the nearest method that the class declares or inherits, or nil.
// A negative number of arguments matches any.
func (k *Class) Method(name string, arguments int) *Method {
	for _, above := range k.Ancestry() {
		for _, m := range above.Methods {
			if m.Name == name && m.Takes(arguments) {
				return m
			}
		}
	}
	return nil
}

// Field is a field or an enum's constant.
type Field struct {
	Class                                    *Class
	Name                                     string
	Line                                     int
	Type                                     *Type
	IsStatic, IsFinal, IsPublic, IsTransient bool
	Annotations                              Annotations
	Init                                     *Node
}

// Method is a method or a constructor.
type Method struct {
	ID, Line                                                             int
	Class                                                                *Class
	Name                                                                 string
	Returns                                                              *Type
	IsStatic, IsPublic, IsPrivate, IsAbstract, IsConstructor, IsVariadic bool
	Annotations                                                          Annotations
	Params                                                               []*Node // of kind Var
	Overrides, OverriddenBy                                              []*Method

	encoded *decoder
	body    *Node
}

// Takes reports whether it can be called with a number of arguments. A negative one matches any.
func (m *Method) Takes(arguments int) bool {
	return arguments < 0 || arguments == len(m.Params) || m.IsVariadic && arguments >= len(m.Params)-1
}

// Body returns the method's block, or the default value of an annotation's element.
// It is nil for an abstract method and for the accessor that a record is given.
func (m *Method) Body() *Node {
	if m.encoded != nil {
		m.body, m.encoded = m.encoded.node(), nil
		inference{m.Class, map[int]*Type{}}.visit(m.body)
	}
	return m.body
}

// Initialiser returns the expression with which a local of the method's body is declared, or nil.
func (m *Method) Initialiser(local *Node) *Node {
	for n := range m.Body().All() {
		if n.Kind == Var && n.Slot == local.Slot {
			return n.Kid(0)
		}
	}
	return nil
}

// Implementations returns the methods that may run when this one is called: itself
// unless it is abstract, and its overrides.
func (m *Method) Implementations() []*Method {
	return slices.DeleteFunc(append([]*Method{m}, m.OverriddenBy...), func(m *Method) bool { return m.IsAbstract })
}
