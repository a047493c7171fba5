package analysis

import (
	"regexp"
	"slices"
	"sort"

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
	triggers OperationSet                // the most general operation of each selector in By
	opened   map[model.OperationID][]int // by each trigger
	// asCalls are the operations whose calls only restate an escalation. The risks
	// are the same with such calls and without.
	asCalls OperationSet
}

func (a *assessor) newRoutes() routes {
	rs := routes{opened: map[model.OperationID][]int{}}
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
	var triggers []model.OperationID
	var opening []OperationSet
	for _, t := range a.Types {
		for _, e := range t.Escalations {
			r := route{Escalation: e, needs: [][]OperationSet{choices(e.By)}, gains: unionOf(e.Gains, covered), uncertain: caveat.MatchString(e.Description)}
			for _, need := range e.With {
				r.needs = append(r.needs, choices(need.Any))
			}
			for _, ops := range r.needs[0] {
				trigger := ops.first() // a type's operations are numbered before its subtypes'
				triggers, rs.opened[trigger] = append(triggers, trigger), append(rs.opened[trigger], len(rs.list))
			}
			rs.list, opening = append(rs.list, r), append(opening, r.needs[0]...)
		}
	}
	if rs.list != nil {
		rs.triggers = SetOf(triggers...)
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

// open returns the operations by which some rights meet a route's needs, or nil.
func (r *route) open(rights OperationSet) (used []model.OperationID) {
	for _, choices := range r.needs {
		i := slices.IndexFunc(choices, func(ops OperationSet) bool { return ops.SubsetOf(rights) })
		if i < 0 {
			return nil
		}
		used = append(used, choices[i].first())
	}
	return used
}

// escalateSurely is escalate, but gains what it can without an uncertain step, by however long a chain.
func (a *assessor) escalateSurely(found *assessment) (toEverything bool) {
	toEverything = a.escalate(found, false)
	if slices.ContainsFunc(found.moves, func(m move) bool { return m.route.uncertain }) {
		sure := &assessment{start: found.start}
		if a.escalate(sure, true) == toEverything && (!toEverything || !sure.isUncertain(len(sure.moves)-1)) {
			found.moves = sure.moves
		}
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
func (a *assessor) escalate(found *assessment, sureFirst bool) (toEverything bool) {
	if !found.start.Intersects(a.routes.triggers) {
		return false
	}
	rights, taken, met := found.start, map[int]bool{}, map[model.UserID]bool{a.self: true}
	for {
		if m, decisive := a.decisiveMove(rights, sureFirst); decisive {
			found.moves = append(found.moves, m)
			return true
		}
		var round []move
		for _, i := range a.routes.triggeredBy(rights) {
			if taken[i] || a.routes.list[i].uncertain && sureFirst {
				continue
			}
			r := &a.routes.list[i]
			used := r.open(rights)
			if used == nil {
				continue
			}
			taken[i] = true
			for _, m := range a.movesBy(r, used, met) {
				if !m.gains.SubsetOf(rights) {
					round = append(round, m)
				}
			}
		}
		if round == nil && sureFirst {
			sureFirst = false
		} else if round == nil {
			return false
		}
		after := func(n int) OperationSet {
			return rights.Union(unionOf(round[:n], func(m move) OperationSet { return m.gains }))
		}
		all := after(len(round))
		if a.isEverything(all) {
			found.moves = append(found.moves, round[:sort.Search(len(round), func(n int) bool { return a.isEverything(after(n)) })]...)
			return true
		}
		found.moves, rights = append(found.moves, round...), all
	}
}

// triggeredBy returns the positions of the routes that some rights may open, in order.
func (rs *routes) triggeredBy(rights OperationSet) (positions []int) {
	for op := range rights.Intersect(rs.triggers).All() {
		positions = append(positions, rs.opened[op]...)
	}
	slices.Sort(positions)
	return slices.Compact(positions)
}

// movesBy returns the moves of a route, but for those to users already met.
func (a *assessor) movesBy(r *route, used []model.OperationID, met map[model.UserID]bool) (moves []move) {
	for _, name := range r.ActsAs {
		for _, id := range a.usersNamed(name) {
			if !met[id] {
				met[id], moves = true, append(moves, move{r, used, id, a.rightsOf(id)})
			}
		}
	}
	if !r.gains.Empty() {
		moves = append(moves, move{r, used, nobody, r.gains})
	}
	return moves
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
