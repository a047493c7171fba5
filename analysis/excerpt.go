package analysis

import (
	"slices"

	"github.com/rolewright/rolewright/model"
)

// excerpt is a [model.Excerpt] with its names resolved.
type excerpt struct {
	role   model.NodeID
	within OperationSet // the public operations of its type and of the subtypes
}

// takesFrom reports whether a node has a parent, or an excerpt of a node, among some.
func (r *Result) takesFrom(id model.NodeID, among []bool) bool {
	return slices.ContainsFunc(r.Nodes[id].ParentIDs, func(parent model.NodeID) bool { return among[parent] }) ||
		slices.ContainsFunc(r.nodes[id].excerpts, func(x excerpt) bool { return among[x.role] })
}

// excerptResolver returns a function that resolves a node's excerpts. It must be called in the index's order.
func (r *Result) excerptResolver() func(model.NodeID) {
	assigned, scopes := map[model.NodeID]OperationSet{}, map[string]OperationSet{}
	return func(id model.NodeID) {
		n := r.nodes[id]
		n.excerpts, n.excerpted = nil, OperationSet{}
		for _, e := range r.Nodes[id].AssignedAs {
			role, _ := r.Node(e.Role) // the design is valid
			if _, known := assigned[role]; !known {
				assigned[role] = unionOf(r.Ancestors(role), func(a model.NodeID) OperationSet { return r.nodes[a].own.Assigned.Union(r.nodes[a].excerpted) })
			}
			if _, known := scopes[e.Within]; !known {
				scopes[e.Within] = r.operationsWithin(e.Within)
			}
			n.excerpts, n.excerpted = append(n.excerpts, excerpt{role, scopes[e.Within]}), n.excerpted.Union(scopes[e.Within].Intersect(assigned[role]))
		}
	}
}

func (r *Result) operationsWithin(typeName string) OperationSet {
	t, _ := r.Type(typeName)
	var ops []model.OperationID
	for _, sub := range r.Subtypes(t) {
		ops = slices.AppendSeq(ops, r.OperationsOf(sub))
	}
	return SetOf(ops...)
}

// sourcesOf returns the nodes from which one may have an assignment: its parents, and those of its excerpts.
func (r *Result) sourcesOf(id model.NodeID, op model.OperationID) []model.NodeID {
	sources := slices.Clip(r.Nodes[id].ParentIDs)
	if n := r.nodes[id]; n.excerpted.Has(op) {
		for _, x := range n.excerpts {
			if x.within.Has(op) && !slices.Contains(sources, x.role) {
				sources = append(sources, x.role)
			}
		}
	}
	return sources
}

// takingFrom returns some nodes, and all that take assignments from them as descendants or by excerpts.
func (r *Result) takingFrom(nodes ...model.NodeID) Set[model.NodeID] {
	takes := make([]bool, len(r.Nodes))
	for _, id := range nodes {
		takes[id] = true
	}
	var found []model.NodeID
	for _, id := range r.Order {
		if takes[id] || r.takesFrom(id, takes) {
			takes[id], found = true, append(found, id)
		}
	}
	return SetOf(found...)
}
