package java

import (
	"slices"
	"strings"

	"github.com/rolewright/rolewright/internal/importer/java/setup"
	"github.com/rolewright/rolewright/internal/importer/java/syntax"
	"github.com/rolewright/rolewright/internal/importer/source"
	"github.com/rolewright/rolewright/internal/text/words"
	"github.com/rolewright/rolewright/model"
)

const (
	controllers    = "RestController Controller RepositoryRestController BasePathAwareController FrameworkEndpoint"
	springMappings = `RequestMapping GetMapping PostMapping PutMapping DeleteMapping PatchMapping
		HttpExchange GetExchange PostExchange PutExchange DeleteExchange PatchExchange`
	micronautMappings = "Get Post Put Delete Patch Head Options"
)

// springRoutes returns the routes of annotated controllers: Spring's, and Micronaut's, which look alike.
func (a *accessReader) springRoutes(app *application) (routes []*route) {
	servlet, prefixOf := a.dispatcherPath(app), a.pathPrefixes(app)
	for _, k := range a.served(app) {
		isController := a.hasInAncestry(k, controllers)
		if routes = append(routes, a.actuatorRoutes(app, k)...); !isController && a.has(k.Annotations, actuatorControllers) {
			continue
		}
		// Without @Controller, it may be a client's fallback, or a base of controllers.
		if !isController && (a.hasInAncestry(k, clientAnnotations) || a.syntaxOf(k).Subclasses != nil) {
			continue
		}
		shared, mappings := a.findInAncestry(k, "RequestMapping HttpExchange"), springMappings
		if usesMicronaut(k) {
			shared, mappings = a.findInAncestry(k, "Controller"), micronautMappings
		}
		if shared == nil && k.lists("BasicErrorController") { // it inherits the library's mapping
			shared = &annotation{Arguments: []annotationArgument{{"value", []annotationValue{{Text: "${server.error.path:/error}", Known: true}}}}}
		}
		var unmapped []operation
		for _, op := range a.handlersOf(k) {
			mapping, declaration := a.findOn(op, mappings)
			if mapping == nil {
				unmapped = append(unmapped, op)
			}
			if mapping == nil || !isController && declaration.class != k && a.find(k.Annotations, mappings) == nil {
				continue
			}
			routes = append(routes, a.mapped(app, servlet, prefixOf(k), shared, mapping, op, a.at(declaration.class.File, mapping.Line))...)
		}
		if isController {
			for _, base := range pathsOf(shared) {
				routes = append(routes, a.generatedRoutes(app, servlet, joinPaths(prefixOf(k), base), unmapped)...)
			}
		}
	}
	return routes
}

// handlersOf returns a class's operations with its private methods, which Spring maps too.
func (a *accessReader) handlersOf(k *class) []operation {
	all := a.operations(k)
	for _, above := range k.ancestry {
		for _, m := range those(above.methods, func(m *method) bool { return m.IsPrivate && !m.IsConstructor && (above == k || m.Annotations != nil) }) {
			all = append(all, operation{on: k, implementation: m})
		}
	}
	return all
}

// findOn returns an annotation from the nearest declaration of an operation that has one.
func (a *accessReader) findOn(op operation, names string) (*annotation, *method) {
	for _, m := range op.declarations() {
		if an := a.find(m.Annotations, names); an != nil {
			return an, m
		}
	}
	return nil, nil
}

// pathsOf returns the paths of a mapping, or one that is empty.
func pathsOf(mapping *annotation) (paths []string) {
	for _, v := range mapping.values("value", "path", "url", "uri", "uris", "urlPatterns") {
		if !v.Known && !strings.Contains(v.Text, "«") {
			v.Text = "«" + v.Text + "»"
		}
		path, _, _ := strings.Cut(v.Text, "{?") // Micronaut's query parameters
		paths = append(paths, strings.ReplaceAll(path, "«StringUtils.EMPTY»", ""))
	}
	if paths == nil {
		return []string{""}
	}
	return paths
}

func (a *accessReader) mapped(app *application, servlet, prefix string, shared, mapping *annotation, op operation, at model.Position) (routes []*route) {
	methods := source.Include(nil, namesOf(slices.Concat(mapping.values("method"), shared.values("method")))...)
	if name := strings.ToUpper(words.OfName(mapping.Name)[0]); isAmong(name, httpMethods) {
		methods = source.Include(methods, name)
	}
	if methods = those(methods, func(name string) bool { return isAmong(name, httpMethods) }); methods == nil {
		methods = []string{model.AnyMethod}
	}
	conditions := namesOf(slices.Concat(shared.values("params"), mapping.values("params"), shared.values("headers"), mapping.values("headers"), mapping.values("version")))
	slices.Sort(conditions)
	for _, base := range pathsOf(shared) {
		for _, path := range pathsOf(mapping) {
			for _, method := range methods {
				r := a.newRoute(app, method, servlet, joinPaths(prefix, base, path), op, at)
				r.variant, r.media = strings.Join(conditions, ", "), strings.Join(namesOf(slices.Concat(mapping.values("consumes"), mapping.values("produces"))), ", ")
				routes = append(routes, r)
			}
		}
	}
	return routes
}

// dispatcherPath returns where Spring's servlet is mapped.
func (a *accessReader) dispatcherPath(app *application) string {
	var prefixes []string
	for _, s := range declaredServlets(app) {
		if strings.HasSuffix(s.class, "DispatcherServlet") {
			prefixes = append(prefixes, s.patterns...)
		}
	}
	if prefixes != nil && !slices.ContainsFunc(prefixes, func(pattern string) bool { return !strings.HasSuffix(pattern, "/*") }) {
		return strings.TrimSuffix(prefixes[0], "/*")
	}
	return strings.TrimSuffix(app.settings.Text("spring.mvc.servlet.path", "server.servlet.path", "server.servlet-path"), "/*")
}

// pathPrefixes reads the calls of addPathPrefix, which put a prefix before the paths of some controllers.
func (a *accessReader) pathPrefixes(app *application) func(*class) string {
	var calls []*setup.Value
	a.eachMethod(app, func(k *class, m *syntax.Method) {
		if isAmong(m.Name, "configurePathMatch configurePathMatching") {
			calls = append(calls, those(a.follow(app, k, m).Calls, func(call *setup.Value) bool { return call.Name == "addPathPrefix" })...)
		}
	})
	return func(k *class) string {
		for _, call := range calls {
			switch applies := a.selects(call.Item(1), k); {
			case applies == maybe || applies == yes && call.Item(0).Kind != setup.Text:
				a.result.Gapf(a.whereIs(call, model.Position{}), "it is not known which paths get this prefix, so the design has them without it, and URL rules may match otherwise")
			case applies == yes:
				return call.Item(0).Name
			}
		}
		return ""
	}
}

// selects decides a HandlerTypePredicate, or a lambda that only tests for an annotation.
func (a *accessReader) selects(predicate *setup.Value, k *class) truth {
	if predicate.Is(setup.Function) && predicate.Node.Kind == syntax.Lambda {
		switch body := predicate.Node.Kid(1); {
		case body.Is(syntax.Literal):
			return truthOf(body.Name == "true")
		case body.Is(syntax.Call) && body.Name == "isAnnotationPresent" && body.Kid(1).Is(syntax.ClassLiteral):
			return truthOf(findAnnotation(k.Annotations, body.Kid(1).Name) != nil)
		}
	}
	if !predicate.Is(setup.Call, "forAnnotation", "forBasePackage", "forBasePackageClass", "forAssignableType", "forAnyHandlerType") {
		return maybe
	}
	return truthOf(len(predicate.Items) == 0 || slices.ContainsFunc(predicate.Flat(), func(v *setup.Value) bool {
		switch predicate.Name {
		case "forAnnotation":
			return a.hasInAncestry(k, v.Name)
		case "forBasePackage":
			return k.isIn(v.Name)
		case "forBasePackageClass":
			return v.Class != nil && k.isIn(a.Types[v.Class.ID].packageName())
		}
		return syntax.SimpleName(k.Name) == v.Name || k.lists(v.Name)
	}))
}
