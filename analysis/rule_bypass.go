package analysis

import (
	"slices"

	"github.com/rolewright/rolewright/enforce/cond"
	"github.com/rolewright/rolewright/model"
)

var conditionBypassed = Rule{
	ID: "condition-bypassed", Level: IntraRole, Severity: Warning,
	Summary: "A node has an operation only for some objects, yet may invoke, for any object, one that calls it or touches all its data.",
	local:   true,
	run: func(p *pass) {
		if !p.anyClause {
			return
		}
		doors := p.findDoors()
		bypassed := make([]OperationSet, len(p.nodes))
		if p.bypassed = bypassed; p.onlyNodes != nil {
			copy(bypassed, p.trial.before.bypassed)
		}
		touching := map[model.OperationID]OperationSet{}
		for step, id := range p.parentsFirst() {
			if !p.running(step) {
				return
			}
			bypassed[id] = unionOf(p.Nodes[id].ParentIDs, func(parent model.NodeID) OperationSet { return bypassed[parent] })
			var groups [][]bypass // one finding stands for all the operations of a selector
			positions := map[string]int{}
			bypassed[id] = bypassed[id].Union(p.nodes[id].sometimes.Minus(bypassed[id]).filter(func(op model.OperationID) bool {
				b, found := p.findBypass(id, op, doors[id], touching)
				if i, known := positions[b.limit.Selector]; found && known {
					groups[i] = append(groups[i], b)
				} else if found {
					positions[b.limit.Selector], groups = len(groups), append(groups, []bypass{b})
				}
				return found
			}))
			for _, group := range groups {
				if !p.stands(id, group[0].limit.Selector) {
					p.reportBypass(id, group, doors[id])
				}
			}
		}
		p.reportGuardsThatBypass()
		slices.SortStableFunc(p.findings, p.inOrderOfNodes)
	},
}

func (r *Result) inOrderOfNodes(a, b Finding) int {
	x, _ := r.Node(a.Subject)
	y, _ := r.Node(b.Subject)
	return int(x - y)
}

// door is some operations that a node may invoke under one condition: for any object, unless it is limited.
type door struct {
	Clause
	reach   *Reach
	limited bool // see [Result.weakerDoors]
}

// forAnyObject returns when some arguments get a request allowed, whatever its object is.
func forAnyObject(access *cond.Expr) *cond.Expr {
	return perhaps(surely(access, ofObject...), cond.Args)
}

// findDoors returns each node's doors, if it has anything to bypass. The first needs no condition.
func (p *pass) findDoors() [][]door {
	doors := make([][]door, len(p.nodes))
	var sets []OperationSet
	var reaches []*Reach
	wide := make([]OperationSet, len(p.nodes)) // with a grant that may be true whatever the object
	for _, id := range p.Order {
		n := p.nodes[id]
		wide[id] = unionOf(p.Nodes[id].ParentIDs, func(parent model.NodeID) OperationSet { return wide[parent] })
		for _, c := range n.grants {
			if surely(c.If, ofObject...).Op != cond.OpFalse {
				wide[id] = wide[id].Union(c.Operations)
			}
		}
	}
	for id := range p.eachNode {
		n := p.nodes[id]
		if n.sometimes.Empty() {
			continue
		}
		doors[id] = []door{{Clause: Clause{Operations: n.Allowed, If: always}, reach: &n.reach}}
		for _, c := range groupByCondition(n.sometimes.Intersect(wide[id]).Union(n.sometimes.Intersect(n.Assigned)), func(op model.OperationID) *cond.Expr { return forAnyObject(p.accessOf(id, op)) }) {
			if p.prover.Possible(c.If) {
				doors[id] = append(doors[id], door{Clause: c, reach: new(Reach)})
			}
		}
		doors[id] = append(doors[id], p.weakerDoors(id)...)
		for _, d := range doors[id][1:] {
			sets, reaches = append(sets, d.Operations), append(reaches, d.reach)
		}
	}
	for i, reach := range p.graph.reach(p.ctx, sets) {
		*reaches[i] = reach
	}
	return doors
}

// bypass is a way round the condition of an operation.
type bypass struct {
	limited model.OperationID
	limit   Derivation          // the entry that tests the object
	path    []model.OperationID // to the limited operation, or to one that uses its data
	door    door
}

// findBypass looks for a door that leads to an operation, or to all its data. touching remembers, for
// an operation with several fields, those that lead to them all.
func (p *pass) findBypass(id model.NodeID, op model.OperationID, doors []door, touching map[model.OperationID]OperationSet) (bypass, bool) {
	knowsData := p.importKind() != fromCasbin && p.importKind() != fromRealm // a policy's actions all touch one stand-in attribute
	for _, d := range doors {
		called := d.reach.Operations.Has(op)
		if !called && (!knowsData || !p.dataReached(op, d.reach)) || d.limited && d.Operations.Has(op) {
			continue
		}
		access := p.accessOf(id, op)
		if !access.Uses(ofObject...) {
			break
		}
		// In some request that opens the door, the operation is allowed for some objects and not for all.
		if d.limited && !p.isWeaker(d, access, called) || !d.limited && p.prover.Implies(cond.And(d.If, perhaps(access, cond.Args)), forAnyObject(access)) {
			continue
		}
		b, entries, targets := bypass{limited: op, door: d}, d.Operations, SetOf(op)
		if !called {
			mode, fields := p.fieldsOf(op)
			if targets = SetOf(p.Using(mode, fields[:1])...).Intersect(d.reach.Operations); len(fields) > 1 {
				entries = entries.Intersect(p.leadingToAll(op, touching))
			}
		}
		if b.path = p.graph.shortestPath(entries, targets); b.path != nil {
			b.limit = p.objectLimit(id, op)
			return b, true
		}
	}
	return bypass{}, false
}

// fieldsOf returns the fields of [Result.dataOf], those of subtypes included.
func (r *Result) fieldsOf(op model.OperationID) (mode model.Mode, fields []model.FieldID) {
	mode, accesses := r.dataOf(op)
	for _, access := range accesses {
		fields = append(fields, r.Touched(access)...)
	}
	return mode, fields
}

// leadingToAll returns the operations that lead to every field of one's data, and remembers them.
func (p *pass) leadingToAll(op model.OperationID, known map[model.OperationID]OperationSet) OperationSet {
	if all, done := known[op]; done {
		return all
	}
	mode, fields := p.fieldsOf(op)
	users := make([]OperationSet, len(fields))
	for i := range fields {
		users[i] = SetOf(p.Using(mode, fields[i:i+1])...)
	}
	known[op] = p.graph.public
	for _, leading := range p.graph.callers(p.ctx, users) {
		known[op] = known[op].Intersect(leading)
	}
	return known[op]
}

// objectLimit returns an entry that tests the object of a node's requests for an operation.
func (r *Result) objectLimit(id model.NodeID, op model.OperationID) Derivation {
	for _, kind := range [...]func(*node) ([]Clause, OperationSet){grantsOfNode, prohibitionsOfNode} {
		for c := range r.clausesOn(id, op, kind) {
			if c.If.Uses(ofObject...) && (!r.nodes[id].Assigned.Has(op) || r.Nodes[c.node].Conditional[c.entry].Prohibit != "") {
				return r.clauseDerivation(id, c, op)
			}
		}
	}
	return Derivation{}
}

// entryAt returns the place of a conditional entry if it is a node's own, and else the node's.
func entryAt(n *model.ResolvedNode, g Derivation) model.Path {
	if g.Node != n.Name {
		return roleAt(n)
	}
	return roleAt(n).Item("conditional", slices.IndexFunc(n.Conditional, func(c *model.Conditional) bool { return c.Selector() == g.Selector && c.If == g.If }))
}

// unless returns the text of a prohibition's condition that lets through just the objects that a grant's does.
func unless(access *cond.Expr) string {
	return cond.Not(perhaps(rolesAre(always, access), cond.Args)).String()
}

// selectorOf returns what a bypass gets to: its operation, or the first field of its data.
func (r *Result) selectorOf(b bypass) string {
	if b.path[len(b.path)-1] == b.limited {
		return r.Operations[b.limited].Name
	}
	mode, fields := r.fieldsOf(b.limited)
	return string(mode) + " " + r.Fields[fields[0]].Name
}

// leavesReceiver reports whether a bypass gets to its operation, or to the data, on another object than its request's.
func (r *Result) leavesReceiver(b bypass) bool {
	others := r.effectsOnOthers(SetOf(b.path[0]))
	others = others.union(r.Reach(others.Operations))
	return others.Operations.Has(b.path[len(b.path)-1]) || b.path[len(b.path)-1] != b.limited && r.dataReached(b.limited, &others)
}

func (p *pass) reportBypass(id model.NodeID, all []bypass, doors []door) {
	r, n, b := p.Result, &p.Nodes[id], all[0]
	entry, access, how := b.path[0], r.accessOf(id, b.limited), "calls it"
	if b.path[len(b.path)-1] != b.limited {
		mode, fields := r.fieldsOf(b.limited)
		how = string(mode) + "s " + and(r.FieldNames(SetOf(fields...))) + " too"
	}
	extent := "for any " + r.Types[r.Operations[b.limited].Type].Name
	if b.door.limited {
		extent = "and asks only that " + r.Sentence(b.door.If, entry)
	}
	limited := unionOf(all, func(b bypass) OperationSet { return SetOf(b.limited) })
	f := Finding{
		Subject: n.Name, Entry: b.limit.Selector, At: entryAt(n, b.limit), Path: r.graph.pathNames(b.path), operations: limited,
		Derivations: []Derivation{b.limit, r.derivation(id, Assigns, entry)},
		Message: n.Name + " may invoke " + r.Operations[b.limited].Name + " only if " + r.Sentence(access, b.limited) + ", but " +
			r.Operations[entry].Name + " " + how + ", " + extent + ".",
		remedies: func() []Fix {
			targets := unionOf(all, func(b bypass) OperationSet {
				mode, fields := r.fieldsOf(b.limited)
				return SetOf(append(r.Using(mode, fields[:min(1, len(fields))]), b.limited)...)
			})
			open := unionOf(all, func(b bypass) OperationSet { return b.door.Operations })
			for _, d := range doors {
				if !d.limited {
					open = open.Union(d.Operations)
				}
			}
			fixes := []Fix{r.unassignAbove([]model.NodeID{id}, open.Intersect(r.leadingTo(targets)).Minus(limited))}
			if r.leavesReceiver(b) { // a prohibition could not test the other object, and would cancel the entry
				return fixes
			}
			return append(fixes, r.prohibitIf([]model.NodeID{id}, r.selectorOf(b), unless(access)))
		},
	}
	p.report(f)
}
