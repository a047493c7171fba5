package report

import (
	"cmp"
	"slices"

	"github.com/rolewright/rolewright/analysis"
)

// Direction says whether a line of a difference permits more or less.
type Direction int

// The directions.
const (
	Neutral Direction = iota
	Wider
	Narrower
)

// ChangeLine is one list of names that a change adds or removes.
type ChangeLine struct {
	Gained    bool   // the names are new; otherwise they are gone
	Kind      string // one word for text and CSV, such as "invoke" or "reader"
	Of        string // see [analysis.Detail]
	Label     string // for a page, such as "now reaches"
	Direction Direction
	Names     analysis.Names
}

// lineLabels words each kind of line, for names gained and for names lost.
var lineLabels = map[string][2]string{
	"invoke":                  {"gains", "loses"},
	"reach":                   {"now reaches", "stops reaching"},
	"read":                    {"now reads", "stops reading"},
	"write":                   {"now writes", "stops writing"},
	"conditional":             {"gains if", "loses if"},
	"conditional-reach":       {"now reaches if", "stops reaching if"},
	"conditional-read":        {"now reads if", "stops reading if"},
	"conditional-write":       {"now writes if", "stops writing if"},
	"limited":                 {"now only has", "is no longer limited to"},
	"reworded":                {"reworded as", "was worded as"},
	"conditional-prohibition": {"now prohibited", "no longer prohibited"},
	"attribute":               {"now has", "no longer has"},
	"outside-role":            {"may now hold, unlisted", "may no longer hold, unlisted"},
	"endpoint":                {"may now call", "may no longer call"},
	"prohibition":             {"now prohibited", "no longer prohibited"},
	"public":                  {"now open to", "no longer open to"},
	"role":                    {"now holds", "no longer holds"},
	"unusable-role":           {"cannot activate", "restriction ends"},
	"prohibited-role":         {"now barred from", "no longer barred from"},
	"activation":              {"activation is now", "activation is no longer"},
	"exclusion":               {"may now activate", "no longer limited to"},
	"use":                     {"now offers", "stops offering"},
	"start":                   {"programs now start for", "programs no longer start for"},
	"read-file":               {"may now read", "may no longer read"},
	"write-file":              {"may now write", "may no longer write"},
	"execute-file":            {"may now run", "may no longer run"},
	"end":                     {"now links", "no longer links"},
	"groups":                  {"groups are now", "groups were"},
	"includes":                {"now includes", "stops including"},
	"flow":                    {"new flows", "flows removed"},
	"call":                    {"calls now permitted", "calls no longer permitted"},
	"listed":                  {"now lists", "stops listing"},
	"label":                   {"now labels", "stops labelling"},
	"reader":                  {"new readers", "readers removed"},
	"writer":                  {"new writers", "writers removed"},
	"result-reader":           {"new readers of the result", "readers of the result removed"},
	"body":                    {"new in the body", "gone from the body"},
	"caller":                  {"now callable by", "no longer callable by"},
}

// ChangeLines lists all that a change adds, and then all that it removes. An operation
// is given as reached only where it is not given as invoked.
func ChangeLines(c analysis.Change) (lines []ChangeLine) {
	var details []analysis.Detail
	for i, delta := range [...]analysis.Delta{c.Delta, c.Indirect(), c.Reads, c.Writes, c.Conditional} {
		kind := [...]string{"invoke", "reach", "read", "write", "conditional"}[i]
		details = append(details, analysis.Detail{Kind: kind, Delta: delta, Widens: !delta.Gained.Empty(), Narrows: !delta.Lost.Empty()})
	}
	details = slices.Concat(details, c.Details)
	for side, gained := range [...]bool{true, false} {
		for _, d := range details {
			names := [...]analysis.Names{d.Gained, d.Lost}[side]
			if !names.Empty() {
				lines = append(lines, ChangeLine{gained, d.Kind, d.Of, cmp.Or(lineLabels[d.Kind][side], d.Kind), directionOf(d, gained), names})
			}
		}
	}
	return lines
}

func directionOf(d analysis.Detail, gained bool) Direction {
	switch {
	case d.Widens && (gained || d.Gained.Empty()):
		return Wider
	case d.Narrows && (!gained || d.Lost.Empty()):
		return Narrower
	}
	return Neutral
}

// KindedChanges returns a difference's changes in one list, each with its kind:
// the roles, the users, and then the other parts.
func KindedChanges(d *analysis.Difference) []analysis.PartChange {
	changes := make([]analysis.PartChange, 0, len(d.Roles)+len(d.Users)+len(d.Parts))
	for _, c := range d.Roles {
		changes = append(changes, analysis.PartChange{Kind: "role", Change: c})
	}
	for _, c := range d.Users {
		changes = append(changes, analysis.PartChange{Kind: "user", Change: c})
	}
	return append(changes, d.Parts...)
}
