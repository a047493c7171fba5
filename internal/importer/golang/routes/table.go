package routes

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/rolewright/rolewright/internal/importer/source"
	"github.com/rolewright/rolewright/model"
)

// target is a way from a served handler to a route: the entries that a request passes, in routers nested in one another.
type target struct {
	root         value
	hops         []hop
	method, path string
	splits       bool // the last handler picks the route by hand
}

type hop struct {
	entry    *entry
	stripped string // what has been cut from the path when its router sees it
}

func (t target) last() *entry {
	if len(t.hops) == 0 {
		return nil
	}
	return t.hops[len(t.hops)-1].entry
}

// lead is what a handler does with a request whose path is not known.
type lead struct {
	routers  []mounted
	compared []comparison
}

type mounted struct {
	router   *router
	stripped string
}

// tabulator lists the routes once set-up has run.
type tabulator struct {
	*machine
	leads   map[any]lead
	reached map[*router]bool
	listed  map[*entry]bool
	twins   map[string]*entry
	found   []*outcome
	ways    int // counts the calls of expand that lead somewhere
}

// Routers that are mounted in one another can have more ways through them than the code has lines.
const (
	maxRoutes = 20_000
	maxWays   = 10 * maxRoutes
)

// isFull reports whether to list no more routes, and leaves a gap if that is for their number.
func (t *tabulator) isFull() bool {
	if len(t.found) >= maxRoutes || t.ways > maxWays {
		t.Result.Gapf(model.Position{}, "the code has more than %d routes or %d ways through its routers, and the rest are not in the design", maxRoutes, maxWays)
		return true
	}
	return t.ctx.Err() != nil
}

func (m *machine) table() []*Route {
	t := &tabulator{machine: m, leads: map[any]lead{}, reached: map[*router]bool{}, listed: map[*entry]bool{}, twins: map[string]*entry{}}
	var roots []value
	for _, v := range m.served {
		if serves(v, 6) && !slices.Contains(roots, v) {
			roots = append(roots, v)
			t.addRoot(v)
		}
	}
	for _, v := range m.offered {
		if !isRouter(v) && serves(v, 6) && slices.ContainsFunc(t.probe(v).routers, func(to mounted) bool { return !t.reached[to.router] }) {
			t.addRoot(v)
		}
	}
	nested := map[*router]bool{}
	for _, r := range m.routers {
		for _, e := range r.entries {
			for _, to := range t.behind(e).routers {
				nested[to.router] = nested[to.router] || to.router != r
			}
		}
	}
	for _, r := range m.routers {
		if !t.reached[r] && !nested[r] && !t.isSpare(r) {
			t.addRoot(r)
		}
	}
	// A route that no request was seen to get to is listed as its own router has it.
	for _, r := range m.routers {
		if !t.reached[r] && t.isSpare(r) {
			continue
		}
		for _, e := range r.entries {
			if !t.listed[e] && e.handler != nil {
				t.expand(target{root: r}, e, "", "", "")
			}
		}
	}
	return t.routes()
}

// isSpare reports whether the code that filled a router has also filled one that is served.
func (t *tabulator) isSpare(r *router) bool {
	return slices.ContainsFunc(t.routers, func(other *router) bool {
		return other != r && t.reached[other] && other.at == r.at && slices.EqualFunc(r.entries, other.entries, func(a, b *entry) bool {
			return a.at == b.at && a.pattern == b.pattern && len(a.uses) == len(b.uses) && len(a.router.uses) == len(b.router.uses)
		})
	})
}

// probe finds the routers that a handler leads to.
func (t *tabulator) probe(handler value) lead {
	if r, ok := handler.(*router); ok {
		return lead{routers: []mounted{{router: r.top}}}
	}
	found, known := t.leads[keyOf(handler)]
	if known {
		return found
	}
	t.attempt(maxRequestSteps, func() {
		defer t.begin(model.AnyMethod, "", handlerWork)()
		t.enter(handler, use{}, noRouter, true)
		defer func() {
			for _, a := range t.request.arrivals {
				to := mounted{router: a.router}
				if path, ok := a.path.(*object); ok {
					to.stripped = path.source
				}
				found.routers = source.Include(found.routers, to)
			}
			found.compared = source.Include(nil, t.request.compared...)
		}()
		t.invoke(handler, nil)
	})
	t.leads[keyOf(handler)] = found
	return found
}

func (e *entry) coversMore() bool {
	return e.isPrefix || strings.Contains(e.pattern, "*") && e.procedure == "" || strings.HasSuffix(e.pattern, "...}")
}

// behind returns what lies behind an entry that takes more than one path.
func (t *tabulator) behind(e *entry) lead {
	if _, isAction := e.handler.(*action); e.handler == nil || isAction || !e.coversMore() && !isRouter(e.handler) {
		return lead{}
	}
	return t.probe(e.handler)
}

func (t *tabulator) addRoot(root value) {
	found := t.probe(root)
	for _, to := range found.routers {
		t.reached[to.router] = true
		for _, e := range to.router.entries {
			t.expand(target{root: root}, e, to.stripped, "", "")
		}
	}
	if t.addByHand(target{root: root, method: model.AnyMethod}, found, "", "/") == 0 && len(found.routers) == 0 {
		t.add(target{root: root, method: model.AnyMethod, path: "/*"})
	}
}

// expand lists the routes at or behind an entry, whose router sees paths without a stripped
// prefix, matches them after a consumed one, and gets only those within some prefix.
func (t *tabulator) expand(way target, e *entry, stripped, consumed, within string) {
	if e.handler == nil || slices.ContainsFunc(way.hops, func(h hop) bool { return h.entry.router.top == e.router.top }) {
		return
	}
	path := stripped + consumed + e.pattern
	if consumed != "" && e.pattern == "/" {
		path = stripped + consumed
	}
	if path = "/" + strings.TrimPrefix(path, "/"); !strings.HasPrefix(path+"/", within) && (!e.coversMore() || !strings.HasPrefix(within, fixedPart(path))) {
		return
	}
	if t.ways++; t.isFull() {
		return
	}
	way.hops = append(slices.Clip(way.hops), hop{e, stripped})
	found := t.behind(e)
	for _, to := range found.routers {
		t.reached[to.router], t.listed[e] = true, true
		if !e.mounts && !e.isPrefix {
			t.Result.Notef(t.position(e.at), "this hands requests to another router, whose routes are listed in its place")
		}
		rest := ""
		if e.mounts && to.router.kind == e.router.kind && to.stripped == "" {
			rest = strings.TrimSuffix(consumed+e.pattern, "/")
		}
		for _, inner := range to.router.entries {
			t.expand(way, inner, stripped+to.stripped, rest, fixedPart(path))
		}
	}
	if e.isPrefix && !strings.Contains(path, "*") {
		path = strings.TrimSuffix(path, "/") + "/*"
	}
	for _, method := range methodsOf(way.hops) {
		way.method, way.path = method, path
		if byHand := t.addByHand(way, found, stripped, fixedPart(path)); len(found.routers) == 0 {
			if way.splits = byHand > 0; !t.add(way) && byHand > 0 {
				t.listed[e] = true
			}
		}
	}
}

// fixedPart returns the start of a pattern, up to its first parameter.
func fixedPart(pattern string) string {
	if i := strings.IndexAny(pattern, "{:*"); i >= 0 {
		return pattern[:i]
	}
	return pattern
}

func methodsOf(hops []hop) (methods []string) {
	for _, h := range hops {
		if methods == nil {
			methods = h.entry.methods
		} else if len(h.entry.methods) > 0 {
			methods = slices.DeleteFunc(slices.Clone(methods), func(method string) bool { return !slices.Contains(h.entry.methods, method) })
		}
	}
	if methods == nil {
		return []string{model.AnyMethod}
	}
	return methods
}

// addByHand lists the paths that a handler compares the request's with, and answers itself.
func (t *tabulator) addByHand(way target, found lead, stripped, within string) (added int) {
	whole := way
	whole.path, whole.splits = cmp.Or(way.path, "/*"), true
	for _, c := range found.compared {
		if path := stripped + c.with; c.isPath && strings.HasPrefix(path, within) && path != within {
			if way.path, way.splits = path, true; c.isPrefix {
				way.path = strings.TrimSuffix(path, "/") + "/*"
			}
			if !t.serve(way).isLike(t.serve(whole)) && t.add(way) {
				added++
			}
		}
	}
	return added
}

// add lists a route, or one for each method that its handler tells apart, and reports whether any can be reached.
func (t *tabulator) add(way target) (added bool) {
	if t.isFull() {
		return false
	}
	if e := way.last(); e != nil {
		// Set-up may build the same router again, as for each address that it listens on.
		key := fmt.Sprint(nameOf(way.root), way.method, way.path, way.splits, e.variant, nameOf(e.handler))
		for _, h := range way.hops {
			inForce, _ := h.entry.middleware(way.path)
			key += fmt.Sprint(h.entry.at, h.stripped, len(inForce))
		}
		if earlier := t.twins[key]; earlier != nil && earlier.router.top != e.router.top && t.listed[earlier] {
			t.listed[e] = true
			return true
		}
		t.twins[key] = e
	}
	result := t.serve(way)
	if result == nil || way.splits && !result.succeeds {
		return false
	}
	if e := way.last(); e != nil {
		t.listed[e] = true
	}
	if len(result.methods) > 0 {
		const unheardOf = "UNHEARD"
		other := way
		other.method = unheardOf
		if rest := t.serve(other); rest == nil || !rest.succeeds || rest.handlers == nil {
			for _, method := range result.methods {
				way.method, way.splits = method, true
				added = t.add(way) || added
			}
		}
	}
	if !added {
		t.found = append(t.found, result)
	}
	return true
}

// routes picks each route's handler, and leaves out the procedures that a gateway stands for.
// One that asks less of those who call it directly is listed under both names.
func (t *tabulator) routes() (routes []*Route) {
	uses, forwarded := map[*function]map[*entry]bool{}, map[string][]*outcome{}
	for _, o := range t.found {
		for _, f := range o.handlers {
			if uses[f] == nil {
				uses[f] = map[*entry]bool{}
			}
			uses[f][o.last()] = true
		}
		if e := o.last(); e != nil && e.forwards {
			forwarded[e.procedure] = append(forwarded[e.procedure], o)
		}
	}
	for _, o := range t.found {
		e := o.last()
		if e != nil && e.router.kind == rpcRouter && slices.ContainsFunc(forwarded[e.procedure], o.isGuardedLike) {
			continue
		}
		route := &Route{Endpoint: &model.Endpoint{Guards: o.guards, Objects: o.objects}, Checks: o.checks}
		name := model.Route{Method: o.method, Path: strings.ReplaceAll(o.path, " ", "")}
		// Wrappers serve many routes, so the handler is the innermost of those that serve fewest.
		var handler *function
		for _, f := range o.handlers {
			if handler == nil || len(uses[f]) <= len(uses[handler]) || o.splits {
				handler = f
			}
		}
		at := o.at
		if handler != nil {
			route.Handler, at = handler.Func, cmp.Or(at, handler.body.Pos())
		}
		if e != nil {
			if name.Variant = e.variant; e.router.top.detached && len(o.hops) == 1 {
				t.gap(cmp.Or(e.router.top.at, e.router.top.entries[0].at), "the router that this code is given was not found, so its routes may lack a prefix and guards")
			}
		}
		route.Endpoint.Name, route.Endpoint.Source = name.String(), source.Place(t.position(at))
		route.Endpoint.Public = !slices.ContainsFunc(o.guards, func(g *model.Guard) bool { return g.NotInForce == "" && g.When == "" })
		routes = append(routes, route)
	}
	return routes
}
