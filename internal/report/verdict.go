package report

import (
	"strings"

	"github.com/rolewright/rolewright/analysis"
	"github.com/rolewright/rolewright/internal/text/words"
)

// Verdict is what can truthfully be said of a design as a whole. Every page and
// report that sums a design up takes its words from here.
type Verdict struct {
	Open                             int // errors and warnings that are not accepted
	AcceptedErrors, AcceptedWarnings int
	Gaps                             int // see [analysis.Result.Gaps]
}

// VerdictOf sums up a design.
func VerdictOf(r *analysis.Result) Verdict {
	v := Verdict{Gaps: r.Gaps()}
	for i := range r.Findings {
		switch f := &r.Findings[i]; {
		case f.Severity == analysis.Note:
		case f.Accepted == nil:
			v.Open++
		case f.Severity == analysis.Error:
			v.AcceptedErrors++
		default:
			v.AcceptedWarnings++
		}
	}
	return v
}

// Passes reports whether the design passes every check: it has no error or warning,
// not even an accepted one, and its imports have no gaps.
func (v Verdict) Passes() bool { return v == Verdict{} }

// Heading is for a design with no open error or warning.
func (v Verdict) Heading() string {
	if v.AcceptedErrors+v.AcceptedWarnings > 0 {
		return "No open errors or warnings"
	}
	return "No errors or warnings"
}

// String says that the design passes every check, or what stands in the way of that.
func (v Verdict) String() string {
	if v.Passes() {
		return "The design passes every check."
	}
	var sentences, accepted []string
	if v.Open > 0 {
		sentences = append(sentences, "The design has "+words.Count(v.Open, "open finding")+" besides notes.")
	}
	if v.AcceptedErrors > 0 {
		accepted = append(accepted, words.Count(v.AcceptedErrors, "accepted error"))
	}
	if v.AcceptedWarnings > 0 {
		accepted = append(accepted, words.Count(v.AcceptedWarnings, "accepted warning"))
	}
	if len(accepted) > 0 {
		sentences = append(sentences, "The design still has "+words.And(accepted)+".")
	}
	if v.Gaps > 0 {
		sentences = append(sentences, GapsCaveat(v.Gaps))
	}
	return strings.Join(sentences, " ")
}

// GapsCaveat qualifies an answer about a design whose imports list some gaps. With none it is empty.
func GapsCaveat(gaps int) string {
	if gaps == 0 {
		return ""
	}
	return "The design's imports list " + words.Count(gaps, "gap") + ", so the real system may allow what the design does not show."
}

// AbridgedCaveat qualifies an answer about a large cluster that would name too many types.
const AbridgedCaveat = "This answer is abridged: one resource stands for all that are treated alike in a namespace. Ask who can reach one resource, or one namespace, for all of it."

// abridgedRow ends a table of some columns with the caveat, since a CSV file travels alone.
func abridgedRow(abridged bool, columns int, row func(cells ...string)) {
	if abridged {
		cells := make([]string, columns)
		cells[0], cells[columns-1] = "abridged", AbridgedCaveat
		row(cells...)
	}
}

func (p *Printer) abridgedCaveat(abridged bool) {
	if abridged {
		p.Line("%s", AbridgedCaveat)
	}
}

// gapsCaveat ends a text report with [GapsCaveat].
func (p *Printer) gapsCaveat(gaps int) {
	if gaps > 0 {
		p.Line("%s They are under imports in the design file.", GapsCaveat(gaps))
	}
}
