package java

import (
	"slices"

	"github.com/rolewright/rolewright/internal/importer/java/setup"
	"github.com/rolewright/rolewright/internal/importer/java/syntax"
	"github.com/rolewright/rolewright/model"
)

// functionRoutes returns the routes of Spring's router functions.
func (a *accessReader) functionRoutes(app *application) (routes []*route) {
	servlet := a.dispatcherPath(app)
	a.eachMethod(app, func(k *class, m *syntax.Method) {
		if !m.Returns.Is("RouterFunction") || m.Body() == nil || m.Annotations.Find("Bean", "Override") == nil {
			return
		}
		calls := a.follow(app, k, m).Calls
		nests := nestsOf(calls)
		for _, call := range calls {
			handler, isRoute := handlerOf(call)
			if !isRoute {
				continue
			}
			method, path := a.predicateOf(call)
			for nest := nests[call]; nest != nil; nest = nests[nest] {
				outerMethod, prefix := a.predicateOf(nest)
				if path = joinPaths(prefix, path); method == model.AnyMethod {
					method = outerMethod
				}
			}
			r := a.newRoute(app, method, servlet, path, a.operationOf(handler, k, m), a.whereIs(call, model.Position{}))
			r.guards, routes = append(a.routerFilters(call, calls, nests), r.guards...), append(routes, r)
		}
	})
	return routes
}

// routerFilters returns a guard for each filter around a route that can turn a caller away.
func (a *accessReader) routerFilters(route *setup.Value, calls []*setup.Value, nests map[*setup.Value]*setup.Value) (guards []guard) {
	for _, call := range those(calls, func(call *setup.Value) bool { return call.Is(setup.Call, "filter", "before") }) {
		filter, applies := call.Item(0), false
		for inner := route; inner != nil; inner = nests[inner] {
			applies = applies || slices.Contains(slices.Collect(call.Chain()), inner) || slices.Contains(slices.Collect(inner.Chain()), call)
		}
		code, in := filter.Node, filter.In
		if filter.Is(setup.Object) && filter.Class.Method("filter", 2) != nil {
			code, in = filter.Class.Method("filter", 2).Body(), filter.Class
		}
		if applies && refuses(code, in, 2) {
			guards = append(guards, guard{name: "router filter", allows: codeCondition(filter), at: a.whereIs(call, model.Position{})})
		}
	}
	return guards
}

// handlerOf returns the handler of a call that adds a route.
func handlerOf(call *setup.Value) (*setup.Value, bool) {
	for i := len(call.Items) - 1; i >= 0 && isAmong(call.Name, httpMethods+" route andRoute"); i-- {
		if v := call.Items[i]; (v.Kind == setup.Function || v.Kind == setup.Object) && (i == 0 || call.Items[i-1].Kind != setup.Function) {
			return v, true
		}
	}
	return nil, false
}

// nestsOf returns for each call the nearest nest or path that it is within, as a lambda or as an argument.
func nestsOf(calls []*setup.Value) map[*setup.Value]*setup.Value {
	nests := map[*setup.Value]*setup.Value{}
	isNest := func(v *setup.Value) bool { return v.Is(setup.Call, "nest", "andNest", "path") && len(v.Items) == 2 }
	var claim func(router, nest *setup.Value)
	claim = func(router, nest *setup.Value) {
		for link := router; link.Is(setup.Call) && nests[link] == nil && link.Inside == nest.Inside; link = link.Receiver {
			if nests[link] = nest; link.Is(setup.Call, "and", "andOther", "add") {
				claim(link.Item(0), nest)
			}
		}
	}
	for _, call := range those(calls, isNest) {
		claim(call.Item(1), call)
	}
	for _, call := range calls {
		if nests[call] == nil && isNest(call.Inside) {
			nests[call] = call.Inside
		}
	}
	return nests
}

// predicateOf returns the method and path that a call asks for, by its name, its pattern or its RequestPredicate.
func (a *accessReader) predicateOf(call *setup.Value) (method, path string) {
	method = model.AnyMethod
	if isAmong(call.Name, httpMethods) {
		method = call.Name
	}
	switch first := call.Item(0); {
	case first.Kind == setup.Text && isAmong(call.Name, httpMethods+" path"):
		path = first.Name
	case call.Name == "method" && isAmong(first.Name, httpMethods):
		method = first.Name
	case first.Kind == setup.Unknown && isAmong(call.Name, httpMethods+" path"):
		path = "«unknown»"
	case first.Kind == setup.Call:
		for link := range first.Chain() {
			if link.Kind != setup.Call {
				break
			}
			ownMethod, ownPath := a.predicateOf(link)
			if link.Name == "or" {
				if ownPath != "" || ownMethod != model.AnyMethod {
					a.result.Gapf(a.whereIs(link, model.Position{}), "of the paths and methods that or() joins here, the design has only the first")
				}
				continue
			}
			if path += ownPath; ownMethod != model.AnyMethod {
				method = ownMethod
			}
		}
	}
	return method, path
}

// operationOf returns the method that a handler is, or that a lambda hands the request to.
// Any other lambda is part of the method that it is written in.
func (a *accessReader) operationOf(handler *setup.Value, k *class, around *syntax.Method) operation {
	m, n := around, handler.Node
	if n.Is(syntax.Lambda) {
		n = n.Kid(1)
	}
	switch {
	case handler.Kind == setup.Object && handler.Class.Method("handle", 1) != nil:
		m = handler.Class.Method("handle", 1)
	case n != nil && len(n.Targets) > 0 && !n.Targets[0].IsConstructor && (!n.Guessed || !n.Receiver().Is(syntax.Call)):
		m = n.Targets[0]
	case handler.Receiver.Is(setup.Object) && handler.Receiver.Class.Method(handler.Name, 1) != nil:
		m = handler.Receiver.Class.Method(handler.Name, 1)
	}
	if m != around {
		k = a.Types[m.Class.ID]
	}
	return operation{on: k, implementation: a.Methods[m.ID]}
}
