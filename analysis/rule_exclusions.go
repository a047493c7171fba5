package analysis

import (
	"maps"
	"slices"
	"strconv"

	"github.com/rolewright/rolewright/model"
)

var exclusiveMethods = Rule{
	ID: "exclusive-methods", Level: IntraRole, Severity: Error,
	Summary: "A node reaches more of a method exclusion than it allows.",
	local:   true,
	run: func(p *pass) {
		for id, n := range p.eachNode {
			for _, b := range p.violationsWhere([]model.NodeID{id}, func(v violation) bool {
				return len(v.Methods) > 0 && !slices.ContainsFunc(n.ParentIDs, func(parent model.NodeID) bool { return p.violatesAlone(parent, v) })
			}) {
				f := p.violationFinding(n.Name, "reaches", []model.NodeID{id}, b)
				f.At, f.remedies = roleAt(n), func() []Fix {
					excess := len(b.members) - b.Limit()
					return append(removeConditionals(f.Derivations),
						addEntries(n.Name, "prohibited", b.members[:excess]), addEntries(n.Name, "prohibited", b.members[b.Limit():]), raiseLimit(b))
				}
				p.report(f)
			}
		}
	},
}

var unholdableRole = Rule{
	ID: "unholdable-role", Level: IntraHierarchy, Severity: Error,
	Summary: "A role's own ancestry breaks a role exclusion.",
	local:   true,
	run: func(p *pass) {
		for id, n := range p.eachNode {
			for _, b := range p.violationsBy(p.nodes[id].countsAs, nil) {
				if !p.isRole(id) ||
					slices.ContainsFunc(n.ParentIDs, func(parent model.NodeID) bool { return p.isRole(parent) && p.violatesAlone(parent, b) }) {
					continue
				}
				f := p.violationFinding(n.Name, "counts as", []model.NodeID{id}, b)
				f.At, f.remedies = roleAt(n, "parents"), func() (fixes []Fix) {
					for _, parent := range n.Parents[:min(len(n.Parents), shown)] {
						fixes = append(fixes, removeEntry(n.Name, "parents", parent))
					}
					return append(fixes, raiseLimit(b))
				}
				p.report(f)
			}
		}
	},
}

var exclusiveRoles = Rule{
	ID: "exclusive-roles", Level: EndUser, Severity: Error,
	Summary: "A user holds more of a role exclusion than it allows.",
	local:   true,
	run: func(p *pass) {
		p.reportUserViolations("holds", func(v violation) bool { return len(v.Roles) > 0 })
	},
}

var userExclusiveMethods = Rule{
	ID: "user-exclusive-methods", Level: EndUser, Severity: Error,
	Summary: "A user's roles together break a method exclusion that none breaks alone.",
	local:   true,
	run: func(p *pass) {
		p.reportUserViolations("reaches, through several roles,", func(v violation) bool { return len(v.Methods) > 0 })
	},
}

// findUserViolations leaves out the "when: active" exclusions, which are enforced when roles are
// activated, and the method exclusions that one of a user's roles breaks alone, which are reported on that role.
func (p *pass) findUserViolations() map[model.UserID][]violation {
	violations := map[model.UserID][]violation{}
	for id, u := range p.eachUser {
		found := p.violationsWhere(u.Held, func(v violation) bool {
			return v.When != model.Active && (len(v.Roles) > 0 || !slices.ContainsFunc(u.Held, func(role model.NodeID) bool { return p.violatesAlone(role, v) }))
		})
		if len(u.HeldConditionally) > 0 {
			found = slices.DeleteFunc(found, func(v violation) bool { return !p.breaksTogether(u, v) })
		}
		if len(found) > 0 {
			violations[id] = found
		}
	}
	return violations
}

func (p *pass) reportUserViolations(verb string, concerns func(violation) bool) {
	if len(p.members) == 0 {
		return
	}
	violations := p.userViolations()
	for step, id := range slices.Sorted(maps.Keys(violations)) {
		if !p.running(step) {
			return
		}
		u := &p.Users[id]
		for _, b := range violations[id] {
			if !concerns(b) || !b.conditional && p.standsOnUser(id, b.Name) {
				continue
			}
			f := p.violationFinding(u.Name, verb, u.Held, b)
			f.At, f.remedies = model.Path{"users", u.Name, "roles"}, func() []Fix {
				fixes := removeConditionals(f.Derivations)
				for _, g := range f.Derivations[:min(len(f.Derivations), shown)] {
					fixes = append(fixes, takeRole(u.Name, g.Chain[0]))
				}
				return append(fixes, raiseLimit(b))
			}
			p.report(f)
		}
	}
}

// violationFinding shows how each member of an exclusion comes to count for one of some nodes.
func (r *Result) violationFinding(subject, verb string, nodes []model.NodeID, b violation) Finding {
	f := Finding{
		Subject: subject, Entry: b.Name, Related: b.members,
		Message: subject + " " + verb + " " + and(b.members) + ", of which the exclusion " + strconv.Quote(b.Name) +
			" allows at most " + strconv.Itoa(b.Limit()) + ".",
	}
	for _, name := range b.members {
		g := r.memberDerivation(nodes, b, name)
		if f.Derivations = append(f.Derivations, g); len(g.Path) > len(f.Path) {
			f.Path = g.Path
		}
	}
	if i := slices.IndexFunc(f.Derivations, func(g Derivation) bool { return g.Effect == GrantsConditionally && g.If == "" }); b.conditional && i >= 0 {
		f.Message += " That takes a conditional grant: " + f.Derivations[i].String() + "."
		return asConditional(f)
	}
	return f
}

// memberDerivation shows how a member of a violated exclusion counts for the first of some
// nodes for which it does. It gives a grant with `when` only where no node has another.
func (r *Result) memberDerivation(nodes []model.NodeID, b violation, name string) (g Derivation) {
	counts := false
	for i := 0; i < len(nodes) && !counts; i++ {
		if len(b.Roles) > 0 {
			ancestor, _ := r.Node(name)
			g, counts = r.inheritanceChain(nodes[i], ancestor)
		} else {
			g, counts = r.reachDerivation(nodes[i], r.possibleFor(nodes[i]), r.covered(name))
		}
	}
	for i := 0; i < len(nodes) && !counts; i++ {
		g, counts = r.conditionalDerivation(nodes[i], r.conditionalOn(nodes[i]), r.covered(name))
	}
	return g
}

// reachDerivation returns the assignment of a node through which one of some of its
// allowed operations leads to a target.
func (r *Result) reachDerivation(id model.NodeID, allowed, targets OperationSet) (Derivation, bool) {
	path := r.graph.shortestPath(allowed, targets.Intersect(r.nodes[id].mayReach.Operations))
	if path == nil {
		return Derivation{}, false
	}
	g := r.derivation(id, Assigns, path[0])
	g.Path = r.graph.pathNames(path)
	return g, true
}

func raiseLimit(b violation) Fix {
	limit := len(b.members)
	return Fix{Label: "Let the exclusion " + strconv.Quote(b.Name) + " allow " + strconv.Itoa(limit), loosens: true, edit: func(d *model.Design) {
		if e := model.Edit(d.Exclusions, b.Name); e != nil {
			e.AtMost = &limit
		}
	}}
}
