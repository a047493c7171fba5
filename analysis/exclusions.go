package analysis

import (
	"slices"

	"github.com/rolewright/rolewright/model"
)

// memberID numbers the roles and selectors that exclusions list. The members of one exclusion are consecutive.
type memberID int32

type member struct {
	exclusion, position int
	name                string
}

// countMembers works out which members of exclusions count for each node. A role counts if the
// node is that role or descends from it. A selector counts if, for some request, the node reaches any operation that it covers.
func (r *Result) countMembers(e edit) {
	ofNode := map[model.NodeID][]memberID{}
	ofOperation := map[model.OperationID][]memberID{}
	var listed []OperationSet
	for i, exclusion := range r.Design.Exclusions {
		r.anyActiveExclusion = r.anyActiveExclusion || exclusion.When == model.Active
		seen := map[string]bool{}
		for position, name := range slices.Concat(exclusion.Roles, exclusion.Methods) {
			if seen[name] {
				continue
			}
			seen[name] = true
			id := memberID(len(r.members))
			r.members = append(r.members, member{i, position, name})
			if len(exclusion.Roles) > 0 {
				n, _ := r.Node(name)
				ofNode[n] = append(ofNode[n], id)
				continue
			}
			listed = append(listed, r.covered(name))
			for op := range r.covered(name).All() {
				ofOperation[op] = append(ofOperation[op], id)
			}
		}
	}
	anyListed := unionOf(listed, itself)
	membersAmong := func(reached OperationSet) Set[memberID] {
		var members []memberID
		for op := range reached.Intersect(anyListed).All() {
			members = append(members, ofOperation[op]...)
		}
		return SetOf(members...)
	}
	sameMembers := e.earlier != nil && slices.Equal(e.earlier.Design.Exclusions, r.Design.Exclusions)
	for _, id := range r.Order {
		if sameMembers && r.sharesNode(id, e) {
			continue
		}
		n := r.writable(id, e)
		n.countsAs = unionOf(r.Nodes[id].ParentIDs, func(p model.NodeID) Set[memberID] { return r.nodes[p].countsAs }).Union(SetOf(ofNode[id]...))
		n.counts = n.countsAs.Union(membersAmong(n.mayReach.Operations))
		n.conditionalCounts = n.counts.Union(membersAmong(n.conditionalReach))
	}
}

// Counted returns the positions, in an exclusion's Roles or Methods, of the
// members that count for a node. The exclusion is a position in Design.Exclusions.
func (r *Result) Counted(exclusion int, id model.NodeID) (positions []int) {
	for m := range r.nodes[id].counts.All() {
		if r.members[m].exclusion == exclusion {
			positions = append(positions, r.members[m].position)
		}
	}
	return positions
}

// violation is an exclusion of which too many members come together.
type violation struct {
	*model.Exclusion
	index       int // in Design.Exclusions
	members     []string
	conditional bool // there are too many only if conditional grants count
}

func (v violation) sameExclusion(other violation) bool { return v.index == other.index }

// violations returns the exclusions that some nodes break together.
func (r *Result) violations(nodes ...model.NodeID) []violation {
	return r.violationsBy(unionOf(nodes, func(n model.NodeID) Set[memberID] { return r.nodes[n].counts }))
}

// conditionalViolations returns the exclusions that some nodes break together only
// if their conditional grants count.
func (r *Result) conditionalViolations(nodes ...model.NodeID) []violation {
	if !slices.ContainsFunc(nodes, func(n model.NodeID) bool { return !r.nodes[n].conditionalCounts.Equal(r.nodes[n].counts) }) {
		return nil
	}
	outright := r.violations(nodes...)
	all := r.violationsBy(unionOf(nodes, func(n model.NodeID) Set[memberID] { return r.nodes[n].conditionalCounts }))
	all = slices.DeleteFunc(all, func(v violation) bool { return slices.ContainsFunc(outright, v.sameExclusion) })
	for i := range all {
		all[i].conditional = true
	}
	return all
}

// violationsBy returns the exclusions of which a set has too many members.
func (r *Result) violationsBy(counts Set[memberID]) (found []violation) {
	var buffer [8]string
	names, current := buffer[:0], -1
	flush := func() {
		if current >= 0 && len(names) > r.Design.Exclusions[current].Limit() {
			found = append(found, violation{r.Design.Exclusions[current], current, slices.Clone(names), false})
		}
	}
	for id := range counts.All() {
		if m := r.members[id]; m.exclusion != current {
			flush()
			names, current = names[:0], m.exclusion
		}
		names = append(names, r.members[id].name)
	}
	flush()
	return found
}

// violatesAlone reports whether a node violates the same exclusion by itself. For a
// conditional violation, the node's conditional grants count.
func (r *Result) violatesAlone(id model.NodeID, v violation) bool {
	counts := r.nodes[id].counts
	if v.conditional {
		counts = r.nodes[id].conditionalCounts
	}
	return counts.filter(func(m memberID) bool { return r.members[m].exclusion == v.index }).Len() > v.Limit()
}
