package checks

import (
	"slices"

	"github.com/rolewright/rolewright/internal/importer/java/syntax"
)

// filter is a method that runs before handlers: of a filter, an interceptor or an aspect.
type filter struct {
	method  syntax.Callee
	entry   entryKind
	applies func(*Route) bool
	always  *summary // its outcome, if that is the same for every route
	looks   bool     // it looks at the caller
	unsure  bool     // some of the paths that it is registered for are not known
}

var componentAnnotations = []string{"Component", "Service", "Configuration", "Named", "Singleton", "ApplicationScoped"}

func (a *Analysis) findFilters() {
	registrations := slices.Clone(a.Filters)
	for _, k := range a.Program.Classes {
		for _, m := range k.Methods {
			if m.Name == "addInterceptors" || m.Annotations.Find("Bean") != nil {
				registrations = append(registrations, a.registeredIn(m)...)
			}
			for n := range m.Body().All() {
				for _, k := range registered(n) {
					a.registrars[k] = m
				}
				if r, ok := mappedBy(n, m); ok {
					registrations = append(registrations, r)
				}
			}
		}
	}
	for _, k := range a.Program.Classes {
		mapped := k.Annotations.Find("WebFilter")
		switch registered := slices.ContainsFunc(registrations, func(r Registration) bool { return r.Class == k && len(r.Include) > 0 }); {
		case k.IsAbstract:
		case k.Extends("ContainerRequestFilter"):
			a.addRequestFilter(k)
		case registered:
			registrations = slices.DeleteFunc(registrations, func(r Registration) bool { return r.Class == k && len(r.Include)+len(r.Exclude) == 0 })
		case servletMethod(k) == nil:
		case k.Annotations.Find(componentAnnotations...) != nil:
			registrations = append(registrations, Registration{Class: k, By: k})
		case mapped != nil:
			r := Registration{Class: k, By: k}
			for _, pattern := range slices.Concat(mapped.Values("value"), mapped.Values("urlPatterns")) {
				r.Include = append(r.Include, pattern.Name)
			}
			registrations = append(registrations, r)
		}
	}
	for _, r := range registrations {
		if m := r.Class.Method("preHandle", 3); m != nil {
			a.addFilter(syntax.Callee{Method: m, Self: r.Class}, interceptor, func(route *Route) bool {
				return route.Handler.Method != nil && r.covers(route, route.Lookup, a.MatchesAnt)
			}).unsure = r.unsure
		} else if m := servletMethod(r.Class); m != nil {
			a.addFilter(syntax.Callee{Method: m, Self: r.Class}, wrapper, func(route *Route) bool {
				return r.covers(route, route.Inner, a.MatchesServlet) && !a.skips(r.Class)
			}).unsure = r.unsure
		}
	}
}

func servletMethod(k *syntax.Class) *syntax.Method {
	m := k.Method("doFilterInternal", 3)
	if m == nil {
		m = k.Method("doFilter", 3)
	}
	if m == nil && k.Extends("WebFilter") {
		m = k.Method("filter", 2)
	}
	return m
}

// addFilter adds a filter if it ever looks at the caller, or may for some route. It returns the filter either way.
func (a *Analysis) addFilter(m syntax.Callee, entry entryKind, applies func(*Route) bool) *filter {
	added := &filter{method: m, entry: entry, applies: applies}
	if a.Is(m.Self.Name, limitsRate) {
		return added // it tells callers apart, and keeps none of them out for good
	}
	a.steps = 0
	s := a.runFilter(added)
	if added.looks = s.looked; s.looked || s.byRoute || a.steps > mostStepsPerRun {
		a.filters = append(a.filters, added)
	}
	return added
}

func (a *Analysis) runFilter(filter *filter) *summary {
	if filter.always != nil {
		return filter.always
	}
	a.inFilter = true
	defer func() { a.inFilter = false }()
	s := (&frame{Analysis: a, method: filter.method, entry: filter.entry}).runBody()
	if !s.byRoute && a.steps <= mostStepsPerRun {
		filter.always = s
	}
	return s
}

// skips reports whether a OncePerRequestFilter leaves out the route at hand.
func (a *Analysis) skips(k *syntax.Class) bool {
	m := k.Method("shouldNotFilter", 1)
	return m != nil && a.runFilter(&filter{method: syntax.Callee{Method: m, Self: k}}).result.holds == always
}

// addRequestFilter adds a filter of JAX-RS, if it is a provider or some code registers it.
func (a *Analysis) addRequestFilter(k *syntax.Class) {
	m, registrar := k.Method("filter", 1), a.registrars[k]
	if m == nil || registrar == nil && k.Annotations.Find(append(componentAnnotations, "Provider", "PreMatching")...) == nil {
		return
	}
	a.addFilter(syntax.Callee{Method: m, Self: k}, advice, func(r *Route) bool {
		return r.Serves(k) && isResource(r.Handler) && a.binds(registrar, k) && !slices.ContainsFunc(k.Annotations, func(binding *syntax.Node) bool {
			declared := binding.Type.Declared()
			return declared != nil && declared.Annotations.Find("NameBinding") != nil && !slices.Contains(r.Annotations, binding.Name)
		})
	})
}

// binds reports whether a DynamicFeature registers a filter for the route at hand, other than
// for an annotation that the handler has. Any other method registers it for all.
func (a *Analysis) binds(registrar *syntax.Method, k *syntax.Class) bool {
	if registrar == nil || !registrar.Class.Extends("DynamicFeature") {
		return true
	}
	s := a.runFilter(&filter{method: syntax.Callee{Method: registrar, Self: registrar.Class}})
	return slices.ContainsFunc(s.exits, func(e exit) bool { return e.kind == bound && e.value.object == k && !a.has(e.when, onMarker) })
}

func isResource(h syntax.Callee) bool {
	return h.Method != nil && slices.ContainsFunc(append([]*syntax.Method{h.Method}, h.Overrides...), func(m *syntax.Method) bool {
		return m.Annotations.Find("GET", "POST", "PUT", "DELETE", "PATCH", "HEAD", "OPTIONS", "Path") != nil
	})
}
