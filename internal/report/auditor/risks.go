package auditor

import (
	"slices"
	"strconv"
	"strings"

	"github.com/rolewright/rolewright/analysis"
	"github.com/rolewright/rolewright/internal/report"
	"github.com/rolewright/rolewright/internal/text/words"
)

// section is where a finding stands in a report. Risks and gaps come first.
type section int

const (
	riskSection section = iota
	gapSection
	otherSection
)

func sectionOf(f *analysis.Finding) section {
	switch {
	case f.Rule == report.ImportGap:
		return gapSection
	case f.Level == analysis.Risk && !report.IsPlatformNote(*f):
		return riskSection
	}
	return otherSection
}

func (d *document) findingsIn(s section) []finding {
	return slices.DeleteFunc(d.findings(), func(f finding) bool { return sectionOf(f.Finding) != s })
}

// riskTables are the sheets that a workbook has before that of all findings, unless they would be empty.
var riskTables = [...]table{
	riskSection: {"Risks", []column{
		{"Rank", 7}, {"Status", 12}, {"Rule", 18}, {"Subject", 40}, {"Risk", 90}, {"Where", 50}, {"Steps", 120}, {"The rest", 70}, {"Reason accepted", 40},
	}, (*document).riskRows},
	gapSection: {"Gaps", []column{
		{"Import", 14}, {"Status", 12}, {"Where", 50}, {"Gap", 120}, {"Other places", 50}, {"Reason accepted", 40},
	}, (*document).gapRows},
}

func (d *document) riskRows(row func(cells ...string)) {
	for i, f := range d.findingsIn(riskSection) {
		row(strconv.Itoa(i+1), f.Status, f.Rule, f.Subject, f.Message, f.Source, strings.Join(numberedSteps(f.Steps), " "), strings.Join(f.Details, " "), f.Reason)
	}
}

func (d *document) gapRows(row func(cells ...string)) {
	for _, f := range d.findingsIn(gapSection) {
		row(f.Subject, f.Status, f.Source, f.Message, strings.Join(f.Details, " "), f.Reason)
	}
}

// numberedSteps words a chain for one cell, each step with its role and its places.
func numberedSteps(steps []analysis.Step) (texts []string) {
	for i, step := range steps {
		text := strconv.Itoa(i+1) + ". " + step.Text
		if origin := report.StepOrigin(step); origin != "" {
			text += " [" + origin + "]"
		}
		texts = append(texts, text)
	}
	return texts
}

// riskNotes are the cover's lines on risks and gaps. Every part has them, because a gap qualifies them all.
func (d *document) riskNotes() (notes []Note) {
	if open := d.risks.Open; len(open) > 0 {
		notes = append(notes, Note{"Risks", words.Count(len(open), "open risk") + ". The worst: " + open[0].Message})
	}
	if caveat := d.caveat(); caveat != "" {
		notes = append(notes, Note{"Gaps", caveat})
	}
	if d.lacksTypes {
		notes = append(notes, Note{"Large cluster", typesLeftOut})
	}
	return notes
}

// caveat qualifies every statement that there is no access. Without gaps it is empty.
func (d *document) caveat() string { return report.GapsCaveat(d.Gaps()) }

const typesLeftOut = "The cluster is too large to list every resource in every namespace; only those that its Roles name or that bear on risks are. " +
	"A role such as view@shop also has, in shop, all that is listed for the ClusterRole view. Narrow the report to some types for all of those."

// noteTypesLeftOut ends a table of access with that note, since a CSV file has no cover.
func (d *document) noteTypesLeftOut(columns int, row func(cells ...string)) {
	if d.lacksTypes {
		cells := make([]string, columns)
		cells[0], cells[columns-1] = "(incomplete)", typesLeftOut
		row(cells...)
	}
}
