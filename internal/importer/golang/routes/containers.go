package routes

import (
	"go/ast"
	"slices"
	"strconv"
	"strings"
)

func (m *machine) slice(e *ast.SliceExpr) value {
	v := m.eval(e.X)
	bounds := func(length int) (low, high int, ok bool) {
		lowKnown, highKnown := true, true
		if high = length; e.Low != nil {
			low, lowKnown = numberOf(m.eval(e.Low))
		}
		if e.High != nil {
			high, highKnown = numberOf(m.eval(e.High))
		}
		return low, high, lowKnown && highKnown && 0 <= low && low <= high && high <= length
	}
	if s, ok := textOf(v); ok {
		if low, high, ok := bounds(len(s)); ok {
			return text(s[low:high])
		}
	} else if l, ok := v.(*list); ok {
		if low, high, ok := bounds(len(l.items)); ok {
			return &list{l.items[low:high], l.typ}
		}
		return l
	}
	o := m.derived(v)
	o.typ = typeOfValue(v)
	return o
}

// evalIndex returns an element, and a way to ask whether a map has it.
func (m *machine) evalIndex(e *ast.IndexExpr) (value, func() cond) {
	container := m.eval(e.X)
	switch container.(type) {
	case *closure, *typ: // an instance of a generic
		return container, func() cond { return always }
	}
	key := m.eval(e.Index)
	results := m.each(container, func(container value) value {
		return m.each(key, func(key value) value { return m.item(m.pointee(container), key) })
	}).(tuple)
	return results[0], func() cond { return m.truth(results[1]) }
}

func (m *machine) item(container, key value) tuple {
	switch c := container.(type) {
	case null:
		if m.taintOf(key, 1) == 0 {
			return tuple{null{}, never}
		}
	case *list:
		if i, ok := numberOf(key); ok && 0 <= i && i < len(c.items) {
			return tuple{c.items[i], always}
		}
	case *table:
		_, isConstant := key.(literal)
		if found := c.cells[keyOf(key)]; found != nil {
			return tuple{m.narrow(found.value), m.where(found.value, func(v value) cond { return condOf(v != value(null{})) })}
		} else if isConstant && !c.open {
			return tuple{m.zero(c.typ.elem()), never}
		} else if m.taintOf(key, 0).has(fromCaller) && len(c.keys) > 0 && !c.open {
			found := m.contains(&list{items: c.keys}, key)
			if c.typ.elem().is(boolKind) {
				return tuple{found, found}
			}
		}
	case *object:
		if c.part != notRequest {
			return m.spread(m.requestValue(c, "Get", key), 2)
		}
	}
	o := m.element(container)
	if o.taint |= m.taintOf(key, 1); m.taintOf(key, 1).has(fromCredential) && o.typ.is(structKind) {
		o.taint = o.taint&^fromCredential | fromCaller // a table of sessions
	}
	if name, ok := key.(literal); ok && name.value != int64(0) && (name.name != "" || fragmentsOf(name) == name.value) {
		o.name, o.holder = strings.TrimPrefix(o.name+"."+name.label(), "."), ""
		o.key = name.label()
		if o.taint.has(fromInput) && idWords.in(name.label()) {
			o.taint |= fromID
		}
	}
	m.noteLookup(o.typ, m.taintOf(key, 1))
	return m.spread(o, 2)
}

func (m *machine) composite(e *ast.CompositeLit, t *typ) value {
	item := func(e ast.Expr, t *typ) value {
		if inner, ok := e.(*ast.CompositeLit); ok && inner.Type == nil {
			return m.composite(inner, t)
		}
		v := m.eval(e)
		if _, isFunction := v.(*closure); isFunction {
			return m.coerce(v, t) // a named type of function may have methods
		}
		return v
	}
	keyed := len(e.Elts) > 0
	if keyed {
		pair, ok := e.Elts[0].(*ast.KeyValueExpr)
		named := false
		if keyed = ok; ok {
			_, named = pair.Key.(*ast.Ident)
		}
		if !t.is(structKind) && !t.is(listKind) && !t.is(mapKind) && !named {
			t = &typ{kind: listKind, library: t.libraryPath(), name: t.label()}
			if keyed {
				t.kind = mapKind
			}
		}
	}
	switch {
	case t.is(mapKind):
		made := &table{birth: m.born(), typ: t, cells: map[any]*cell{}}
		for _, element := range e.Elts {
			if pair, ok := element.(*ast.KeyValueExpr); ok {
				m.put(made, item(pair.Key, nil), item(pair.Value, t.element))
			}
		}
		return made
	case t.is(listKind):
		made := &list{typ: t}
		for _, element := range e.Elts {
			if pair, ok := element.(*ast.KeyValueExpr); ok {
				element = pair.Value
			}
			made.items = append(made.items, item(element, t.element))
		}
		return made
	}
	if r := m.routerOfType(t, e.Pos()); r != nil {
		r.detached = false
		return r
	}
	o := m.newStruct(t)
	o.fields = map[string]*cell{}
	for i, element := range e.Elts {
		name := strconv.Itoa(i)
		if pair, ok := element.(*ast.KeyValueExpr); ok {
			name, element = lastName(pair.Key), pair.Value
		} else if t.named() != nil && i < len(t.own.fields) {
			name = t.own.fields[i].name
		}
		o.fields[name] = m.newCell(m.copiedFrom(element, item(element, nil)))
		m.noteField(o, name, o.fields[name].value)
	}
	return o
}

func (m *machine) put(t *table, key, v value) {
	id := keyOf(key)
	if o, ok := key.(*object); id == nil || ok && o.open && !o.global {
		t.open = t.open || t.request == m.requests
		return
	}
	if t.cells[id] == nil {
		t.keys, t.cells[id] = append(t.keys, key), &cell{null{}, t.birth}
		if m.request == nil {
			t.cells[id].value = v
			return
		} else if t.request == 0 {
			m.undo = append(m.undo, func() {
				t.keys = t.keys[:len(t.keys)-1]
				delete(t.cells, id)
			})
		}
	}
	m.store(t.cells[id], v)
}

func (m *machine) assign(target ast.Expr, v value) {
	switch e := ast.Unparen(target).(type) {
	case *ast.Ident:
		if c := m.local(e.Name); c != nil {
			m.store(c, v)
		} else {
			m.setMember(m.file.pkg, e.Name, v)
		}
	case *ast.SelectorExpr:
		m.each(m.eval(e.X), func(holder value) value {
			m.setMember(m.pointee(holder), e.Sel.Name, v)
			return null{}
		})
	case *ast.StarExpr:
		switch pointer := m.eval(e.X).(type) {
		case *cell:
			m.store(pointer, v)
		case *object:
			if from, ok := v.(*object); ok && pointer.request == m.requests {
				*pointer = *m.clone(from)
			}
		}
	case *ast.IndexExpr:
		key := m.eval(e.Index)
		switch container := m.eval(e.X).(type) {
		case *table:
			m.put(container, key, v)
		case *list:
			if i, ok := numberOf(key); ok && 0 <= i && i < len(container.items) {
				items := slices.Clone(container.items)
				items[i] = v
				m.assign(e.X, &list{items, container.typ})
			}
		case *object:
			if container.part == contextPart && m.request != nil {
				m.put(m.request.values, key, v)
			}
		}
	}
}
