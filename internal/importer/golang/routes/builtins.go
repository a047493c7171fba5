package routes

import (
	"go/ast"
	"slices"
)

// builtin is one of Go's own functions, by its name.
type builtin string

var builtins = setOf("append len cap make new panic recover copy delete clear close min max print println")

func (m *machine) callBuiltin(name string, e *ast.CallExpr) value {
	if len(e.Args) == 0 {
		return null{}
	}
	switch name {
	case "new":
		if t := m.evalType(e.Args[0]); t.is(structKind) || t.is(otherKind) {
			if r := m.routerOfType(t, e.Pos()); r != nil {
				r.detached = false
				return r
			}
			pointer := *t
			pointer.pointer = true
			return m.newStruct(&pointer)
		} else if t != nil {
			return m.newCell(m.zero(t))
		}
		return m.newCell(m.eval(e.Args[0]))
	case "make":
		return m.make(e)
	case "append":
		return m.append(e)
	case "len":
		return m.each(m.eval(e.Args[0]), m.length)
	case "copy":
		if from, ok := m.eval(e.Args[len(e.Args)-1]).(*list); ok {
			if to, ok := m.eval(e.Args[0]).(*list); ok && len(to.items) >= len(from.items) {
				m.assign(e.Args[0], &list{slices.Concat(from.items, to.items[len(from.items):]), to.typ})
			}
		}
	case "panic":
		if m.request != nil {
			cause := m.eval(e.Args[0])
			refusal := m.refuses(cause, 2)
			m.failWhen(m.or(m.or(refusal, condOf(holds(cause, 0, isFailure))), m.powerful(m.path)), refusal)
		}
		m.path = never
	}
	return m.unknown(nil)
}

func (m *machine) make(e *ast.CallExpr) value {
	t := m.evalType(e.Args[0])
	if t.is(mapKind) {
		return &table{birth: m.born(), typ: t, cells: map[any]*cell{}}
	} else if t.is(listKind) && len(e.Args) > 1 {
		if n, ok := numberOf(m.eval(e.Args[1])); ok && 0 <= n && n <= maxRounds {
			return &list{slices.Repeat([]value{m.unknown(t.element)}, n), t}
		}
	}
	return m.unknown(t)
}

func (m *machine) append(e *ast.CallExpr) value {
	base := first(m.eval(e.Args[0]))
	_, items := m.elements(base)
	items = slices.Clip(items)
	for _, arg := range e.Args[1:] {
		if v := m.eval(arg); e.Ellipsis.IsValid() {
			_, more := m.elements(first(v))
			items = append(items, more...)
		} else {
			items = append(items, v)
		}
	}
	if len(items) > maxItems {
		panic(tooComplex{})
	}
	return &list{items, typeOfValue(base)}
}

func (m *machine) length(v value) value {
	switch v := v.(type) {
	case null:
		return number(0)
	case *list:
		if !holds(v, 1, func(item value) bool {
			o, ok := item.(*object)
			return ok && o.open && o.taint != 0 && len(v.items) == 1
		}) {
			return number(len(v.items))
		}
	case *table:
		if !v.open {
			return number(len(v.keys))
		}
	case literal:
		return number(len(v.label()))
	case *object:
		o := m.derived(v)
		o.primary, o.name = v, lengthName
		return o
	}
	return m.derived(v)
}

const lengthName = "len"
