package checks

import (
	"cmp"
	"slices"
	"strings"

	"github.com/rolewright/rolewright/internal/importer/java/syntax"
)

// Registration puts a servlet filter or an interceptor in force.
type Registration struct {
	Class            *syntax.Class
	By               *syntax.Class // the class that registers it, if any
	Include, Exclude []string      // no Include means every path

	unsure bool // some of its patterns are not constants
}

func (r Registration) covers(route *Route, path string, matches func(pattern, path string) bool) bool {
	covers := func(pattern string) bool { return matches(pattern, path) }
	return (r.By == nil || route.Serves(r.By)) && route.Serves(r.Class) && (len(r.Include) == 0 || slices.ContainsFunc(r.Include, covers)) && !slices.ContainsFunc(r.Exclude, covers)
}

// registeredIn reads the registrations in a method of a Spring configuration class.
func (a *Analysis) registeredIn(m *syntax.Method) (all []Registration) {
	if k := m.Returns.Declared(); k != nil && servletMethod(k) != nil {
		return []Registration{{Class: k, By: m.Class}}
	}
	if m.Name != "addInterceptors" && !m.Returns.Is("FilterRegistrationBean", "MappedInterceptor", "Filter") {
		return nil
	}
	reader := registrationReader{frame: &frame{Analysis: a, method: syntax.Callee{Method: m, Self: m.Class}}, inLocal: map[int]*Registration{}}
	reader.run(m.Body()) // for the constants in its locals
	reader.visit(m.Body())
	for _, r := range reader.all {
		if reader.disabled {
			r.Include, r.Exclude = []string{"/*"}, []string{"/*"}
		}
		if r.Class != nil { // else it is a library's
			all = append(all, *r)
		}
	}
	return all
}

// registrationReader follows the calls that make and configure registrations.
type registrationReader struct {
	*frame
	all      []*Registration
	inLocal  map[int]*Registration // by slot
	disabled bool
}

// visit reads some code in the order in which its calls are made. It returns the registration that the code stands for, if any.
func (reader *registrationReader) visit(n *syntax.Node) *Registration {
	if n == nil {
		return nil
	}
	var first, last *Registration
	for i, kid := range n.Kids {
		if last = reader.visit(kid); i == 0 {
			first = last
		}
	}
	switch {
	case n.Is(syntax.Var):
		reader.inLocal[n.Slot] = first
	case n.Is(syntax.Assign) && n.Kid(0).Is(syntax.Local):
		reader.inLocal[n.Kid(0).Slot] = last
	case n.Is(syntax.Local):
		return reader.inLocal[n.Slot]
	case n.Is(syntax.Call) || n.Is(syntax.New):
		return reader.configure(first, n)
	}
	return nil
}

// configure applies a call to the registration that it is made on, and returns that or the one that it starts.
func (reader *registrationReader) configure(r *Registration, call *syntax.Node) *Registration {
	starts := slices.Contains([]string{"addInterceptor", "FilterRegistrationBean", "MappedInterceptor"}, call.Name)
	if starts || call.Name == "setFilter" && r == nil {
		r = &Registration{By: reader.method.Class}
		reader.all = append(reader.all, r)
	}
	for i := 0; (starts || call.Name == "setFilter") && i < len(call.Args()); i++ {
		r.Class = cmp.Or(r.Class, classOf(call.Args()[i]))
	}
	target := r
	if target == nil && len(reader.all) > 0 { // as where it is kept in a field
		target = reader.all[len(reader.all)-1]
	}
	switch {
	case call.Name == "setEnabled":
		reader.disabled = slices.Contains(reader.eval(call.Kid(1)).constants(), "false")
	case target == nil:
	case call.Name == "addPathPatterns" || call.Name == "addUrlPatterns" || call.Name == "setUrlPatterns":
		target.Include = append(target.Include, reader.patterns(target, call.Args())...)
	case call.Name == "excludePathPatterns":
		target.Exclude = append(target.Exclude, reader.patterns(target, call.Args())...)
	case call.Name == "MappedInterceptor" && len(call.Args()) > 1:
		if target.Include = reader.patterns(target, call.Args()[:1]); len(call.Args()) > 2 {
			target.Exclude = reader.patterns(target, call.Args()[1:2])
		}
	}
	return r
}

// patterns returns the constants among some arguments. If there may be others, it marks a registration as unsure.
func (reader *registrationReader) patterns(r *Registration, args []*syntax.Node) (patterns []string) {
	for _, arg := range args {
		v := reader.eval(arg)
		patterns, r.unsure = append(patterns, v.constants()...), r.unsure || v.partial || v.texts == "" && !arg.Type.Is("null")
	}
	return patterns
}

// registered returns the classes that a call registers with JAX-RS.
func registered(n *syntax.Node) (classes []*syntax.Class) {
	if !n.Is(syntax.Call) || n.Name != "register" && n.Name != "registerClasses" && n.Name != "registerInstances" {
		return nil
	}
	for i, arg := range n.Args() {
		if k := arg.Type.Declared(); k != nil && (i == 0 || n.Name != "register") {
			classes = append(classes, k)
		}
	}
	return classes
}

// mappedBy reads a call in a method that maps a servlet filter to paths without Spring: Guice's
// filter(paths).through(filter), Jetty's addFilter(filter, path), or addFilter(name, filter).addMappingForUrlPatterns(paths).
func mappedBy(n *syntax.Node, in *syntax.Method) (r Registration, ok bool) {
	if !n.Is(syntax.Call) || n.Name != "through" && n.Name != "addFilter" && n.Name != "addMappingForUrlPatterns" {
		return r, false
	}
	var visit func(part *syntax.Node, depth int)
	visit = func(part *syntax.Node, depth int) {
		if part.Is(syntax.Local) && depth > 0 {
			visit(in.Initialiser(part), depth-1)
		}
		if text, isText := part.Text(); isText && (strings.HasPrefix(text, "/") || strings.HasPrefix(text, "*")) {
			r.Include = append(r.Include, text)
		} else if k := classOf(part); k != nil && servletMethod(k) != nil {
			r.Class = k
		} else if part.Is(syntax.Call) || part.Is(syntax.New) {
			for i, kid := range part.Kids {
				if i > 0 || part == n && n.Name != "addFilter" { // the context's own paths are not the filter's
					visit(kid, depth)
				}
			}
		}
	}
	visit(n, 2)
	r.By = in.Class
	return r, r.Class != nil && r.Include != nil
}

// classOf returns the class of the object that an expression makes or names, if there is just one that it can be.
func classOf(n *syntax.Node) *syntax.Class {
	if n == nil {
		return nil
	}
	k := n.Type.Declared()
	if k == nil && n.Is(syntax.Call) && len(n.Targets) == 1 {
		for inner := range n.Targets[0].Body().All() {
			if inner.Is(syntax.Return) && inner.Kid(0) != nil {
				k = inner.Kid(0).Type.Declared()
			}
		}
	}
	if k != nil && k.IsAbstract && len(k.Concrete()) == 1 {
		return k.Concrete()[0]
	}
	return k
}
