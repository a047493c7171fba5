package java

import (
	"maps"
	"slices"
	"strings"

	"github.com/rolewright/rolewright/internal/importer/java/syntax"
)

// resourceBase is a path below which JAX-RS serves resources.
type resourceBase struct {
	path     string
	packages []string // that it scans, if it says
	near     string   // the package of its application class
	classes  []string // the simple names of those that it registers
}

func (a *accessReader) resourceBases(app *application) (bases []resourceBase) {
	if path := app.settings.Text("quarkus.rest.path", "quarkus.resteasy-reactive.path", "quarkus.resteasy.path", "spring.jersey.application-path", "cxf.path"); path != "" {
		return []resourceBase{{path: path}}
	}
	for _, s := range declaredServlets(app) {
		k := a.classNamed(nil, s.class)
		scans := slices.ContainsFunc(slices.Collect(maps.Keys(s.parameters)), func(name string) bool {
			return strings.Contains(name, "jersey.config.") || strings.HasSuffix(name, ".ws.rs.Application")
		})
		if !isResourceServlet(s.class) && !scans && (k == nil || !k.lists("ServletContainer HttpServletDispatcher")) && s.class != "" || s.patterns == nil {
			continue
		}
		base := resourceBase{path: s.patterns[0]}
		for _, name := range slices.Sorted(maps.Keys(s.parameters)) {
			if value := s.parameters[name]; strings.HasSuffix(name, ".packages") {
				base.packages = append(base.packages, strings.FieldsFunc(value, func(r rune) bool { return strings.ContainsRune(",; \t\n", r) })...)
			} else if k := a.classNamed(nil, value); k != nil && strings.HasSuffix(name, ".Application") {
				base = a.baseFor(k, base.path)
			}
		}
		bases = append(bases, base)
	}
	for _, k := range app.classes {
		if an := a.find(k.Annotations, "ApplicationPath"); an != nil && !slices.ContainsFunc(bases, func(b resourceBase) bool { return b.near == k.packageName() }) {
			bases = append(bases, a.baseFor(k, pathsOf(an)[0]))
		}
		if path, is := a.dropwizardPath(app, k); is {
			bases = append(bases, a.baseFor(k, path))
		}
		for _, m := range a.syntaxOf(k).Methods {
			for n := range m.Body().All() {
				if pattern, ok := mapsResourceServlet(n, m); ok {
					bases = append(bases, a.baseFor(k, pattern))
				}
			}
		}
	}
	return bases
}

// mapsResourceServlet returns the pattern to which a call in a method maps the servlet of JAX-RS, as in an embedded server.
func mapsResourceServlet(call *syntax.Node, in *syntax.Method) (pattern string, ok bool) {
	if call.Kind != syntax.Call && call.Kind != syntax.New || !isAmong(call.Name, "addServlet addMapping ServletRegistrationBean with") {
		return "", false
	}
	var visit func(part *syntax.Node, depth int)
	visit = func(part *syntax.Node, depth int) {
		for n := range part.All() {
			if text, isText := n.Text(); isText && strings.HasPrefix(text, "/") && strings.HasSuffix(text, "/*") {
				pattern = text
			} else if n.Kind == syntax.Local && depth > 0 {
				visit(in.Initialiser(n), depth-1)
			}
			ok = ok || (n.Kind == syntax.New || n.Kind == syntax.ClassLiteral) && isResourceServlet(n.Name)
		}
	}
	visit(call, 2)
	return pattern, ok && pattern != ""
}

func isResourceServlet(class string) bool {
	return isAmong(syntax.SimpleName(class), "ServletContainer SpringServlet GuiceContainer HttpServletDispatcher HttpServlet30Dispatcher CXFServlet CXFNonSpringJaxrsServlet")
}

// baseFor reads which resources an application class names.
func (a *accessReader) baseFor(k *class, path string) resourceBase {
	base := resourceBase{path: path, near: k.packageName()}
	for _, m := range a.syntaxOf(k).Methods {
		for n := range m.Body().All() {
			if n.Kind == syntax.ClassLiteral || n.Kind == syntax.New {
				base.classes = append(base.classes, n.Name)
			}
			for i := 1; n.Kind == syntax.Call && n.Name == "packages" && i < len(n.Kids); i++ {
				if name, ok := n.Kids[i].Text(); ok {
					base.packages = append(base.packages, name)
				}
			}
		}
	}
	return base
}

// baseOf returns the path of the base that names a resource most closely.
func baseOf(bases []resourceBase, k *class) string {
	best, path := -1, ""
	for _, base := range bases {
		closeness := 0
		for _, name := range append(slices.Clone(base.packages), base.near) {
			if k.isIn(name) {
				closeness = max(closeness, len(name))
			}
		}
		if slices.Contains(base.classes, syntax.SimpleName(k.Name)) {
			closeness = len(k.Qualified)
		}
		if closeness > best {
			best, path = closeness, strings.TrimSuffix(base.path, "*")
		}
	}
	return path
}
