package java

import (
	"cmp"
	"slices"
	"strings"

	"github.com/rolewright/rolewright/internal/importer/java/project"
)

// dropwizardPath returns the path below which a class serves resources, if it is Dropwizard's application class.
// The configuration file prevails over the code.
func (a *accessReader) dropwizardPath(app *application, k *class) (path string, is bool) {
	if !k.imports("io.dropwizard.") || !k.lists("Application") {
		return "", false
	}
	for _, m := range a.syntaxOf(k).Methods {
		for n := range m.Body().All() {
			if pattern, ok := n.Kid(1).Text(); ok && n.Name == "setUrlPattern" {
				path = pattern
			}
		}
	}
	files := holding(a.moduleOf(k).Files, ".yml .yaml", "server:")
	var paths []string
	for _, f := range files {
		for _, entries := range project.Documents(f) {
			setting := func(key string) (value string) {
				if i := slices.IndexFunc(entries, func(e project.Entry) bool { return e.Key == "server."+key }); i >= 0 {
					value, _ = app.settings.Resolve(strings.Replace(entries[i].Value, ":-", ":", 1))
				}
				return value
			}
			context := setting("applicationContextPath")
			if context == "" && setting("type") == "simple" {
				context = "/application"
			}
			if root := setting("rootPath"); context+root != "" {
				paths = append(paths, joinPaths(context, cmp.Or(root, path)))
			}
		}
	}
	if len(slices.Compact(slices.Clone(paths))) > 1 {
		a.result.Gapf(a.at(k.File, k.Line), "the configuration files of this application differ in its path; the design has %s", paths[0])
	}
	return append(paths, path)[0], true
}

// dropwizardSignIn returns the sign-in that Dropwizard asks for a principal among the parameters, and for roles that it does not check.
func dropwizardSignIn(r *route) []guard {
	if r.on.imports("io.dropwizard.auth") && slices.ContainsFunc(r.handler.Params, func(p param) bool {
		return findAnnotation(p.Annotations, "Auth") != nil && !strings.Contains(p.Type, "Optional")
	}) {
		return []guard{{name: "@Auth", allows: only(authenticated), at: r.at}}
	}
	if r.app.security.signsInFirst && slices.ContainsFunc(r.guards, func(g guard) bool { return g.notInForce != "" && isAmong(g.name, "@RolesAllowed @DenyAll") }) {
		return []guard{{name: "AuthDynamicFeature", allows: only(authenticated), at: r.at}}
	}
	return nil
}
