package analysis

import (
	"context"
	"slices"

	"github.com/rolewright/rolewright/enforce/cond"
	"github.com/rolewright/rolewright/model"
)

// A brief comparison says who gains and who loses, and may leave out what they reach. Somebody who
// is allowed no more reaches more only by coming to reach the callee of a new call, and likewise for
// less. So where few calls differ, it asks of each subject only whether it reaches their callees.
// With `if`, it looks only at the operations whose terms differ, and stops at the first gain and loss.

// pivot is an operation that some other calls on one side only.
type pivot struct {
	op      model.OperationID
	callers [2]OperationSet // on each side, at any depth and with itself
}

// findPivots reports false if a comparison has to work out all that subjects reach.
func (c *comparison) findPivots() (pivots []pivot, enough bool) {
	const few = 16
	older, newer := c.sides[olderSide], c.sides[newerSide]
	if !c.brief || older.anyConditional || newer.anyConditional || !c.rewired().Empty() && (!older.sharesIDs(newer) || c.rewired().Len() > few) {
		return nil, false
	}
	var differing OperationSet
	for id := range c.rewired().All() {
		a, b := &older.Operations[id], &newer.Operations[id]
		if !sameData(a, b) {
			return nil, false
		}
		if differing = differing.Union(inOneOnly(older.calleesOf(a), newer.calleesOf(b))); c.anyIf {
			was, now := older.effectsOnOthers(SetOf(id)), newer.effectsOnOthers(SetOf(id))
			if !was.Reads.Equal(now.Reads) || !was.Writes.Equal(now.Writes) {
				return nil, false
			}
			differing = differing.Union(inOneOnly(was.Operations, now.Operations))
		}
	}
	if differing.Len() > few {
		return nil, false
	}
	var seeds []OperationSet
	for op := range differing.All() {
		pivots, seeds = append(pivots, pivot{op: op}), append(seeds, SetOf(op))
	}
	for side, r := range c.sides {
		for i, callers := range r.graph.callers(context.Background(), seeds) {
			pivots[i].callers[side] = callers
		}
	}
	return pivots, true
}

func leadingToAny(pivots []pivot) OperationSet {
	return unionOf(pivots, func(p pivot) OperationSet { return p.callers[olderSide].Union(p.callers[newerSide]) })
}

func (r *Result) calleesOf(op *model.Operation) OperationSet {
	return unionOf(op.Calls, func(call model.Call) OperationSet { return SetOf(r.Callees(call)...) })
}

// reachedAmong returns the pivots that some allowed operations lead to on one side.
func reachedAmong(pivots []pivot, side int, allowed OperationSet) (reached OperationSet) {
	for _, p := range pivots {
		if allowed.Intersects(p.callers[side]) {
			reached.push(p.op)
		}
	}
	return reached
}

// termsTell reports, in a comparison of designs with `if`, that the pivots and [comparison.addShifts] tell whether a
// subject gains and loses. It also returns, for each side, the pivots that the subject reaches there alone, and only
// under a condition. They do not tell if it reaches a call that differs, and its callee under a condition on both sides.
func (c *comparison) termsTell(p pair, user bool, allowed [2]OperationSet) (sometimes [2]OperationSet, tell bool) {
	pivots, enough := c.pivots()
	if !enough || !c.hasPlainTerms(p, user) {
		return sometimes, false
	}
	for _, pivot := range pivots {
		if allowed[olderSide].Intersects(pivot.callers[olderSide]) || allowed[newerSide].Intersects(pivot.callers[newerSide]) || !c.mayReachRewired(p, user) {
			continue
		}
		var reaches [2]bool
		for side, r := range c.sides {
			reaches[side] = r.mayInvokeAny(p.ids[side], user, pivot.callers[side])
			if reaches[side] && (r.anyActiveExclusion || side == newerSide && reaches[olderSide]) {
				return sometimes, false
			} else if reaches[side] {
				sometimes[side].push(pivot.op)
			}
		}
	}
	return sometimes, true
}

// mayReachRewired reports whether a node, or a role of a user, may reach a call that differs on either side.
func (c *comparison) mayReachRewired(p pair, user bool) bool {
	nodes := []model.NodeID{model.NodeID(p.ids[newerSide])}
	if user {
		nodes = c.sides[newerSide].Users[p.ids[newerSide]].Held
	}
	return slices.ContainsFunc(c.sides[:], func(r *Result) bool {
		return slices.ContainsFunc(nodes, func(id model.NodeID) bool { return r.nodes[id].mayReach.Operations.Intersects(c.rewired()) })
	})
}

// mayInvokeAny reports whether some request of a node or a user is allowed for any of some operations. It leaves exclusions aside.
func (r *Result) mayInvokeAny(id int32, user bool, ops OperationSet) bool {
	if !user {
		return r.possibleFor(model.NodeID(id)).Intersects(ops)
	}
	h := r.principalAmong(id, user, ops)
	return r.atMostAmong(h.user, h.granting, ops).any(func(op model.OperationID) bool { return r.prover.Possible(h.fillIn(r.access(h, op))) })
}

// addShifts notes whether a subject gains and loses requests, by one operation for each. It words no condition.
func (c *comparison) addShifts(change *Change, p pair, user bool) {
	differing, _ := c.differingTerms(p, user)
	var principals [2]principal
	var open OperationSet
	for side, r := range c.sides {
		principals[side] = r.principalAmong(p.ids[side], user, differing)
		open = open.Union(unionOf(principals[side].granting, func(id model.NodeID) OperationSet { return r.possibleFor(id).Intersect(differing) }))
	}
	var texts conditionalTexts
	known := [2]bool{olderSide: !change.Lost.Empty(), newerSide: !change.Gained.Empty()}
	for op := range open.All() {
		if known[olderSide] && known[newerSide] {
			break
		}
		var meant [2]*cond.Expr
		for side, r := range c.sides {
			meant[side] = principals[side].fillIn(r.withoutExcluded(principals[side], r.access(principals[side], op)))
		}
		for side, r := range c.sides {
			if !known[side] && r.ask(principals[side], op, meant[side], meant[1-side]).found {
				known[side], texts[side] = true, []string{r.Operations[op].Name}
			}
		}
	}
	change.Conditional = Delta{Gained: Names{c.texts.set(texts[newerSide]), c.texts.text}, Lost: Names{c.texts.set(texts[olderSide]), c.texts.text}}
}

// principalAmong returns a principal for questions about some operations. A user's has no other set than Allowed.
func (r *Result) principalAmong(id int32, user bool, ops OperationSet) principal {
	if user {
		return r.activeUser(model.UserID(id), func(role model.NodeID) OperationSet { return r.allowedTo(role).Intersect(ops) })
	}
	return r.nodePrincipal(model.NodeID(id))
}
