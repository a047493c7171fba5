package analysis

import (
	"slices"

	"github.com/rolewright/rolewright/model"
)

// shortestPath returns the fewest calls that lead from one set to the other, with both ends, or nil.
func (g *graph) shortestPath(from, to OperationSet) []model.OperationID {
	return g.pathTo(from, &callerTree{targets: to})
}

// pathFinder is [graph.shortestPath] for a rule whose many findings have few sets of targets
// between them, as when one prohibition blocks thousands of assignments. It finds the same paths.
type pathFinder struct {
	graph *graph
	trees map[string]*callerTree // by the key of their targets
	last  *callerTree
	size  int // of all the trees
}

func (f *pathFinder) shortestPath(from, to OperationSet) []model.OperationID {
	const maxSize = 1 << 20 // bounds the memory
	if f.last == nil || !f.last.targets.Equal(to) {
		if f.trees == nil || f.size > maxSize {
			f.trees, f.size = map[string]*callerTree{}, 0
		}
		key := to.appendKey(make([]byte, 0, 256))
		if f.last = f.trees[string(key)]; f.last == nil {
			f.last = &callerTree{targets: to}
			f.trees[string(key)], f.size = f.last, f.size+len(key)
		}
	}
	f.size -= len(f.last.steps)
	path := f.graph.pathTo(from, f.last)
	f.size += len(f.last.steps)
	return path
}

// callerTree is a breadth-first search up from some targets, as far as any path has needed it.
type callerTree struct {
	targets OperationSet
	steps   []pathStep
	levels  []int   // where the steps at each distance end
	search  *search // while it grows
}

// pathStep is an operation with the position of the next on its shortest path, or its own at the target.
type pathStep struct {
	op   model.OperationID
	next int32
}

// appendPath appends the operations from a position in some steps to the target.
func appendPath(path []model.OperationID, steps []pathStep, at int32) []model.OperationID {
	for path = append(path, steps[at].op); steps[at].next != at; at = steps[at].next {
		path = append(path, steps[steps[at].next].op)
	}
	return path
}

// level returns the positions of the steps at a distance, which is at most one more than any before.
func (t *callerTree) level(g *graph, distance int) (start, end int) {
	if distance == len(t.levels) {
		t.grow(g)
	}
	if distance > 0 {
		start = t.levels[distance-1]
	}
	return start, t.levels[distance]
}

// grow adds the steps at the next distance.
func (t *callerTree) grow(g *graph) {
	if t.levels == nil {
		for op := range t.targets.All() {
			t.steps = append(t.steps, pathStep{op, int32(len(t.steps))})
		}
		t.levels = append(t.levels, len(t.steps))
		return
	}
	if t.search == nil {
		t.search = g.newSearch(OperationSet{})
		for _, step := range t.steps {
			t.search.from[step.op], t.search.found = vertex(step.op), append(t.search.found, vertex(step.op))
		}
	}
	s := t.search
	start, end := t.level(g, len(t.levels)-1)
	for i := start; i < end; i++ {
		s.expand(&g.in, s.found[i], s.found[i])
	}
	t.steps = slices.Grow(t.steps, len(s.found)-end)
	next := start
	for _, w := range s.found[end:] {
		for s.found[next] != s.from[w] { // they were found in the order of what led to them
			next++
		}
		t.steps = append(t.steps, pathStep{model.OperationID(w), int32(next)})
	}
	t.levels = append(t.levels, len(t.steps))
}

// pathTo searches from both ends, always widening the narrower front, so it visits a small part of a
// dense graph. The path goes through the first operation that one search finds in the other's front.
func (g *graph) pathTo(from OperationSet, t *callerTree) []model.OperationID {
	if both := from.Intersect(t.targets); !both.Empty() {
		return []model.OperationID{both.first()}
	}
	s := g.newSearch(from)
	defer s.release()
	defer t.pause()
	for done, distance := 0, 0; ; {
		start, end := t.level(g, distance)
		ahead := s.found[done:]
		var meeting int // among the steps from start on
		switch {
		case len(ahead) == 0 || start == end:
			return nil
		case end-start < len(ahead):
			distance++
			start, end = t.level(g, distance)
			meeting = slices.IndexFunc(t.steps[start:end], func(step pathStep) bool { return s.from[step.op] != unseen })
		default:
			done, meeting = len(s.found), s.widenTo(ahead, t.steps[start:end])
		}
		if meeting >= 0 {
			path := s.appendPathBack(make([]model.OperationID, 0, 32), vertex(t.steps[start+meeting].op))
			slices.Reverse(path)
			return slices.Clone(appendPath(path[:len(path)-1], t.steps, int32(start+meeting)))
		}
	}
}

// pause gives back the tree's search, which has room for every vertex.
func (t *callerTree) pause() {
	if t.search != nil {
		t.search.release()
		t.search = nil
	}
}

// widenTo follows the calls of a front until it finds one of some operations, and returns which, or -1.
func (s *search) widenTo(front []vertex, goals []pathStep) int {
	if s.goals == nil {
		s.goals = make([]bool, len(s.from))
	}
	for _, goal := range goals {
		s.goals[goal.op] = true
	}
	defer func() {
		for _, goal := range goals {
			s.goals[goal.op] = false
		}
	}()
	for _, v := range front {
		known := len(s.found)
		s.expand(&s.graph.out, v, v)
		for _, w := range s.found[known:] {
			if s.goals[w] {
				return slices.IndexFunc(goals, func(goal pathStep) bool { return vertex(goal.op) == w })
			}
		}
	}
	return -1
}
