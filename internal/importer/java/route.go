package java

import (
	"cmp"
	"regexp"
	"slices"
	"strings"

	"github.com/rolewright/rolewright/model"
)

// route is an HTTP method and a path, with what serves them in one application.
type route struct {
	method, variant string
	path            string // in full
	inner           string // without the context path: what a filter's pattern sees
	lookup          string // without the servlet's path too: what an interceptor's pattern sees
	media           string // what it consumes and produces, for a variant where one is needed

	app         *application
	on          *class  // nil if a library serves it
	handler     *method // likewise, and for a repository's inherited method
	annotations []annotation
	at          model.Position
	isServlet   bool
	guards      []guard
}

// joinPaths joins parts with single slashes, and starts with one. The last may end in a slash.
func joinPaths(parts ...string) string {
	whole := ""
	for _, part := range parts {
		if part = strings.ReplaceAll(part, " ", ""); part != "" {
			whole = strings.TrimRight(whole, "/") + "/" + strings.TrimLeft(part, "/")
		}
	}
	return cmp.Or(whole, "/")
}

// pattern returns the path that URL rules see, with ** for any rest.
func (r *route) pattern() string {
	if r.isServlet && strings.HasSuffix(r.inner, "/*") {
		return r.inner + "*"
	}
	return r.inner
}

var missingPart = regexp.MustCompile(`\$\{[^}]*\}|«[^»]*»`)

// newRoute returns a route below a servlet's path, with the guards that its handler's annotations give it.
func (a *accessReader) newRoute(app *application, method, servlet, path string, op operation, at model.Position) *route {
	r := &route{method: method, app: app, on: op.on, handler: op.implementation, at: at}
	resolved, _ := app.settings.Resolve(path)
	r.lookup = joinPaths(missingPart.ReplaceAllStringFunc(resolved, func(part string) string {
		name := strings.Trim(part, "${}«»")
		if !a.missing[name] {
			a.missing[name] = true
			a.result.Gapf(at, "%s is not in the source or its settings, so paths have that name in its place, and URL rules may match otherwise", name)
		}
		return "(" + name + ")"
	}))
	if r.inner = r.lookup; strings.Trim(servlet, "/") != "" {
		r.inner = joinPaths(servlet, strings.TrimPrefix(r.lookup, "/"))
	}
	if r.path = joinPaths(app.contextPath(), r.inner); r.handler == nil {
		return r
	}
	for _, p := range a.annotationsOn(op) {
		r.annotations = append(r.annotations, p.annotation)
	}
	for _, g := range a.guardsOn(app, op, true) {
		if g.afterwards && method != "GET" {
			g.when = "the handler has done its work"
		}
		if r.guards = append(r.guards, g); g.inherited && !g.allows.isOpen() {
			a.result.Gapf(g.at, "not every container applies an %s that is on a supertype; the design does", g.name)
		}
	}
	return r
}

// served returns the concrete classes whose routes an application serves.
func (a *accessReader) served(app *application) []*class {
	return those(app.classes, func(k *class) bool { return !k.IsAbstract && slices.Contains(a.serving[k], app) })
}

var otherFrameworks = [][2]string{
	{"io.javalin.Javalin", "Javalin"}, {"io.vertx.ext.web.Router", "Vert.x"}, {"spark.Spark", "Spark"}, {"com.opensymphony.xwork2.", "Struts"},
	{"org.apache.struts", "Struts"}, {"org.kohsuke.stapler.", "Stapler"}, {"play.mvc.", "Play"}, {"com.jfinal.core.Controller", "JFinal"},
	{"org.restlet.routing.", "Restlet"}, {"com.linecorp.armeria.server.", "Armeria"}, {"com.sun.net.httpserver.HttpServer", "the JDK's HttpServer"},
	{"org.springframework.web.servlet.handler.SimpleUrlHandlerMapping", "SimpleUrlHandlerMapping"},
}

func (a *accessReader) noteOtherFrameworks() {
	for _, framework := range otherFrameworks {
		if i := slices.IndexFunc(a.Types, func(k *class) bool { return k.imports(framework[0]) }); i >= 0 {
			a.result.Gapf(a.at(a.Types[i].File, a.Types[i].Line), "routes that are declared for %s are not read", framework[1])
		}
	}
}
