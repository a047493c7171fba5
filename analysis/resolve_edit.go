package analysis

import (
	"slices"

	"github.com/rolewright/rolewright/model"
)

// edit is how a design differs from the one whose nodes it starts from.
type edit struct {
	earlier *Result      // nil if no node can be reused
	stale   []bool       // for each node, whether its own sets must be worked out again
	rewired OperationSet // the operations that call, read or write something else
}

// editSince starts from the nodes of earlier, which may be nil, if the ids of operations and nodes
// are the same, and so is what each selector covers.
//
// Entries with `if` rest on more, and keep their result in memory. They are reused only with keepClauses,
// which says that r will not outlive earlier, and that its types and declarations differ in no more than calls.
func (r *Result) editSince(earlier *Result, keepClauses bool) edit {
	anew := edit{stale: slices.Repeat([]bool{true}, len(r.Nodes))}
	if earlier == nil || r.anyClause != earlier.anyClause || r.anyClause && !keepClauses || !earlier.sharesIDs(r) || !r.hasNodesOf(earlier) {
		return anew
	}
	e := edit{earlier: earlier, stale: anew.stale, rewired: r.rewiredSince(earlier)}
	if earlier.anyDataCover && e.rewired.any(func(op model.OperationID) bool { return !sameData(&earlier.Operations[op], &r.Operations[op]) }) {
		return anew
	}
	if r.anyClause {
		e.rewired = e.rewired.Union(r.respelledSince(earlier))
	}
	for id, n := range r.Design.Roles {
		e.stale[id] = n != earlier.Design.Roles[id]
	}
	return e
}

func (r *Result) hasNodesOf(other *Result) bool {
	return slices.EqualFunc(other.Design.Roles, r.Design.Roles, func(a, b *model.Node) bool { return a == b || a.Name == b.Name })
}

// anyEdited is [slices.ContainsFunc], but does not read the parts that stand just so in a list for which the test is known to fail.
func anyEdited[T comparable](failing, parts []T, test func(T) bool) bool {
	for i, part := range parts {
		if (i >= len(failing) || part != failing[i]) && test(part) {
			return true
		}
	}
	return false
}

// rewiredSince returns the operations that call, read or write something else than in a result with the same ids.
func (r *Result) rewiredSince(earlier *Result) (rewired OperationSet) {
	if r.Catalog == earlier.Catalog {
		return rewired
	}
	for i := range r.Operations {
		if a, b := &earlier.Operations[i], &r.Operations[i]; !sameList(a.Calls, b.Calls) || !sameData(a, b) {
			rewired.push(model.OperationID(i))
		}
	}
	return rewired
}

// respelledSince returns the operations that may name other objects than in a result with the same ids.
func (r *Result) respelledSince(earlier *Result) (respelled OperationSet) {
	if r.Catalog == earlier.Catalog {
		return respelled
	}
	for i := range r.Operations {
		if !sameObjects(earlier.Operations[i].Method, r.Operations[i].Method) {
			respelled.push(model.OperationID(i))
		}
	}
	return respelled
}

func sameData(a, b *model.Operation) bool {
	return sameList(a.Reads, b.Reads) && sameList(a.Writes, b.Writes)
}

// sameList is [slices.Equal], but does not read lists that share their memory, as most do after an edit.
func sameList[T comparable](a, b []T) bool {
	return len(a) == len(b) && (len(a) == 0 || &a[0] == &b[0] || slices.Equal(a, b))
}

// markProhibitingRewired marks the nodes that prohibit something which a rewired operation leads to, or led to.
func (r *Result) markProhibitingRewired(e edit) {
	if e.rewired.Empty() {
		return
	}
	below := e.earlier.Reach(e.rewired).Operations.Union(r.Reach(e.rewired).Operations)
	prohibitsIf := func(entry *model.Conditional) bool {
		return entry.Prohibit != "" && r.covered(entry.Prohibit).Intersects(below)
	}
	for id, n := range r.nodes {
		e.stale[id] = e.stale[id] || n.own.Prohibited.Intersects(below) || r.anyClause && slices.ContainsFunc(r.Nodes[id].Conditional, prohibitsIf)
	}
}

// sharesNode reports whether a node of the result that is being resolved is still the earlier result's.
func (r *Result) sharesNode(id model.NodeID, e edit) bool {
	return e.earlier != nil && r.nodes[id] == e.earlier.nodes[id]
}

// writable returns a node that may be changed, and copies it first if it is shared. So an edit costs only the nodes that it reaches.
func (r *Result) writable(id model.NodeID, e edit) *node {
	if r.sharesNode(id, e) {
		r.nodes[id] = new(*r.nodes[id])
	}
	return r.nodes[id]
}
