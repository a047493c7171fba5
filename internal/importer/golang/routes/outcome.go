package routes

import (
	"cmp"
	"go/ast"
	"go/token"
	"slices"
	"strings"

	"github.com/rolewright/rolewright/internal/importer/source"
	"github.com/rolewright/rolewright/model"
)

// outcome is what becomes of the requests to one route.
type outcome struct {
	target
	at       token.Pos
	succeeds bool
	guards   []*model.Guard
	checks   []ast.Node
	handlers []*function // outermost first
	objects  []string
	methods  []string // that its handler tells apart
}

// The budgets that are no amount of work.
const (
	wrapperOnly    = -1 // follows the calls of the outermost handler, and none of those that it wraps
	middlewareOnly = -2
)

// serve interprets a request along a way. It returns nil if the request does not get to the route.
// Where the code is too complex, it tries again and follows fewer calls.
func (m *machine) serve(way target) (result *outcome) {
	var last *request
	for _, budget := range []int{handlerWork, handlerWork / 5, wrapperOnly, 0, middlewareOnly} {
		if budget == wrapperOnly && len(last.handlers) <= 1 {
			continue
		}
		var late []lateUse
		if m.attempt(maxRequestSteps, func() {
			defer m.begin(way.method, way.path, budget)()
			last = m.request
			result, late = m.follow(way)
		}) {
			if result != nil {
				m.addLate(result, late)
			}
			if result != nil && (last.missedGuard || budget == middlewareOnly) {
				m.giveUp(result)
			}
			return result
		}
	}
	result = &outcome{target: way}
	m.giveUp(result)
	return result
}

// giveUp says of a route that it may have more guards than were found.
func (m *machine) giveUp(o *outcome) {
	g := &model.Guard{Name: "code that is too complex to follow", Admits: model.AdmitsUnknown}
	if e := o.last(); e != nil {
		o.at, g.Digest = cmp.Or(o.at, e.at), m.digestOf(e.handler)
		if c, ok := e.handler.(*closure); ok && o.handlers == nil {
			o.handlers = []*function{c.function}
		}
	}
	g.Source = source.Place(m.position(o.at))
	o.succeeds, o.guards = true, append(o.guards, g)
}

// isLike reports whether two routes succeed with the same handlers and guards.
func (o *outcome) isLike(other *outcome) bool {
	return o != nil && other != nil && other.succeeds && slices.Equal(o.handlers, other.handlers) && slices.EqualFunc(o.guards, other.guards, asksSame)
}

// isGuardedLike reports whether a route has all the guards of another.
func (o *outcome) isGuardedLike(other *outcome) bool {
	return !slices.ContainsFunc(other.guards, func(g *model.Guard) bool {
		return g.When == "" && g.NotInForce == "" && !slices.ContainsFunc(o.guards, func(own *model.Guard) bool { return asksSame(g, own) })
	})
}

type lateUse struct {
	use
	kind routerKind
}

func (m *machine) follow(way target) (*outcome, []lateUse) {
	r, result, handler := m.request, &outcome{target: way}, way.root
	r.splits, r.isWhole = way.splits, len(way.hops) > 0 && !way.hops[0].entry.router.top.detached && way.last().router.kind != beegoRouter
	var late []lateUse
	kind := standardRouter
	for _, h := range way.hops {
		if !m.passTo(handler, h, way.path, use{at: h.entry.at}) {
			return nil, nil
		}
		e := h.entry
		for result.at = e.at; ; {
			inForce, tooLate := e.middleware(strings.TrimPrefix(way.path, h.stripped))
			for _, u := range tooLate {
				late = append(late, lateUse{u, e.router.kind})
			}
			m.passAll(e, inForce)
			server := m.serverOf(e)
			if handler, kind = e.handler, e.router.kind; server == nil {
				break
			}
			e, result.at = server, server.at
		}
	}
	if a, ok := handler.(*action); ok {
		var prepare []use
		prepare, handler = m.actionSteps(a)
		m.passAll(way.last(), prepare)
	}
	entered := m.path
	s := m.enter(handler, use{at: result.at}, kind, true)
	r.compared = nil
	if c, ok := handler.(*closure); ok && r.budget == middlewareOnly {
		r.handlers = []*candidate{{function: c.function, reach: m.path}}
	} else if r.budget != middlewareOnly {
		m.invoke(handler, nil)
	}
	if len(r.arrivals) > 0 && way.splits {
		return nil, nil
	}
	s.reach = m.works(entered, result)
	if result.succeeds = m.powerful(s.reach) != never || s.reach != never && way.splits; m.powerful(s.reach) == never {
		// Its success was not understood, so only the way to it counts.
		s.reach = entered
		for _, c := range r.handlers {
			if m.powerful(c.reach) != never {
				s.reach = c.reach
			}
		}
	}
	if n := len(result.handlers); n > 1 && !way.splits {
		entered = never
		for _, c := range r.handlers {
			if c.function == result.handlers[n-1] {
				entered = m.or(entered, c.reach)
			}
		}
	}
	s.reach = m.explain(s.reach, &entered)
	result.guards, result.checks = m.guards(entered, s.reach)
	result.guards = append(result.guards, m.scopeGuard(result.guards)...)
	for _, u := range r.unheeded {
		result.guards = append(result.guards, m.notInForce(u, result.guards)...)
	}
	isOwnersOnly := slices.ContainsFunc(result.guards, func(g *model.Guard) bool { return g.Admits == model.AdmitsOwner })
	for _, n := range source.Include(slices.Clone(r.objects), r.ownObjects...) {
		if name := m.TypeName(n.object); name != "" && (isOwnersOnly || slices.Contains(r.objects, n)) {
			result.objects = append(result.objects, name)
		}
	}
	for _, c := range r.compared {
		if !c.isPath && httpMethods[c.with] {
			result.methods = source.Include(result.methods, c.with)
		}
	}
	return result, late
}

// scopeGuard returns an owner's guard for a route that takes no id, and whose query is limited to the caller's own.
func (m *machine) scopeGuard(guards []*model.Guard) []*model.Guard {
	r := m.request
	if r.ownQuery == nil || len(r.objects)+len(r.ownObjects) > 0 || strings.ContainsAny(r.path, "{:*") || len(guards) != 1 || guards[0].Admits != model.AdmitsSignedIn || guards[0].When != "" {
		return nil
	}
	return []*model.Guard{r.ownQuery}
}

// works returns the condition under which the handler does its work, and lists the functions that may be it.
func (m *machine) works(entered cond, result *outcome) cond {
	r := m.request
	ok := m.without(entered, r.failed)
	isForLess := m.powerful(ok) == never // as when one may not remove oneself
	var last *function
	for _, c := range r.handlers {
		if succeeds := m.without(m.and(ok, c.reach), c.failure); m.powerful(succeeds) != never || isForLess && succeeds != never || last == nil {
			last, result.handlers = c.function, source.Include(result.handlers, c.function)
		}
	}
	// Each wrapper must get as far as the innermost function.
	reach := never
	for _, c := range r.handlers {
		if c.function == last {
			reach = m.or(reach, m.without(c.reach, c.failure))
		}
	}
	if last != nil {
		ok = m.and(ok, reach)
	}
	return ok
}

// passTo runs the handler in front of a router, and reports whether the request gets to that router.
func (m *machine) passTo(handler value, h hop, path string, u use) bool {
	r, before := m.request, m.path
	s := m.enter(handler, u, standardRouter, false)
	s.site.name = "" // its wrappers are named one by one
	m.invoke(handler, nil)
	var seen value
	for _, a := range r.arrivals {
		if rest, _ := textOf(a.path); a.router == h.entry.router.top && (rest == strings.TrimPrefix(path, h.stripped) || h.entry.procedure != "") {
			s.reach, seen = m.or(s.reach, a.when), a.path
		}
	}
	if seen == nil {
		return false
	} else if m.sameForAll(before, s.reach) {
		s.reach = before
	}
	m.path, r.url.value = s.reach, seen
	return true
}

func (m *machine) passAll(e *entry, uses []use) {
	if e.procedure != "" && e.router.kind != gatewayRouter {
		m.request.url.value = text(e.procedure)
	}
	c, _ := e.handler.(*closure)
	isStream := e.router.kind == rpcRouter && c != nil && len(c.results) == 1
	for _, u := range uses {
		stream, forStreams := u.value.(*streaming)
		if forStreams {
			u.value = stream.interceptor
		}
		if forStreams == isStream {
			m.pass(u, e.router.kind)
		}
	}
}

// serverOf returns the gRPC server's entry that a gateway's entry forwards to, or nil.
func (m *machine) serverOf(e *entry) *entry {
	for i := 0; e.forwards && i < len(m.routers); i++ {
		if r := m.routers[i]; r.kind == rpcRouter {
			if j := slices.IndexFunc(r.entries, func(server *entry) bool { return server.procedure == e.procedure }); j >= 0 {
				return r.entries[j]
			}
		}
	}
	return nil
}

// notInForce returns the guards of a check that does nothing, without those that are in force anyway.
func (m *machine) notInForce(u unheeded, inForce []*model.Guard) (idle []*model.Guard) {
	guards, _ := m.guards(u.passes, u.passes)
	for _, g := range guards {
		if !slices.ContainsFunc(inForce, func(other *model.Guard) bool { return asksSame(g, other) }) {
			g.NotInForce, g.Name, g.Source = u.reason, u.site.name, source.Place(m.position(u.site.pos))
			idle = append(idle, g)
		}
	}
	return idle
}

func asksSame(a, b *model.Guard) bool {
	return a.Admits == b.Admits && slices.Equal(a.Roles, b.Roles) && a.Digest == b.Digest
}

// addLate adds the guards of middleware that was added after the route, where its router ignores that.
func (m *machine) addLate(result *outcome, late []lateUse) {
	for _, u := range late {
		m.attempt(maxRequestSteps, func() {
			defer m.begin(result.method, result.path, maxWork)()
			m.pass(u.use, u.kind)
			reason := "it is added after the route or its group, and this router applies middleware only to what comes later"
			result.guards = append(result.guards, m.notInForce(unheeded{m.path, site{nameOf(u.value), u.at}, reason}, result.guards)...)
		})
	}
}
