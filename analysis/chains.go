package analysis

import (
	"sync"

	"github.com/rolewright/rolewright/model"
)

// chains walks from a node up through its ancestors, breadth first, and yields each with
// the chain of parents that led there. It enters only nodes for which within holds, and
// enters each by at most ways different chains.
func (r *Result) chains(from model.NodeID, ways int, within func(model.NodeID) bool, yield func(end model.NodeID, chain func() []string) bool) {
	r.chainsBy(func(id model.NodeID) []model.NodeID { return r.Nodes[id].ParentIDs }, from, ways, within, yield)
}

// chainsBy is chains through the nodes that above gives, in the place of the parents.
func (r *Result) chainsBy(above func(model.NodeID) []model.NodeID, from model.NodeID, ways int, within func(model.NodeID) bool, yield func(model.NodeID, func() []string) bool) {
	w := walks.Get().(*walk)
	defer w.release()
	w.nodes, w.links = r.Nodes, append(w.links, link{from, 1, -1})
	forked := false // until then, no node can be entered twice
	for w.at = 0; w.at < len(w.links) && yield(w.links[w.at].node, w.chain); w.at++ {
		parents := above(w.links[w.at].node)
		if len(parents) > 1 && !forked {
			forked, w.entered = true, append(w.entered, make([]int, max(0, len(r.Nodes)-len(w.entered)))...)
		}
		for _, parent := range parents {
			if (!forked || w.entered[parent] < ways) && within(parent) {
				if w.links = append(w.links, link{parent, w.links[w.at].length + 1, w.at}); forked {
					w.entered[parent]++
				}
			}
		}
	}
}

// walk is the state of [Result.chains]. Walks are pooled, since every derivation takes one.
type walk struct {
	nodes   []model.ResolvedNode
	links   []link
	at      int
	entered []int           // how often, for each node
	chain   func() []string // the names that lead to links[at]
}

// link is the end of a chain of parents.
type link struct {
	node     model.NodeID
	length   int32
	previous int
}

var walks = sync.Pool{New: func() any {
	w := new(walk)
	w.chain = func() []string {
		names := make([]string, w.links[w.at].length)
		for at := w.at; at >= 0; at = w.links[at].previous {
			names[w.links[at].length-1] = w.nodes[w.links[at].node].Name
		}
		return names
	}
	return w
}}

func (w *walk) release() {
	for _, l := range w.links {
		if int(l.node) < len(w.entered) {
			w.entered[l.node] = 0
		}
	}
	w.nodes, w.links = nil, w.links[:0]
	walks.Put(w)
}

// inheritanceChain returns the shortest chain from a node to one of its ancestors.
func (r *Result) inheritanceChain(from, to model.NodeID) (g Derivation, ok bool) {
	r.chains(from, 1, func(model.NodeID) bool { return true }, func(end model.NodeID, chain func() []string) bool {
		if ok = end == to; ok {
			g = Derivation{Effect: Inherits, Node: r.Nodes[to].Name, Chain: chain()}
		}
		return !ok
	})
	return g, ok
}
