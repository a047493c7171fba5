package analysis

import (
	"context"
	"iter"
	"slices"
	"sync"

	"github.com/rolewright/rolewright/enforce/cond"
	"github.com/rolewright/rolewright/internal/condition"
	"github.com/rolewright/rolewright/internal/parallel"
	"github.com/rolewright/rolewright/model"
)

// The conditions that need no request.
var always, never = cond.Const(cond.True), cond.Const(cond.False)

// Clause is a condition, with the operations for which it stands just so.
type Clause struct {
	Operations OperationSet
	If         *cond.Expr

	node  model.NodeID
	entry int // in the node's Conditional
}

// Terms are all that a node, with its ancestors, says about requests. An enforcer needs no more.
//
// A role grants a request if Assigned has its operation, or one of Grants has it and is true.
// It prohibits the request if Blocked has the operation, or one of Prohibitions has it and is
// not false. A request is allowed if an active role grants it, and no role prohibits it that is
// active or, under concurrent activation, held. [Result.RoleCondition] joins a user's conditional
// role to both.
//
// Calls are already followed, and no condition has [cond.OpUnknown] or tests a value that its
// operations do not declare. Only grants test roles.
type Terms struct {
	Assigned, Blocked    OperationSet
	Grants, Prohibitions []Clause
}

// Conditional returns the operations of Grants, and those of Prohibitions.
func (t Terms) Conditional() (granted, prohibited OperationSet) {
	return operationsOf(t.Grants), operationsOf(t.Prohibitions)
}

// TermsOf returns a node's terms.
func (r *Result) TermsOf(id model.NodeID) Terms {
	t := Terms{Assigned: r.nodes[id].Assigned, Blocked: r.nodes[id].Blocked}
	for ancestor := range r.ancestry()[id].All() {
		t.Grants = append(t.Grants, r.nodes[ancestor].grants...)
		t.Prohibitions = append(t.Prohibitions, r.nodes[ancestor].prohibitions...)
	}
	return t
}

// RoleCondition returns the condition under which a user holds a role, for each public
// operation that the role's [Terms] may grant or prohibit. It is joined by && to each of those
// terms, and is the value of a test for that role or an ancestor. Where an operation does not
// declare a value, its test is [cond.OpUnknown]. It is nil for a role that is held outright.
//
// The operations include those of the user's other roles whose grants test roles.
func (r *Result) RoleCondition(user model.UserID, role model.NodeID) []Clause {
	u := &r.Users[user]
	if !slices.Contains(u.HeldConditionally, role) {
		return nil
	}
	n := r.nodes[role]
	ops := n.Assigned.Union(n.granted).Union(n.withheld).Union(r.join(u.Held, func(n *node) OperationSet { return n.intricate }))
	return groupByCondition(ops.Intersect(r.graph.public), func(op model.OperationID) *cond.Expr { return r.heldIf(u, role, op) })
}

// groupByCondition divides operations by the condition that each has, in the order of the first of each.
func groupByCondition(ops OperationSet, of func(model.OperationID) *cond.Expr) (clauses []Clause) {
	const few = 8 // up to here, comparing with each is cheaper than a key
	var positions map[string]int
	for op := range ops.All() {
		e := of(op)
		i := slices.IndexFunc(clauses[:min(len(clauses), few)], func(c Clause) bool { return c.If.Equal(e) })
		if i < 0 && len(clauses) >= few {
			if positions == nil {
				positions = map[string]int{}
			}
			key := condition.Key(e)
			if _, known := positions[key]; !known {
				positions[key] = len(clauses)
			}
			i = positions[key]
		}
		if i < 0 || i == len(clauses) {
			i, clauses = len(clauses), append(clauses, Clause{If: e})
		}
		clauses[i].Operations.push(op)
	}
	return clauses
}

// nodeClauses is what the entries with `if` come to for a node.
type nodeClauses struct {
	grants, prohibitions []Clause // its own, but for those that can never apply

	// With its ancestors': the operations of those grants, and of those prohibitions. intricate are the
	// granted ones that a condition might give to every request: it is constant, or tests the clock or roles.
	granted, mayBlock, intricate OperationSet
	// layered are those for which it may test several values of the object.
	layered OperationSet
	// sometimes is what it is allowed for some requests, and not for all.
	sometimes OperationSet
	exposed   func() OperationSet // see [Result.exposedTo]; nil if sometimes is empty
}

func hasIf(entry *model.Conditional) bool { return entry.If != "" }

// resolveClauses works out the own clauses of some nodes.
func (r *Result) resolveClauses(ctx context.Context, ids []model.NodeID) {
	if !r.anyClause {
		return
	}
	var prohibited []*cover
	for _, id := range ids {
		for _, entry := range r.Nodes[id].Conditional {
			if c := r.covers[entry.Selector()]; entry.Prohibit != "" {
				prohibited = append(prohibited, c)
			}
		}
	}
	ways := r.waysTo(ctx, prohibited...)
	parallel.Each(len(ids), func(i int) {
		id, n := ids[i], r.nodes[ids[i]]
		n.grants, n.prohibitions = nil, nil
		for position, entry := range r.Nodes[id].Conditional {
			add := func(list *[]Clause, clauses []Clause, applies func(*cond.Expr) bool) {
				for _, c := range clauses {
					if c.node, c.entry = id, position; applies(c.If) {
						*list = append(*list, c)
					}
				}
			}
			switch {
			case ctx.Err() != nil:
				return
			case entry.Prohibit != "":
				add(&n.prohibitions, r.atEntries(entry.If, ways[r.covers[entry.Prohibit]]), func(e *cond.Expr) bool { return !r.prover.Always(cond.Not(e)) })
			case hasIf(entry):
				add(&n.grants, groupByCondition(r.coveredPublic(entry.Grant), func(op model.OperationID) *cond.Expr { return r.Condition(entry.If, op) }), r.prover.Possible)
			}
		}
	})
}

func operationsOf(clauses []Clause) OperationSet {
	return unionOf(clauses, func(c Clause) OperationSet { return c.Operations })
}

// applyClauses takes a node's clauses, and its ancestors', into its sets. Its parents' are done.
func (r *Result) applyClauses(id model.NodeID) {
	n, parents := r.nodes[id], r.Nodes[id].ParentIDs
	n.granted = r.join(parents, func(p *node) OperationSet { return p.granted }).Union(operationsOf(n.grants))
	n.mayBlock = r.join(parents, func(p *node) OperationSet { return p.mayBlock }).Union(operationsOf(n.prohibitions))
	n.intricate = r.join(parents, func(p *node) OperationSet { return p.intricate })
	n.layered = r.join(parents, func(p *node) OperationSet { return p.layered }).Union(n.mayBlock)
	for _, c := range n.grants {
		if len(c.If.Terms) > 1 && len(objectRefs(c.If)) > 1 {
			n.layered = n.layered.Union(c.Operations)
		}
		if !c.If.IsTest() && len(c.If.Terms) == 0 || c.If.Uses(cond.Now, cond.ResourceID) || condition.TestsRoles(c.If) {
			n.intricate = n.intricate.Union(c.Operations)
		}
	}
	n.Assigned = n.Assigned.Union(n.intricate.Minus(n.Assigned).filter(func(op model.OperationID) bool { return r.prover.Always(r.grantOf(id, op)) }))
	n.withheld = n.Blocked.Union(n.mayBlock)
	n.Allowed = n.Assigned.Minus(n.withheld)
	open := n.Assigned.Union(n.granted).Minus(n.Blocked).Minus(n.Allowed)
	n.sometimes = open.Minus(open.Intersect(n.mayBlock).filter(func(op model.OperationID) bool { return !r.prover.Possible(r.accessOf(id, op)) }))
	if n.possible, n.exposed = n.Allowed.Union(n.sometimes), nil; !n.sometimes.Empty() {
		own := []cond.Source{cond.SubjectID}
		if r.Nodes[id].Public { // somebody who is not signed in has no values either
			own = append(own, cond.Subject)
		}
		n.exposed = sync.OnceValue(func() OperationSet {
			return n.Allowed.Union(n.sometimes.filter(func(op model.OperationID) bool { return r.prover.Possible(surely(r.accessOf(id, op), own...)) }))
		})
	}
}

func grantsOfNode(n *node) ([]Clause, OperationSet)       { return n.grants, n.granted }
func prohibitionsOfNode(n *node) ([]Clause, OperationSet) { return n.prohibitions, n.mayBlock }

// clausesOn yields the grants or the prohibitions, of a node and its ancestors, that have an operation.
func (r *Result) clausesOn(id model.NodeID, op model.OperationID, of func(*node) ([]Clause, OperationSet)) iter.Seq[*Clause] {
	return func(yield func(*Clause) bool) {
		if _, all := of(r.nodes[id]); !all.Has(op) {
			return
		}
		for ancestor := range r.ancestry()[id].All() {
			clauses, _ := of(r.nodes[ancestor])
			for i := range clauses {
				if clauses[i].Operations.Has(op) && !yield(&clauses[i]) {
					return
				}
			}
		}
	}
}

// clauseDerivation returns the entry behind a clause that a node has for an operation.
func (r *Result) clauseDerivation(from model.NodeID, c *Clause, op model.OperationID) Derivation {
	g, _ := r.inheritanceChain(from, c.node)
	n := r.Nodes[c.node]
	entry := n.Conditional[c.entry]
	g.Effect, g.Selector, g.If, g.Source = GrantsConditionally, entry.Selector(), entry.If, n.Sources[entry.Selector()]
	if entry.Prohibit != "" {
		path := r.graph.shortestPath(SetOf(op), r.covered(entry.Prohibit))
		if g.Effect = Prohibits; len(path) > 1 {
			g.Path = r.graph.pathNames(path)
		}
	}
	return g
}
