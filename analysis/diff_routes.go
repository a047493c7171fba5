package analysis

import (
	"cmp"
	"fmt"
	"slices"

	httproute "github.com/rolewright/rolewright/internal/route"
	"github.com/rolewright/rolewright/internal/text/distinct"
	"github.com/rolewright/rolewright/internal/text/urlpath"
	"github.com/rolewright/rolewright/model"
)

// The most specific route decides a request. So to add, move or remove a route hands requests
// from one endpoint's guards to another's. That matters where an enforcer stands before an
// application that stays as it is. An endpoint that was imported comes and goes with its handler.

// routing is what becomes of the requests of a route that one side has, and the other may lack.
type routing struct {
	weakened string      // says how one of them comes under weaker guards, if any does
	others   []*Endpoint // those that serve them on the other side
	refused  string      // one that no route takes there, if there is any
}

// routeOf returns an endpoint's position among those of its side, and its compiled route.
func (c *endpointComparison) routeOf(side int, e *Endpoint) (int, *httproute.Route) {
	if c.positions[side] == nil {
		c.positions = [2]map[*Endpoint]int{{}, {}}
		for i, r := range [...]*Result{c.older, c.newer} {
			var routes []model.Route
			for position, e := range r.endpoints() {
				routes, c.positions[i][e] = append(routes, e.Route), position
			}
			c.routes.Tables[i] = httproute.NewTable(routes)
		}
	}
	position := c.positions[side][e]
	return position, c.routes.Tables[side][position].Route
}

// routingOf tries some requests of an endpoint on both sides. It finds nothing for one that was imported.
func (c *endpointComparison) routingOf(side int, e *Endpoint) *routing {
	if known := c.routings[side][e]; known != nil || e.Declared.Source != "" || c.ctx.Err() != nil {
		return cmp.Or(known, &routing{})
	}
	found, judged := &routing{}, map[string]bool{}
	position, _ := c.routeOf(side, e)
	for trial := range c.routes.Trials(side, position) {
		key := fmt.Sprint(trial.Serving)
		if c.ctx.Err() != nil {
			break
		} else if judged[key] {
			continue
		}
		judged[key] = true
		var serving [2][]*Endpoint
		for i, r := range [...]*Result{c.older, c.newer} {
			for _, position := range trial.Serving[i] {
				serving[i] = append(serving[i], r.endpoints()[position])
			}
		}
		if found.others = append(found.others, serving[1-side]...); serving[1-side] == nil {
			found.refused = cmp.Or(found.refused, trial.String())
		} else if found.weakened == "" {
			found.weakened = c.weakening(trial.Request, serving)
		}
	}
	found.others = distinct.InPlace(found.others)
	c.routings[side][e] = found
	return found
}

// weakening says which guards a request had to pass, and no longer must. An endpoint that
// still serves it is left out, since its own change shows.
func (c *endpointComparison) weakening(q httproute.Request, serving [2][]*Endpoint) string {
	for _, was := range serving[olderSide] {
		covers := func(now *Endpoint) bool { return c.paired[[2]*Endpoint{was, now}] || c.gainsOfCallers(was, now) == nil }
		if !slices.ContainsFunc(serving[newerSide], covers) {
			now := serving[newerSide][0]
			return "A request such as " + q.String() + " now goes to " + now.Name + ", and not to " + was.Name + ". " + c.gainsOfCallers(was, now)[0]
		}
	}
	return ""
}

// gainsOfRouting says what the route of an endpoint opens, if it is new, moved or removed. Either side may be nil.
func (c *endpointComparison) gainsOfRouting(before, after *Endpoint) (gains []string) {
	if before != nil && after != nil && before.Route == after.Route {
		return nil
	}
	for side, e := range [...]*Endpoint{before, after} {
		if e != nil && gains == nil {
			gains = textIf(c.routingOf(side, e).weakened != "", c.routingOf(side, e).weakened)
		}
	}
	if before != nil && after != nil && after.Access != AccessNobody && c.isBroader(before, after) {
		gains = append(gains, "It now takes more requests, such as "+c.routingOf(newerSide, after).refused+".")
	}
	return gains
}

// isBroader reports whether a route takes requests that were refused, and not merely as a move does.
func (c *endpointComparison) isBroader(before, after *Endpoint) bool {
	if c.routingOf(newerSide, after).refused == "" {
		return false
	}
	_, was := c.routeOf(olderSide, before)
	_, now := c.routeOf(newerSide, after)
	return now.IsBroader(was) || urlpath.Shape(before.Route.Path) == urlpath.Shape(after.Route.Path) && before.Route.Method == after.Route.Method
}

// tookItsRequests returns the older endpoints that let in all that a new one does, for the same handler if it names one.
// There are none if it lists data that it writes or returns.
func (c *endpointComparison) tookItsRequests(e *Endpoint) []*Endpoint {
	if len(e.Declared.Writes)+len(e.Declared.Returns) > 0 {
		return nil
	}
	r := c.routingOf(newerSide, e)
	sameHandler := func(former *Endpoint) bool { return former.Declared.Handler == e.Declared.Handler }
	if r.refused != "" || r.weakened != "" || e.Declared.Handler != "" && !slices.ContainsFunc(r.others, sameHandler) {
		return nil
	}
	return r.others
}

// forerunners returns the older endpoints by which the callers of a new one already had what it gives.
func (c *endpointComparison) forerunners(e *Endpoint) []*Endpoint {
	if formers := c.tookItsRequests(e); formers != nil || e.Declared.Handler == "" {
		return formers
	}
	for _, former := range c.older.endpoints() {
		if former.Declared.Handler == e.Declared.Handler && c.gainsOfCallers(former, e) == nil && !c.isBroader(former, e) {
			return []*Endpoint{former}
		}
	}
	return nil
}

// opensMore reports whether a new endpoint gives anybody what neither an assignment nor another endpoint did.
func (c *endpointComparison) opensMore(e *Endpoint) bool {
	return !e.ByAssignment && c.letsInOthers(e, func(id model.NodeID) bool { return c.newer.nodes[id].Allowed.Has(e.Handler) })
}

// letsInOthers reports whether an endpoint takes callers to its handler who neither are allowed it nor got there by an older endpoint.
func (c *endpointComparison) letsInOthers(e *Endpoint, allowed func(model.NodeID) bool) bool {
	if e.Access == AccessNobody || c.forerunners(e) != nil {
		return false
	} else if e.Declared.Handler == "" || e.Access != AccessRestricted {
		return true
	}
	callers := slices.Concat(c.newer.Callers(e))
	// Where no role passes alone, several may together.
	return len(callers) == 0 || slices.ContainsFunc(callers, func(id model.NodeID) bool { return !allowed(id) })
}

// pairsForUsers returns the endpoints that both sides have, and each new one with its forerunners.
func (c *endpointComparison) pairsForUsers() (pairs [][2]*Endpoint) {
	for _, pair := range c.pairs {
		if pair[olderSide] == nil {
			for _, former := range c.forerunners(pair[newerSide]) {
				pairs = append(pairs, [2]*Endpoint{former, pair[newerSide]})
			}
		} else if pair[newerSide] != nil {
			pairs = append(pairs, pair)
		}
	}
	return pairs
}
