package analysis

import (
	"fmt"
	"reflect"
	"slices"
	"strconv"
	"strings"

	"github.com/rolewright/rolewright/model"
)

// addUserDetails compares the roles that a user holds, and the ways in which they
// can be activated.
func (c *comparison) addUserDetails(change *Change, p pair) {
	var users [2]*model.ResolvedUser
	var public [2]bool
	for side, id := range p.ids {
		if id != absent {
			users[side] = &c.sides[side].Users[id]
			public[side] = users[side].Public
		}
	}
	compare := func(kind string, list func(*Result, model.UserID) []string) {
		change.addDetail(Detail{Kind: kind, Delta: c.textDelta(func(side int) []string {
			if users[side] == nil {
				return nil
			}
			return list(c.sides[side], model.UserID(p.ids[side]))
		})})
	}
	compare("attribute", (*Result).attributeTexts)
	listed := len(change.Details)
	compare("role", (*Result).roleTexts)
	compare("unusable-role", (*Result).unusableRoles)
	// With one role, the activation decides nothing.
	severalRoles := slices.ContainsFunc(users[:], func(u *model.ResolvedUser) bool { return u != nil && len(u.Held) > 1 })
	compare("activation", func(r *Result, user model.UserID) []string {
		return textIf(severalRoles && r.Users[user].Concurrent, string(model.Concurrent))
	})
	compare("exclusion", (*Result).activationLimits)
	if n := len(change.Details); n > listed {
		change.Details[n-1].Widens, change.Details[n-1].Narrows = c.compareActivations(p)
	}
	compare("prohibited-role", func(r *Result, user model.UserID) []string { return r.nodeNames(r.Users[user].ProhibitedIDs) })
	c.addPublic(change, public)
	c.addUnlisting(change, p)
}

// plainlySame reports, at little cost, that a user has no details to compare. That
// is so for most users in most changes.
func (c *comparison) plainlySame(users [2]*model.ResolvedUser) bool {
	a, b := users[olderSide], users[newerSide]
	if a == nil || b == nil || a.Concurrent != b.Concurrent || len(a.ProhibitedIDs)+len(b.ProhibitedIDs) > 0 {
		return false
	}
	if a.User != b.User && (a.Public != b.Public || !slices.Equal(a.Roles, b.Roles) || len(a.Conditional)+len(b.Conditional) > 0 && !reflect.DeepEqual(a.Conditional, b.Conditional)) ||
		len(a.AttributeValues)+len(b.AttributeValues) > 0 && !reflect.DeepEqual(a.AttributeValues, b.AttributeValues) {
		return false
	}
	for side, r := range c.sides {
		if r.anyActiveExclusion && r.activeViolation(users[side].Held...) != nil {
			return false
		}
	}
	return true
}

// roleTexts lists the roles that a user holds. The condition of a conditional one shows among the operations.
func (r *Result) roleTexts(user model.UserID) []string {
	u := &r.Users[user]
	texts := r.nodeNames(u.Held)
	for i := len(outright(u)); i < len(texts); i++ {
		texts[i] += " (conditional)"
	}
	return texts
}

func (r *Result) attributeTexts(user model.UserID) (texts []string) {
	for _, a := range r.Users[user].Attributes {
		texts = append(texts, a.Name+": "+strings.Join(a.Values, ", "))
	}
	return texts
}

// unusableRoles lists the roles that a user holds and can never activate, with the cause.
func (r *Result) unusableRoles(user model.UserID) (texts []string) {
	for _, role := range r.Users[user].Held {
		if _, prohibited := r.prohibitedAncestor(user, role); prohibited {
			texts = append(texts, r.Nodes[role].Name+" (prohibited)")
		} else if r.activeViolation(role) != nil {
			texts = append(texts, r.Nodes[role].Name+" (breaks an exclusion)")
		}
	}
	return texts
}

// activationLimits words each "when: active" exclusion that keeps some of a user's
// roles apart, in terms of those roles: "at most 1 of Nurse or Manager, Technician".
func (r *Result) activationLimits(user model.UserID) (texts []string) {
	if !r.Users[user].Concurrent || !r.anyActiveExclusion {
		return nil
	}
	usable := r.usable(user)
	for _, v := range r.violations(usable...) {
		if v.When != model.Active {
			continue
		}
		byMember := map[int][]string{}
		for _, role := range usable {
			for _, position := range r.Counted(v.index, role) {
				byMember[position] = append(byMember[position], quoteInList(r.Nodes[role].Name))
			}
		}
		var members []string
		for _, roles := range byMember {
			members = append(members, strings.Join(sorted(roles), " or "))
		}
		texts = append(texts, fmt.Sprintf("at most %d of %s", v.Limit(), strings.Join(sorted(members), ", ")))
	}
	return texts
}

// quoteInList quotes a name that could be taken for several.
func quoteInList(name string) string {
	if strings.ContainsAny(name, ` ,"`) {
		return strconv.Quote(name)
	}
	return name
}

// compareActivations reports whether a user can do more, or less, within one
// activation than before. Where there are too many to list, it reports both.
func (c *comparison) compareActivations(p pair) (widens, narrows bool) {
	widens, narrows = c.compareActivationsBy(p, func(r *Result, user model.UserID, active []model.NodeID) OperationSet {
		return r.granted(user, active, r.allowedTo)
	})
	if !c.anyIf {
		return widens, narrows
	}
	more, less := c.compareActivationsBy(p, (*Result).possibleWith)
	return widens || more, narrows || less
}

// possibleWith returns the operations that some request of a user is allowed while some roles are active.
func (r *Result) possibleWith(user model.UserID, active []model.NodeID) OperationSet {
	u, prohibiting, outright := &r.Users[user], active, r.granted(user, active, r.allowedTo)
	if u.Concurrent {
		prohibiting = u.Held
	}
	return outright.Union(r.atMost(u, active).Minus(outright).filter(func(op model.OperationID) bool {
		return r.prover.Possible(fillIn(u, r.accessWith(u, active, prohibiting, op)).AsGrant())
	}))
}

func (c *comparison) compareActivationsBy(p pair, allowed func(*Result, model.UserID, []model.NodeID) OperationSet) (widens, narrows bool) {
	type session struct {
		operations OperationSet
		endpoints  Set[int32]
	}
	var sessions [2][]session
	for side, id := range p.ids {
		if id == absent {
			continue
		}
		r, user := c.sides[side], model.UserID(id)
		activations, complete := r.activeSets(r.usable(user), r.Users[user].Concurrent)
		if !complete {
			return p.ids[newerSide] != absent, p.ids[olderSide] != absent
		}
		for _, active := range activations {
			operations := allowed(r, user, active)
			if side == olderSide {
				operations = c.operations.move(operations)
			}
			sessions[side] = append(sessions[side], session{operations, c.endpointsPassed(side, user, active)})
		}
	}
	exceeds := func(these, those []session) bool {
		return slices.ContainsFunc(these, func(this session) bool {
			return (!this.operations.Empty() || !this.endpoints.Empty()) && !slices.ContainsFunc(those, func(that session) bool {
				return this.operations.SubsetOf(that.operations) && this.endpoints.SubsetOf(that.endpoints)
			})
		})
	}
	return exceeds(sessions[newerSide], sessions[olderSide]), exceeds(sessions[olderSide], sessions[newerSide])
}
