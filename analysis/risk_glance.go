package analysis

import (
	"slices"

	"github.com/rolewright/rolewright/model"
)

// Where nobody escalates, is public or is excused, a user's risk follows from a glance at its
// roles. That spares the assessment of the harmless and, in a trial, of those whose finding stands.

// glances is what the assessor has seen of each node.
type glances struct {
	nodes     []glance
	toSecrets OperationSet // all that lead to one
}

type glance struct {
	taken     bool
	toSecrets OperationSet // among what it is exposed to
	lacked    OperationSet // of a superuser's
}

// newGlances returns nil if a glance does not tell.
func (a *assessor) newGlances() *glances {
	if a.publicNodes != nil || a.routes.list != nil || a.systems != nil || a.secrets == nil {
		return nil
	}
	return &glances{make([]glance, len(a.Nodes)), unionOf(a.secrets, func(s secret) OperationSet { return s.leading })}
}

// isSettled reports that a user has no risk, or still has the one that it had before a fix.
func (a *assessor) isSettled(id model.UserID, g *glances, t *trial) bool {
	u := &a.Users[id]
	if g == nil || u.Public || len(u.Groups)+len(u.Builtin) > 0 {
		return false
	}
	rule := a.ruleAtAGlance(id, g)
	return rule == "" || t != nil && t.standsOnUser(id, rule, "")
}

// ruleAtAGlance returns the id of the rule that reports a user, or "".
func (a *assessor) ruleAtAGlance(id model.UserID, g *glances) string {
	u, roles := &a.Users[id], a.usable(id)
	has := func(op model.OperationID) bool {
		return slices.ContainsFunc(roles, func(role model.NodeID) bool { return a.exposedTo(role).Has(op) }) &&
			(!u.Concurrent || !slices.ContainsFunc(outright(u), func(role model.NodeID) bool { return a.nodes[role].Blocked.Has(op) }))
	}
	lacks, reads := false, false
	for _, role := range roles { // one operation mostly shows it
		n := &g.nodes[role]
		if !n.taken {
			*n = glance{true, a.exposedTo(role).Intersect(g.toSecrets), a.everything.Minus(a.exposedTo(role))}
		}
		lacks, reads = lacks || !n.lacked.Empty() && !has(n.lacked.first()), reads || !n.toSecrets.Empty() && has(n.toSecrets.first())
	}
	switch {
	case !lacks && a.isEverything(a.exposedToUser(id)):
		return superuserID
	case reads || !a.unblocked(u, unionOf(roles, func(role model.NodeID) OperationSet { return g.nodes[role].toSecrets })).Empty():
		return sensitiveAccessID
	}
	return ""
}
