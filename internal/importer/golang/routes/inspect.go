package routes

import "slices"

// first returns the first option that is not a constant, with any pointer followed.
func first(v value) value {
	if c, ok := v.(*cell); ok {
		v = c.value
	}
	options, _ := v.(choice)
	for _, o := range options {
		switch v = o.value; v.(type) {
		case null, literal:
		default:
			return v
		}
	}
	return v
}

// inside calls visit for each value that v directly holds.
func inside(v value, visit func(value)) {
	switch v := v.(type) {
	case *cell:
		visit(v.value)
	case choice:
		for _, o := range v {
			visit(o.value)
		}
	case *list:
		for _, item := range v.items {
			visit(item)
		}
	case *table:
		for _, key := range v.keys {
			visit(v.cells[keyOf(key)].value)
		}
	case *object:
		for _, name := range sortedKeys(v.fields) {
			visit(v.fields[name].value)
		}
	}
}

func (m *machine) taintOf(v value, depth int) (t taint) {
	if m.request == nil {
		return 0
	}
	switch v := m.narrow(v).(type) {
	case *object:
		if t = v.taint; !v.open && depth > 0 && v.request != 0 && !carries(v, 1) {
			for _, c := range v.fields {
				t |= m.taintOf(c.value, depth-1)
			}
		}
	case choice:
		for _, o := range v {
			t |= m.taintOf(o.value, depth)
		}
	case *cell, *list, *table:
		if depth > 0 {
			inside(v, func(item value) { t |= m.taintOf(item, depth-1) })
		}
	}
	return t
}

// holds reports whether a value is, or has within some depth, one that passes a test.
func holds(v value, depth int, test func(value) bool) (found bool) {
	if found = test(v); found {
		return true
	}
	switch v := v.(type) {
	case choice:
		return slices.ContainsFunc(v, func(o option) bool { return holds(o.value, depth, test) })
	case *object:
		for _, c := range v.fields {
			if depth > 0 && holds(c.value, depth-1, test) {
				return true
			}
		}
	default:
		if depth > 0 {
			inside(v, func(item value) { found = found || holds(item, depth-1, test) })
		}
	}
	return found
}

// isRouting reports whether a value is a router, or a function that may be given to one.
func isRouting(v value) bool {
	switch v.(type) {
	case *router, *entry, *closure, *native:
		return true
	}
	return false
}

// maxItems is the length of the longest list.
const maxItems = 20_000

// flatten returns some values with each list replaced by its items. Lists that hold one another
// can have any number, so an unknown value stands for those beyond a bound.
func flatten(values []value) (flat []value) {
	left := 2 * maxItems
	var add func(values []value)
	add = func(values []value) {
		for i := 0; i < len(values) && left >= 0; i++ {
			left--
			if l, ok := values[i].(*list); ok {
				add(l.items)
			} else if values[i] != value(null{}) {
				flat = append(flat, values[i])
			}
		}
	}
	if add(values); left < 0 {
		return append(flat, &object{open: true})
	}
	return flat
}

func isLiteral(v value) bool { _, is := v.(literal); return is }
func isRouter(v value) bool  { _, is := v.(*router); return is }
