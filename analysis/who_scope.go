package analysis

import (
	"context"
	"slices"

	"github.com/rolewright/rolewright/model"
)

// scopes says on which types a set of allowed operations reaches the target, and by which shortest path.
type scopes struct {
	allowed             OperationSet
	entry               int32    // the position, in the query's steps, of the path's first operation
	path                []string // nil until it is asked for
	access              Access
	touched, reached    Set[model.TypeID] // without and with calls
	types, furtherTypes []string          // a [Reacher]'s Scope and IndirectScope
}

// scopesOf returns the scopes that all equal sets share, or nil for the empty set. [whoQuery.findScopes] fills them in.
func (q *whoQuery) scopesOf(allowed OperationSet) *scopes {
	if allowed.Empty() {
		return nil
	}
	key := allowed.appendKey(make([]byte, 0, 256))
	s := q.byKey[string(key)]
	if s == nil {
		s = &scopes{allowed: allowed}
		q.byKey[string(key)], q.pending = s, append(q.pending, s)
	}
	return s
}

// findScopes fills in the scopes that are pending, many at once.
func (q *whoQuery) findScopes(search *search) {
	const atOnce = 1024 // bounds the memory that the closures take
	pending := q.pending
	q.pending = nil
	for batch := range slices.Chunk(pending, atOnce) {
		sets := make([]OperationSet, len(batch))
		for i, s := range batch {
			sets[i] = s.allowed
		}
		for i, reached := range q.typesReached(sets) {
			s := batch[i]
			entry := q.nearest(s.allowed, search)
			s.entry, s.access, s.types, s.furtherTypes = search.position[entry], Indirect, q.mostGeneral(reached), []string{}
			if s.reached = reached; q.all.Has(entry) {
				s.touched = q.typesTouched(s.allowed)
				s.access, s.types = Direct, q.mostGeneral(s.touched)
				for _, name := range q.mostGeneral(reached) {
					if _, direct := slices.BinarySearch(s.types, name); !direct {
						s.furtherTypes = append(s.furtherTypes, name)
					}
				}
			}
		}
	}
}

// findTypesReached returns a way to find the types on which each of some sets leads to
// the target. For a target on few types, one sweep up from those types serves all
// the sets. Otherwise each set is followed down.
func (q *whoQuery) findTypesReached() func([]OperationSet) []Set[model.TypeID] {
	types := slices.Collect(q.typesTouched(q.all).All())
	if len(types) > 64 {
		return func(sets []OperationSet) (found []Set[model.TypeID]) {
			for _, reach := range q.ReachAll(sets) {
				found = append(found, q.typesTouched(reach.Operations))
			}
			return found
		}
	}
	if len(types) == 1 {
		only := []Set[model.TypeID]{SetOf(types[0])}
		return func(sets []OperationSet) []Set[model.TypeID] { return slices.Repeat(only, len(sets)) }
	}
	leading := make([]OperationSet, len(types))
	for op := range q.all.All() {
		for t := range q.typesTouched(SetOf(op)).All() {
			leading[slices.Index(types, t)].push(op)
		}
	}
	leading = q.graph.callers(context.Background(), leading)
	return func(sets []OperationSet) []Set[model.TypeID] {
		found := make([]Set[model.TypeID], len(sets))
		for i, set := range sets {
			for j, t := range types {
				if set.Intersects(leading[j]) {
					found[i].push(t)
				}
			}
		}
		return found
	}
}

// mostGeneral names the types that have no supertype among the others.
func (q *whoQuery) mostGeneral(all Set[model.TypeID]) []string {
	key := all.appendKey(make([]byte, 0, 64))
	if names, known := q.general[string(key)]; known {
		return names
	}
	general := all.filter(func(t model.TypeID) bool {
		return !slices.ContainsFunc(q.Types[t].Supers, all.Has) && !slices.ContainsFunc(q.Supertypes(t)[1:], all.Has)
	})
	names := sortedNames(general, func(t model.TypeID) string { return q.Types[t].Name })
	q.general[string(key)] = names
	return names
}

// typesTouched returns the types on which some operations are, read or write the target, without following calls.
func (q *whoQuery) typesTouched(ops OperationSet) Set[model.TypeID] {
	var types []model.TypeID
	var accesses []model.Access
	for id := range ops.Intersect(q.all).All() {
		switch op := &q.Operations[id]; q.mode {
		case model.Invoke:
			types = append(types, op.Type)
		case model.Read:
			accesses = append(accesses, op.Reads...)
		case model.Write:
			accesses = append(accesses, op.Writes...)
		}
	}
	seen := map[model.Access]bool{}
	for _, access := range slices.Compact(accesses) {
		if seen[access] {
			continue
		}
		seen[access] = true
		for _, field := range q.Touched(access) {
			if q.fields.Has(field) {
				types = append(types, q.Fields[field].Type)
			}
		}
	}
	return SetOf(types...)
}
