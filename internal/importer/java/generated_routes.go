package java

import (
	"slices"

	"github.com/rolewright/rolewright/internal/importer/java/project"
	"github.com/rolewright/rolewright/internal/text/words"
)

// generatedRoutes returns the routes of methods that implement an interface which is
// missing, from the OpenAPI file that it is generated from.
func (a *accessReader) generatedRoutes(app *application, servlet, base string, unmapped []operation) (routes []*route) {
	var lost []operation
	for _, op := range unmapped {
		m, missing := op.implementation, a.missingAPIs(op.on)
		if !m.IsPublic || m.IsStatic || m.IsAssumed || missing == nil || op.overridden != nil {
			continue
		}
		if a.openAPI == nil {
			a.openAPI = a.project.Operations()
		}
		described := preferring(a.openAPI[project.Key(m.Name)], func(o project.Operation) bool {
			return slices.ContainsFunc(missing, func(name string) bool { return project.Key(name) == o.Tag+"api" })
		})
		if described != nil {
			routes = append(routes, a.newRoute(app, described[0].Method, servlet, joinPaths(base, described[0].Path), op, described[0].At))
		} else if findAnnotation(m.Annotations, "Override") != nil && !isAmong(m.Name, "toString equals hashCode getRequest") {
			lost = append(lost, op)
		}
	}
	if lost != nil {
		k := lost[0].on
		a.result.Gapf(a.at(k.File, k.Line), "the routes of %s are declared by %s, which is not in the source; import the folder of generated sources too, or its OpenAPI file", k.Name, a.missingAPIs(k)[0])
	}
	return routes
}

// missingAPIs returns the supertypes that are not in the source and may declare routes.
func (a *accessReader) missingAPIs(k *class) (names []string) {
	for _, above := range a.syntaxOf(k).Ancestry() {
		for _, t := range above.Supers {
			if t.Class == nil && t.Name != "ErrorController" && hasWord(words.OfName(t.Name), "api apis resource resources controller endpoint endpoints client service") {
				names = append(names, t.Name)
			}
		}
	}
	return names
}
