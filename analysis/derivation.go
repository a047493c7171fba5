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

// derivations returns up to limit ways in which a node is assigned or prohibited an
// operation, the nearest first. Grants with `if` stand in where there is no assignment.
func (r *Result) derivations(from model.NodeID, effect Effect, op model.OperationID, limit int) []Derivation {
	return r.appendDerivations(nil, from, effect, op, limit)
}

// derivation returns the nearest of [Result.derivations]. There must be one.
func (r *Result) derivation(from model.NodeID, effect Effect, op model.OperationID) Derivation {
	return r.appendDerivations(make([]Derivation, 0, 1), from, effect, op, 1)[0]
}

// appendDerivations takes an empty list, which may lie on the caller's stack.
func (r *Result) appendDerivations(found []Derivation, from model.NodeID, effect Effect, op model.OperationID, limit int) []Derivation {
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
	if effect == Assigns && len(found) == 0 {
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
	return r.blockCauseAlong(id, r.graph.shortestPath(ops, prohibited))
}

func (r *Result) blockCauseAlong(id model.NodeID, path []model.OperationID) blockCause {
	b := blockCause{path: path}
	b.derivation = r.derivation(id, Prohibits, b.path[len(b.path)-1])
	if len(b.path) > 1 {
		b.derivation.Path = r.graph.pathNames(b.path)
	}
	return b
}

// namesOfPath returns the names of a cause's path, and shares them with its derivation where that has them.
func (r *Result) namesOfPath(b *blockCause) []string {
	if len(b.path) > 1 && len(b.derivation.Path) == len(b.path) {
		return b.derivation.Path
	}
	return r.graph.pathNames(b.path)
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
