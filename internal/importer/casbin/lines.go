package casbin

import (
	"encoding/csv"
	"regexp"
	"strings"

	"github.com/rolewright/rolewright/model"
)

// record is a row of a policy as it is stored: its key and its values, or a fault.
type record struct {
	values []string
	at     model.Position
	fault  string
}

// rowStart finds the separator. Casbin knows only the comma, but a spreadsheet
// may have saved the file with another.
var rowStart = regexp.MustCompile(`^"?[pgPG]\d*"? *([,;|\t])`)

// numberedRow matches a row of a table that has no header, with its ID first.
var numberedRow = regexp.MustCompile(`^"?\d+"? *([,;|\t]) *"?[pg]\d*"? *[,;|\t]`)

// readLines reads a policy file, or a table of rules as a database prints or exports it.
func (f *finder) readLines(t text) {
	f.policies++
	before := len(f.records)
	var titles []model.Position
	for i := 0; i < len(t.lines); i++ {
		line, at := strings.TrimSpace(t.lines[i]), t.at(i)
		if strings.Trim(line, ",;|\t\" ") == "" || strings.HasPrefix(strings.TrimPrefix(line, `"`), "#") {
			continue
		}
		if start := rowStart.FindStringSubmatch(line); start != nil {
			f.readRow(line, rune(start[1][0]), at)
		} else if start := numberedRow.FindStringSubmatch(line); start != nil {
			f.readTableRow(table{separator: rune(start[1][0]), columns: []int{1, 2, 3, 4, 5, 6, 7}}, line, at)
		} else if header, ok := headerOf(line); ok {
			i = f.readTable(header, t, i+1)
		} else if len(f.records) > before && !strings.HasPrefix(line, "--") {
			f.records = append(f.records, record{values: []string{line}, at: at, fault: `does not start with "p," or "g,", or with # for a comment`})
		} else if !isSQL(t) {
			titles = append(titles, at)
		}
		if isSQL(t) && len(f.records) > before { // the table is read, and the rest is of others
			break
		}
	}
	if len(f.records) == before {
		f.Notef(model.Position{File: t.at(0).File}, "this file holds no rules")
		return
	}
	for _, at := range titles {
		f.Notef(at, "this line is taken for a title or a header, and passed over")
	}
}

// isSQL reports whether a text starts as the dump of a database does.
func isSQL(t text) bool { return strings.HasPrefix(t.lines[0], "--") }

func splitLine(line string, separator rune) ([]string, error) {
	reader := csv.NewReader(strings.NewReader(line))
	reader.Comma, reader.TrimLeadingSpace = separator, separator != '\t'
	return reader.Read()
}

const badQuotes = "has quotes that are not those of CSV"

func (f *finder) readRow(line string, separator rune, at model.Position) {
	f.StopIfEnded()
	values, err := splitLine(line, separator)
	if err != nil {
		f.records = append(f.records, record{values: strings.Split(line, string(separator)), at: at, fault: badQuotes})
		return
	}
	for i := range values {
		if separator != ',' { // a spreadsheet keeps the space after a comma, and may quote it
			values[i] = strings.TrimLeft(values[i], " ")
		}
	}
	key := strings.ToLower(strings.TrimSpace(values[0]))
	if separator != ',' || key != values[0] {
		f.Notef(model.Position{File: at.File}, `Casbin itself reads only lines that start like "p," and "g,"; these are read as if they did`)
	}
	values[0] = key
	f.records = append(f.records, record{values: values, at: at})
}
