package analysis

import (
	"slices"

	"github.com/rolewright/rolewright/enforce/cond"
	"github.com/rolewright/rolewright/model"
)

// Where everything is limited to the user's tenant, nothing is allowed for any object. There a
// door is an operation that has only a part of another's limit: the tenant, but not the owner.

// weakerDoors returns the operations of a node whose tests of the object are about only some of the values
// that others of its operations test.
func (r *Result) weakerDoors(id model.NodeID) (doors []door) {
	n := r.nodes[id]
	if !n.sometimes.Intersects(n.layered) {
		return nil
	}
	groups := groupByCondition(n.sometimes, func(op model.OperationID) *cond.Expr { return r.accessOf(id, op) })
	tested := make([][]cond.Ref, len(groups))
	for i, c := range groups {
		tested[i] = objectRefs(c.If)
	}
	for i, c := range groups {
		if len(tested[i]) > 0 && surely(c.If, ofObject...).Op == cond.OpFalse &&
			slices.ContainsFunc(tested, func(more []cond.Ref) bool { return isPartOf(tested[i], more) }) {
			doors = append(doors, door{Clause: Clause{Operations: c.Operations, If: perhaps(c.If, cond.Args)}, reach: new(Reach), limited: true})
		}
	}
	return doors
}

// objectRefs returns the values of the object that a condition tests, each once.
func objectRefs(e *cond.Expr) (refs []cond.Ref) {
	for ref := range e.Refs() {
		if slices.Contains(ofObject, ref.Source) && !slices.Contains(refs, ref) {
			refs = append(refs, ref)
		}
	}
	return refs
}

func isPartOf(some, more []cond.Ref) bool {
	return len(some) < len(more) && !slices.ContainsFunc(some, func(ref cond.Ref) bool { return !slices.Contains(more, ref) })
}

// objectPart returns what a condition demands of the object, whatever else the request says.
func objectPart(e *cond.Expr) *cond.Expr {
	return e.Map(func(test *cond.Expr) *cond.Expr {
		if test.Uses(ofObject...) {
			return test
		}
		return cond.Const(cond.Unknown)
	}).AsProhibition()
}

// isWeaker reports whether a door with a limit asks nothing of the object that access does not, and lets
// through objects that access keeps out. If it only shares data, the test that it lacks must be about
// the user: the steps of a workflow write one status, each in a state of its own.
func (r *Result) isWeaker(d door, access *cond.Expr, called bool) bool {
	own := objectRefs(d.If)
	if !isPartOf(own, objectRefs(access)) {
		return false
	}
	lacksUser := false
	for test := range access.Tests() {
		lacksUser = lacksUser || test.Uses(cond.SubjectID, cond.Subject) &&
			slices.ContainsFunc(objectRefs(test), func(ref cond.Ref) bool { return !slices.Contains(own, ref) })
	}
	access = perhaps(access, cond.Args)
	return (called || lacksUser) && r.prover.Implies(access, objectPart(d.If)) &&
		!r.prover.Implies(cond.And(d.If, perhaps(access, ofObject...)), access)
}
