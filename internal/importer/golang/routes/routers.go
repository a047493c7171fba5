package routes

import (
	"go/ast"
	"go/token"
	"slices"
	"strings"

	"github.com/rolewright/rolewright/internal/importer/golang/importpath"
	"github.com/rolewright/rolewright/model"
)

type routerKind int

const (
	noRouter routerKind = iota
	standardRouter
	rpcRouter
	connectRouter
	gatewayRouter
	bundleRouter
	httpRouter
	gorillaRouter
	chiRouter
	ginRouter
	echoRouter
	fiberRouter
	macaronRouter
	restfulRouter
	beegoRouter
)

// routerLibraries are the import paths of routers, without their major versions.
var routerLibraries = map[string]routerKind{
	"net/http": standardRouter, "google.golang.org/grpc": rpcRouter,
	"connectrpc.com/connect": connectRouter, "github.com/bufbuild/connect-go": connectRouter,
	"github.com/grpc-ecosystem/grpc-gateway/runtime": gatewayRouter, "github.com/grpc-ecosystem/grpc-gateway/v2/runtime": gatewayRouter,
	"github.com/julienschmidt/httprouter": httpRouter, "github.com/gorilla/mux": gorillaRouter,
	"github.com/go-pkgz/routegroup": bundleRouter,
	"github.com/go-chi/chi":         chiRouter, "github.com/pressly/chi": chiRouter,
	"github.com/gin-gonic/gin": ginRouter, "gopkg.in/gin-gonic/gin": ginRouter,
	"github.com/labstack/echo": echoRouter, "github.com/gofiber/fiber": fiberRouter,
	"gopkg.in/macaron": macaronRouter, "github.com/flamego/flamego": macaronRouter, "gitea.com/macaron/macaron": macaronRouter,
	"github.com/emicklei/go-restful": restfulRouter,
	"github.com/astaxie/beego":       beegoRouter, "github.com/beego/beego": beegoRouter, "github.com/beego/beego/v2/server/web": beegoRouter,
}

func kindOfLibrary(importPath string) routerKind {
	if kind, known := routerLibraries[importPath]; known || !strings.Contains(importPath, "v") {
		return kind
	}
	return routerLibraries[importpath.WithoutVersion(importPath)]
}

// routerKind returns the most specific router that a file imports.
func (f *file) routerKind() routerKind {
	if !f.surveyed {
		for _, importPath := range f.imports {
			f.kind = max(f.kind, kindOfLibrary(importPath))
		}
		f.surveyed = true
	}
	return f.kind
}

var (
	constructors  = setOf("New Default Classic NewRouter NewMux NewServeMux NewServer NewContainer")
	routerTypes   = setOf("ServeMux Router Mux Engine RouterGroup IRouter IRoutes Echo Group App Macaron Flame WebService Container ServiceRegistrar Bundle")
	registrations = setOf("Handle HandleFunc Handler HandlerFunc Method MethodFunc Match Add Mount Route Group")
	httpMethods   = setOf("GET HEAD POST PUT PATCH DELETE OPTIONS CONNECT TRACE")
)

// verbOf returns the HTTP method that a router's method of this name registers, or "".
func verbOf(name string) string {
	if upper := strings.ToUpper(name); httpMethods[upper] {
		return upper
	} else if name == "Any" || name == "All" {
		return model.AnyMethod
	}
	return ""
}

// router is a router or a group of one.
type router struct {
	kind     routerKind
	parent   *router
	top      *router
	prefix   string // with those of its parents
	methods  []string
	uses     []use
	entries  []*entry // of a top router, with those of its groups
	order    int
	detached bool    // the code that made it was not seen
	isRoot   bool    // it is the outermost group of a library that wraps a ServeMux
	current  *router // the group whose callback is running, where groups have no value of their own
	at       token.Pos
}

// use is a piece of middleware.
type use struct {
	value   value
	at      token.Pos
	order   int
	pattern string // of the paths that it applies to, if not all
}

// entry is a registered route.
type entry struct {
	router    *router
	methods   []string // none stands for all
	pattern   string   // with the prefixes of its groups
	variant   string
	isPrefix  bool
	mounts    bool // a router of the same kind behind it sees only the rest of the path
	uses      []use
	handler   value
	order     int
	at        token.Pos
	procedure string // of a remote call, as in "/shop.Orders/List"
	forwards  bool   // to the server of that procedure
}

func (m *machine) newRouter(kind routerKind, at token.Pos) *router {
	r := &router{kind: kind, at: at}
	r.top, m.routers = r, append(m.routers, r)
	return r
}

func (m *machine) defaultRouter(kind routerKind) *router {
	if m.defaults[kind] == nil {
		m.defaults[kind] = m.newRouter(kind, token.NoPos)
	}
	return m.defaults[kind]
}

// routerOfType returns a new router if the type is a router's, during set-up.
func (m *machine) routerOfType(t *typ, at token.Pos) *router {
	kind := kindOfLibrary(t.libraryPath())
	if kind == noRouter || m.request != nil || !routerTypes[t.name] && (kind != rpcRouter || t.name != "Server") {
		return nil
	}
	r := m.newRouter(kind, at)
	r.detached = t.name != "Engine" && t.name != "Echo" && t.name != "ServeMux" && t.name != "App" && kind != rpcRouter
	return r
}

func (m *machine) group(parent *router, prefix value, uses []value, at ast.Node) *router {
	m.order++
	r := &router{kind: parent.kind, parent: parent, top: parent.top, prefix: parent.join(m.patternOf(prefix, at)), methods: parent.methods, order: m.order}
	m.use(r, uses, at)
	return r
}

func (m *machine) use(r *router, values []value, at ast.Node) {
	if r.kind == fiberRouter {
		for _, u := range m.usesOf(values, at) {
			u.pattern = r.prefix + "*"
			r.top.uses = append(r.top.uses, u)
		}
		return
	}
	r.uses = append(r.uses, m.usesOf(values, at)...)
}

func (m *machine) usesOf(values []value, at ast.Node) (uses []use) {
	for _, v := range flatten(values) {
		m.order++
		uses = append(uses, use{value: v, at: at.Pos(), order: m.order})
	}
	return uses
}

// join puts a group's prefix before a pattern, as its router does.
func (r *router) join(pattern string) string {
	switch {
	case pattern == "":
		return r.prefix
	case r.kind == chiRouter && pattern == "/" && r.prefix != "":
		return strings.TrimSuffix(r.prefix, "/") // a mounted router answers with and without the slash
	case r.kind == echoRouter || r.kind == macaronRouter:
		return r.prefix + pattern
	}
	return strings.TrimSuffix(r.prefix, "/") + "/" + strings.TrimPrefix(pattern, "/")
}

// patternOf returns a path as the code gives it. A start that is not known is taken for the
// address under which the whole server is installed.
func (m *machine) patternOf(v value, at ast.Node) string {
	pattern := strings.TrimLeft(fragmentsOf(v), hole)
	if method, rest, found := strings.Cut(pattern, " "+hole); found {
		pattern = method + " " + strings.TrimLeft(rest, hole)
	} else if rest, found := strings.CutPrefix(pattern, "/"+hole+"/"); found {
		pattern = "/" + rest
	}
	if strings.Contains(pattern, hole) {
		m.gap(m.site(at), "a part of this path is not a constant, and is shown as {unknown}")
	}
	return strings.ReplaceAll(pattern, hole, "{unknown}")
}

// site returns where a registration is written: the nearest call that spells out a string.
func (m *machine) site(at ast.Node) token.Pos {
	spells := func(n ast.Node) bool {
		call, ok := n.(*ast.CallExpr)
		return ok && slices.ContainsFunc(call.Args[:min(2, len(call.Args))], func(e ast.Expr) bool {
			text, ok := e.(*ast.BasicLit)
			return ok && (len(text.Value) == 2 || strings.Contains(text.Value, "/"))
		})
	}
	for f, n, hops := m.frame, at, 0; f != nil && hops < 4; f, n, hops = f.caller, f.call, hops+1 {
		if spells(n) {
			return n.(*ast.CallExpr).Lparen
		}
	}
	return at.Pos()
}

// add registers a route. The last of the handlers does the work, and the others come before it.
func (m *machine) add(r *router, methods []string, pattern value, handlers []value, at ast.Node) *entry {
	m.order++
	m.registered++
	e := &entry{router: r, methods: methods, order: m.order, at: m.site(at)}
	if len(methods) == 0 {
		e.methods = r.methods
	}
	written := m.patternOf(pattern, at)
	if fragmentsOf(pattern) == hole {
		written = "/{unknown}"
		m.gap(e.at, "the path of this route is not a constant, and is shown as {unknown}")
	}
	if method, rest, found := strings.Cut(written, " "); found && httpMethods[method] {
		e.methods, written = []string{method}, strings.TrimSpace(rest)
	}
	if slash := strings.Index(written, "/"); r.kind == standardRouter && slash > 0 {
		e.variant, written = "host="+written[:slash], written[slash:]
	}
	e.pattern = r.join(written)
	if r.kind == standardRouter {
		e.isPrefix, e.pattern = strings.HasSuffix(e.pattern, "/"), strings.TrimSuffix(e.pattern, "{$}")
	}
	if handlers = flatten(handlers); len(handlers) > 0 {
		e.uses, e.handler = m.usesOf(handlers[:len(handlers)-1], at), handlers[len(handlers)-1]
	}
	r.top.entries = append(r.top.entries, e)
	return e
}

// methodsIn reads HTTP methods from strings and lists. None stands for all.
func methodsIn(values ...value) (methods []string) {
	for _, v := range flatten(values) {
		s, _ := textOf(v)
		for method := range strings.SplitSeq(strings.ToUpper(s), ",") {
			if method = strings.TrimSpace(method); method == "" || method == model.AnyMethod || strings.Trim(method, "ABCDEFGHIJKLMNOPQRSTUVWXYZ") != "" {
				return nil
			}
			methods = append(methods, method)
		}
	}
	return methods
}

var gorillaMatchers = setOf("NewRoute Path PathPrefix Methods Host Headers Queries Schemes Name MatcherFunc")

// middleware returns what runs before a route's handler, and what was added too late to.
func (e *entry) middleware(path string) (inForce, late []use) {
	before := e.order
	for r := e.router; r != nil; before, r = r.order, r.parent {
		// These routers copy a group's middleware when a route or a further group is added.
		copies := r.kind == ginRouter || (r.kind == echoRouter || r.kind == bundleRouter) && r.parent != nil && !r.isRoot || r.kind == fiberRouter
		var own []use
		for _, u := range r.uses {
			switch {
			case u.pattern != "" && !matchesPattern(u.pattern, path):
			case copies && (r.kind == fiberRouter && u.order > e.order || r.kind != fiberRouter && u.order > before):
				late = append(late, u)
			default:
				own = append(own, u)
			}
		}
		inForce = append(own, inForce...)
	}
	return append(inForce, e.uses...), late
}

// matchesPattern reports whether a path fits a pattern with parameters and a final star.
func matchesPattern(pattern, path string) bool {
	wanted, given := strings.Split(strings.Trim(pattern, "/"), "/"), strings.Split(strings.Trim(path, "/"), "/")
	for i, segment := range wanted {
		start, _, isOpen := strings.Cut(segment, "*")
		switch {
		case isOpen && (start == "" || i < len(given) && strings.HasPrefix(given[i], start)):
			return true
		case i >= len(given), segment != given[i] && !strings.HasPrefix(segment, ":") && !strings.HasPrefix(segment, "{"):
			return false
		}
	}
	return len(wanted) == len(given)
}
