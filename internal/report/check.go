package report

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/rolewright/rolewright/analysis"
	"github.com/rolewright/rolewright/internal/text/words"
	"github.com/rolewright/rolewright/model"
)

// Check is the findings of a design, with their fixes.
type Check struct {
	Result *analysis.Result
	// Fixes holds, at each finding's position, the fixes that were tried and work.
	Fixes [][]FixSummary
	// Untried counts the errors and warnings whose fixes were not tried.
	Untried int
	// AllNotes lists every note in the text, and not just the first few of each rule.
	AllNotes bool
}

// notesShown is how many notes of one rule the text lists, unless AllNotes is set.
const notesShown = 5

var severities = []analysis.Severity{analysis.Error, analysis.Warning, analysis.Note}

// NewCheck tries fixes for up to limit findings, errors first. Progress is told
// after each finding; it may be nil.
func NewCheck(ctx context.Context, r *analysis.Result, limit int, progress func(done, total int)) (*Check, error) {
	c := &Check{Result: r, Fixes: make([][]FixSummary, len(r.Findings))}
	open := slices.DeleteFunc(c.bySeverity(), func(i int) bool { return r.Findings[i].Accepted != nil })
	if alike := alikeRisks(r); alike != nil && limit < len(open) { // the fixes of a few stand for those of their kind
		shown := slices.DeleteFunc(slices.Clone(open), func(i int) bool { return isFolded(alike, i) })
		c.Untried, open = len(open)-len(shown), shown
	}
	for done, i := range open {
		if done >= limit {
			if r.Findings[i].Severity != analysis.Note {
				c.Untried++
			}
			continue
		}
		fixes, err := r.BriefFixes(ctx, r.Findings[i])
		if err != nil {
			return nil, err
		}
		c.Fixes[i] = summariesOf(fixes)
		if progress != nil {
			progress(done+1, min(limit, len(open)))
		}
	}
	return c, nil
}

// bySeverity returns the findings' positions, errors first.
func (c *Check) bySeverity() (order []int) {
	for _, severity := range severities {
		for i := range c.Result.Findings {
			if c.Result.Findings[i].Severity == severity {
				order = append(order, i)
			}
		}
	}
	return order
}

// Text lists errors, warnings and notes, and ends with their numbers.
func (c *Check) Text(p *Printer) {
	counts, notes, accepted := map[analysis.Severity]int{}, map[string]int{}, 0
	var alike map[int]int
	if !c.AllNotes {
		alike = alikeRisks(c.Result)
	}
	for _, i := range c.bySeverity() {
		f := c.Result.Findings[i]
		if f.Accepted != nil {
			accepted++
		} else {
			counts[f.Severity]++
		}
		if f.Severity == analysis.Note {
			if notes[f.Rule]++; notes[f.Rule] > notesShown && !c.AllNotes {
				continue
			}
		}
		if !isFolded(alike, i) {
			c.printFinding(p, f, c.Fixes[i])
			p.moreAlike(f, alike[i])
		}
	}
	for _, rule := range analysis.Rules() {
		if more := notes[rule.ID] - notesShown; more > 0 && !c.AllNotes {
			p.Line("%s of %s; --all lists them", words.Count(more, "more note"), rule.ID)
		}
	}
	if c.Untried > 0 {
		p.Line("Fixes were not tried for %s; --fixes N tries more.", words.Count(c.Untried, "finding"))
	}
	summary := words.Count(counts[analysis.Error], "error") + ", " + words.Count(counts[analysis.Warning], "warning") + ", " + words.Count(counts[analysis.Note], "note")
	if accepted > 0 {
		summary += fmt.Sprintf(", %d accepted", accepted)
	}
	p.gapsCaveat(c.Result.Gaps())
	if v := VerdictOf(c.Result); v.AcceptedErrors > 0 {
		summary += " (" + words.Count(v.AcceptedErrors, "error") + " among them)"
	}
	p.Line("%s", summary)
}

func (c *Check) printFinding(p *Printer, f analysis.Finding, fixes []FixSummary) {
	place, severity := c.Result.Design.Locate(f.At).String(), string(f.Severity)
	if f.Accepted != nil {
		severity = "accepted " + severity
	}
	p.Line("%s: %s: %s [%s]", cmp.Or(place, f.At.String()), severity, f.Message, f.Rule)
	printSteps(p, f.Steps)
	if len(f.Path) > 1 && f.PathIsSequence() {
		p.Line("    steps: %s", FindingPath(f))
	} else if len(f.Path) > 1 {
		p.Line("    path: %s", Arrows(f.Path))
	}
	for _, g := range f.Derivations {
		if f.Steps != nil {
			break // they cite the same entries
		} else if len(g.Chain) > 1 || g.Source != "" || len(g.Path) > 0 && !slices.Equal(g.Path, f.Path) {
			p.Line("    by: %s", Derivation(g))
		}
	}
	if f.Example != nil {
		p.Line("    example: %s", f.Example)
	}
	if source := c.Source(f); source != "" && f.Steps == nil {
		p.Line("    source: %s", source)
	}
	if f.Severity != analysis.Note || c.AllNotes {
		for _, detail := range f.Details {
			p.Line("    %s", detail)
		}
	}
	for _, fix := range fixes {
		p.Line("    fix: %s (%s)", fix.Label, fix.SideEffects)
	}
	if f.Accepted != nil {
		p.Line("    reason: %s", f.Accepted.Reason)
	} else if f.Lapsed != nil {
		p.Line("    its acceptance has lapsed, because the evidence changed: %s", f.Lapsed.Reason)
	}
	if f.Fails() || f.Level == analysis.Risk && f.Severity != analysis.Note && f.Accepted == nil {
		p.Line("    evidence: %s", f.Evidence())
	}
	if f.Severity != analysis.Note {
		p.Line("")
	}
}

// printSteps numbers the steps of a chain, each with its places in the source.
func printSteps(p *Printer, steps []analysis.Step) {
	for i, step := range steps {
		p.Line("    %d. %s", i+1, step.Text)
		if origin := StepOrigin(step); origin != "" {
			p.Line("       %s", origin)
		}
	}
}

// StepOrigin says which role allows a step of a risk, and where the source says so. It may be empty.
func StepOrigin(step analysis.Step) string {
	if step.Role == "" || step.Role == step.From && step.Source == "" {
		return ""
	}
	origin := "by " + step.Role
	if step.Source != "" {
		origin += " (" + step.Source + ")"
	}
	if step.Binding != "" {
		origin += ", given at " + step.Binding
	}
	return origin
}

// Source returns the "file:line" of a risk, or that in imported code where a finding's call path
// starts, or of the method that it is about, or "".
func (c *Check) Source(f analysis.Finding) string {
	if f.Source != "" {
		return f.Source
	}
	name := f.Subject
	if len(f.Path) > 0 {
		name = f.Path[0]
	} else if len(f.At) == 0 || f.At[0] != "types" {
		return ""
	}
	ref := model.ParseReference(name)
	if t, ok := c.Result.Type(ref.Type); ok {
		if op, ok := c.Result.Operation(t, ref.Member); ok {
			return c.Result.Operations[op].Method.Source
		}
	}
	return ""
}

type findingJSON struct {
	Rule     string            `json:"rule"`
	Level    analysis.Level    `json:"level"`
	Severity analysis.Severity `json:"severity"`
	Subject  string            `json:"subject"`
	Message  string            `json:"message"`
	Path     []string          `json:"path"`
	Fixes    []FixSummary      `json:"fixes"`
	model.Position
	Source      string                `json:"source,omitempty"`
	Derivations []analysis.Derivation `json:"grounds"`
	Related     []string              `json:"related"`
	Operations  []string              `json:"operations"`
	Evidence    string                `json:"evidence"`
	Accepted    bool                  `json:"accepted"`
	Reason      string                `json:"reason,omitempty"`
	Steps       []analysis.Step       `json:"steps,omitempty"`
	Details     []string              `json:"details,omitempty"`
	Example     *analysis.Request     `json:"example,omitempty"`
}

// byName returns the findings' positions: the risks as they are ranked, and then the
// others by rule, subject and message.
func (c *Check) byName() []int {
	order := c.bySeverity()
	slices.SortStableFunc(order, func(i, j int) int {
		a, b := &c.Result.Findings[i], &c.Result.Findings[j]
		if a.Level == analysis.Risk || b.Level == analysis.Risk {
			return cmp.Compare(i, j)
		}
		return cmp.Or(cmp.Compare(a.Rule, b.Rule), cmp.Compare(a.Subject, b.Subject), cmp.Compare(a.Message, b.Message))
	})
	return order
}

// JSON returns {"findings": [...]}.
func (c *Check) JSON() any { return c.findingList() }

func (c *Check) findingList() findingList {
	order := c.byName()
	return findingList{count: len(order), entry: func(i int) any { return c.findingJSON(order[i]) }, untried: c.Untried, gaps: c.Result.Gaps()}
}

func (c *Check) findingJSON(i int) findingJSON {
	f := c.Result.Findings[i]
	entry := findingJSON{
		Rule: f.Rule, Level: f.Level, Severity: f.Severity, Subject: f.Subject, Message: f.Message, Path: list(f.Path),
		Fixes: list(c.Fixes[i]), Position: c.Result.Design.Locate(f.At), Source: c.Source(f), Derivations: list(f.Derivations),
		Related: list(slices.Sorted(slices.Values(f.Related))), Operations: f.Operations(), Evidence: f.Evidence(),
		Steps: f.Steps, Details: f.Details, Example: f.Example,
	}
	if f.Accepted != nil {
		entry.Accepted, entry.Reason = true, f.Accepted.Reason
	}
	return entry
}

// Rows gives a row for each finding.
func (c *Check) Rows(row func(cells ...string)) {
	row("rule", "level", "severity", "subject", "message", "path", "fixes", "place", "evidence", "accepted")
	for _, i := range c.byName() {
		f := c.Result.Findings[i]
		labels := make([]string, len(c.Fixes[i]))
		for j, fix := range c.Fixes[i] {
			labels[j] = fix.Label
		}
		row(f.Rule, string(f.Level), string(f.Severity), f.Subject, f.Message, FindingPath(f), strings.Join(labels, "; "),
			c.Result.Design.Locate(f.At).String(), f.Evidence(), strconv.FormatBool(f.Accepted != nil))
	}
}
