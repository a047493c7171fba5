package analysis

import (
	"slices"
	"strings"

	"github.com/rolewright/rolewright/enforce/cond"
	"github.com/rolewright/rolewright/internal/condition"
	"github.com/rolewright/rolewright/model"
)

// HasConditions reports whether anything in the design has an `if`.
func (r *Result) HasConditions() bool { return r.anyIf }

// AllowedIf returns the condition that is true for just the requests in which a node or user
// may invoke an operation: [cond.OpTrue] for all, and [cond.OpFalse] for none.
//
// For a user it covers every legal activation, and subject.id and the user's attributes are
// filled in. For a node, subject.id stands for whoever holds it, and tests of roles that are
// not among its ancestors stay.
func (r *Result) AllowedIf(s Subject, op model.OperationID) (*cond.Expr, error) {
	h, err := r.principal(s)
	if err != nil {
		return nil, err
	}
	return r.plainly(h.fillIn(r.access(h, op))), nil
}

// plainly returns a constant for a condition that is proved to be one.
func (r *Result) plainly(e *cond.Expr) *cond.Expr {
	if !r.prover.Possible(e) {
		return never
	} else if r.prover.Always(e) {
		return always
	}
	return e
}

// Sometimes returns the operations that some request may invoke as a node or user, and that
// are not in its allowed set. Grants with `when` are not among them.
func (r *Result) Sometimes(s Subject) (OperationSet, error) {
	h, err := r.principal(s)
	if err != nil {
		return OperationSet{}, err
	}
	return r.sometimes(h, r.graph.public), nil
}

// Conditionals lists what a node or user has only under a condition, by the names of the operations.
func (r *Result) Conditionals(s Subject) ([]ConditionalGrant, error) {
	h, err := r.principal(s)
	if err != nil {
		return nil, err
	}
	return r.conditionals(h, r.graph.public), nil
}

// SometimesOf is [Result.Sometimes] for a node, with all that those operations and its allowed ones lead to.
func (r *Result) SometimesOf(id model.NodeID) (OperationSet, Reach) {
	return r.nodes[id].sometimes, r.nodes[id].mayReach
}

// BlockedOf returns the operations that a prohibition keeps from a node in every request. Of those
// that a prohibition with `if` covers, it has only the ones that the node is granted.
func (r *Result) BlockedOf(id model.NodeID) OperationSet {
	n := r.nodes[id]
	return n.Blocked.Union(n.mayBlock.Intersect(n.Assigned.Union(n.granted)).Minus(n.possible))
}

// Sentence words a condition on an operation, to follow "allowed if". It leaves out the tests that others make needless.
func (r *Result) Sentence(e *cond.Expr, op model.OperationID) string {
	return r.simpleSentence(r.prover.Simplify(e), op)
}

// simpleSentence is [Result.Sentence] for a condition that is simplified already.
func (r *Result) simpleSentence(e *cond.Expr, op model.OperationID) string {
	return condition.Sentence(e, r.Types[r.Operations[op].Type].Name)
}

// grantOf returns when a node is granted an operation. Tests of its own ancestry are settled.
func (r *Result) grantOf(id model.NodeID, op model.OperationID) *cond.Expr {
	if r.nodes[id].Assigned.Has(op) {
		return always
	}
	terms := make([]*cond.Expr, 0, 4)
	for c := range r.clausesOn(id, op, grantsOfNode) {
		terms = append(terms, c.If)
	}
	if !r.nodes[id].intricate.Has(op) {
		return cond.Or(terms...)
	}
	return r.withRoles(cond.Or(terms...), func(role model.NodeID, test *cond.Expr) *cond.Expr {
		if r.ancestry()[id].Has(role) {
			return always
		}
		return test
	})
}

// withRoles replaces each test of a role.
func (r *Result) withRoles(e *cond.Expr, value func(role model.NodeID, test *cond.Expr) *cond.Expr) *cond.Expr {
	return e.Map(func(test *cond.Expr) *cond.Expr {
		if test.Op != cond.OpRole {
			return test
		}
		role, _ := r.Node(test.Role)
		return value(role, test)
	})
}

// rolesAre gives every test of a role one value.
func rolesAre(value, e *cond.Expr) *cond.Expr {
	return e.Map(func(test *cond.Expr) *cond.Expr {
		if test.Op == cond.OpRole {
			return value
		}
		return test
	})
}

// prohibitionOf returns the condition that must be false for a node not to prohibit an operation.
func (r *Result) prohibitionOf(id model.NodeID, op model.OperationID) *cond.Expr {
	if r.nodes[id].Blocked.Has(op) {
		return always
	}
	var terms []*cond.Expr
	for c := range r.clausesOn(id, op, prohibitionsOfNode) {
		terms = append(terms, c.If)
	}
	return cond.Or(terms...)
}

// accessOf returns when a node may invoke an operation.
func (r *Result) accessOf(id model.NodeID, op model.OperationID) *cond.Expr {
	return cond.And(r.grantOf(id, op), cond.Not(r.prohibitionOf(id, op)))
}

// heldIf returns the condition under which a user, who may be nil, holds one of their roles.
func (r *Result) heldIf(u *model.ResolvedUser, role model.NodeID, op model.OperationID) *cond.Expr {
	if u == nil || !slices.Contains(u.HeldConditionally, role) {
		return always
	}
	var terms []*cond.Expr
	for _, text := range r.roleConditions(u, role) {
		terms = append(terms, r.Condition(text, op))
	}
	return cond.Or(terms...)
}

// roleConditions returns the texts of the conditions under which a user holds a role: none if it is held outright.
func (r *Result) roleConditions(u *model.ResolvedUser, role model.NodeID) (texts []string) {
	for _, entry := range u.Conditional {
		if entry.Role == r.Nodes[role].Name && slices.Contains(u.HeldConditionally, role) {
			texts = append(texts, entry.If)
		}
	}
	return texts
}

// HeldIf words the condition under which a user holds a role, to follow "if". It is empty for a role that is held outright.
func (r *Result) HeldIf(user model.UserID, role model.NodeID) string {
	u := &r.Users[user]
	texts := r.roleConditions(u, role)
	if texts == nil {
		return ""
	}
	for op := range r.graph.public.All() { // each value exists for some operation
		if e := r.heldIf(u, role, op); e.Equal(e.AsGrant()) {
			return condition.Sentence(e, "")
		}
	}
	return strings.Join(texts, " || ")
}

// actsAs returns the value of a test for a role, while some of a user's roles are active.
func (r *Result) actsAs(u *model.ResolvedUser, active []model.NodeID, role model.NodeID, op model.OperationID) *cond.Expr {
	var terms []*cond.Expr
	for _, id := range active {
		if r.ancestry()[id].Has(role) {
			terms = append(terms, r.heldIf(u, id, op))
		}
	}
	return cond.Or(terms...)
}

// accessWith returns when a user, who may be nil, may invoke an operation with some roles
// active, and the prohibitions of some in force.
func (r *Result) accessWith(u *model.ResolvedUser, active, prohibiting []model.NodeID, op model.OperationID) *cond.Expr {
	var grants []*cond.Expr
	var granting model.NodeID
	for _, id := range active {
		grant := r.withRoles(r.grantOf(id, op), func(role model.NodeID, _ *cond.Expr) *cond.Expr { return r.actsAs(u, active, role, op) })
		if grant.Op != cond.OpFalse {
			grants, granting = append(grants, cond.And(r.heldIf(u, id, op), grant)), id
		}
	}
	terms := []*cond.Expr{cond.Or(grants...)}
	for _, id := range prohibiting {
		prohibition := r.prohibitionOf(id, op)
		if len(grants) != 1 || id != granting { // else the grant has made sure of the role's condition
			prohibition = cond.And(r.heldIf(u, id, op), prohibition)
		}
		terms = append(terms, cond.Not(prohibition))
	}
	return cond.And(terms...).AsGrant()
}

// access returns when a principal may invoke an operation, in any legal activation. A user's
// own values are not filled in.
func (r *Result) access(h principal, op model.OperationID) *cond.Expr {
	switch {
	case h.Allowed.Has(op):
		return always
	case len(h.granting) == 0:
		return never
	case h.user == nil:
		return r.accessOf(h.granting[0], op)
	}
	// Roles add up, so those that may not be active together matter only to a test of roles.
	activations := [][]model.NodeID{h.granting}
	if !h.concurrent || slices.ContainsFunc(h.granting, func(id model.NodeID) bool { return r.nodes[id].intricate.Has(op) }) {
		if listed, complete := r.activeSets(h.granting, h.concurrent); complete {
			activations = listed
		}
	}
	var terms []*cond.Expr
	for _, active := range activations {
		prohibiting := active
		if h.concurrent {
			prohibiting = h.prohibiting
		}
		terms = append(terms, r.accessWith(h.user, active, prohibiting, op))
	}
	return cond.Or(terms...)
}

// fillIn settles the tests that the design answers for a user: those of subject.id and of the user's attributes.
func (h principal) fillIn(e *cond.Expr) *cond.Expr { return fillIn(h.user, e).AsGrant() }

func fillIn(u *model.ResolvedUser, e *cond.Expr) *cond.Expr {
	if u == nil {
		return e
	}
	return e.Given(&cond.Request{SubjectID: u.Name, Attributes: u.AttributeValues}, func(ref cond.Ref) bool {
		_, given := u.AttributeValues[ref.Name]
		return ref.Source == cond.SubjectID || ref.Source == cond.Subject && given
	})
}

// atMost returns all that a user might invoke by some roles, at little cost. It has what
// some request may, and perhaps more where conditions rule each other out.
func (r *Result) atMost(u *model.ResolvedUser, roles []model.NodeID) OperationSet {
	return r.unblocked(u, unionOf(roles, r.possibleFor))
}

// atMostAmong is [Result.atMost] among some operations, and costs less the fewer they are.
func (r *Result) atMostAmong(u *model.ResolvedUser, roles []model.NodeID, among OperationSet) OperationSet {
	return r.unblocked(u, unionOf(roles, func(id model.NodeID) OperationSet { return r.possibleFor(id).Intersect(among) }))
}

// unblocked returns some operations without those that a user's roles block in every activation and request.
func (r *Result) unblocked(u *model.ResolvedUser, ops OperationSet) OperationSet {
	for _, role := range outright(u) {
		if u.Concurrent {
			ops = ops.Minus(r.nodes[role].Blocked)
		}
	}
	return ops
}

// outright returns the roles that a user holds without a condition.
func outright(u *model.ResolvedUser) []model.NodeID {
	return u.Held[:len(u.Held)-len(u.HeldConditionally)]
}

func (r *Result) possibleFor(id model.NodeID) OperationSet { return r.nodes[id].possible }

// sometimes is [Result.Sometimes], among some operations.
func (r *Result) sometimes(h principal, among OperationSet) OperationSet {
	switch {
	case !r.anyIf || len(h.granting) == 0:
		return OperationSet{}
	case h.user == nil:
		return r.nodes[h.granting[0]].sometimes.Intersect(among)
	}
	return r.atMostAmong(h.user, h.granting, among).Minus(h.Allowed).filter(func(op model.OperationID) bool {
		return r.prover.Possible(h.fillIn(r.access(h, op)))
	})
}

// grantor returns the first of a principal's roles by which some request may invoke an operation.
func (r *Result) grantor(h principal, op model.OperationID) model.NodeID {
	return h.granting[max(0, slices.IndexFunc(h.granting, func(id model.NodeID) bool {
		return r.nodes[id].possible.Has(op) && r.prover.Possible(h.fillIn(cond.And(r.heldIf(h.user, id, op), r.accessOf(id, op))))
	}))]
}

// shownInWords is [Result.access] for people to read, in CEL and as a sentence: without the alternatives that a user's own values rule out,
// and the tests that others make needless.
func (r *Result) shownInWords(h principal, op model.OperationID) (cel, sentence string) {
	e := r.prover.Simplify(h.withoutRuledOut(r.access(h, op)))
	return e.String(), r.simpleSentence(e, op)
}

func (h principal) withoutRuledOut(e *cond.Expr) *cond.Expr {
	if h.user == nil || e.Op != cond.OpAnd && e.Op != cond.OpOr {
		return e
	}
	var terms []*cond.Expr
	for _, term := range e.Terms {
		if e.Op == cond.OpAnd || h.fillIn(term).Op != cond.OpFalse {
			terms = append(terms, h.withoutRuledOut(term))
		}
	}
	if e.Op == cond.OpAnd {
		return cond.And(terms...)
	}
	return cond.Or(terms...)
}

// withoutExcluded makes false a node's tests for the roles that may not be active together with it.
func (r *Result) withoutExcluded(h principal, e *cond.Expr) *cond.Expr {
	if h.user != nil {
		return e
	}
	return r.withRoles(e, func(role model.NodeID, test *cond.Expr) *cond.Expr {
		if r.activeViolation(h.granting[0], role) != nil {
			return never
		}
		return test
	})
}

// allowedIf describes an operation that a principal may sometimes invoke.
func (r *Result) allowedIf(h principal, op model.OperationID) ConditionalGrant {
	cel, sentence := r.shownInWords(h, op)
	return ConditionalGrant{Operation: r.Operations[op].Name, When: sentence, Node: r.derivation(r.grantor(h, op), Assigns, op).Node, If: cel}
}

// exposedTo returns the operations that count for a node's risks: all that some request may invoke,
// but for those that it has only where a value is the user's own id. To read one's own secret is no risk.
func (r *Result) exposedTo(id model.NodeID) OperationSet {
	if exposed := r.nodes[id].exposed; exposed != nil {
		return exposed()
	}
	return r.allowedTo(id)
}

// exposedToUser is [Result.exposedTo] for a user.
func (r *Result) exposedToUser(id model.UserID) OperationSet {
	if !r.anyIf {
		return r.AllowedToUser(id)
	}
	return r.unblocked(&r.Users[id], unionOf(r.usable(id), r.exposedTo))
}
