package analysis

import (
	"reflect"
	"slices"

	"github.com/rolewright/rolewright/internal/text/places"
	"github.com/rolewright/rolewright/model"
)

// This file builds the fixes that rules offer. A fix looks up what it edits by name, so it
// applies to any fork of the design. A builder with nothing to do returns the zero Fix.

func without(names []string, name string) []string {
	if names = slices.DeleteFunc(names, func(other string) bool { return other == name }); len(names) == 0 {
		return nil
	}
	return names
}

func editNode(d *model.Design, name string, change func(*model.Node)) {
	if n := model.Edit(d.Roles, name); n != nil {
		change(n)
	}
}

// editExpectation changes the lines equal to e, and drops those left with nothing to test.
func editExpectation(d *model.Design, e *model.Expectation, change func(*model.Expectation)) {
	for i, line := range d.Expect {
		if reflect.DeepEqual(line, e) {
			d.Expect[i] = model.Copy(line)
			change(d.Expect[i])
		}
	}
	d.Expect = slices.DeleteFunc(d.Expect, func(e *model.Expectation) bool { return len(e.Can)+len(e.Cannot) == 0 })
}

func userFix(label, name string, change func(*model.User)) Fix {
	return Fix{Label: label, edit: func(d *model.Design) {
		if u := model.Edit(d.Users, name); u != nil {
			change(u)
		}
	}}
}

func takeRole(user, role string) Fix {
	return userFix("Take "+role+" from "+user, user, func(u *model.User) {
		u.Roles = without(u.Roles, role)
		u.Conditional = slices.DeleteFunc(u.Conditional, func(c *model.ConditionalRole) bool { return c.Role == role })
		places.Forget(u.Sources, role)
	})
}

func combine(label string, fixes ...Fix) Fix {
	if fixes = slices.DeleteFunc(fixes, func(f Fix) bool { return f.edit == nil }); len(fixes) == 0 {
		return Fix{}
	}
	return Fix{Label: label, edit: func(d *model.Design) {
		for _, fix := range fixes {
			fix.edit(d)
		}
	}}
}

func removeEntry(node, key, entry string) Fix {
	what := map[string]string{"assigned": "assignment", "prohibited": "prohibition", "needs": "need", "parents": "parent"}[key]
	return Fix{Label: "Remove the " + what + " " + entry + " from " + node, loosens: key == "needs", edit: func(d *model.Design) {
		editNode(d, node, func(n *model.Node) {
			list := entriesOf(n, key)
			*list = without(*list, entry)
			places.Forget(n.Sources, entry)
		})
	}}
}

func addEntries(node, key string, entries []string) Fix {
	if len(entries) == 0 {
		return Fix{}
	}
	label := map[string]string{
		"assigned":      "Assign " + and(entries) + " to " + node,
		"prohibited":    "Prohibit " + and(entries) + " on " + node,
		"needs":         "Add " + and(entries) + " to the needs of " + node,
		"equivalent_to": "Declare " + node + " equivalent to " + and(entries),
	}[key]
	return Fix{Label: label, loosens: key == "needs", edit: func(d *model.Design) {
		editNode(d, node, func(n *model.Node) {
			list := entriesOf(n, key)
			had := *list
			for _, entry := range entries {
				if !slices.Contains(had, entry) {
					*list = append(*list, entry)
				}
			}
		})
	}}
}

// unassign narrows a node's own assignments and grants with `if` so that they leave out some operations.
func (r *Result) unassign(id model.NodeID, ops OperationSet) Fix {
	return r.unassignFrom([]model.NodeID{id}, ops)
}

func (r *Result) unassignFrom(nodes []model.NodeID, ops OperationSet) Fix {
	var grants, assignments []Fix
	var owners []string
	for _, id := range nodes {
		n, known := r.Nodes[id].Node, len(grants)+len(assignments)
		if grants, assignments = append(grants, r.ungrant(n, ops)...), append(assignments, r.withoutAssignments(n, ops)...); len(grants)+len(assignments) > known {
			owners = append(owners, n.Name)
		}
	}
	label := "Stop assigning " + r.some(ops) + " to " + and(owners)
	if len(grants) > 0 {
		label += ", with or without a condition"
	}
	return combine(label, append(grants, assignments...)...)
}

// withoutAssignments returns the edits that take some operations out of a node's own assignments.
func (r *Result) withoutAssignments(n *model.Node, ops OperationSet) (edits []Fix) {
	for _, text := range n.Assigned {
		if covered := r.coveredPublic(text); covered.Intersects(ops) {
			edits = append(edits, removeEntry(n.Name, "assigned", text), addEntries(n.Name, "assigned", r.Names(covered.Minus(ops))))
		}
	}
	return edits
}

// removeCall takes the first call of a path out of the design, for when the
// code has been changed not to make it.
func (r *Result) removeCall(path []model.OperationID) []Fix {
	if len(path) < 2 {
		return nil
	}
	caller, callee := &r.Operations[path[0]], &r.Operations[path[1]]
	typeName := r.Types[caller.Declarer].Name
	for _, text := range caller.Method.Calls {
		ref := model.ParseReference(text)
		t, qualified := r.Type(ref.Type)
		if ref.Member != callee.Method.Name || qualified && !slices.Contains(r.Supertypes(callee.Type), t) || !qualified && callee.Type != caller.Type {
			continue
		}
		label := "Remove the call of " + text + " from " + model.Ref(typeName, caller.Method.Name) + " (the code must change too)"
		return []Fix{{Label: label, edit: func(d *model.Design) {
			if t := model.Edit(d.Types, typeName); t != nil {
				if m := model.Find(t.Methods, caller.Method.Name); m != nil {
					m.Calls = without(m.Calls, text)
					delete(m.Sources, text)
				}
			}
		}}}
	}
	return nil
}
