package analysis

import (
	"slices"

	"github.com/rolewright/rolewright/enforce/cond"
	"github.com/rolewright/rolewright/model"
)

var parentsDisagree = Rule{
	ID: "parents-disagree", Level: InterRole, Severity: Warning,
	Summary: "One parent of a node allows what another blocks.",
	local:   true,
	run: func(p *pass) {
		for id, n := range p.eachNode {
			if len(n.ParentIDs) < 2 || p.conflictIsKnown(n.ParentIDs, func() bool { return p.stands(id, "") }) {
				continue
			}
			r := p.Result
			c, found := p.anyConflictAmong(nil, n.ParentIDs, func(conflict) bool { return p.stands(id, "") })
			if !found {
				continue
			}
			allows, blocks := r.Nodes[c.allows].Name, r.Nodes[c.blocks].Name
			p.report(Finding{
				Subject: n.Name, At: roleAt(n, "parents"), Related: []string{allows, blocks},
				Path: r.graph.pathNames(c.path), Derivations: []Derivation{c.grant, c.derivation}, operations: c.lost,
				Message: n.Name + " loses " + c.extent() + r.some(c.lost) + ", which its parent " + allows + " allows, to its parent " + blocks + ": " + c.String() + ".",
				remedies: func() []Fix {
					return []Fix{removeEntry(n.Name, "parents", allows), removeEntry(n.Name, "parents", blocks), r.liftProhibitions(c.blocks, c.lost)}
				},
			})
		}
	},
}

// conflict is a case of one node blocking what another allows.
type conflict struct {
	blockCause
	allows, blocks model.NodeID
	grant          Derivation
	lost           OperationSet // all that any of the nodes loses to any other
	partial        bool         // the operation that it explains is lost for only some requests
}

func (c conflict) extent() string {
	if c.partial {
		return "some requests for "
	}
	return ""
}

// onUser returns the entry and the severity of a user's finding. A partial conflict may well be
// meant; with a key of its own, it is new if it becomes an error.
func (c conflict) onUser() (entry string, severity Severity) {
	if c.partial {
		return "some requests", Warning
	}
	return "", Error
}

// conflictIsKnown reports, in a trial and at little cost, that a few nodes have no conflict, or one that stands and rests on no condition.
func (p *pass) conflictIsKnown(nodes []model.NodeID, stands func() bool) bool {
	if p.trial == nil || len(nodes) > fewNodes {
		return false
	}
	for _, a := range nodes {
		for _, b := range nodes {
			if a != b && p.nodes[a].Allowed.Intersects(p.nodes[b].Blocked) {
				return stands()
			}
		}
	}
	return !p.anyIf
}

// fewNodes is the number up to which comparing every pair is cheaper than a union.
const fewNodes = 4

// anyConflictAmong explains the first conflict among some nodes, which are the roles of a user who may be nil.
// One that rests on no condition comes first. It may return none where the finding stands; see [pass.stands].
func (p *pass) anyConflictAmong(u *model.ResolvedUser, nodes []model.NodeID, stands func(conflict) bool) (conflict, bool) {
	plain := nodes
	if u != nil {
		plain = outright(u)
	}
	if c, found := p.conflictAmong(plain); found || !p.anyIf {
		return c, found
	}
	c, found := p.conflictByConditions(u, nodes)
	if found = found && !stands(c); found {
		c.lost = p.lostByConditions(u, nodes)
	}
	return c, found
}

// conflictAmong explains the first conflict among some nodes.
func (p *pass) conflictAmong(nodes []model.NodeID) (c conflict, found bool) {
	r := p.Result
	// A node never blocks what it allows, so only the others' sets can meet its own.
	blocked := func(id model.NodeID) OperationSet { return r.nodes[id].Blocked }
	if len(nodes) > fewNodes {
		c.lost = unionOf(nodes, r.allowedTo).Intersect(unionOf(nodes, blocked))
	} else {
		for _, a := range nodes {
			for _, b := range nodes {
				if a != b {
					c.lost = c.lost.Union(r.nodes[a].Allowed.Intersect(blocked(b)))
				}
			}
		}
	}
	if c.lost.Empty() {
		return c, false
	}
	c.blocks = nodes[slices.IndexFunc(nodes, func(id model.NodeID) bool { return blocked(id).Intersects(c.lost) })]
	c.blockCause = r.blockCauseAlong(c.blocks, p.paths.shortestPath(c.lost.Intersect(blocked(c.blocks)), r.nodes[c.blocks].Prohibited))
	c.allows = nodes[slices.IndexFunc(nodes, func(id model.NodeID) bool { return r.nodes[id].Allowed.Has(c.path[0]) })]
	c.grant = r.derivation(c.allows, Assigns, c.path[0])
	return c, true
}

var narrowsParent = Rule{
	ID: "narrows-parent", Level: InterRole, Severity: Note,
	Summary: "A node's own prohibition takes away what a parent allows.",
	run: func(p *pass) {
		for id, n := range p.eachNode {
			own := &p.nodes[id].own
			lost := p.join(n.ParentIDs, func(parent *node) OperationSet { return parent.possible.Intersect(own.Blocked) })
			if lost.Empty() {
				p.reportNarrowingByConditions(id)
				continue
			}
			r := p.Result
			b := r.blockCause(id, lost, own.Prohibited)
			parent := n.ParentIDs[slices.IndexFunc(n.ParentIDs, func(parent model.NodeID) bool { return r.possibleFor(parent).Has(b.path[0]) })]
			p.report(Finding{
				Subject: n.Name, At: roleAt(n).Item("prohibited", slices.Index(n.Prohibited, b.derivation.Selector)),
				Related: []string{r.Nodes[parent].Name}, Path: r.graph.pathNames(b.path), operations: lost,
				Derivations: append(r.derivations(parent, Assigns, b.path[0], 1), b.derivation),
				Message:     n.Name + " gives up " + r.some(lost) + ", which its parent " + r.Nodes[parent].Name + " allows: " + b.String() + ".",
			})
		}
	},
}

// reportNarrowingByConditions reports the first of a node's own prohibitions with `if` that takes some requests from a parent.
func (p *pass) reportNarrowingByConditions(id model.NodeID) {
	n := &p.Nodes[id]
	for _, c := range p.nodes[id].prohibitions {
		for _, parent := range n.ParentIDs {
			lost := c.Operations.Intersect(p.possibleFor(parent)).filter(func(op model.OperationID) bool {
				return !p.prover.Implies(p.accessOf(parent, op), cond.Not(c.If))
			})
			if lost.Empty() {
				continue
			}
			b := blockCause{derivation: p.clauseDerivation(id, &c, lost.first())}
			p.report(Finding{
				Subject: n.Name, At: roleAt(n).Item("conditional", c.entry), Related: []string{p.Nodes[parent].Name}, operations: lost,
				Path: b.derivation.Path, Derivations: append(p.derivations(parent, Assigns, lost.first(), 1), b.derivation),
				Message: n.Name + " gives up requests for " + p.some(lost) + ", which its parent " + p.Nodes[parent].Name + " allows: " + b.String() + ".",
			})
			return
		}
	}
}
