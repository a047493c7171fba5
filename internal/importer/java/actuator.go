package java

import (
	"cmp"
	"slices"
	"strings"

	"github.com/rolewright/rolewright/internal/importer/java/setup"
	"github.com/rolewright/rolewright/internal/importer/java/syntax"
)

const (
	actuatorEndpoints   = "Endpoint WebEndpoint " + actuatorControllers
	actuatorControllers = "RestControllerEndpoint ControllerEndpoint"
)

var actuatorMethods = map[string]string{"ReadOperation": "GET", "WriteOperation": "POST", "DeleteOperation": "DELETE"}

// actuator is one of a project's own management endpoints that the settings expose.
type actuator struct {
	id, servlet, path string
	readOnly          bool
}

// actuatorOf returns nil if a class is no such endpoint.
func (a *accessReader) actuatorOf(app *application, k *class) *actuator {
	an := a.find(k.Annotations, actuatorEndpoints)
	id, s := an.text("id"), app.settings
	listed := func(key string) bool {
		return slices.ContainsFunc(s.List("management.endpoints.web.exposure."+key), func(name string) bool {
			return name == "*" || strings.EqualFold(strings.ReplaceAll(name, "-", ""), strings.ReplaceAll(id, "-", ""))
		})
	}
	if id == "" || !listed("include") || listed("exclude") {
		return nil
	}
	access := cmp.Or(s.Text("management.endpoint."+id+".access", "management.endpoint."+id+".enabled", "management.endpoints.access.default", "management.endpoints.enabled-by-default"),
		syntax.SimpleName(an.text("defaultAccess", "enableByDefault")))
	limits := strings.NewReplacer("-", "", "_", "").Replace(strings.ToLower(access + " " + s.Text("management.endpoints.access.max-permitted")))
	if isAmong("none", limits) || isAmong("false", limits) || s.Text("management.server.port") == "-1" {
		return nil
	}
	e := &actuator{id: id, path: joinPaths(app.actuatorBase(), cmp.Or(s.Text("management.endpoints.web.path-mapping."+id), id)), readOnly: isAmong("readonly", limits)}
	if !app.managesApart() {
		e.servlet = a.dispatcherPath(app)
	}
	return e
}

func (app *application) actuatorBase() string {
	if base, isSet := app.settings.Get("management.endpoints.web.base-path"); isSet {
		return base
	}
	return "/actuator"
}

// managesApart reports whether management endpoints have a port of their own.
func (app *application) managesApart() bool {
	port := app.settings.Text("management.server.port")
	return port != "" && port != cmp.Or(app.settings.Text("server.port"), "8080")
}

func (a *accessReader) actuatorRoutes(app *application, k *class) (routes []*route) {
	e := a.actuatorOf(app, k)
	if e == nil {
		return nil
	}
	for _, op := range a.handlersOf(k) {
		if mapping, m := a.findOn(op, springMappings); mapping != nil && a.has(k.Annotations, actuatorControllers) {
			routes = append(routes, a.mapped(app, e.servlet, e.path, a.findInAncestry(k, "RequestMapping"), mapping, op, a.at(m.class.File, mapping.Line))...)
		} else if mapping, m := a.findOn(op, "ReadOperation WriteOperation DeleteOperation"); mapping != nil {
			routes = append(routes, a.newRoute(app, actuatorMethods[mapping.Name], e.servlet, e.path+selectorsOf(m), op, a.at(m.class.File, mapping.Line)))
		}
	}
	for i := 0; app.managesApart() && i < len(routes); i++ {
		routes[i].path = joinPaths(app.settings.Text("management.server.base-path"), routes[i].inner)
	}
	return those(routes, func(r *route) bool { return !e.readOnly || r.method == "GET" })
}

func selectorsOf(m *method) (path string) {
	for _, p := range m.Params {
		if selector := findAnnotation(p.Annotations, "Selector"); syntax.SimpleName(selector.text("match")) == "ALL_REMAINING" {
			path += "/{*" + p.Name + "}"
		} else if selector != nil {
			path += "/{" + p.Name + "}"
		}
	}
	return path
}

// actuatorMatchers reads a chain of calls on EndpointRequest. Of the endpoints that it is for, only the project's own are routes.
func (a *accessReader) actuatorMatchers(app *application, call *setup.Value) (parts []matcher) {
	for _, k := range app.classes {
		e := a.actuatorOf(app, k)
		if e == nil {
			continue
		}
		var methods []string
		selected := true
		for link := range call.Chain() {
			names := slices.ContainsFunc(link.Flat(), func(v *setup.Value) bool { return v.Is(setup.Text, e.id) || v.Class == a.syntaxOf(k) })
			if link.Is(setup.Call, "to") && !names || link.Is(setup.Call, "excluding") && names || link.Is(setup.Call, "toLinks", "toAdditionalPaths") {
				selected = false
			}
			if first := link.Item(0); first.Is(setup.Library) && isAmong(first.Name, httpMethods) {
				methods = append(methods, first.Name)
			}
		}
		if selected {
			parts = append(parts, antMatcher(joinPaths(e.servlet, e.path, "**"), methods...))
		}
	}
	if parts != nil && !hasInChain(call, "toAnyEndpoint") {
		return parts
	}
	all := anyMatcher(parts)
	all.text = "for endpoints in " + joinPaths(app.actuatorBase(), "**")
	return []matcher{all}
}
