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
		r.firstMember = append(r.firstMember, memberID(len(r.members)))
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
	r.firstMember = append(r.firstMember, memberID(len(r.members)))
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
	return r.violationsBy(unionOf(nodes, r.countsFor), nil)
}

func (r *Result) countsFor(id model.NodeID) Set[memberID] { return r.nodes[id].counts }

// conditionalViolations returns the exclusions that some nodes break together only
// if their conditional grants count.
func (r *Result) conditionalViolations(nodes ...model.NodeID) []violation {
	if !slices.ContainsFunc(nodes, func(n model.NodeID) bool { return !r.nodes[n].conditionalCounts.Equal(r.nodes[n].counts) }) {
		return nil
	}
	outright := r.violations(nodes...)
	all := r.violationsBy(unionOf(nodes, func(n model.NodeID) Set[memberID] { return r.nodes[n].conditionalCounts }), nil)
	all = slices.DeleteFunc(all, func(v violation) bool { return slices.ContainsFunc(outright, v.sameExclusion) })
	for i := range all {
		all[i].conditional = true
	}
	return all
}

// violationsWhere returns those of the violations, and then of the conditional ones, that pass a test. The test must not read their members.
func (r *Result) violationsWhere(nodes []model.NodeID, wanted func(violation) bool) []violation {
	found := r.violationsBy(unionOf(nodes, r.countsFor), wanted)
	if r.anyConditional {
		found = append(found, slices.DeleteFunc(r.conditionalViolations(nodes...), func(v violation) bool { return !wanted(v) })...)
	}
	return found
}

// violationsBy returns the exclusions of which a set has too many members. Unless wanted is nil, it is asked
// first, with a violation that lacks its members.
func (r *Result) violationsBy(counts Set[memberID], wanted func(violation) bool) (found []violation) {
	last := -1
	for id := range counts.All() {
		if r.members[id].exclusion == last {
			continue
		}
		last = r.members[id].exclusion
		v, end := violation{Exclusion: r.Design.Exclusions[last], index: last}, r.firstMember[last+1]
		if counts.countBetween(id, end) <= v.Limit() || wanted != nil && !wanted(v) {
			continue
		}
		for m := id; m < end; m++ {
			if counts.Has(m) {
				v.members = append(v.members, r.members[m].name)
			}
		}
		found = append(found, v)
	}
	return found
}

// violatesAlone reports whether a node violates the same exclusion by itself. For a
// conditional violation, the node's conditional grants count.
func (r *Result) violatesAlone(id model.NodeID, v violation) bool {
	counts := r.nodes[id].counts
	if v.conditional {
		counts = r.nodes[id].conditionalCounts
	}
	return counts.countBetween(r.firstMember[v.index], r.firstMember[v.index+1]) > v.Limit()
}
