package java

import (
	"slices"
	"strings"

	"github.com/rolewright/rolewright/internal/importer/java/project"
	"github.com/rolewright/rolewright/internal/importer/java/setup"
	"github.com/rolewright/rolewright/internal/importer/java/syntax"
	"github.com/rolewright/rolewright/model"
)

// declaredServlet is a servlet of web.xml.
type declaredServlet struct {
	class      string // qualified
	patterns   []string
	parameters map[string]string
	at         model.Position
}

func declaredServlets(app *application) (servlets []declaredServlet) {
	for _, f := range app.files(".xml", "<servlet-mapping") {
		root := project.ParseXML(f)
		for _, e := range root.All("servlet") {
			s := declaredServlet{class: e.Value("servlet-class") + e.Value("jsp-file"), parameters: map[string]string{}, at: e.At}
			for _, parameter := range e.All("init-param") {
				s.parameters[parameter.Value("param-name")] = parameter.Value("param-value")
			}
			for _, mapping := range root.All("servlet-mapping") {
				if mapping.Value("servlet-name") == e.Value("servlet-name") {
					s.patterns = append(s.patterns, mapping.Texts("url-pattern")...)
				}
			}
			servlets = append(servlets, s)
		}
	}
	return servlets
}

// servletRoutes returns the routes of the project's own servlets, however they are mapped.
func (a *accessReader) servletRoutes(app *application) (routes []*route) {
	mapped := map[*class]bool{}
	add := func(k *class, patterns []string, at model.Position) {
		mapped[k] = true
		for _, pattern := range patterns {
			routes = append(routes, a.routesOfServlet(app, k, pattern, at)...)
		}
	}
	for _, s := range declaredServlets(app) {
		if k := a.classNamed(nil, s.class); k != nil {
			add(k, s.patterns, s.at)
		}
	}
	a.eachMethod(app, func(k *class, m *syntax.Method) {
		if m.Returns.Is("ServletRegistrationBean") || !m.IsPrivate && mentionsAny(m.Body(), "addServlet") || m.Name == "configureServlets" {
			a.registered(a.follow(app, k, m), add)
		}
	})
	for _, k := range a.served(app) {
		if an := a.find(k.Annotations, "WebServlet"); an != nil && !mapped[k] {
			add(k, pathsOf(an), a.at(k.File, an.Line))
		}
	}
	return routes
}

// registered visits the servlets that a ServletRegistrationBean, addServlet or Guice's serve maps.
func (a *accessReader) registered(trace setup.Trace, visit func(k *class, patterns []string, at model.Position)) {
	for _, start := range trace.Calls {
		if !start.Is(setup.Call, "ServletRegistrationBean", "addServlet", "serve") {
			continue
		}
		var k *class
		var patterns []string
		for _, call := range those(trace.Calls, func(call *setup.Value) bool {
			return call == start || call.Receiver == start && isAmong(call.Name, "setServlet addUrlMappings setUrlMappings addMapping with")
		}) {
			for _, v := range call.Flat() {
				if v.Is(setup.Call, "ServletHolder") {
					v = v.Item(len(v.Items) - 1)
				}
				if v.Class != nil {
					k = a.Types[v.Class.ID]
				} else if v.Kind == setup.Text && strings.ContainsAny(v.Name, "/*") {
					patterns = append(patterns, v.Name)
				}
			}
		}
		if k != nil && patterns == nil {
			patterns = []string{"«" + syntax.SimpleName(k.Name) + "»"}
		}
		if k != nil {
			visit(k, patterns, a.whereIs(start, model.Position{}))
		}
	}
}

func (a *accessReader) routesOfServlet(app *application, k *class, pattern string, at model.Position) (routes []*route) {
	if k.lists("DispatcherServlet ServletContainer HttpServletDispatcher") {
		return nil
	}
	handlers := those(a.operations(k), func(op operation) bool {
		return isAmong(op.implementation.Name, servletMethods) && !op.implementation.IsAssumed
	})
	// A service method of its own mostly goes on to the others.
	handlers = preferring(handlers, func(op operation) bool { return op.implementation.Name != "service" })
	if strings.HasPrefix(pattern, "*.") {
		pattern = "/**/" + pattern
	}
	for _, op := range handlers {
		method := strings.ToUpper(strings.TrimPrefix(op.implementation.Name, "do"))
		if method == "SERVICE" {
			method = model.AnyMethod
		}
		r := a.newRoute(app, method, "", pattern, op, at)
		r.isServlet, r.guards = true, append(a.servletSecurity(k, method), r.guards...)
		routes = append(routes, r)
	}
	return routes
}

func (a *accessReader) servletSecurity(k *class, method string) []guard {
	an := a.findInAncestry(k, "ServletSecurity")
	constraints := slices.Concat(those(an.values("httpMethodConstraints"), func(v annotationValue) bool { return v.Annotation.text("value") == method }), an.values("value"))
	if len(constraints) == 0 {
		return nil
	}
	constraint := constraints[0].Annotation
	g := guard{name: "@ServletSecurity", at: a.at(k.File, an.Line), allows: anyOf(namesOf(constraint.values("rolesAllowed")), asRole)}
	if g.allows == nil && syntax.SimpleName(constraint.text("emptyRoleSemantic", "value")) != "DENY" {
		g.allows = only(everyone)
	}
	return []guard{g}
}
