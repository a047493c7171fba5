package routes

import (
	"go/ast"
	"slices"
	"strings"
)

// setUp runs the code that registers routes: the packages' init and main, and then
// whatever such code those are not seen to reach.
func (m *machine) setUp() {
	var inDoubles []*ast.CallExpr
	m.sites, inDoubles = m.survey()
	for _, p := range m.packages {
		if slices.ContainsFunc(p.files, (*file).routes) {
			for _, f := range p.inits {
				m.start(f)
			}
		}
	}
	for _, p := range m.packages {
		for _, f := range p.inits {
			if f.runs == 0 && (f.routing || m.fillsRegistry(f)) {
				m.start(f)
			}
		}
	}
	for _, f := range m.functions {
		if f.name == "main.main" && f.decl != nil && f.routing {
			m.start(f)
		}
	}
	waits := func(f *function) bool { return f.routing && f.runs == 0 && !f.file.isDouble() }
	for _, patient := range []bool{true, true, true, false} {
		for _, f := range m.functions {
			if waits(f) && (!patient || !slices.ContainsFunc(f.callers, func(caller *function) bool { return caller != f && waits(caller) })) {
				m.start(f)
			}
		}
	}
	for _, site := range m.sites {
		if !m.visited[site] {
			m.gap(site.Pos(), "this seems to register a route, and no way to it was found, so the route is not in the design")
		}
	}
	for _, site := range inDoubles {
		if !m.visited[site] {
			m.Result.Notef(m.position(site.Pos()), "this route is in a package of stand-ins for tests, and is not in the design")
		}
	}
}

// doubt leaves a test of set-up undecided if it asks for a setting, whose default is all that
// the code shows, or if deciding it would skip a registration that is spelled out.
func (m *machine) doubt(s *ast.IfStmt, test cond) cond {
	if m.request != nil || test > always || !m.routing && m.Literal == nil {
		return test
	}
	doubtful := false
	ast.Inspect(s.Cond, func(n ast.Node) bool {
		call, ok := n.(*ast.CallExpr)
		doubtful = doubtful || ok && len(call.Args) == 0
		return !doubtful
	})
	_, isParameter := ast.Unparen(s.Cond).(*ast.Ident)
	if doubtful || test == never && !isParameter && slices.ContainsFunc(m.sites, func(site *ast.CallExpr) bool {
		return s.Body.Pos() < site.Pos() && site.Pos() < s.Body.End() && !m.visited[site]
	}) {
		return m.fresh(noiseAtom)
	}
	return test
}

// isDouble reports whether a file is in a package of stand-ins for tests.
func (f *file) isDouble() bool { return doubleWords.in(f.pkg.Types.Name()) }

// fillsRegistry reports whether an init function hands a function to other own code.
func (m *machine) fillsRegistry(f *function) (found bool) {
	ast.Inspect(f.body, func(n ast.Node) bool {
		if name, ok := n.(*ast.Ident); ok && f.file.pkg.functions[name.Name] != nil && f.file.pkg.functions[name.Name].routing {
			found = true
		}
		return !found
	})
	return found
}

func (m *machine) start(f *function) {
	finished := m.attempt(maxSetUpSteps, func() {
		c := &closure{function: f}
		if f.receiver != nil {
			pointer := *m.typeOf(f.receiver)
			pointer.pointer = true
			c.receiver = m.standIn(&pointer, f.body.Pos())
		}
		m.offered = append(m.offered, m.spread(m.interpret(c, nil, f.body, nil), 1)[0])
	})
	if f.runs++; !finished && f.routing && m.ctx.Err() == nil {
		m.gap(f.body.Pos(), "%s is too complex to follow to its end, so routes may be missing", f.name)
	}
}

func (f *file) routes() bool { return f.routerKind() != noRouter }

// callInSetUp watches a call of a library: it may serve a handler, run a callback, or
// register a route in a way that is not known.
func (m *machine) callInSetUp(f *object, args []value, at ast.Node) {
	if strings.Contains(f.name, "Serve") || strings.Contains(f.name, "Listen") {
		if !takesInterceptors(f.name) { // as ChainUnaryServer does
			m.served = append(m.served, args...)
		}
		return
	}
	const unknownRouter = "this seems to register a route with a router that is not known, so the route is not in the design"
	if len(args) >= 2 && registrations[f.name] {
		// Such a router keeps its prefixes and middleware to itself, so listing the route would show it as public.
		if method, _, _ := strings.Cut(fragmentsOf(args[0]), " /"); httpMethods[method] {
			m.gap(at.Pos(), unknownRouter)
			return
		}
	}
	if len(args) >= 2 && (verbOf(f.name) != "" || registrations[f.name]) && holds(args[len(args)-1], 1, isRouting) && strings.HasPrefix(fragmentsOf(args[0]), "/") {
		r := m.newRouter(max(m.file.routerKind(), standardRouter), at.Pos())
		if r.detached = true; m.callRouter(r, f.name, args, at) == nil || len(r.entries) == 0 {
			m.gap(at.Pos(), unknownRouter)
		}
		return
	}
	for _, arg := range args {
		if c, ok := arg.(*closure); ok && !c.takesRequest() && !c.isMiddleware() && (c.routing || c.Literal != nil && m.routing) && c.active == 0 {
			path := m.path
			m.interpret(c, nil, at, nil)
			m.path = path
		}
	}
}

// noteField watches a field being set, which may be a server's handler or a setting.
func (m *machine) noteField(o *object, name string, v value) {
	if flag, ok := v.(*object); ok && m.request == nil && flag.open && flag.name == "" && o.typ.named() != nil {
		if declared := o.typ.own.field(name); declared != nil && declared.typ.is(boolKind) {
			flag.name = name
		}
	}
	if m.request == nil && name == "Handler" && o.typ.named() == nil && (o.typ == nil || o.typ.name == "Server") {
		m.served = append(m.served, v)
	}
}

// adopt returns the router that stands for a value which absent code has made, once set-up
// uses that value as one. It returns nil for any other.
func (m *machine) adopt(o *object, method string, args []value, at ast.Node) *router {
	if m.request != nil || !o.open || o.typ.named() != nil {
		return nil
	}
	key := o.origin()
	if kind := m.file.routerKind(); m.adopted[key] == nil && kind >= httpRouter && kind != beegoRouter && len(args) > 0 {
		isPath, handles := strings.HasPrefix(fragmentsOf(args[0]), "/"), holds(args[len(args)-1], 1, isRouting)
		if isPath && (method == "Group" || handles && (verbOf(method) != "" || registrations[method])) || method == "Use" && handles {
			m.adopted[key] = m.newRouter(kind, at.Pos())
			m.adopted[key].detached = true
		}
	}
	return m.adopted[key]
}

// origin identifies a value. A library's getter gives the same one each time.
func (o *object) origin() any {
	if o.called && len(o.args) == 0 && o.of == nil && o.library != "" && !strings.HasPrefix(o.name, "New") {
		return o.library + "." + o.name
	}
	return o
}
