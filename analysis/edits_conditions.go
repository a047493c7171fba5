package analysis

import (
	"slices"

	"github.com/rolewright/rolewright/internal/text/places"
	"github.com/rolewright/rolewright/model"
)

func describeEntry(entry *model.Conditional) string {
	if entry.Prohibit != "" {
		return "the conditional prohibition of " + entry.Prohibit
	}
	return "the conditional grant of " + entry.Grant
}

// ifInBrackets says which entry a label means. Without the brackets, the condition would seem to be the fix's own.
func ifInBrackets(condition string) string {
	if condition == "" {
		return ""
	}
	return " (if " + condition + ")"
}

func addConditional(node string, entry *model.Conditional) Fix {
	label := "Grant " + entry.Grant + " to " + node
	if entry.Prohibit != "" {
		label = "Prohibit " + entry.Prohibit + " on " + node
	}
	return Fix{Label: label + ifClause(entry.If), edit: func(d *model.Design) {
		editNode(d, node, func(n *model.Node) {
			if !slices.ContainsFunc(n.Conditional, func(c *model.Conditional) bool { return *c == *entry }) {
				n.Conditional = append(n.Conditional, model.Copy(entry))
			}
		})
	}}
}

func removeConditional(node string, entry *model.Conditional) Fix {
	return Fix{Label: "Remove " + describeEntry(entry) + " from " + node + ifInBrackets(entry.If), edit: func(d *model.Design) {
		editNode(d, node, func(n *model.Node) {
			n.Conditional = slices.DeleteFunc(n.Conditional, func(c *model.Conditional) bool {
				return c.Grant == entry.Grant && c.Prohibit == entry.Prohibit && c.If == entry.If // with any text under when
			})
			text := entry.Selector()
			if !slices.Contains(n.Assigned, text) && !slices.Contains(n.Prohibited, text) &&
				!slices.ContainsFunc(n.Conditional, func(c *model.Conditional) bool { return c.Selector() == text }) {
				places.Forget(n.Sources, text)
			}
		})
	}}
}

func removeConditionalRole(user string, entry *model.ConditionalRole) Fix {
	return userFix("Remove the conditional role "+entry.Role+" from "+user+ifInBrackets(entry.If), user, func(u *model.User) {
		u.Conditional = slices.DeleteFunc(u.Conditional, func(c *model.ConditionalRole) bool { return *c == *entry })
	})
}

// prohibitIf prohibits a selector on some nodes under a condition. With no condition it does nothing.
func (r *Result) prohibitIf(nodes []model.NodeID, selector, text string) Fix {
	var edits []Fix
	for _, id := range nodes {
		if text != "" {
			edits = append(edits, addConditional(r.Nodes[id].Name, &model.Conditional{Prohibit: selector, If: text}))
		}
	}
	return combine("Prohibit "+selector+" on "+and(r.nodeNames(nodes))+ifClause(text), edits...)
}

// unassignAbove takes some operations out of the grants of some nodes and their ancestors.
func (r *Result) unassignAbove(nodes []model.NodeID, ops OperationSet) Fix {
	return r.unassignFrom(r.Ancestors(nodes...), ops)
}

// ungrant narrows a node's own grants with `if` so that they leave out some operations.
func (r *Result) ungrant(n *model.Node, ops OperationSet) (edits []Fix) {
	for _, entry := range n.Conditional {
		if entry.Grant == "" || !hasIf(entry) || !r.coveredPublic(entry.Grant).Intersects(ops) {
			continue
		}
		edits = append(edits, removeConditional(n.Name, entry))
		for _, name := range r.Names(r.coveredPublic(entry.Grant).Minus(ops)) {
			edits = append(edits, addConditional(n.Name, &model.Conditional{Grant: name, If: entry.If}))
		}
	}
	return edits
}
