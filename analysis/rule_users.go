package analysis

import (
	"slices"

	"github.com/rolewright/rolewright/model"
)

var holdsProhibitedRole = Rule{
	ID: "holds-prohibited-role", Level: EndUser, Severity: Error,
	Summary: "A user holds a node that is prohibited to them, or a descendant of one.",
	local:   true,
	run: func(p *pass) {
		for id, u := range p.eachUser {
			for _, role := range u.Held {
				barred, is := p.prohibitedAncestor(id, role)
				if !is {
					continue
				}
				held, node := p.Nodes[role].Name, p.Nodes[barred].Name
				chain, _ := p.inheritanceChain(role, barred)
				p.report(Finding{
					Subject: u.Name, Entry: held, At: holdingAt(u, held),
					Derivations: []Derivation{chain}, Related: []string{node},
					Message: u.Name + " holds " + held + ", but " + p.unusable(id, role).Error() + ".",
					remedies: func() []Fix {
						return []Fix{takeRole(u.Name, held), userFix("Stop prohibiting "+node+" to "+u.Name, u.Name, func(u *model.User) {
							u.Prohibited = without(u.Prohibited, node)
						})}
					},
				})
			}
		}
	},
}

var rolesConflict = Rule{
	ID: "roles-conflict", Level: EndUser, Severity: Error,
	Summary: "Under concurrent activation, one role that a user holds blocks what another allows.",
	local:   true,
	run: func(p *pass) {
		r, shift := p.Result, p.newConflictShift()
		for id, u := range p.eachUser {
			if !u.Concurrent || len(u.Held) < 2 || shift.settles(id) || p.conflictIsKnown(outright(u), func() bool { return p.standsOnUser(id, "") }) {
				continue
			}
			c, found := p.anyConflictAmong(u, u.Held, func(c conflict) bool {
				entry, _ := c.onUser()
				return p.standsOnUser(id, entry)
			})
			if !found {
				continue
			}
			allows, blocks := r.Nodes[c.allows].Name, r.Nodes[c.blocks].Name
			entry, severity := c.onUser()
			blocker, lost, lone := c.blocks, c.lost, lift{node: c.derivation.Node, selector: c.derivation.Selector} // all that the remedies keep
			p.report(Finding{
				Entry: entry, Severity: severity,
				Subject: u.Name, At: model.Path{"users", u.Name, "roles"}, Related: []string{allows, blocks},
				Path: r.namesOfPath(&c.blockCause), Derivations: []Derivation{c.grant, c.derivation}, operations: c.lost,
				Message: u.Name + " holds " + allows + " and " + blocks + " at once, and so loses " + c.extent() + r.some(c.lost) + ": " +
					c.grant.String() + ", but " + c.String() + ".",
				remedies: func() []Fix {
					unassigned := r.liftProhibitions(blocker, lost)
					if slices.Equal(unassigned.lifts, []lift{lone}) && r.covered(lone.selector).Equal(lost) && !r.nodes[blocker].Assigned.Intersects(lost) {
						unassigned.Label = "Leave " + r.some(lost) + " unassigned on " + lone.node + " instead of prohibiting it"
					}
					return []Fix{unassigned, takeRole(u.Name, allows), takeRole(u.Name, blocks),
						userFix("Let "+u.Name+" play one role at a time", u.Name, func(u *model.User) { u.Activation = model.Single })}
				},
			})
		}
	},
}

var userWithoutRole = Rule{
	ID: "user-without-role", Level: EndUser, Severity: Note,
	Summary: "A user holds no role.",
	run: func(p *pass) {
		for _, u := range p.eachUser {
			if len(u.Held) == 0 {
				p.report(Finding{Subject: u.Name, At: model.Path{"users", u.Name}, Message: u.Name + " holds no role."})
			}
		}
	},
}

// holdingAt returns the place that gives a user a role.
func holdingAt(u *model.ResolvedUser, role string) model.Path {
	if i := slices.Index(u.Roles, role); i >= 0 {
		return model.Path{"users", u.Name}.Item("roles", i)
	}
	return model.Path{"users", u.Name}.Item("conditional", slices.IndexFunc(u.Conditional, func(c *model.ConditionalRole) bool { return c.Role == role }))
}
