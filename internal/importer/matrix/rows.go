package matrix

import (
	"cmp"
	"slices"
	"strings"

	"github.com/rolewright/rolewright/internal/importer/source"
	"github.com/rolewright/rolewright/model"
)

// rowReader turns the rows of one table into grants.
type rowReader struct {
	*table
	holders     []*column // that name a row's user or role; none if they are along the top
	byRole      bool      // those name roles
	resources   []*column
	held        []*column // of permissions, and of roles that the holder has
	marks       []*column
	sensitivity []*column
	privilege   []*column
	userTypes   []*column
	statusOrder []*column
	statuses    map[*column]map[string]status
	levels      map[string][]string // by a grid's cell
	markNames   map[*column]permission
	people      *people

	fillDown, askedToFill bool
	above                 row
	sections, bySection   bool
	section               string
	firstRows             map[string]row // of a grid, by what the row is about
}

func (t *table) newRowReader() *rowReader {
	r := &rowReader{
		table: t, holders: t.used(useUser), resources: t.used(useResource), held: t.used(usePermission, useRole), marks: t.markColumns(),
		sensitivity: t.used(useSensitive), userTypes: t.used(useUserType), statusOrder: t.used(useStatus),
		privilege: t.where(func(c *column) bool { return c.topic == privilegedTopic && c.use == useIgnore }),
		statuses:  t.readStatuses(), levels: t.readMarks(), markNames: t.nameMarks(), firstRows: map[string]row{},
	}
	if len(r.holders) == 0 && !t.has(useUserMarks, useRoleMarks) {
		r.holders, r.byRole, r.held = t.used(useRole), true, t.used(usePermission)
	}
	if len(r.holders) == 0 {
		r.sections, r.bySection = t.hasSections(slices.Concat(r.resources, r.held))
	} else {
		for _, c := range r.held {
			t.chooseSeparators(c)
		}
		if len(r.holders) == 1 && t.listsMembers(r.holders[0]) {
			t.chooseSeparators(r.holders[0])
		}
		r.people = t.identify(r.holders, r.byRole)
	}
	value, chosen := t.choices.value(source.FlagFillDown)
	if r.fillDown = value == "true"; chosen {
		t.offerFillDown()
	}
	return r
}

func (t *table) readRows() {
	reader := t.newRowReader()
	for _, r := range t.body {
		t.StopIfEnded()
		switch at := t.at(r.line); {
		case len(r.cells) > len(t.columns) && r.merged(len(t.columns)) != fromLeft:
			t.Failf(at, "this row has %d cells, and the header has %d; a name that holds the separator needs quotes", len(r.cells), len(t.columns))
		case t.strayQuotes && slices.ContainsFunc(r.cells, func(cell string) bool { return strings.Contains(cell, "\n") }):
			t.Failf(at, "a cell of this row goes on to the next line; is a quote left open?")
		case reader.sections && t.isSection(r):
			reader.section, reader.above = oneLine(r.cells[r.first()]), r
		case r.filled() == 1 && len(r.cells) > r.first()+1:
			t.Notef(at, "this row is one cell across the table, and is taken for a title")
		default:
			reader.readRow(reader.complete(r), at)
		}
	}
}

// complete fills in the cells that a row leaves to the row above, and empties those that have lost their value.
func (rr *rowReader) complete(r row) row {
	set := func(c *column, text string, m merge) {
		r.cells, r.merges = slices.Clone(r.cells), slices.Clone(r.merges)
		r.cover(c.index, c.index+1, text, m == fromAbove)
	}
	for _, c := range rr.columns[:min(len(rr.columns), len(r.cells))] {
		if cell := r.cells[c.index]; c.use != useIgnore && isLost(cell) {
			rr.Gapf(rr.at(r.line), "under %q stands %.80q in place of a value, so what this row grants is not known; export the values themselves", c.name, cell)
			set(c, "", ownText)
			if slices.Contains(rr.holders, c) {
				return row{}
			}
		}
	}
	var inherited []*column
	switch {
	case len(rr.holders) == 0 && len(rr.held) > 0:
		inherited = rr.resources // a grid names each resource once, beside its first permission
	case rr.fillDown && rr.people.nameIn(r) == "":
		inherited = slices.Concat(rr.holders, rr.people.identifiers, rr.statusOrder, rr.userTypes, rr.resources)
	case rr.fillDown:
		inherited = rr.resources
	}
	for _, c := range inherited {
		if r.cell(c.index) == "" && rr.above.own(c.index) != "" {
			set(c, rr.above.cell(c.index), fromAbove)
		} else if c.use == useResource && r.merged(c.index) == ownText && r.cell(c.index) != "" {
			break // a new resource starts its parts afresh
		}
	}
	rr.above = r
	return r
}

// rowGrant is what all the grants of one row share.
type rowGrant struct {
	status
	at                    model.Position
	sensitive, privileged bool
}

func (rr *rowReader) readRow(r row, at model.Position) {
	if len(r.cells) == 0 {
		return
	}
	g := rowGrant{status: rr.statusOf(r), at: at}
	g.sensitive = slices.ContainsFunc(rr.sensitivity, func(c *column) bool { return isSensitive(r.own(c.index)) })
	g.privileged = slices.ContainsFunc(rr.privilege, func(c *column) bool { return markOf(r.own(c.index)).isTick() })
	resource := joinCells(r, rr.resources, "/")
	if len(rr.holders) == 0 {
		rr.readAcross(r, resource, g)
		return
	}
	holders := rr.holdersOf(r, at)
	if len(holders) > 0 && len(rr.marks) > 0 {
		rr.checkRepeated(r, holders[0].name+"\x00"+resource+"\x00"+joinCells(r, rr.held, "\x00"), holders[0])
	}
	for _, h := range holders {
		h.noteStatus(g.status)
		rr.readHeld(r, h, resource, g)
		for _, c := range rr.marks {
			name := rr.markNames[c]
			on := strings.Trim(resource+"/"+name.object, "/")
			if len(rr.held) > 0 && namesAdmin(c) && len(wordsOf(c.heading)) > 1 {
				on = "" // "Site admin" is about the user, and not about the row's resource
			}
			rr.mention(rr.levels[r.cell(c.index)], on, name.action, c.empty() || c.levels+c.other == 0, rr.at(rr.line))
			for _, level := range rr.levels[r.cell(c.index)] {
				p := rr.number(withLevel(on, name.action, level), rr.at(rr.line))
				if level == "" && on == "" && !h.isRole {
					rr.permissions[p].role = name.action
				}
				rr.grant(h, p, g)
			}
		}
	}
}

// mention puts a permission into the design though a cell does not grant it, so that
// one that nobody has is there too.
func (rr *rowReader) mention(levels []string, resource, name string, plain bool, at model.Position) {
	if len(levels) == 0 && plain {
		rr.number(qualified(resource, name), at)
	}
}

// number returns the number of a permission of this table.
func (rr *rowReader) number(p permission, at model.Position) int {
	if p.object == "" && rr.resource != "" {
		rr.Notef(rr.at(0), "the sheet's name is taken for the resource that its permissions are on")
		p.object = rr.resource
	}
	return rr.permission(p, at)
}

func (rr *rowReader) statusOf(r row) (worst status) {
	for _, c := range rr.statusOrder {
		if s := rr.statuses[c][r.cell(c.index)]; s.standing > worst.standing && !rr.cameBack(r, c) {
			worst = s
		}
	}
	return worst
}

func (rr *rowReader) holdersOf(r row, at model.Position) (holders []*holder) {
	name := rr.people.nameIn(r)
	switch {
	case name == "" && rr.listsMembers(rr.holders[0]), name == "" && rr.grantsNothing(r):
		return nil
	case name == "" && rr.above.line > rr.body[0].line && !rr.fillDown:
		if rr.offerFillDown(); !rr.askedToFill {
			rr.askf(at, "--"+source.FlagFillDown, "this row has no %s; fill in each name, or let an empty cell repeat the one above", rr.holders[0].use)
		}
		rr.askedToFill = true
		return nil
	case name == "":
		rr.Failf(at, "this row has no %s; fill the name in", rr.holders[0].use)
		return nil
	case exponent.MatchString(name):
		rr.Gapf(at, "%q is a number that a spreadsheet has rounded, and may stand for several users; import the workbook itself, or export this column as text", name)
	}
	isRole := rr.byRole || slices.ContainsFunc(rr.userTypes, func(c *column) bool { return isGroupType(r.own(c.index)) })
	for _, item := range rr.holders[0].items(name) {
		h := rr.holder(rr.shortName(item), isRole, at)
		h.isGroup = h.isGroup || isRole && !rr.byRole
		h.isGrantee = h.isGrantee || squash(rr.holders[0].heading) == "grantee"
		rr.people.describe(h, r)
		holders = append(holders, h)
	}
	return holders
}

func (rr *rowReader) grantsNothing(r row) bool {
	return joinCells(r, rr.held, "") == "" && (len(rr.held) > 0 || len(rr.marks) > 0 || joinCells(r, rr.resources, "") == "") &&
		!slices.ContainsFunc(rr.marks, func(c *column) bool { return len(rr.levels[r.cell(c.index)]) > 0 })
}

// readHeld grants what the cells of a row name.
func (rr *rowReader) readHeld(r row, h *holder, resource string, g rowGrant) {
	named := false
	for _, c := range rr.held {
		cell := r.own(c.index)
		if named = named || cell != ""; cell == "" {
			continue
		}
		for _, item := range c.items(cell) {
			for _, name := range rr.namesIn(c, item, resource) {
				p := rr.number(qualified(resource, name), g.at)
				if c.use == useRole || rr.byRole && c.topic == roleTopic {
					rr.permissions[p].role, rr.permissions[p].roleOn = name, resource
				}
				rr.grant(h, p, g)
			}
		}
	}
	switch {
	case rr.listsAccounts:
		rr.grant(h, rr.number(permission{action: account}, g.at), g)
	case resource == "" || named || len(rr.marks) > 0:
	case len(rr.held) == 0:
		rr.grant(h, rr.number(parsePermission(resource), g.at), g)
	default:
		rr.Gapf(g.at, "this row names %.80q and no access to it, so it grants nothing; fill in %q", resource, rr.held[0].name)
	}
}

// namesIn returns the permissions that an item of a list stands for: none for "No access",
// and read and write for "R/W".
func (rr *rowReader) namesIn(c *column, item, resource string) []string {
	if choice, chosen := rr.markChoice(item); chosen && choice.Value == "no" {
		return nil
	} else if chosen || item[0] >= '0' && item[0] <= '9' {
		return []string{item}
	}
	m, known := rr.itemMarks[item]
	if !known {
		m = markOf(item)
		rr.itemMarks[item] = m
	}
	switch {
	case m == noMark && (c.use == usePermission && c.topic != actionTopic || absences[fold(item)] || len(wordsOf(item)) > 1):
		return nil
	case m == levelMark && resource != "" && c.use == usePermission && c.separators != "":
		return levelsOf(item)
	}
	return []string{rr.shortName(item)}
}

// absences stand for nothing even among roles and actions, where "deny" and "hidden" may be names.
var absences = wordSet("- -- --- – — none n/a null nil")

// readAcross reads a row of a grid that has its holders along the top.
func (rr *rowReader) readAcross(r row, resource string, g rowGrant) {
	if rr.bySection && len(rr.resources) == 0 {
		resource = rr.section
	}
	name := joinCells(r, rr.held, " ")
	if name == "" {
		name, resource = resource, ""
	}
	if name == "" {
		if !rr.grantsNothing(r) {
			rr.Failf(g.at, "this row has marks and names no permission")
		}
		return
	}
	rr.checkRepeated(r, resource+"\x00"+name, nil)
	granted := false
	for _, c := range rr.marks {
		holder := rr.markNames[c]
		if holder.object != "" {
			holder.action += " (" + holder.object + ")"
		}
		h := rr.holder(holder.action, c.use == useRoleMarks, rr.at(rr.line))
		for _, level := range rr.levels[r.cell(c.index)] {
			p := rr.number(withLevel(resource, name, level), g.at)
			if granted = true; level == "" && len(rr.held) > 0 && rr.held[0].use == useRole {
				rr.permissions[p].role, rr.permissions[p].roleOn = name, resource
			}
			rr.grant(h, p, g)
		}
	}
	if !granted {
		rr.number(qualified(resource, name), g.at)
	}
}

// checkRepeated looks for an earlier row of a grid that is about the same, with other marks.
// Adding the two up would give each of two people the other's access.
func (rr *rowReader) checkRepeated(r row, key string, h *holder) {
	first, seen := rr.firstRows[key]
	if !seen {
		rr.firstRows[key] = r
		return
	}
	differ := slices.ContainsFunc(rr.marks, func(c *column) bool { return !slices.Equal(rr.levels[r.cell(c.index)], rr.levels[first.cell(c.index)]) })
	switch {
	case !differ || h != nil && r.merged(rr.holders[0].index) == fromAbove:
	case h != nil && !h.isRole && !rr.holders[0].namesOneAccount():
		flags := ""
		if c := rr.tellsApart(first, r); c != nil {
			flags = rr.flagFor(rr.holders[0], useUser) + " " + rr.flagFor(c, useUser)
		}
		rr.askf(rr.at(r.line), flags, "%q is on row %d too, with other marks, and may be two people; give each a name of its own, or make them one row", h.name, first.line)
	default:
		rr.Gapf(rr.at(r.line), "row %d is about %.80q too, with other marks, and the two are added up; if they differ, give each a name of its own",
			first.line, cmp.Or(joinCells(r, rr.holders, " "), joinCells(r, slices.Concat(rr.resources, rr.held), " ")))
	}
}

// tellsApart returns a column that is left out, and in which two rows differ.
func (t *table) tellsApart(a, b row) *column {
	for _, c := range t.used(useIgnore) {
		if c.topic != remarkTopic && a.cell(c.index) != b.cell(c.index) {
			return c
		}
	}
	return nil
}
