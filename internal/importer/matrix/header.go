package matrix

import (
	"cmp"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/rolewright/rolewright/internal/importer/source"
)

const (
	maxTitleRows  = 30 // how far down a header is looked for
	maxHeaderRows = 4
	maxFooterRows = 15
)

// span is the rows of a header, as indexes. Those before main only group its columns.
// Without a header, all three are the index of the first row of data.
type span struct{ top, main, end int }

// hasTick tells a row of data from a header. A lone "Enabled" may be a heading, and proves nothing.
func (r row) hasTick() bool {
	headings := map[string]bool{}
	return slices.ContainsFunc(r.cells, func(cell string) bool {
		if !markOf(cell).isTick() {
			return false
		}
		repeated := headings[cell]
		headings[cell] = true
		return repeated || !meaningOf(cell).exact
	})
}

// headingScore counts the known headings of a row, and says whether they name both a
// holder and what is held.
func headingScore(r row) (known int, complete bool) {
	if r.filled() < 2 || r.hasTick() || strings.HasSuffix(r.cells[r.first()], ":") {
		return 0, false
	}
	var users, roles, access, exact int
	for column := range r.cells {
		m := meaningOf(r.own(column))
		if m.topic == unknownTopic || !m.exact && markOf(r.own(column)) == levelMark {
			continue
		}
		if known++; m.exact && (m.topic.namesUser() || m.topic.namesAccess()) {
			exact++
		}
		switch {
		case m.topic.namesUser():
			users++
		case m.topic == roleTopic:
			roles++
		case m.topic.namesAccess():
			access++
		}
	}
	if exact == 0 && known < 3 || known == 1 && r.filled() == 2 {
		return 0, false
	}
	return known, users > 0 && roles+access > 0 || roles > 0 && access > 0
}

// splitTables cuts rows where, after a break, a header with other columns begins.
func splitTables(rows []row) (parts [][]row) {
	start, header := 0, -1
	for i, r := range rows {
		if header < 0 && i >= maxTitleRows {
			break
		} else if header >= 0 && r.line == rows[i-1].line+1 && rows[i-1].filled() > 1 {
			continue
		}
		known, complete := headingScore(r)
		if !complete || header >= 0 && (known < r.filled()*2/3+1 || sameText(r, rows[header])) {
			continue
		}
		if header >= 0 && i > header+1 {
			end := i
			for end > header+1 && rows[end-1].filled() == 1 {
				end-- // the next table's title
			}
			parts, start = append(parts, rows[start:end]), end
		}
		header = i
	}
	return append(parts, rows[start:])
}

func sameText(a, b row) bool { return slices.EqualFunc(a.cells, b.cells, strings.EqualFold) }

// findHeader returns the header of some rows, and whether anything but its place speaks for it.
func findHeader(rows []row) (header span, sure bool) {
	top := rows[:min(len(rows), maxTitleRows)]
	widest := 0
	for _, r := range top {
		widest = max(widest, r.filled())
	}
	best, most := -1, 0
	for i, r := range top {
		known, complete := headingScore(r)
		if complete && (2*r.filled() > widest || known == r.filled()) {
			best = i
			break
		}
		if known > most && (3*r.filled() > widest || r.merges != nil || len(r.cells) > r.filled()) && !slices.ContainsFunc(top[:i], func(r row) bool { return r.filled() > 2 && r.hasTick() }) {
			best, most = i, known
		}
	}
	if grid, isGrid := gridHeader(rows); isGrid && (best < 0 || grid < best && isRowOfLevels(rows, best)) {
		best = grid
	}
	if best >= 0 {
		return extendHeader(rows, best), true
	}
	if widest > 2 && slices.ContainsFunc(top[len(top)/2:], func(r row) bool { return r.filled() > 2 }) {
		best = slices.IndexFunc(top, func(r row) bool { return r.filled() == widest })
		return span{best, best, best + 1}, false
	}
	return pairsHeader(rows), false
}

// isRowOfLevels tells a row such as "Users, Read, Write" in a grid of levels from a header above ticks.
func isRowOfLevels(rows []row, i int) bool {
	r := rows[i]
	return mostly(r.cells[r.first()+1:], func(cell string) bool { return markOf(cell) != otherText }) &&
		!slices.ContainsFunc(rows[i:min(len(rows), i+maxTitleRows)], row.hasTick)
}

// gridHeader finds a header that has no known word: the widest of the rows above the first tick.
func gridHeader(rows []row) (start int, ok bool) {
	for i, r := range rows[:min(len(rows), maxTitleRows)] {
		if i > 0 && r.hasTick() && len(r.cells) <= len(rows[start].cells) && rows[start].filled() > 1 {
			break
		}
		if len(r.cells) > len(rows[start].cells) || len(r.cells) == len(rows[start].cells) && r.filled() > rows[start].filled()+1 {
			start = i
		}
	}
	header, body := rows[start], rows[start+1:min(len(rows), start+1000)]
	names := len(header.cells)
	for _, r := range body {
		names = min(names, r.first())
	}
	var all contents
	for column := names + 1; column < len(header.cells); column++ {
		c := survey(body, column)
		if all.levels += c.levels; c.ticks+c.noes > 0 {
			all.ticks, all.noes, all.other = all.ticks+c.ticks, all.noes+c.noes, all.other+c.other
		} else if c.levels <= c.other {
			all.levels -= c.levels + c.other
		}
	}
	if len(header.cells)-names == 2 {
		return start, survey(body, names+1).onlyTicks() && !isNumbers(header)
	}
	return start, all.ticks+all.noes > all.other || all.levels > 0 && !mostly(header.cells[min(names+1, len(header.cells)):], letterCode.MatchString)
}

// pairsHeader finds where two columns begin. Their first row is a header only if it
// has a known word, and neither of its cells comes again.
func pairsHeader(rows []row) span {
	top := rows[:min(len(rows), maxTitleRows)]
	start := slices.IndexFunc(top, func(r row) bool { return r.filled() == 2 && !strings.HasPrefix(r.cells[0], "#") })
	if numbers := slices.IndexFunc(top, isNumbers); numbers > start && len(rows)-numbers > numbers &&
		!slices.ContainsFunc(rows[numbers:], func(r row) bool { return !isNumbers(r) }) {
		start = numbers // words above a list of numbers are a title or a header
	}
	if start < 0 {
		return span{0, 0, 1}
	}
	first := rows[start]
	isHeading := func(cell string) bool {
		m := meaningOf(cell)
		return m.exact && (m.topic.namesUser() || m.topic.namesAccess())
	}
	if slices.ContainsFunc(first.cells, isHeading) && !recurs(rows[start:]) {
		return span{start, start, start + 1}
	}
	return span{start, start, start}
}

// recurs reports whether a cell of the first row comes again in its column.
func recurs(rows []row) bool {
	for column, cell := range rows[0].cells {
		if cell != "" && slices.ContainsFunc(rows[1:], func(r row) bool { return r.cell(column) == cell }) {
			return true
		}
	}
	return false
}

func isNumbers(r row) bool {
	return r.filled() == 2 && strings.Trim(strings.Join(r.cells, ""), "0123456789") == ""
}

// extendHeader adds the rows below that divide a header's columns, and those above that group them.
func extendHeader(rows []row, main int) span {
	h := span{main, main, main + 1}
	for h.end < len(rows) && h.end-h.top < maxHeaderRows && dividesColumns(rows[h.end-1], rows[h.end], rows[main]) {
		h.end++
	}
	for h.top > 0 && h.end-h.top < maxHeaderRows && groupsColumns(rows[h.top-1], rows[h.top], rows[main]) {
		h.top--
	}
	return h
}

func dividesColumns(upper, lower, main row) bool {
	corner := main.first()
	if lower.filled() < 2 || lower.hasTick() || lower.cell(corner) != "" && lower.cell(corner) != main.cell(corner) {
		return false
	}
	for column := corner + 1; column < len(lower.cells); column++ {
		if lower.cell(column) != "" && (upper.own(column) == "" || upper.cell(column) == upper.cell(column-1)) {
			return true
		}
	}
	return false
}

func groupsColumns(upper, lower, main row) bool {
	corner := upper.first()
	if upper.line != lower.line-1 || slices.ContainsFunc(upper.cells, func(cell string) bool { return strings.HasSuffix(cell, ":") }) {
		return false
	}
	if upper.filled() == 1 {
		return corner > main.first() && hasDuplicates(main.cells)
	}
	return corner > main.first() || main.cell(0) == "" && corner > 0 || upper.cell(corner) == lower.cell(corner) || hasDuplicates(main.cells) ||
		meaningOf(upper.cell(corner)).exact && upper.filled() > 2
}

func hasDuplicates(texts []string) bool {
	seen := map[string]bool{}
	for _, text := range texts {
		if text != "" && seen[text] {
			return true
		}
		seen[text] = true
	}
	return false
}

// chosenHeader returns the header that --header-row names: "3", "2-3", or "0" for none.
func chosenHeader(rows []row, lines string) (header span, ok bool) {
	from, to, isRange := strings.Cut(lines, "-")
	first, err := strconv.Atoi(from)
	last := first
	if err == nil && isRange {
		last, err = strconv.Atoi(to)
	}
	if err != nil || last < first || last-first >= maxTitleRows {
		return span{}, false
	} else if last == 0 {
		return span{}, true
	}
	top := slices.IndexFunc(rows, func(r row) bool { return r.line >= first })
	end := slices.IndexFunc(rows, func(r row) bool { return r.line == last }) + 1
	return span{top, top, end}, end > 0
}

// nameColumns gives each column its heading, and the headings above that as its group.
// A CSV file has a merged heading in the first of its columns alone.
func (t *table) nameColumns(header []row, width int) {
	carried := make([]string, len(header))
	for index := range width {
		c := &column{index: index}
		var parts []string
		for i, r := range header {
			text := oneLine(r.cell(index))
			if text != "" {
				carried[i] = text
				clear(carried[i+1:])
			} else if r.merges == nil && slices.ContainsFunc(header[i+1:], func(r row) bool { return r.cell(index) != "" }) {
				text = carried[i]
			}
			if text != "" && !slices.Contains(parts, text) {
				parts = append(parts, text)
			}
		}
		if last := len(parts) - 1; last >= 0 {
			c.heading, c.group = parts[last], strings.Join(parts[:last], "/")
		}
		c.name = cmp.Or(c.heading, columnLetter(index))
		t.columns = append(t.columns, c)
	}
	uses := map[string]int{}
	for _, c := range t.columns {
		uses[c.heading]++
	}
	for _, c := range t.columns {
		if uses[c.heading] > 1 && c.group != "" {
			c.name = c.group + "/" + c.heading
		}
	}
}

var (
	totalLabel = regexp.MustCompile(`^(?:(?:grand |sub-?)?totals?|sum|summe|gesamt|count|anzahl|итого|合计|合計)(?:$|[ :(])|. total$`)
	footnote   = regexp.MustCompile(`^(?:(?:legend|legende|key|notes?|source|remarks?|date|signature|signed|confidential|end of report)(?:$|[ :])|` +
		`(?:reviewed|approved|prepared|generated|exported|printed|last updated)(?:$|[ :])|page \d|\(?\d+ (?:rows?|records?|users?|entries)|\*+ ?\pL|.{1,8} = )`)
)

// isTotal reports whether a row has a word like "Total", and otherwise only numbers.
func isTotal(r row) bool {
	label := r.cells[r.first()]
	if len(label) > 80 || !totalLabel.MatchString(strings.ToLower(label)) {
		return false
	}
	for column := r.first() + 1; column < len(r.cells); column++ {
		if strings.Trim(r.own(column), "0123456789.,% ") != "" {
			return false
		}
	}
	return true
}

// footerStart returns the index of the first row of the legend or the signatures below a table.
func footerStart(body []row) int {
	start := len(body)
	for i := len(body) - 1; i > 0 && i >= len(body)-maxFooterRows; i-- {
		r := body[i]
		label := strings.ToLower(r.cells[r.first()])
		apart, labelled, last := r.line > body[i-1].line+1, footnote.MatchString(label), i == start-1
		if labelled && (apart || last) && (r.filled() == 1 || strings.HasSuffix(label, ":") || apart && r.filled() < body[0].filled() && !r.hasTick()) ||
			last && r.filled() == 1 && strings.Count(label, " ") > 4 {
			start = i
		}
	}
	return start
}

// dropAsides removes the rows that are not data: headers that come again, comments, totals and the footer.
func (t *table) dropAsides(header, body []row) []row {
	if start := footerStart(body); start < len(body) {
		t.remarkf(false, body[start].line, "from this row on is taken for a footer, and passed over")
		body = body[:start]
	}
	return slices.DeleteFunc(slices.Clone(body), func(r row) bool {
		if t.StopIfEnded(); isTotal(r) {
			t.remarkf(false, r.line, "this row is taken for a total, and passed over")
			return true
		}
		return r.filled() == 1 && strings.HasPrefix(r.cells[0], "#") || slices.ContainsFunc(header, func(h row) bool { return sameText(h, r) })
	})
}

// noteTitles says which rows above the header are passed over. Rows that look like data are a gap.
func (t *table) noteTitles(titles []row, width int) {
	like := 0
	for _, r := range titles {
		if r.filled() >= width && !strings.HasSuffix(r.cells[r.first()], ":") || r.filled() > 2 && r.hasTick() {
			like++
		}
	}
	if like > 2 && !t.headerChosen {
		t.remarkf(true, titles[0].line, "the rows above row %d are taken for titles, and passed over; if they are data, name the header's row with --%s", t.line, source.FlagHeaderRow)
		return
	}
	for _, r := range titles {
		if !strings.HasPrefix(r.cells[0], "#TYPE ") { // PowerShell's
			t.remarkf(false, r.line, "this row is taken for a title or a header, and passed over")
		}
	}
}
