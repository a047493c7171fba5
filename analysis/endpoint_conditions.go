package analysis

import (
	"slices"

	"github.com/rolewright/rolewright/enforce/cond"
	"github.com/rolewright/rolewright/model"
)

// EndpointCondition limits the requests in which a role's holders get through to an endpoint's
// handler. It comes from the role's grants and prohibitions with `if`.
type EndpointCondition struct {
	Role string `json:"role"`
	If   string `json:"if"`   // in CEL
	When string `json:"when"` // in words
}

// passesIf returns what a node's own entries ask of a request to an endpoint, beside its guards.
// Grants count only where the endpoint goes by assignment, and prohibitions unless anybody may call it.
func (r *Result) passesIf(e *Endpoint, id model.NodeID) *cond.Expr {
	switch {
	case e.Declared.Handler == "":
		return always
	case e.ByAssignment:
		return r.accessOf(id, e.Handler)
	case e.Access == AccessPublic:
		return always
	}
	return cond.Not(r.prohibitionOf(id, e.Handler))
}

// userPassesIf is [Result.passesIf] for a user with some active roles.
func (r *Result) userPassesIf(e *Endpoint, u *model.ResolvedUser, active []model.NodeID) *cond.Expr {
	prohibiting := active
	if u.Concurrent {
		prohibiting = u.Held
	}
	if e.Declared.Handler == "" || e.Access == AccessPublic {
		return always
	} else if e.ByAssignment {
		return r.accessWith(u, active, prohibiting, e.Handler)
	}
	var terms []*cond.Expr
	for _, id := range prohibiting {
		if r.nodes[id].withheld.Has(e.Handler) {
			terms = append(terms, cond.Not(cond.And(r.heldIf(u, id, e.Handler), r.prohibitionOf(id, e.Handler))))
		}
	}
	return cond.And(terms...)
}

// resolveConditions lists the conditions of the nodes that might call an endpoint, but for those that a parent has too.
func (r *Result) resolveConditions(e *Endpoint) {
	if !r.anyClause || e.Declared.Handler == "" {
		return
	}
	for i, n := range r.Nodes {
		id := model.NodeID(i)
		if !r.restsOnConditions(e, id) || !r.mayCallAlone(e, id) {
			continue
		}
		test := r.passesIf(e, id)
		if !slices.ContainsFunc(n.ParentIDs, func(parent model.NodeID) bool { return r.mayCallAlone(e, parent) && r.passesIf(e, parent).Equal(test) }) {
			e.Conditions = append(e.Conditions, EndpointCondition{n.Name, test.String(), r.Sentence(test, e.Handler)})
			e.tiedByCondition, e.limitedToObjects = e.tiedByCondition || test.Uses(cond.SubjectID), e.limitedToObjects || test.Uses(ofObject...)
		}
	}
}

func (r *Result) mayCallAlone(e *Endpoint, id model.NodeID) bool {
	return r.MayCall(e, !r.Nodes[id].Public, id) != Refused
}

// restsOnConditions reports whether an `if` has a say when a caller with some active roles calls an endpoint.
func (r *Result) restsOnConditions(e *Endpoint, active ...model.NodeID) bool {
	if !r.anyClause || e.Declared.Handler == "" || e.Access == AccessPublic && !e.ByAssignment {
		return false
	}
	some := func(set func(*node) OperationSet) bool {
		return slices.ContainsFunc(active, func(id model.NodeID) bool { return set(r.nodes[id]).Has(e.Handler) })
	}
	return some(func(n *node) OperationSet { return n.mayBlock }) ||
		e.ByAssignment && some(func(n *node) OperationSet { return n.sometimes }) && !some(func(n *node) OperationSet { return n.Allowed })
}

// gainsOfConditions says which roles a condition kept from some request to an endpoint, and no longer
// does. What the solver cannot prove counts as a gain.
func (c *endpointComparison) gainsOfConditions(before, after *Endpoint) (gains []string) {
	if !c.older.anyClause || before.Declared.Handler == "" || after.Access == AccessNobody {
		return nil
	}
	widened := make([]bool, len(c.newer.Nodes))
	var freed []string
	for _, id := range c.newer.Order {
		n, formers := c.newer.Nodes[id], c.formerly(id)
		if !slices.ContainsFunc(formers, func(former model.NodeID) bool { return c.older.restsOnConditions(before, former) }) {
			continue
		}
		var terms, kept []*cond.Expr
		for _, former := range formers {
			terms, kept = append(terms, c.older.passesIf(before, former)), append(kept, cond.Not(c.older.prohibitionOf(former, before.Handler)))
		}
		was, now := cond.Or(terms...), c.newer.passesIf(after, id)
		widened[id] = c.newer.mayCallAlone(after, id) && !c.newer.prover.Implies(now, was)
		// A prohibition also takes from the caller's other roles, so it matters where the role itself is granted nothing.
		if !widened[id] && after.Declared.Handler != "" && !c.newer.prover.Implies(cond.Not(c.newer.prohibitionOf(id, after.Handler)), cond.And(kept...)) {
			freed = append(freed, n.Name)
		}
		if !widened[id] || slices.ContainsFunc(n.ParentIDs, func(parent model.NodeID) bool { return widened[parent] }) {
			continue
		}
		limit := "for any request"
		if !c.newer.prover.Always(now) {
			limit = "if " + c.newer.Sentence(now, after.Handler)
		}
		gains = append(gains, n.Name+" gets through "+limit+". That was only so if "+c.older.Sentence(was, before.Handler)+".")
	}
	if freed != nil {
		gains = append(gains, "A prohibition now stops fewer requests of "+and(freed)+".")
	}
	return gains
}

// gainsOnOthers says what a handler that a condition limits to some objects now writes or returns of any object.
func (c *endpointComparison) gainsOnOthers(before, after *Endpoint) (gains []string) {
	if !before.limitedToObjects || !after.limitedToObjects || before.Declared.Traced || after.Declared.Traced {
		return nil
	}
	onOthers := func(r *Result, e *Endpoint) [2][]string {
		direct := r.effectsOnOthers(SetOf(e.Handler))
		all := direct.union(r.Reach(direct.Operations))
		return [2][]string{r.FieldNames(all.Writes.Intersect(r.survey().guarded)), r.FieldNames(all.Reads.Intersect(e.Returns))}
	}
	was, now := onOthers(c.older, before), onOthers(c.newer, after)
	for i, own := range [...]FieldSet{before.Writes, before.Returns} {
		// Data that it did not touch at all is a gain of its own.
		known := c.older.FieldNames(own)
		if more := slices.DeleteFunc(now[i], func(name string) bool { return slices.Contains(was[i], name) || !slices.Contains(known, name) }); len(more) > 0 {
			gains = append(gains, "It now "+[...]string{"writes ", "returns "}[i]+and(more)+" of any object, and not only of the one that its condition tests.")
		}
	}
	return gains
}

// formerly returns the older design's nodes that a node of the newer counts as: itself or, if it is new, its nearest ancestors that are not.
func (c *endpointComparison) formerly(id model.NodeID) (formers []model.NodeID) {
	seen := map[model.NodeID]bool{}
	for next := []model.NodeID{id}; len(next) > 0; next = next[1:] {
		if seen[next[0]] {
			continue
		}
		seen[next[0]] = true
		if former, existed := c.older.Node(c.newer.Nodes[next[0]].Name); existed {
			formers = append(formers, former)
		} else {
			next = append(next, c.newer.Nodes[next[0]].ParentIDs...)
		}
	}
	return formers
}
