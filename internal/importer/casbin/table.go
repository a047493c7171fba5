package casbin

import (
	"regexp"
	"strings"

	"github.com/rolewright/rolewright/model"
)

// table is the layout of the table in which adapters keep rules.
type table struct {
	separator rune
	width     int   // the number of columns, if it is known
	columns   []int // the index of the key, and then of each value; -1 where there is none
}

var valueColumn = regexp.MustCompile(`^v(\d)$`)

// tableOf reads the names of columns, such as id, ptype, v0 and v1.
func tableOf(names []string) (t table, ok bool) {
	t.columns, t.width = []int{-1}, len(names)
	for i, name := range names {
		name = strings.ToLower(strings.Trim(name, " \t\"`[]"))
		if digit := valueColumn.FindStringSubmatch(name); digit != nil {
			position := int(digit[1][0]-'0') + 1
			for len(t.columns) <= position {
				t.columns = append(t.columns, -1)
			}
			t.columns[position] = i
		} else if name == "ptype" || name == "p_type" {
			t.columns[0] = i
		}
	}
	return t, t.columns[0] >= 0 && len(t.columns) > 1
}

var copyStatement = regexp.MustCompile(`(?i)^COPY\s[^(]*\((.*)\)\s+FROM stdin`)

func headerOf(line string) (table, bool) {
	if names := copyStatement.FindStringSubmatch(line); names != nil {
		t, ok := tableOf(strings.Split(names[1], ","))
		t.separator = '\t'
		return t, ok
	}
	for _, separator := range ",;|\t" {
		if t, ok := tableOf(strings.Split(line, string(separator))); ok {
			t.separator = separator
			return t, true
		}
	}
	return table{}, false
}

// record picks a rule from the cells of a row. Adapters fill unused columns with nothing, or with NULL.
func (t table) record(cells []string, at model.Position) record {
	r := record{values: make([]string, len(t.columns)), at: at}
	for i, column := range t.columns {
		if column >= 0 && column < len(cells) && cells[column] != "NULL" && cells[column] != `\N` {
			r.values[i] = cells[column]
		}
	}
	for len(r.values) > 1 && r.values[len(r.values)-1] == "" {
		r.values = r.values[:len(r.values)-1]
	}
	r.values[0] = strings.ToLower(r.values[0])
	return r
}

// tableFrame matches the lines that database clients draw around rows, and their count of rows.
var tableFrame = regexp.MustCompile(`^[-+|=,;\s"]*$|^\(?\d+ rows?\b|^#`)

// readTable reads the rows from a line on, and returns the index of the last line that it took.
func (f *finder) readTable(header table, t text, first int) int {
	for i := first; i < len(t.lines); i++ {
		line := strings.TrimRight(t.lines[i], "\r")
		if line == `\.` {
			return i
		}
		if _, repeated := headerOf(line); !repeated && !tableFrame.MatchString(line) {
			f.readTableRow(header, line, t.at(i))
		}
	}
	return len(t.lines)
}

func (f *finder) readTableRow(header table, line string, at model.Position) {
	f.StopIfEnded()
	cells, err := splitLine(line, header.separator)
	if err != nil {
		f.records = append(f.records, record{at: at, fault: badQuotes})
		return
	}
	if header.separator == '|' { // the columns are padded to one width
		for i := range cells {
			cells[i] = strings.TrimSpace(cells[i])
		}
	}
	r := header.record(cells, at)
	if header.width > 0 && len(cells) > header.width {
		r.fault = "has more cells than the table has columns"
	}
	f.records = append(f.records, r)
}
