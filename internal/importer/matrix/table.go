package matrix

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/rolewright/rolewright/internal/importer/source"
	"github.com/rolewright/rolewright/internal/text/words"
)

// table is a header with the rows below it, and what each column is taken for.
type table struct {
	*importer
	*sheet
	all          []row // with titles and footers
	header       span
	line         int  // of the header, or else of the first row
	sure         bool // known words or marks speak for the header
	headerChosen bool
	body         []row
	columns      []*column
	sameName     map[string]int

	skipped       bool
	listsAccounts bool // its users have an account, and nothing else
	// resource is the sheet's name, where each sheet of a workbook is about something else.
	resource string
	// These wait until it is known whether the table is read.
	remarks   []source.Note
	questions []question
}

// question is a doubt that stops the import until a person settles it.
type question struct {
	line        int
	text, flags string
}

func (t *table) remarkf(gap bool, line int, format string, args ...any) {
	t.remarks = append(t.remarks, source.Note{Position: t.at(line), Message: fmt.Sprintf(format, args...), Gap: gap})
}

// ask records a doubt about some columns, with the flags that would settle it.
func (t *table) ask(about []*column, format, flags string, args ...any) {
	for _, c := range about {
		c.inDoubt = true
	}
	t.questions = append(t.questions, question{t.line, fmt.Sprintf(format, args...), flags})
}

// tablesOf finds the tables of a sheet. There is one unless others stand below it.
func (im *importer) tablesOf(s *sheet) (tables []*table) {
	choice, chosen := im.choices.find(source.FlagHeaderRow, func(name string) bool { return name == "" || s.isCalled(name) })
	if chosen {
		if header, ok := chosenHeader(s.rows, choice.Value); ok {
			return []*table{{importer: im, sheet: s, all: s.rows, header: header, sure: true, headerChosen: true}}
		}
		im.Failf(s.at(0), "%s: give the number of a row that is not empty, two numbers as in 2-3, or 0 for no header", choice.Shell())
	}
	for _, rows := range splitTables(s.rows) {
		header, sure := findHeader(rows)
		tables = append(tables, &table{importer: im, sheet: s, all: rows, header: header, sure: sure})
	}
	return tables
}

// layOut names the columns and gives each a use. It may be called again.
func (t *table) layOut() {
	t.columns, t.remarks, t.questions, t.sameName = nil, nil, nil, map[string]int{}
	header := t.all[t.header.top:t.header.end]
	t.line = t.all[t.header.main].line
	t.noteTitles(t.all[:t.header.top], t.all[t.header.main].filled())
	t.body = t.dropAsides(header, t.all[t.header.end:])
	width := 0
	for _, r := range slices.Concat(header, t.body[:min(len(t.body), 1)]) {
		width = max(width, len(r.cells))
	}
	if len(header) == 0 && t.headerChosen {
		for _, r := range t.body {
			width = max(width, len(r.cells))
		}
	}
	if len(t.body)*width > 5*maxCells {
		t.Failf(t.at(t.line), "%v", errTooManyCells)
		t.body = nil
	}
	t.nameColumns(header, width)
	for _, c := range t.columns {
		t.StopIfEnded()
		c.meaning, c.contents = meaningOf(c.heading), survey(t.body, c.index)
		t.sameName[fold(c.name)]++
		if choice, ok := t.choices.find(source.FlagColumn, func(subject string) bool { return t.calls(subject, c) }); ok {
			c.use, c.choice = use(choice.Value), choice
		}
	}
	if len(t.body) == 0 {
		assign(useIgnore, t.used("")...)
		return
	}
	t.guessUses()
	if len(header) == 0 && !t.headerChosen && t.holds() && !isNumbers(t.body[0]) && !recurs(t.body) && !t.used(useUser, useRole, useUserMarks, useRoleMarks)[0].chosen() {
		t.remarkf(false, t.line, "this row is read as a user and a permission; if it is a header, give --%s %d", source.FlagHeaderRow, t.line)
	}
}

// holds reports whether the table says who has what.
func (t *table) holds() bool {
	switch {
	case t.listsAccounts:
		return true
	case t.has(useUserMarks, useRoleMarks):
		return t.has(usePermission, useResource, useRole)
	case t.has(useUser):
		return t.has(usePermission, useResource, useRole, usePermissionMarks)
	}
	return t.has(useRole) && t.has(usePermission, useResource, usePermissionMarks)
}

// isRoster reports whether the table only says how each user stands, as a list from HR does.
func (t *table) isRoster() bool { return !t.holds() && t.has(useUser) && t.has(useStatus) }

// askForColumns says what a table lacks, with flags for the likeliest columns.
func (t *table) askForColumns() {
	free := t.where(func(c *column) bool { return c.use == useIgnore && !c.empty() && !c.chosen() })
	if t.has(useUser) && t.sure && !slices.ContainsFunc(free, func(c *column) bool { return c.topic == unknownTopic }) {
		t.ask(nil, "this table lists users, and no column seems to hold access; import it together with a sheet of their groups or roles, or say which column does", "--column HEADING=permission")
		return
	}
	if unknown := slices.DeleteFunc(slices.Clone(free), func(c *column) bool { return c.topic != unknownTopic }); len(unknown) > 0 {
		free = unknown
	}
	var missing, flags []string
	suggest := func(what string, u use, i int) {
		missing = append(missing, what)
		if len(free) > 0 {
			flags = append(flags, t.flagFor(free[i%len(free)], u))
		}
	}
	if !t.has(useUser, useRole, useUserMarks, useRoleMarks) || !t.has(useUser) && !t.has(usePermission, useResource) && t.has(useRole) {
		suggest("users", useUser, 0)
	}
	if !t.has(usePermission, useResource, usePermissionMarks) && (!t.has(useRole) || len(missing) == 0) {
		suggest("access", usePermission, max(0, len(free)-1))
	}
	filled := t.where(func(c *column) bool { return !c.empty() })
	if len(filled) < 2 {
		t.ask(nil, `this is not a table of who has what: give one user and one permission on each row, under the headings "user" and "permission", or a grid with a user on each row, a permission over each column, and marks`, "")
		return
	}
	if !t.sure && len(flags) > 1 {
		flags = append(flags, fmt.Sprintf("(or --%s 0 and the columns' letters, if row %d is data)", source.FlagHeaderRow, t.line))
	}
	t.ask(free, "it is not clear which of the columns %s holds the %s", strings.Join(flags, " "), quoted(namesOf(filled)), strings.Join(missing, " and which the "))
}

// checkUses asks about uses that contradict each other.
func (t *table) checkUses() {
	across, down := t.used(useUserMarks, useRoleMarks), t.used(useUser, usePermissionMarks)
	if len(across) > 0 && len(down) > 0 {
		t.ask([]*column{across[0], down[0]}, "%q puts the holders along the top of this grid, and %q puts them down its side", t.flagFor(down[0], useIgnore), across[0].name, down[0].name)
	}
}

// selectTables decides which tables are read. Beside tables that are surely about
// access, others are taken for notes.
func (im *importer) selectTables(tables []*table) {
	only := slices.ContainsFunc(im.choices.all, func(c source.Choice) bool {
		return c.Flag == source.FlagSheet && c.Value == "only" && slices.ContainsFunc(tables, func(t *table) bool { return t.isCalled(c.Subject) })
	})
	var candidates []*table
	for _, t := range tables {
		choice, chosen := im.choices.find(source.FlagSheet, t.isCalled)
		read := source.Choice{Flag: source.FlagSheet, Subject: t.name, Value: "read"}
		switch {
		case chosen && choice.Value != "skip":
			t.sure = true
			candidates = append(candidates, t)
		case chosen || only:
			t.skip(false, "this sheet was passed over, as chosen")
		case t.hidden:
			t.skip(t.sure && t.holds(), "this sheet is hidden, and was passed over; to read it, give %s", read.Shell())
		default:
			candidates = append(candidates, t)
		}
	}
	anySure := slices.ContainsFunc(candidates, func(t *table) bool { return t.sure && t.holds() })
	for _, t := range candidates {
		choice, _ := im.choices.find(source.FlagSheet, t.isCalled)
		wanted := choice.Value != "" || slices.ContainsFunc(t.columns, func(c *column) bool { return c.chosen() && strings.Contains(c.choice.Subject, "!") })
		switch {
		case t.holds() && (t.sure || !anySure || t.tab == ""), t.isRoster() && anySure, len(t.questions) > 0 && t.sure:
			t.checkUses()
		case len(t.body) == 0 && t.sure:
			t.skip(false, "this table has a header and no rows")
		case anySure && !wanted:
			t.skip(t.has(useUser) && (t.sure || len(t.body) > 0 && recurs(t.body)) || len(t.body) > maxTitleRows, "this sheet has no header that names users and access, and was passed over; give %s to be asked about its columns, or %s",
				source.Choice{Flag: source.FlagSheet, Subject: t.name, Value: "read"}.Shell(), source.Choice{Flag: source.FlagSheet, Subject: t.name, Value: "skip"}.Shell())
		default:
			t.askForColumns()
		}
	}
}

func (t *table) skip(gap bool, format string, args ...any) {
	t.skipped, t.remarks, t.questions = true, nil, nil
	t.remarkf(gap, 0, format, args...)
}

var (
	defaultTab = regexp.MustCompile(`^(?i:sheet|tabelle|feuil|hoja|page|part|table|лист) ?\d*$`)
	datedTab   = regexp.MustCompile(`(?i)\b(q[1-4]|20\d\d|jan(uary)?|feb(ruary)?|mar(ch)?|apr(il)?|may|june?|july?|aug(ust)?|sep(tember)?|oct(ober)?|nov(ember)?|dec(ember)?|old|previous|before|copy|backup|archive|draft)\b`)
)

// separateSheets keeps "Admin" on one sheet of a workbook apart from "Admin" on the
// next, as each sheet is usually about another system.
func separateSheets(tables []*table) {
	lists := slices.DeleteFunc(slices.Clone(tables), func(t *table) bool { return t.skipped || t.tab == "" || !t.holds() || !t.has(useUser, useUserMarks) })
	if len(lists) < 2 || lists[0].sheet == lists[len(lists)-1].sheet {
		return
	}
	for _, t := range lists {
		if _, chosen := t.choices.find(source.FlagSheet, t.isCalled); datedTab.MatchString(t.tab) {
			if !chosen {
				t.remarkf(true, 0, "this sheet may be another version of the same list, and its access is added to that of the others; to read it alone, give --%s %q", source.FlagSheet, t.tab)
			}
		} else if !t.has(useResource) && !defaultTab.MatchString(t.tab) {
			t.resource = t.tab
		}
	}
}

// report hands on what was noted about a table.
func (t *table) report() {
	for _, remark := range t.remarks {
		if remark.Gap {
			t.Gapf(remark.Position, "%s", remark.Message)
		} else {
			t.Notef(remark.Position, "%s", remark.Message)
		}
	}
	for _, q := range t.questions {
		t.askf(t.at(q.line), q.flags, "%s", q.text)
	}
	if t.skipped {
		return
	}
	if n := len(t.hiddenRows); n > 0 {
		t.Notef(t.at(t.hiddenRows[0]), "hidden or filtered rows are read like the others; this sheet has %s", words.Number(n))
	}
	for _, line := range t.struckRows {
		t.Gapf(t.at(line), "this row has text that is struck through, and is read as if it were not; if that access is gone, delete it")
	}
}
