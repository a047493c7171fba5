package auditor

import (
	"cmp"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/rolewright/rolewright/analysis"
	"github.com/rolewright/rolewright/internal/report"
	"github.com/rolewright/rolewright/internal/text/visible"
	"github.com/rolewright/rolewright/internal/text/words"
)

// table is a part with one row for each fact, as a spreadsheet wants it.
type table struct {
	name    string
	columns []column
	rows    func(d *document, row func(cells ...string))
}

type column struct {
	title string
	width float64 // in characters
}

var tables = map[Part]table{
	Findings: {"Findings", []column{
		{"Severity", 10}, {"Status", 12}, {"Rule", 26}, {"Level", 16}, {"Subject", 26}, {"Finding", 90}, {"Call path", 50}, {"Basis", 50}, {"Reason accepted", 40}, {"Evidence", 20},
	}, (*document).findingRows},
	Endpoints: {"Endpoints", []column{
		{"Method", 9}, {"Path", 40}, {"Access", 14}, {"Asks for", 40}, {"Not in force", 30}, {"Roles", 28}, {"Handler", 34},
		{"Reads", 40}, {"Writes", 40}, {"Returns", 40}, {"Open findings", 24}, {"Source", 40},
	}, (*document).endpointRows},
	Capability: {"Capability", []column{
		{"Kind", 11}, {"Name", 28}, {"Roles or parents", 28}, {"Type", 24}, {"Member", 26}, {"Action", 9}, {"Access", 12}, {"Basis", 70},
	}, (*document).capabilityRows},
	Authorization: {"Authorization", []column{
		{"Type", 24}, {"Member", 26}, {"Action", 9}, {"Kind", 11}, {"Name", 28}, {"Access", 12}, {"Basis", 70},
	}, (*document).authorizationRows},
}

// write gives the header and then each row to emit, with bidirectional controls made visible.
func (t table) write(d *document, emit func(cells ...string)) {
	row := func(cells ...string) {
		for i, cell := range cells {
			cells[i] = visible.Text(cell)
		}
		emit(cells...)
	}
	var titles []string
	for _, c := range t.columns {
		titles = append(titles, c.title)
	}
	row(titles...)
	t.rows(d, row)
}

// finding is a finding in words.
type finding struct {
	*analysis.Finding
	Status, Reason, CallPath string
	Bases                    []string
}

var severities = []analysis.Severity{analysis.Error, analysis.Warning, analysis.Note}

// findings returns them all: the risks as they are ranked, the gaps, and then the most severe first.
func (d *document) findings() (findings []finding) {
	for i := range d.Findings {
		f := finding{Finding: &d.Findings[i], Status: "open", CallPath: report.FindingPath(d.Findings[i])}
		if f.Accepted != nil {
			f.Status, f.Reason = "accepted", f.Accepted.Reason
		} else if f.Lapsed != nil {
			f.Status, f.Reason = "lapsed", f.Lapsed.Reason
		}
		if f.Bases = numberedSteps(f.Steps); f.Bases == nil && f.Source != "" {
			f.Bases = []string{"At " + f.Source + "."}
		}
		f.Bases = append(f.Bases, f.Details...)
		if len(f.Steps) == 0 { // else the steps cite the same entries
			for _, g := range f.Derivations {
				f.Bases = append(f.Bases, report.Derivation(g))
			}
		}
		findings = append(findings, f)
	}
	slices.SortStableFunc(findings, func(a, b finding) int {
		return cmp.Or(cmp.Compare(sectionOf(a.Finding), sectionOf(b.Finding)), slices.Index(severities, a.Severity)-slices.Index(severities, b.Severity))
	})
	return findings
}

func (d *document) findingCounts() string {
	open, accepted := map[analysis.Severity]int{}, 0
	for i := range d.Findings {
		if d.Findings[i].Accepted != nil {
			accepted++
		} else {
			open[d.Findings[i].Severity]++
		}
	}
	var parts []string
	for _, severity := range severities {
		parts = append(parts, words.Count(open[severity], string(severity)))
	}
	return fmt.Sprintf("%s open; %d accepted", strings.Join(parts, ", "), accepted)
}

func (d *document) findingRows(row func(cells ...string)) {
	for _, f := range d.findings() {
		row(string(f.Severity), f.Status, f.Rule, string(f.Level), f.Subject, f.Message, f.CallPath, strings.Join(f.Bases, "; "), f.Reason, f.Evidence())
	}
}

func (d *document) capabilityRows(row func(cells ...string)) {
	for s, facts := range d.bySubject {
		roles := strings.Join(s.Roles, ", ")
		if len(facts) == 0 {
			row(s.Kind, s.Name, roles, "", "", "", "none", d.caveat())
		}
		for _, f := range facts {
			row(s.Kind, s.Name, roles, f.Type, f.Member, f.Action, f.Access, f.Basis)
		}
	}
}

func (d *document) authorizationRows(row func(cells ...string)) {
	for t, facts := range d.byTarget {
		if len(facts) == 0 {
			row(t.Type, t.Member, t.Action, "", "", d.nobody(), d.caveat())
		}
		for _, f := range facts {
			row(t.Type, t.Member, t.Action, f.Kind, f.Name, f.Access, f.Basis)
		}
	}
}

// writeCSV starts with a byte order mark, without which Excel misreads UTF-8.
func (d *document) writeCSV(w io.Writer) error {
	if _, err := io.WriteString(w, "\ufeff"); err != nil {
		return err
	}
	return report.WriteCSV(w, func(row func(cells ...string)) {
		t := tables[d.options.Part]
		if t.write(d, row); d.has(Capability) || d.has(Authorization) {
			d.noteTypesLeftOut(len(t.columns), row)
		}
	})
}
