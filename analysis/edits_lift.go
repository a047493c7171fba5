package analysis

import (
	"slices"

	"github.com/rolewright/rolewright/internal/text/words"
	"github.com/rolewright/rolewright/model"
)

// lift is the removal of one prohibition.
type lift struct {
	node, selector string
	conditional    *model.Conditional // nil for an entry under prohibited
}

// String names the prohibition, as in "Doc.edit on Clerk if context.frozen".
func (l lift) String() string {
	if l.conditional == nil {
		return l.selector + " on " + l.node
	}
	return l.selector + " on " + l.node + ifClause(l.conditional.If)
}

func (l lift) fix() Fix {
	if l.conditional == nil {
		return removeEntry(l.node, "prohibited", l.selector)
	}
	return removeConditional(l.node, l.conditional)
}

// spareLifts are prohibitions that a fix lifts only as far as its finding would else remain.
type spareLifts struct {
	lifts []lift
	with  func([]lift) Fix // the fix, if it lifts these too
}

// liftProhibitions removes the prohibitions, of a node or its ancestors, that block any of some
// operations. Those with `if` are spare.
func (r *Result) liftProhibitions(id model.NodeID, ops OperationSet) Fix {
	return r.liftAfter(Fix{}, id, ops)
}

// allow assigns operations to a node, and lifts what would block them.
func (r *Result) allow(id model.NodeID, ops OperationSet) Fix {
	return r.liftAfter(addEntries(r.Nodes[id].Name, "assigned", r.Names(ops.Minus(r.nodes[id].Assigned))), id, ops)
}

// liftAfter is [Result.liftProhibitions] after another edit, which may be the zero Fix.
func (r *Result) liftAfter(first Fix, id model.NodeID, ops OperationSet) Fix {
	reached := r.Reach(ops).Operations
	var plain, conditional []lift
	for _, ancestor := range r.Ancestors(id) {
		n := r.Nodes[ancestor]
		for _, text := range n.Prohibited {
			if r.covered(text).Intersects(reached) {
				plain = append(plain, lift{n.Name, text, nil})
			}
		}
		for _, entry := range n.Conditional {
			if entry.Prohibit != "" && r.covered(entry.Prohibit).Intersects(reached) {
				conditional = append(conditional, lift{n.Name, entry.Prohibit, entry})
			}
		}
	}
	with := func(spare []lift) Fix { return andLift(first, slices.Concat(plain, spare)) }
	fix := with(nil)
	if len(conditional) > 0 {
		fix.spare = &spareLifts{conditional, with}
	}
	return fix
}

// andLift adds lifts to an edit. The label names each of them, however many, as each gives access.
func andLift(first Fix, lifts []lift) Fix {
	if len(lifts) == 0 {
		return first
	}
	label, edits, names := "Stop prohibiting ", []Fix{first}, make([]string, len(lifts))
	if first.edit != nil {
		label = first.Label + ", and stop prohibiting "
	}
	for i, l := range lifts {
		edits, names[i] = append(edits, l.fix()), l.String()
	}
	fix := combine(label+words.And(names), edits...)
	fix.lifts = lifts
	return fix
}

// maxSparings bounds the trials that look for prohibitions which one fix can leave.
const maxSparings = 128

// fewest returns the fix that lifts no more than it must to mend a finding, or nil if to lift all does not mend it.
// It tries to leave half of the prohibitions at once, then a quarter, and so on down to each alone.
func (s *spareLifts) fewest(mends func(*Fix) (bool, error)) (*Fix, error) {
	lifts := s.lifts
	best := s.with(lifts)
	if ok, err := mends(&best); !ok || err != nil {
		return nil, err
	}
	for size, trials := len(lifts), 0; size > 1; {
		size = (size + 1) / 2
		for at := 0; at < len(lifts); {
			fewer := slices.Concat(lifts[:at], lifts[min(at+size, len(lifts)):])
			if len(fewer) == 0 {
				break // that is the fix which did not mend it
			}
			if trials++; trials > maxSparings {
				best.Label += " (fewer may do)"
				return &best, nil
			}
			fix := s.with(fewer)
			if ok, err := mends(&fix); err != nil {
				return nil, err
			} else if ok {
				best, lifts = fix, fewer
			} else {
				at += size
			}
		}
	}
	return &best, nil
}
