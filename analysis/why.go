package analysis

import (
	"slices"

	"github.com/rolewright/rolewright/enforce/cond"
	"github.com/rolewright/rolewright/model"
)

// Reason is why an operation is allowed or denied.
type Reason string

// The reasons. All but the first deny.
const (
	Assigned        Reason = "assigned"
	NotAssigned     Reason = "not-assigned"
	Private         Reason = "private"
	Prohibited      Reason = "prohibited"
	Blocked         Reason = "blocked"           // it calls a prohibited operation
	Unusable        Reason = "unusable-role"     // only a role that the user cannot activate allows it
	Conditional     Reason = "conditional"       // it is allowed for some requests only
	ConditionNotMet Reason = "condition-not-met" // it is granted under a condition that is not true
)

// maxDerivations bounds the derivations shown, which can be exponential in number.
const maxDerivations = 8

// Explanation is a decision with its evidence. Its lists are never nil.
type Explanation struct {
	Subject   Subject `json:"subject"`
	Operation string  `json:"operation"`
	Allowed   bool    `json:"allowed"`
	Reason    Reason  `json:"reason"`
	Message   string  `json:"message"`
	// Grants are the assignments that cover it, by each of up to 8 chains for a role.
	Grants []Derivation `json:"grants"`
	// Prohibitions are those that block it, for a user with each role that has one.
	Prohibitions []Derivation `json:"prohibitions"`
	// ReachedBy is the shortest path to it from an allowed operation, if it is only reached.
	ReachedBy   []string           `json:"reached_by"`
	Conditional []ConditionalGrant `json:"conditional"`
	// Gaps is [Result.Gaps]. Unless it is 0, the imported source may decide otherwise.
	Gaps int `json:"gaps,omitempty"`
}

// Why decides whether a node or user may invoke the operation "T.m", and explains it.
func (r *Result) Why(s Subject, operation string) (*Explanation, error) {
	r = r.answering(operation)
	h, err := r.principal(s)
	if err != nil {
		return nil, err
	}
	op, err := r.FindOperation(operation)
	if err != nil {
		return nil, unknownError{err}
	}
	only := SetOf(op)
	e := &Explanation{
		Subject: s, Operation: r.Operations[op].Name, Allowed: h.Allowed.Has(op),
		Grants: r.grants(h, op, maxDerivations), Prohibitions: []Derivation{}, ReachedBy: []string{}, Conditional: r.conditionals(h, only), Gaps: r.Gaps(),
	}
	blocks := r.blockCauses(h.prohibiting, op)
	for _, b := range blocks {
		e.Prohibitions = append(e.Prohibitions, b.derivation)
	}
	for _, id := range h.prohibiting {
		for c := range r.clausesOn(id, op, prohibitionsOfNode) {
			e.Prohibitions = append(e.Prohibitions, r.clauseDerivation(id, c, op))
		}
	}
	if e.Allowed {
		e.Reason, e.Message = Assigned, s.Name+" may invoke "+e.Operation+": "+e.Grants[0].String()+"."
		return e, nil
	}
	if i := slices.IndexFunc(e.Conditional, func(g ConditionalGrant) bool { return g.If != "" }); i >= 0 {
		e.Reason, e.Message = Conditional, s.Name+" may invoke "+e.Operation+" only if "+e.Conditional[i].When+"."
		if r.prover.Always(h.fillIn(r.access(h, op))) {
			e.Message += " The design makes that true for " + s.Name + ", but only an enforcer that decides conditions knows it."
		}
		if e.ReachedBy = r.graph.pathNames(r.graph.shortestPath(h.Allowed, only)); len(e.ReachedBy) > 0 {
			e.Message += " Whatever the request says, it runs inside " + e.ReachedBy[0] + "."
		}
		return e, nil
	}
	reason, cause := r.denial(h, s, op, blocks)
	e.Reason, e.Message = reason, s.Name+" may not invoke "+e.Operation+": "+cause+"."
	if e.ReachedBy = r.graph.pathNames(r.graph.shortestPath(h.Allowed, only)); len(e.ReachedBy) > 0 {
		e.Message += " It still runs inside " + e.ReachedBy[0] + "."
	} else if path := r.graph.shortestPath(r.sometimes(h, r.graph.public), only); path != nil {
		e.ReachedBy = r.graph.pathNames(path)
		e.Message += " It still runs inside " + e.ReachedBy[0] + ", which is allowed if " + r.Sentence(r.access(h, path[0]), path[0]) + "."
	} else if len(e.Conditional) == 0 {
		for _, role := range h.granting {
			if g, reaches := r.conditionalDerivation(role, r.openConditionally(h, role), only); reaches {
				e.Message += " Under a condition it runs inside " + g.Path[0] + ": " + g.String() + "."
				break
			}
		}
	}
	return e, nil
}

// grants returns the assignments of an operation, first those of roles that allow it.
func (r *Result) grants(h principal, op model.OperationID, limit int) []Derivation {
	grants := []Derivation{}
	for _, allowed := range [...]bool{true, false} {
		for _, id := range h.granting {
			if n := r.nodes[id]; (n.Assigned.Has(op) || n.granted.Has(op)) && r.allowedTo(id).Has(op) == allowed {
				grants = append(grants, r.derivations(id, Assigns, op, limit)...)
			}
		}
	}
	return grants
}

// blockCauses explains how each of some nodes blocks an operation, by each
// prohibition of the nearest prohibited operation. Direct ones come first.
func (r *Result) blockCauses(nodes []model.NodeID, op model.OperationID) (blocks []blockCause) {
	for _, id := range nodes {
		if !r.nodes[id].Blocked.Has(op) {
			continue
		}
		b := r.blockCause(id, SetOf(op), r.nodes[id].Prohibited)
		for _, g := range r.derivations(id, Prohibits, b.path[len(b.path)-1], maxDerivations) {
			g.Path = b.derivation.Path
			blocks = append(blocks, blockCause{b.path, g})
		}
	}
	slices.SortStableFunc(blocks, func(a, b blockCause) int { return len(a.path) - len(b.path) })
	return blocks
}

func (r *Result) denial(h principal, s Subject, op model.OperationID, blocks []blockCause) (Reason, string) {
	if r.Operations[op].Method.Private {
		return Private, "it is private"
	}
	if len(blocks) > 0 && len(blocks[0].path) == 1 {
		return Prohibited, blocks[0].String()
	} else if len(blocks) > 0 {
		return Blocked, blocks[0].String()
	}
	for _, id := range h.prohibiting {
		if r.nodes[id].mayBlock.Has(op) && !r.prover.Possible(cond.Not(r.prohibitionOf(id, op))) {
			if b := r.anyBlockCause(id, SetOf(op)); len(b.path) > 1 {
				return Blocked, b.String() + ", which no request for it can rule out"
			}
		}
	}
	if slices.ContainsFunc(h.granting, func(id model.NodeID) bool { return r.nodes[id].Assigned.Has(op) || r.nodes[id].granted.Has(op) }) {
		return ConditionNotMet, "no request meets the conditions of its grants and escapes its prohibitions"
	}
	for _, id := range r.Ancestors(h.granting...) {
		for _, entry := range r.Nodes[id].Conditional {
			if hasIf(entry) && entry.Grant != "" && r.coveredPublic(entry.Grant).Has(op) {
				return ConditionNotMet, r.Nodes[id].Name + " grants " + entry.Grant + ifClause(entry.If) + ", which is true for no request"
			}
		}
	}
	if !s.User {
		return NotAssigned, "neither it nor an ancestor is assigned it"
	}
	user, _ := r.User(s.Name)
	for _, role := range r.Users[user].Held {
		if err := r.unusable(user, role); err != nil && r.possibleFor(role).Has(op) {
			return Unusable, r.Nodes[role].Name + " allows it, but " + err.Error()
		}
	}
	return NotAssigned, "no role that " + s.Name + " can use is assigned it"
}
