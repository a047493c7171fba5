package report

import (
	"slices"
	"strings"

	"github.com/rolewright/rolewright/analysis"
	"github.com/rolewright/rolewright/internal/text/words"
)

// SideEffects says in a few words what a fix changes besides its own finding.
func SideEffects(fix analysis.Fix) string {
	var parts []string
	add := func(verb string, applies func(analysis.Change) bool) {
		if who := describeSubjects(fix.Access, applies); who != "" {
			parts = append(parts, verb+" "+who)
		}
	}
	add("more access for", analysis.Change.Gains)
	add("less access for", analysis.Change.Loses)
	add("changed rules for", func(c analysis.Change) bool { return !c.Gains() && !c.Loses() && !onlyProhibitions(c) })
	for _, widens := range [...]bool{true, false} {
		changes := slices.DeleteFunc(slices.Clone(fix.Access.Endpoints), func(c analysis.EndpointChange) bool { return c.Widens() != widens })
		verb := map[bool]string{true: "more access to ", false: "changes to "}[widens]
		if len(changes) == 1 {
			parts = append(parts, verb+changes[0].Name)
		} else if len(changes) > 1 {
			parts = append(parts, verb+words.Count(len(changes), "endpoint"))
		}
	}
	if parts == nil {
		parts = []string{"no change of access"}
	}
	add("changed prohibitions for", onlyProhibitions)
	if len(fix.Introduced) > 0 {
		parts = append(parts, "brings "+describeFindings(fix.Introduced))
	}
	if len(fix.Resolved) > 0 {
		parts = append(parts, "also mends "+describeFindings(fix.Resolved))
	}
	return strings.Join(parts, "; ")
}

// onlyProhibitions reports whether a change is to prohibitions of what was denied anyway.
func onlyProhibitions(c analysis.Change) bool {
	return len(c.Details) == 1 && c.Details[0].Kind == "prohibition" && !c.Gains() && !c.Loses()
}

// describeSubjects names or counts, by kind, those whose change passes a test.
func describeSubjects(d *analysis.Difference, applies func(analysis.Change) bool) string {
	var kinds, parts []string
	names := map[string][]string{}
	note := func(kind string, found ...string) {
		if len(found) > 0 && names[kind] == nil {
			kinds, names[kind] = append(kinds, kind), found
		} else {
			names[kind] = append(names[kind], found...)
		}
	}
	note("role", changeNames(d.Roles, applies)...)
	note("user", changeNames(d.Users, applies)...)
	for _, c := range d.Parts {
		if applies(c.Change) {
			note(c.Kind, c.Name)
		}
	}
	for _, kind := range kinds {
		switch {
		case kind == "setting": // there is one that bears on access
			parts = append(parts, "outside users")
		case len(names[kind]) == 1:
			parts = append(parts, kind+" "+names[kind][0])
		default:
			parts = append(parts, words.Count(len(names[kind]), kind))
		}
	}
	return words.And(parts)
}

func changeNames(changes []analysis.Change, applies func(analysis.Change) bool) []string {
	names := []string{}
	for i := range changes {
		if applies(changes[i]) {
			if len(names) == 0 { // most fixes move all their subjects the same way
				names = make([]string, 0, len(changes)-i)
			}
			names = append(names, changes[i].Name)
		}
	}
	return names
}

func describeFindings(findings []analysis.Finding) string {
	if len(findings) > 2 {
		return words.Count(len(findings), "finding")
	}
	names := findingNames(findings)
	if len(names) == 2 && names[0] == names[1] {
		return names[0] + " twice"
	}
	return strings.Join(names, " and ")
}

func findingNames(findings []analysis.Finding) []string {
	names := make([]string, len(findings))
	for i, f := range findings {
		names[i] = f.Rule + " on " + f.Subject
	}
	slices.Sort(names)
	return names
}

// FixSummary is what a report says of a fix. Unlike the fix, it keeps no analysis in memory.
type FixSummary struct {
	Label       string       `json:"label"`
	SideEffects string       `json:"side_effects"`
	Gainers     subjectsJSON `json:"more_access"`
	Losers      subjectsJSON `json:"less_access"`
	Brings      []string     `json:"brings"`
	Mends       []string     `json:"mends"`
}

type subjectsJSON struct {
	Roles []string `json:"roles"`
	Users []string `json:"users"`
}

func summariesOf(fixes []analysis.Fix) []FixSummary {
	entries := make([]FixSummary, len(fixes))
	for i, fix := range fixes {
		subjects := func(applies func(analysis.Change) bool) subjectsJSON {
			return subjectsJSON{changeNames(fix.Access.Roles, applies), changeNames(fix.Access.Users, applies)}
		}
		entries[i] = FixSummary{fix.Label, SideEffects(fix), subjects(analysis.Change.Gains), subjects(analysis.Change.Loses), findingNames(fix.Introduced), findingNames(fix.Resolved)}
	}
	return entries
}
