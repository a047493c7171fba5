package analysis

import (
	"slices"

	"github.com/rolewright/rolewright/model"
)

// conflictShift tells in a trial, for most of the users whom a fix affects, that their roles conflict or
// agree as they did. It reads only the few operations that any node allows or blocks differently.
type conflictShift struct {
	*pass
	differing OperationSet
	within    []*Sets // each node's Allowed and Blocked among those, once it is asked for
}

// newConflictShift returns nil outside a trial, with conditions, and where the fix may affect anything.
func (p *pass) newConflictShift() *conflictShift {
	if p.trial == nil || p.anyIf || len(p.onlyUsers) == 0 || p.onlyNodes == nil {
		return nil
	}
	differing := unionOf(p.onlyNodes, func(id model.NodeID) OperationSet {
		was, is := p.trial.before.nodes[id], p.nodes[id]
		return inOneOnly(was.Allowed, is.Allowed).Union(inOneOnly(was.Blocked, is.Blocked))
	})
	return &conflictShift{p, differing, make([]*Sets, len(p.Nodes))}
}

// settles reports that a user has no conflict and had none, or one that stands.
func (s *conflictShift) settles(user model.UserID) bool {
	if s == nil || s.Design.Users[user] != s.trial.before.Design.Users[user] {
		return false
	}
	for _, f := range s.trial.index.ofUser[user] {
		if f.rule == s.rule.ID {
			return !s.differing.Has(f.witness) && s.standsOnUser(user, "")
		}
	}
	held := s.Users[user].Held
	return len(held) <= fewNodes && !slices.ContainsFunc(held, func(a model.NodeID) bool {
		return slices.ContainsFunc(held, func(b model.NodeID) bool { return s.of(a).Allowed.Intersects(s.of(b).Blocked) })
	})
}

func (s *conflictShift) of(id model.NodeID) *Sets {
	if s.within[id] == nil {
		s.within[id] = &Sets{Allowed: s.nodes[id].Allowed.Intersect(s.differing), Blocked: s.nodes[id].Blocked.Intersect(s.differing)}
	}
	return s.within[id]
}
