package reimport

import (
	"maps"
	"slices"

	"github.com/rolewright/rolewright/internal/design/ledger"
	"github.com/rolewright/rolewright/internal/design/schema"
	"github.com/rolewright/rolewright/internal/stop"
	"github.com/rolewright/rolewright/model"
)

// profile is what an import says of a role, apart from its name.
type profile struct {
	name, position  string
	parents         []string
	grants, holders set // grants include those inherited
}

type set map[string]bool

func (s set) minus(t set) (rest []string) {
	return slices.DeleteFunc(slices.Sorted(maps.Keys(s)), func(text string) bool { return t[text] })
}

func roleKey(name string) string { return ledger.Key(schema.Part{Kind: schema.Role, Name: name}) }
func userKey(name string) string { return ledger.Key(schema.Part{Kind: schema.User, Name: name}) }

// freshProfiles describes the roles of an import.
func freshProfiles(fresh *model.Design) []*profile {
	var profiles []*profile
	byName := map[string]*profile{}
	for _, n := range fresh.Roles {
		p := &profile{name: n.Name, position: n.Source, parents: n.Parents, grants: set{}, holders: set{}}
		for _, grant := range n.Assigned {
			p.grants[grant] = true
		}
		profiles, byName[n.Name] = append(profiles, p), p
	}
	for _, u := range fresh.Users {
		for _, role := range u.Roles {
			byName[role].holders[userKey(u.Name)] = true
		}
	}
	return inherit(profiles, byName)
}

// earlierProfiles describes the roles of the earlier import that the design still has, as
// the source gave them. It reads their marks, so people's edits do not count.
func (m *merger) earlierProfiles(design, fresh *model.Design) []*profile {
	grants, parents, held := map[string]string{}, map[string]string{}, map[string]string{}
	for _, n := range slices.Concat(design.Roles, fresh.Roles) {
		for _, grant := range n.Assigned {
			grants[ledger.Mark("assigned", grant)] = grant
		}
		parents[ledger.Mark("parents", n.Name)], held[ledger.Mark("roles", n.Name)] = n.Name, n.Name
	}
	var profiles []*profile
	byName := map[string]*profile{}
	for _, n := range design.Roles {
		stop.If(m.ctx)
		marks := m.earlier.Marks(roleKey(n.Name))
		if !marks[ledger.Exists] {
			continue
		}
		p := &profile{name: n.Name, position: n.Source, grants: set{}, holders: set{}}
		maps.Copy(marks, m.known.Marks(roleKey(n.Name)))
		for mark := range marks {
			if grant, ok := grants[mark]; ok {
				p.grants[grant] = true
			} else if parent, ok := parents[mark]; ok {
				p.parents = append(p.parents, parent)
			}
		}
		profiles, byName[n.Name] = append(profiles, p), p
	}
	for key := range m.earlier {
		stop.If(m.ctx)
		for mark := range m.earlier.Marks(key) {
			if p := byName[held[mark]]; p != nil && ledger.ParseKey(key).Kind == schema.User {
				p.holders[key] = true
			}
		}
	}
	return inherit(profiles, byName)
}

func inherit(profiles []*profile, byName map[string]*profile) []*profile {
	done := map[*profile]bool{nil: true}
	var visit func(p *profile)
	visit = func(p *profile) {
		if done[p] {
			return
		}
		done[p] = true
		for _, name := range p.parents {
			if parent := byName[name]; parent != nil {
				visit(parent)
				maps.Copy(p.grants, parent.grants)
			}
		}
	}
	for _, p := range profiles {
		visit(p)
	}
	return profiles
}

// sameRenamedRole scores two roles that have the same holders and stand at the same place in the source.
func sameRenamedRole(was, is *profile, common overlap) float64 {
	sameHolders := common.holders == 1 || len(was.holders)+len(is.holders) == 0
	if sameHolders && was.position == is.position && (common.grants == 1 || is.position != "") {
		return common.grants
	}
	return 0
}

// keepRoleNames finds the roles that a later generation of the importer names
// differently, and gives them the names that the design has for them.
func (m *merger) keepRoleNames(design, fresh *model.Design) {
	inDesign, inSource := nameSet(design.Roles), nameSet(fresh.Roles)
	if !slices.ContainsFunc(fresh.Roles, func(n *model.Node) bool { return !inDesign[n.Name] }) {
		return
	}
	earlier := slices.DeleteFunc(m.earlierProfiles(design, fresh), func(p *profile) bool { return inSource[p.name] })
	current := slices.DeleteFunc(freshProfiles(fresh), func(p *profile) bool { return inDesign[p.name] })
	matches := pair(m.ctx, earlier, current, sameRenamedRole)
	for _, is := range current {
		if was := matches[is]; was != nil && m.rename(fresh, &model.Rename{Part: roleKey(is.name), To: was.name}) == nil {
			m.notef("the role %s keeps its name, though this release would import it as %q", was.name, is.name)
		}
	}
}

func nameSet[T model.Part](parts []T) set {
	names := make(set, len(parts))
	for name := range model.Names(parts) {
		names[name] = true
	}
	return names
}
