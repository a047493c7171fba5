package golang

import (
	"github.com/rolewright/rolewright/codegen/internal/deciding"
	"github.com/rolewright/rolewright/codegen/internal/ident"
	"github.com/rolewright/rolewright/codegen/internal/policy"
)

// role is a role of the policy, with its Go names.
type role struct {
	*policy.Role
	Ident, Package string

	combined bool                // some user can have it beside another role
	offered  policy.OperationSet // what its interfaces have
	parent   *role               // the first; what the others give is flattened into the role
}

func (p *program) nameRoles() {
	packages := folders()
	for _, r := range p.policy.Roles {
		p.Roles = append(p.Roles, &role{
			Role: r, Ident: p.names.security.Unique(r.Name, ident.Pascal, "Role%s"), Package: packages.Unique(r.Name, ident.Flat),
			combined: deciding.Combined(p.policy, r), offered: r.Allowed,
		})
	}
	for _, r := range p.Roles {
		if p.Decides {
			r.offered = deciding.Offered(r.Role)
		}
		if r.FirstParent != nil {
			r.parent = p.Roles[r.FirstParent.ID]
		}
	}
}

// indexRolesByMethod notes on each method which roles allow and block it, and whether conditions have a say.
func (p *program) indexRolesByMethod() {
	for id := range deciding.Operations(p.policy).All() {
		p.methods[id].Conditional = true
	}
	policy.Each(p.policy, p.Roles, func(r *role) {
		for id := range r.Allowed.All() {
			m := p.methods[id]
			if m.Allowed = append(m.Allowed, r); r.combined {
				m.Granting = append(m.Granting, r)
			}
		}
	})
	for _, r := range p.Roles {
		if !r.combined {
			continue
		}
		for id := range r.Blocked.All() {
			if m := p.methods[id]; len(m.Granting) > 0 {
				m.Blocking = append(m.Blocking, r)
			}
		}
	}
}

// parentsFirst returns the roles, each after its parents.
func (p *program) parentsFirst() []*role {
	ordered := make([]*role, len(p.Roles))
	for i, r := range p.policy.ParentsFirst {
		ordered[i] = p.Roles[r.ID]
	}
	return ordered
}

// classMethods is the methods of one class that a role or a tool has.
type classMethods struct {
	Class   *class
	Methods []*method
}

// groupByClass groups operations by class.
func (p *program) groupByClass(operations policy.OperationSet) (list []classMethods) {
	for id := range operations.All() {
		m := p.methods[id]
		if m.Private {
			continue
		}
		if len(list) == 0 || list[len(list)-1].Class != m.Class {
			list = append(list, classMethods{Class: m.Class})
		}
		list[len(list)-1].Methods = append(list[len(list)-1].Methods, m)
	}
	return list
}
