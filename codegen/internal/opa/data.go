package opa

import (
	"github.com/rolewright/rolewright/codegen/internal/policy"
	"github.com/rolewright/rolewright/model"
)

// The rules deny where a table is missing, so an empty one is still written.
type (
	design struct {
		Roles      map[string]role      `json:"roles"`
		Users      map[string]user      `json:"users"`
		Exclusions map[string]exclusion `json:"exclusions"`
	}
	role struct {
		Description string     `json:"description,omitempty"`
		Kind        model.Kind `json:"kind"`
		Parents     []string   `json:"parents,omitempty"` // for the reader alone
		Allowed     methods    `json:"allowed"`
		Blocks      methods    `json:"blocks,omitempty"`
	}
	user struct {
		Activation model.Activation `json:"activation"`
		Usable     []string         `json:"usable"`
		Default    []string         `json:"by_default"`
		BlockedBy  []string         `json:"blocked_by"`
	}
	exclusion struct {
		AtMost  int                 `json:"at_most"`
		Members map[string][]string `json:"members"`
	}
	methods map[string][]string // by type
)

func dataOf(p *policy.Policy) design {
	d := design{map[string]role{}, map[string]user{}, exclusionsOf(p.Exclusions)}
	policy.Each(p, p.Roles, func(r *policy.Role) {
		d.Roles[r.Name] = role{r.Description, r.Level(), r.Parents, byType(p, r.Allowed), byType(p, r.Blocks())}
	})
	policy.Each(p, p.Users, func(u *policy.User) {
		d.Users[u.Name] = user{u.Activation(), policy.Names(u.Usable()), policy.Names(u.Default()), policy.Names(u.BlockedBy())}
	})
	return d
}

func exclusionsOf(all []*policy.Exclusion) map[string]exclusion {
	table := map[string]exclusion{}
	for _, e := range policy.Breakable(all) {
		members := map[string][]string{}
		for _, m := range e.Members {
			members[m.Name] = policy.Names(m.Roles)
		}
		table[e.Name] = exclusion{e.Limit, members}
	}
	return table
}

func byType(p *policy.Policy, set policy.OperationSet) methods {
	m := methods{}
	for _, op := range p.Operations(set) {
		name := p.TypeOf(op)
		m[name] = append(m[name], op.Method.Name)
	}
	return m
}
