package analysis

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"sync"

	"github.com/rolewright/rolewright/model"
)

func lazyAncestry(nodes []model.ResolvedNode, parentsFirst []model.NodeID) func() []Set[model.NodeID] {
	return sync.OnceValue(func() []Set[model.NodeID] {
		ancestry := make([]Set[model.NodeID], len(nodes))
		for _, id := range parentsFirst {
			ancestry[id] = unionOf(nodes[id].ParentIDs, func(parent model.NodeID) Set[model.NodeID] { return ancestry[parent] }).Union(SetOf(id))
		}
		return ancestry
	})
}

// prohibitedAncestor reports whether a role is prohibited to a user, itself or through an
// ancestor. It returns the role if that is prohibited, and else the first such ancestor that the user lists.
func (r *Result) prohibitedAncestor(user model.UserID, role model.NodeID) (model.NodeID, bool) {
	barred := r.Users[user].ProhibitedIDs
	if len(barred) == 0 || slices.Contains(barred, role) {
		return role, len(barred) > 0
	}
	if i := slices.IndexFunc(barred, r.ancestry()[role].Has); i >= 0 {
		return barred[i], true
	}
	return 0, false
}

func (r *Result) sortUsers() []model.UserID {
	ids := make([]model.UserID, len(r.Users))
	for i := range ids {
		ids[i] = model.UserID(i)
	}
	slices.SortFunc(ids, func(a, b model.UserID) int { return cmp.Compare(r.Users[a].Name, r.Users[b].Name) })
	return ids
}

func (r *Result) findHolders() [][]int32 {
	holders := make([][]int32, len(r.Nodes))
	for position, id := range r.usersByName() {
		for _, role := range r.Users[id].Held {
			holders[role] = append(holders[role], int32(position))
		}
	}
	return holders
}

// holdersOf returns the users who hold any of some roles, in the order of their names. It reads no other user.
func (r *Result) holdersOf(roles []model.NodeID) []model.UserID {
	holds, count := make([]bool, len(r.Users)), 0
	for _, role := range roles {
		holders := r.holders()[role]
		for _, position := range holders {
			holds[position] = true
		}
		count += len(holders)
	}
	users := make([]model.UserID, 0, min(count, len(r.Users)))
	for position, id := range r.usersByName() {
		if holds[position] {
			users = append(users, id)
		}
	}
	return users
}

// activeViolation returns an exclusion that keeps some roles from being active together.
func (r *Result) activeViolation(roles ...model.NodeID) error {
	for _, b := range r.violations(roles...) {
		if b.When == model.Active {
			return fmt.Errorf("the exclusion %q allows at most %d of %s to be active at once", b.Name, b.Limit(), and(b.members))
		}
	}
	return nil
}

// unusable says why a role held can grant its user nothing, or returns nil.
func (r *Result) unusable(user model.UserID, role model.NodeID) error {
	if barred, is := r.prohibitedAncestor(user, role); is && barred == role {
		return fmt.Errorf("%s is prohibited to %s", r.Nodes[role].Name, r.Users[user].Name)
	} else if is {
		return fmt.Errorf("%s descends from %s, which is prohibited to %s", r.Nodes[role].Name, r.Nodes[barred].Name, r.Users[user].Name)
	}
	return r.activeViolation(role)
}

// Usable returns the roles held that can grant a user anything: those that are
// not prohibited to the user, and that break no "when: active" exclusion alone.
// Like the allowed set, it leaves out what is held only under a condition.
func (r *Result) Usable(user model.UserID) []model.NodeID {
	return slices.Clone(withoutConditional(&r.Users[user], r.usable(user)))
}

func withoutConditional(u *model.ResolvedUser, roles []model.NodeID) []model.NodeID {
	if len(u.HeldConditionally) == 0 {
		return roles
	}
	return slices.DeleteFunc(slices.Clone(roles), func(role model.NodeID) bool { return slices.Contains(u.HeldConditionally, role) })
}

// usable is Usable with the conditional roles, for callers that do not change the list.
func (r *Result) usable(user model.UserID) []model.NodeID {
	if u := &r.Users[user]; len(u.ProhibitedIDs) == 0 && !r.anyActiveExclusion {
		return u.Held
	}
	return slices.DeleteFunc(slices.Clone(r.Users[user].Held), func(role model.NodeID) bool { return r.unusable(user, role) != nil })
}

// join returns the union, over some nodes, of the set that set selects from each.
func (r *Result) join(nodes []model.NodeID, set func(*node) OperationSet) OperationSet {
	return unionOf(nodes, func(id model.NodeID) OperationSet { return set(r.nodes[id]) })
}

// granted returns the union of pick over those of some roles that a user holds outright. Under
// concurrent activation it leaves out whatever any role that the user holds may block.
func (r *Result) granted(user model.UserID, roles []model.NodeID, pick func(model.NodeID) OperationSet) OperationSet {
	return r.grantedLess(user, roles, pick, r.withheldBy)
}

func (r *Result) withheldBy(id model.NodeID) OperationSet { return r.nodes[id].withheld }

func (r *Result) grantedLess(user model.UserID, roles []model.NodeID, pick, withheld func(model.NodeID) OperationSet) OperationSet {
	u := &r.Users[user]
	allowed := unionOf(withoutConditional(u, roles), pick)
	if u.Concurrent && len(u.Held) > 1 {
		for _, role := range u.Held {
			allowed = allowed.Minus(withheld(role))
		}
	}
	return allowed
}

func (r *Result) allowedTo(id model.NodeID) OperationSet { return r.nodes[id].Allowed }

// activeUser is [Result.userPrincipal] with no other set than Allowed, which is made of what pick gives for each role.
func (r *Result) activeUser(user model.UserID, pick func(model.NodeID) OperationSet) principal {
	h := principal{granting: r.usable(user), prohibiting: r.Users[user].Held, concurrent: r.Users[user].Concurrent, user: &r.Users[user]}
	if !h.concurrent {
		h.prohibiting = h.granting
	}
	h.Allowed = r.granted(user, h.granting, pick)
	return h
}

func (r *Result) userPrincipal(user model.UserID) principal {
	h := r.activeUser(user, r.allowedTo)
	h.Assigned = r.join(h.granting, func(n *node) OperationSet { return n.Assigned })
	h.Prohibited = r.join(h.prohibiting, func(n *node) OperationSet { return n.Prohibited }).Minus(h.Allowed)
	h.Blocked = r.join(h.prohibiting, func(n *node) OperationSet { return n.withheld }).Minus(h.Allowed)
	return h
}

// OfUser returns a user's sets. Allowed is all that any activation allows, and
// Prohibited and Blocked leave that out.
func (r *Result) OfUser(user model.UserID) Sets { return r.userPrincipal(user).Sets }

// AllowedToUser is the Allowed of [Result.OfUser], at less cost.
func (r *Result) AllowedToUser(user model.UserID) OperationSet {
	return r.granted(user, r.usable(user), r.allowedTo)
}

// Activate returns what a user may invoke with some roles active, or why those
// roles cannot be active. With no roles given, all those held are meant, but
// for any that are prohibited to a user with concurrent activation.
func (r *Result) Activate(user model.UserID, roles []model.NodeID) (OperationSet, error) {
	active, err := r.activeRoles(user, roles)
	if err != nil {
		return OperationSet{}, err
	}
	return r.granted(user, active, r.allowedTo), nil
}

var errNoActiveRole = errors.New("no role is active")

// activeRoles returns the roles that [Result.Activate] makes active.
func (r *Result) activeRoles(user model.UserID, roles []model.NodeID) ([]model.NodeID, error) {
	u := &r.Users[user]
	if len(roles) == 0 {
		roles = slices.DeleteFunc(slices.Clone(u.Held), func(role model.NodeID) bool {
			_, barred := r.prohibitedAncestor(user, role)
			return barred && u.Concurrent
		})
	}
	roles = slices.Compact(slices.Sorted(slices.Values(roles)))
	if len(roles) == 0 {
		return nil, errNoActiveRole
	} else if len(roles) > 1 && !u.Concurrent {
		return nil, fmt.Errorf("%s plays one role at a time", u.Name)
	}
	for _, role := range roles {
		if !slices.Contains(u.Held, role) {
			return nil, fmt.Errorf("%s does not hold %s", u.Name, r.Nodes[role].Name)
		} else if err := r.unusable(user, role); err != nil {
			return nil, err
		}
	}
	if err := r.activeViolation(roles...); err != nil {
		return nil, err
	}
	return roles, nil
}

// maxActivationSteps bounds the search for the sets of roles that a user can activate together.
const maxActivationSteps = 1024

// activeSets returns each of the largest legal activations of some usable roles, and
// perhaps some smaller ones. complete is false if the search reached its bound.
func (r *Result) activeSets(usable []model.NodeID, concurrent bool) (sets [][]model.NodeID, complete bool) {
	if !concurrent {
		return slices.Collect(slices.Chunk(usable, 1)), true
	}
	steps := 0
	var extend func(active, rest []model.NodeID)
	extend = func(active, rest []model.NodeID) {
		if steps++; steps > maxActivationSteps || r.activeViolation(active...) != nil {
			return
		}
		if all := slices.Concat(active, rest); r.activeViolation(all...) == nil {
			sets = append(sets, all)
			return
		}
		extend(slices.Concat(active, rest[:1]), rest[1:])
		extend(active, rest[1:])
	}
	extend(nil, usable)
	return sets, steps <= maxActivationSteps
}

// Holding says that a user holds a node.
type Holding struct {
	User   string   `json:"user"`
	Direct bool     `json:"direct"`
	Via    []string `json:"via"` // the roles held that descend from the node
	// Conditional says that the user holds all those roles only under a condition.
	Conditional bool `json:"conditional,omitempty"`
}

// Holders returns the users who hold a node or a descendant of it.
func (r *Result) Holders(id model.NodeID) []Holding {
	below := SetOf(r.Descendants(id)...)
	holders := []Holding{}
	for _, u := range r.Users {
		h := Holding{User: u.Name, Via: []string{}}
		for _, role := range u.Held {
			if role == id {
				h.Direct = true
			} else if below.Has(role) {
				h.Via = append(h.Via, r.Nodes[role].Name)
			}
		}
		if h.Direct || len(h.Via) > 0 {
			h.Conditional = !slices.ContainsFunc(outright(&u), below.Has)
			holders = append(holders, h)
		}
	}
	return holders
}
