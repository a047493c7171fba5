// Package syntax holds Java code as the front end reports it: classes, their members, and
// a small syntax tree for each body, with names resolved as far as the source allows.
package syntax

import "iter"

// Kind says what a node is, and so what its Kids are. A kid that is absent is nil.
type Kind uint8

// The kinds of nodes. An expression that stands as a statement is just that expression,
// and parentheses, labels and "synchronized" are left out.
const (
	Block        Kind = iota + 1 // statements
	Var                          // declares Name in Slot: initialiser, annotations...
	If                           // condition, then, else
	Switch                       // selector, cases...; Name is "expression" if it has a value
	Case                         // a block of labels (empty for default), body; Name is ":" or "->"
	Loop                         // start, condition, body, update; Name is "for", "while" or "do"
	ForEach                      // items, variable, body
	Try                          // a block of resources, body, finally, catches...
	Catch                        // variable, body; a union of types is the type "|" with arguments
	Return                       // value
	Throw                        // exception
	Jump                         // Name is "break" or "continue"
	Yield                        // value
	Literal                      // a folded constant: Name is its value, and Type is String, number, boolean, char or null; Field is set if it was named
	Local                        // a use of the parameter or local in Slot
	FieldRef                     // holder; Field is nil for a library's, such as HttpStatus.FORBIDDEN
	This                         // Name is "this" or "super"
	TypeName                     // as the receiver of a static call
	ClassLiteral                 // Name.class
	Call                         // receiver, arguments...; Name is "this" or "super" for a constructor's
	New                          // the block of an anonymous class, arguments...
	Lambda                       // a block of variables, body; an anonymous class's method has a Name
	MethodRef                    // receiver; Name is "new" for a constructor
	Assign                       // place, value; Name is the operator
	Binary                       // left, right; Name is the operator
	Unary                        // operand; Name is the operator
	Conditional                  // condition, then, else
	Cast                         // operand
	InstanceOf                   // operand, variable; Type is the type that is tested
	Index                        // array, index
	Array                        // items...
	Annotation                   // elements...
	Element                      // values...: one element of an annotation, with an array spelled out
)

// Node is a statement or an expression.
type Node struct {
	Kind Kind
	// Guessed says that Targets were matched by name alone, or may override a library's method.
	Guessed bool
	Line    int
	Slot    int // counts a member's variables from 0, its parameters first and those of its lambdas too
	Name    string
	Type    *Type // nil if it is not known
	Kids    []*Node
	Field   *Field
	Targets []*Method // the methods of the source that a Call, New or MethodRef names; see [Method.Implementations]
}

// Kid returns a kid, or nil if there is none at that position. It may be called on nil.
func (n *Node) Kid(i int) *Node {
	if n == nil || i >= len(n.Kids) {
		return nil
	}
	return n.Kids[i]
}

// Is reports whether the node is there and of a kind.
func (n *Node) Is(kind Kind) bool { return n != nil && n.Kind == kind }

// IsFunction reports whether the node is a lambda or a method reference.
func (n *Node) IsFunction() bool { return n.Is(Lambda) || n.Is(MethodRef) }

// Receiver returns what stands before the dot of a Call, MethodRef or FieldRef, or nil.
func (n *Node) Receiver() *Node { return n.Kid(0) }

// Args returns the arguments of a Call or New.
func (n *Node) Args() []*Node { return n.Kids[1:] }

// Annotations returns those of a Var.
func (n *Node) Annotations() Annotations { return n.Kids[1:] }

// Text returns the value of a constant string.
func (n *Node) Text() (text string, ok bool) {
	if n.Is(Literal) && n.Type.Is("String") {
		return n.Name, true
	}
	return "", false
}

// All yields a node and all below it, each before its kids. It may be called on nil.
func (n *Node) All() iter.Seq[*Node] {
	return func(yield func(*Node) bool) { n.walk(yield) }
}

func (n *Node) walk(yield func(*Node) bool) bool {
	if n == nil {
		return true
	}
	if !yield(n) {
		return false
	}
	for _, kid := range n.Kids {
		if !kid.walk(yield) {
			return false
		}
	}
	return true
}

// Values returns the values of an annotation's element, as written. It may be called on nil.
func (n *Node) Values(element string) []*Node {
	for i := 0; n.Kid(i) != nil; i++ {
		if n.Kids[i].Name == element {
			return n.Kids[i].Kids
		}
	}
	return nil
}

// Annotations are the nodes of kind Annotation on one declaration.
type Annotations []*Node

// Find returns the first that has one of some simple names, or nil.
func (list Annotations) Find(names ...string) *Node {
	for _, a := range list {
		for _, name := range names {
			if a.Name == name {
				return a
			}
		}
	}
	return nil
}
