package analysis

import (
	"sync"

	"github.com/rolewright/rolewright/model"
)

// vertex is a point of the call graph. The operations come first, under their
// own ids, then the reading of each field, the writing of each field, and hubs.
//
// A hub stands for "T.x on T or any subtype". Through it, n callers of a method
// with n overrides need 2n edges, not n squared.
type vertex = int32

// adjacency lists the neighbours of every vertex in one array.
type adjacency struct {
	start, to []vertex
	edited    []row // a few lists that stand in the place of the array's, which is then shared with an earlier graph
}

// row is the neighbours of one vertex.
type row struct {
	of vertex
	to []vertex
}

func (a *adjacency) of(v vertex) []vertex {
	for i := range a.edited {
		if a.edited[i].of == v {
			return a.edited[i].to
		}
	}
	return a.to[a.start[v]:a.start[v+1]]
}

func (a *adjacency) size() vertex { return vertex(len(a.start) - 1) }

// endRow closes the list of the next vertex.
func (a *adjacency) endRow() { a.start = append(a.start, vertex(len(a.to))) }

// reversed turns the edges of lists that are not edited.
func (a *adjacency) reversed() adjacency {
	r := adjacency{start: make([]vertex, len(a.start)), to: make([]vertex, len(a.to))}
	for _, w := range a.to {
		r.start[w+1]++
	}
	for v := range a.size() {
		r.start[v+1] += r.start[v]
	}
	for v := range a.size() {
		for _, w := range a.of(v) {
			r.to[r.start[w]] = v
			r.start[w]++
		}
	}
	// Filling has moved each row's start to its end, which is the start of the next.
	copy(r.start[1:], r.start)
	r.start[0] = 0
	return r
}

// graph is what the operations of a catalog call, read and write.
type graph struct {
	*model.Catalog
	reads, writes, hubs vertex // where each run of vertices starts, on a multiple of 64
	out, in             adjacency
	public              OperationSet

	condensation
	predecessors adjacency // successors, reversed
	removed      int       // the number of calls that were taken out since it was connected

	searches, sweeps *sync.Pool // shared by the graphs with the same vertices and components

	// These are made when the risk rules first ask.
	routes     routes
	secrets    []secret
	routesOnce sync.Once
}

// newGraph returns a graph that covers selectors. It needs connect for all else.
func newGraph(cat *model.Catalog) *graph {
	roundUp := func(n int) vertex { return vertex(n+63) &^ 63 }
	g := &graph{Catalog: cat, reads: roundUp(len(cat.Operations))}
	g.writes = g.reads + roundUp(len(cat.Fields))
	g.hubs = g.writes + roundUp(len(cat.Fields))
	for i := range cat.Operations {
		if !cat.Operations[i].Method.Private {
			g.public.push(model.OperationID(i))
		}
	}
	return g
}

func (g *graph) connect() {
	g.searches, g.sweeps = new(sync.Pool), new(sync.Pool)
	g.link()
	g.in = g.out.reversed()
	g.condensation = condense(g.out)
	g.predecessors = g.successors.reversed()
}

func (g *graph) link() {
	edges := 0
	for i := range g.Operations {
		edges += len(g.Operations[i].Calls) + len(g.Operations[i].Reads) + len(g.Operations[i].Writes)
	}
	g.out = adjacency{start: make([]vertex, 1, g.hubs+g.hubs/4+1), to: make([]vertex, 0, edges+edges/4)}
	hubOf := make([]vertex, g.hubs)
	var roots []vertex
	edge := func(to vertex, subtypes bool) {
		if subtypes {
			if hubOf[to] == 0 {
				hubOf[to], roots = g.hubs+vertex(len(roots)), append(roots, to)
			}
			to = hubOf[to]
		}
		g.out.to = append(g.out.to, to)
	}
	for v := range g.hubs {
		if int(v) < len(g.Operations) {
			op := &g.Operations[v]
			for _, call := range op.Calls {
				edge(vertex(call.Operation), call.Subtypes)
			}
			for _, access := range op.Reads {
				edge(g.reads+vertex(access.Field), access.Subtypes)
			}
			for _, access := range op.Writes {
				edge(g.writes+vertex(access.Field), access.Subtypes)
			}
		}
		g.out.endRow()
	}
	for _, root := range roots {
		g.linkHub(root)
	}
}

func (g *graph) linkHub(root vertex) {
	if root < g.reads {
		for _, op := range g.Callees(model.Call{Operation: model.OperationID(root), Subtypes: true}) {
			g.out.to = append(g.out.to, vertex(op))
		}
	} else {
		_, declared := g.fieldAt(root)
		for _, field := range g.Touched(model.Access{Field: declared, Subtypes: true}) {
			g.out.to = append(g.out.to, root+vertex(field-declared))
		}
	}
	g.out.endRow()
}

// fieldAt returns what a vertex between the operations and the hubs stands for.
func (g *graph) fieldAt(v vertex) (model.Mode, model.FieldID) {
	if v >= g.writes {
		return model.Write, model.FieldID(v - g.writes)
	}
	return model.Read, model.FieldID(v - g.reads)
}
