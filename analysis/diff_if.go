package analysis

import (
	"cmp"
	"slices"

	"github.com/rolewright/rolewright/enforce/cond"
	"github.com/rolewright/rolewright/model"
)

// Shift says how the requests that are allowed have changed.
type Shift string

// The shifts.
const (
	Wider    Shift = "wider"
	Narrower Shift = "narrower"
	Changed  Shift = "changed"  // both: some requests are newly allowed, and others no longer
	Reworded Shift = "reworded" // the same requests are allowed
	// NotProved says that the solver reached its limit. It counts as a gain.
	NotProved Shift = "not proved"
)

// ConditionChange is a change in the requests for one operation that a subject is allowed.
type ConditionChange struct {
	Operation string `json:"operation"`
	Shift     Shift  `json:"change"`
	// Before and After are conditions in CEL. "true" is for all requests, and "false" for none.
	Before string `json:"before"`
	After  string `json:"after"`
	// Example is a request that is newly allowed, and LostExample one that no longer is.
	Example     *Request `json:"example,omitempty"`
	LostExample *Request `json:"lost_example,omitempty"`
}

// holder is one subject in both designs. Where it is absent, it is allowed nothing.
type holder struct {
	*comparison
	principals [2]principal
}

// counterpart returns the other design's operation of the same name, or absent.
func (c *comparison) counterpart(side int, op model.OperationID) model.OperationID {
	own, other := c.sides[side], c.sides[1-side]
	if c.sameIDs {
		return op
	}
	if t, known := other.Type(own.Types[own.Operations[op].Type].Name); known {
		if id, known := other.Operation(t, own.Operations[op].Method.Name); known {
			return id
		}
	}
	return absent
}

// addIfs compares, request by request, what a subject is allowed of each operation. outright is what it reaches with no condition.
func (c *comparison) addIfs(change *Change, p pair, user bool, outright [2]Reach, texts *conditionalChanges) {
	if c.sameTerms(p, user) {
		return
	}
	h := holder{comparison: c}
	differing, plain := c.differingTerms(p, user)
	var sometimes [2]OperationSet
	for side, r := range c.sides {
		among := r.graph.public
		if pivots, enough := c.pivots(); enough && plain {
			among = differing.Union(leadingToAny(pivots))
		}
		if p.ids[side] != absent {
			h.principals[side] = r.principalAmong(p.ids[side], user, among)
			sometimes[side] = r.sometimes(h.principals[side], among)
		}
		if id := p.ids[side]; id != absent && !user && r.anyActiveExclusion { // a grant may ask for a role that cannot be active with it
			sometimes[side] = sometimes[side].filter(func(op model.OperationID) bool {
				return !r.nodes[id].intricate.Has(op) || r.prover.Possible(r.withoutExcluded(h.principals[side], r.access(h.principals[side], op)))
			})
		}
	}
	var pairs [][2]model.OperationID
	for op := range sometimes[newerSide].Union(OperationSet(change.Gained.ids)).All() {
		pairs = append(pairs, [2]model.OperationID{c.counterpart(newerSide, op), op})
	}
	for op := range sometimes[olderSide].All() {
		if now := c.counterpart(olderSide, op); now == absent || !sometimes[newerSide].Has(now) && !change.Gained.ids.Has(int32(now)) {
			pairs = append(pairs, [2]model.OperationID{op, now})
		}
	}
	if plain {
		pairs = slices.DeleteFunc(pairs, func(ops [2]model.OperationID) bool { return !differing.Has(ops[newerSide]) })
	}
	var reworded []string
	for _, ops := range pairs {
		shift, differs := h.compare(ops)
		if !differs {
			continue
		}
		change.Conditions = append(change.Conditions, shift)
		if shift.Shift == Reworded {
			reworded = append(reworded, shift.Operation+ifClause(shift.After))
			continue
		}
		if shift.Shift != Narrower && sometimes[newerSide].Has(ops[newerSide]) {
			texts.grants[newerSide] = append(texts.grants[newerSide], shift.Operation+ifClause(shift.After))
		}
		if shift.Shift != Wider && shift.Shift != NotProved && sometimes[olderSide].Has(ops[olderSide]) {
			texts.grants[olderSide] = append(texts.grants[olderSide], shift.Operation+ifClause(shift.Before))
		}
	}
	slices.SortFunc(change.Conditions, func(a, b ConditionChange) int { return cmp.Compare(a.Operation, b.Operation) })
	change.addDetail(Detail{Kind: "reworded", Delta: c.textDelta((&conditionalTexts{newerSide: reworded}).side)})
	for side := range c.sides {
		h.addReach(side, sometimes, outright, texts)
	}
}

// compare says how the requests for one operation differ, if they or their wording do.
func (h holder) compare(ops [2]model.OperationID) (change ConditionChange, differs bool) {
	written, meant := [2]*cond.Expr{never, never}, [2]*cond.Expr{never, never}
	for side, r := range h.sides {
		if op := ops[side]; op != absent {
			change.Operation, written[side] = r.Operations[op].Name, r.access(h.principals[side], op)
			if meant[side] = h.principals[side].fillIn(r.withoutExcluded(h.principals[side], written[side])); !r.prover.Possible(meant[side]) {
				written[side] = never
			}
		}
	}
	var only [2]answer // a request that one side alone allows
	var examples [2]*Request
	for side, r := range h.sides {
		if only[side] = r.ask(h.principals[side], ops[side], meant[side], meant[1-side]); only[side].found && !only[side].unproved {
			examples[side] = r.example(only[side].question, func(q *Request) bool { return r.allows(q) && !h.sides[1-side].allows(q) })
		}
	}
	change.Before, change.After = h.sides[olderSide].prover.Simplify(written[olderSide]).String(), h.sides[newerSide].prover.Simplify(written[newerSide]).String()
	change.LostExample, change.Example = examples[olderSide], examples[newerSide]
	switch gains, loses := only[newerSide].found, only[olderSide].found; {
	case only[newerSide].unproved:
		change.Shift = NotProved
	case gains && loses:
		change.Shift = Changed
	case gains:
		change.Shift = Wider
	case loses:
		change.Shift = Narrower
	default:
		change.Shift = Reworded
	}
	return change, change.Shift != Reworded || change.Before != change.After
}
