package analysis

import (
	"cmp"
	"reflect"
	"slices"

	"github.com/rolewright/rolewright/enforce/cond"
	"github.com/rolewright/rolewright/internal/design/schema"
	"github.com/rolewright/rolewright/model"
)

// Effect is what an entry of a node does to the operations that it covers. Its
// values are the keys of the design file.
type Effect string

// The effects.
const (
	Assigns   Effect = "assigned"
	Prohibits Effect = "prohibited"
	// Inherits marks a derivation that is a chain of parents alone, with no selector.
	Inherits Effect = "parents"
	// GrantsConditionally marks a grant with `if` or `when`; see [ConditionalGrant].
	GrantsConditionally Effect = "conditional"
)

// Derivation is an entry of the design that a decision or a finding rests on.
type Derivation struct {
	Effect   Effect `json:"effect"`
	Node     string `json:"node"` // that has the entry
	Selector string `json:"selector,omitempty"`
	When     string `json:"when,omitempty"` // the text of a grant with `when`
	If       string `json:"if,omitempty"`   // the condition of a grant or a prohibition with `if`
	// Chain leads through parents and excerpts from the node asked about, or the role held, to Node.
	Chain []string `json:"chain"`
	// Skipped counts the nodes left out of the middle of Chain. Reports with a chain
	// on every row cut those longer than 32, or they would grow with the square of the depth.
	Skipped int `json:"skipped,omitempty"`
	// Path leads through calls to the operation that the selector covers, if it takes any.
	Path []string `json:"path,omitempty"`
	// Source is the rule that the entry was imported from.
	Source string `json:"source,omitempty"`
}

// String says the derivation in a few words, such as "Nurse assigns Item.Get_*".
func (g Derivation) String() string {
	if g.If != "" && g.Effect == Prohibits {
		return g.Node + " prohibits " + g.Selector + " if " + g.If
	} else if g.If != "" {
		return g.Node + " grants " + g.Selector + " if " + g.If
	}
	switch g.Effect {
	case Assigns:
		return g.Node + " assigns " + g.Selector
	case Prohibits:
		return g.Node + " prohibits " + g.Selector
	case GrantsConditionally:
		return g.Node + " grants " + g.Selector + " when " + cmp.Or(g.When, "a condition holds")
	}
	if len(g.Chain) == 1 {
		return g.Node + " itself"
	}
	return g.Chain[0] + " descends from " + g.Node
}

// shortened leaves out the middle of a long chain.
func (g Derivation) shortened() Derivation {
	const ends = 16
	if n := len(g.Chain); n > 2*ends {
		g.Chain, g.Skipped = slices.Concat(g.Chain[:ends], g.Chain[n-ends:]), n-2*ends
	}
	return g
}

// chains walks from a node up through its ancestors, breadth first, and yields each with
// the chain of parents that led there. It enters only nodes for which within holds, and
// enters each by at most ways different chains.
func (r *Result) chains(from model.NodeID, ways int, within func(model.NodeID) bool, yield func(end model.NodeID, chain func() []string) bool) {
	r.chainsBy(func(id model.NodeID) []model.NodeID { return r.Nodes[id].ParentIDs }, from, ways, within, yield)
}

// chainsBy is chains through the nodes that above gives, in the place of the parents.
func (r *Result) chainsBy(above func(model.NodeID) []model.NodeID, from model.NodeID, ways int, within func(model.NodeID) bool, yield func(model.NodeID, func() []string) bool) {
	type link struct {
		node     model.NodeID
		length   int32
		previous int
	}
	links := append(make([]link, 0, 8), link{from, 1, -1})
	var entered map[model.NodeID]int // needed only once the chains have forked
	i := 0
	chain := func() []string {
		names := make([]string, links[i].length)
		for at := i; at >= 0; at = links[at].previous {
			names[links[at].length-1] = r.Nodes[links[at].node].Name
		}
		return names
	}
	for ; i < len(links); i++ {
		if !yield(links[i].node, chain) {
			return
		}
		parents := above(links[i].node)
		if len(parents) > 1 && entered == nil {
			entered = map[model.NodeID]int{}
		}
		for _, parent := range parents {
			if entered[parent] < ways && within(parent) {
				if links = append(links, link{parent, links[i].length + 1, i}); entered != nil {
					entered[parent]++
				}
			}
		}
	}
}

// inheritanceChain returns the shortest chain from a node to one of its ancestors.
func (r *Result) inheritanceChain(from, to model.NodeID) (g Derivation, ok bool) {
	r.chains(from, 1, func(model.NodeID) bool { return true }, func(end model.NodeID, chain func() []string) bool {
		if ok = end == to; ok {
			g = Derivation{Effect: Inherits, Node: r.Nodes[to].Name, Chain: chain()}
		}
		return !ok
	})
	return g, ok
}

// derivations returns up to limit ways in which a node is assigned or prohibited an
// operation, the nearest first. Grants with `if` stand in where there is no assignment.
func (r *Result) derivations(from model.NodeID, effect Effect, op model.OperationID, limit int) (found []Derivation) {
	has := func(s *Sets) bool {
		return effect == Assigns && s.Assigned.Has(op) || effect == Prohibits && s.Prohibited.Has(op)
	}
	above := func(id model.NodeID) []model.NodeID {
		if effect == Assigns {
			return r.sourcesOf(id, op)
		}
		return r.Nodes[id].ParentIDs
	}
	r.chainsBy(above, from, limit, func(id model.NodeID) bool { return has(&r.nodes[id].Sets) }, func(id model.NodeID, chain func() []string) bool {
		if has(&r.nodes[id].own) {
			n := r.Nodes[id].Node
			texts, covers := n.Assigned, r.nodes[id].assigned
			if effect == Prohibits {
				texts, covers = n.Prohibited, r.nodes[id].prohibited
			}
			for i := range covers.covering(op) {
				found = append(found, Derivation{Effect: effect, Node: n.Name, Selector: texts[i], Chain: chain(), Source: n.Sources[texts[i]]})
				if len(found) == limit {
					break
				}
			}
		}
		return len(found) < limit
	})
	if effect == Assigns && found == nil {
		for c := range r.clausesOn(from, op, grantsOfNode) {
			if found = append(found, r.clauseDerivation(from, c, op)); len(found) == limit {
				break
			}
		}
	}
	return found
}

// blockCause is why a node may not invoke an operation: the shortest call path to
// a prohibited one, and the nearest entry that prohibits that.
type blockCause struct {
	path       []model.OperationID
	derivation Derivation
}

// blockCause explains why a node blocks ops, by the one that is nearest to a prohibited operation.
func (r *Result) blockCause(id model.NodeID, ops, prohibited OperationSet) blockCause {
	b := blockCause{path: r.graph.shortestPath(ops, prohibited)}
	b.derivation = r.derivations(id, Prohibits, b.path[len(b.path)-1], 1)[0]
	if len(b.path) > 1 {
		b.derivation.Path = r.graph.pathNames(b.path)
	}
	return b
}

// anyBlockCause is blockCause for operations of which a node withholds some, with or without a condition.
func (r *Result) anyBlockCause(id model.NodeID, ops OperationSet) (b blockCause) {
	n := r.nodes[id]
	if blocked := ops.Intersect(n.Blocked); !blocked.Empty() {
		return r.blockCause(id, blocked, n.Prohibited)
	}
	op := ops.Intersect(n.mayBlock).first()
	for c := range r.clausesOn(id, op, prohibitionsOfNode) {
		if b.path == nil || c.If.Op == cond.OpTrue {
			b.derivation = r.clauseDerivation(id, c, op)
			b.path = r.graph.shortestPath(SetOf(op), r.covered(b.derivation.Selector))
		}
	}
	return b
}

// entriesOf returns the list of names or selectors that a node has under a key.
func entriesOf(n *model.Node, key string) *[]string {
	for _, f := range schema.For[model.Node]().Fields {
		if f.Key == key && f.Shape == schema.Texts {
			return reflect.ValueOf(n).Elem().Field(f.Index).Addr().Interface().(*[]string)
		}
	}
	return new([]string)
}
