package routes

import (
	"slices"
)

// merge returns the value that is a where a condition holds, and b elsewhere.
func (m *machine) merge(when cond, a, b value) value {
	switch {
	case when == always || b == nil || same(a, b):
		return a
	case when == never || a == nil:
		return b
	}
	switch x := a.(type) {
	case cond:
		if y, ok := b.(cond); ok {
			return m.choose(when, x, y)
		}
	case tuple:
		y, ok := b.(tuple)
		if !ok || len(x) != len(y) {
			y = m.spread(b, len(x))
		}
		merged := make(tuple, len(x))
		for i := range x {
			merged[i] = m.merge(when, x[i], y[i])
		}
		return merged
	}
	if y, ok := b.(tuple); ok {
		return m.merge(when, m.spread(a, len(y)), y)
	}
	return m.choiceOf(m.addOptions(m.addOptions(nil, when, a), m.not(when), b))
}

// choiceOf returns the value that has some options, of which it keeps at most maxOptions apart.
func (m *machine) choiceOf(options choice) value {
	if len(options) == 1 {
		return options[0].value
	} else if len(options) > maxOptions {
		return m.blur(options)
	}
	return options
}

func (m *machine) addOptions(options choice, when cond, v value) choice {
	if inner, ok := v.(choice); ok {
		for _, o := range inner {
			options = m.addOptions(options, m.and(when, o.when), o.value)
		}
	} else if i := slices.IndexFunc(options, func(o option) bool { return same(o.value, v) }); i >= 0 {
		options[i].when = m.or(options[i].when, when)
	} else if when != never {
		options = append(options, option{when, v})
	}
	return options
}

// blur joins the options of a long choice, keeping apart nil, refusals and other errors.
func (m *machine) blur(options choice) (fewer choice) {
	var refusal, failure, rest value
	for _, o := range options {
		v := o.value
		if e, ok := v.(*object); ok && (e.isError || e.typ.isError()) {
			kept := &failure
			if m.refuses(e, 2) == always {
				kept = &refusal
			}
			if *kept == nil {
				*kept = e
			}
			v = *kept
		} else if _, isNull := v.(null); !isNull {
			if rest == nil {
				joined := m.derived(options)
				joined.exists, joined.typ = true, typeOfValue(v)
				rest = joined
			}
			v = rest
		}
		fewer = m.addOptions(fewer, o.when, v)
	}
	return fewer
}

// narrow drops the options of a choice that the current path rules out.
func (m *machine) narrow(v value) value {
	options, ok := v.(choice)
	if !ok {
		return v
	}
	ruledOut := func(o option) bool { return !m.intersects(m.path, o.when) }
	left := options
	if slices.ContainsFunc(options, ruledOut) {
		left = slices.DeleteFunc(slices.Clone(options), ruledOut)
	} else if len(options) > 1 {
		return v
	}
	if len(left) == 0 {
		return options[0].value
	}
	return m.choiceOf(left)
}

// each runs f for each option of a value, on the paths where it has that option.
func (m *machine) each(v value, f func(value) value) value {
	v = m.narrow(v)
	options, ok := v.(choice)
	if !ok {
		return f(v)
	}
	before, ends := m.path, false
	results, paths := make([]value, len(options)), make([]cond, len(options))
	for i, o := range options {
		entered := m.and(before, o.when)
		m.path = entered
		results[i] = f(o.value)
		paths[i], ends = m.path, ends || m.path != entered
	}
	if m.path = before; ends {
		m.path = never
		for _, path := range paths {
			m.path = m.or(m.path, path)
		}
	}
	return m.gather(options, results)
}

// gather returns the value that is each result where its option holds.
func (m *machine) gather(options choice, results []value) (result value) {
	var plain choice
	for i, v := range results {
		switch v.(type) {
		case cond, tuple, nil:
			for i, o := range options {
				result = m.merge(o.when, results[i], result)
			}
			return result
		}
		plain = m.addOptions(plain, options[i].when, v) // they exclude one another already
	}
	if len(plain) == 0 {
		return results[0]
	}
	return m.choiceOf(plain)
}

// where returns the condition under which a test holds for a value.
func (m *machine) where(v value, test func(value) cond) cond {
	v = m.narrow(v)
	options, ok := v.(choice)
	if !ok {
		return test(v)
	}
	result, shared := never, m.share()
	defer shared.end()
	for _, o := range options {
		shared.next()
		result = m.or(result, m.and(o.when, test(o.value)))
	}
	return result
}

// store assigns to a cell on the current path.
func (m *machine) store(c *cell, v value) {
	switch {
	case m.request == nil && m.uncertain > c.uncertain:
		c.value = m.either(c.value, v)
	case m.request == nil:
		c.value = v
	default:
		if old := c.value; c.request == 0 {
			m.undo = append(m.undo, func() { c.value = old })
		}
		if m.path == c.path {
			c.value = v
		} else {
			c.value = m.merge(m.within(m.path, c.path), v, c.value)
		}
	}
}

// either picks between two values that set-up may give, under settings that are not known.
// It prefers the one that can serve or guard a route, and then the later.
func (m *machine) either(earlier, later value) value {
	if x, ok := earlier.(tuple); ok {
		picked := slices.Clone(m.spread(later, len(x)))
		for i := range x {
			picked[i] = m.either(x[i], picked[i])
		}
		return picked
	}
	switch {
	case earlier == nil || same(earlier, later):
		return later
	case substance(earlier) > substance(later):
		return earlier
	}
	_, isFlag := later.(cond)
	if _, isLiteral := later.(literal); !isFlag && !isLiteral {
		return later
	}
	o := m.unknown(nil)
	for _, v := range []value{later, earlier} {
		if s, ok := textOf(v); ok && s != "" {
			o.fragments = s
		}
	}
	return o
}

func substance(v value) int {
	switch v := v.(type) {
	case null:
		return 0
	case cond, literal:
		return 1
	case *object:
		if v.open && len(v.args) == 0 {
			return 1
		}
	}
	return 2
}
