package program

import (
	"slices"
	"sync"

	"github.com/rolewright/rolewright/codegen/internal/classes"
	"github.com/rolewright/rolewright/codegen/internal/deciding"
	"github.com/rolewright/rolewright/codegen/internal/policy"
)

// maxDepth is the longest chain of subclasses that follows the hierarchy.
// Compilers and class loaders recurse on it, so a longer one starts afresh.
const maxDepth = 48

// Role is a role of the policy, with its place among the generated classes.
type Role struct {
	*policy.Role
	Base *Role // whose class its own extends: its first parent, if it has one

	depth    int
	combined bool                // some user can have it beside another role
	offered  policy.OperationSet // what its interfaces have

	interfaces []*Interface // once asked for
}

// User is a [policy.User] whose roles are the program's.
type User struct {
	*policy.User
	Held, Prohibited []*Role
}

// Exclusion is a [policy.Exclusion] whose members are lists of the program's roles.
type Exclusion struct {
	*policy.Exclusion
	Members [][]*Role
}

// addRoles takes the roles, users and exclusions from the policy.
func (p *Program) addRoles() {
	position := make([]int, len(p.policy.Roles)) // in p.Roles, by id
	own := func(roles ...*policy.Role) (list []*Role) {
		for _, r := range roles {
			list = append(list, p.Roles[position[r.ID]])
		}
		return list
	}
	for i, r := range p.policy.ParentsFirst {
		role := &Role{Role: r, combined: r.Combined, offered: r.Allowed}
		if p.Decides {
			role.combined, role.offered = deciding.Combined(p.policy, r), deciding.Offered(r)
		}
		if r.FirstParent != nil {
			if base := own(r.FirstParent)[0]; base.depth < maxDepth {
				role.Base, role.depth = base, base.depth+1
			}
		}
		position[r.ID], p.Roles, p.Concurrent = i, append(p.Roles, role), p.Concurrent || role.combined
	}
	for _, u := range p.policy.Users {
		prohibited := u.Prohibited
		if p.Decides {
			prohibited = u.Barred
		}
		p.Users = append(p.Users, User{u, own(u.Held...), own(prohibited...)})
	}
	for _, e := range p.policy.Exclusions {
		exclusion := Exclusion{Exclusion: e}
		for _, member := range e.Members {
			roles := own(member.Roles...)
			slices.SortStableFunc(roles, func(a, b *Role) int { return position[a.ID] - position[b.ID] })
			exclusion.Members = append(exclusion.Members, roles)
		}
		p.Exclusions = append(p.Exclusions, exclusion)
	}
	p.allowing = p.indexRoles(p.Roles, func(r *Role) policy.OperationSet { return r.Allowed })
	p.blocking = p.indexRoles(filter(p.Roles, func(r *Role) bool { return r.combined }), func(r *Role) policy.OperationSet { return r.Blocked })
}

// indexRoles lists, once asked, the roles whose set has each operation.
func (p *Program) indexRoles(roles []*Role, set func(*Role) policy.OperationSet) func() [][]*Role {
	return sync.OnceValue(func() [][]*Role {
		byOperation := make([][]*Role, len(p.Operations))
		for _, r := range roles {
			for id := range set(r).All() {
				byOperation[id] = append(byOperation[id], r)
			}
		}
		return byOperation
	})
}

// May reports whether the role is allowed a method. A nil role is allowed nothing.
func (r *Role) May(m *classes.Method) bool { return r != nil && r.Allowed.Has(m.ID) }

func (r *Role) offers(m *classes.Method) bool { return r.offered.Has(m.ID) }

// Allowing returns the roles that are allowed a method.
func (p *Program) Allowing(m *classes.Method) []*Role { return p.allowing()[m.ID] }

// Blocking returns the roles that take a method from a concurrent user who
// holds them, whichever roles are active.
func (p *Program) Blocking(m *classes.Method) []*Role { return p.blocking()[m.ID] }

// Switch is a method that a subclass turns on or off.
type Switch struct {
	*classes.Method
	On bool
}

// Checks returns what a role's class changes in ucla, whose root class denies everything.
func (p *Program) Checks(r *Role) (changed []Switch) {
	differing := r.Allowed
	if r.Base != nil {
		differing = r.Allowed.Minus(r.Base.Allowed).Union(r.Base.Allowed.Minus(r.Allowed))
	}
	for id := range differing.All() {
		changed = append(changed, Switch{p.Operations[id], r.Allowed.Has(id)})
	}
	return changed
}

// View is a role's subclass of a class in ursa.
type View struct {
	Role     *Role
	ID, Base string // identifiers; Base is empty where it extends the class itself
	Switches []Switch
}

// Views returns the subclasses of a class, which itself allows everything.
func (p *Program) Views(c *classes.Class) []View {
	views, exposed := make([]View, len(p.Roles)), c.Exposed()
	for i, r := range p.Roles {
		inherited := func(m *classes.Method) bool { return r.Base == nil || r.Base.May(m) }
		views[i] = View{r, p.views[view{r, c}], p.views[view{r.Base, c}], switches(exposed, r, inherited)}
	}
	return views
}

func switches(methods []*classes.Method, r *Role, inherited func(*classes.Method) bool) (changed []Switch) {
	for _, m := range methods {
		if on := r.May(m); on != inherited(m) {
			changed = append(changed, Switch{m, on})
		}
	}
	return changed
}

func filter[T any](items []T, wanted func(T) bool) (kept []T) {
	for _, item := range items {
		if wanted(item) {
			kept = append(kept, item)
		}
	}
	return kept
}
