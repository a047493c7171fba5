package matrix

import (
	"context"
	"fmt"
	"maps"
	"slices"
	"sync"

	"github.com/rolewright/rolewright/analysis"
	"github.com/rolewright/rolewright/internal/text/places"
	"github.com/rolewright/rolewright/internal/text/words"
	"github.com/rolewright/rolewright/model"
)

// Apply makes the changes in a fork of the result's design. It returns notes on
// what it had to do beyond them, and on what it could not do.
func (changes Changes) Apply(r *analysis.Result, fork *model.Design) (notes []string) {
	byNode := map[model.NodeID]map[Action][]model.OperationID{}
	for _, c := range changes.cells() {
		if byNode[c.Node] == nil {
			byNode[c.Node] = map[Action][]model.OperationID{}
		}
		byNode[c.Node][changes[c]] = append(byNode[c.Node][changes[c]], c.Operation)
	}
	blocked := sync.OnceValue(func() *analysis.Result { return withNewProhibitions(r, byNode) })
	for _, id := range slices.Sorted(maps.Keys(byNode)) {
		e := editor{Result: r, node: model.Edit(fork.Roles, r.Nodes[id].Name)}
		e.blocked = func() analysis.OperationSet {
			sometimes, _ := blocked().SometimesOf(id)
			return blocked().OfNode(id).Blocked.Minus(sometimes)
		}
		e.editAssignments(byNode[id])
		e.editProhibitions(byNode[id])
		e.dropSources(r.Nodes[id].Node)
		notes = append(notes, e.notes...)
	}
	return notes
}

// withNewProhibitions analyses the design with only the changes to prohibitions made.
// That tells what each node will block once all the changes are.
func withNewProhibitions(r *analysis.Result, byNode map[model.NodeID]map[Action][]model.OperationID) *analysis.Result {
	fork, changed := r.Design.Fork(), false
	for id, ops := range byNode {
		e := editor{Result: r, node: model.Edit(fork.Roles, r.Nodes[id].Name)}
		e.editProhibitions(ops)
		changed = changed || !slices.Equal(e.node.Prohibited, r.Nodes[id].Prohibited)
	}
	if !changed {
		return r
	}
	after, err := r.Update(context.Background(), fork)
	if err != nil {
		return r // the caller meets the same error when it analyses its fork
	}
	return after
}

// editor changes the selectors of one node.
type editor struct {
	*analysis.Result
	node    *model.Node
	blocked func() analysis.OperationSet // what the node blocks for every request, after all the changes
	notes   []string
}

func (e *editor) note(format string, args ...any) {
	e.notes = append(e.notes, e.node.Name+": "+fmt.Sprintf(format, args...))
}

// dropSources forgets where the removed selectors came from, or one that is entered again would cite that file.
func (e *editor) dropSources(before *model.Node) {
	if len(e.node.Sources) == 0 {
		return
	}
	kept := map[string]bool{}
	for _, text := range slices.Concat(e.node.Assigned, e.node.Prohibited) {
		kept[text] = true
	}
	for _, entry := range e.node.Conditional {
		kept[entry.Selector()] = true
	}
	for _, text := range slices.Concat(before.Assigned, before.Prohibited) {
		if !kept[text] {
			places.Forget(e.node.Sources, text)
		}
	}
}

func (e *editor) isPrivate(op model.OperationID) bool { return e.Operations[op].Method.Private }

func (e *editor) assignable(ops []model.OperationID) []model.OperationID {
	return slices.DeleteFunc(slices.Clone(ops), e.isPrivate)
}

func (e *editor) editAssignments(ops map[Action][]model.OperationID) {
	for _, op := range ops[Assign] {
		if e.isPrivate(op) {
			e.note("%s is private, and cannot be assigned.", e.Operations[op].Name)
		}
	}
	n := e.node
	// A pattern with an exception is worth keeping, so prohibiting removes only an assignment by exact name.
	n.Assigned = slices.DeleteFunc(n.Assigned, func(selector string) bool {
		return slices.ContainsFunc(ops[Prohibit], func(op model.OperationID) bool { return e.Operations[op].Name == selector })
	})
	n.Assigned = e.add(e.remove(n.Assigned, ops[Clear], true), e.assignable(ops[Assign]), true)
}

func (e *editor) editProhibitions(ops map[Action][]model.OperationID) {
	lifted := slices.Concat(ops[Clear], e.assignable(ops[Assign]))
	e.node.Prohibited = e.add(e.remove(e.node.Prohibited, lifted, false), ops[Prohibit], false)
}

// cover returns what a selector covers; one that grants leaves private operations out.
func (e *editor) cover(text string, grants bool) []model.OperationID {
	s, _ := model.ParseSelector(text) // the design is well-formed
	return slices.DeleteFunc(e.Catalog.Cover(s).Operations, func(op model.OperationID) bool {
		return grants && e.isPrivate(op)
	})
}

type operations map[model.OperationID]bool

func (set operations) add(ops []model.OperationID) operations {
	for _, op := range ops {
		set[op] = true
	}
	return set
}

// add names the operations that the selectors do not cover yet. Those of
// supertypes come first in ops, and so may stand for later ones.
func (e *editor) add(selectors []string, ops []model.OperationID, grants bool) []string {
	if len(ops) == 0 {
		return selectors
	}
	covered := operations{}
	for _, text := range selectors {
		covered.add(e.cover(text, grants))
	}
	for _, op := range ops {
		if !covered[op] {
			selectors = append(selectors, e.Operations[op].Name)
			covered.add(e.cover(e.Operations[op].Name, grants))
		}
	}
	return selectors
}

// remove rewrites the selectors to cover all that they did but ops.
func (e *editor) remove(selectors []string, ops []model.OperationID, grants bool) (rest []string) {
	if len(ops) == 0 {
		return selectors
	}
	unwanted, listed := operations{}.add(ops), map[string]bool{}
	for _, text := range selectors {
		for _, kept := range e.without(text, unwanted, grants) {
			if e.node.Sources[kept] == "" {
				places.Set(e.node.Sources, kept, places.Of(e.node.Sources, text))
			}
			if !listed[kept] {
				listed[kept], rest = true, append(rest, kept)
			}
		}
	}
	return rest
}

// without returns what takes the place of one selector.
func (e *editor) without(text string, unwanted operations, grants bool) []string {
	s, _ := model.ParseSelector(text)
	covered := e.cover(text, grants)
	kept := operations{}.add(covered)
	for _, op := range covered {
		if !unwanted[op] || !kept[op] {
			continue
		}
		if s.Mode != model.Invoke {
			e.note("%s stays prohibited by %q, which is a rule on data. Change that in the role's form.", e.Operations[op].Name, text)
		} else if super, found := e.coveredBySupertype(op, kept); found {
			e.note("%s comes with %s, which covers subtypes. Clear that one too.", e.Operations[op].Name, super)
		} else {
			for _, gone := range e.cover(e.Operations[op].Name, false) {
				delete(kept, gone)
			}
		}
	}
	if len(kept) == len(covered) {
		return []string{text}
	}
	rest := e.spell(s.Member, covered, kept, grants)
	if len(rest) > 0 {
		e.note("the pattern %q is spelt out for what remains, so it will not take in every method that is added later.", text)
	}
	if grants {
		return e.withoutBlocked(text, rest)
	}
	return rest
}

// withoutBlocked drops, from the spelling of an assigned pattern, the selectors that would
// allow nothing. Within the pattern they were exceptions; on their own they would be errors.
func (e *editor) withoutBlocked(pattern string, selectors []string) []string {
	var dropped []string
	selectors = slices.DeleteFunc(selectors, func(text string) bool {
		blocked := analysis.SetOf(e.cover(text, true)...).SubsetOf(e.blocked())
		if blocked {
			dropped = append(dropped, text)
		}
		return blocked
	})
	if len(dropped) > 0 {
		e.note("the pattern %q also covered %s, which a prohibition blocks and which is no longer assigned.", pattern, words.Some(dropped, 5))
	}
	return selectors
}

func (e *editor) coveredBySupertype(op model.OperationID, kept operations) (name string, found bool) {
	for _, t := range e.Supertypes(e.Operations[op].Type)[1:] {
		if super, ok := e.Operation(t, e.Operations[op].Method.Name); ok && kept[super] {
			name, found = e.Operations[super].Name, true
		}
	}
	return name, found
}

// spell returns selectors for just the kept operations. A type keeps the
// pattern of members if that covers nothing else.
func (e *editor) spell(members model.Pattern, order []model.OperationID, kept operations, grants bool) (selectors []string) {
	done, tried := operations{}, map[model.TypeID]bool{}
	_, literal := members.Literal()
	for _, op := range order {
		if !kept[op] || done[op] {
			continue
		}
		text := e.Operations[op].Name
		if t := e.Operations[op].Type; !literal && !tried[t] {
			tried[t] = true
			pattern := model.EscapeType(e.Types[t].Name) + "." + string(members)
			if !slices.ContainsFunc(e.cover(pattern, grants), func(other model.OperationID) bool { return !kept[other] }) {
				text = pattern
			}
		}
		selectors = append(selectors, text)
		done.add(e.cover(text, grants))
	}
	return selectors
}

// Unmet explains the changes that the rest of the design overrules. after is
// the analysis of the changed design.
func (changes Changes) Unmet(after *analysis.Result) (notes []string) {
	for _, c := range changes.cells() {
		column := ColumnOf(after, c.Node)
		var reason string
		switch action, state := changes[c], column.State(c.Operation); {
		case action != Prohibit && column.InheritsProhibition(c.Operation):
			reason = "stays prohibited by an ancestor, and a prohibition always wins."
		case action == Assign && state == Blocked:
			reason = "stays blocked, because it calls something prohibited."
		case action == Assign && state == Conditional:
			reason = "is allowed for some requests only, because a prohibition with a condition covers it."
		case action == Clear && state == Conditional:
			reason = "is still allowed for some requests. Conditions are changed in the form of the role that has them."
		case action == Clear && state == Inherited:
			reason = "is still inherited. Clear it on the ancestor, or prohibit it here."
		default:
			continue
		}
		notes = append(notes, fmt.Sprintf("%s: %s %s", after.Nodes[c.Node].Name, after.Operations[c.Operation].Name, reason))
	}
	return notes
}
