package routes

import (
	"go/ast"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// procedure is a method of a gRPC service, with the HTTP routes of its gateway.
type procedure struct {
	name     string // as in "/shop.Orders/List"
	bindings [][2]string
}

func (p *procedure) method() string { return p.name[strings.LastIndex(p.name, "/")+1:] }

func (p *procedure) service() string {
	service := strings.TrimSuffix(p.name, "/"+p.method())
	return service[strings.LastIndexAny(service, "./")+1:]
}

var serviceRegistration = regexp.MustCompile(`^Register(\w+?)(Server|Handler|HandlerFromEndpoint|HandlerClient|HandlerServer)$`)

// interceptorsIn returns the interceptors among the options of a server.
func interceptorsIn(options []value) (found []value) {
	for _, v := range flatten(options) {
		option, ok := v.(*object)
		if !ok || !takesInterceptors(option.name) && !strings.Contains(option.name, "Middleware") && option.name != "WithHandlerOptions" {
			continue
		}
		for _, interceptor := range unchained(option.args) {
			if strings.Contains(option.name, "Stream") {
				interceptor = &streaming{interceptor}
			}
			found = append(found, interceptor)
		}
	}
	return found
}

// takesInterceptors reports whether a library's function is named as one that installs or chains interceptors.
func takesInterceptors(name string) bool {
	return strings.Contains(name, "Interceptor") || strings.Contains(name, "Chain")
}

// unchained returns some interceptors, with each chain that a library made replaced by its links.
func unchained(interceptors []value) (links []value) {
	for _, v := range flatten(interceptors) {
		if chain, ok := v.(*object); ok && chain.typ.named() == nil && (strings.Contains(chain.name, "Chain") || strings.HasPrefix(chain.name, "With")) {
			links = append(links, flatten(chain.args)...)
		} else {
			links = append(links, v)
		}
	}
	return links
}

// forStreams returns what Connect runs of some interceptors for a stream. A plain function
// is a UnaryInterceptorFunc, which does nothing there.
func (m *machine) forStreams(interceptors []value) (inForce []value) {
	const method = "WrapStreamingHandler"
	for _, v := range interceptors {
		if typeOfValue(v).named().has(method, 0) {
			inForce = append(inForce, m.member(v, method))
		} else if _, isFunction := v.(*closure); !isFunction {
			inForce = append(inForce, v)
		}
	}
	return inForce
}

// streaming is an interceptor for streams only.
type streaming struct{ interceptor value }

// registerService reads a call such as RegisterOrdersServer(server, implementation), or returns nil.
func (m *machine) registerService(name, importPath string, args []value, at ast.Node) value {
	match := serviceRegistration.FindStringSubmatch(name)
	i := slices.IndexFunc(args, func(v value) bool {
		r, ok := v.(*router)
		return ok && (r.kind == rpcRouter || r.kind == gatewayRouter)
	})
	if match == nil || i < 0 || i+1 >= len(args) {
		return nil
	}
	r, implementation, found := args[i].(*router), args[i+1], false
	for _, p := range m.procedures() {
		if p.service() != match[1] || !m.declares(importPath, p) {
			continue
		}
		if found = true; r.kind == rpcRouter {
			m.addProcedure(r, "POST", p.name, p, implementation, at)
		}
		for _, binding := range p.bindings {
			if r.kind == gatewayRouter {
				m.addProcedure(r, binding[0], binding[1], p, implementation, at).forwards = match[2] != "HandlerServer"
			}
		}
	}
	if own := typeOfValue(implementation).named(); !found && !strings.HasPrefix(importPath, "google.golang.org/") && r.kind == rpcRouter {
		m.gap(at.Pos(), "the service %s has neither generated code nor a .proto file here, so its methods are guessed", match[1])
		if own == nil {
			return null{}
		}
		for _, method := range sortedKeys(own.methods) {
			f := own.methods[method]
			if p := (&procedure{name: "/" + match[1] + "/" + f.short}); ast.IsExported(f.short) && len(f.params) == 2 && len(f.results) == 2 {
				m.addProcedure(r, "POST", p.name, p, implementation, at)
			}
		}
	}
	return null{}
}

// declares tells apart services of one name in several versions of an API.
func (m *machine) declares(importPath string, p *procedure) bool {
	own := m.serviceHomes[p.name]
	return len(own) == 0 || slices.Contains(own, importPath)
}

func (m *machine) addProcedure(r *router, method, pattern string, p *procedure, implementation value, at ast.Node) *entry {
	e := m.add(r, methodsIn(text(method)), text(pattern), []value{m.member(implementation, p.method())}, at)
	if c, ok := e.handler.(*closure); ok && c.decl != nil {
		e.at = c.decl.Pos()
	}
	e.procedure = p.name
	return e
}

func (m *machine) callRPC(r *router, name string, args []value, at ast.Node) value {
	if name == "HandlePath" && len(args) == 3 {
		m.add(r, methodsIn(args[0]), args[1], args[2:], at)
		return null{}
	}
	return nil
}

// callConnect makes a router of one route for each handler of a Connect service.
func (m *machine) callConnect(name string, args []value, at ast.Node) value {
	if !strings.HasPrefix(name, "New") || !strings.Contains(name, "Handler") || len(args) < 2 {
		return nil
	}
	r := m.newRouter(connectRouter, at.Pos())
	interceptors := interceptorsIn(args[2:])
	if strings.Contains(name, "Stream") {
		interceptors = m.forStreams(interceptors)
	}
	m.use(r, interceptors, at)
	e := m.add(r, []string{"POST"}, args[0], args[1:2], at)
	if c, ok := e.handler.(*closure); ok && c.decl != nil {
		e.at = c.decl.Pos()
	}
	e.procedure = e.pattern
	return r
}

// procedures lists the methods of all services, from generated code and from .proto files.
func (m *machine) procedures() []*procedure {
	if m.serviceHomes != nil {
		return m.knownProcedures
	}
	m.serviceHomes = map[string][]string{}
	byName := map[string]*procedure{}
	add := func(name string, bindings ...[2]string) {
		if byName[name] == nil {
			byName[name] = &procedure{name: name}
			m.knownProcedures = append(m.knownProcedures, byName[name])
		}
		for _, binding := range bindings {
			if !slices.Contains(byName[name].bindings, binding) {
				byName[name].bindings = append(byName[name].bindings, binding)
			}
		}
	}
	for _, p := range m.packages {
		for _, f := range p.files {
			if kind := f.routerKind(); kind == rpcRouter || kind == gatewayRouter {
				readGenerated(f.syntax, func(name string, bindings ...[2]string) {
					add(name, bindings...)
					m.serviceHomes[name] = append(m.serviceHomes[name], p.Types.Path())
				})
			}
		}
	}
	for _, f := range m.Files(".proto") {
		for _, p := range readProto(string(f.Data)) {
			if known := byName[p.name]; known == nil || len(known.bindings) == 0 {
				add(p.name, p.bindings...)
			}
		}
	}
	return m.knownProcedures
}

// readGenerated finds the methods in descriptions of services, and the routes in a gateway's code.
func readGenerated(syntax *ast.File, add func(name string, bindings ...[2]string)) {
	unquoted := func(e ast.Expr) (s string) {
		if literal, ok := e.(*ast.BasicLit); ok {
			s, _ = strconv.Unquote(literal.Value) // a number gives ""
		}
		return s
	}
	service, method := "", ""
	ast.Inspect(syntax, func(n ast.Node) bool {
		switch n := n.(type) {
		case *ast.KeyValueExpr:
			if key := lastName(n.Key); key == "ServiceName" {
				service = unquoted(n.Value)
			} else if (key == "MethodName" || key == "StreamName") && service != "" {
				add("/" + service + "/" + unquoted(n.Value))
			}
		case *ast.CallExpr:
			if name := lastName(n.Fun); name == "Handle" && len(n.Args) == 3 {
				method = unquoted(n.Args[0]) + strings.ToUpper(strings.TrimPrefix(lastName(n.Args[0]), "Method"))
			} else if strings.HasPrefix(name, "Annotate") && len(n.Args) == 5 {
				if option, ok := n.Args[4].(*ast.CallExpr); ok && len(option.Args) == 1 && strings.Count(unquoted(n.Args[3]), "/") == 2 {
					add(unquoted(n.Args[3]), [2]string{method, unquoted(option.Args[0])})
				}
			}
		}
		return true
	})
}

var protoParts = regexp.MustCompile(`//[^\n]*|(?s:/\*.*?\*/)|\b(package|service|rpc)\s+([\w.]+)|\b(get|put|post|patch|delete)\s*[:=]\s*"(/[^"\n]*)"|"[^"\n]*"`)

// readProto finds the methods of the services in a .proto file, with their google.api.http options.
func readProto(text string) (procedures []*procedure) {
	prefix, service := "", ""
	for _, match := range protoParts.FindAllStringSubmatch(text, -1) {
		switch {
		case match[1] == "package" && prefix == "":
			prefix = match[2] + "."
		case match[1] == "service":
			service = match[2]
		case match[1] == "rpc" && service != "":
			procedures = append(procedures, &procedure{name: "/" + prefix + service + "/" + match[2]})
		case match[3] != "" && len(procedures) > 0:
			last := procedures[len(procedures)-1]
			last.bindings = append(last.bindings, [2]string{strings.ToUpper(match[3]), match[4]})
		}
	}
	return procedures
}
