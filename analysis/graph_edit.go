package analysis

import (
	"slices"

	"github.com/rolewright/rolewright/model"
)

// withCatalog is [newGraph] for a catalog with the same ids.
func (g *graph) withCatalog(cat *model.Catalog) *graph {
	return &graph{Catalog: cat, reads: g.reads, writes: g.writes, hubs: g.hubs, public: g.public}
}

// edge is a call, or what it comes to between components.
type edge struct{ from, to vertex }

// reconnect is [graph.connect] after an edit. Fixes often remove a call. Unless that may break
// a cycle, the components and their order still hold, and are not searched for again.
func (g *graph) reconnect(earlier *graph, rewired OperationSet) {
	calls, onlyThose := g.removedCalls(earlier, rewired)
	if !onlyThose {
		g.connect()
		return
	}
	between := make([]edge, len(calls))
	for i, call := range calls {
		between[i] = edge{earlier.component[call.from], earlier.component[call.to]}
	}
	g.condensation, g.searches, g.sweeps = earlier.condensation, earlier.searches, earlier.sweeps
	g.removed = earlier.removed + len(calls)
	g.out, g.in = earlier.out.without(calls), earlier.in.without(reversed(calls))
	g.successors, g.predecessors = earlier.successors.without(between), earlier.predecessors.without(reversed(between))
}

// removedCalls reports whether the graph is the earlier one less a few calls, with the same components and hubs.
func (g *graph) removedCalls(earlier *graph, rewired OperationSet) (removed []edge, onlyThose bool) {
	const few = 16 // each edited list slows every step of a search
	for op := range rewired.All() {
		was, kept := &earlier.Operations[op], g.Operations[op].Calls
		for i, call := range was.Calls {
			if len(kept) > 0 && kept[0] == call {
				kept = kept[1:]
				continue
			}
			e := edge{vertex(op), earlier.out.of(vertex(op))[i]}
			// Hubs are numbered by their first callers, and that order decides between paths of one length.
			movesHub := call.Subtypes && rewired.Has(model.OperationID(earlier.in.of(e.to)[0]))
			if movesHub || earlier.component[e.from] == earlier.component[e.to] || len(removed)+earlier.removed == few {
				return nil, false
			}
			removed = append(removed, e)
		}
		if len(kept) > 0 || !sameData(was, &g.Operations[op]) {
			return nil, false
		}
	}
	return removed, true
}

func reversed(edges []edge) []edge {
	back := make([]edge, len(edges))
	for i, e := range edges {
		back[i] = edge{e.to, e.from}
	}
	return back
}

// without returns the lists less some of their edges. An edge that is there several times goes as often as it is given.
func (a *adjacency) without(edges []edge) adjacency {
	left := *a
	for _, e := range edges {
		was := left.of(e.from)
		at := slices.Index(was, e.to)
		left.edited = slices.Concat([]row{{e.from, slices.Concat(was[:at], was[at+1:])}}, left.edited) // the first row of a vertex counts
	}
	return left
}
