package web

import (
	"net/url"
	"slices"

	"github.com/rolewright/rolewright/analysis"
	"github.com/rolewright/rolewright/internal/report"
	"github.com/rolewright/rolewright/internal/ui/conditions"
	"github.com/rolewright/rolewright/model"
)

// sentence words a condition on some selectors, to follow "if".
func (f Frame) sentence(text string, selectors ...string) string {
	if f.Design == nil || text == "" {
		return text
	}
	return conditions.Sentence(f.Design.Index, text, selectors...)
}

// allowedWhen words one side of a change of conditions.
func (f Frame) allowedWhen(text, operation string) string {
	switch text {
	case "true":
		return "always allowed"
	case "false":
		return "never allowed"
	}
	return "allowed if " + f.sentence(text, operation)
}

// shiftsOfConditions leaves out the changes from never to always and back, which have plainer lines.
func shiftsOfConditions(c analysis.Change) (shifts []analysis.ConditionChange) {
	outright := map[string]bool{"true": true, "false": true}
	for _, shift := range c.Conditions {
		if !outright[shift.Before] || !outright[shift.After] {
			shifts = append(shifts, shift)
		}
	}
	return shifts
}

// linesBesideShifts returns a change's lines, but for one whose conditions all have a shift. That
// would give a condition that is only narrowed as lost, and one that is widened as new.
func linesBesideShifts(c analysis.Change) []report.ChangeLine {
	shifted := map[string]bool{}
	for _, shift := range c.Conditions {
		shifted[shift.Operation+" if "+shift.Before], shifted[shift.Operation+" if "+shift.After] = true, true
	}
	return slices.DeleteFunc(report.ChangeLines(c), func(line report.ChangeLine) bool {
		return line.Kind == "conditional" && !slices.ContainsFunc(line.Names.Sorted(), func(name string) bool { return !shifted[name] })
	})
}

var shiftTones = map[analysis.Shift]Tone{
	analysis.Wider: Good, analysis.Narrower: Bad, analysis.Changed: Warn, analysis.NotProved: Warn, analysis.Reworded: Plain,
}

// requestURL returns the address of the decision on a request.
func (f Frame) requestURL(q *analysis.Request) string {
	return f.To("why") + "?" + url.Values{"request": {q.String()}}.Encode()
}

// WhyView is what the page "Why?" knows. Each part is nil until its question is whole.
type WhyView struct {
	Explanation *analysis.Explanation
	EntryIf     string // the sentence of the first operation of its ReachedBy, if only some requests may invoke that
	Request     *analysis.Request
	Decision    *analysis.Decision
	Faults      map[string]string // by parameter
}

// valueField describes the control for one value of a request.
func valueField(f Frame, o conditions.Offer) Field {
	x := Field{Name: o.String(), Label: capitalized(o.Label()), Value: f.Query(o.String())}
	x.Placeholder = map[string]string{
		"int": "a whole number", "bool": "true or false", "time": "2030-01-31T17:00:00Z", "string list": "with commas between",
	}[o.Type.String()]
	return x
}

func (v WhyView) requestField(f Frame) Field {
	x := Field{Name: "request", Label: "Request", Value: f.Query("request"), Hint: "In the shape of OpenID AuthZEN. It may add \"now\"."}
	x.Attrs = map[string]any{"class": "mono", "spellcheck": "false"}
	x.Placeholder = `{"subject": {"type": "user", "id": "ann"}, "action": {"name": "show"}, "resource": {"type": "Invoice", "id": "7", "properties": {"owner": "ann"}}}`
	if v.Request != nil {
		x.Value = v.Request.String()
	}
	if fault := v.Faults["request"]; fault != "" {
		x.Errors = []string{fault}
	}
	return x
}

// underCondition marks a name in a list as one that has a condition.
const underCondition = " if…"

// withConditional adds to a node's selectors those that it grants, or prohibits, under an `if`.
func withConditional(n *model.Node, selectors []string, prohibits bool) []string {
	selectors = slices.Clone(selectors)
	for i, e := range n.AssignedAs {
		if !prohibits {
			selectors = slices.Insert(selectors, i, e.String())
		}
	}
	for _, c := range n.Conditional {
		if name := c.Selector() + underCondition; c.If != "" && (c.Prohibit != "") == prohibits && !slices.Contains(selectors, name) {
			selectors = append(selectors, name)
		}
	}
	return selectors
}

func withConditionalRoles(u *model.User) []string {
	roles := slices.Clone(u.Roles)
	for _, c := range u.Conditional {
		roles = append(roles, c.Role+underCondition)
	}
	return roles
}

// usedOutright reports whether a capability has its access to a type without any condition.
func usedOutright(c *analysis.Capability, t analysis.TypeUse) bool {
	outright := func(member, when string) bool { return when == "" && model.ParseReference(member).Type == t.Name }
	return len(c.Conditional) == 0 ||
		slices.ContainsFunc(c.Methods, func(m analysis.MethodUse) bool { return outright(m.Name, m.When) }) ||
		slices.ContainsFunc(c.Data, func(d analysis.DataUse) bool { return outright(d.Name, d.When) })
}

// heldConditionally reports whether a user has a node only through roles that have a condition.
func heldConditionally(ix *model.Index, node string, h analysis.Holding) bool {
	id, _ := ix.User(h.User) // it is from this design
	return !slices.ContainsFunc(ix.Users[id].Roles, func(role string) bool { return role == node || slices.Contains(h.Via, role) })
}
