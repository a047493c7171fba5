package model

import (
	"errors"
	"slices"
)

// Excerpt is the part of a node's assignments that lies on one type and its subtypes, as a
// ClusterRole is within one namespace. It takes in what the node has from its parents and its own
// excerpts, and none of their prohibitions or conditional grants.
type Excerpt struct {
	Role   string `json:"role" ref:"role" file:"required"`
	Within string `json:"within" ref:"type" file:"required"`
}

// String says the excerpt in words, such as "view within (any resource)@shop".
func (e *Excerpt) String() string { return e.Role + " within " + e.Within }

var errPartialExcerpt = errors.New("this needs both a role and the type that it is within")

// orderByExcerpts puts each node after those that it has excerpts of, as after its parents.
func (c *checker) orderByExcerpts(ix *Index) {
	roles := ix.Design.Roles
	if !slices.ContainsFunc(roles, func(n *Node) bool { return len(n.AssignedAs) > 0 }) {
		return
	}
	sources := make([][]NodeID, len(roles))
	for id, n := range ix.Nodes {
		sources[id] = slices.Clone(n.ParentIDs)
		for i, e := range n.AssignedAs {
			if e.Role == "" || e.Within == "" {
				c.report(Path{"roles", n.Name}.Item("assigned_as", i), errPartialExcerpt)
			} else if source, known := ix.Node(e.Role); known {
				sources[id] = append(sources[id], source)
			}
		}
	}
	ix.Order = parentsFirst(sources, func(cycle []NodeID) {
		failCycle(c, "roles", "assigned_as", "these nodes take their assignments from each other", roles, cycle)
	})
}

func sameExcerpts(a, b []*Excerpt) bool {
	return slices.EqualFunc(a, b, func(a, b *Excerpt) bool { return *a == *b })
}

// excerpts works out what the excerpts of a design stand for. The design may be malformed.
type excerpts struct {
	cat      *Catalog
	nodes    map[string]*Node
	assigned map[string][]OperationID // to each node, in ascending order
	calls    map[Excerpt][]Call
}

func newExcerpts(d *Design, cat *Catalog) *excerpts {
	x := &excerpts{cat: cat, nodes: make(map[string]*Node, len(d.Roles)), assigned: map[string][]OperationID{}, calls: map[Excerpt][]Call{}}
	for _, n := range d.Roles {
		x.nodes[n.Name] = n
	}
	return x
}

// sources returns a node and all that its assignments come from.
func (x *excerpts) sources(role string) (nodes []*Node) {
	for _, name := range breadthFirst([]string{role}, func(name string) (next []string) {
		if n := x.nodes[name]; n != nil {
			next = slices.Clone(n.Parents)
			for _, e := range n.AssignedAs {
				next = append(next, e.Role)
			}
		}
		return next
	}) {
		nodes = append(nodes, x.nodes[name])
	}
	return nodes
}

func (x *excerpts) assignedTo(role string) []OperationID {
	ops, known := x.assigned[role]
	n := x.nodes[role]
	if known || n == nil {
		return ops
	}
	x.assigned[role] = nil // ends a cycle, which is reported elsewhere
	for _, text := range n.Assigned {
		if s, err := ParseSelector(text); err == nil {
			ops = append(ops, x.cat.Cover(s).Operations...)
		}
	}
	for _, parent := range n.Parents {
		ops = append(ops, x.assignedTo(parent)...)
	}
	for _, e := range n.AssignedAs {
		ops = append(ops, x.operations(*e)...)
	}
	slices.Sort(ops)
	ops = slices.DeleteFunc(slices.Compact(ops), func(op OperationID) bool { return x.cat.Operations[op].Method.Private })
	x.assigned[role] = ops
	return ops
}

// operations returns those of an excerpt, in ascending order.
func (x *excerpts) operations(e Excerpt) (ops []OperationID) {
	within, known := x.cat.Type(e.Within)
	if !known {
		return nil
	}
	all := x.assignedTo(e.Role)
	for _, t := range x.cat.Subtypes(within) {
		run := &x.cat.Types[t].methods
		first, _ := slices.BinarySearch(all, OperationID(run.first))
		end, _ := slices.BinarySearch(all, OperationID(run.first)+OperationID(len(run.names)))
		ops = append(ops, all[first:end]...)
	}
	slices.Sort(ops)
	return ops
}

// callsOf returns calls of the most general operations of an excerpt, which take in the others.
func (x *excerpts) callsOf(e Excerpt) []Call {
	calls, known := x.calls[e]
	if known {
		return calls
	}
	ops := x.operations(e)
	for _, id := range ops {
		op := &x.cat.Operations[id]
		if t := &x.cat.Types[op.Type]; !slices.ContainsFunc(t.Supers, func(super TypeID) bool {
			above, has := x.cat.Operation(super, op.Method.Name)
			_, among := slices.BinarySearch(ops, above)
			return has && among
		}) {
			calls = append(calls, Call{id, len(t.Subs) > 0})
		}
	}
	x.calls[e] = calls
	return calls
}

// callExcerpt adds the calls that an entry of a method's CallsAs stands for.
func (e *effects) callExcerpt(excerpt *Excerpt) error {
	if excerpt.Role == "" || excerpt.Within == "" {
		return errPartialExcerpt
	}
	if e.excerpts == nil {
		e.excerpts, e.cat.callsExcerpts = newExcerpts(e.design, e.cat), true
	}
	e.step()
	e.calls = append(e.calls, e.excerpts.callsOf(*excerpt)...)
	return nil
}

// callingEditedRoles returns a test of whether a type of a fork calls an excerpt whose nodes the fork has edited.
func callingEditedRoles(earlier *Index, d *Design) func(*Type) bool {
	if !earlier.callsExcerpts || slices.Equal(earlier.Design.Roles, d.Roles) {
		return func(*Type) bool { return false }
	}
	var before, after *excerpts
	edited := map[string]bool{}
	isEdited := func(e *Excerpt) bool {
		if before == nil {
			before, after = newExcerpts(earlier.Design, nil), newExcerpts(d, nil)
		}
		if _, known := edited[e.Role]; !known {
			edited[e.Role] = !slices.Equal(before.sources(e.Role), after.sources(e.Role))
		}
		return edited[e.Role]
	}
	return func(t *Type) bool {
		return slices.ContainsFunc(t.Methods, func(m *Method) bool { return slices.ContainsFunc(m.CallsAs, isEdited) })
	}
}
