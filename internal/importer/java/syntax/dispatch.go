package syntax

import (
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/rolewright/rolewright/internal/importer/source"
)

// Callee is a method as it runs on an object of the class Self, which decides what its
// calls on "this" and its class's type parameters mean.
type Callee struct {
	*Method
	Self *Class
}

// DescendsFrom reports whether another class is the class itself or one of its supertypes.
func (k *Class) DescendsFrom(other *Class) bool { return slices.Contains(k.Ancestry(), other) }

// Concrete returns the class and its descendants, without those that are abstract.
func (k *Class) Concrete() []*Class {
	if k.concrete == nil {
		all := source.Closure([]*Class{k}, func(k *Class) []*Class { return k.Subclasses })
		k.concrete = slices.DeleteFunc(all, func(k *Class) bool { return k.IsAbstract })
	}
	return k.concrete
}

// Override returns the method that runs when m is called on an object of the class.
func (k *Class) Override(m *Method) *Method {
	best := m
	for _, other := range m.OverriddenBy {
		if !other.IsAbstract && k.DescendsFrom(other.Class) && (best.IsAbstract || slices.Contains(other.Overrides, best) || other.Class.DescendsFrom(best.Class)) {
			best = other
		}
	}
	return best
}

// Argument returns what the class passes for a type parameter of an ancestor, or else the type as it is.
func (k *Class) Argument(t *Type, ancestor *Class) *Type {
	for range k.Ancestry() {
		if t == nil || !t.IsVariable || ancestor == k {
			break
		}
		position, heir, listed := slices.Index(ancestor.TypeParams, t.Name), (*Class)(nil), (*Type)(nil)
		for _, below := range k.Ancestry() {
			if i := slices.IndexFunc(below.Supers, func(s *Type) bool { return s.Class == ancestor }); i >= 0 && heir == nil {
				heir, listed = below, below.Supers[i]
			}
		}
		if position < 0 || heir == nil || position >= len(listed.Args) {
			break
		}
		t, ancestor = listed.Args[position], heir
	}
	return t
}

// TypeOf returns the type of an expression in the method's body. It may be nil.
func (c Callee) TypeOf(n *Node) *Type {
	if n == nil {
		return nil
	}
	return c.Self.Argument(n.Type, c.Class)
}

// On returns the class of the source on which a call in the method's body is made, or nil.
func (c Callee) On(call *Node) *Class {
	if receiver := call.Receiver(); receiver != nil && !receiver.Is(This) {
		declared := c.TypeOf(receiver).Declared()
		if actual := c.supplied(receiver); actual != nil && (declared == nil || actual.DescendsFrom(declared)) {
			return actual
		}
		return declared
	}
	return c.Self
}

// supplied returns the class of the field that a getter of this object returns, or nil. That is how
// a generic base class is given its collaborator, and the field's type says more than the getter's.
func (c Callee) supplied(getter *Node) *Class {
	if !getter.Is(Call) || len(getter.Targets) != 1 || len(getter.Args()) > 0 || getter.Receiver() != nil && !getter.Receiver().Is(This) || c.Self == nil || c.Self.IsAbstract {
		return nil
	}
	if body := c.Self.Override(getter.Targets[0]).Body(); body.Kid(0).Is(Return) && body.Kid(0).Kid(0).Is(FieldRef) {
		return body.Kid(0).Kid(0).Type.Declared()
	}
	return nil
}

// Callees returns the bodies that a Call, New or MethodRef in the method's body may run.
func (c Callee) Callees(call *Node) (callees []Callee) {
	receiver := call.Receiver()
	own := call.Kind != New && (receiver == nil || receiver.Is(This))
	for _, m := range call.Targets {
		on := c.On(call)
		if call.Kind == New || on == nil || !on.DescendsFrom(m.Class) {
			on = m.Class
		}
		switch {
		case m.IsStatic || m.IsPrivate || m.IsConstructor || receiver.Is(This) && receiver.Name == "super":
			callees = append(callees, Callee{m, on})
		case own && !on.IsAbstract || len(on.Concrete()) == 0:
			callees = append(callees, Callee{on.Override(m), on})
		default:
			callees = append(callees, on.dispatch(m)...)
		}
	}
	return slices.DeleteFunc(callees, func(c Callee) bool { return c.IsAbstract })
}

// dispatch lists each body once. One that several classes share runs on what they have in common.
func (k *Class) dispatch(m *Method) []Callee {
	callees, known := k.dispatched[m]
	if known {
		return callees
	}
	for _, actual := range k.Concrete() {
		body := actual.Override(m)
		switch i := slices.IndexFunc(callees, func(c Callee) bool { return c.Method == body }); {
		case i < 0:
			callees = append(callees, Callee{body, actual})
		case k.DescendsFrom(body.Class):
			callees[i].Self = k
		default:
			callees[i].Self = body.Class
		}
	}
	if k.dispatched == nil {
		k.dispatched = map[*Method][]Callee{}
	}
	k.dispatched[m] = callees
	return callees
}

// ModelMethods returns the methods that Spring MVC calls before each handler of a controller.
func (k *Class) ModelMethods() (methods []*Method) {
	for _, above := range k.Ancestry() {
		for _, m := range above.Methods {
			mapped := slices.ContainsFunc(m.Annotations, func(a *Node) bool { return strings.HasSuffix(a.Name, "Mapping") })
			if m.Annotations.Find("ModelAttribute") != nil && !mapped && !m.IsAbstract {
				methods = append(methods, m)
			}
		}
	}
	return methods
}

// Property returns the name of the property that an accessor is for: "name" for getName,
// with the prefix "get". It is "" if the method's name does not start with one of the prefixes.
func Property(method string, prefixes ...string) string {
	for _, prefix := range prefixes {
		rest, has := strings.CutPrefix(method, prefix)
		if first, size := utf8.DecodeRuneInString(rest); has && unicode.IsUpper(first) {
			return string(unicode.ToLower(first)) + rest[size:]
		}
	}
	return ""
}

// Content returns the class of the source that a type is or holds, as Page<List<User>> holds User, or nil.
func (t *Type) Content() *Class {
	if t == nil {
		return nil
	}
	for i := len(t.Args) - 1; i >= 0 && !t.IsVariable; i-- {
		if k := t.Args[i].Content(); k != nil {
			return k
		}
	}
	return t.Declared()
}
