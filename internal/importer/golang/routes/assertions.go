package routes

import (
	"go/ast"
	"go/token"
	"strings"
)

// coerce tells an unknown value its type.
func (m *machine) coerce(v value, t *typ) value {
	if t == nil {
		return v
	} else if t.isError() {
		return m.asError(v)
	}
	switch v := v.(type) {
	case choice:
		for _, o := range v {
			m.coerce(o.value, t)
		}
	case *closure:
		if v.typ == nil && t.kind == funcKind && t.own != nil && len(t.own.methods) > 0 {
			typed := *v
			typed.typ = t
			return &typed
		}
	case *object:
		vague := v.typ == nil || v.typ.kind == interfaceKind && (t.kind != interfaceKind || v.typ.own == nil)
		if !v.open || !vague || t.kind == interfaceKind && t.own == nil || v.differsFrom(t) {
			break
		} else if v.request != m.requests {
			if t.own == nil || len(v.args) > 0 && t.kind != structKind && t.kind != interfaceKind {
				break
			}
			m.undo = append(m.undo, func(old object) func() { return func() { *v = old } }(*v))
			v.fields = nil
		}
		if r := m.adopted[v.origin()]; r != nil && m.request == nil {
			return r
		} else if m.request == nil && len(v.args) == 0 {
			if r := m.routerOfType(t, token.NoPos); r != nil {
				m.adopted[v.origin()] = r
				return r
			}
		}
		if v.part != notRequest && t.own != nil {
			return m.ownContext(t)
		}
		if v.setType(t); v.fields != nil && t.own != nil {
			clear(v.fields)
		}
		if stored, ok := v.of.(*object); ok && stored.part == contextPart && v.called && v.taint == 0 {
			if t.own != nil && (strings.HasSuffix(t.name, "Context") && !namesCaller(t.name) || t.own.embedsLibrary(0) && m.request.instances[t.own] != nil) {
				return m.ownContext(t)
			} else if namesCaller(t.name) {
				v.taint = fromCaller
			}
		}
	}
	return v
}

// hasType returns the condition under which a value has a type. A sole assertion is taken
// to name the right one.
func (m *machine) hasType(v value, written ast.Expr, sole bool) cond {
	t := m.evalType(written)
	return m.where(v, func(v value) cond {
		actual := typeOfValue(v)
		switch v := v.(type) {
		case null:
			return never
		case literal:
			_, isText := textOf(v)
			return condOf(t.is(stringKind) == isText && (t.isBasic() || t.is(interfaceKind)))
		case *closure:
			if signature, ok := written.(*ast.FuncType); ok {
				return condOf(v.typ == nil && sameShape(v.params, m.variables(signature.Params, m.file)) && len(v.results) == signature.Results.NumFields())
			}
			return condOf(v.typ != nil && v.typ.own == t.named() && v.typ.name == t.label() || v.typ != nil && t.label() == "Handler")
		case *list:
			return condOf(t.is(listKind))
		case *object:
			switch {
			case v.differsFrom(t):
				return never
			case v.isError && v.name == "New"+t.label():
				return always
			case actual.named() != nil && actual.kind != interfaceKind && t != nil && t.kind != interfaceKind && t.kind != otherKind && t.kind != errorKind:
				return m.and(condOf(actual.own == t.own), m.present(v))
			case !sole || v.isError:
				return m.and(m.present(v), m.fresh(noiseAtom))
			}
		}
		return m.present(v)
	})
}

func sameShape(a, b []variable) bool {
	if len(a) != len(b) {
		return false
	}
	for i := range a {
		if a[i].typ.label() != b[i].typ.label() || a[i].typ.named() != b[i].typ.named() {
			return false
		}
	}
	return true
}

// differsFrom reports whether a value is an error and a type is the caller's, or the reverse.
func (o *object) differsFrom(t *typ) bool {
	if t.isError() || strings.HasSuffix(t.label(), "Error") {
		return !o.isError && o.primary == nil && o.taint.has(fromCaller) && o.typ.is(structKind)
	}
	return o.isError && t.is(structKind) && namesCaller(t.name)
}
