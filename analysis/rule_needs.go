package analysis

import (
	"slices"

	"github.com/rolewright/rolewright/internal/text/distinct"
	"github.com/rolewright/rolewright/model"
)

var needUnmet = Rule{
	ID: "need-unmet", Level: IntraRole, Severity: Error,
	Summary: "A node is not allowed something that its job needs.",
	local:   true,
	run: func(p *pass) {
		for id, n := range p.eachNode {
			for i, text := range distinct.All(n.Needs) {
				missing := p.coveredPublic(text).Minus(p.possibleFor(id))
				if missing.Empty() {
					continue
				}
				r := p.Result
				f := Finding{
					Subject: n.Name, Entry: text, At: roleAt(n).Item("needs", i), operations: missing,
					Message:  n.Name + " needs " + text + ", but is not allowed " + r.partOf(text, missing),
					remedies: func() []Fix { return []Fix{r.allow(id, missing), removeEntry(n.Name, "needs", text)} },
				}
				r.explainLack(&f, []model.NodeID{id}, missing)
				p.report(f)
			}
		}
	},
}

// explainLack finishes a finding's message. If one of the nodes blocks a missing
// operation, it adds that prohibition to the message and to the evidence.
func (r *Result) explainLack(f *Finding, nodes []model.NodeID, missing OperationSet) {
	for _, id := range nodes {
		if missing.Intersects(r.nodes[id].withheld) {
			b := r.anyBlockCause(id, missing)
			f.Message, f.Path, f.Derivations = f.Message+": "+b.String(), r.graph.pathNames(b.path), []Derivation{b.derivation}
			break
		}
	}
	f.Message += "."
}

var excessPrivilege = Rule{
	ID: "excess-privilege", Level: IntraRole, Severity: Warning,
	Summary: "A node that states its needs is allowed more than they cover.",
	local:   true,
	run: func(p *pass) {
		if !slices.ContainsFunc(slices.Collect(each(p.onlyNodes, len(p.Nodes))), func(id model.NodeID) bool { return len(p.Nodes[id].Needs) > 0 }) {
			return
		}
		needs := make([]OperationSet, len(p.nodes))
		for _, id := range p.Order {
			inherited := unionOf(p.Nodes[id].ParentIDs, func(parent model.NodeID) OperationSet { return needs[parent] })
			needs[id] = inherited.Union(unionOf(p.Nodes[id].Needs, p.coveredPublic))
		}
		for id, n := range p.eachNode {
			if len(n.Needs) == 0 || p.possibleFor(id).SubsetOf(needs[id]) {
				continue
			}
			r, excess := p.Result, p.possibleFor(id).Minus(needs[id])
			p.report(Finding{
				Subject: n.Name, At: roleAt(n, "needs"), operations: excess, Derivations: r.derivations(id, Assigns, excess.first(), 1),
				Message: n.Name + " is allowed " + r.some(excess) + ", which it does not need.",
				remedies: func() []Fix {
					return []Fix{r.unassign(id, excess), addEntries(n.Name, "prohibited", r.Names(excess)), addEntries(n.Name, "needs", r.Names(excess))}
				},
			})
		}
	},
}

var emptyRole = Rule{
	ID: "empty-role", Level: IntraRole, Severity: Warning,
	Summary: "A role is allowed nothing.",
	local:   true,
	run: func(p *pass) {
		empty := func(id model.NodeID) bool { return p.isRole(id) && p.possibleFor(id).Empty() }
		for id, n := range p.eachNode {
			// A role that adds nothing to empty roles only repeats their finding.
			repeats := len(n.ParentIDs) > 0 && p.nodes[id].own.Assigned.Empty() &&
				!slices.ContainsFunc(n.ParentIDs, func(parent model.NodeID) bool { return !empty(parent) })
			if empty(id) && !repeats {
				p.report(Finding{Subject: n.Name, At: roleAt(n), Message: n.Name + " is allowed nothing" + conditionsAside(!p.conditionalOn(id).Empty())})
			}
		}
	},
}

func (r *Result) isRole(id model.NodeID) bool { return r.Nodes[id].Level() == model.KindRole }
