package analysis

import (
	"slices"

	"github.com/rolewright/rolewright/enforce/cond"
	"github.com/rolewright/rolewright/model"
)

// A guard admits a caller whether or not they are assigned the handler. So a user who is given other
// roles may come to call an endpoint, and yet invoke the same operations as before.

// passage is one way for a caller to get through to an endpoint's handler, as an enforcer decides it.
type passage struct {
	open []openGuard // those that no role passes, which the application must let the request through
	when *cond.Expr
	// signInOnly says that no role is active. That passes only where the application's sign-in gives the roles.
	signInOnly bool
}

// openGuard tells apart the guards that the design alone cannot decide.
type openGuard struct {
	admits                 model.Admits
	when, object, compares string
}

// addUserEndpoints lists the endpoints at which some request of a user passes on one side only. It leaves
// out those whose handlers the change lists as gained or lost already.
func (c *comparison) addUserEndpoints(change *Change, p pair) {
	if !c.isEditedUser(change, p) || len(c.endpointPairs()) == 0 {
		return
	}
	var passages [2]func(*Endpoint) []passage
	for side, r := range c.sides {
		if p.ids[side] != absent {
			passages[side] = r.passagesOfUser(model.UserID(p.ids[side]))
		} else {
			passages[side] = r.passagesOfUnlisted(side == newerSide && r.Design.OutsideUsers)
		}
	}
	var only conditionalTexts
	listed := [2]Set[int32]{olderSide: change.Lost.ids, newerSide: change.Gained.ids}
	for _, pair := range c.endpointPairs() {
		ways, now := [2][]passage{passages[olderSide](pair[olderSide]), passages[newerSide](pair[newerSide])}, pair[newerSide]
		for side, r := range c.sides {
			if (now.Declared.Handler == "" || !listed[side].Has(int32(now.Handler))) && r.passesMore(ways[side], ways[1-side]) {
				only[side] = append(only[side], now.Name)
			}
		}
	}
	change.addDetail(permits("endpoint", c.deltaOfDifferences(only)))
}

// isEditedUser reports whether something of a user's own differs. What a change of guards or roles means for the others shows at the endpoint.
func (c *comparison) isEditedUser(change *Change, p pair) bool {
	if change.Added || change.Removed || len(change.Details) > 0 {
		return true
	}
	was, is := c.sides[olderSide].Users[p.ids[olderSide]], c.sides[newerSide].Users[p.ids[newerSide]]
	return was.Concurrent != is.Concurrent || !slices.EqualFunc(was.Conditional, is.Conditional, func(a, b *model.ConditionalRole) bool { return *a == *b })
}

// passesMore reports whether some request has one of these passages, and none of those.
func (r *Result) passesMore(these, those []passage) bool {
	return slices.ContainsFunc(these, func(this passage) bool {
		var covering []*cond.Expr
		for _, that := range those {
			if (this.signInOnly || !that.signInOnly) && !slices.ContainsFunc(that.open, func(g openGuard) bool { return !slices.Contains(this.open, g) }) {
				covering = append(covering, that.when)
			}
		}
		covered := cond.Or(covering...)
		return covered.Op != cond.OpTrue && this.when.Op != cond.OpFalse && !r.prover.Implies(this.when, covered)
	})
}

// passagesOfUser returns those of each activation of a user's roles.
func (r *Result) passagesOfUser(user model.UserID) func(*Endpoint) []passage {
	u, usable := &r.Users[user], r.usable(user)
	activations, complete := r.activeSets(usable, u.Concurrent)
	if !complete {
		activations = [][]model.NodeID{usable}
	}
	activations = append(slices.Clip(activations), nil)
	return func(e *Endpoint) (all []passage) {
		for _, active := range activations {
			// A role that is held under a condition passes no guard.
			if open, passes := e.openGuards(withoutConditional(u, active)); passes {
				all = append(all, passage{open, fillIn(u, r.userPassesIf(e, u, active)).AsGrant(), len(active) == 0 && e.Access != AccessPublic})
			}
		}
		return all
	}
}

// endpointsPassed numbers what a user gets through with some active roles, among the endpoints that both sides have. Each has two
// numbers: one for some request, and one for every request. Those that go by assignment are left to the operations.
func (c *comparison) endpointsPassed(side int, user model.UserID, active []model.NodeID) (passed Set[int32]) {
	r := c.sides[side]
	u := &r.Users[user]
	for i, pair := range c.endpointPairs() {
		e, other := pair[side], pair[1-side]
		if e.Access == AccessPublic || other.Access == AccessPublic || e.ByAssignment && other.ByAssignment {
			continue
		}
		open, passes := e.openGuards(withoutConditional(u, active))
		if !passes {
			continue
		}
		if when := fillIn(u, r.userPassesIf(e, u, active)).AsGrant(); when.Op != cond.OpFalse {
			if passed.push(int32(2 * i)); open == nil && when.Op == cond.OpTrue {
				passed.push(int32(2*i + 1))
			}
		}
	}
	return passed
}

// passagesOfUnlisted is [Result.passagesOfUser] for somebody who is signed in, and has no role or may name any.
// For the latter it leaves exclusions and conditions aside, and so may give too much.
func (r *Result) passagesOfUnlisted(namesRoles bool) func(*Endpoint) []passage {
	return func(e *Endpoint) []passage {
		var roles []model.NodeID
		for i := 0; namesRoles && i < len(e.checks); i++ {
			if usable := e.checks[i].passing.filter(func(id model.NodeID) bool { return r.isRole(id) && !r.blocks(id, e) }); !usable.Empty() {
				roles = append(roles, usable.first())
			}
		}
		// Where assignments decide, the operations tell.
		if open, passes := e.openGuards(roles); passes && (!e.ByAssignment || e.Access == AccessPublic) {
			return []passage{{open, always, len(roles) == 0 && e.Access != AccessPublic}}
		}
		return nil
	}
}

// openGuards returns the guards that are left to the application, for a caller who is signed in with
// some roles. It reports false if one refuses the caller. Assignments of the handler are not among them.
func (e *Endpoint) openGuards(active []model.NodeID) (open []openGuard, passes bool) {
	for _, c := range e.checks {
		if e.ByAssignment && c.When == "" && e.Declared.Handler != "" {
			continue
		}
		switch c.verdict(true, active) {
		case Refused:
			return nil, false
		case Depends:
			open = append(open, openGuard{c.admits, c.When, c.Object, c.Compares})
		case Admitted:
		}
	}
	return open, true
}
