package report

import (
	"slices"
	"strings"

	"github.com/rolewright/rolewright/internal/importer/drift"
	"github.com/rolewright/rolewright/internal/text/words"
	"github.com/rolewright/rolewright/model"
)

// DriftCheck is a design's own findings together with its drift.
type DriftCheck struct {
	*Check
	Drift *drift.Report
}

// Text lists the design's findings, and then the drift.
func (c DriftCheck) Text(p *Printer) {
	c.Check.Text(p)
	p.Line("")
	findings := c.Drift.All()
	for _, f := range findings {
		p.Line("%s: %s: %s [%s]", c.place(f), drift.Rule.Severity, f.Message, drift.Rule.ID)
		for _, g := range f.Gains {
			if p.Line("    %s", g.Sentence(c.AllNotes)); len(g.Path) > 1 {
				p.Line("        path: %s", Arrows(g.Path))
			}
		}
		if len(f.Gains) == 0 && c.Drift.Unfit == nil {
			p.Line("    no role gains anything outright through it")
		}
		p.Line("")
	}
	if len(c.Drift.Gone) > 0 {
		p.Line("Gone from the code, and still in the design: %s", drift.Names(c.Drift.Gone, c.AllNotes))
	}
	for _, note := range c.Drift.Notes {
		p.Line("%s", note)
	}
	if len(findings) == 0 {
		p.Line("No drift: the design has all that the code has.")
		return
	}
	p.Line("%s from the code. %s", words.Count(len(findings), "difference"), drift.Remedy)
}

func (c DriftCheck) place(f drift.Finding) model.Position {
	if f.At.File == "" {
		return c.Result.Design.Locate(f.Design)
	}
	return f.At
}

// JSON returns the design's findings with the drift among them, in the order of their rules.
func (c DriftCheck) JSON() any {
	drifts := c.Drift.All()
	slices.SortStableFunc(drifts, func(a, b drift.Finding) int {
		return strings.Compare(a.Subject+"\x00"+a.Message, b.Subject+"\x00"+b.Message)
	})
	before := 0
	for _, f := range c.Result.Findings {
		if f.Rule < drift.Rule.ID {
			before++
		}
	}
	own := c.findingList()
	whole := own
	whole.count, whole.gone = own.count+len(drifts), list(c.Drift.Gone)
	whole.entry = func(i int) any {
		switch {
		case i < before:
			return own.entry(i)
		case i < before+len(drifts):
			return c.driftJSON(drifts[i-before])
		}
		return own.entry(i - len(drifts))
	}
	return whole
}

func (c DriftCheck) driftJSON(f drift.Finding) map[string]any {
	at := c.place(f)
	return map[string]any{
		"rule": drift.Rule.ID, "level": drift.Rule.Level, "severity": drift.Rule.Severity, "subject": f.Subject, "message": f.Message, "path": f.Path(),
		"fixes": []string{}, "file": at.File, "line": at.Line, "source": f.At.String(), "gains": list(f.Gains), "evidence": f.Key(), "accepted": false,
	}
}

// Rows gives the design's findings, and then the drift with its gains in the message.
func (c DriftCheck) Rows(row func(cells ...string)) {
	c.Check.Rows(row)
	for _, f := range c.Drift.All() {
		row(drift.Rule.ID, string(drift.Rule.Level), string(drift.Rule.Severity), f.Subject, f.Describe(true), Arrows(f.Path()), "", c.place(f).String(), f.Key(), "false")
	}
}
