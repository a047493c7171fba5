package report

import (
	"strings"

	"github.com/rolewright/rolewright/analysis"
	"github.com/rolewright/rolewright/internal/text/words"
)

// Can is the capability analysis of a node or user.
type Can struct{ *analysis.Capability }

// section is a table of a report. Its rows have three cells: a name, the kind of
// access, and the detail.
type section struct {
	heading, kind string
	rows          [][]string
}

func (c Can) sections() []section {
	roles := section{"Parents", "parent", rowsOf(c.Roles, func(name string) []string {
		if condition := c.RolesIf[name]; condition != "" {
			return []string{name, "conditional", "held if " + condition}
		}
		return []string{name, "", ""}
	})}
	if c.Subject.User {
		roles.heading, roles.kind = "Roles", "role"
	}
	conditional := func(hasIf bool) section {
		grants := decided(c.Conditional, hasIf, func(g analysis.ConditionalGrant) analysis.ConditionalGrant { return g })
		return section{conditionalHeadings[hasIf], "method", rowsOf(grants, func(g analysis.ConditionalGrant) []string {
			return []string{g.Operation, "conditional", Condition(g)}
		})}
	}
	return []section{
		roles,
		{"Types", "type", rowsOf(c.Types, func(t analysis.TypeUse) []string { return []string{t.Name, string(t.Access), ""} })},
		{"Methods", "method", rowsOf(c.Methods, methodRow)},
		{"Private data", "data", rowsOf(c.Data, dataRow)},
		conditional(true),
		conditional(false),
		{"Prohibitions", "prohibition", rowsOf(c.Prohibited, func(p analysis.Prohibition) []string {
			return []string{p.Selector, "prohibited", "on " + p.Node + ", covering " + words.Count(p.Operations, "operation") + strings.Join(textIf(p.If != "", ", if "+p.If), "")}
		})},
		{"Assigned but blocked", "method", rowsOf(c.Blocked, func(name string) []string { return []string{name, "blocked", ""} })},
		{"Relations", "relation", rowsOf(c.Relations, relationRow)},
		{"Held by", "holder", rowsOf(c.Holders, holderRow)},
	}
}

func methodRow(m analysis.MethodUse) []string {
	if m.Access == analysis.Indirect {
		return []string{m.Name, string(m.Access), "inside " + m.Entry + AllowedIf(m.When)}
	}
	derivations := make([]string, len(m.Grants))
	for i, g := range m.Grants {
		derivations[i] = Derivation(g)
	}
	return []string{m.Name, string(m.Access), strings.Join(derivations, "; ")}
}

func dataRow(d analysis.DataUse) []string {
	detail := "by " + d.By
	if d.Access == analysis.Indirect {
		detail += ", inside " + d.Entry
	}
	return []string{string(d.Mode) + " " + d.Name, string(d.Access), detail + AllowedIf(d.When)}
}

func relationRow(r analysis.Relation) []string {
	row := []string{r.Other, string(r.Criterion), ""}
	if r.DeclaredAs == r.Criterion {
		row[2] = "declared"
	} else if r.Declared {
		row[2] = "only " + string(r.DeclaredAs) + " is declared"
	}
	return row
}

func holderRow(h analysis.Holding) []string {
	row := []string{h.User, "inherited", ""}
	if h.Direct {
		row[1] = "direct"
	}
	if len(h.Via) > 0 {
		row[2] = "through " + strings.Join(h.Via, ", ")
	}
	if h.Conditional {
		row[2] = strings.TrimPrefix(row[2]+", under a condition", ", ")
	}
	return row
}

// Text gives a table for each kind of thing reached.
func (c Can) Text(p *Printer) {
	if len(c.Methods)+len(c.Conditional) == 0 {
		p.Line("%s %s is allowed nothing.", kindOf(c.Subject), c.Subject.Name)
	} else {
		p.Line("What %s %s can reach", kindOf(c.Subject), c.Subject.Name)
	}
	p.gapsCaveat(c.Gaps)
	p.abridgedCaveat(c.Abridged)
	for _, s := range c.sections() {
		p.Table(s.heading, s.rows)
	}
}

// JSON returns the capability.
func (c Can) JSON() any { return c.Capability }

// Rows gives all the tables as one.
func (c Can) Rows(row func(cells ...string)) {
	row("kind", "name", "access", "detail")
	for _, s := range c.sections() {
		for _, cells := range s.rows {
			row(append([]string{s.kind}, cells...)...)
		}
	}
	abridgedRow(c.Abridged, 4, row)
}

func kindOf(s analysis.Subject) string {
	if s.User {
		return "user"
	}
	return "role"
}
