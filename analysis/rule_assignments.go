package analysis

import (
	"slices"

	"github.com/rolewright/rolewright/internal/text/distinct"
	"github.com/rolewright/rolewright/model"
)

// The rules on an assignment that a prohibition takes back. Each assignment
// falls under at most one of them.
var (
	assignedAndProhibited = lossRule(Rule{
		ID: "assigned-and-prohibited", Level: IntraRole, Severity: Error,
		Summary: "A node prohibits all that one of its own assignments covers.",
	}, "but may not invoke it")
	reachesProhibited = lossRule(Rule{
		ID: "reaches-prohibited", Level: IntraRole, Severity: Error,
		Summary: "An assigned method calls one that the same node prohibits.",
	}, "but can never use it")
	hiddenByCall = lossRule(Rule{
		ID: "hidden-by-call", Level: IntraRole, Severity: Warning,
		Summary: "An assignment loses an operation only because of what that operation calls.",
	}, "but loses part of it")
	inheritedProhibition = lossRule(Rule{
		ID: "inherited-prohibition", Level: InterRole, Severity: Error,
		Summary: "An ancestor's prohibition blocks all that an assignment covers.",
	}, "but inherits a prohibition that blocks it")
)

// loss is an assignment that loses operations to prohibitions.
type loss struct {
	node       model.NodeID
	position   int
	lost       OperationSet
	witnesses  OperationSet // the lost operations from which the finding picks its path
	prohibited OperationSet // where their paths end; empty if a prohibition with `if` takes them
}

// findLosses returns the losses by the id of their rule.
func (p *pass) findLosses() map[string][]loss {
	losses := map[string][]loss{}
	for id, n := range p.eachNode {
		sets := p.nodes[id]
		if !sets.own.Assigned.Intersects(sets.withheld) {
			continue
		}
		for i := range distinct.All(n.Assigned) {
			ops := sets.assigned.covers[i].public
			l := loss{node: id, position: i, lost: ops, prohibited: sets.own.Prohibited}
			var rule string
			switch {
			case !ops.Intersects(sets.withheld):
				continue
			case !ops.Intersects(sets.Blocked):
				// A call hides from a condition what it tests. If that cancels the whole assignment, condition-impossible reports it.
				rule, l.prohibited = "hidden-by-call", OperationSet{}
				l.lost = ops.Minus(sets.possible).filter(func(op model.OperationID) bool {
					return ops.Intersects(sets.possible) && len(p.anyBlockCause(id, SetOf(op)).path) > 1
				})
				l.witnesses = l.lost
			case ops.SubsetOf(sets.own.Prohibited):
				rule, l.witnesses = "assigned-and-prohibited", ops
			case ops.SubsetOf(sets.own.Blocked):
				rule, l.witnesses = "reaches-prohibited", ops.Minus(sets.own.Prohibited)
			case ops.SubsetOf(sets.Blocked):
				rule, l.witnesses, l.prohibited = "inherited-prohibition", ops.Minus(sets.own.Blocked), sets.Prohibited
			default:
				l.lost = ops.Intersect(sets.Blocked).Minus(sets.Prohibited)
				rule, l.witnesses, l.prohibited = "hidden-by-call", l.lost, sets.Prohibited
			}
			if !l.lost.Empty() {
				losses[rule] = append(doubled(losses[rule]), l)
			}
		}
	}
	return losses
}

// lossRule gives a rule the losses that fall under it. but is the clause that follows "X is assigned Y" in its message.
func lossRule(rule Rule, but string) Rule {
	rule.local = true
	rule.run = func(p *pass) {
		losses := p.losses()[rule.ID]
		if p.trial == nil {
			p.findings = slices.Grow(p.findings, len(losses))
		}
		for i := range losses {
			l, r := &losses[i], p.Result
			n := &p.Nodes[l.node]
			text := n.Assigned[l.position]
			if !p.running(i) || p.stands(l.node, text) {
				continue
			}
			var b blockCause
			if l.prohibited.Empty() {
				b = r.anyBlockCause(l.node, l.witnesses)
			} else {
				b = r.blockCauseAlong(l.node, p.paths.shortestPath(l.witnesses, l.prohibited))
			}
			path := b.path
			p.report(Finding{
				Subject: n.Name, Entry: text, At: model.Path{"roles", n.Name}.Item("assigned", l.position),
				Message:     n.Name + " is assigned " + text + " " + but + ": " + b.String() + ".",
				Path:        r.namesOfPath(&b),
				Derivations: []Derivation{{Effect: Assigns, Node: n.Name, Selector: text, Chain: []string{n.Name}, Source: n.Sources[text]}, b.derivation},
				operations:  l.lost,
				remedies: func() []Fix {
					first := removeEntry(n.Name, "assigned", text)
					if rule.Severity == Warning {
						first = addEntries(n.Name, "prohibited", r.Names(l.lost))
					}
					return append([]Fix{first, r.liftProhibitions(l.node, l.witnesses)}, r.removeCall(path)...)
				},
			})
		}
	}
	return rule
}

var redundantAssignment = Rule{
	ID: "redundant-assignment", Level: InterRole, Severity: Note,
	Summary: "A node's ancestors already assign all that one of its assignments covers.",
	run: func(p *pass) {
		for id, n := range p.eachNode {
			if !slices.ContainsFunc(n.ParentIDs, func(parent model.NodeID) bool { return p.nodes[id].own.Assigned.Intersects(p.nodes[parent].Assigned) }) {
				continue
			}
			inherited := p.join(n.ParentIDs, func(parent *node) OperationSet { return parent.Assigned })
			for i, text := range distinct.All(n.Assigned) {
				ops := p.nodes[id].assigned.covers[i].public
				if ops.Empty() || !ops.SubsetOf(inherited) {
					continue
				}
				parent := n.ParentIDs[slices.IndexFunc(n.ParentIDs, func(parent model.NodeID) bool { return p.nodes[parent].Assigned.Has(ops.first()) })]
				derivation := p.derivation(parent, Assigns, ops.first())
				derivation.Chain = append([]string{n.Name}, derivation.Chain...)
				p.report(Finding{
					Subject: n.Name, Entry: text, At: roleAt(n).Item("assigned", i),
					Message:     n.Name + " assigns " + text + ", which it already inherits: " + derivation.String() + ".",
					Derivations: []Derivation{derivation}, operations: ops,
					remedies: func() []Fix { return []Fix{removeEntry(n.Name, "assigned", text)} },
				})
			}
		}
	},
}

var commonAssignment = Rule{
	ID: "common-assignment", Level: IntraHierarchy, Severity: Note,
	Summary: "All the children of a node assign the same operations.",
	run: func(p *pass) {
		for id, n := range p.eachNode {
			if len(n.ChildIDs) < 2 {
				continue
			}
			common := p.nodes[n.ChildIDs[0]].own.Assigned
			for _, child := range n.ChildIDs[1:] {
				common = common.Intersect(p.nodes[child].own.Assigned)
			}
			if common = common.Minus(p.nodes[id].Assigned); common.Empty() {
				continue
			}
			r := p.Result
			p.report(Finding{
				Subject: n.Name, At: roleAt(n), Related: r.nodeNames(n.ChildIDs), operations: common,
				Message:  "Every child of " + n.Name + " assigns " + r.some(common) + ", which " + n.Name + " could assign once.",
				remedies: func() []Fix { return []Fix{r.moveUp(n, common)} },
			})
		}
	},
}

// moveUp assigns operations on a node, and removes the children's entries that this covers.
func (r *Result) moveUp(n *model.ResolvedNode, ops OperationSet) Fix {
	edits := []Fix{addEntries(n.Name, "assigned", r.Names(ops))}
	for _, child := range n.ChildIDs {
		for _, text := range r.Nodes[child].Assigned {
			if covered := r.coveredPublic(text); !covered.Empty() && covered.SubsetOf(ops) {
				edits = append(edits, removeEntry(r.Nodes[child].Name, "assigned", text))
			}
		}
	}
	return combine("Move "+r.some(ops)+" up to "+n.Name, edits...)
}

func (r *Result) nodeNames(ids []model.NodeID) []string {
	names := make([]string, len(ids))
	for i, id := range ids {
		names[i] = r.Nodes[id].Name
	}
	return names
}
