package routes

import (
	"go/ast"
	"go/constant"
	"go/token"
	"maps"
	"slices"
	"strconv"
	"strings"
)

func sortedKeys[V any](m map[string]V) []string { return slices.Sorted(maps.Keys(m)) }

func (m *machine) eval(e ast.Expr) value {
	m.step()
	switch e := e.(type) {
	case *ast.Ident:
		return m.narrow(m.lookUp(e.Name))
	case *ast.BasicLit:
		return m.constantValue(constant.MakeFromLiteral(e.Value, e.Kind, 0), "", nil)
	case *ast.ParenExpr:
		return m.eval(e.X)
	case *ast.FuncLit:
		return &closure{function: m.literal(e, m.function), env: m.env, request: m.requests, meant: m.meant}
	case *ast.CompositeLit:
		return m.composite(e, m.evalType(e.Type))
	case *ast.SelectorExpr:
		return m.selection(firstResult(m.eval(e.X)), e.Sel.Name)
	case *ast.CallExpr:
		return m.evalCall(e)
	case *ast.StarExpr:
		return m.each(m.eval(e.X), m.pointee)
	case *ast.UnaryExpr:
		return m.unary(e)
	case *ast.BinaryExpr:
		return m.binary(e)
	case *ast.IndexExpr:
		v, _ := m.evalIndex(e)
		return v
	case *ast.IndexListExpr:
		return m.eval(e.X)
	case *ast.SliceExpr:
		return m.slice(e)
	case *ast.TypeAssertExpr:
		return m.coerce(m.eval(e.X), m.evalType(e.Type))
	}
	if t := m.evalType(e); t != nil {
		return t
	}
	return m.unknown(nil)
}

// evalType is resolve, with the types that functions declare.
func (m *machine) evalType(e ast.Expr) *typ {
	switch e := e.(type) {
	case *ast.Ident:
		if c := m.local(e.Name); c != nil {
			t, _ := c.value.(*typ)
			return t
		}
	case *ast.ArrayType:
		return &typ{kind: listKind, element: m.evalType(e.Elt)}
	}
	return m.resolve(e, m.file)
}

// evalAll returns n values, from as many expressions or from one.
func (m *machine) evalAll(list []ast.Expr, n int) []value {
	if len(list) == n {
		values := make([]value, n)
		for i, e := range list {
			values[i] = m.copiedFrom(e, m.spread(m.eval(e), 1)[0])
		}
		return values
	}
	switch e := ast.Unparen(list[0]).(type) {
	case *ast.IndexExpr:
		v, found := m.evalIndex(e)
		return m.spread(tuple{v, m.flag(found())}, n)
	case *ast.TypeAssertExpr:
		v := m.coerce(m.eval(e.X), m.evalType(e.Type))
		return m.spread(tuple{v, m.flag(m.hasType(v, e.Type, true))}, n)
	}
	return m.spread(m.eval(list[0]), n)
}

// spread returns the results of a call as n values.
func (m *machine) spread(v value, n int) tuple {
	results, ok := v.(tuple)
	if ok && len(results) == n {
		return results
	} else if !ok {
		results = tuple{v}
	}
	results = slices.Clip(results[:min(n, len(results))])
	for len(results) < n {
		o := m.derived(v)
		if !ok && len(results) == n-1 {
			o.primary = v
		}
		results = append(results, o)
	}
	return results
}

var predeclared = map[string]value{"nil": null{}, "true": always, "false": never}

func (m *machine) pointee(v value) value {
	if c, ok := v.(*cell); ok {
		return m.narrow(c.value)
	}
	return v
}

func (m *machine) unary(e *ast.UnaryExpr) value {
	v := m.eval(e.X)
	switch e.Op {
	case token.NOT:
		return m.flag(m.not(m.truth(v)))
	case token.AND:
		switch v := v.(type) {
		case *object:
			if !v.open || v.part != notRequest || v.typ.is(structKind) || v.exists {
				if v.typ != nil && !v.typ.pointer {
					pointer := *v.typ
					pointer.pointer = true
					v.typ = &pointer
				}
				return v
			}
		case *router:
			return v
		}
		if name, ok := e.X.(*ast.Ident); ok && m.local(name.Name) != nil {
			return m.local(name.Name)
		}
		return m.newCell(v)
	case token.SUB:
		return m.arithmetic(token.SUB, number(0), v)
	}
	return m.derived(v)
}

func (m *machine) binary(e *ast.BinaryExpr) value {
	x := m.eval(e.X)
	if e.Op == token.LAND || e.Op == token.LOR {
		left, right := m.truth(x), never
		evaluate, skip := func() { right = m.truth(m.eval(e.Y)) }, func() {}
		if e.Op == token.LAND {
			m.branch(left, evaluate, skip)
			return m.flag(m.and(left, right))
		}
		m.branch(left, skip, evaluate)
		return m.flag(m.or(left, right))
	}
	y := m.eval(e.Y)
	switch e.Op {
	case token.EQL:
		return m.flag(m.equal(x, y))
	case token.NEQ:
		return m.flag(m.not(m.equal(x, y)))
	case token.GEQ:
		return m.flag(m.atLeast(x, y))
	case token.LEQ:
		return m.flag(m.atLeast(y, x))
	case token.LSS:
		return m.flag(m.not(m.atLeast(x, y)))
	case token.GTR:
		return m.flag(m.not(m.atLeast(y, x)))
	}
	return m.arithmetic(e.Op, x, y)
}

const maxText = 4096

func (m *machine) arithmetic(op token.Token, x, y value) value {
	a, aIsNumber := numberOf(x)
	b, bIsNumber := numberOf(y)
	switch {
	case aIsNumber && bIsNumber && op == token.ADD:
		return number(a + b)
	case aIsNumber && bIsNumber && op == token.SUB:
		return number(a - b)
	case aIsNumber && bIsNumber && op == token.AND:
		return number(a & b)
	case aIsNumber && bIsNumber && op == token.OR:
		return literal{value: int64(a | b), name: x.(literal).label() + "|" + y.(literal).label()}
	case aIsNumber && bIsNumber && op == token.SHL && 0 <= b && b < 63:
		return literal{value: int64(a << b), name: y.(literal).name}
	case op == token.ADD && !aIsNumber && !bIsNumber:
		return m.joined(fragmentsOf(x)+fragmentsOf(y), x, y)
	}
	o := m.derived(x, y)
	if _, isFlag := x.(*object); !isFlag && op == token.AND {
		y, bIsNumber = x, aIsNumber
	}
	if bIsNumber && (op == token.SHR || op == token.AND && !strings.Contains(o.name, "&")) {
		o.name += "&" + y.(literal).label()
	}
	return o
}

func fragmentsOf(v value) string {
	if l, ok := v.(literal); ok {
		if n, ok := numberOf(l); ok {
			return strconv.Itoa(n)
		}
		return l.label()
	} else if o, ok := v.(*object); ok && o.fragments != "" {
		return o.fragments
	}
	return hole
}

// joined returns a string that was put together from some parts.
func (m *machine) joined(fragments string, parts ...value) value {
	unknown := func(v value) bool { return holds(v, 1, func(v value) bool { _, is := v.(*object); return is }) }
	if len(fragments) <= maxText && !strings.Contains(fragments, hole) && !slices.ContainsFunc(parts, unknown) {
		return text(fragments)
	}
	o := m.derived(parts...)
	o.fragments = fragments[:min(len(fragments), maxText)]
	return o
}
