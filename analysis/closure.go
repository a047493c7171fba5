package analysis

import (
	"context"
	"math/bits"

	"github.com/rolewright/rolewright/internal/parallel"
)

// Reach is all that some operations lead to, through calls at any depth.
type Reach struct {
	Operations    OperationSet // themselves included
	Reads, Writes FieldSet
}

// Reach returns what some operations lead to.
func (r *Result) Reach(operations OperationSet) Reach {
	return r.ReachAll([]OperationSet{operations})[0]
}

// ReachAll is [Result.Reach] for many sets, at a fraction of the cost of each alone.
func (r *Result) ReachAll(sets []OperationSet) []Reach {
	return r.graph.reach(context.Background(), sets)
}

func (g *graph) reach(ctx context.Context, sets []OperationSet) []Reach {
	reaches := make([]Reach, len(sets))
	for i, chunks := range g.closures(ctx, sets, g.hubs, down) {
		data := seek(chunks, g.reads>>6)
		writes := seek(data, g.writes>>6)
		reaches[i] = Reach{
			Operations: OperationSet{chunks[:len(chunks)-len(data)]},
			Reads:      rebase(data[:len(data)-len(writes)], g.reads),
			Writes:     rebase(writes, g.writes),
		}
	}
	return reaches
}

func rebase(chunks []chunk, base vertex) FieldSet {
	for i := range chunks {
		chunks[i].index -= base >> 6
	}
	return FieldSet{chunks}
}

// callers returns, for each set, the operations that are in it or lead to it.
func (g *graph) callers(ctx context.Context, sets []OperationSet) []OperationSet {
	callers := make([]OperationSet, len(sets))
	for i, chunks := range g.closures(ctx, sets, g.reads, up) {
		callers[i] = OperationSet{chunks}
	}
	return callers
}

// leadingTo returns the operations that are in a set or lead to it.
func (r *Result) leadingTo(ops OperationSet) OperationSet {
	return r.graph.callers(context.Background(), []OperationSet{ops})[0]
}

// direction is with the calls or against them.
type direction bool

const down, up direction = true, false

// closures works out the vertices below limit that each set leads to, 64 sets at
// a time. Once ctx is done, the sets that remain come back empty, and the caller
// must discard them all.
func (g *graph) closures(ctx context.Context, seeds []OperationSet, limit vertex, way direction) [][]chunk {
	closures := make([][]chunk, len(seeds))
	var pending []int
	for i, seed := range seeds {
		if !seed.Empty() {
			pending = append(pending, i)
		}
	}
	parallel.Each((len(pending)+63)/64, func(n int) {
		if ctx.Err() != nil {
			return
		}
		batch, s := pending[n*64:min(n*64+64, len(pending))], g.newSweep()
		for lane, i := range batch {
			for op := range seeds[i].All() {
				s.carry(g.component[op], 1<<lane)
			}
		}
		s.spread(way)
		for lane, chunks := range s.collect(limit)[:len(batch)] {
			closures[batch[lane]] = chunks
		}
		s.release()
	})
	return closures
}

// sweep carries 64 closures through the components at once, in the order of the
// calls. Sweeps are pooled, and each costs little more than what it visits.
type sweep struct {
	*graph
	words  []uint64 // for each component, a bit for each closure that holds it
	active []uint64 // a bit for each component whose word is not zero
	blocks []bool   // for each 64 vertices, whether any is in an active component
	held   []block  // see [sweep.collect]
}

// block is 64 vertices, with a bit for each closure that holds any of them.
type block struct {
	index vertex
	lanes uint64
}

func (g *graph) newSweep() *sweep {
	if s, pooled := g.sweeps.Get().(*sweep); pooled {
		s.graph = g
		return s
	}
	n := g.successors.size()
	return &sweep{graph: g, words: make([]uint64, n), active: make([]uint64, n>>6+1), blocks: make([]bool, g.out.size()>>6+1)}
}

func (s *sweep) release() {
	for i, word := range s.active {
		for ; word != 0; word &= word - 1 {
			s.words[i<<6|bits.TrailingZeros64(word)] = 0
		}
	}
	clear(s.active)
	clear(s.blocks)
	s.held = s.held[:0]
	pool := s.sweeps
	s.graph = nil
	pool.Put(s)
}

func (s *sweep) carry(c vertex, word uint64) {
	s.words[c] |= word
	s.active[c>>6] |= 1 << (c & 63)
}

// spread passes each component's bits on to its neighbours, in topological order, so
// that each is visited once.
func (s *sweep) spread(way direction) {
	edges, i, step := &s.predecessors, 0, 1
	if way == down {
		edges, i, step = &s.successors, len(s.active)-1, -1
	}
	for ; i >= 0 && i < len(s.active); i += step {
		for done := uint64(0); s.active[i] != done; {
			bit := bits.TrailingZeros64(s.active[i] &^ done)
			if way == down {
				bit = bits.Len64(s.active[i]&^done) - 1
			}
			done |= 1 << bit
			c := vertex(i<<6 | bit)
			for _, next := range edges.of(c) {
				s.carry(next, s.words[c])
			}
			for _, v := range s.members.of(c) {
				s.blocks[v>>6] = true
			}
		}
	}
}

// collect transposes the result: from a word of closures for each vertex, to a set of
// vertices for each closure. It counts first, so that each set is allocated once.
func (s *sweep) collect(limit vertex) *[64][]chunk {
	var sizes [64]int
	for index := range limit >> 6 {
		if !s.blocks[index] {
			continue
		}
		var lanes uint64
		for _, c := range s.component[index<<6:][:64] {
			lanes |= s.words[c]
		}
		for s.held = append(s.held, block{index, lanes}); lanes != 0; lanes &= lanes - 1 {
			sizes[bits.TrailingZeros64(lanes)]++
		}
	}
	var sets [64][]chunk
	for lane, size := range sizes {
		if size > 0 {
			sets[lane] = make([]chunk, 0, size)
		}
	}
	var square [64]uint64
	for _, b := range s.held {
		for i, c := range s.component[b.index<<6:][:64] {
			square[i] = s.words[c]
		}
		transpose(&square)
		for lanes := b.lanes; lanes != 0; lanes &= lanes - 1 {
			lane := bits.TrailingZeros64(lanes)
			sets[lane] = append(sets[lane], chunk{b.index, square[lane]})
		}
	}
	return &sets
}

// transpose mirrors a square of bits, by swapping ever smaller blocks.
func transpose(square *[64]uint64) {
	for width, mask := 32, uint64(1<<32-1); width > 0; width, mask = width>>1, mask^mask<<(width>>1) {
		for i := 0; i < 64; i = (i + width + 1) &^ width {
			low, high := &square[i&63], &square[(i+width)&63]
			swap := (*low>>(width&63) ^ *high) & mask
			*low ^= swap << (width & 63)
			*high ^= swap
		}
	}
}
