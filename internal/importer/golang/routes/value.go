package routes

import (
	"go/token"
	"strconv"
)

// value is what an expression is known to be: a cond, null, literal, tuple or choice, or a
// pointer to a cell, object, list, table, closure, native, router, entry, pkg or typ.
type value any

type null struct{}

// literal is a constant string or integer.
type literal struct {
	value any    // a string or an int64
	name  string // of the constant that it came from
	typ   *typ
}

func text(s string) literal { return literal{value: s} }
func number(n int) literal  { return literal{value: int64(n)} }

func textOf(v value) (string, bool) {
	l, _ := v.(literal)
	s, ok := l.value.(string)
	return s, ok
}

func numberOf(v value) (int, bool) {
	l, _ := v.(literal)
	n, ok := l.value.(int64)
	return int(n), ok
}

// label names a constant by what lasts longest: a string's text, and a number's name.
func (l literal) label() string {
	if s, ok := l.value.(string); ok {
		return s
	} else if l.name != "" {
		return l.name
	}
	return strconv.FormatInt(l.value.(int64), 10)
}

func (l literal) isZero() bool { return l.value == "" || l.value == int64(0) }

type tuple []value

// choice is a value that depends on the path taken. Its conditions exclude one another.
type choice []option

type option struct {
	when  cond
	value value
}

// cell is a variable, a field or an element of a map. As a value, it is a pointer to one.
type cell struct {
	value value
	birth
}

// birth says when a cell or an object was made.
type birth struct {
	path      cond
	request   int // 0 during set-up
	uncertain int
}

// taint says what a value was derived from.
type taint uint8

const (
	fromInput      taint = 1 << iota // the request's parameters or body
	fromID                           // a parameter that names an object
	fromCredential                   // a token, a cookie or a password header, not yet verified
	fromCaller                       // the caller's identity
)

func (t taint) has(bits taint) bool { return t&bits != 0 }

// isTied reports whether the value was found by both the caller and an object's id.
func (t taint) isTied() bool { return t.has(fromCaller) && t.has(fromID) }

// object is a struct, or any value that is not known.
type object struct {
	birth
	typ     *typ
	fields  map[string]*cell
	open    bool // its other fields are unknown, and not zero
	exists  bool // it is not nil
	taint   taint
	name    string // the field, function, key or parameter that it came from
	holder  string // the name of the type that has that field
	entity  *namedType
	library string // the import path of the library that made it

	of        value   // what it is a member of, or a method's result on
	args      []value // of the call that returned it
	called    bool
	callee    *function
	primary   value  // of a call's second result, which is an error or an "ok"
	outcome   value  // its error, once that was asked for
	mayFail   bool   // the call that returned it also gave an error, which has been asked for
	scoped    bool   // the call that returned it is given both the caller and the id of an object
	verifies  bool   // the call that returned it checks credentials
	source    string // of a credential: its header, cookie or parameter
	global    bool   // it is a package's variable, and so stands for a constant
	isError   bool
	isEdited  bool   // it also stands for itself trimmed, or in another case
	parameter string // the name of the parameter in the path that it is
	isTally   bool   // it is a count, a flag or a list that a query has filled
	key       string // the constant under which a map has it
	part      requestPart
	fragments string // of a string: its known pieces, with a hole for each of the others
}

// hole stands for a piece of a string that is not known.
const hole = "\x00"

type list struct {
	items []value
	typ   *typ
}

// table is a map whose keys are known.
type table struct {
	birth
	keys  []value
	cells map[any]*cell
	typ   *typ
	open  bool // it may have other keys
}

type closure struct {
	*function
	env      *binding
	receiver value
	typ      *typ
	request  int
	meant    *meant // the design's word on the function that made it
}

// native is a function that this package supplies, such as the rest of a chain.
type native struct{ run func(args []value) value }

// binding is a local variable, and the scope that it was declared in.
type binding struct {
	name  string
	cell  *cell
	outer *binding
}

func (m *machine) born() birth { return birth{m.path, m.requests, m.uncertain} }

func (m *machine) newCell(v value) *cell { return &cell{v, m.born()} }

// unknown returns a value of which only the type is known, if that.
func (m *machine) unknown(t *typ) *object {
	o := &object{birth: m.born(), open: true}
	o.setType(t)
	return o
}

func (o *object) setType(t *typ) {
	if o.typ = t; t != nil && t.library != "" {
		o.library = t.library
	}
	if t.is(structKind) && t.own.object != nil {
		o.entity = t.own
	}
}

// derived returns an unknown value that comes from some others.
func (m *machine) derived(from ...value) *object {
	o := m.unknown(nil)
	for _, v := range from {
		o.taint |= m.taintOf(v, 2)
		if source, ok := first(v).(*object); ok && o.name == "" && source.part == notRequest {
			o.name, o.holder, o.entity, o.source = source.name, source.holder, source.entity, source.source
		}
	}
	return o
}

// keyOf returns what identifies a value as a key of a map or a context.
func keyOf(v value) any {
	switch v := v.(type) {
	case literal:
		return v.value
	case *object:
		if !v.open && len(v.fields) == 0 && v.typ.named() != nil {
			return v.typ.own
		} else if v.global {
			return v.library + "." + v.name
		}
	case tuple, choice:
		return nil
	}
	return v
}

func same(a, b value) bool {
	switch a.(type) {
	case tuple, choice:
		return false
	}
	return a == b
}

const maxOptions = 16

// flag returns a condition as a value. Formulas do not outlast set-up.
func (m *machine) flag(c cond) value {
	if m.request == nil && c > always {
		return m.unknown(nil)
	}
	return c
}

func typeOfValue(v value) *typ {
	switch v := v.(type) {
	case literal:
		return v.typ
	case *object:
		return v.typ
	case *list:
		return v.typ
	case *table:
		return v.typ
	case *closure:
		return v.typ
	}
	return nil
}

// zero returns the zero value of a type.
func (m *machine) zero(t *typ) value {
	switch {
	case t == nil:
		return m.unknown(nil)
	case t.pointer || t.kind == errorKind || t.kind == interfaceKind || t.kind == funcKind || t.kind == listKind || t.kind == mapKind:
		return null{}
	case t.kind == boolKind:
		return never
	case t.kind == stringKind:
		return literal{value: "", typ: t}
	case t.kind == numberKind:
		return literal{value: int64(0), typ: t}
	case t.kind == structKind:
		return m.newStruct(t)
	}
	return m.standIn(t, token.NoPos)
}

func (m *machine) newStruct(t *typ) *object {
	o := m.unknown(t)
	o.open, o.exists = !t.is(structKind), true
	switch {
	case t.is(structKind) && m.request == nil:
		m.instances[t.own] = o
	case t.is(structKind):
		if m.request.instances[t.own] = o; t.name == "Context" {
			o.part = contextPart
		}
	case m.request != nil:
		o.part = partOfType(t)
	}
	return o
}

// standIn returns a value for a variable whose assignment was not seen. During set-up,
// that is the object of its type that was made last, or a new router.
func (m *machine) standIn(t *typ, at token.Pos) value {
	if m.request == nil {
		if r := m.routerOfType(t, at); r != nil {
			return r
		} else if made := m.instances[t.named()]; made != nil && t.pointer && holds(made, 2, isRouting) {
			return made
		}
	}
	return m.unknown(t)
}
