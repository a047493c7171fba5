package analysis

import (
	"encoding/binary"
	"iter"
	"math/bits"
	"slices"
	"strings"

	"github.com/rolewright/rolewright/model"
)

// Set is an immutable set of ids. The zero value is empty.
//
// It is a bit set that leaves out its empty words, so its size follows its
// content and not the design's, and a closure can write it a word at a time.
type Set[ID ~int32] struct{ chunks []chunk }

// OperationSet is a set of operations.
type OperationSet = Set[model.OperationID]

// FieldSet is a set of fields.
type FieldSet = Set[model.FieldID]

// chunk holds the ids from 64*index on. Its bits are never all zero.
type chunk struct {
	index int32
	bits  uint64
}

// SetOf returns the set of some ids.
func SetOf[ID ~int32](ids ...ID) Set[ID] {
	if !slices.IsSorted(ids) {
		ids = slices.Sorted(slices.Values(ids))
	}
	var s Set[ID]
	if len(ids) > 64 { // growing a long list step by step leaves several times its size in garbage
		chunks := 1
		for i := 1; i < len(ids); i++ {
			if ids[i]>>6 != ids[i-1]>>6 {
				chunks++
			}
		}
		s.chunks = make([]chunk, 0, chunks)
	}
	for _, id := range ids {
		s.push(id)
	}
	return s
}

// push adds an id, no smaller than any so far, to a set that is being built.
func (s *Set[ID]) push(id ID) {
	if n := len(s.chunks); n == 0 || s.chunks[n-1].index != int32(id>>6) {
		s.chunks = append(s.chunks, chunk{index: int32(id >> 6)})
	}
	s.chunks[len(s.chunks)-1].bits |= 1 << (id & 63)
}

// replace sets a variable, unless it holds an equal set already.
func (s *Set[ID]) replace(t Set[ID]) {
	if !s.Equal(t) {
		*s = t
	}
}

// seek drops the chunks below an index.
func seek(chunks []chunk, index int32) []chunk {
	if len(chunks) == 0 || chunks[0].index >= index {
		return chunks
	}
	low, high := 1, min(len(chunks), int(index-chunks[0].index)) // indexes rise by at least one
	for low < high {
		if middle := int(uint(low+high) >> 1); chunks[middle].index < index {
			low = middle + 1
		} else {
			high = middle
		}
	}
	return chunks[low:]
}

// wordAt returns the bits at an index, and the chunks from there on.
func wordAt(chunks []chunk, index int32) (uint64, []chunk) {
	if chunks = seek(chunks, index); len(chunks) > 0 && chunks[0].index == index {
		return chunks[0].bits, chunks[1:]
	}
	return 0, chunks
}

// alike reports whether two lists, of which the first is no longer, are best walked side by side.
// Otherwise each chunk of the shorter is sought in the longer.
func alike(short, long []chunk) bool { return len(long) < 8*len(short) }

// step moves on from the lower of two chunks, or from both. It compiles to no branch, as one
// would be mispredicted half of the time.
func step(a, b chunk) (pastA, pastB int) {
	if a.index <= b.index {
		pastA = 1
	}
	if b.index <= a.index {
		pastB = 1
	}
	return pastA, pastB
}

// common returns the first positions, from i and j on, at which two lists share an id; i is len(a) if there are none.
func common(a, b []chunk, i, j int) (int, int) {
	for i < len(a) && j < len(b) {
		pastA, pastB := step(a[i], b[j])
		if a[i].bits&b[j].bits&-uint64(pastA&pastB) != 0 {
			return i, j
		}
		i, j = i+pastA, j+pastB
	}
	return len(a), j
}

// Has reports whether the set holds an id.
func (s Set[ID]) Has(id ID) bool {
	word, _ := wordAt(s.chunks, int32(id>>6))
	return word>>(id&63)&1 != 0
}

// Empty reports whether the set holds nothing.
func (s Set[ID]) Empty() bool { return len(s.chunks) == 0 }

// Len returns the number of ids.
func (s Set[ID]) Len() (n int) {
	for _, c := range s.chunks {
		n += bits.OnesCount64(c.bits)
	}
	return n
}

// countBetween returns the number of ids from first on and below end.
func (s Set[ID]) countBetween(first, end ID) (n int) {
	for _, c := range seek(s.chunks, int32(first>>6)) {
		base := ID(c.index) << 6
		if base >= end {
			break
		}
		n += bits.OnesCount64(c.bits & (1<<(end-base) - 1) >> max(first-base, 0))
	}
	return n
}

// All yields the ids in ascending order.
func (s Set[ID]) All() iter.Seq[ID] {
	return func(yield func(ID) bool) {
		for _, c := range s.chunks {
			for word := c.bits; word != 0; word &= word - 1 {
				if !yield(ID(c.index)<<6 | ID(bits.TrailingZeros64(word))) {
					return
				}
			}
		}
	}
}

// first returns the smallest id of a set that is not empty.
func (s Set[ID]) first() ID {
	return ID(s.chunks[0].index)<<6 | ID(bits.TrailingZeros64(s.chunks[0].bits))
}

// Equal reports whether two sets hold the same ids.
func (s Set[ID]) Equal(t Set[ID]) bool { return sameList(s.chunks, t.chunks) }

// SubsetOf reports whether t holds all of s.
func (s Set[ID]) SubsetOf(t Set[ID]) bool {
	rest, word := t.chunks, uint64(0)
	for _, c := range s.chunks {
		if word, rest = wordAt(rest, c.index); c.bits&^word != 0 {
			return false
		}
	}
	return true
}

// Intersects reports whether two sets share an id.
func (s Set[ID]) Intersects(t Set[ID]) bool {
	if len(s.chunks) > len(t.chunks) {
		s, t = t, s
	}
	if alike(s.chunks, t.chunks) {
		i, _ := common(s.chunks, t.chunks, 0, 0)
		return i < len(s.chunks)
	}
	rest, word := t.chunks, uint64(0)
	for _, c := range s.chunks {
		if word, rest = wordAt(rest, c.index); c.bits&word != 0 {
			return true
		}
	}
	return false
}

// Intersect returns the ids in both sets.
func (s Set[ID]) Intersect(t Set[ID]) Set[ID] {
	if len(s.chunks) > len(t.chunks) {
		s, t = t, s
	}
	if s.Empty() {
		return Set[ID]{}
	}
	both := make([]chunk, 0, 32) // on the stack, so that a small set is allocated once, at its size
	if a, b := s.chunks, t.chunks; alike(a, b) {
		for i, j := common(a, b, 0, 0); i < len(a); i, j = common(a, b, i+1, j+1) {
			both = append(both, chunk{a[i].index, a[i].bits & b[j].bits})
		}
	} else {
		for _, c := range a {
			var word uint64
			if word, b = wordAt(b, c.index); c.bits&word != 0 {
				both = append(both, chunk{c.index, c.bits & word})
			}
		}
	}
	return Set[ID]{append([]chunk(nil), both...)}
}

// Minus returns the ids of s that t lacks.
func (s Set[ID]) Minus(t Set[ID]) Set[ID] {
	if !s.Intersects(t) {
		return s
	}
	left := make([]chunk, 0, len(s.chunks))
	rest, word := t.chunks, uint64(0)
	for _, c := range s.chunks {
		if word, rest = wordAt(rest, c.index); c.bits&^word != 0 {
			left = append(left, chunk{c.index, c.bits &^ word})
		}
	}
	return Set[ID]{left}
}

// Union returns the ids in either set.
func (s Set[ID]) Union(t Set[ID]) Set[ID] {
	if t.SubsetOf(s) {
		return s
	} else if s.Empty() {
		return t
	}
	a, b := s.chunks, t.chunks
	all := make([]chunk, 0, min(len(a)+len(b), int(max(a[len(a)-1].index, b[len(b)-1].index))+1))
	for len(a) > 0 && len(b) > 0 {
		switch {
		case a[0].index < b[0].index:
			all, a = append(all, a[0]), a[1:]
		case a[0].index > b[0].index:
			all, b = append(all, b[0]), b[1:]
		default:
			all, a, b = append(all, chunk{a[0].index, a[0].bits | b[0].bits}), a[1:], b[1:]
		}
	}
	return Set[ID]{append(append(all, a...), b...)}
}

// inOneOnly returns the ids that one of two sets has and the other lacks. It allocates only for those.
func inOneOnly[ID ~int32](s, t Set[ID]) (only Set[ID]) {
	if s.Equal(t) {
		return only
	}
	a, b := s.chunks, t.chunks
	for len(a) > 0 && len(b) > 0 {
		switch {
		case a[0].index < b[0].index:
			only.chunks, a = append(only.chunks, a[0]), a[1:]
		case a[0].index > b[0].index:
			only.chunks, b = append(only.chunks, b[0]), b[1:]
		default:
			if differing := a[0].bits ^ b[0].bits; differing != 0 {
				only.chunks = append(only.chunks, chunk{a[0].index, differing})
			}
			a, b = a[1:], b[1:]
		}
	}
	return Set[ID]{append(append(only.chunks, a...), b...)}
}

// unionOf joins the sets of some items by halves, so that many small sets cost
// no more than their size times its logarithm.
func unionOf[T any, ID ~int32](items []T, set func(T) Set[ID]) Set[ID] {
	switch len(items) {
	case 0:
		return Set[ID]{}
	case 1:
		return set(items[0])
	}
	return unionOf(items[:len(items)/2], set).Union(unionOf(items[len(items)/2:], set))
}

// key returns text that is equal for equal sets alone, for use in a map.
func (s Set[ID]) key() string {
	var key strings.Builder
	var chunk [12]byte
	key.Grow(len(s.chunks) * len(chunk))
	for i := range s.chunks {
		key.Write(Set[ID]{s.chunks[i : i+1]}.appendKey(chunk[:0]))
	}
	return key.String()
}

// appendKey appends the [Set.key], for a caller that mostly finds it in its map, and then need not allocate it.
func (s Set[ID]) appendKey(key []byte) []byte {
	for _, c := range s.chunks {
		key = binary.LittleEndian.AppendUint64(binary.LittleEndian.AppendUint32(key, uint32(c.index)), c.bits)
	}
	return key
}

// groupEqual returns the positions of equal sets, in the order of the first of each.
func groupEqual[ID ~int32](sets []Set[ID]) (groups [][]int) {
	byKey := make(map[string]int, len(sets)/4)
	for i, s := range sets {
		key := s.key()
		if group, known := byKey[key]; known {
			groups[group] = append(groups[group], i)
		} else {
			byKey[key], groups = len(groups), append(groups, []int{i})
		}
	}
	return groups
}

func itself[T any](item T) T { return item }

// filter returns the ids for which keep holds.
func (s Set[ID]) filter(keep func(ID) bool) (kept Set[ID]) {
	for id := range s.All() {
		if keep(id) {
			kept.push(id)
		}
	}
	return kept
}

// any reports whether a test holds for some id.
func (s Set[ID]) any(test func(ID) bool) bool {
	for id := range s.All() {
		if test(id) {
			return true
		}
	}
	return false
}
