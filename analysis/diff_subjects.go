package analysis

import (
	"context"
	"iter"
	"slices"
	"strings"
	"sync"

	"github.com/rolewright/rolewright/model"
)

// The two sides of a comparison, as indexes.
const olderSide, newerSide = 0, 1

// comparison holds two results, and maps the older's ids to the newer's.
type comparison struct {
	ctx                        context.Context // once it ends, the answers are incomplete
	sides                      [2]*Result
	operations                 renumbering[model.OperationID]
	fields                     renumbering[model.FieldID]
	sameGraph, sameIDs         bool
	abridged                   bool // see [Difference.Abridged]
	conditional                bool // either design has a condition of either kind
	anyIf                      bool
	sameValues, sameRoleTests  func() bool
	sameNodes                  map[[2]model.NodeID]bool
	differingOfNodes           map[model.NodeID]OperationSet
	sameNodeIDs, sameRoleRules func() bool
	rewired                    func() OperationSet
	brief                      bool           // see [comparison.findPivots]
	onlyUsers                  []model.UserID // if not nil, the users have the same ids on both sides, and no others differ
	unchangedNodes, sameSets   []bool         // by the newer's ids; see [comparison.matchNodes]
	differing                  OperationSet   // those that any node is allowed, or withholds, on one side only
	scope                      func() *scope
	pivots                     func() ([]pivot, bool)
	endpoints                  func() *endpointComparison
	endpointPairs              func() [][2]*Endpoint // see [endpointComparison.pairsForUsers]
	texts                      stringTable
	reaches                    [2]map[string]Reach // of conditional grants, by the key of their set
}

func newComparison(older, newer *Result, brief bool) *comparison {
	c := &comparison{
		ctx: context.Background(), sides: [2]*Result{older, newer}, brief: brief, sameGraph: older.graph == newer.graph, anyIf: older.anyIf || newer.anyIf,
		texts: stringTable{ids: map[string]int32{}}, reaches: [2]map[string]Reach{{}, {}},
	}
	c.conditional = c.anyIf || older.anyConditional || newer.anyConditional
	c.sameNodes, c.rewired = map[[2]model.NodeID]bool{}, sync.OnceValue(c.findRewired)
	c.differingOfNodes, c.sameRoleRules = map[model.NodeID]OperationSet{}, sync.OnceValue(c.haveSameRoleRules)
	c.sameNodeIDs, c.sameRoleTests = sync.OnceValue(func() bool { return older.hasNodesOf(newer) }), sync.OnceValue(c.haveSameRoleTests)
	c.sameIDs, c.sameValues = older.sharesIDs(newer), sync.OnceValue(c.haveSameValues)
	c.operations = newRenumbering[model.OperationID](older.Operations, newer.Operations, c.sameIDs, func(op *model.Operation) string { return op.Name })
	c.fields = newRenumbering[model.FieldID](older.Fields, newer.Fields, c.sameIDs, func(f *model.Field) string { return f.Name })
	c.scope, c.pivots = sync.OnceValue(c.findScope), sync.OnceValues(c.findPivots)
	c.endpoints = sync.OnceValue(func() *endpointComparison { return newEndpointComparison(c.ctx, older, newer, true) })
	c.endpointPairs = sync.OnceValue(func() [][2]*Endpoint { return c.endpoints().pairsForUsers() })
	c.matchNodes()
	return c
}

// textDelta compares the lists that list gives for the two sides.
func (c *comparison) textDelta(list func(side int) []string) Delta {
	older, newer := list(olderSide), list(newerSide)
	if slices.Equal(older, newer) {
		return Delta{}
	}
	return deltaOf(c.texts.set(older), c.texts.set(newer), c.texts.text)
}

// deltaOfDifferences is for lists of what only one side has. A text on both does not cancel out.
func (c *comparison) deltaOfDifferences(only conditionalTexts) Delta {
	return Delta{Gained: Names{c.texts.set(only[newerSide]), c.texts.text}, Lost: Names{c.texts.set(only[olderSide]), c.texts.text}}
}

// textIf returns a list of one text if a condition holds, and else an empty one.
func textIf(holds bool, text string) []string {
	if holds {
		return []string{text}
	}
	return nil
}

// pair is one subject's id in the older and in the newer design, or absent.
type pair struct {
	name string
	ids  [2]int32
}

const absent = -1

// pairUp yields the parts of two designs, matched by name.
func pairUp[T comparable, ID ~int32](older, newer []T, name func(T) string, inOlder, inNewer func(string) (ID, bool)) iter.Seq[pair] {
	return func(yield func(pair) bool) {
		matched := 0
		for i, part := range newer {
			p := pair{name(part), [2]int32{int32(i), int32(i)}}
			if i < len(older) && (older[i] == part || name(older[i]) == p.name) {
				matched++
			} else if id, known := inOlder(p.name); known {
				p.ids[olderSide], matched = int32(id), matched+1
			} else {
				p.ids[olderSide] = absent
			}
			if !yield(p) {
				return
			}
		}
		for i := 0; matched < len(older) && i < len(older); i++ {
			if _, known := inNewer(name(older[i])); !known && !yield(pair{name(older[i]), [2]int32{int32(i), absent}}) {
				return
			}
		}
	}
}

// candidates returns, by name, the nodes or the users that may differ.
func (c *comparison) candidates(users bool) (pairs []pair) {
	older, newer := c.sides[olderSide], c.sides[newerSide]
	add := func(p pair) bool {
		if !c.isUnchanged(p, users) {
			pairs = append(pairs, p)
		}
		return true
	}
	switch {
	case !users:
		pairUp(older.Design.Roles, newer.Design.Roles, func(n *model.Node) string { return n.Name }, older.Node, newer.Node)(add)
	case c.onlyUsers == nil:
		pairUp(older.Design.Users, newer.Design.Users, func(u *model.User) string { return u.Name }, older.User, newer.User)(add)
	case len(c.onlyUsers) > 0:
		wanted := make([]bool, len(older.Users))
		for _, id := range c.onlyUsers {
			wanted[id] = true
		}
		pairs = make([]pair, 0, len(c.onlyUsers))
		for _, id := range older.usersByName() { // sorted once, for all the trials of a result
			if wanted[id] {
				add(pair{older.Users[id].Name, [2]int32{int32(id), int32(id)}})
			}
		}
		return pairs
	}
	slices.SortFunc(pairs, func(a, b pair) int { return strings.Compare(a.name, b.name) })
	return pairs
}

// changes returns how the nodes or the users differ.
func (c *comparison) changes(users bool) []Change {
	pairs, likely := c.candidates(users), 0
	for _, p := range pairs {
		if !c.holdsSameSets(p, users) {
			likely++
		}
	}
	return slices.Clip(slices.AppendSeq(make([]Change, 0, min(likely, 4*comparedAtOnce)), c.compare(pairs, users)))
}

// comparedAtOnce bounds the memory that the closures take.
const comparedAtOnce = 1024

func (c *comparison) compare(pairs []pair, users bool) iter.Seq[Change] {
	return func(yield func(Change) bool) {
		for pairs := range slices.Chunk(pairs, comparedAtOnce) {
			if c.ctx.Err() != nil || !c.compareBatch(pairs, users, yield) {
				return
			}
		}
	}
}

func (c *comparison) compareBatch(pairs []pair, users bool, yield func(Change) bool) bool {
	allowed, keepsRoles := [2][]OperationSet{make([]OperationSet, len(pairs)), make([]OperationSet, len(pairs))}, make([]bool, len(pairs))
	for i, p := range pairs {
		keepsRoles[i] = c.keepsRoles(p, users)
		if allowed[olderSide][i] = c.allowed(olderSide, p, users, keepsRoles[i]); keepsRoles[i] && c.holdsSameSets(p, users) {
			allowed[newerSide][i] = allowed[olderSide][i]
		} else {
			allowed[newerSide][i] = c.allowed(newerSide, p, users, keepsRoles[i])
		}
	}
	pivots, enough := c.pivots()
	byPivots, sometimes := slices.Repeat([]bool{enough}, len(pairs)), map[int][2]OperationSet{}
	for i := 0; i < len(pairs) && c.anyIf; i++ {
		var reached [2]OperationSet
		if reached, byPivots[i] = c.termsTell(pairs[i], users, [2]OperationSet{allowed[olderSide][i], allowed[newerSide][i]}); !reached[olderSide].Equal(reached[newerSide]) {
			sometimes[i] = reached
		}
	}
	var reached [2][]Reach
	for side := 0; side < len(c.sides) && slices.Contains(byPivots, false); side++ {
		sets := slices.Clone(allowed[side])
		for i := range sets {
			if byPivots[i] {
				sets[i] = OperationSet{}
			} else if c.anyIf { // what is reached under a condition is set against all that is reached outright
				sets[i] = c.allowed(side, pairs[i], users, false)
			}
		}
		reached[side] = c.sides[side].graph.reach(c.ctx, sets)
	}
	var change Change
	for i, p := range pairs {
		if c.ctx.Err() != nil {
			return false
		}
		change = Change{Name: p.name, Added: p.ids[olderSide] == absent, Removed: p.ids[newerSide] == absent}
		if !users {
			c.addNodeDetails(&change, p)
		} else if !keepsRoles[i] {
			c.addUserDetails(&change, p)
		}
		change.Delta = c.operations.delta(allowed[olderSide][i], allowed[newerSide][i])
		if users && !keepsRoles[i] {
			c.addUserEndpoints(&change, p)
		}
		if byPivots[i] {
			change.Reached = c.operations.delta(reachedAmong(pivots, olderSide, allowed[olderSide][i]), reachedAmong(pivots, newerSide, allowed[newerSide][i]))
			if c.anyIf {
				c.addShifts(&change, p, users)
				change.addDetail(permits("conditional-reach", c.operations.delta(sometimes[i][olderSide], sometimes[i][newerSide])))
			}
		} else {
			before, after := reached[olderSide][i], reached[newerSide][i]
			change.Reached = c.operations.delta(before.Operations, after.Operations)
			change.Reads, change.Writes = c.fields.delta(before.Reads, after.Reads), c.fields.delta(before.Writes, after.Writes)
			if c.conditional {
				c.addConditional(&change, p, users, [2]Reach{before, after})
			}
		}
		if (len(change.Details) > 0 || change.Gains() || change.Loses()) && !yield(change) {
			return false
		}
	}
	return true
}

// addNodeDetails compares a node's prohibitions, and whether it is public. What a
// prohibition takes away shows among the operations, so it neither widens nor narrows here.
func (c *comparison) addNodeDetails(change *Change, p pair) {
	var prohibited [2]OperationSet
	var public [2]bool
	for side, id := range p.ids {
		if r := c.sides[side]; id != absent {
			prohibited[side], public[side] = r.nodes[id].Prohibited, r.Nodes[id].Public
		}
	}
	delta := c.operations.delta(prohibited[olderSide], prohibited[newerSide])
	stillExists := func(id int32) bool { return int(id) < len(c.sides[newerSide].Operations) }
	delta.Lost.ids = delta.Lost.ids.filter(stillExists)
	change.addDetail(Detail{Kind: "prohibition", Delta: delta})
	same := c.anyIf && c.sameConditionalEntries(p)
	change.addDetail(Detail{Kind: "conditional-prohibition", Delta: c.textDelta(func(side int) (texts []string) {
		if r := c.sides[side]; !same && p.ids[side] != absent && !r.nodes[p.ids[side]].mayBlock.Empty() {
			for _, entry := range r.prohibitions([]model.NodeID{model.NodeID(p.ids[side])}) {
				texts = append(texts, textIf(entry.If != "", entry.Selector+ifClause(entry.If))...)
			}
		}
		return texts
	})})
	c.addPublic(change, public)
}

func (c *comparison) addPublic(change *Change, public [2]bool) {
	change.addDetail(permits("public", c.textDelta(func(side int) []string { return textIf(public[side], "anybody") })))
}
