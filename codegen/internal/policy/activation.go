package policy

import (
	"slices"

	"github.com/rolewright/rolewright/model"
)

// activation is the rules of activation, applied to one user. Policy engines get
// it as data. Other targets apply the rules when a session opens, so it is worked
// out only on demand.
type activation struct {
	usable, byDefault, blockedBy []*Role
}

// MayActivate reports whether the user may have just these roles active. No roles
// stands for a request that names none.
func (u *User) MayActivate(roles ...*Role) bool {
	_, err := u.policy.result.Activate(u.id, IDs(roles))
	return err == nil
}

// Usable returns the held roles that the user may name as active.
func (u *User) Usable() []*Role {
	u.policy.resolveActivations()
	return u.activation.usable
}

// Default returns the roles that are active where a request names none. It is empty
// if the user has to choose.
func (u *User) Default() []*Role {
	u.policy.resolveActivations()
	return u.activation.byDefault
}

// BlockedBy returns the roles whose [Role.Blocks] apply to the user, active or not.
func (u *User) BlockedBy() []*Role {
	u.policy.resolveActivations()
	return u.activation.blockedBy
}

// Blocks returns the part of Blocked that another role of one of its holders
// allows. The rest, which is most of it, decides nothing for the design's users.
func (r *Role) Blocks() OperationSet {
	r.policy.resolveActivations()
	return r.blocks
}

func (p *Policy) resolveActivations() {
	p.activationsOnce.Do(func() {
		Each(p, p.Users, func(u *User) {
			if u.activation.usable = p.roles(p.result.Usable(u.id)); u.MayActivate() {
				u.activation.byDefault = u.activation.usable
			}
			if u.Combines() {
				addBlocks(u)
			}
		})
		for _, u := range p.Users {
			if u.Combines() {
				u.activation.blockedBy = slices.DeleteFunc(slices.Clone(u.Held), func(role *Role) bool { return role.blocks.Empty() })
			}
		}
	})
}

// addBlocks records what each of a user's roles takes away from the others.
func addBlocks(u *User) {
	var granted OperationSet
	for _, role := range u.activation.usable {
		granted = granted.Union(role.Allowed)
	}
	for _, role := range u.Held {
		role.blocks = role.blocks.Union(granted.Intersect(role.Blocked))
	}
}

// BreakableExclusions returns the exclusions that some choice of roles can break,
// with only the members that a user role counts for, and only those roles.
func (p *Policy) BreakableExclusions() []*Exclusion { return Breakable(p.Exclusions) }

// Breakable is [Policy.BreakableExclusions] for any exclusions.
func Breakable(exclusions []*Exclusion) (breakable []*Exclusion) {
	for _, e := range exclusions {
		var members []Member
		for _, m := range e.Members {
			roles := slices.DeleteFunc(slices.Clone(m.Roles), func(r *Role) bool { return r.Level() != model.KindRole })
			if len(roles) > 0 {
				members = append(members, Member{m.Name, roles})
			}
		}
		if len(members) > e.Limit {
			breakable = append(breakable, &Exclusion{e.Name, e.Limit, members})
		}
	}
	return breakable
}
