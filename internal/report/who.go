package report

import (
	"slices"
	"strings"

	"github.com/rolewright/rolewright/analysis"
)

// Who is the authorization analysis of a target.
type Who struct{ *analysis.Authorization }

func scope(r analysis.Reacher) string {
	text := strings.Join(r.Scope, ", ")
	if len(r.IndirectScope) > 0 {
		text += " (indirectly " + strings.Join(r.IndirectScope, ", ") + ")"
	}
	return text
}

// grantOf words a reacher's grant and, in the place of the grant's own condition, the whole one.
func grantOf(r analysis.Reacher) string {
	text := Derivation(r.Grant)
	if r.Grant.If != "" {
		text = strings.Replace(text, " if "+r.Grant.If, "", 1)
	}
	return text + AllowedIf(r.When)
}

// Text gives those who reach the target, and apart from them those who are blocked.
func (w Who) Text(p *Printer) {
	switch {
	case len(w.Roles)+len(w.Users)+len(w.Endpoints) > 0:
		p.Line("Who can reach %s", w.Target)
	case len(w.Conditional) > 0:
		p.Line("Only conditional grants lead to %s.", w.Target)
	case w.Gaps > 0:
		p.Line("The design shows no way to %s, but it is incomplete.", w.Target)
	default:
		p.Line("Nobody can reach %s.", w.Target)
	}
	p.gapsCaveat(w.Gaps)
	p.abridgedCaveat(w.Abridged)
	reacher := func(r analysis.Reacher) []string {
		return []string{r.Name, string(r.Access), Arrows(r.Path) + " on " + scope(r) + ": " + grantOf(r)}
	}
	for _, guessed := range [...]bool{false, true} {
		var rows [][]string
		for _, e := range w.Endpoints {
			if e.Guessed == guessed {
				rows = append(rows, []string{e.Name, Callers(e.Access, e.Requires), reachDetail(e)})
			}
		}
		p.Table(map[bool]string{false: "Endpoints", true: "Endpoints, by calls that are only guesses"}[guessed], rows)
	}
	p.Table("Roles", rowsOf(w.Roles, reacher))
	p.Table("Users", rowsOf(w.Users, reacher))
	for _, hasIf := range [...]bool{true, false} {
		grants := decided(w.Conditional, hasIf, func(c analysis.ConditionalReacher) analysis.ConditionalGrant { return c.ConditionalGrant })
		p.Table(conditionalHeadings[hasIf], rowsOf(grants, func(c analysis.ConditionalReacher) []string {
			return []string{kindOf(c.Subject) + " " + c.Name, c.Operation + " " + Condition(c.ConditionalGrant)}
		}))
	}
	p.Table("Blocked", rowsOf(w.Blocked, func(d analysis.Denied) []string { return []string{kindOf(d.Subject) + " " + d.Name, d.Message} }))
}

// reachDetail says how an endpoint reaches the target.
func reachDetail(e analysis.EndpointReacher) string {
	text := Arrows(e.Path)
	if e.Returned {
		text = strings.TrimPrefix(text+", and returns it", ", and ")
	}
	return text
}

func textIf(holds bool, text string) []string {
	if holds {
		return []string{text}
	}
	return nil
}

// JSON returns the authorization.
func (w Who) JSON() any { return w.Authorization }

// Rows gives a row for each node and user.
func (w Who) Rows(row func(cells ...string)) {
	row("kind", "name", "access", "path", "scope", "detail")
	for i, reachers := range [...][]analysis.Reacher{w.Roles, w.Users} {
		for _, r := range reachers {
			row(kindOf(analysis.Subject{User: i == 1}), r.Name, string(r.Access), Arrows(r.Path), scope(r), grantOf(r))
		}
	}
	for _, e := range w.Endpoints {
		row("endpoint", e.Name, string(e.Access), Arrows(e.Path), "", strings.Join(slices.Concat(e.Requires, textIf(e.Guessed, "guessed")), "; "))
	}
	for _, c := range w.Conditional {
		row(kindOf(c.Subject), c.Name, "conditional", c.Operation, "", Condition(c.ConditionalGrant))
	}
	for _, d := range w.Blocked {
		row(kindOf(d.Subject), d.Name, "blocked", d.Operation, "", d.Message)
	}
	abridgedRow(w.Abridged, 6, row)
}
