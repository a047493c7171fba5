package analysis

import (
	"cmp"
	"slices"

	"github.com/rolewright/rolewright/enforce/cond"
	"github.com/rolewright/rolewright/internal/condition"
	"github.com/rolewright/rolewright/model"
)

var conditionVoid = Rule{
	ID: "condition-void", Level: InterRole, Severity: Warning,
	Summary: "The node that states a condition has the operation without it, or an ancestor has.",
	local:   true,
	run: func(p *pass) {
		if !p.anyIf {
			return
		}
		for id := range p.eachNode {
			for i, entry := range p.entriesWithIf(id) {
				if ops := p.coveredPublic(entry.Selector()).Minus(p.nodes[id].Blocked); entry.Grant == "" || ops.Empty() {
					continue
				} else if ops.SubsetOf(p.nodes[id].Assigned) {
					p.checkAssignedAnyway(id, i, ops)
				} else {
					p.checkGrantedAnyway(id, i)
				}
			}
		}
		for _, u := range p.eachUser {
			p.checkHeldAnyway(u)
		}
	},
}

// voidFinding is about a node's conditional grant of some operations, which another entry gives anyway.
func (r *Result) voidFinding(id model.NodeID, position int, ops OperationSet, wider Derivation) Finding {
	n := &r.Nodes[id]
	own := ownEntry(n, n.Conditional[position])
	return Finding{
		Subject: n.Name, Entry: entryKey(n.Conditional[position]), At: roleAt(n).Item("conditional", position), operations: ops,
		Derivations: []Derivation{own, wider}, Message: own.String() + ", but has it without that condition: " + wider.String() + ".",
	}
}

func (p *pass) checkAssignedAnyway(id model.NodeID, position int, ops OperationSet) {
	r := p.Result
	if ops.any(func(op model.OperationID) bool { return r.derivation(id, Assigns, op).Effect != Assigns }) {
		return // a condition that always holds makes no other void
	}
	f := r.voidFinding(id, position, ops, r.derivation(id, Assigns, ops.first()))
	f.remedies = func() []Fix {
		var edits []Fix
		var owners []string
		for _, owner := range r.Ancestors(id) {
			if narrowed := r.withoutAssignments(r.Nodes[owner].Node, ops); narrowed != nil {
				edits, owners = append(edits, narrowed...), append(owners, r.Nodes[owner].Name)
			}
		}
		return []Fix{
			combine("Stop assigning "+r.some(ops)+" to "+and(owners)+" without a condition", edits...),
			removeConditional(r.Nodes[id].Name, r.Nodes[id].Conditional[position]),
		}
	}
	p.report(f)
}

// checkGrantedAnyway reports a grant that only adds tests to another, as when a child asks for a second factor and its parent does not.
func (p *pass) checkGrantedAnyway(id model.NodeID, position int) {
	r, clauses := p.Result, clausesOfEntry(p.nodes[id].grants, position)
	if len(clauses) == 0 {
		return
	}
	var wider *Clause
	for _, c := range clauses {
		for rest := c.Operations; !rest.Empty(); {
			next := r.widerGrant(id, c, rest.first())
			if next == nil {
				return
			}
			wider, rest = cmp.Or(wider, next), rest.Minus(next.Operations)
		}
	}
	ops, name, entry := operationsOf(clauses), r.Nodes[id].Name, r.Nodes[id].Conditional[position]
	f := r.voidFinding(id, position, ops, r.clauseDerivation(id, wider, clauses[0].Operations.first()))
	f.remedies = func() []Fix {
		var enforce Fix
		if e := clauses[0].If; !condition.TestsRoles(e) {
			limit := r.prohibitIf([]model.NodeID{id}, entry.Grant, cond.Not(e).String())
			enforce = combine(limit.Label+", in place of the grant", limit, removeConditional(name, entry))
		}
		return []Fix{enforce, removeConditional(name, entry)}
	}
	p.report(f)
}

// widerGrant returns a node's grant of an operation that is true whenever a clause is, and for more requests, or nil.
func (r *Result) widerGrant(id model.NodeID, c Clause, op model.OperationID) *Clause {
	for other := range r.clausesOn(id, op, grantsOfNode) {
		if !other.If.Equal(c.If) && r.prover.Implies(c.If, other.If) && !r.prover.Implies(other.If, c.If) {
			return other
		}
	}
	return nil
}

// checkHeldAnyway reports the roles that a user holds both under a condition and without one.
func (p *pass) checkHeldAnyway(u *model.ResolvedUser) {
	for i, entry := range u.Conditional {
		if !slices.Contains(u.Roles, entry.Role) || slices.ContainsFunc(u.Conditional[:i], func(c *model.ConditionalRole) bool { return *c == *entry }) {
			continue
		}
		p.report(Finding{
			Subject: u.Name, Entry: "role " + entry.Role + ifClause(entry.If), At: model.Path{"users", u.Name}.Item("conditional", i), Related: []string{entry.Role},
			Message: u.Name + " holds " + entry.Role + ifClause(entry.If) + ", but also holds it without that condition.",
			remedies: func() []Fix {
				return []Fix{userFix("Let "+u.Name+" hold "+entry.Role+" only under the condition", u.Name, func(u *model.User) {
					u.Roles = slices.DeleteFunc(u.Roles, func(role string) bool { return role == entry.Role })
				}), removeConditionalRole(u.Name, entry)}
			},
		})
	}
}
