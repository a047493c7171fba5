package analysis

import (
	"slices"

	"github.com/rolewright/rolewright/enforce/cond"
	"github.com/rolewright/rolewright/model"
)

// This file proves expectations for all requests, in a design that has conditions.

// premises returns what an expectation assumes of the requests for each operation that leads to a selector.
func (r *Result) premises(e *model.Expectation, text string) []Clause {
	c := r.covers[text]
	leading := r.leadingTo(c.all)
	if e.If == "" {
		return []Clause{{Operations: leading, If: always}}
	}
	w := r.divideWays(c, leading)
	return r.atEntries(e.If, &w)
}

// alone returns when a principal may invoke an operation with no roles but its own.
func (r *Result) alone(h principal, op model.OperationID) *cond.Expr {
	return h.fillIn(rolesAre(never, r.access(h, op)))
}

func (r *Result) proveCan(e *model.Expectation, text string) (Finding, func() []Fix) {
	h, f := r.expected(e, "can", text)
	c := r.covers[text]
	var first answer
	denied := func(op model.OperationID, premise *cond.Expr) bool {
		a := r.ask(h, op, h.fillIn(premise), r.alone(h, op))
		if !first.found {
			first = a
		}
		return a.found
	}
	f.Message = f.Subject + " should be able to " + r.doing(text) + ifClause(e.If) + ", but "
	missing := c.public.Minus(h.Allowed)
	if c.mode == model.Invoke {
		missing = missing.filter(func(op model.OperationID) bool {
			return e.If == "" && denied(op, always) || e.If != "" && denied(op, r.Condition(e.If, op))
		})
		if missing.Empty() {
			return Finding{}, nil
		}
		f.Message += r.lack(h, text, missing)
	} else {
		// Some one method must do for all those requests.
		for _, premise := range r.premises(e, text) {
			for op := range h.Allowed.Union(r.sometimes(h, premise.Operations)).Intersect(premise.Operations).All() {
				if !denied(op, premise.If) {
					return Finding{}, nil
				}
			}
		}
		if f.Message += "reaches no method that does"; first.found {
			f.Message += " so for every such request"
		} else if !missing.Empty() {
			denied(missing.first(), always)
		}
	}
	f.operations = missing
	r.explainLack(&f, h.prohibiting, missing)
	r.show(&f, first, r.denies)
	return f, func() []Fix {
		if len(h.granting) == 0 || missing.Empty() {
			return nil
		} else if c.mode != model.Invoke {
			return []Fix{r.allow(h.granting[0], SetOf(missing.first()))}
		}
		var narrow Fix
		if e.If != "" {
			narrow = addConditional(r.Nodes[h.granting[0]].Name, &model.Conditional{Grant: text, If: e.If})
		}
		return []Fix{narrow, r.allow(h.granting[0], missing)}
	}
}

// lack words what a principal is not allowed of a selector, for every request or for some.
func (r *Result) lack(h principal, text string, missing OperationSet) string {
	if op := missing.first(); !r.sometimes(h, SetOf(op)).Empty() {
		return "is allowed " + r.partOf(text, SetOf(op)) + " only if " + r.Sentence(r.access(h, op), op)
	}
	return "is not allowed " + r.partOf(text, missing)
}

// reaching returns the operations by which some request that meets a premise gets a principal to
// a selector, and the answer for one of them: a covered one if there is any.
func (r *Result) reaching(h principal, premises []Clause, text string) (entries OperationSet, first answer) {
	for _, premise := range premises {
		ops := h.Allowed.Intersect(premise.Operations).Union(r.sometimes(h, premise.Operations))
		entries = entries.Union(ops.filter(func(op model.OperationID) bool {
			a := r.ask(h, op, h.fillIn(cond.And(premise.If, r.access(h, op))), never)
			if a.found && (!first.found || r.covered(text).Has(op) && !r.covered(text).Has(first.op)) {
				first = a
			}
			return a.found
		}))
	}
	return entries, first
}

func (r *Result) entryDerivation(h principal, entry model.OperationID, text string) Derivation {
	g := r.derivation(r.grantor(h, entry), Assigns, entry)
	g.Path = r.graph.pathNames(r.graph.shortestPath(SetOf(entry), r.covered(text)))
	return g
}

func (r *Result) proveCannot(e *model.Expectation, text string) (Finding, func() []Fix) {
	h, f := r.expected(e, "cannot", text)
	mayReach := func(id model.NodeID) bool { return r.nodes[id].mayReach.Operations.Intersects(r.covered(text)) }
	if !slices.ContainsFunc(h.granting, mayReach) {
		return r.testCannotConditionally(h, f, text)
	}
	entries, first := r.reaching(h, r.premises(e, text), text)
	if entries.Empty() {
		return r.testCannotConditionally(h, f, text)
	}
	g := r.entryDerivation(h, first.op, text)
	f.Derivations, f.Path, f.operations = []Derivation{g}, g.Path, r.Reach(entries).Operations.Intersect(r.covered(text))
	f.Message = f.Subject + " should not be able to " + r.doing(text) + ifClause(e.If) + ", but can through " + f.Path[0] + ": " + g.String() + "."
	r.show(&f, first, r.allows)
	offenders := slices.DeleteFunc(slices.Clone(h.granting), func(id model.NodeID) bool { return !r.possibleFor(id).Intersects(entries) })
	return f, func() []Fix {
		return append([]Fix{r.prohibitIf(offenders, text, e.If)}, r.keepFrom(offenders, text)...)
	}
}

func (r *Result) proveOnly(e *model.Expectation, text string) (Finding, func() []Fix) {
	offenders := r.unlistedRoles(e, func(n *node) bool { return n.mayReach.Operations.Intersects(r.covered(text)) })
	if offenders == nil {
		return Finding{}, nil
	}
	var first answer
	premises := r.premises(e, text)
	offenders = slices.DeleteFunc(offenders, func(id model.NodeID) bool {
		_, a := r.reaching(r.nodePrincipal(id), premises, text)
		if !first.found {
			first = a
		}
		return !a.found
	})
	if !first.found {
		return Finding{}, nil
	}
	f := r.onlyFinding(e, text, offenders, "can", r.entryDerivation(first.principal, first.op, text))
	r.show(&f, first, r.allows)
	return f, func() []Fix {
		return append([]Fix{r.prohibitIf(offenders, text, e.If)}, r.keepFrom(offenders, text)...)
	}
}

func ifClause(text string) string {
	if text == "" {
		return ""
	}
	return " if " + text
}
