package analysis

import (
	"context"
	"slices"

	"github.com/rolewright/rolewright/model"
)

// This file keeps the cost of a comparison to what has changed: it finds the subjects that
// are as they were, and the operations that bear on the others.

// matchNodes finds the nodes whose sets are the same in both designs, and lead to the same.
func (c *comparison) matchNodes() {
	older, newer := c.sides[olderSide], c.sides[newerSide]
	c.unchangedNodes, c.sameSets = make([]bool, len(newer.Nodes)), make([]bool, len(newer.Nodes))
	var differing []OperationSet
	for id := range newer.nodes {
		former, existed := model.NodeID(id), id < len(older.Nodes) && older.Nodes[id].Node == newer.Nodes[id].Node
		if !existed {
			if former, existed = older.Node(newer.Nodes[id].Name); !existed {
				continue
			}
		}
		a, b, known := older.nodes[former], newer.nodes[id], len(differing)
		if c.isShared(former, model.NodeID(id)) {
			c.unchangedNodes[id], c.sameSets[id] = true, true
			continue
		}
		for _, sets := range [...][2]OperationSet{{a.Allowed, b.Allowed}, {a.withheld, b.withheld}} {
			if was := c.operations.move(sets[olderSide]); !was.Equal(sets[newerSide]) {
				differing = append(differing, inOneOnly(was, sets[newerSide]))
			}
		}
		c.sameSets[id] = len(differing) == known
		c.unchangedNodes[id] = c.sameSets[id] && !b.reach.Operations.Intersects(c.rewired()) &&
			a.conditional.Empty() && b.conditional.Empty()
	}
	c.differing = unionOf(differing, itself)
}

// isUnchanged reports, at little cost, that a subject has nothing to compare.
func (c *comparison) isUnchanged(p pair, user bool) bool {
	if p.ids[olderSide] == absent || p.ids[newerSide] == absent {
		return false
	}
	older, newer := c.sides[olderSide], c.sides[newerSide]
	if user {
		u := &newer.Users[p.ids[newerSide]]
		return !slices.ContainsFunc(u.Held, func(role model.NodeID) bool { return !c.unchangedNodes[role] }) &&
			c.plainlySame([2]*model.ResolvedUser{&older.Users[p.ids[olderSide]], u}) && (!c.anyIf || c.sameTerms(p, user))
	}
	a, b := p.ids[olderSide], p.ids[newerSide]
	if c.isShared(model.NodeID(a), model.NodeID(b)) {
		return true
	}
	return c.unchangedNodes[b] && older.Nodes[a].Public == newer.Nodes[b].Public && older.nodes[a].mayBlock.Empty() && newer.nodes[b].mayBlock.Empty() &&
		c.operations.move(older.nodes[a].Prohibited).Equal(newer.nodes[b].Prohibited) && (!c.anyIf || c.sameTerms(p, user))
}

// scope is the part of the operations that bears on a difference. A subject that holds the same
// roles on both sides gains and loses the same within it as it does on the whole.
type scope struct {
	operations        OperationSet
	allowed, withheld [2]func(model.NodeID) OperationSet // on each side, within it
}

// findScope returns nil if the two designs number their operations differently, or have conditions and are compared in full.
//
// Whatever is newly reached, or no longer, lies below an operation that some node's sets differ in, or
// below a rewired one. So only what leads there can change whether it is reached.
func (c *comparison) findScope() *scope {
	older, newer := c.sides[olderSide], c.sides[newerSide]
	pivots, enough := c.pivots()
	if c.conditional && !enough || c.operations.runs != nil || c.fields.runs != nil || len(older.Operations) != len(newer.Operations) || len(older.Fields) != len(newer.Fields) {
		return nil
	}
	s := &scope{operations: c.differing}
	s.allowed, s.withheld = s.within(c.sides, (*Result).allowedTo), s.within(c.sides, (*Result).withheldBy)
	if enough {
		s.operations = s.operations.Union(leadingToAny(pivots))
		return s
	}
	ctx := context.Background()
	onBothSides := func(closure func(*graph) OperationSet) OperationSet {
		if c.sameGraph {
			return closure(newer.graph)
		}
		return closure(older.graph).Union(closure(newer.graph))
	}
	changed := []OperationSet{c.differing.Union(c.rewired())}
	// This set has the vertices of data too, which are numbered after the operations.
	below := []OperationSet{onBothSides(func(g *graph) OperationSet { return OperationSet{g.closures(ctx, changed, g.hubs, down)[0]} })}
	s.operations = onBothSides(func(g *graph) OperationSet { return g.callers(ctx, below)[0] })
	return s
}

// allowed returns what a subject is allowed on one side: all of it, or the part within the scope.
func (c *comparison) allowed(side int, p pair, user, inScope bool) OperationSet {
	r, id := c.sides[side], p.ids[side]
	if id == absent {
		return OperationSet{}
	}
	allowed, withheld := r.allowedTo, r.withheldBy
	if s := c.scope(); inScope && s != nil {
		allowed, withheld = s.allowed[side], s.withheld[side]
	}
	if user {
		return r.grantedLess(model.UserID(id), r.usable(model.UserID(id)), allowed, withheld)
	}
	return allowed(model.NodeID(id))
}

// within returns, for each side, a function that gives the part of a node's set that lies in the
// scope, and remembers it. Most sets are the same on both sides, and are cut only once.
func (s *scope) within(sides [2]*Result, of func(*Result, model.NodeID) OperationSet) (partOf [2]func(model.NodeID) OperationSet) {
	parts := []OperationSet{{}}
	for side, r := range sides {
		positions := make([]int32, len(r.Nodes)) // in parts; 0 until it is known
		partOf[side] = func(id model.NodeID) OperationSet {
			if positions[id] == 0 {
				var part OperationSet
				if older := sides[olderSide]; side == newerSide && int(id) < len(older.Nodes) && of(older, id).Equal(of(r, id)) {
					part = partOf[olderSide](id)
				} else {
					part = of(r, id).Intersect(s.operations)
				}
				positions[id], parts = int32(len(parts)), append(parts, part)
			}
			return parts[positions[id]]
		}
	}
	return partOf
}

// holdsSameSets reports whether each role of a user in the newer design allows and withholds what it did, under the same ids.
func (c *comparison) holdsSameSets(p pair, user bool) bool {
	return user && c.sameIDs && p.ids[newerSide] != absent &&
		!slices.ContainsFunc(c.sides[newerSide].Users[p.ids[newerSide]].Held, func(role model.NodeID) bool { return !c.sameSets[role] })
}

// keepsRoles reports whether a subject is in both designs and, if it is a user, holds and activates the same roles.
func (c *comparison) keepsRoles(p pair, user bool) bool {
	return p.ids[olderSide] != absent && p.ids[newerSide] != absent &&
		(!user || c.plainlySame([2]*model.ResolvedUser{&c.sides[olderSide].Users[p.ids[olderSide]], &c.sides[newerSide].Users[p.ids[newerSide]]}))
}
