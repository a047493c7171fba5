package routes

import (
	"slices"
	"strings"
)

// callThrough calls a value that a library made, such as a wrapped handler. It returns nil
// unless the request is handed to it.
func (m *machine) callThrough(f *object, args []value) value {
	if f.name != "Call" && !slices.ContainsFunc(args, writes) {
		return nil
	}
	if holder, ok := f.of.(*object); ok && !f.called {
		f = holder
	}
	if f.library == "reflect" && len(f.args) == 1 {
		if s := m.request.stage(); !s.isHandler {
			s.site.name, s.code = nameOf(f.args[0]), f.args[0] // and not the adapter that all middleware shares
			if o, ok := f.args[0].(*object); ok && !serves(o, 4) {
				m.libraryGuard(o)
			}
		}
		m.invoke(f.args[0], nil)
		// A chain that is called by reflection is taken to stop at an error.
		m.path = m.without(m.path, m.request.failed)
		return &list{}
	} else if f.name == "Call" || !slices.ContainsFunc(args, writes) {
		return nil
	}
	m.through(f, nil)
	return null{}
}

// through passes the request through a handler or middleware that a library made. Any
// middleware and handler among the values that it was made from are taken to run in order.
func (m *machine) through(o *object, next *native) {
	if prefix, ok := textOf(first(append(slices.Clip(o.args), nil)[0])); ok && o.name == "StripPrefix" && len(o.args) == 2 {
		path := m.request.url.value
		m.request.url.value = m.each(path, func(path value) value { return m.stripped(path, prefix) })
		m.invoke(o.args[1], nil)
		m.request.url.value = path
		return
	}
	var chain []value
	var handler value
	if next != nil {
		handler = next
	}
	for _, v := range ingredients(o) {
		if c, ok := v.(*closure); ok && (c.isMiddleware() || len(c.params) == 3 && c.params[2].typ.isHandler()) {
			chain = append(chain, c)
		} else if inner, ok := v.(*object); ok && inner.called && inner.typ.named() == nil && !serves(inner, 4) && isLibraryGuard(inner) && !configures(inner, o) {
			chain = append(chain, inner)
		} else if next == nil && serves(v, 4) {
			handler = v
		}
	}
	if handler != nil {
		m.libraryGuard(o)
	}
	for _, middleware := range chain {
		reach := never
		m.invoke(middleware, &native{func([]value) value {
			reach = m.or(reach, m.path)
			return null{}
		}})
		m.path = reach
	}
	if handler != nil {
		m.invoke(handler, nil)
	}
}

// configures reports whether a library's value is a setting of a handler, such as the identity
// provider of one that signs people in, and so is no middleware in front of it.
func configures(given, handler *object) bool {
	return partnerWords.in(given.name) || given.library == handler.library && strings.HasPrefix(given.name, "New") && strings.HasSuffix(handler.name, "Handler")
}

// maxChain is how far back a chain of calls is followed. An assignment through a pointer can close it to a cycle.
const maxChain = 20

// ingredients returns the arguments of the calls that led to a library's value, in order.
func ingredients(o *object) (values []value) {
	for depth := 0; o != nil && depth < maxChain; depth++ {
		values = append(flatten(o.args), values...)
		o, _ = o.of.(*object)
	}
	return values
}

// serves reports whether a value can answer a request with own code.
func serves(v value, depth int) bool {
	switch v := v.(type) {
	case *router, *native:
		return true
	case *closure:
		return v.takesRequest() || v.typ.named().method("ServeHTTP") != nil
	case *object:
		if own := v.typ.named(); own != nil && !v.called {
			return own.has("ServeHTTP", 0) || own.embedsLibrary(0) && holds(v, 1, isRouter)
		}
		return isRouter(v.of) || depth > 0 && slices.ContainsFunc(ingredients(v), func(v value) bool { return serves(v, depth-1) })
	}
	return false
}
