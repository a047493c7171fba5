package analysis

import (
	"slices"

	"github.com/rolewright/rolewright/enforce/cond"
	"github.com/rolewright/rolewright/internal/text/distinct"
	"github.com/rolewright/rolewright/model"
)

var conditionImpossible = Rule{
	ID: "condition-impossible", Level: IntraRole, Severity: Error,
	Summary: "A conditional entry can never apply, or prohibitions cancel a grant for every request.",
	local:   true,
	run: func(p *pass) {
		if !p.anyIf {
			return
		}
		for id, n := range p.eachNode {
			for i, entry := range p.entriesWithIf(id) {
				f := Finding{Subject: n.Name, Entry: entryKey(entry), At: roleAt(n).Item("conditional", i), Derivations: []Derivation{ownEntry(n, entry)}}
				if entry.Grant != "" {
					p.checkGrant(f, id, i)
				} else {
					p.checkProhibition(f, id, i)
				}
			}
			p.checkAssignments(id)
		}
		for _, u := range p.eachUser {
			p.checkConditionalRoles(u)
		}
	},
}

// entriesWithIf yields a node's own entries with `if` that cover something, but for repeats.
func (r *Result) entriesWithIf(id model.NodeID) func(func(int, *model.Conditional) bool) {
	return func(yield func(int, *model.Conditional) bool) {
		seen := map[model.Conditional]bool{}
		for i, entry := range r.Nodes[id].Conditional {
			if hasIf(entry) && !seen[*entry] && !r.coveredPublic(entry.Selector()).Empty() && !yield(i, entry) {
				return
			}
			seen[*entry] = true
		}
	}
}

func entryKey(entry *model.Conditional) string {
	if entry.Prohibit != "" {
		return "prohibit " + entry.Prohibit + ifClause(entry.If)
	}
	return "grant " + entry.Grant + ifClause(entry.If)
}

func ownEntry(n *model.ResolvedNode, entry *model.Conditional) Derivation {
	g := Derivation{Effect: GrantsConditionally, Node: n.Name, Selector: entry.Selector(), If: entry.If, Chain: []string{n.Name}, Source: n.Sources[entry.Selector()]}
	if entry.Prohibit != "" {
		g.Effect = Prohibits
	}
	return g
}

func clausesOfEntry(clauses []Clause, entry int) []Clause {
	first, _ := slices.BinarySearchFunc(clauses, entry, func(c Clause, entry int) int { return c.entry - entry })
	end := first
	for end < len(clauses) && clauses[end].entry == entry {
		end++
	}
	return clauses[first:end]
}

func (p *pass) checkGrant(f Finding, id model.NodeID, position int) {
	r, n := p.Result, p.nodes[id]
	entry, clauses := r.Nodes[id].Conditional[position], clausesOfEntry(n.grants, position)
	var excluded error
	possible := func(c Clause) bool {
		return r.prover.Possible(r.withRoles(c.If, func(role model.NodeID, test *cond.Expr) *cond.Expr {
			if err := r.activeViolation(id, role); err != nil && !r.ancestry()[id].Has(role) {
				excluded = err
				return never
			}
			return test
		}))
	}
	survives := func(c Clause) bool {
		for op := range c.Operations.Minus(n.Blocked).All() {
			if !n.mayBlock.Has(op) || r.prover.Possible(cond.And(c.If, cond.Not(r.prohibitionOf(id, op)))) {
				return true
			}
		}
		return false
	}
	cancelled := false
	f.Message, f.operations = f.Derivations[0].String(), r.coveredPublic(entry.Grant)
	switch {
	case len(clauses) == 0:
		f.Message += ", which is true for no request."
	case !slices.ContainsFunc(clauses, possible):
		f.Message += ", which is true for no request: " + excluded.Error() + "."
	case !slices.ContainsFunc(clauses, survives):
		b := r.anyBlockCause(id, operationsOf(clauses))
		f.Message += ", but no request escapes the prohibitions: " + b.String() + "." + b.unknownBecause()
		f.Path, f.Derivations = r.graph.pathNames(b.path), append(f.Derivations, b.derivation)
		cancelled = true
	default:
		return
	}
	ops, name := f.operations, f.Subject
	f.remedies = func() []Fix {
		if !cancelled {
			return []Fix{removeConditional(name, entry)}
		}
		return []Fix{removeConditional(name, entry), r.liftProhibitions(id, ops)}
	}
	p.report(f)
}

// unknownBecause explains, in a further sentence, why a prohibition with a condition can apply to every request of a caller.
func (b blockCause) unknownBecause() string {
	if b.derivation.If == "" || len(b.path) < 2 {
		return ""
	}
	return " A prohibition applies unless it is false, and a request says nothing of other objects, or of an inner call's arguments."
}

func (p *pass) checkProhibition(f Finding, id model.NodeID, position int) {
	entry, name := p.Nodes[id].Conditional[position], f.Subject
	clauses := clausesOfEntry(p.nodes[id].prohibitions, position)
	switch f.Message = f.Derivations[0].String(); {
	case len(clauses) == 0:
		f.Message += ", which is false for every request."
	case !slices.ContainsFunc(clauses, func(c Clause) bool { return p.prover.Possible(c.If) }):
		f.Severity, f.Message = Warning, f.Message+", which is true for no request. It applies only where a value is missing or has the wrong type."
	default:
		return
	}
	f.remedies = func() []Fix { return []Fix{removeConditional(name, entry)} }
	p.report(f)
}

// checkAssignments reports the assignments that prohibitions with `if` cancel. Other rules report what the plain ones do.
func (p *pass) checkAssignments(id model.NodeID) {
	r, n, sets := p.Result, &p.Nodes[id], p.nodes[id]
	if !sets.own.Assigned.Intersects(sets.mayBlock) {
		return
	}
	for i, text := range distinct.All(n.Assigned) {
		ops := sets.assigned.covers[i].public
		if ops.SubsetOf(sets.Blocked) || ops.Intersects(sets.possible) || p.stands(id, text) {
			continue
		}
		b := r.anyBlockCause(id, ops.Minus(sets.Blocked))
		p.report(Finding{
			Subject: n.Name, Entry: text, At: roleAt(n).Item("assigned", i), Path: r.graph.pathNames(b.path), operations: ops,
			Message:     n.Name + " is assigned " + text + ", but no request escapes the prohibitions: " + b.String() + "." + b.unknownBecause(),
			Derivations: []Derivation{{Effect: Assigns, Node: n.Name, Selector: text, Chain: []string{n.Name}, Source: n.Sources[text]}, b.derivation},
			remedies: func() []Fix {
				return append([]Fix{removeEntry(n.Name, "assigned", text), r.liftProhibitions(id, ops)}, r.removeCall(b.path)...)
			},
		})
	}
}

// checkConditionalRoles reports the roles that a user holds under a condition that nothing they grant can meet.
func (p *pass) checkConditionalRoles(u *model.ResolvedUser) {
	for i, entry := range u.Conditional {
		role, _ := p.Node(entry.Role)
		possible := func(op model.OperationID) bool { return p.prover.Possible(fillIn(u, p.Condition(entry.If, op))) }
		// Most roles pass at their first operation. One that grants nothing is held for its prohibitions.
		ops := p.possibleFor(role)
		if ops.Empty() {
			ops = SetOf(p.Representatives(entry.If)...)
		}
		if ops.Empty() || ops.any(possible) || slices.ContainsFunc(u.Conditional[:i], func(c *model.ConditionalRole) bool { return *c == *entry }) {
			continue
		}
		p.report(Finding{
			Subject: u.Name, Entry: "role " + entry.Role + ifClause(entry.If), At: model.Path{"users", u.Name}.Item("conditional", i), Related: []string{entry.Role},
			Message: u.Name + " holds " + entry.Role + ifClause(entry.If) + ", which is true for no request that " + entry.Role + " grants.",
			remedies: func() []Fix {
				return []Fix{removeConditionalRole(u.Name, entry)}
			},
		})
	}
}
