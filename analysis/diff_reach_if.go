package analysis

import (
	"slices"
	"strings"

	"github.com/rolewright/rolewright/enforce/cond"
	"github.com/rolewright/rolewright/model"
)

// addReach lists what one side's conditional operations lead to, and the other's did not: neither the
// same operations, whose own conditions are compared, nor those under the same condition.
func (h holder) addReach(side int, sometimes [2]OperationSet, outright [2]Reach, texts *conditionalChanges) {
	var groups [2][]Clause
	for s, r := range h.sides {
		groups[s] = groupByCondition(sometimes[s], func(op model.OperationID) *cond.Expr { return r.access(h.principals[s], op) })
	}
	other := 1 - side
	for _, group := range groups[side] {
		var ops [2]OperationSet
		var same []model.OperationID
		for op := range group.Operations.All() {
			if id := h.counterpart(side, op); sometimes[other].Has(id) {
				same = append(same, id)
			}
		}
		ops[side], ops[other] = group.Operations, SetOf(same...)
		if h.sameGraph && ops[side].Equal(ops[other]) {
			continue
		}
		var unlimited OperationSet // the other side's that do not test the object
		for _, alike := range groups[other] {
			if alike.If.Equal(group.If) {
				ops[other] = ops[other].Union(alike.Operations)
			} else if !alike.If.Uses(ofObject...) {
				unlimited = unlimited.Union(alike.Operations)
			}
		}
		var found conditionalChanges
		condition := ifClause(h.sides[side].prover.Simplify(group.If).String())
		h.compareReach(&found, ops, outright, condition)
		if group.If.Uses(ofObject...) {
			h.compareOnOthers(&found, side, ops, outright, h.reachOf(other, unlimited.Intersect(ops[other])), condition)
		}
		texts.reached[side] = append(texts.reached[side], found.reached[side]...)
		texts.reads[side] = append(texts.reads[side], found.reads[side]...)
		texts.writes[side] = append(texts.writes[side], found.writes[side]...)
	}
}

// compareOnOthers adds what both sides lead to, but the other side only on the object that the condition
// tests. unlimited is what the other side's operations lead to with no such test.
func (h holder) compareOnOthers(texts *conditionalChanges, side int, ops [2]OperationSet, outright [2]Reach, unlimited Reach, condition string) {
	other := 1 - side
	var onOthers, inAll [2]Reach
	for s, r := range h.sides {
		direct := r.effectsOnOthers(ops[s])
		onOthers[s], inAll[s] = direct.union(h.reachOf(s, direct.Operations)), h.reachOf(s, ops[s])
	}
	onOthers[other] = onOthers[other].union(unlimited)
	condition = " on any object" + condition
	// What only one side leads to at all is listed already. Operations that it may newly invoke are too.
	reached := h.operations.delta(inAll[olderSide].Operations, inAll[newerSide].Operations)
	texts.reached.add(h.operations.delta(onOthers[olderSide].Operations, onOthers[newerSide].Operations),
		h.operations.union(outright[olderSide].Operations, outright[newerSide].Operations).Union(reached.Gained.ids).Union(reached.Lost.ids), condition)
	addFields := func(list *conditionalTexts, of func(Reach) FieldSet) {
		listed := h.fields.delta(of(inAll[olderSide]), of(inAll[newerSide]))
		list.add(h.fields.delta(of(onOthers[olderSide]), of(onOthers[newerSide])),
			h.fields.union(of(outright[olderSide]), of(outright[newerSide])).Union(listed.Gained.ids).Union(listed.Lost.ids), condition)
	}
	addFields(&texts.reads, func(reach Reach) FieldSet { return reach.Reads })
	addFields(&texts.writes, func(reach Reach) FieldSet { return reach.Writes })
}

func (a Reach) union(b Reach) Reach {
	return Reach{a.Operations.Union(b.Operations), a.Reads.Union(b.Reads), a.Writes.Union(b.Writes)}
}

// effectsOnOthers returns what some operations, and their calls on the receiver, call, read and write
// on other objects. A request's condition says nothing of those.
func (r *Result) effectsOnOthers(ops OperationSet) Reach {
	var calls []model.OperationID
	var reads, writes []model.FieldID
	seen := map[model.OperationID]bool{}
	for queue := slices.Collect(ops.All()); len(queue) > 0; queue = queue[1:] {
		if seen[queue[0]] {
			continue
		}
		seen[queue[0]] = true
		receiver, others := r.SplitEffects(queue[0])
		for _, call := range receiver.Calls {
			queue = append(queue, call.Operation)
		}
		for _, call := range others.Calls {
			calls = append(calls, r.Callees(call)...)
		}
		for _, access := range others.Reads {
			reads = append(reads, r.Touched(access)...)
		}
		for _, access := range others.Writes {
			writes = append(writes, r.Touched(access)...)
		}
	}
	return Reach{SetOf(calls...), SetOf(reads...), SetOf(writes...)}
}

// sameObjects reports whether a method plainly names its receiver, and other objects, where it did.
// What it calls, reads and writes does not show that: x and T.x can be the same field.
func sameObjects(a, b *model.Method) bool {
	return sameList(a.Calls, b.Calls) && sameList(a.Reads, b.Reads) && sameList(a.Writes, b.Writes) &&
		!slices.ContainsFunc(b.Calls, func(call string) bool { return strings.HasPrefix(call, "super ") })
}
