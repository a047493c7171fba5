package analysis

import (
	"slices"

	"github.com/rolewright/rolewright/internal/text/urlpath"
	"github.com/rolewright/rolewright/model"
)

// The most specific route decides a request. So to add, move or remove a route hands requests
// from one endpoint's guards to another's. That matters where an enforcer stands before an
// application that stays as it is. An endpoint that was imported comes and goes with its handler.

// splitRoute is an endpoint with its path split.
type splitRoute struct {
	*Endpoint
	segments urlpath.Segments
}

func routeOf(e *Endpoint) splitRoute { return splitRoute{e, urlpath.Split(e.Route.Path)} }

func (r splitRoute) covers(other splitRoute) bool {
	return (r.Route.Method == other.Route.Method || r.Route.Method == model.AnyMethod) && r.segments.Covers(other.segments)
}

func (r splitRoute) isWider(other splitRoute) bool { return r.covers(other) && !other.covers(r) }

func (r splitRoute) overlaps(other splitRoute) bool {
	methods := []string{r.Route.Method, other.Route.Method}
	return (methods[0] == methods[1] || slices.Contains(methods, model.AnyMethod)) && r.segments.Overlaps(other.segments)
}

// serving returns the endpoints of one side that get some of a route's requests. It leaves out
// those that are more specific than the route, since their requests never were the route's.
func (c *endpointComparison) serving(side int, r splitRoute) []splitRoute {
	if c.routes[side] == nil {
		for _, e := range [...]*Result{c.older, c.newer}[side].endpoints() {
			c.routes[side] = append(c.routes[side], routeOf(e))
		}
	}
	var near []splitRoute
	for _, other := range c.routes[side] {
		if other.overlaps(r) && !r.isWider(other) {
			near = append(near, other)
		}
	}
	return slices.DeleteFunc(slices.Clone(near), func(far splitRoute) bool {
		return slices.ContainsFunc(near, func(between splitRoute) bool { return between.covers(r) && far.isWider(between) })
	})
}

// gainsOfRouting says how requests come under weaker guards, where an endpoint that was not imported has
// a route on one side that it lacks on the other. Either of the two may be nil.
func (c *endpointComparison) gainsOfRouting(before, after *Endpoint) (gains []string) {
	if before != nil && after != nil {
		was, now := routeOf(before), routeOf(after)
		if was.covers(now) && now.covers(was) && before.Route.Variant == after.Route.Variant {
			return nil
		} else if after.Declared.Source == "" && after.Access != AccessNobody && now.segments.Covers(was.segments) && !was.segments.Covers(now.segments) {
			gains = append(gains, "It now takes the requests for more paths.")
		}
	}
	if before != nil && before.Declared.Source == "" {
		// A request must pass all that serve it, so one that is no weaker, and covers the route, is enough.
		heirs := c.serving(newerSide, routeOf(before))
		if !slices.ContainsFunc(heirs, func(heir splitRoute) bool {
			return heir.covers(routeOf(before)) && c.gainsOfCallers(before, heir.Endpoint) == nil
		}) {
			for _, heir := range heirs {
				if weaker := c.gainsOfCallers(before, heir.Endpoint); weaker != nil && heir.Endpoint != after {
					gains = append(gains, "Requests for "+before.Name+" now go to "+heir.Name+". "+weaker[0])
				}
			}
		}
	}
	if after != nil && after.Declared.Source == "" {
		now := routeOf(after)
		for _, former := range c.serving(olderSide, now) {
			if weaker := c.gainsOfCallers(former.Endpoint, after); weaker != nil && former.isWider(now) && former.Endpoint != before {
				gains = append(gains, "It takes over requests from "+former.Name+". "+weaker[0])
			}
		}
	}
	return gains
}

// opensMore reports whether a new endpoint gives anybody what they had in no other way: by an assignment
// of its handler, by another endpoint with that handler or, if it has none, under a wider route.
func (c *endpointComparison) opensMore(e *Endpoint) bool {
	if e.Access == AccessNobody || e.ByAssignment {
		return false
	}
	noStricter := func(former *Endpoint) bool {
		return former.Declared.Handler == e.Declared.Handler && c.gainsOfCallers(former, e) == nil
	}
	if e.Declared.Handler == "" {
		now := routeOf(e)
		return !slices.ContainsFunc(c.serving(olderSide, now), func(former splitRoute) bool { return former.covers(now) && noStricter(former.Endpoint) })
	}
	admitted, depending := c.newer.Callers(e)
	unassigned := func(id model.NodeID) bool { return !c.newer.nodes[id].Allowed.Has(e.Handler) }
	// Where no role passes alone, several may together.
	byGuards := e.Access != AccessRestricted || admitted == nil && depending == nil || slices.ContainsFunc(slices.Concat(admitted, depending), unassigned)
	return byGuards && !slices.ContainsFunc(c.older.endpoints(), noStricter)
}
