package auditor

import (
	"bufio"
	"cmp"
	"context"
	"encoding/gob"
	"errors"
	"io"
	"os"
	"slices"

	"github.com/rolewright/rolewright/internal/stop"
	"github.com/rolewright/rolewright/model"
)

// factsInMemory is how many facts are sorted at once. Further ones wait in a temporary file.
const factsInMemory = 200_000

// targetSorter takes facts by subject, and gives them back by target, in memory that does not grow with their number.
type targetSorter struct {
	targets   []target // every one in scope, in order
	positions map[target]int32
	limit     int // of pending

	pending []sortedFact
	file    *os.File
	runs    []*run
}

// sortedFact is a fact as the file holds it. Target and Subject are positions.
type sortedFact struct {
	Target, Subject int32
	Access, Basis   string
}

// run is some facts in the order of their targets.
type run struct {
	next    []sortedFact // those that have been read, and not yet taken
	decoder *gob.Decoder // of further blocks, if it lies in the file
}

// newTargetSorter fails only if the context ends.
func (s *selection) newTargetSorter(ctx context.Context, limit int) (_ *targetSorter, err error) {
	defer stop.Catch(&err)
	sorter := &targetSorter{positions: map[target]int32{}, limit: limit}
	for op := range s.operations.All() {
		stop.If(ctx)
		sorter.targets = append(sorter.targets, targetOf(s.Operations[op].Name, invoke))
	}
	for field := range s.fields.All() {
		stop.If(ctx)
		sorter.targets = append(sorter.targets, targetOf(s.Fields[field].Name, string(model.Read)), targetOf(s.Fields[field].Name, string(model.Write)))
	}
	slices.SortFunc(sorter.targets, func(a, b target) int {
		stop.If(ctx)
		return a.compare(b)
	})
	for i, t := range sorter.targets {
		stop.If(ctx)
		sorter.positions[t] = int32(i)
	}
	return sorter, nil
}

// add takes those of a subject's facts by which it reaches something.
func (s *targetSorter) add(subject int, facts []fact) error {
	for _, f := range facts {
		if f.Access != prohibited && f.Access != blocked {
			s.pending = append(s.pending, sortedFact{s.positions[f.target], int32(subject), f.Access, f.Basis})
		}
	}
	if len(s.pending) < s.limit {
		return nil
	}
	return s.spill()
}

func (s *targetSorter) sortPending() {
	slices.SortStableFunc(s.pending, func(a, b sortedFact) int { return cmp.Compare(a.Target, b.Target) })
}

// spill writes the pending facts as one run, in blocks that are read back one at a time.
func (s *targetSorter) spill() (err error) {
	const block = 256
	if s.file == nil {
		if s.file, err = os.CreateTemp("", "rolewright-report-"); err != nil {
			return err
		}
	}
	start, err := s.file.Seek(0, io.SeekCurrent)
	out := bufio.NewWriter(s.file)
	encoder := gob.NewEncoder(out)
	s.sortPending()
	for facts := range slices.Chunk(s.pending, block) {
		err = cmp.Or(err, encoder.Encode(facts))
	}
	err = cmp.Or(err, out.Flush())
	end, seekErr := s.file.Seek(0, io.SeekCurrent)
	s.runs, s.pending = append(s.runs, &run{decoder: gob.NewDecoder(io.NewSectionReader(s.file, start, end-start))}), s.pending[:0]
	return cmp.Or(err, seekErr)
}

// each yields every target, with its facts in the order of their subjects. It can be called once.
func (s *targetSorter) each(yield func(target, []sortedFact) bool) error {
	s.sortPending()
	s.runs = append(s.runs, &run{next: s.pending})
	var facts []sortedFact
	for position, t := range s.targets {
		facts = facts[:0]
		for _, r := range s.runs {
			var err error
			if facts, err = r.take(int32(position), facts); err != nil {
				return err
			}
		}
		if !yield(t, facts) {
			break
		}
	}
	return nil
}

// take appends the run's facts about one target, which must come next.
func (r *run) take(target int32, facts []sortedFact) ([]sortedFact, error) {
	for {
		for len(r.next) > 0 && r.next[0].Target == target {
			facts, r.next = append(facts, r.next[0]), r.next[1:]
		}
		if len(r.next) > 0 || r.decoder == nil {
			return facts, nil
		}
		r.next = nil // or the decoder would leave old values in fields that are zero
		if err := r.decoder.Decode(&r.next); errors.Is(err, io.EOF) {
			r.decoder = nil
		} else if err != nil {
			return nil, err
		}
	}
}

// close removes the temporary file.
func (s *targetSorter) close() {
	if s.file != nil {
		_, _ = s.file.Close(), os.Remove(s.file.Name()) // nothing rests on its content any more
	}
}
