package routes

import (
	"go/ast"
	"slices"
	"strings"
)

const (
	maxDepth      = 48
	maxDigression = 4 // how many calls deep a request follows code that may not matter
)

func (m *machine) evalCall(e *ast.CallExpr) value {
	callee := m.eval(e.Fun)
	if name, ok := callee.(builtin); ok {
		return m.callBuiltin(string(name), e)
	}
	var args []value
	for i, arg := range e.Args {
		v := m.eval(arg)
		if results, ok := v.(tuple); ok {
			args = append(args, results...)
		} else if e.Ellipsis.IsValid() && i == len(e.Args)-1 {
			_, items := m.elements(first(v))
			args = append(args, items...)
		} else {
			args = append(args, v)
		}
	}
	if m.path == never {
		return m.unknown(nil)
	}
	m.visited[e] = true
	return m.each(callee, func(callee value) value {
		if c, ok := callee.(*closure); ok && m.request != nil && (c.request == 0 || c.short == "ServeHTTP" || m.dispatchesTo(c)) {
			return m.callHandler(c, args, e)
		}
		return m.apply(callee, args, e)
	})
}

// apply calls a value.
func (m *machine) apply(callee value, args []value, at ast.Node) value {
	switch f := callee.(type) {
	case *closure:
		return m.callOwn(f, args, at)
	case *native:
		return f.run(args)
	case *typ:
		if len(args) == 1 {
			return m.convert(args[0], f)
		}
	case *object:
		return m.callLibrary(f, args, at)
	case literal:
		return f // a library's method that reads like a field, such as Path
	case *router:
		return m.arrive(f)
	}
	return m.derived(args...)
}

func (m *machine) convert(v value, t *typ) value {
	switch v := v.(type) {
	case literal:
		if v.typ = t; t.kind != listKind {
			return v
		}
	case *closure:
		typed := *v
		typed.typ = t
		return &typed
	case *list:
		return &list{v.items, t}
	case *object:
		if t.own != nil && len(t.own.methods) > 0 && v.typ != nil {
			twin := m.clone(v)
			twin.typ = t
			return twin
		}
	}
	return m.coerce(v, t)
}

// callOwn interprets a function of own code if it can bear on routes or guards, and
// otherwise returns what its arguments may lead to.
func (m *machine) callOwn(c *closure, args []value, at ast.Node) value {
	if result := m.callKnownOwn(c, args, at); result != nil {
		return result
	}
	if m.request != nil {
		args = m.plainContexts(c, args)
	}
	all := args
	if c.receiver != nil {
		all = append([]value{c.receiver}, args...)
	}
	said := m.meaningOf(c, args, at)
	if said != nil && m.request != nil && !c.result().isHandler() {
		m.noteMeant(said)
	}
	if said == nil && m.checksPassword(c.short, args) {
		return m.opaque(&object{name: c.short, of: c.receiver, callee: c.function}, args, at, false)
	}
	// Groups of routes nest through one helper, which is no runaway recursion.
	follows := (c.active < 2 || m.request == nil && slices.ContainsFunc(args, isRouting)) && m.depth < maxDepth
	if m.request == nil {
		follows = follows && m.followsInSetUp(c, all)
	} else {
		follows = follows && m.followsInRequest(c, all)
	}
	if !follows {
		if r := m.request; r != nil && r.budget == 0 && r.inHandler() && c.guarding && said == nil && !m.implies(m.path, r.failed) {
			r.missedGuard = true
		}
		return m.opaque(&object{name: c.short, of: c.receiver, callee: c.function}, args, at, said != nil)
	} else if m.request == nil {
		result := m.interpret(c, args, at, said)
		if made, ok := result.(*object); ok && made.called && said != nil {
			// What a library made has no code to carry the meaning, so it takes the function's name.
			return m.opaque(&object{name: said.site.name}, slices.Concat(args, ingredients(made)), at, true)
		}
		return result
	}
	before, answered := m.path, m.request.answered
	m.request.answered = never
	failed, tests, enforced := m.request.failed, len(m.request.tests), m.request.enforced
	result := m.interpret(c, args, at, said)
	if m.path == before && m.request.failed == failed && len(m.request.tests) == tests {
		result = m.simplify(result)
	}
	if m.request.failed == failed || !failureWords.in(c.short) || !m.tellsApart(m.without(m.request.failed, failed), before) {
		m.noteAnswerByName(c, all, before) // but not for one that decides for itself whom to refuse
	}
	m.request.answered = m.or(m.request.answered, answered)
	if !creationWords.starts(c.short) {
		m.noteLookupBy(c.result(), args)
	}
	if m.request.enforced > enforced {
		return result
	}
	return m.asCaller(c, args, m.asCredential(c, args, m.summarize(c, all, result)))
}

// interpret runs a function's body.
func (m *machine) interpret(c *closure, args []value, at ast.Node, said *meant) value {
	f := &frame{function: c.function, caller: m.frame, call: at, env: c.env, block: c.env, depth: m.depth + 1, meant: m.meant, entered: m.path}
	for _, other := range []*meant{c.meant, said} {
		if other != nil {
			f.meant = other
		}
	}
	digression := m.digression
	if m.request == nil && (c.routing || c.Literal != nil) || m.request != nil && m.request.isHandler(c.function) {
		m.digression = 0
	} else if c.Literal == nil {
		m.digression++
	}
	if m.request != nil && m.request.isHandler(c.function) {
		f.meant = c.meant
	}
	m.frame = f
	c.runs++
	c.active++
	defer func() { m.frame, m.digression, c.active = f.caller, digression, c.active-1 }()
	if c.meant != nil && m.request != nil {
		m.noteMeant(c.meant)
	}
	m.bind(c, args)
	m.runInScope(c.body.List)
	m.path = m.or(m.path, f.returned)
	if results, isTuple := f.result.(tuple); f.result == nil || isTuple && len(results) == 0 {
		return null{}
	}
	return f.result
}

func (m *machine) bind(c *closure, args []value) {
	if c.function.receiver != nil {
		receiver, written := c.receiver, c.decl.Recv.List[0]
		if receiver == nil && len(args) > 0 {
			receiver, args = args[0], args[1:]
		} else if receiver == nil {
			receiver = m.unknown(m.typeOf(c.function.receiver))
		}
		if _, byPointer := written.Type.(*ast.StarExpr); !byPointer {
			receiver = m.copied(receiver)
		}
		if len(written.Names) > 0 {
			m.declare(written.Names[0].Name, receiver)
		}
	}
	for i, param := range c.params {
		switch {
		case param.typ != nil && param.typ.variadic:
			m.declare(param.name, &list{args[min(i, len(args)):], param.typ})
		case i >= len(args):
			m.declare(param.name, m.standIn(param.typ, c.body.Pos()))
		case param.typ.is(structKind) && !param.typ.pointer:
			m.declare(param.name, m.copied(m.coerce(args[i], param.typ)))
		default:
			m.declare(param.name, m.coerce(args[i], param.typ))
		}
	}
	if results := c.syntax.Results; results != nil && len(results.List) > 0 && len(results.List[0].Names) > 0 {
		for _, result := range c.results {
			m.named = append(m.named, m.declare(result.name, m.zero(result.typ)))
		}
	}
}

// callLibrary calls a function or a method whose code is not read.
func (m *machine) callLibrary(f *object, args []value, at ast.Node) value {
	var result value
	switch holder := f.of.(type) {
	case *router:
		result = m.callRouter(holder, f.name, args, at)
	case *entry:
		result = m.callEntry(holder, f.name, args, at)
	case *object:
		if r := m.adopt(holder, f.name, args, at); r != nil {
			result = m.callRouter(r, f.name, args, at)
		}
	case nil:
		if f.global && !f.called {
			result = m.callPackage(f, args, at)
		}
	}
	if result == nil && m.request != nil {
		result = m.callInRequest(f, args)
	} else if result == nil {
		m.callInSetUp(f, args, at)
	}
	if result == nil {
		return m.opaque(f, args, at, false)
	}
	return result
}

func (m *machine) callPackage(f *object, args []value, at ast.Node) value {
	if result := m.callStandard(f.library, f.name, args, at); result != nil {
		return result
	} else if len(args) == 1 && adapters[f.name] {
		if c, ok := args[0].(*closure); ok && c.typ == nil {
			return m.convert(c, &typ{kind: funcKind, library: f.library, name: f.name})
		}
		return args[0]
	} else if m.request == nil {
		return m.callRouterPackage(f, args, at)
	}
	return nil
}

// adapters are the conversions between the libraries' types of handlers.
var adapters = setOf("HandlerFunc Handle MiddlewareFunc WrapH WrapF WrapHandler WrapMiddleware HTTPHandler HTTPHandlerFunc HTTPMiddleware UnaryInterceptorFunc UnaryFunc")

// opaque returns the results of a call that is not interpreted.
func (m *machine) opaque(f *object, args []value, at ast.Node, passes bool) value {
	o := m.unknown(nil)
	o.name, o.of, o.args, o.called, o.callee, o.library = f.name, f.of, args, true, f.callee, f.library
	if f.called {
		o.of = f
	}
	o.setType(f.callee.result())
	if m.request != nil {
		m.traceCall(o, at)
	} else {
		o.exists = true
		for _, arg := range args {
			if target, ok := arg.(*object); ok && target.typ != nil && target.typ.pointer && !holds(target, 1, isRouting) {
				m.unsettle(target, 3)
			}
		}
	}
	if passes || m.meant != nil {
		o.taint &^= fromID
	}
	if f.callee == nil || len(f.callee.results) == 0 {
		return o
	}
	results := m.spread(o, len(f.callee.results))
	for i, declared := range f.callee.results {
		if m.request != nil && partOfType(declared.typ) == plainContext && o.taint == 0 {
			results[i] = m.part(plainContext)
		} else if results[i] = m.coerce(results[i], declared.typ); passes && declared.typ.isError() {
			results[i] = null{}
		} else if passes && declared.typ.is(boolKind) {
			results[i] = always
		}
	}
	if len(results) == 1 {
		return results[0]
	}
	return results
}

func isErrorName(name string) bool {
	return name == "err" || strings.HasSuffix(name, "Err") || strings.HasPrefix(name, "err") && !strings.HasPrefix(name, "error") && !strings.Contains(name, "M")
}
