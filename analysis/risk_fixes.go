package analysis

import (
	"slices"
	"strings"

	"github.com/rolewright/rolewright/internal/text/places"
	"github.com/rolewright/rolewright/model"
)

// remedies returns the two ways to end a subject's finding: to narrow the rules that
// it rests on, and to take away the roles. The one that touches nobody else comes first.
// A binding of the platform's own is left alone, if what was added to its role can go.
func (a *assessor) remedies(s *riskSubject, rule string) []Fix {
	a.mu.Lock()
	defer a.mu.Unlock()
	defer a.forget()
	fixes := a.orderedRemedies(s, rule)
	if a.routes.list != nil {
		for i := range fixes {
			fixes[i].retry = a.retry
		}
	}
	return fixes
}

func (a *assessor) orderedRemedies(s *riskSubject, rule string) []Fix {
	if a.self = nobody; s.User {
		a.self, _ = a.User(s.Name)
	}
	var entries []grant
	for _, g := range a.cut(s, rule, grant.sameEntry) {
		if g = a.asWritten(g); !slices.ContainsFunc(entries, g.sameEntry) {
			entries = append(entries, g)
		}
	}
	copies := a.copiesOf(entries)
	narrow := a.narrowRules(entries, copies)
	if !s.User {
		return []Fix{a.dropPublicDefault(s), narrow}
	}
	bound := a.cut(s, rule, func(g, cut grant) bool { return g.role == cut.role })
	if narrow.edit != nil && slices.ContainsFunc(bound, func(g grant) bool { return slices.Contains(s.user.Builtin, a.Nodes[g.role].Name) }) {
		return []Fix{narrow}
	}
	unbind := a.unbind(s, bound)
	if unbind.edit == nil {
		return []Fix{narrow}
	} else if rule == superuserID || rule == publicAccessID || slices.ContainsFunc(slices.Concat(entries, copies), func(g grant) bool { return a.isShared(s, g) }) {
		return []Fix{unbind, narrow}
	}
	return []Fix{narrow, unbind}
}

// cut takes grants from a subject, with all that are the same as they, until it has
// no finding of a rule. It returns nil if that takes more than anybody would read.
func (a *assessor) cut(s *riskSubject, rule string, same func(g, cut grant) bool) (cuts []grant) {
	const most = 200
	var all []grant
	for _, role := range s.roles {
		for _, id := range a.Ancestors(role) {
			for _, text := range a.Nodes[id].Assigned {
				all = append(all, grant{role, Derivation{Node: a.Nodes[id].Name, Selector: text}})
			}
		}
	}
	isCut := func(g grant) bool { return slices.ContainsFunc(cuts, func(cut grant) bool { return same(g, cut) }) }
	for left := *s; len(cuts) < most; {
		found, _ := a.assessOwn(&left)
		if found.worst() == harmless || found.exposures[0].rule(s.public) != rule {
			return cuts
		}
		before := len(cuts)
		for _, op := range a.startsOf(&left, found, found.exposures[0]) {
			for _, g := range a.grantsOf(s, op) {
				if !a.isExcused(s, g) && !isCut(g) {
					cuts = append(cuts, g)
				}
			}
			if len(cuts) > before {
				break // one link is enough to break a chain
			}
		}
		if len(cuts) == before {
			break
		}
		all = slices.DeleteFunc(all, isCut)
		var own, every []OperationSet
		for _, g := range all {
			if every = append(every, a.coveredPublic(g.Selector)); !a.isExcused(s, g) {
				own = append(own, a.coveredPublic(g.Selector))
			}
		}
		uncut := a.uncutEntries(isCut)
		for _, role := range s.roles {
			if ops := a.excerptedTo(role, uncut); !ops.Empty() && !isCut(grant{role: role}) {
				if every = append(every, ops); s.user == nil || !a.holdsAsMember(s.user, role) {
					own = append(own, ops)
				}
			}
		}
		left.all, left.own = s.all.Intersect(unionOf(every, itself)), s.own.Intersect(unionOf(own, itself))
	}
	return nil
}

// uncutEntries returns a function that gives what a node is assigned by the entries that are not cut.
func (a *assessor) uncutEntries(isCut func(grant) bool) (uncut func(model.NodeID) OperationSet) {
	const noRole = -1 // so that only the cutting of entries counts
	known := map[model.NodeID]OperationSet{}
	uncut = func(id model.NodeID) OperationSet {
		if _, done := known[id]; !done {
			known[id] = a.excerptedTo(id, uncut).Union(unionOf(a.Ancestors(id), func(ancestor model.NodeID) OperationSet {
				n := a.Nodes[ancestor]
				kept := slices.DeleteFunc(slices.Clone(n.Assigned), func(text string) bool { return isCut(grant{noRole, Derivation{Node: n.Name, Selector: text}}) })
				if len(kept) == len(n.Assigned) {
					return a.nodes[ancestor].own.Assigned
				}
				return unionOf(kept, a.coveredPublic)
			}))
		}
		return known[id]
	}
	return uncut
}

// excerptedTo returns what the excerpts of a node and of its ancestors give, if each node is assigned what assigned says.
func (a *assessor) excerptedTo(id model.NodeID, assigned func(model.NodeID) OperationSet) OperationSet {
	return unionOf(a.Ancestors(id), func(ancestor model.NodeID) OperationSet {
		return unionOf(a.nodes[ancestor].excerpts, func(x excerpt) OperationSet { return x.within.Intersect(assigned(x.role)) })
	})
}

// isShared reports whether a user other than the subject has an entry.
func (a *assessor) isShared(s *riskSubject, g grant) bool {
	id, _ := a.Node(g.Node)
	having := a.takingFrom(id)
	return slices.ContainsFunc(a.Users, func(u model.ResolvedUser) bool { return u.Name != s.Name && slices.ContainsFunc(u.Held, having.Has) })
}

// narrowRules removes entries, and their copies with them. The platform's own rules are not for people to change.
func (a *assessor) narrowRules(entries, copies []grant) Fix {
	type place struct{ node, sources string }
	var order []place
	var edits []Fix
	selectors := map[place][]string{}
	for _, g := range entries {
		id, _ := a.Node(g.Node)
		at := place{node: g.Node}
		if at.sources, _ = allPlaces(a.Nodes[id].Sources, g.Selector); selectors[at] == nil {
			if a.isBuiltinRule(g) {
				return Fix{}
			}
			order = append(order, at)
		}
		selectors[at] = append(selectors[at], g.Selector)
	}
	for _, g := range slices.Concat(entries, copies) {
		edits = append(edits, removeEntry(g.Node, "assigned", g.Selector))
		if a.importKind() == fromRealm && strings.HasPrefix(g.Node, "permission:") {
			edits = append(edits, a.removeConditionalsOf(g.Selector))
		}
	}
	parts := make([]string, len(order))
	for i, at := range order {
		parts[i] = a.removal(at.node, selectors[at])
	}
	return combine("Remove "+joinClauses(parts), edits...)
}

// removeConditionalsOf takes a selector from the roles that the same permission may grant it to.
func (a *assessor) removeConditionalsOf(selector string) Fix {
	var grants []Derivation
	for _, n := range a.Design.Roles {
		for _, c := range n.Conditional {
			if c.Grant == selector {
				grants = append(grants, Derivation{Effect: GrantsConditionally, Node: n.Name, Selector: selector, When: c.When})
			}
		}
	}
	return combine("", removeConditionals(grants)...)
}

// isBuiltinRule reports whether an entry is one of the platform's defaults, or a
// copy of one that comes from the same line.
func (a *assessor) isBuiltinRule(g grant) bool {
	return slices.ContainsFunc(a.Design.Roles, func(n *model.Node) bool {
		if n.Name == g.Node {
			return slices.Contains(n.Builtin, g.Selector)
		}
		return g.Source != "" && slices.ContainsFunc(n.Builtin, func(text string) bool { return n.Sources[text] == g.Source })
	})
}

// unbind takes roles from a user. There is no such fix if nothing in the source gives one of them.
func (a *assessor) unbind(s *riskSubject, grants []grant) Fix {
	var bindings, parts []string
	var edits []Fix
	var done []model.NodeID
	for _, g := range grants {
		if slices.Contains(done, g.role) {
			continue
		}
		done = append(done, g.role)
		role := a.Nodes[g.role].Name
		if a.isDefaultRole(s.user.User, role) {
			parts = append(parts, "policy.default at "+a.bindingOf(s, g.role))
			for _, u := range a.Design.Users {
				if a.isDefaultRole(u, role) {
					edits = append(edits, takeRole(u.Name, role))
				}
			}
			continue
		}
		binding, given := a.membership(s, g.role)
		if !given {
			return Fix{}
		}
		bindings, edits = append(bindings, binding), append(edits, a.takeOwnBinding(s.user.User, role))
		for _, id := range a.members[s.Name] {
			if member := &a.Users[id]; a.holdsAsMember(member, g.role) {
				edits = append(edits, takeRole(member.Name, role))
			}
		}
	}
	if bindings != nil {
		parts = append(parts, s.Name+" from "+joinClauses(bindings))
	}
	return combine("Remove "+joinClauses(parts), edits...)
}

// dropPublicDefault is the fix for a role that is public because it is Argo CD's policy.default.
func (a *assessor) dropPublicDefault(s *riskSubject) Fix {
	id, exists := a.User(anyoneElse)
	if !exists || !a.isDefaultRole(a.Users[id].User, s.Name) {
		return Fix{}
	}
	fix := a.unbind(a.userSubject(id), []grant{{role: s.roles[0]}})
	return combine(fix.Label, fix, Fix{edit: func(d *model.Design) { editNode(d, s.Name, func(n *model.Node) { n.Public = false }) }})
}

// takeOwnBinding leaves a user with a role that one of its groups has too, as a member.
func (a *assessor) takeOwnBinding(u *model.User, role string) Fix {
	for _, group := range u.Groups {
		id, isUser := a.User(group)
		if !isUser {
			continue
		}
		if place := a.Users[id].Sources[role]; place != "" && u.Sources[role] != "" && place != u.Sources[role] {
			return userFix("", u.Name, func(u *model.User) {
				places.Forget(u.Sources, role)
				u.Sources[role] = place
			})
		}
	}
	return takeRole(u.Name, role)
}

// joinClauses joins parts of a sentence that may hold "and" themselves.
func joinClauses(parts []string) (text string) {
	for i, part := range parts {
		switch {
		case i == 0:
		case i == len(parts)-1:
			text += "; and "
		default:
			text += "; "
		}
		text += part
	}
	return text
}

// labelLesserRisk says so if a fix leaves its subject a lesser risk. That was a detail
// of the mended finding, and is now among those introduced.
func (fix *Fix) labelLesserRisk(mended Finding) {
	if slices.ContainsFunc(fix.Introduced, func(f Finding) bool {
		return f.Level == Risk && slices.Equal(f.At, mended.At) && f.danger < mended.danger
	}) {
		fix.Label += ", which leaves a lesser risk"
	}
}
