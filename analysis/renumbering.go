package analysis

// renumbering puts the ids of two designs on one scale: the newer's ids, followed
// by one for each thing that only the older has.
type renumbering[ID ~int32] struct {
	name func(int32) string
	// runs map the older's ids, in order. An edit shifts few runs of them, so a
	// set is moved a word at a time. They are nil if no id moves.
	runs []idRun
}

// idRun is a range of the older design's ids that all move by shift. It starts where the
// previous run ends, and stops before end.
type idRun struct{ end, shift int32 }

func newRenumbering[ID ~int32, T any](older, newer []T, sameIDs bool, name func(*T) string) renumbering[ID] {
	if sameIDs {
		newer = older // so that the difference that a fix makes does not keep its trial's list in memory
	}
	var gone []int
	m := renumbering[ID]{name: func(id int32) string {
		if int(id) < len(newer) {
			return name(&newer[id])
		}
		return name(&older[gone[int(id)-len(newer)]])
	}}
	if sameIDs || len(older) == 0 {
		return m
	}
	ids := make(map[string]int, len(newer))
	for i := range newer {
		ids[name(&newer[i])] = i
	}
	for i := range older {
		id, kept := ids[name(&older[i])]
		if !kept {
			id, gone = len(newer)+len(gone), append(gone, i)
		}
		if shift := int32(id - i); len(m.runs) == 0 || m.runs[len(m.runs)-1].shift != shift {
			m.runs = append(m.runs, idRun{shift: shift})
		}
		m.runs[len(m.runs)-1].end = int32(i + 1)
	}
	if len(m.runs) == 1 && m.runs[0].shift == 0 {
		m.runs = nil
	}
	return m
}

func (m renumbering[ID]) delta(older, newer Set[ID]) Delta {
	return deltaOf(Set[int32](m.move(older)), Set[int32](newer), m.name)
}

// union returns the ids, on the common scale, that either design's set has.
func (m renumbering[ID]) union(older, newer Set[ID]) Set[int32] {
	return Set[int32](m.move(older).Union(newer))
}

// move puts a set of the older design on the common scale.
func (m renumbering[ID]) move(s Set[ID]) Set[ID] {
	if m.runs == nil {
		return s
	}
	var parts []Set[ID] // each in ascending order; a new one starts where the ids step back
	add := func(index int32, bits uint64) {
		if bits == 0 {
			return
		}
		if len(parts) > 0 {
			part := &parts[len(parts)-1]
			if last := &part.chunks[len(part.chunks)-1]; last.index == index {
				last.bits |= bits
				return
			} else if last.index < index {
				part.chunks = append(part.chunks, chunk{index, bits})
				return
			}
		}
		parts = append(parts, Set[ID]{[]chunk{{index, bits}}})
	}
	runs := m.runs
	for _, c := range s.chunks {
		for left := c.bits; left != 0; {
			inRun := left
			if room := runs[0].end - c.index<<6; room < 64 {
				inRun &= 1<<max(room, 0) - 1
			}
			to := c.index<<6 + runs[0].shift
			add(to>>6, inRun<<(to&63))
			add(to>>6+1, inRun>>(64-to&63))
			if left &^= inRun; left != 0 {
				runs = runs[1:]
			}
		}
	}
	return unionOf(parts, itself)
}
