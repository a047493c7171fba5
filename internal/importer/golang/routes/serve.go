package routes

import (
	"go/ast"
	"path"
	"slices"
	"strings"

	"github.com/rolewright/rolewright/internal/importer/golang/importpath"
	"github.com/rolewright/rolewright/model"
)

// stage is a piece of middleware or the handler, as it ran for a request.
type stage struct {
	site       site
	kind       routerKind
	code       value
	isHandler  bool
	challenges bool // it asks some request to sign in
	reach      cond // under which the request gets past it
}

// candidate is a function that was called as a handler.
type candidate struct {
	*function
	closure        *closure
	reach, failure cond
}

// arrival is a request's coming to a router, with the path that the router sees.
type arrival struct {
	router *router
	path   value
	when   cond
}

// begin starts a request, and returns what ends it.
func (m *machine) begin(method, path string, budget int) (end func()) {
	m.begun++
	m.requests = m.begun
	r := &request{byKey: map[any]cond{}, instances: map[*namedType]*object{}, forPowerful: newMemo(), budget: budget, method: text(method), path: path}
	m.request = r
	m.signedIn() // see signedInFact
	r.values, r.url = &table{birth: m.born(), cells: map[any]*cell{}}, m.newCell(text(path))
	if method == model.AnyMethod {
		r.method = &object{birth: m.born(), open: true, name: methodName, taint: fromInput}
	}
	if path == "" {
		r.url.value = &object{birth: m.born(), open: true, name: pathName, taint: fromInput}
	}
	return func() {
		for _, undo := range slices.Backward(m.undo) {
			undo()
		}
		m.request, m.requests, m.undo = nil, 0, nil
	}
}

func (r *request) stage() *stage { return r.stages[len(r.stages)-1] }

func (r *request) inHandler() bool { return len(r.stages) > 0 && r.stage().isHandler }

// signsIn reports whether the handler is one that takes a name and a password for input.
func (r *request) signsIn() bool {
	before, last := path.Split(r.path)
	return r.inHandler() && (signInWords.in(last) || stepWords.in(last) && signInWords.in(path.Base(before)))
}

// inDeclaredHandler reports whether the request has got past the wrappers, which are literals or ServeHTTP methods.
func (r *request) inDeclaredHandler() bool {
	n := len(r.handlers)
	return n > 0 && r.handlers[n-1].decl != nil && r.handlers[n-1].short != "ServeHTTP" && r.handlers[n-1].active > 0
}

func (r *request) readsHeadersByGet() bool {
	return len(r.stages) > 0 && r.stage().kind == fiberRouter
}

func (r *request) isHandler(f *function) bool {
	return slices.ContainsFunc(r.handlers, func(c *candidate) bool { return c.function == f })
}

// repeats reports whether a wrapper has called its handler in several places.
func (r *request) repeats() bool {
	n := len(r.handlers)
	return n > 1 && slices.ContainsFunc(r.handlers[:n-1], func(c *candidate) bool { return c.function == r.handlers[n-1].function })
}

// isRoute reports whether a constant is the request's method or path.
func (r *request) isRoute(s string) bool {
	return httpMethods[s] || strings.HasPrefix(s, "/") && len(s) > 1
}

func (m *machine) arrive(r *router) value {
	if m.request == nil {
		return null{}
	}
	m.each(m.request.url.value, func(path value) value {
		m.request.arrivals = append(m.request.arrivals, arrival{r.top, path, m.path})
		return null{}
	})
	m.request.passed = m.or(m.request.passed, m.path)
	return null{}
}

// isMiddleware reports whether a function takes a handler and returns one.
func (f *function) isMiddleware() bool {
	return len(f.params) == 1 && len(f.results) == 1 && f.params[0].typ.isHandler() && f.result().isHandler()
}

func (m *machine) enter(v value, u use, kind routerKind, isHandler bool) *stage {
	r := m.request
	s := &stage{site: site{nameOf(v), u.at}, code: v, kind: kind, isHandler: isHandler}
	r.stages, r.passed, r.aborted, r.answered, r.arrivals = append(r.stages, s), never, never, never, nil
	r.failed, r.handlers, r.began = never, nil, m.work()
	return s
}

// firstCall returns the result of the first in a row of calls such as Middleware(options)(next),
// where the later ones have no name of their own.
func (o *object) firstCall() *object {
	for range maxChain {
		inner, ok := o.of.(*object)
		if !ok || !inner.called || o.name != "" && o.name != inner.name {
			break
		}
		o = inner
	}
	return o
}

// nameOf returns what the code calls a handler or a piece of middleware.
func nameOf(v value) string {
	switch v := v.(type) {
	case *closure:
		return v.name
	case *object:
		if v = v.firstCall(); v.typ.named() != nil && v.typ.kind == structKind {
			return v.typ.name
		} else if v.library != "" && v.callee == nil {
			return importpath.Name(v.library) + "." + v.name
		}
		return v.name
	}
	return ""
}

// invoke gives the request to a handler or, with the rest of the chain, to middleware. It
// reports whether that middleware has to call the rest for the request to go on.
func (m *machine) invoke(v value, next *native) (wraps bool) {
	m.step() // handlers may hold one another in a cycle
	m.each(v, func(v value) value {
		switch h := v.(type) {
		case *router:
			m.arrive(h)
		case *native:
			h.run(nil)
		case *cell:
			wraps = m.invoke(h.value, next)
		case *closure:
			wraps = m.invokeFunction(h, next)
		case *object:
			wraps = m.invokeObject(h, next)
		default:
			wraps = m.invokeObject(m.unknown(nil), next)
		}
		return null{}
	})
	return wraps
}

func (m *machine) invokeFunction(c *closure, next *native) (wraps bool) {
	if serve := c.typ.named().method("ServeHTTP"); serve != nil {
		c = &closure{function: serve, receiver: c}
	}
	if next != nil && c.isMiddleware() {
		m.invoke(m.callOwn(c, []value{next}, c.body), nil)
		return true
	}
	args := make([]value, len(c.params))
	for i, param := range c.params {
		if args[i] = m.argument(param.typ); next != nil && param.typ.isHandler() {
			if args[i], wraps = next, true; param.typ.name == "FilterChain" {
				args[i] = m.part(contextPart)
			}
		}
	}
	m.runHandler(c, args, c.body, true)
	return wraps
}

// argument returns what a router passes for a parameter of a handler.
func (m *machine) argument(t *typ) value {
	if p := partOfType(t); p != notRequest {
		o := m.part(p)
		o.library = t.library
		return o
	} else if t.named() != nil && (m.request.instances[t.own] != nil || strings.HasSuffix(t.name, "Context") || strings.HasSuffix(t.name, "Ctx")) {
		return m.ownContext(t)
	}
	o := m.unknown(t)
	o.taint, o.exists, o.entity = fromInput, true, nil
	return o
}

func (m *machine) invokeObject(o *object, next *native) bool {
	for _, method := range []string{"WrapUnary", "ServeHTTP"} {
		if own := o.typ.named(); own != nil && (own.has(method, 0) || method == "ServeHTTP" && own.embedsLibrary(0)) {
			member := m.member(o, method)
			if inner, ok := member.(*object); ok {
				if member = inner.of; member == value(o) {
					break
				}
			}
			return m.invoke(member, next)
		}
	}
	if r, ok := o.of.(*router); ok {
		m.arrive(r)
		return true
	}
	m.through(o, next)
	return true
}

// callHandler calls a function that set-up has stored, and which may be the route's handler.
func (m *machine) callHandler(c *closure, args []value, at ast.Node) value {
	if !slices.ContainsFunc(args, func(v value) bool { return carries(v, 1) || isContext(v) }) || slices.ContainsFunc(args, func(v value) bool { return holds(v, 0, isFailure) }) {
		return m.callOwn(c, args, at)
	}
	return m.runHandler(c, args, at, false)
}

// dispatchesTo reports whether a handler that picks among routes by hand is calling one.
func (m *machine) dispatchesTo(c *closure) bool {
	r := m.request
	return r.splits && r.inHandler() && len(r.handlers) > 0 && r.handlers[len(r.handlers)-1].function == m.function &&
		len(c.params) == 2 && len(c.results) == 0 && partOfType(c.params[0].typ) == writerPart && partOfType(c.params[1].typ) == messagePart
}

func (m *machine) runHandler(c *closure, args []value, at ast.Node, outermost bool) value {
	r := m.request
	isCandidate := outermost || len(args) <= 4 && !c.result().is(boolKind) && (m.reachesPowerful() || m.servesOthers(c)) &&
		(slices.ContainsFunc(args, writes) || len(args) == 2 && len(c.results) == 2 && isContext(args[0]) || m.adapts(c)) && !m.helps(c)
	if !isCandidate || c.active > 1 || m.depth >= maxDepth {
		return m.callOwn(c, args, at)
	}
	if m.isRepeat(c) {
		m.path = never
		return m.opaque(&object{name: c.short, callee: c.function}, nil, at, true)
	}
	called := &candidate{function: c.function, closure: c, reach: m.path}
	r.handlers = append(r.handlers, called)
	said, tests := m.meaningOf(c, nil, at), len(r.tests)
	if said != nil {
		m.noteMeant(said)
	}
	result := m.interpret(c, args, at, said)
	failure, refusal := m.judge(c.function, result)
	if errs, ok := result.(choice); ok && len(errs) > 3 && c.result().isError() {
		result = m.blur(errs) // a wrapper has no need of each error
	}
	m.passedOn = m.passedOn || !outermost && len(c.results) > 0 && len(r.tests) > tests
	if called.failure = m.and(m.path, failure); outermost {
		m.failWhen(failure, refusal)
	} else {
		r.denied = m.or(r.denied, m.and(called.failure, refusal))
	}
	return result
}

// isRepeat reports whether a wrapper has called this handler already, for other requests of just the
// same callers. Those stand for these, and another run would multiply the size of the formulas.
func (m *machine) isRepeat(c *closure) bool {
	r := m.request
	if _, isOneMethod := textOf(r.method); !isOneMethod || r.splits {
		return false
	}
	callers := func(path cond) cond {
		return m.exists(path, func(a int32) bool { kind := m.kindOf(a); return kind <= luckAtom || kind == inputAtom })
	}
	return slices.ContainsFunc(r.handlers, func(run *candidate) bool {
		return run.closure != nil && run.function == c.function && run.closure.env == c.env && same(run.closure.receiver, c.receiver) &&
			!m.intersects(run.reach, m.path) && callers(run.reach) == callers(m.path)
	})
}

// writes reports whether a value gives the means to answer the request.
func writes(v value) bool { return holds(v, 2, isWriter) }

// isWriter reports whether a value is the response, or a router's context.
func isWriter(v value) bool {
	o, ok := v.(*object)
	return ok && (o.part == writerPart || o.part == contextPart)
}

// adapts reports whether the current handler does nothing but return what a function does, or
// answers with a result that may have any type.
func (m *machine) adapts(c *closure) bool {
	if !m.request.isHandler(m.function) || len(c.results) == 0 {
		return false
	}
	givesAnything := m.inGeneric || m.Literal != nil && c.result().is(interfaceKind) && c.result().own == nil
	return len(m.body.List) == 1 && len(c.results) == len(m.results) || givesAnything && len(c.results) == 2 && c.results[1].typ.isError()
}

// helps reports whether a literal is called by a helper of a declared handler, and so is no handler itself.
func (m *machine) helps(c *closure) bool {
	r := m.request
	return c.Literal != nil && !r.splits && !r.isHandler(m.function) && m.Literal == nil && m.short != "ServeHTTP" && r.inDeclaredHandler()
}

// servesOthers reports whether a wrapper calls its handler for those who lack some right and
// have another, as it does after it has let administrators by.
func (m *machine) servesOthers(c *closure) bool {
	r := m.request
	return r.isHandler(c.function) || r.isHandler(m.function) && !failureWords.in(c.short) && !denialWords.in(c.short) && m.and(m.without(m.path, r.failed), m.signedIn()) != never
}
