package report

import (
	"slices"
	"strings"

	"github.com/rolewright/rolewright/analysis"
	"github.com/rolewright/rolewright/internal/text/words"
)

// Diff is all that two designs permit differently.
type Diff struct {
	*analysis.Difference
	// OfEndpoints says that a design has endpoints, so that the JSON lists their changes even if there are none.
	OfEndpoints bool
	// EndpointsOnly says that nothing else was compared.
	EndpointsOnly bool
	// Brief has the text give a few names of each kind, and count the rest.
	Brief bool
}

// briefNames is how many that is.
const briefNames = 5

// eachEntry gives each name of a change's lines. A reader or writer comes with what it is of.
func eachEntry(c analysis.Change, give func(gained bool, kind, name string)) {
	for _, line := range ChangeLines(c) {
		for _, name := range line.Names.Sorted() {
			give(line.Gained, line.Kind, line.qualified(name))
		}
	}
}

func (line ChangeLine) qualified(names string) string {
	if line.Of == "" {
		return names
	}
	return line.Of + ": " + names
}

// Text lists, for each role, user and other part, what is new with + and what is gone with -.
func (d Diff) Text(p *Printer) {
	if d.Empty() && d.EndpointsOnly {
		p.Line("No endpoint's guards or data differ.")
	} else if d.Empty() {
		p.Line("Nobody's access differs.")
	}
	printEndpointChanges(p, d.Endpoints)
	for _, c := range KindedChanges(d.Difference) {
		state := ""
		if c.Added {
			state = " (new)"
		} else if c.Removed {
			state = " (removed)"
		}
		p.Line("%s %s%s", c.Kind, c.Name, state)
		d.printNames(p, c.Change)
		d.printConditions(p, c.Conditions)
	}
	p.abridgedCaveat(d.Abridged && !d.Empty())
}

func (d Diff) printNames(p *Printer, c analysis.Change) {
	give := func(gained bool, kind, name string) {
		sign := "-"
		if gained {
			sign = "+"
		}
		p.Line("  %s %-6s %s", sign, kind, name)
	}
	if !d.Brief {
		eachEntry(c, give)
		return
	}
	for _, line := range ChangeLines(c) {
		give(line.Gained, line.Kind, line.qualified(words.Some(line.Names.Sorted(), briefNames)))
	}
}

func (d Diff) printConditions(p *Printer, shifts []analysis.ConditionChange) {
	count := 0
	for _, shift := range shifts {
		if shift.Shift == analysis.Reworded || shift.Before == "false" && shift.After == "true" {
			continue // the lines above say it all
		} else if count++; d.Brief && count > briefNames {
			continue
		}
		p.Line("    %s: %s", shift.Shift, shift.Operation)
		if shift.Example != nil {
			p.Line("      now allowed: %s", shift.Example)
		}
		if shift.LostExample != nil {
			p.Line("      now denied:  %s", shift.LostExample)
		}
	}
	if d.Brief && count > briefNames {
		p.Line("    %s", words.More(count-briefNames))
	}
}

// gainsShown is how many parts [Diff.NewAccess] names.
const gainsShown = 10

// NewAccess says in a sentence which parts permit more, each with the kinds of its lines that do.
// A + alone does not tell: a new prohibition has one too. It is empty if none does.
func (d Diff) NewAccess() string {
	var parts []string
	for _, c := range d.Endpoints {
		if c.Widens() {
			parts = append(parts, "endpoint "+c.Name)
		}
	}
	for _, c := range KindedChanges(d.Difference) {
		if !c.Gains() {
			continue
		}
		part := c.Kind + " " + c.Name
		if len(parts) < gainsShown {
			part += " (" + strings.Join(widerKinds(c.Change), ", ") + ")"
		}
		parts = append(parts, part)
	}
	if parts == nil {
		return ""
	}
	return "New access: " + words.Some(parts, gainsShown) + "."
}

func widerKinds(c analysis.Change) (kinds []string) {
	for _, line := range ChangeLines(c) {
		if line.Direction == Wider && !slices.Contains(kinds, line.Kind) {
			kinds = append(kinds, line.Kind)
		}
	}
	return kinds
}

type partJSON struct {
	Kind    string            `json:"kind"`
	Name    string            `json:"name"`
	Added   bool              `json:"added"`
	Removed bool              `json:"removed"`
	Details []analysis.Detail `json:"details"`
}

// JSON returns {"roles": {NODE: {...}}, "users": {USER: {...}}}, for those whose access
// differs, "endpoints": [...], and "parts": [...] if anything else does. Equal differences give equal bytes.
func (d Diff) JSON() any {
	whole := streamed(func(yield func(analysis.Subject, analysis.Change) bool) {
		for i, changes := range [...][]analysis.Change{d.Roles, d.Users} {
			for _, c := range changes {
				if !yield(analysis.Subject{Name: c.Name, User: i == 1}, c) {
					return
				}
			}
		}
	})
	for _, c := range d.Parts {
		whole.parts = append(whole.parts, partJSON{c.Kind, c.Name, c.Added, c.Removed, list(c.Details)})
	}
	if d.OfEndpoints || len(d.Endpoints) > 0 {
		whole.endpoints = list(d.Endpoints)
	}
	whole.abridged = d.Abridged && !d.Empty()
	return whole
}

// Rows gives a row for each name gained or lost, and for a part that is only added or removed.
func (d Diff) Rows(row func(cells ...string)) {
	row("kind", "name", "change", "access", "target")
	change := map[bool]string{true: "gained", false: "lost"}
	for _, c := range d.Endpoints {
		endpointChangeRows(c, row)
	}
	for _, c := range KindedChanges(d.Difference) {
		listed := false
		eachEntry(c.Change, func(gained bool, kind, name string) {
			listed = true
			row(c.Kind, c.Name, change[gained], kind, name)
		})
		if !listed {
			row(c.Kind, c.Name, change[c.Added], "", "")
		}
	}
	abridgedRow(d.Abridged && !d.Empty(), 5, row)
}
