package analysis

import (
	"context"
	"slices"

	"github.com/rolewright/rolewright/internal/condition"
	"github.com/rolewright/rolewright/internal/parallel"
	"github.com/rolewright/rolewright/model"
)

// resolve fills in the resolution. It reuses what still holds of earlier, which may be nil.
func (r *Result) resolve(ctx context.Context, earlier *Result, keepClauses bool) edit {
	r.prover, r.ancestry = new(condition.Prover), lazyAncestry(r.Nodes, r.Order)
	r.anyClause = slices.ContainsFunc(r.Design.Roles, func(n *model.Node) bool { return slices.ContainsFunc(n.Conditional, hasIf) })
	e, connect := r.editSince(earlier, keepClauses), func() {}
	if keepClauses {
		r.prover = earlier.prover
	}
	switch {
	case earlier != nil && earlier.Catalog == r.Catalog:
		r.graph = earlier.graph
	case e.earlier != nil:
		r.graph = earlier.graph.withCatalog(r.Catalog)
		connect = func() { r.graph.reconnect(earlier.graph, e.rewired) }
	default:
		r.graph = newGraph(r.Catalog)
		connect = r.graph.connect
	}
	if e.earlier != nil {
		r.nodes = slices.Clone(earlier.nodes)
		parallel.Do(func() { r.coverEdited(e) }, connect)
		r.markProhibitingRewired(e)
	} else {
		r.nodes = make([]*node, len(r.Nodes))
		for id := range r.nodes {
			r.nodes[id] = new(node)
		}
		parallel.Do(func() { r.coverSelectors(earlier) }, connect)
	}
	r.resolveOwn(ctx, e)
	r.resolveNodes(ctx, e)
	r.resolveConditionals(ctx, e)
	r.countMembers(e)
	return e
}

// resolveOwn works out what the stale nodes' own entries come to.
func (r *Result) resolveOwn(ctx context.Context, e edit) {
	var stale []model.NodeID
	var prohibited, blocked []OperationSet
	for id, is := range e.stale {
		if is {
			n := r.writable(model.NodeID(id), e)
			stale, prohibited = append(stale, model.NodeID(id)), append(prohibited, unionOf(n.prohibited.covers, (*cover).operations))
		}
	}
	parallel.Do(func() { blocked = r.graph.callers(ctx, prohibited) }, func() { r.resolveClauses(ctx, stale) })
	for i, id := range stale {
		n := r.nodes[id]
		n.own = Sets{Assigned: unionOf(n.assigned.covers, func(c *cover) OperationSet { return c.public }), Prohibited: prohibited[i], Blocked: blocked[i]}
		n.ownByName, n.sweeps = unionOf(n.prohibited.covers, (*cover).byName), sweeps(r.Nodes[id].Node)
	}
}

// resolveNodes works out the sets of the stale nodes and their descendants, and what each node reaches where that may differ.
func (r *Result) resolveNodes(ctx context.Context, e edit) {
	var reaching []*node
	var allowed []OperationSet
	changed, resolveExcerpts := slices.Clone(e.stale), r.excerptResolver()
	for _, id := range r.Order {
		if ctx.Err() != nil {
			return
		}
		if changed[id] = changed[id] || r.takesFrom(id, changed); changed[id] {
			r.writable(id, e)
			resolveExcerpts(id)
		}
		if changed[id] && r.inherit(id, e) || !e.rewired.Empty() && r.nodes[id].mayReach.Operations.Intersects(e.rewired) {
			reaching, allowed = append(reaching, r.writable(id, e)), append(allowed, r.nodes[id].Allowed)
		}
	}
	for i, reach := range r.graph.reach(ctx, allowed) {
		reaching[i].reach, reaching[i].mayReach = reach, reach
	}
	if r.anyClause {
		r.resolveMayReach(ctx, reaching)
	}
}

// inherit joins a node's own sets with its parents', and reports whether it is allowed something else than it was, in any request.
func (r *Result) inherit(id model.NodeID, e edit) bool {
	n, parents := r.nodes[id], r.Nodes[id].ParentIDs
	was, wasPossible := n.Sets, n.possible
	// An edit mostly changes one or two of the sets. The others stay the earlier result's, which are quick to compare.
	join := func(set *OperationSet, of func(*node) OperationSet, own OperationSet) {
		if e.stale[id] || n.excerpts != nil || r.anyClause || slices.ContainsFunc(parents, func(p model.NodeID) bool { return !of(r.nodes[p]).Equal(of(e.earlier.nodes[p])) }) {
			set.replace(r.join(parents, of).Union(own))
		}
	}
	join(&n.Assigned, func(p *node) OperationSet { return p.Assigned }, n.own.Assigned.Union(n.excerpted))
	join(&n.Prohibited, func(p *node) OperationSet { return p.Prohibited }, n.own.Prohibited)
	join(&n.Blocked, func(p *node) OperationSet { return p.Blocked }, n.own.Blocked)
	join(&n.byName, func(p *node) OperationSet { return p.byName }, n.ownByName)
	if !n.Assigned.Equal(was.Assigned) || !n.Blocked.Equal(was.Blocked) {
		n.Allowed.replace(n.Assigned.Minus(n.Blocked))
	}
	if n.withheld, n.possible = n.Blocked, n.Allowed; r.anyClause {
		r.applyClauses(id)
	}
	return !n.Allowed.Equal(was.Allowed) || r.anyClause && !n.possible.Equal(wasPossible)
}

func (r *Result) resolveMayReach(ctx context.Context, nodes []*node) {
	sets := make([]OperationSet, len(nodes))
	for i, n := range nodes {
		if !n.sometimes.SubsetOf(n.reach.Operations) {
			sets[i] = n.possible
		}
	}
	for i, reach := range r.graph.reach(ctx, sets) {
		if !sets[i].Empty() {
			nodes[i].mayReach = reach
		}
	}
}
