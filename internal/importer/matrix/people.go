package matrix

import (
	"slices"
	"strings"
)

// people tells who each row of a table is about.
type people struct {
	names []*column
	// identifiers are other columns that name a user. They stand in for a name that is
	// missing, and tell two people of one name apart.
	identifiers []*column
	display     []*column
	apartBy     map[string]*column // by the name that is shared
}

// namesOneAccount reports whether a column holds what no two people share.
func (c *column) namesOneAccount() bool { return c.topic == emailTopic || c.topic == personIDTopic }

func (t *table) identify(names []*column, roles bool) *people {
	p := &people{names: names, apartBy: map[string]*column{}}
	if roles {
		return p
	}
	p.identifiers = t.where(func(c *column) bool {
		return c.use == useIgnore && !c.empty() && (c.topic.namesUser() && c.topic != namePartTopic && (c.exact || c.topic != personTopic) || squash(c.heading) == "objectid")
	})
	if p.display = t.where(func(c *column) bool { return c.use == useIgnore && c.topic == personTopic && c.exact }); len(p.display) > 0 {
		p.display = p.display[:1]
	} else {
		p.display = t.where(func(c *column) bool { return c.use == useIgnore && c.topic == namePartTopic })
	}
	if names[0].namesOneAccount() || t.listsMembers(names[0]) {
		return p
	}
	for _, c := range p.identifiers {
		if c.topic != personTopic && c.topic != accountTopic {
			t.eachNamesake(p, c, func(name string, r row, other string) {
				p.apartBy[name] = c
				t.Notef(t.at(r.line), "%q stands for several people, as %q is both %q and %q; the design adds that to each name", name, c.name, other, r.own(c.index))
			})
		}
	}
	for _, c := range t.where(func(c *column) bool {
		return c.use == useIgnore && c.topic == departmentTopic && !c.chosen() && len(t.markColumns()) == 0
	}) {
		t.eachNamesake(p, c, func(name string, r row, other string) {
			t.Gapf(t.at(r.line), "%q is in both %q and %q, and is read as one person; if they are two, give %s %s", name, other, r.own(c.index), t.flagFor(names[0], useUser), t.flagFor(c, useUser))
		})
	}
	for _, c := range t.where(func(c *column) bool { return c.use == useStatus && c.topic == employmentTopic && len(names) == 1 }) {
		t.eachNamesake(p, c, func(name string, r row, other string) {
			if names[0].topic >= personTopic || strings.Contains(name, " ") {
				t.Gapf(t.at(r.line), "%q is both %q and %q under %q, and is read as one person; if they are two, add a column with each one's ID", name, other, r.own(c.index), c.name)
			}
		})
	}
	return p
}

// eachNamesake calls found once for each name of a person that stands beside two values
// of a column. A login is one account whatever stands beside it, unless that is another person's number.
func (t *table) eachNamesake(p *people, c *column, found func(name string, r row, other string)) {
	beside, told := map[string]string{}, map[string]bool{}
	for _, r := range t.body {
		name, value := joinCells(r, p.names, " "), r.own(c.index)
		personal := p.names[0].topic >= personTopic || strings.Contains(name, " ") || strings.HasPrefix(squash(c.heading), "emp")
		if name == "" || value == "" || !personal || told[name] || p.apartBy[name] != nil {
			continue
		}
		if other, seen := beside[name]; !seen {
			beside[name] = value
		} else if !strings.EqualFold(other, value) {
			told[name] = true
			found(name, r, other)
		}
	}
}

// nameIn returns the name of a row's holder, or nothing.
func (p *people) nameIn(r row) string {
	name := r.own(p.names[0].index)
	if len(p.names) > 1 {
		name = joinCells(r, p.names, " ")
	}
	if name == "" || absences[name] || name == "N/A" {
		if i := slices.IndexFunc(p.identifiers, func(c *column) bool { return r.own(c.index) != "" }); i >= 0 {
			return r.own(p.identifiers[i].index)
		} else if display := joinCells(r, p.display, " "); display != "" {
			return display
		}
	}
	if c := p.apartBy[name]; c != nil && r.own(c.index) != "" {
		return name + " (" + fold(r.own(c.index)) + ")"
	}
	return name
}

// describe records the other names that a row gives its holder.
func (p *people) describe(h *holder, r row) {
	if h.display != "" || len(h.aliases) > 0 || p.names[0].separators != "" {
		return
	}
	if display := joinCells(r, p.display, " "); display != h.name {
		h.display = display
	}
	for _, c := range p.identifiers {
		if alias := r.own(c.index); alias != "" && c.topic != personTopic {
			h.aliases = append(h.aliases, alias)
		}
	}
}

// readRoster applies a list of people and their statuses to the users of the other tables.
func (t *table) readRoster() {
	known := map[string][]*holder{}
	for _, h := range t.users {
		for _, name := range append([]string{h.name}, h.aliases...) {
			if !slices.Contains(known[fold(name)], h) {
				known[fold(name)] = append(known[fold(name)], h)
			}
		}
	}
	names := t.where(func(c *column) bool { return c.use == useUser || c.topic.namesUser() && c.topic != namePartTopic })
	reader := &rowReader{table: t, statusOrder: t.used(useStatus), statuses: t.readStatuses()}
	listed, listedAs := map[*holder]rowGrant{}, map[*holder]string{}
	for _, r := range t.body {
		t.StopIfEnded()
		found := known[fold(joinCells(r, t.used(useUser), " "))]
		for _, c := range names {
			if len(found) == 0 {
				found = known[fold(r.own(c.index))]
			}
		}
		for _, h := range found {
			earlier, seen := listed[h]
			now, id := reader.statusOf(r), joinCells(r, t.used(useUser), " ")
			if seen && max(now.standing, inForce) != max(earlier.standing, inForce) && !strings.EqualFold(id, listedAs[h]) {
				t.Gapf(t.at(r.line), "%q may be %q or %q of this list, whose statuses differ, and is given the better; add a column with the ID to the table of access", h.name, listedAs[h], id)
			}
			// Somebody who left and came back has two rows, and the better one holds.
			if !seen || now.standing < earlier.standing {
				listed[h], listedAs[h] = rowGrant{status: now, at: t.at(r.line)}, id
			}
		}
	}
	if len(listed) == 0 {
		t.Gapf(t.at(t.line), "this table has statuses and no access, and none of its people is a user in the other tables; say with --column which columns name the same users, or hold access")
		return
	}
	t.Notef(t.at(t.line), "this table has statuses and no access, and is applied to the users of the other tables")
	var absent []string
	for _, h := range t.users {
		g, ok := listed[h]
		if !ok && len(h.has) > 0 {
			absent = append(absent, h.name)
		} else if g.standing > inForce {
			if g.standing > departed && (g.standing != disabled || !g.ofAccount) {
				g.standing = inactive
			}
			if h.best.standing == disabled {
				continue // the account is known to be closed, and is reported as that
			}
			h.best = g.status
			for _, p := range h.has {
				h.raise(g, p)
			}
			if g.standing == disabled {
				h.has = nil
			}
		}
	}
	if len(absent) > 0 && 2*len(absent) < len(t.users) {
		t.Gapf(t.at(t.line), "access is held by %s, whom this list of people does not have; their status is not known", quoted(absent))
	}
}
