package analysis

import (
	"slices"

	"github.com/rolewright/rolewright/model"
)

const unseen = -1

// search is a breadth-first search of the call graph. Searches are pooled, and
// each costs only what it visits.
type search struct {
	graph *graph
	from  []vertex // the operation that led to each vertex; a start leads to itself
	found []vertex // in the order of discovery, without the hubs
	hubs  []vertex

	// These are made for the first caller that needs them.
	position []int32 // of each operation in found; see [search.number]
	goals    []bool  // see [search.widenTo]
}

func (g *graph) newSearch(starts OperationSet) *search {
	s, pooled := g.searches.Get().(*search)
	if !pooled {
		s = &search{from: slices.Repeat([]vertex{unseen}, int(g.out.size()))}
	}
	s.graph = g
	for op := range starts.All() {
		s.from[op], s.found = vertex(op), append(s.found, vertex(op))
	}
	return s
}

func (s *search) release() {
	for _, v := range s.found {
		s.from[v] = unseen
	}
	for _, v := range s.hubs {
		s.from[v] = unseen
	}
	s.found, s.hubs = s.found[:0], s.hubs[:0]
	pool := s.graph.searches
	s.graph = nil
	pool.Put(s)
}

// expand follows the edges of v, and records op as what led to each new vertex. It passes
// straight through a hub, so that hubs do not appear in paths.
func (s *search) expand(edges *adjacency, v, op vertex) {
	from, hubs := s.from, s.graph.hubs
	for _, w := range edges.of(v) {
		if from[w] != unseen {
			continue
		}
		if from[w] = op; w < hubs {
			s.found = append(s.found, w)
		} else {
			s.hubs = append(s.hubs, w)
			s.expand(edges, w, op)
		}
	}
}

// exhaust visits all that the edges lead to.
func (s *search) exhaust(edges *adjacency) *search {
	for i := 0; i < len(s.found); i++ {
		s.expand(edges, s.found[i], s.found[i])
	}
	return s
}

// resume goes on with an exhausted search from further starts, but for those that it has found.
func (s *search) resume(starts OperationSet, edges *adjacency) {
	done := len(s.found)
	for op := range starts.All() {
		if s.from[op] == unseen {
			s.from[op], s.found = vertex(op), append(s.found, vertex(op))
		}
	}
	for ; done < len(s.found); done++ {
		s.expand(edges, s.found[done], s.found[done])
	}
}

// number sets the position of the vertices found, which must be operations.
func (s *search) number() {
	if s.position == nil {
		s.position = make([]int32, s.graph.reads)
	}
	for i, v := range s.found {
		s.position[v] = int32(i)
	}
}

// appendPathBack appends the operations from v back to the start that found it.
func (s *search) appendPathBack(path []model.OperationID, v vertex) []model.OperationID {
	for path = append(path, model.OperationID(v)); s.from[v] != v; v = s.from[v] {
		path = append(path, model.OperationID(s.from[v]))
	}
	return path
}

// pathNames writes a path as "T.m" names.
func (g *graph) pathNames(path []model.OperationID) []string {
	names := make([]string, len(path))
	for i, op := range path {
		names[i] = g.Operations[op].Name
	}
	return names
}
