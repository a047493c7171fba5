package java

import (
	"slices"
	"strings"

	"github.com/rolewright/rolewright/internal/importer/java/syntax"
)

// resourceRoutes returns the routes of JAX-RS resources and their sub-resources.
func (a *accessReader) resourceRoutes(app *application) (routes []*route) {
	bases := a.resourceBases(app)
	for _, k := range a.served(app) {
		root := a.findInAncestry(k, "Path")
		if a.has(k.Annotations, clientAnnotations) || a.hasInAncestry(k, controllers) && root == nil {
			continue
		}
		if root != nil && (a.syntaxOf(k).Subclasses == nil || findAnnotation(k.Annotations, "Path") != nil) {
			routes = append(routes, a.routesOfResource(app, baseOf(bases, k), pathsOf(root)[0], []*class{k})...)
		}
		if a.missingAPIs(k) != nil && (root != nil || slices.ContainsFunc(k.Imports, func(name string) bool { return strings.Contains(name, ".ws.rs.") })) {
			routes = append(routes, a.generatedRoutes(app, baseOf(bases, k), "", those(a.operations(k), func(op operation) bool {
				an, _ := a.findOn(op, httpMethods+" Path")
				return an == nil
			}))...)
		}
	}
	return routes
}

// routesOfResource returns the routes of the last of some classes, each of which has a locator for the next.
func (a *accessReader) routesOfResource(app *application, base, path string, within []*class) (routes []*route) {
	const deepest = 8
	for _, op := range a.operations(within[len(within)-1]) {
		_, m := a.findOn(op, httpMethods+" HttpMethod Path")
		if m == nil {
			continue
		}
		own := joinPaths(strings.TrimSuffix(path, "/"), strings.TrimSuffix(pathsOf(a.find(m.Annotations, "Path"))[0], "/"))
		verbs := those(a.expand(m.Annotations), func(an annotation) bool { return isAmong(an.Name, httpMethods+" HttpMethod") })
		for _, verb := range verbs {
			if name := strings.ToUpper(syntax.SimpleName(verb.text("value"))); verb.Name == "HttpMethod" && name != "" && strings.Trim(name, "ABCDEFGHIJKLMNOPQRSTUVWXYZ") == "" {
				verb.Name = name
			} else if verb.Name == "HttpMethod" {
				continue
			}
			r := a.newRoute(app, verb.Name, base, own, op, a.at(m.class.File, verb.Line))
			r.media = strings.Join(namesOf(slices.Concat(a.find(m.Annotations, "Consumes").values("value"), a.find(m.Annotations, "Produces").values("value"))), ", ")
			r.guards = append(r.guards, dropwizardSignIn(r)...)
			routes = append(routes, a.withQuarkusDefault(r))
		}
		if verbs != nil {
			continue
		}
		located := a.locatedBy(op.implementation)
		if a.locatorSteps++; located == nil || len(within) == deepest || a.locatorSteps > maxLocatorSteps {
			a.result.Gapf(a.at(m.class.File, m.Line), "the sub-resource that %s returns is not followed, so the routes below %s are missing", m.Name, unmarked.Replace(own))
			continue
		}
		for _, k := range those(located, func(k *class) bool { return !slices.Contains(within, k) }) {
			for _, r := range a.routesOfResource(app, base, own, append(slices.Clip(within), k)) {
				r.guards, routes = append(a.guardsOn(app, op, true), r.guards...), append(routes, r)
			}
		}
	}
	return routes
}

// maxLocatorSteps bounds the sub-resources that are followed, since they can multiply.
const maxLocatorSteps = 20_000

// locatedBy returns the resource classes that a sub-resource locator makes or is declared to return.
func (a *accessReader) locatedBy(locator *method) []*class {
	m := a.declared[locator]
	if m == nil {
		return nil
	}
	var candidates []*class
	declared := m.Returns.Declared()
	for n := range m.Body().All() {
		if k := n.Type.Declared(); k != nil && (n.Kind == syntax.New || n.Kind == syntax.ClassLiteral || n.Kind == syntax.Call) && (declared == nil || k.DescendsFrom(declared)) {
			candidates = append(candidates, a.Types[k.ID])
		}
	}
	if declared != nil && (!declared.IsAbstract || !slices.ContainsFunc(candidates, func(k *class) bool { return !k.IsAbstract })) {
		for _, k := range append([]*syntax.Class{declared}, those(declared.Subclasses, func(*syntax.Class) bool { return declared.IsAbstract })...) {
			candidates = append(candidates, a.Types[k.ID])
		}
	}
	var found []*class
	for _, k := range candidates {
		if !k.IsAbstract && !slices.Contains(found, k) && slices.ContainsFunc(a.operations(k), func(op operation) bool {
			an, _ := a.findOn(op, httpMethods+" Path")
			return an != nil
		}) {
			found = append(found, k)
		}
	}
	return found
}

// withQuarkusDefault gives a route with no security annotation what the settings say of such routes.
func (a *accessReader) withQuarkusDefault(r *route) *route {
	roles := r.app.settings.List("quarkus.security.jaxrs.default-roles-allowed")
	if r.guards == nil && (roles != nil || r.app.settings.Text("quarkus.security.jaxrs.deny-unannotated-endpoints") == "true") {
		allows := anyOf(roles, func(name string) grantee { return methodSecurity{}.granteeOf("RolesAllowed", name) })
		r.guards = []guard{{name: "quarkus.security.jaxrs", allows: allows, at: r.at}}
	}
	return r
}
