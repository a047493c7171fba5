package analysis

import (
	"regexp"
	"slices"

	"github.com/rolewright/rolewright/model"
)

// route is an escalation of the design, with its selectors covered.
type route struct {
	*model.Escalation
	needs [][]OperationSet // one of each list must be held whole; the first list is By
	gains OperationSet
	// uncertain says that the description has a caveat.
	uncertain bool
}

// caveat matches the description of an escalation that rests on what the source does not show.
var caveat = regexp.MustCompile(`\bin most |, (if|unless) `)

// routes are all the escalations of a design.
type routes struct {
	list     []route
	triggers triggers
	// asCalls are the operations whose calls only restate an escalation. The risks
	// are the same with such calls and without.
	asCalls OperationSet
}

func (a *assessor) newRoutes() routes {
	var rs routes
	covers := map[string]OperationSet{}
	covered := func(text string) OperationSet {
		ops, known := covers[text]
		if !known {
			s, _ := model.ParseSelector(text) // the design is valid
			ops = a.graph.cover(s).public
			covers[text] = ops
		}
		return ops
	}
	choices := func(texts []string) (sets []OperationSet) {
		for _, text := range texts {
			if ops := covered(text); !ops.Empty() {
				sets = append(sets, ops)
			}
		}
		return sets
	}
	opened := map[model.OperationID][]int{}
	var opening []OperationSet
	for _, t := range a.Types {
		for _, e := range t.Escalations {
			r := route{Escalation: e, needs: [][]OperationSet{choices(e.By)}, gains: unionOf(e.Gains, covered), uncertain: caveat.MatchString(e.Description)}
			for _, need := range e.With {
				r.needs = append(r.needs, choices(need.Any))
			}
			for _, ops := range r.needs[0] {
				trigger := ops.first() // a type's operations are numbered before its subtypes'
				opened[trigger] = append(opened[trigger], len(rs.list))
			}
			rs.list, opening = append(rs.list, r), append(opening, r.needs[0]...)
		}
	}
	if rs.list != nil {
		rs.triggers = newTriggers(opened, len(a.Operations))
		opens := unionOf(opening, itself)
		rs.asCalls = a.graph.public.filter(func(id model.OperationID) bool {
			op := &a.Operations[id]
			return len(op.Calls) > 0 && (opens.Has(id) || a.Types[op.Declarer].Auxiliary)
		})
	}
	return rs
}

// move is a route taken, as far as one user or the selectors that it gains.
type move struct {
	route *route
	used  []model.OperationID // one for each of the route's needs
	user  model.UserID        // whose rights it gains, or nobody
	gains OperationSet
}

const nobody model.UserID = -1

// escalateSurely is escalate, but gains what it can without an uncertain step, by however long a chain.
func (a *assessor) escalateSurely(found *assessment) (toEverything bool) {
	if !a.routes.triggers.anyIn(found.start) {
		return false
	}
	if toEverything = a.escalate(found, true); toEverything && found.isUncertain(len(found.moves)-1) {
		a.escalate(found, false) // for a shorter chain
	}
	return toEverything
}

// isUncertain reports whether the chain to a move has a step with a caveat.
func (found *assessment) isUncertain(last int) bool {
	return slices.ContainsFunc(found.chainTo(last), func(i int) bool { return found.moves[i].route.uncertain })
}

// escalate makes every move that gains anything, breadth first, so that each right
// comes by a shortest chain. It stops at the move that gains everything, if there is one.
// With sureFirst, the uncertain moves wait until there is no other.
// The moves last only until the next search; see [assessor.keepChains].
func (a *assessor) escalate(found *assessment, sureFirst bool) (toEverything bool) {
	f := a.begin(found.start)
	defer func() { found.moves = f.moves }()
	for {
		slices.Sort(f.pending)
		if m, decisive := a.decisiveMove(f, sureFirst); decisive {
			f.moves = append(f.moves, m)
			return true
		}
		earlier := len(f.moves)
		f.pending = slices.DeleteFunc(f.pending, func(i int) bool { return (!sureFirst || !a.routes.list[i].uncertain) && a.take(f, i) })
		round := f.moves[earlier:]
		if len(round) == 0 && !sureFirst {
			return false
		}
		sureFirst = sureFirst && len(round) > 0
		for i := range round {
			f.gain(round[i].gains)
			if _, everything := a.systemHeld(f.holds); everything {
				f.moves = f.moves[:earlier+i+1]
				return true
			}
		}
	}
}

// take lists the moves of the route at a position that gain anything, but for those to users already met.
// It reports whether the route is open.
func (a *assessor) take(f *frontier, position int) bool {
	r := &a.routes.list[position]
	if !f.opens(r) {
		return false
	}
	var used []model.OperationID
	list := func(user model.UserID, gains OperationSet) {
		if f.holds(gains) {
			return
		} else if used == nil {
			used = f.used(r)
		}
		f.moves = append(f.moves, move{r, used, user, gains})
	}
	for _, id := range a.destinationOf(position).users {
		if f.meet(id) {
			list(id, a.rightsOf(id))
		}
	}
	list(nobody, r.gains)
	return true
}

// keepChains copies the moves that the exposures rest on, and drops the rest. Where users can act
// as each other, those are a few out of thousands, and only a fix that touches them can end the risk.
func (a *assessor) keepChains(found *assessment) {
	last := len(found.moves) - 1
	if found.worst() == becomesSuperuser && (a.systems != nil || !a.isEverything(found.moves[last].gains)) {
		found.moves = slices.Clone(found.moves) // their gains count together
		return
	}
	var kept []int
	for _, e := range found.exposures {
		kept = append(kept, found.chainTo(e.move)...)
	}
	slices.Sort(kept)
	kept = slices.Compact(kept)
	moves := make([]move, len(kept))
	for i, position := range kept {
		moves[i] = found.moves[position]
	}
	for i := range found.exposures {
		if e := &found.exposures[i]; e.move != noMove {
			e.move, _ = slices.BinarySearch(kept, e.move)
		}
	}
	found.moves = moves
}

// giver returns the move that first gave an operation, or noMove if the subject has it.
func (found *assessment) giver(op model.OperationID) int {
	move, _ := found.firstTo(SetOf(op))
	return move
}

// chainTo returns the positions of the moves that one move depends on, and then its own.
func (found *assessment) chainTo(last int) (chain []int) {
	for pending := []int{last}; len(pending) > 0; pending = pending[1:] {
		if i := pending[0]; i != noMove && !slices.Contains(chain, i) {
			chain = append(chain, i)
			for _, op := range found.moves[i].used {
				pending = append(pending, found.giver(op))
			}
		}
	}
	slices.Sort(chain)
	return chain
}
