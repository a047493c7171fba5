package model

import (
	"hash/maphash"
	"slices"
)

// nameTable finds a name in a list of different names. A design may have one for each
// type, with millions of names in all, and a map would take five times the memory.
type nameTable struct {
	names []string
	slots []int32 // a hash table of 1 + positions, with linear probing; nil for a short list
}

var nameSeed = maphash.MakeSeed()

func newNameTable(names []string) nameTable {
	const shortList = 16
	t := nameTable{names: names}
	if len(names) > shortList {
		t.slots = make([]int32, 2*len(names))
		for i, name := range names {
			*t.slot(name) = int32(i + 1)
		}
	}
	return t
}

// index returns a name's position, or -1.
func (t *nameTable) index(name string) int {
	if t.slots == nil {
		return slices.Index(t.names, name)
	}
	return int(*t.slot(name)) - 1
}

// slot returns the slot that holds a name, or else the free one where it belongs.
func (t *nameTable) slot(name string) *int32 {
	i := int(maphash.String(nameSeed, name) >> 32 * uint64(len(t.slots)) >> 32)
	for t.slots[i] != 0 && t.names[t.slots[i]-1] != name {
		if i++; i == len(t.slots) {
			i = 0
		}
	}
	return &t.slots[i]
}
