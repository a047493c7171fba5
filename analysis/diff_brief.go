package analysis

import (
	"context"

	"github.com/rolewright/rolewright/model"
)

// A brief comparison says who gains and who loses, and may leave out what they reach. Somebody who
// is allowed no more reaches more only by coming to reach the callee of a new call, and likewise for
// less. So where few calls differ, it asks of each subject only whether it reaches their callees.

// pivot is an operation that some other calls on one side only.
type pivot struct {
	op      model.OperationID
	callers [2]OperationSet // on each side, at any depth and with itself
}

// findPivots reports false if a comparison has to work out all that subjects reach.
func (c *comparison) findPivots() (pivots []pivot, enough bool) {
	const few = 16
	older, newer := c.sides[olderSide], c.sides[newerSide]
	if !c.brief || c.conditional || !c.rewired().Empty() && (!older.sharesIDs(newer) || c.rewired().Len() > few) {
		return nil, false
	}
	var differing OperationSet
	for id := range c.rewired().All() {
		a, b := &older.Operations[id], &newer.Operations[id]
		if !sameData(a, b) {
			return nil, false
		}
		was, now := older.calleesOf(a), newer.calleesOf(b)
		differing = differing.Union(was.Minus(now)).Union(now.Minus(was))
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
