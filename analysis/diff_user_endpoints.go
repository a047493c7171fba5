package analysis

import (
	"slices"

	"github.com/rolewright/rolewright/model"
)

// A guard admits a role whether or not that is assigned the handler. So a user who is given other
// roles may come to call an endpoint, and yet invoke the same operations as before.

// findGuardedApart returns the endpoints, on both sides, whose callers do not follow from who may invoke their handlers.
func (c *comparison) findGuardedApart() (pairs [][2]*Endpoint) {
	older, newer := c.sides[olderSide], c.sides[newerSide]
	if len(older.Design.Endpoints) == 0 || len(newer.Design.Endpoints) == 0 {
		return nil
	}
	return slices.DeleteFunc(pairEndpoints(older.endpoints(), newer.endpoints()), func(pair [2]*Endpoint) bool {
		return pair[olderSide] == nil || pair[newerSide] == nil || !older.isGuardedApart(pair[olderSide]) && !newer.isGuardedApart(pair[newerSide])
	})
}

// isGuardedApart reports whether an endpoint asks for several roles together, or its
// guard and its handler are for different roles.
func (r *Result) isGuardedApart(e *Endpoint) bool {
	byRole := slices.DeleteFunc(slices.Clone(e.checks), func(c check) bool { return c.passing.Empty() })
	if len(byRole) != 1 || e.ByAssignment {
		return len(byRole) > 1
	}
	for i := range r.Nodes {
		id := model.NodeID(i)
		if r.isRole(id) && !r.blocks(id, e) && byRole[0].passing.Has(id) != (e.Declared.Handler != "" && r.possibleFor(id).Has(e.Handler)) {
			return true
		}
	}
	return false
}

// addUserEndpoints lists those of [comparison.findGuardedApart] whose guards let a user further than before, or less far.
func (c *comparison) addUserEndpoints(change *Change, p pair) {
	if len(c.guardedApart()) == 0 {
		return
	}
	var verdicts [2]func(*Endpoint) Verdict
	for side, r := range c.sides {
		if p.ids[side] != absent {
			verdicts[side] = r.verdictsOfUser(model.UserID(p.ids[side]))
		} else {
			verdicts[side] = r.verdictsOfUnlisted(side == newerSide && r.Design.OutsideUsers)
		}
	}
	var only conditionalTexts
	for _, pair := range c.guardedApart() {
		if was, is := verdicts[olderSide](pair[olderSide]), verdicts[newerSide](pair[newerSide]); was > is {
			only[olderSide] = append(only[olderSide], pair[newerSide].Name)
		} else if is > was {
			only[newerSide] = append(only[newerSide], pair[newerSide].Name)
		}
	}
	change.addDetail(permits("endpoint", c.textDelta(only.side)))
}

// verdictsOfUser returns the best that any activation of a user's roles gets from an endpoint's guards.
func (r *Result) verdictsOfUser(user model.UserID) func(*Endpoint) Verdict {
	u, usable := &r.Users[user], r.usable(user)
	activations, complete := r.activeSets(usable, u.Concurrent)
	if !complete || len(activations) == 0 {
		activations = [][]model.NodeID{usable}
	}
	return func(e *Endpoint) (best Verdict) {
		// A role that is held under a condition blocks only some requests.
		blocks := func(role model.NodeID) bool { return e.Access != AccessPublic && r.blocks(role, e) }
		for _, active := range activations {
			prohibiting := active
			if u.Concurrent {
				prohibiting = u.Held
			}
			if !slices.ContainsFunc(withoutConditional(u, prohibiting), blocks) {
				best = max(best, min(e.verdictOfGuards(true, active...), Depends))
			}
			if !slices.ContainsFunc(prohibiting, blocks) {
				best = max(best, e.verdictOfGuards(true, withoutConditional(u, active)...))
			}
		}
		return best
	}
}

// verdictsOfUnlisted is [Result.verdictsOfUser] for somebody who is signed in, and has no role or may name any.
func (r *Result) verdictsOfUnlisted(namesRoles bool) func(*Endpoint) Verdict {
	return func(e *Endpoint) Verdict {
		var roles []model.NodeID
		for i := 0; namesRoles && i < len(e.checks); i++ {
			if usable := e.checks[i].passing.filter(func(id model.NodeID) bool { return r.isRole(id) && !r.blocks(id, e) }); !usable.Empty() {
				roles = append(roles, usable.first())
			}
		}
		return e.verdictOfGuards(true, roles...)
	}
}
