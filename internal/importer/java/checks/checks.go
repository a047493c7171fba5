// Package checks finds the guards that Java code writes as statements: in a handler, in
// what it calls, and in the filters, interceptors and aspects before it.
//
// It runs the code on abstract values, which say whether something stems from the caller,
// from the request or from a constant. Each way of refusing a request is recorded with its
// condition, and a condition that is about the caller becomes a guard.
package checks

import (
	"slices"
	"strings"

	"github.com/rolewright/rolewright/internal/importer/java/storage"
	"github.com/rolewright/rolewright/internal/importer/java/syntax"
	"github.com/rolewright/rolewright/internal/importer/source"
	"github.com/rolewright/rolewright/model"
)

// Input is the code, and how the design names its parts.
type Input struct {
	Program *syntax.Program
	Store   *storage.Store
	Filters []Registration  // those that are registered outside the code
	Stated  map[string]bool // the functions of which the design says what they ask for
	// These report whether a pattern matches every request of a route.
	MatchesAnt, MatchesServlet func(pattern, path string) bool
	TypeName                   func(*syntax.Class) string
	Place                      func(k *syntax.Class, line int) string
}

// Route is an endpoint, as filters and interceptors see it.
type Route struct {
	Method      string
	Path        string
	Inner       string // without the context path
	Lookup      string // without the servlet's path too
	Handler     syntax.Callee
	Annotations []string        // the simple names of those on the handler and its class
	Switches    map[string]bool // their boolean elements, by names such as "Auth.required"
	Guarded     bool            // a rule or an annotation keeps some callers out
	// Serves reports whether a class is part of the application that serves the route.
	Serves func(*syntax.Class) bool
}

// Analysis finds the guards of one program's routes.
type Analysis struct {
	Input
	syntax.Matcher
	// Conditions and Helpers are the code that was found to do nothing but guard.
	Conditions map[*syntax.Node]bool
	Helpers    map[*syntax.Method]bool

	tests      []test
	formulas   map[test]*formula
	numbers    map[value]int
	fields     map[*syntax.Field]value
	runs       map[runKey]*summary
	running    map[*syntax.Method]bool
	filters    []*filter
	resolvers  []resolver
	registrars map[*syntax.Class]*syntax.Method // the method that registers a class with JAX-RS
	scoping    map[string]bool                  // the annotations by which an aspect narrows a query to the caller

	// These are of the route at hand.
	route     *Route
	routeRuns map[runKey]*summary
	pathKeys  keySet
	inFilter  bool
	guarded   bool // some guard was found that is about the caller
	steps     int
}

// New finds the program's filters, interceptors and aspects.
func New(in Input) *Analysis {
	a := &Analysis{
		Input: in, Conditions: map[*syntax.Node]bool{}, Helpers: map[*syntax.Method]bool{},
		formulas: map[test]*formula{}, numbers: map[value]int{}, fields: map[*syntax.Field]value{},
		runs: map[runKey]*summary{}, routeRuns: map[runKey]*summary{}, running: map[*syntax.Method]bool{}, scoping: map[string]bool{},
		registrars: map[*syntax.Class]*syntax.Method{}, route: &Route{},
	}
	a.findFilters()
	a.findAspects()
	a.findResolvers()
	return a
}

// Found is what the code says of one route.
type Found struct {
	Guards  []*model.Guard
	Objects []*syntax.Class // those that it finds by an id from the request
	// Unsure has the filters that gave guards, and of which it is not known for just which paths they are registered.
	Unsure []*syntax.Class
	// Unfinished says that the code was too large to follow to its end, so guards may be missing.
	Unfinished bool
}

// Of returns the guards that code puts before a route's work.
func (a *Analysis) Of(r *Route) (found Found) {
	a.route, a.steps, a.pathKeys, a.guarded = r, 0, 0, r.Guarded
	clear(a.routeRuns)
	for _, filter := range a.filters {
		if filter.applies(r) {
			guards := a.guardsOf(a.runFilter(filter), filter.method.Self.Name)
			if found.Guards = append(found.Guards, guards...); filter.unsure && guards != nil {
				found.Unsure = append(found.Unsure, filter.method.Self)
			}
		}
	}
	for _, m := range handlerMethods(r.Handler) {
		f := &frame{Analysis: a, method: m, entry: handler}
		for i, param := range m.Params {
			f.set(param.Slot, f.parameter(m.Method, i))
		}
		s := f.runBody()
		if m == r.Handler {
			s.params = m.Params
			s = a.withQuietRefusal(s, m.Method)
		}
		a.guarded = a.guarded || len(found.Guards)+len(a.guardsOf(s, "")) > 0
		found.Guards = append(found.Guards, a.guardsOf(s, "")...)
		for _, l := range s.lookups {
			found.Objects = source.Include(found.Objects, l.object)
		}
	}
	found.Guards, found.Unfinished = tidy(found.Guards), a.steps > mostStepsPerRun
	return found
}

// handlerMethods returns the methods that Spring calls to fill a controller's model, and then the handler.
func handlerMethods(h syntax.Callee) (methods []syntax.Callee) {
	if h.Method == nil {
		return nil
	}
	for _, m := range h.Self.ModelMethods() {
		methods = append(methods, syntax.Callee{Method: m, Self: h.Self})
	}
	return append(methods, h)
}

// parameter returns what a framework passes for a handler's parameter.
func (f *frame) parameter(m *syntax.Method, i int) value {
	param := m.Params[i]
	annotations, name := slices.Clone(param.Annotations()), param.Name
	for _, above := range m.Overrides {
		if i < len(above.Params) {
			annotations = append(annotations, above.Params[i].Annotations()...)
		}
	}
	if named := annotations.Find("PathVariable", "PathParam", "RequestParam", "QueryParam", "FormParam", "RequestHeader", "HeaderParam", "CookieValue", "CookieParam", "SessionAttribute", "RequestAttribute"); named != nil {
		for _, text := range slices.Concat(named.Values("value"), named.Values("name")) {
			name = text.Name
		}
	}
	k := param.Type.Declared()
	switch {
	case f.Is(param.Type.String(), callerType) && k == nil || k != nil && k.Extends("UserDetails", "Principal", "Authentication") && len(annotations) == 0 && !f.Store.IsEntity(k),
		slices.ContainsFunc(annotations, f.injectsCaller),
		slices.ContainsFunc(f.resolvers, func(r resolver) bool { return r.supports(param) }),
		annotations.Find("SessionAttribute", "RequestAttribute") != nil && f.Is(name+param.Type.String(), userName):
		return value{caller: identity}
	case annotations.Find("RequestHeader", "HeaderParam", "CookieValue", "CookieParam") != nil && f.Is(name, tokenName) && !f.Is(name, notAccessName):
		return value{caller: credential}
	case f.Is(param.Type.String(), requestType) || annotations.Find("Context") != nil:
		return value{}
	}
	v := value{keys: 1 << min(i, 30), isID: f.Is(name, idName) || f.Is(param.Name, idName)}
	if annotations.Find("PathVariable", "PathParam") != nil {
		f.pathKeys |= v.keys
		v.isID = v.isID || !strings.Contains(strings.ToLower(name), "type") && (k == nil || !k.IsEnum)
		if f.Store.IsEntity(k) { // Spring Data loads it
			v.loaded, v.isID, v.object = true, false, k
			f.lookups = source.Include(f.lookups, lookup{k, v.keys})
		}
	}
	return v
}

func (f *frame) injectsCaller(a *syntax.Node) bool {
	k := a.Type.Declared()
	return f.Is(a.Name, callerAnnotation) || k != nil && k.Annotations.Find("AuthenticationPrincipal") != nil
}
