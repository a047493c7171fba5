package analysis

import (
	"math/bits"
	"slices"

	"github.com/rolewright/rolewright/model"
)

// triggers finds the routes that an operation may open: those that have it as the most general
// operation of a selector in By.
type triggers struct {
	words  []uint64 // a plain bit set of those operations
	before []int32  // how many of them the earlier words hold
	opened [][]int  // the positions of the routes, for each of them in order
}

func newTriggers(opened map[model.OperationID][]int, operations int) triggers {
	t := triggers{words: make([]uint64, operations/64+1), before: make([]int32, operations/64+1)}
	for op := range opened {
		t.words[op>>6] |= 1 << (op & 63)
	}
	for i, word := range t.words {
		for t.before[i] = int32(len(t.opened)); word != 0; word &= word - 1 {
			t.opened = append(t.opened, opened[model.OperationID(i<<6|bits.TrailingZeros64(word))])
		}
	}
	return t
}

func (t *triggers) anyIn(ops OperationSet) bool {
	return t.opened != nil && slices.ContainsFunc(ops.chunks, func(c chunk) bool { return c.bits&t.words[c.index] != 0 })
}

// frontier is the state of one search for escalations. It is used again for the next, and is cleared
// only where it was written, so that a search costs what it gains, and not the design's size.
type frontier struct {
	*triggers
	rights  []uint64 // a plain bit set
	written []int32  // its words that are not zero

	search    int32   // counts the searches
	triggered []int32 // for each route, the last search that triggered it
	met       []int32 // for each user, the last search that came to it
	pending   []int   // the routes that are triggered, and not yet taken
	moves     []move
}

// begin starts a search from some rights.
func (a *assessor) begin(start OperationSet) *frontier {
	if a.frontier == nil {
		t := &a.routes.triggers
		a.frontier = &frontier{triggers: t, rights: make([]uint64, len(t.words)), triggered: make([]int32, len(a.routes.list)), met: make([]int32, len(a.Users))}
	}
	f := a.frontier
	for _, index := range f.written {
		f.rights[index] = 0
	}
	f.search, f.written, f.pending, f.moves = f.search+1, f.written[:0], f.pending[:0], f.moves[:0]
	if a.self != nobody {
		f.meet(a.self)
	}
	f.gain(start)
	return f
}

// gain adds rights, and triggers the routes of those that are new.
func (f *frontier) gain(ops OperationSet) {
	for _, c := range ops.chunks {
		had := f.rights[c.index]
		if had == 0 {
			f.written = append(f.written, c.index)
		}
		f.rights[c.index] = had | c.bits
		all := f.words[c.index]
		for fresh := c.bits &^ had & all; fresh != 0; fresh &= fresh - 1 {
			below := fresh&-fresh - 1
			for _, route := range f.opened[int(f.before[c.index])+bits.OnesCount64(all&below)] {
				if f.triggered[route] != f.search {
					f.triggered[route], f.pending = f.search, append(f.pending, route)
				}
			}
		}
	}
}

// holds reports whether the rights include all of some operations.
func (f *frontier) holds(ops OperationSet) bool {
	for _, c := range ops.chunks {
		if c.bits&^f.rights[c.index] != 0 {
			return false
		}
	}
	return true
}

// meet reports whether the search comes to a user for the first time.
func (f *frontier) meet(id model.UserID) (first bool) {
	first, f.met[id] = f.met[id] != f.search, f.search
	return first
}

// opens reports whether the rights meet all of a route's needs.
func (f *frontier) opens(r *route) bool {
	for _, choices := range r.needs {
		if !slices.ContainsFunc(choices, f.holds) {
			return false
		}
	}
	return true
}

// used returns the operations by which the rights meet the needs of an open route.
func (f *frontier) used(r *route) []model.OperationID {
	used := make([]model.OperationID, len(r.needs))
	for i, choices := range r.needs {
		used[i] = choices[slices.IndexFunc(choices, f.holds)].first()
	}
	return used
}
