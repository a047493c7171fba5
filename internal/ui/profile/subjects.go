package profile

import (
	"slices"
	"strings"

	"github.com/rolewright/rolewright/analysis"
	"github.com/rolewright/rolewright/internal/ui/conditions"
	"github.com/rolewright/rolewright/model"
)

func ofRole(r *analysis.Result, name string) (*Profile, error) {
	id, err := r.FindNode(name)
	if err != nil {
		return nil, err
	}
	node, n := r.Nodes[id], namer{r}
	var direct, indirect, conditionally []string
	for _, h := range r.Holders(id) {
		if user, _ := r.User(h.User); slices.Contains(r.Users[user].HeldConditionally, id) {
			conditionally = append(conditionally, h.User)
		} else if h.Direct {
			direct = append(direct, h.User)
		} else {
			indirect = append(indirect, h.User)
		}
	}
	var excerpts []string
	for _, e := range node.AssignedAs {
		excerpts = append(excerpts, e.String())
	}
	uses := []List{
		list("Parents", Role, node.Parents...),
		list("Assigned", Selector, node.Assigned...),
		list("Assigned as", Text, excerpts...),
		list("Prohibited", Selector, node.Prohibited...).denying(),
		list("Needs", Selector, node.Needs...),
		list("Conditional", Text, entries(r, node.Node, false)...),
		list("Prohibited under a condition", Text, entries(r, node.Node, true)...).denying(),
	}
	for _, criterion := range criteria {
		uses = append(uses, list(criterion.title, Role, *criterion.of(node.Node)...))
	}
	return &Profile{
		Kind: Role, Name: name, Caption: "user " + string(node.Level()), Description: node.Description,
		Facts: lists(list("Source", Text, node.Source)),
		Uses:  append(lists(uses...), endpointsOfRole(r, id)...),
		UsedBy: lists(
			list("Children", Role, each(node.ChildIDs, n.node)...),
			list("Held by", User, direct...),
			list("Held under a condition by", User, conditionally...),
			list("Held through a child", User, indirect...),
			list("Prohibited to", User, where(r.Design.Users, func(u *model.User) bool { return slices.Contains(u.Prohibited, name) })...).denying(),
			list("Criteria of", Role, where(r.Design.Roles, func(other *model.Node) bool {
				return slices.ContainsFunc(Criteria(other), func(c Claim) bool { return c.Other == name })
			})...),
			exclusionsOf(r, id),
			endpointList(r, "Guards of", func(e *analysis.Endpoint) bool {
				return slices.ContainsFunc(e.Guards, func(g *model.Guard) bool { return slices.Contains(g.Roles, name) })
			}),
		),
		Findings: FindingsOf(r, analysis.Role(name)),
	}, nil
}

// entries words a node's conditional grants, or its conditional prohibitions.
func entries(r *analysis.Result, n *model.Node, prohibitions bool) (texts []string) {
	for _, c := range n.Conditional {
		if (c.Prohibit != "") == prohibitions {
			texts = append(texts, conditions.Entry(r.Index, c))
		}
	}
	return texts
}

func ofUser(r *analysis.Result, name string) (*Profile, error) {
	id, err := r.FindUser(name)
	if err != nil {
		return nil, err
	}
	u, n := r.Users[id], namer{r}
	activation := "one role at a time"
	if u.Concurrent {
		activation = "several roles at once"
	}
	return &Profile{
		Kind: User, Name: name, Caption: "user", Description: u.Description,
		Facts: lists(
			list("Plays", Text, activation),
			list("Attributes", Text, each(u.Attributes, func(a *model.UserAttribute) string { return a.Name + ": " + strings.Join(a.Values, ", ") })...),
			list("Source", Text, u.Source),
		),
		Uses: lists(
			list("Roles", Role, u.Roles...),
			list("Roles under a condition", Text, each(u.Conditional, func(c *model.ConditionalRole) string { return conditions.Role(r.Index, c) })...),
			list("Their ancestors", Role, each(r.Ancestors(u.Held...)[len(u.Held):], n.node)...),
			list("Prohibited", Role, u.Prohibited...).denying(),
		),
		UsedBy:   lists(exclusionsOf(r, u.Held...)),
		Findings: FindingsOf(r, analysis.User(name)),
	}, nil
}

func exclusionsOf(r *analysis.Result, nodes ...model.NodeID) List {
	var names []string
	for i, e := range r.Design.Exclusions {
		if slices.ContainsFunc(nodes, func(id model.NodeID) bool { return len(r.Counted(i, id)) > 0 }) {
			names = append(names, e.Name)
		}
	}
	return list("Exclusions", Exclusion, names...)
}

// FindingsOf returns the findings about a node or user, with the expectations that it fails.
func FindingsOf(r *analysis.Result, s analysis.Subject) []analysis.Finding {
	section := "roles"
	if s.User {
		section = "users"
	}
	return findings(r, model.Path{section, s.Name}, func(f analysis.Finding) bool {
		about, ok := SubjectOf(r, f)
		return ok && about == s
	})
}

// TypeReach is what a node or user reaches of one type. Its lists hold whole
// names, "T.m" and "T.a".
type TypeReach struct {
	Type                            string
	Allowed, Reached, Reads, Writes []string // Reached leaves out what is allowed
}

// Reach sorts what some allowed operations lead to by type, in the design's order.
func Reach(r *analysis.Result, allowed analysis.OperationSet) []*TypeReach {
	reach, types := r.Reach(allowed), make([]*TypeReach, len(r.Types))
	of := func(t model.TypeID) *TypeReach {
		if types[t] == nil {
			types[t] = &TypeReach{Type: r.Types[t].Name}
		}
		return types[t]
	}
	for id := range reach.Operations.All() {
		if t := of(r.Operations[id].Type); allowed.Has(id) {
			t.Allowed = append(t.Allowed, r.Operations[id].Name)
		} else {
			t.Reached = append(t.Reached, r.Operations[id].Name)
		}
	}
	for id := range reach.Reads.All() {
		t := of(r.Fields[id].Type)
		t.Reads = append(t.Reads, r.Fields[id].Name)
	}
	for id := range reach.Writes.All() {
		t := of(r.Fields[id].Type)
		t.Writes = append(t.Writes, r.Fields[id].Name)
	}
	return slices.DeleteFunc(types, func(t *TypeReach) bool { return t == nil })
}
