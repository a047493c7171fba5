package casbin

import (
	"slices"
	"strings"

	"github.com/rolewright/rolewright/internal/importer/source"
	"github.com/rolewright/rolewright/model"
)

// subjectSet turns subjects into roles and users.
type subjectSet struct {
	*policy
	types  *typeSet
	top    *cell
	isRole map[string]bool
	rules  map[holder][]grant
	nodes  map[holder]*model.Node
	users  map[string]*model.User
	others *model.User // whom the policy does not name

	roleNames, userNames source.Names
}

func (p *policy) writeSubjects(types *typeSet) *subjectSet {
	c := &subjectSet{policy: p, types: types, top: p.fields[domain].top(), isRole: map[string]bool{},
		rules: map[holder][]grant{}, nodes: map[holder]*model.Node{}, users: map[string]*model.User{}}
	for _, link := range p.links[p.subjectKey] {
		c.isRole[link.values[1]] = c.isRole[link.values[1]] || link.values[0] != link.values[1]
	}
	for _, s := range p.subjects {
		if p.isNamedAsRole(s.name) || p.namesRoles() {
			c.isRole[s.name] = true
		}
		if !c.isRole[s.name] && c.users[s.name] == nil {
			c.users[s.name] = c.addUser(s, "A subject that no role link grants to others.")
		}
	}
	for _, g := range p.grants {
		p.StopIfEnded()
		if c.rules[g.to] = append(c.rules[g.to], g); g.to.domain != nil {
			types.give(c.node(g.to, g.at), g)
		}
	}
	for _, d := range p.fields[domain].cells {
		c.link(p.graphIn(p.subjectKey, d), d)
	}
	source.BreakCycles(p.Design.Roles, func(cycle []*model.Node) {
		p.Notef(p.links[p.subjectKey][0].at, "%d roles are linked in a cycle; %q holds all their rules, and the others inherit from it", len(cycle), cycle[0].Name)
	})
	c.addEveryone()
	return c
}

// isNamedAsRole reports whether a subject is a role even if nobody holds it.
func (p *policy) isNamedAsRole(name string) bool {
	return p.subjectKey != "" && (strings.HasPrefix(name, "role:") || p.argo.found && (strings.HasPrefix(name, "proj:") || name == p.argo.defaultRole.name && name != ""))
}

// stranger returns the user who stands for all whom the policy does not name.
func (c *subjectSet) stranger() *model.User {
	if c.others == nil {
		c.others = c.addUser(occurrence{name: "(anyone else)"}, "Any subject that the policy does not name.")
	}
	return c.others
}

func (c *subjectSet) addUser(s occurrence, description string) *model.User {
	user := &model.User{Name: c.Name(&c.userNames, s.name, s.at), Description: description, Source: source.Place(s.at)}
	c.Design.Users = append(c.Design.Users, user)
	return user
}

// node returns the node that holds a subject's rules: a role in a domain, or a
// user's own role for all domains.
func (c *subjectSet) node(h holder, at model.Position) *model.Node {
	user := c.users[h.name]
	if user != nil {
		h.domain = c.top
	}
	if c.nodes[h] != nil {
		return c.nodes[h]
	}
	name, description := h.name, "A role."
	if h.domain != c.top {
		name, description = name+"@"+h.domain.text, "The role "+h.name+" in the domain "+h.domain.text+"."
	}
	n := &model.Node{Name: c.Name(&c.roleNames, name, at), Description: description, Source: source.Place(at)}
	if user != nil {
		n.Description = "The rules that name this user."
		source.Hold(user, n.Name, n.Source)
	}
	c.nodes[h], c.Design.Roles = n, append(c.Design.Roles, n)
	return n
}

// link writes one domain's links as parents and held roles.
func (c *subjectSet) link(g *graph, d *cell) {
	flat := c.unlikeInheritance(g, d)
	for _, s := range g.names {
		h := holder{s.name, d}
		if c.isRole[s.name] {
			c.node(h, s.at)
		}
		if flat[s.name] {
			c.flatten(g, h, s.at)
			continue
		}
		for _, name := range g.up[s.name] {
			at := g.linkedAt[[2]string{s.name, name}]
			parent := c.node(holder{name, d}, at).Name
			if user := c.users[s.name]; user != nil {
				source.Hold(user, parent, source.Place(at))
			} else {
				c.nodes[h].Parents = append(c.nodes[h].Parents, parent)
			}
		}
	}
}

// unlikeInheritance returns the subjects to which inheritance would give other
// rules than Casbin does: it has no depth limit, and passes every rule on.
func (c *subjectSet) unlikeInheritance(g *graph, d *cell) map[string]bool {
	var start []string
	for _, s := range g.names {
		if _, cut := within(s.name, g.up); cut {
			c.Notef(s.at, "Casbin follows %d links, so %q does not get the rules, denies included, of roles further away; the design lists the rules that it does get", maxDepth, s.name)
			start = append(start, s.name)
		}
		if len(g.down[s.name]) > 0 && slices.ContainsFunc(c.rules[holder{s.name, d}], func(g grant) bool { return g.exact }) {
			c.Notef(s.at, "the matcher gives %q rules that it does not pass on; those who have it as a role list the rules that they get", s.name)
			start = append(start, g.down[s.name]...)
		}
	}
	flat := map[string]bool{}
	for _, name := range source.Closure(start, func(name string) []string { return g.down[name] }) {
		flat[name] = true
	}
	return flat
}

func (c *subjectSet) flatten(g *graph, h holder, at model.Position) {
	reached, _ := within(h.name, g.up)
	for _, name := range reached[1:] {
		c.StopIfEnded()
		for _, rule := range c.rules[holder{name, h.domain}] {
			if !rule.exact {
				c.types.give(c.node(h, at), rule)
			}
		}
	}
}

// addEveryone gives all roles and users the rules that do not look at the subject.
func (c *subjectSet) addEveryone() {
	rules := c.rules[holder{}]
	if len(rules) == 0 {
		return
	}
	everyone := &model.Node{Name: c.roleNames.Take("(everyone)"), Description: "The rules that hold for any subject.", Source: source.Place(rules[0].at)}
	for _, g := range rules {
		c.types.give(everyone, g)
	}
	for _, n := range c.Design.Roles {
		if len(n.Parents) == 0 {
			n.Parents = []string{everyone.Name}
		}
	}
	everyone.Public = len(everyone.Assigned) > 0
	c.stranger().Public = everyone.Public
	for _, user := range c.Design.Users {
		source.Hold(user, everyone.Name, everyone.Source)
	}
	c.Design.Roles = slices.Insert(c.Design.Roles, 0, everyone)
}
