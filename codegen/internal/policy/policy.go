// Package policy is the access that a design gives, resolved once for every export
// target: inheritance, prohibitions and calls are already worked into each role.
//
// A generator reads who may do what from a [Policy] and from nowhere else, so
// whatever is added here reaches all targets with one meaning. What is left for
// an enforcer is to look an operation up, and to check which roles are active.
package policy

import (
	"cmp"
	"context"
	"slices"
	"sync"

	"github.com/rolewright/rolewright/analysis"
	"github.com/rolewright/rolewright/model"
)

// OperationSet is a set of the design's operations.
type OperationSet = analysis.OperationSet

// Policy is the resolved access of one design. Its lists keep the design's order
// unless they say otherwise. It never changes, and is safe for concurrent use.
type Policy struct {
	ID     string // the name by which bundles know the design
	Design *model.Design
	Index  *model.Index // the design's types, operations and attributes, numbered

	Roles        []*Role // nodes of all three kinds, by [model.NodeID]
	ParentsFirst []*Role // the same, each after its parents
	Users        []*User
	Exclusions   []*Exclusion // those that limit which roles are active together

	result          *analysis.Result
	activationsOnce sync.Once
	wanted          func(path string) bool // nil if all files are wanted
	ctx             context.Context        // nil if the export cannot be given up
}

// Role is a user class, user type or user role.
type Role struct {
	*model.Node
	ID          model.NodeID
	FirstParent *Role // nil at the top of the hierarchy

	// Allowed is what the role may invoke, whatever the request says. Conditional
	// grants are not in it.
	Allowed OperationSet
	// Blocked is what it prohibits, and what calls that. A user with concurrent
	// activation loses all of it by holding the role, even while it is not active.
	Blocked OperationSet
	// Combined is set if some user has it beside another role; see [User.Combines].
	Combined bool

	policy *Policy
	blocks OperationSet
}

// User is a user of the design.
type User struct {
	Name       string
	Concurrent bool // several roles may be active at once
	Held       []*Role
	// Prohibited are the held roles that may not be activated, because the user is
	// prohibited them or one of their ancestors. Roles that are held under a condition are among
	// them, so that a target which decides no conditions keeps their prohibitions and grants nothing.
	Prohibited []*Role
	// Barred is Prohibited for a target that decides conditions: a condition alone puts no role here.
	Barred []*Role

	id         model.UserID
	policy     *Policy
	activation activation
}

// Combines reports whether one of the user's roles can add to another, or take from it.
func (u *User) Combines() bool { return u.Concurrent && len(u.Held) > 1 }

// Activation returns the user's activation, with the design's default filled in.
func (u *User) Activation() model.Activation {
	if u.Concurrent {
		return model.Concurrent
	}
	return model.Single
}

// Exclusion limits how many of its members the active roles may count for.
type Exclusion struct {
	Name    string
	Limit   int
	Members []Member
}

// Member is a role or a selector of an exclusion, with the nodes that count for it.
type Member struct {
	Name  string
	Roles []*Role
}

// Of resolves the policy of an analysed design.
func Of(r *analysis.Result) *Policy {
	p := &Policy{ID: cmp.Or(r.Design.ID, r.Design.Name, "design"), Design: r.Design, Index: r.Index, result: r}
	p.addRoles()
	p.addUsers()
	p.Exclusions = p.exclusions(func(e *model.Exclusion) bool { return e.When == model.Active })
	return p
}

func (p *Policy) addRoles() {
	p.Roles = make([]*Role, len(p.Index.Nodes))
	for _, id := range p.Index.Order {
		node, sets := p.Index.Nodes[id], p.result.OfNode(id)
		role := &Role{Node: node.Node, ID: id, Allowed: sets.Allowed, Blocked: sets.Blocked, policy: p}
		if len(node.ParentIDs) > 0 {
			role.FirstParent = p.Roles[node.ParentIDs[0]]
		}
		p.Roles[id], p.ParentsFirst = role, append(p.ParentsFirst, role)
	}
}

func (p *Policy) addUsers() {
	p.Users = make([]*User, len(p.Index.Users))
	for i, resolved := range p.Index.Users {
		u := &User{Name: resolved.Name, Concurrent: resolved.Concurrent, Held: p.roles(resolved.Held), id: model.UserID(i), policy: p}
		isProhibited := func(id model.NodeID) bool { return slices.Contains(resolved.ProhibitedIDs, id) }
		for _, role := range u.Held {
			role.Combined = role.Combined || u.Combines()
			barred := len(resolved.ProhibitedIDs) > 0 && slices.ContainsFunc(p.Index.Ancestors(role.ID), isProhibited)
			if barred {
				u.Barred = append(u.Barred, role)
			}
			if barred || slices.Contains(resolved.HeldConditionally, role.ID) {
				u.Prohibited = append(u.Prohibited, role)
			}
		}
		p.Users[i] = u
	}
}

func (p *Policy) exclusions(wanted func(*model.Exclusion) bool) (exclusions []*Exclusion) {
	for i, e := range p.Design.Exclusions {
		if !wanted(e) {
			continue
		}
		exclusion := &Exclusion{Name: e.Name, Limit: e.Limit()}
		for _, name := range slices.Concat(e.Roles, e.Methods) {
			exclusion.Members = append(exclusion.Members, Member{Name: name})
		}
		for _, role := range p.Roles {
			for _, position := range p.result.Counted(i, role.ID) {
				exclusion.Members[position].Roles = append(exclusion.Members[position].Roles, role)
			}
		}
		exclusions = append(exclusions, exclusion)
	}
	return exclusions
}

func (p *Policy) roles(ids []model.NodeID) []*Role {
	roles := make([]*Role, len(ids))
	for i, id := range ids {
		roles[i] = p.Roles[id]
	}
	return roles
}

// Names returns the names of some roles. The list is never nil.
func Names(roles []*Role) []string {
	names := make([]string, len(roles))
	for i, role := range roles {
		names[i] = role.Name
	}
	return names
}

// IDs returns the ids of some roles.
func IDs(roles []*Role) []model.NodeID {
	ids := make([]model.NodeID, len(roles))
	for i, role := range roles {
		ids[i] = role.ID
	}
	return ids
}
