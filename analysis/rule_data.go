package analysis

import (
	"slices"

	"github.com/rolewright/rolewright/model"
)

var dataStillReachable = Rule{
	ID: "data-still-reachable", Level: IntraRole, Severity: Warning,
	Summary: "A method is prohibited by name, yet the node reaches the same data through others.",
	local:   true,
	run: func(p *pass) {
		leaks := make(map[model.NodeID]OperationSet, len(p.onlyNodes))
		leaksOf := func(id model.NodeID) OperationSet {
			found, known := leaks[id]
			if n := p.nodes[id]; !known && !n.possible.Empty() {
				found = n.byName.filter(func(op model.OperationID) bool { return p.dataReached(op, &n.mayReach) })
				leaks[id] = found
			}
			return found
		}
		for id, n := range p.eachNode {
			fresh := leaksOf(id)
			for _, parent := range n.ParentIDs {
				fresh = fresh.Minus(leaksOf(parent))
			}
			for seen := map[string]bool{}; !fresh.Empty(); {
				derivation := p.prohibitionByName(id, fresh.first())
				ops := fresh.Intersect(p.covered(derivation.Selector))
				if fresh = fresh.Minus(ops); !seen[derivation.Selector] && !p.stands(id, derivation.Selector) {
					seen[derivation.Selector] = true
					p.reportLeak(id, derivation, ops)
				}
			}
		}
	},
}

// dataOf returns what an operation writes or, if it writes nothing, reads.
func (r *Result) dataOf(op model.OperationID) (model.Mode, []model.Access) {
	if writes := r.Operations[op].Writes; len(writes) > 0 {
		return model.Write, writes
	}
	return model.Read, r.Operations[op].Reads
}

func (r *Result) dataReached(op model.OperationID, reach *Reach) bool {
	mode, accesses := r.dataOf(op)
	reached := reach.Reads
	if mode == model.Write {
		reached = reach.Writes
	}
	for _, access := range accesses {
		if !reached.Has(access.Field) || access.Subtypes && !SetOf(r.Touched(access)...).SubsetOf(reached) {
			return false
		}
	}
	return len(accesses) > 0
}

// prohibitionByName returns the nearest selector of methods that prohibits an operation.
func (r *Result) prohibitionByName(from model.NodeID, op model.OperationID) (g Derivation) {
	r.chains(from, 1, func(id model.NodeID) bool { return r.nodes[id].byName.Has(op) }, func(id model.NodeID, chain func() []string) bool {
		n := r.Nodes[id].Node
		for i := range r.nodes[id].prohibited.covering(op) {
			if text := n.Prohibited[i]; r.covers[text].mode == model.Invoke {
				g = Derivation{Effect: Prohibits, Node: n.Name, Selector: text, Chain: chain(), Source: n.Sources[text]}
				return false
			}
		}
		return true
	})
	return g
}

func (p *pass) reportLeak(id model.NodeID, derivation Derivation, ops OperationSet) {
	r, n, op := p.Result, &p.Nodes[id], ops.first()
	mode, accesses := r.dataOf(op)
	field := accesses[0].Field
	others := SetOf(r.Using(mode, []model.FieldID{field})...).Intersect(r.nodes[id].mayReach.Operations)
	path := r.graph.pathNames(r.graph.shortestPath(r.possibleFor(id), others))
	at := roleAt(n)
	if derivation.Node == n.Name {
		at = at.Item("prohibited", slices.Index(n.Prohibited, derivation.Selector))
	}
	p.report(Finding{
		Subject: n.Name, Entry: derivation.Selector, At: at, Path: path, Derivations: []Derivation{derivation}, operations: ops,
		Related: []string{r.Fields[field].Name},
		Message: n.Name + " is prohibited " + r.Operations[op].Name + ", but can still " + string(mode) + " " +
			r.Fields[field].Name + " through " + path[0] + ".",
		remedies: func() []Fix {
			var selectors []string
			for op := range ops.All() {
				mode, accesses := r.dataOf(op)
				selectors = append(selectors, string(mode)+" "+r.Fields[accesses[0].Field].Name)
			}
			return []Fix{addEntries(n.Name, "prohibited", slices.Compact(sorted(selectors)))}
		},
	})
}
