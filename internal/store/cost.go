package store

import (
	"context"
	"slices"

	"github.com/rolewright/rolewright/analysis"
	"github.com/rolewright/rolewright/internal/memory"
	"github.com/rolewright/rolewright/internal/text/yamlfile"
	"github.com/rolewright/rolewright/model"
)

// The figures in this file are bytes, measured on designs of many shapes. TestCostsFollowTheHeap holds them to the heap.

// designWeight is what a revision's design holds without its analysis.
func (i *Info) designWeight() int64 {
	const perByte, least = 5, 32 << 10
	return least + perByte*int64(i.size+i.chain)
}

// Weight estimates the bytes that a stored revision holds.
func (r *Revision) Weight() int64 { return r.designWeight() + r.footprint }

// held is what stays reserved for an analysis until it is cached, or its request ends.
func (r *Revision) held() memory.Cost { return memory.Cost{Known: r.footprint} }

// analysisCost estimates what analysing a design takes. Its sets and findings cannot be known beforehand.
func analysisCost(d *model.Design, size model.Size) memory.Cost {
	const (
		perMember, perEffect, perNode, perUser = 180, 32, 700, 200
		findingsPerSubject, setsPerSelector    = 1600, 1000
	)
	nodes, users, members, effects := int64(len(d.Roles)), int64(len(d.Users)), int64(size.Members), int64(size.Effects)
	var selectors int64
	for _, n := range d.Roles {
		selectors += int64(len(n.Assigned) + len(n.Prohibited) + len(n.Conditional))
	}
	if members > model.MaxMembers {
		return memory.Cost{} // validation refuses it before it takes memory, and names that limit
	}
	return memory.Cost{
		Known:   perMember*members + int64(size.NameBytes) + perEffect/2*effects + perNode*nodes + perUser*users,
		Guessed: perEffect/2*effects + findingsPerSubject*(nodes+users+int64(len(d.Endpoints))) + min(nodes*members*3/2, setsPerSelector*selectors),
	}
}

// analyze waits for memory, and analyses a design. It reuses what it can of an earlier revision, if there is one.
func analyze(ctx context.Context, earlier *Revision, design *model.Design) (r *Revision, err error) {
	r = new(Revision)
	if earlier != nil && slices.EqualFunc(earlier.Design.Types, design.Types, sameMembers) {
		r.members = earlier.members
	} else {
		r.members = design.Size()
	}
	cost := analysisCost(design, r.members)
	if err := memory.Reserve(ctx, cost); err != nil {
		return nil, err
	}
	if earlier == nil {
		r.Result, err = analysis.Of(ctx, design)
	} else {
		r.Result, err = earlier.Update(ctx, design)
	}
	if err != nil {
		memory.Release(ctx, cost)
		return nil, err
	}
	r.footprint = r.Footprint()
	memory.Replace(ctx, cost, r.held())
	return r, nil
}

// sameMembers reports, at little cost, that two types add about as much to a design's size.
func sameMembers(a, b *model.Type) bool {
	effects := func(t *model.Type) (n int) {
		for _, m := range t.Methods {
			n += len(m.Calls) + len(m.Reads) + len(m.Writes)
		}
		return n
	}
	return a == b || a.Name == b.Name && slices.Equal(a.Extends, b.Extends) && len(a.Methods) == len(b.Methods) &&
		len(a.Attributes) == len(b.Attributes) && effects(b) <= effects(a)+1
}

// Analyze analyses a design that is not stored, within the memory budget of the context's claim.
func Analyze(ctx context.Context, design *model.Design) (*analysis.Result, error) {
	r, err := analyze(ctx, nil, design)
	if err != nil {
		return nil, err
	}
	return r.Result, nil
}

// Parse reads a design that is to be stored, within the memory budget of the context's claim.
// One whose analysis can never fit is refused before anything that its types inherit is built.
func Parse(ctx context.Context, file string, data []byte) (*model.Design, error) {
	tree := treeCost(data)
	if err := memory.Reserve(ctx, tree); err != nil {
		return nil, err
	}
	var later memory.Cost
	design, err := model.ParseContext(ctx, file, data, func(d *model.Design) error {
		// The tree is garbage by the time of the analysis, which takes more than validation does.
		cost := analysisCost(d, d.Size())
		cost.Guessed = max(cost.Guessed-tree.Known-tree.Guessed, 0)
		err := memory.Reserve(ctx, cost)
		if err == nil {
			later = cost
		}
		return err
	})
	memory.Replace(ctx, tree.Add(later), memory.Cost{Known: (&Info{size: len(data)}).designWeight()})
	if err != nil {
		return nil, err
	}
	return design.Fork(), nil // a fork does not hold on to the tree
}

// treeCost estimates what reading a file takes. Its values are counted by their separators, which may be mere text.
func treeCost(data []byte) memory.Cost {
	const perByte, perValue = 4, 110
	values := int64(yamlfile.MostValues(data))
	if values > yamlfile.MaxValues {
		values = 0 // it is refused unread, by that limit's name
	}
	return memory.Cost{Known: perByte*int64(len(data)) + perValue*values, Guessed: perValue * values}
}

// Source returns a revision's design without analysing it, and reserves the memory to write it as a file. It waits
// for memory but is not refused for its size, so that a design can be taken out of a server that is too small for it.
func (s *Store) Source(ctx context.Context, design int64, number int) (*model.Design, error) {
	const perByte = 35
	info, err := s.direct(ctx).info(design, number)
	if err != nil {
		return nil, err
	}
	if err := memory.Reserve(ctx, memory.Cost{Guessed: perByte * int64(info.size+info.chain)}); err != nil {
		return nil, err
	}
	return s.designAt(ctx, design, number)
}
