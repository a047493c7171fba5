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
	for _, w := range edges.of(v) {
		if s.from[w] != unseen {
			continue
		}
		if s.from[w] = op; w < s.graph.hubs {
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

// pathBack returns the operations from op back to the start that found it.
func (s *search) pathBack(op model.OperationID) []model.OperationID {
	pathBack := []model.OperationID{op}
	for v := vertex(op); s.from[v] != v; v = s.from[v] {
		pathBack = append(pathBack, model.OperationID(s.from[v]))
	}
	return pathBack
}

// shortestPath returns the fewest calls that lead from one set to the other,
// with both ends, or nil. It searches from both ends, always widening the
// narrower front, so it visits a small part of a dense graph.
func (g *graph) shortestPath(from, to OperationSet) []model.OperationID {
	if both := from.Intersect(to); !both.Empty() {
		return []model.OperationID{both.first()}
	}
	sides := [2]*search{g.newSearch(from), g.newSearch(to)}
	defer sides[0].release()
	defer sides[1].release()
	edges := [2]*adjacency{&g.out, &g.in}
	var done [2]int
	for {
		side := 0
		if len(sides[1].found)-done[1] < len(sides[0].found)-done[0] {
			side = 1
		}
		s, other := sides[side], sides[1-side]
		front := s.found[done[side]:]
		if len(front) == 0 {
			return nil
		}
		done[side] = len(s.found)
		for _, v := range front {
			before := len(s.found)
			s.expand(edges[side], v, v)
			for _, w := range s.found[before:] {
				if other.from[w] != unseen {
					path := sides[0].pathBack(model.OperationID(w))
					slices.Reverse(path)
					return append(path, sides[1].pathBack(model.OperationID(w))[1:]...)
				}
			}
		}
	}
}

// pathNames writes a path as "T.m" names.
func (g *graph) pathNames(path []model.OperationID) []string {
	names := make([]string, len(path))
	for i, op := range path {
		names[i] = g.Operations[op].Name
	}
	return names
}
