package opa

import (
	"slices"

	"github.com/rolewright/rolewright/codegen/internal/engine"
	"github.com/rolewright/rolewright/codegen/internal/policy"
	"github.com/rolewright/rolewright/enforce/cond"
	"github.com/rolewright/rolewright/model"
)

// The data of a design with conditions. As without them, an empty table is still written.
type (
	conditionalDesign struct {
		Roles          map[string]conditionalRole `json:"roles"`
		Users          map[string]any             `json:"users"` // each a conditionalUser, but for outsideUsers
		Descendants    map[string][]string        `json:"descendants"`
		Exclusions     map[string]exclusion       `json:"exclusions"`
		HeldExclusions map[string]exclusion       `json:"held_exclusions,omitzero"`
	}
	conditionalRole struct {
		Description  string      `json:"description,omitempty"`
		Kind         model.Kind  `json:"kind"`
		Parents      []string    `json:"parents,omitempty"` // for the reader alone
		Assigned     methods     `json:"assigned"`
		GrantedIf    methodRules `json:"granted_if"`
		Blocks       methods     `json:"blocks"`
		BlocksUnless methodRules `json:"blocks_unless"`
	}
	conditionalUser struct {
		Activation model.Activation     `json:"activation"`
		Held       []string             `json:"held"`
		HeldIf     map[string][]holding `json:"held_if"`
		Usable     []string             `json:"usable"`
		Default    []string             `json:"by_default"`
		Attributes map[string]any       `json:"attributes"`
	}
	// holding names the rules that say that a user has a role, and that the user has not.
	holding struct {
		Operations any    `json:"operations"` // "all", or methods
		Yes        string `json:"yes"`
		No         string `json:"no"`
	}
	methodRules map[string]map[string][]string // by type and method
)

// outsideUsers is the name of the entry for users whom the design does not list. It lies among
// the listed users so that it is lost with them: else they would all pass for outside users.
const outsideUsers = ""

// dataWithConditions returns the data, and the rules that it names: those of the nodes' entries, and of the users'.
func dataWithConditions(p *policy.Policy) (d conditionalDesign, ofNodes, ofUsers *rules) {
	ofNodes, ofUsers = newRules(), newRules()
	d = conditionalDesign{
		Roles: map[string]conditionalRole{}, Users: map[string]any{}, Descendants: map[string][]string{}, Exclusions: exclusionsOf(p.Exclusions),
	}
	for id, terms := range engine.TermsOf(p) {
		r := p.Roles[id]
		d.Roles[r.Name] = conditionalRole{
			r.Description, r.Level(), r.Parents,
			byType(p, terms.Assigned), rulesByMethod(p, terms.Grants, ofNodes, cond.True),
			byType(p, terms.Blocked), rulesByMethod(p, terms.Prohibitions, ofNodes, cond.False),
		}
	}
	for name := range ofNodes.testedRoles {
		d.Descendants[name] = policy.Names(p.Descendants(name))
	}
	policy.Each(p, p.Users, func(u *policy.User) { d.Users[u.Name] = userWithConditions(p, u, ofUsers) })
	if p.Design.OutsideUsers {
		d.Users[outsideUsers] = map[string][]string{"may_hold": policy.Names(engine.UserRoles(p.Roles))}
		d.HeldExclusions = exclusionsOf(p.HeldExclusions())
	}
	return d, ofNodes, ofUsers
}

func rulesByMethod(p *policy.Policy, clauses []policy.Clause, all *rules, value cond.Truth) methodRules {
	table := methodRules{}
	for _, c := range clauses {
		name := all.name(c.If, value)
		for _, op := range p.Operations(c.Operations) {
			typeName := p.TypeOf(op)
			if table[typeName] == nil {
				table[typeName] = map[string][]string{}
			}
			if names := table[typeName][op.Method.Name]; !slices.Contains(names, name) {
				table[typeName][op.Method.Name] = append(names, name)
			}
		}
	}
	return table
}

func userWithConditions(p *policy.Policy, u *policy.User, all *rules) conditionalUser {
	usable, byDefault := engine.Activation(u)
	entry := conditionalUser{u.Activation(), []string{}, map[string][]holding{}, policy.Names(usable), policy.Names(byDefault), u.Attributes()}
	if entry.Attributes == nil {
		entry.Attributes = map[string]any{}
	}
	conditional := u.HeldConditionally()
	for _, role := range u.Held {
		if !slices.Contains(conditional, role) {
			entry.Held = append(entry.Held, role.Name)
			continue
		}
		clauses, holdings := u.HeldIf(role), []holding{}
		for _, c := range clauses {
			h := holding{"all", all.name(c.If, cond.True), all.name(c.If, cond.False)}
			if len(clauses) > 1 { // else the condition is the same wherever it has a say
				h.Operations = byType(p, c.Operations)
			}
			holdings = append(holdings, h)
		}
		entry.HeldIf[role.Name] = holdings
	}
	return entry
}
