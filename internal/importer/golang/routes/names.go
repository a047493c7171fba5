package routes

import (
	"go/constant"
	"go/types"
)

func (m *machine) local(name string) *cell {
	for b := m.env; b != nil; b = b.outer {
		if b.name == name {
			return b.cell
		}
	}
	return nil
}

func (m *machine) lookUp(name string) value {
	if c := m.local(name); c != nil {
		return c.value
	} else if v := m.packageMember(m.file.pkg, name); v != nil {
		return v
	} else if importPath, ok := m.file.imports[name]; ok {
		if p := m.byPath[importPath]; p != nil {
			return p
		}
		return library(importPath)
	} else if v := predeclared[name]; v != nil {
		return v
	} else if t := basicType(name); t != nil {
		return t
	}
	for _, p := range m.file.dotted {
		if v := m.packageMember(p, name); v != nil {
			return v
		}
	}
	if builtins[name] {
		return builtin(name)
	}
	return library("unknown.invalid/" + name)
}

func (m *machine) packageMember(p *pkg, name string) value {
	if f := p.functions[name]; f != nil {
		return &closure{function: f, request: m.requests}
	} else if t := p.types[name]; t != nil {
		return m.typeOf(t)
	} else if g := p.variables[name]; g != nil {
		return m.globalCell(g).value
	}
	return nil
}

func (m *machine) constantValue(c constant.Value, name string, t *typ) value {
	switch c.Kind() {
	case constant.Bool:
		return condOf(constant.BoolVal(c))
	case constant.String:
		return literal{constant.StringVal(c), name, t}
	case constant.Int:
		n, _ := constant.Int64Val(c) // only its identity matters
		return literal{n, name, t}
	}
	return m.unknown(t)
}

// globalCell initialises a package's variable or constant at its first use, as set-up would.
func (m *machine) globalCell(g *global) *cell {
	if g.cell != nil {
		return g.cell
	}
	g.cell = &cell{value: &object{open: true}, birth: birth{path: always}}
	declared, isConstant := g.file.pkg.Types.Scope().Lookup(g.name).(*types.Const)
	if isConstant && declared.Val().Kind() != constant.Unknown {
		var t *typ
		if named, ok := declared.Type().(*types.Named); ok && m.declared[named.Obj()] != nil {
			t = m.typeOf(m.declared[named.Obj()])
		}
		g.cell.value = m.constantValue(declared.Val(), g.name, t)
		return g.cell
	}
	m.asSetUp(&function{file: g.file, short: g.name, name: g.file.pkg.Types.Name() + "." + g.name}, func() {
		v, t := m.initialValues(g.spec)[g.position], m.evalType(g.spec.Type)
		changes := m.assigned[g.name] && !isConstant
		switch initial := v.(type) {
		case literal:
			if initial.name = g.name; changes {
				o := m.unknown(t)
				o.fragments, _ = textOf(initial)
				v = o
			} else {
				v = initial
			}
		case cond, null:
			if t.is(mapKind) {
				v = &table{birth: m.born(), typ: t, cells: map[any]*cell{}, open: true}
			} else if changes && !t.is(listKind) || len(g.spec.Values) == 0 && t.is(boolKind) {
				v = m.standIn(t, g.spec.Pos())
			}
		case *table:
			initial.open = changes && len(initial.keys) == 0
		case *object:
			m.unsettle(initial, 2)
		}
		if o, ok := v.(*object); ok && !o.global {
			o.name, o.global = g.name, true
		}
		g.cell.value = v
	})
	return g.cell
}

// unsettle forgets the constants in a struct that other code may fill in, as from a settings file.
func (m *machine) unsettle(o *object, depth int) {
	if o.typ.named() == nil || depth == 0 {
		return
	}
	for _, f := range o.typ.own.fields { // no file of settings holds a function
		if !o.open && m.request == nil && o.fields[f.name] == nil && f.typ.is(funcKind) && !f.tagged && !m.isAssigned(o.typ.own, f.name) {
			m.addField(o, f.name, null{})
		}
	}
	o.open = true
	for _, name := range sortedKeys(o.fields) { // the order decides how formulas are numbered
		c, declared := o.fields[name], o.typ.own.field(name)
		switch v := c.value.(type) {
		case literal, cond:
			if declared != nil && (declared.tagged || m.assigned[name] || declared.typ.is(boolKind)) {
				unknown := m.unknown(declared.typ)
				unknown.name, unknown.taint = name, o.taint
				unknown.fragments, _ = textOf(v)
				m.store(c, unknown)
			}
		case *object:
			m.unsettle(v, depth-1)
		}
	}
}
