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

// NameBytes returns the length of the "T.m" names of all the revision's operations and fields.
func (r *Revision) NameBytes() int64 { return int64(r.members.NameBytes) }

// checkReopens refuses an encoded revision that this server could not load again. Aliases let a small file stand for a large design.
func (r *Revision) checkReopens(ctx context.Context) error {
	return memory.Fits(ctx, r.designWeight()+r.toAnalyze)
}

// held is what stays reserved for an analysis until it is cached, or its request ends.
func (r *Revision) held() memory.Cost { return memory.Cost{Known: r.footprint} }

// analysisCost estimates what analysing a design takes. Its sets and findings cannot be known beforehand.
func analysisCost(d *model.Design, size model.Size) memory.Cost {
	const (
		perMember, perNode, perUser         = 180, 700, 200
		findingsPerSubject, setsPerSelector = 1600, 1000
		// Every effect is an edge of the graph. The rest is saved where subtypes share their lists.
		perEdge, perOwnEffect = 12, 20
	)
	nodes, users, members, effects := int64(len(d.Roles)), int64(len(d.Users)), int64(size.Members), int64(size.Effects)
	var selectors int64
	for _, n := range d.Roles {
		selectors += int64(len(n.Assigned) + len(n.Prohibited) + len(n.Conditional))
	}
	if members > model.MaxMembers {
		return memory.Cost{} // validation refuses it before it takes memory, and names that limit
	}
	inherited := inheritedSets(d.Roles, members)
	return memory.Cost{
		Known:   perMember*members + int64(size.NameBytes) + perEdge*effects + perNode*nodes + perUser*users + inherited,
		Guessed: perOwnEffect*effects + findingsPerSubject*(nodes+users+int64(len(d.Endpoints))) + max(min(nodes*members*3/2, setsPerSelector*selectors)-inherited, 0),
	}
}

// inheritedSets estimates the least that a deep hierarchy's sets take: a node that is assigned
// anything has a set of its own, with about an operation for each selector on its longest line of ancestors.
func inheritedSets(nodes []*model.Node, members int64) (bytes int64) {
	const operationsPerByte = 4
	uncounted, counts := make(map[string]*model.Node, len(nodes)), make(map[string]int64, len(nodes))
	for _, n := range nodes {
		uncounted[n.Name] = n
	}
	var count func(name string) int64
	count = func(name string) int64 {
		if n := uncounted[name]; n != nil {
			delete(uncounted, name) // the design is not yet known to have no cycle
			var most int64
			for _, parent := range n.Parents {
				most = max(most, count(parent))
			}
			if counts[name] = most + int64(len(n.Assigned)); len(n.Assigned) > 0 {
				bytes += min(counts[name], members) / operationsPerByte
			}
		}
		return counts[name]
	}
	for _, n := range nodes {
		count(n.Name)
	}
	return bytes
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
	r.footprint, r.toAnalyze = r.Footprint(), cost.Known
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
