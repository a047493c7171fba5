package reimport

import (
	"maps"
	"slices"
	"strings"

	"github.com/rolewright/rolewright/internal/design/ledger"
	"github.com/rolewright/rolewright/internal/design/schema"
	"github.com/rolewright/rolewright/internal/text/words"
	"github.com/rolewright/rolewright/model"
)

// namesShown is how many names of one list a note gives.
const namesShown = 8

var roleReferences = schema.References[model.Design](schema.Role)

// sameMinedRole scores two mined roles. They are one if they share half of their
// permissions, or a third of them and half of their holders.
func sameMinedRole(_, _ *profile, common overlap) float64 {
	switch {
	case common.grants == 1:
		return 4 + common.holders
	case 2*common.grants >= 1 || 3*common.grants >= 1 && 2*common.holders >= 1:
		return 2*common.grants + common.holders
	}
	return 0
}

// matchMinedRoles gives each freshly mined role the name of the earlier one that it
// continues. The others get names that the design does not have.
func (m *merger) matchMinedRoles(design, fresh *model.Design) {
	sourced := func(p *profile) bool { return p.position != "" }
	earlier, current := slices.DeleteFunc(m.earlierProfiles(design, fresh), sourced), slices.DeleteFunc(freshProfiles(fresh), sourced)
	matches := pair(m.ctx, earlier, current, sameMinedRole)
	inDesign, inSource, names, continued := nameSet(design.Roles), nameSet(fresh.Roles), map[string]string{}, set{}
	byHand := m.holdersByHand(design)
	for _, is := range current {
		was := matches[is]
		switch {
		case was != nil:
			names[is.name], continued[was.name] = was.name, true
			m.noteChangeOfRole(was, is, byHand[was.name])
		case inDesign[is.name]:
			names[is.name] = freeName(is.name, func(name string) bool { return inDesign[name] || inSource[name] })
			inSource[names[is.name]] = true
		}
	}
	newName := func(name string) string {
		if to, ok := names[name]; ok {
			return to
		}
		return name
	}
	roleReferences.Rewrite(fresh, func(u *schema.Use) []string { return []string{newName(u.Text)} })
	for _, n := range fresh.Roles {
		n.Name = newName(n.Name)
	}
	m.rememberGone(design, fresh, slices.DeleteFunc(earlier, func(p *profile) bool { return continued[p.name] }))
}

// holdersByHand returns, for each role, the users to whom people gave it.
func (m *merger) holdersByHand(design *model.Design) map[string][]string {
	holders := map[string][]string{}
	for _, u := range design.Users {
		marks := m.earlier.Marks(userKey(u.Name))
		for _, role := range u.Roles {
			if !marks[ledger.Mark("roles", role)] {
				holders[role] = append(holders[role], u.Name)
			}
		}
	}
	return holders
}

// noteChangeOfRole says what a change of a mined role means for those of whom the sheet says nothing.
func (m *merger) noteChangeOfRole(was, is *profile, byHand []string) {
	var changes []string
	if gained := is.grants.minus(was.grants); len(gained) > 0 {
		changes = append(changes, "now grants "+words.Some(gained, namesShown))
	}
	if lost := was.grants.minus(is.grants); len(lost) > 0 {
		changes = append(changes, "no longer grants "+words.Some(lost, namesShown))
	}
	if len(changes) > 0 && len(byHand) > 0 {
		m.notef("the mined role %s %s; that holds too for %s, to whom people gave it", was.name, strings.Join(changes, ", and "), words.Some(byHand, namesShown))
	}
}

// rememberGone records what the mined roles that no fresh one continues give, with what
// they inherit, less the permissions that the source no longer has at all.
func (m *merger) rememberGone(design, fresh *model.Design, gone []*profile) {
	if len(gone) == 0 {
		return
	}
	ix, err := model.ResolveContext(m.ctx, design.Fork())
	if err != nil {
		return // the merge will report it
	}
	granted := set{}
	for _, n := range fresh.Roles {
		for _, grant := range n.Assigned {
			granted[grant] = true
		}
	}
	m.mined = map[string]*model.Node{}
	for _, p := range gone {
		id, _ := ix.Node(p.name)
		flat := &model.Node{}
		for _, ancestor := range ix.Ancestors(id) {
			n := ix.Nodes[ancestor]
			marks := m.earlier.Marks(roleKey(n.Name))
			flat.Prohibited = append(flat.Prohibited, n.Prohibited...)
			for _, grant := range n.Assigned {
				if granted[grant] || !marks[ledger.Mark("assigned", grant)] {
					flat.Assigned = append(flat.Assigned, grant)
				}
			}
		}
		m.mined[p.name] = flat
	}
}

// releaseMinedRoles hands over to people the mined roles that are gone and that they still
// use. The source never spoke of these roles, so it does not take their permissions away.
func (m *merger) releaseMinedRoles(design *model.Design) {
	for _, p := range m.parts {
		flat := m.mined[p.Name]
		if p.Kind != schema.Role || flat == nil || p.remove {
			continue
		}
		role := model.Find(design.Roles, p.Name)
		role.Assigned, role.Prohibited = union(flat.Assigned, role.Assigned), union(role.Prohibited, flat.Prohibited)
		p.marks.Reset()
		m.notef("the role %s is no longer mined; people added to it or refer to it, so it stays with its permissions, and no longer follows the source", p.Name)
	}
}

func union(a, b []string) (all []string) {
	seen := set{}
	for _, text := range slices.Concat(a, b) {
		if !seen[text] {
			seen[text], all = true, append(all, text)
		}
	}
	return all
}

// noteLostProhibitions names the users who escape a prohibition that people put on a
// mined role, because mining has given them other roles.
func (m *merger) noteLostProhibitions(before, after *model.Design) {
	if !slices.ContainsFunc(before.Roles, func(n *model.Node) bool { return len(n.Prohibited) > 0 }) {
		return
	}
	was, is, escaping := m.prohibitions(before), m.prohibitions(after), map[string][]string{}
	for _, u := range after.Users {
		for _, selector := range was[u.Name].minus(is[u.Name]) {
			escaping[selector] = append(escaping[selector], u.Name)
		}
	}
	for _, selector := range slices.Sorted(maps.Keys(escaping)) {
		m.notef("the prohibition of %s no longer holds for %s, whose mined roles have changed", selector, words.Some(escaping[selector], namesShown))
	}
}

// prohibitions returns the selectors that are prohibited to each user's roles.
func (m *merger) prohibitions(d *model.Design) map[string]set {
	ix, err := model.ResolveContext(m.ctx, d)
	if err != nil {
		return nil
	}
	byUser := map[string]set{}
	for _, u := range ix.Users {
		byUser[u.Name] = set{}
		for _, id := range ix.Ancestors(u.Held...) {
			for _, selector := range ix.Nodes[id].Prohibited {
				byUser[u.Name][selector] = true
			}
		}
	}
	return byUser
}
