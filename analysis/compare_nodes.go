package analysis

import (
	"slices"

	"github.com/rolewright/rolewright/enforce/cond"
	"github.com/rolewright/rolewright/model"
)

// lacks returns the operations that some request may invoke as one node, lower, and not as
// another, upper, and the answer for the first of them. Each node stands alone, with no other role.
func (r *Result) lacks(upper, lower model.NodeID) (missing OperationSet, first answer) {
	missing = r.possibleFor(lower).Minus(r.allowedTo(upper))
	if !r.anyClause {
		return missing, first
	}
	return missing.filter(func(op model.OperationID) bool {
		a := r.ask(r.nodePrincipal(lower), op, rolesAre(never, r.accessOf(lower, op)), rolesAre(never, r.accessOf(upper, op)))
		if !first.found {
			first = a
		}
		return a.found
	}), first
}

// includes reports whether it is proved that every request that is allowed to lower is allowed to upper.
func (r *Result) includes(upper, lower model.NodeID) bool {
	a, b := r.nodes[upper], r.nodes[lower]
	if !b.Allowed.SubsetOf(a.possible) || b.sometimes.Empty() && a.sometimes.Empty() {
		return b.Allowed.SubsetOf(a.Allowed)
	}
	for op := range b.possible.Minus(a.Allowed).All() {
		if !r.prover.Implies(rolesAre(never, r.accessOf(lower, op)), rolesAre(never, r.accessOf(upper, op))) {
			return false
		}
	}
	return true
}

// interchangeable reports whether two nodes are allowed the same, also beside any other roles.
func (r *Result) interchangeable(a, b model.NodeID) bool {
	for op := range r.nodes[a].sometimes.Union(r.nodes[b].sometimes).All() {
		if x, y := r.accessOf(a, op), r.accessOf(b, op); !r.prover.Implies(x, y) || !r.prover.Implies(y, x) {
			return false
		}
	}
	return r.possibleFor(a).Equal(r.possibleFor(b))
}

// conflictByConditions is [pass.conflictAmong] for what one node grants and another prohibits in
// some request, but leaves out what is lost. The nodes are the roles of a user, who may be nil.
func (r *Result) conflictByConditions(u *model.ResolvedUser, nodes []model.NodeID) (c conflict, found bool) {
	for _, allows := range nodes {
		for _, blocks := range nodes {
			contested, isLost := r.contested(u, allows, blocks)
			witnesses := contested.Intersect(r.nodes[blocks].Blocked).filter(isLost)
			for op := range contested.Minus(r.nodes[blocks].Blocked).All() {
				if !witnesses.Empty() {
					break
				} else if isLost(op) {
					witnesses = SetOf(op)
				}
			}
			if witnesses.Empty() {
				continue
			}
			c = conflict{allows: allows, blocks: blocks, blockCause: r.anyBlockCause(blocks, witnesses)}
			granted, prohibited := r.takenFrom(u, allows, blocks, c.path[0])
			c.grant, c.partial = r.derivation(allows, Assigns, c.path[0]), r.prover.Possible(cond.And(granted, cond.Not(prohibited)))
			return c, true
		}
	}
	return c, false
}

// lostByConditions returns all that any of some nodes loses to any other, in some request.
func (r *Result) lostByConditions(u *model.ResolvedUser, nodes []model.NodeID) (lost OperationSet) {
	for _, allows := range nodes {
		for _, blocks := range nodes {
			contested, isLost := r.contested(u, allows, blocks)
			lost = lost.Union(contested.Minus(lost).filter(isLost))
		}
	}
	return lost
}

// contested returns what one node may allow and another may prohibit, and a test of whether both hold in one request.
func (r *Result) contested(u *model.ResolvedUser, allows, blocks model.NodeID) (ops OperationSet, isLost func(model.OperationID) bool) {
	if possible := r.possibleFor(allows); allows != blocks && possible.Intersects(r.nodes[blocks].withheld) {
		ops = possible.Intersect(r.nodes[blocks].Blocked)
		// The prohibitions of an ancestor that they share are false wherever the one allows.
		for ancestor := range r.ancestry()[blocks].Minus(r.ancestry()[allows]).All() {
			ops = ops.Union(possible.Intersect(operationsOf(r.nodes[ancestor].prohibitions)))
		}
	}
	return ops, func(op model.OperationID) bool {
		granted, prohibited := r.takenFrom(u, allows, blocks, op)
		return !r.prover.Implies(granted, cond.Not(prohibited))
	}
}

// takenFrom returns when one node allows an operation, and when another prohibits it.
func (r *Result) takenFrom(u *model.ResolvedUser, allows, blocks model.NodeID, op model.OperationID) (granted, prohibited *cond.Expr) {
	return fillIn(u, cond.And(r.heldIf(u, allows, op), r.accessOf(allows, op))), fillIn(u, cond.And(r.heldIf(u, blocks, op), r.prohibitionOf(blocks, op)))
}

// maxCombinations bounds the choices of an exclusion's members that are tried for one user.
const maxCombinations = 1000

// breaksTogether reports whether, for some request, the conditions of a user's roles can all be
// true that it takes to break an exclusion. What is not proved impossible counts.
func (r *Result) breaksTogether(u *model.ResolvedUser, v violation) bool {
	var texts []string
	for _, role := range u.HeldConditionally {
		texts = append(texts, r.roleConditions(u, role)...)
	}
	tries := 0
	var together func(chosen *cond.Expr, rest []*cond.Expr, needed int) bool
	together = func(chosen *cond.Expr, rest []*cond.Expr, needed int) bool {
		if tries++; len(rest) < needed || !r.prover.Possible(chosen) {
			return false
		}
		return needed == 0 || tries > maxCombinations || together(cond.And(chosen, rest[0]), rest[1:], needed-1) || together(chosen, rest[1:], needed)
	}
	ops := r.Representatives(texts...)
	return len(ops) == 0 || slices.ContainsFunc(ops, func(op model.OperationID) bool {
		var members []*cond.Expr // when each counts
		for id, m := range r.members {
			counts := never
			for _, role := range u.Held {
				if n := r.nodes[role]; m.exclusion == v.index && (n.counts.Has(memberID(id)) || v.conditional && n.conditionalCounts.Has(memberID(id))) {
					counts = cond.Or(counts, fillIn(u, r.heldIf(u, role, op)))
				}
			}
			if counts != never {
				members = append(members, counts)
			}
		}
		return together(always, members, v.Limit()+1)
	})
}
