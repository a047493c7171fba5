package analysis

import (
	"unsafe"

	"github.com/rolewright/rolewright/model"
)

// Footprint estimates the bytes that the result holds besides its design, with what it builds
// when first asked. Parts that it shares with an earlier result count in full.
func (r *Result) Footprint() int64 {
	const (
		perMember = 190 // an operation or a field, with its index and its vertices in the graph
		perEdge   = 32  // a call or an access, in the catalog and in both directions of the graph
		perNode   = int(unsafe.Sizeof(node{})+unsafe.Sizeof(model.ResolvedNode{})) + 100
		perUser   = int(unsafe.Sizeof(model.ResolvedUser{})) + 60
		perCover  = int(unsafe.Sizeof(cover{})) + 60
		perRoute  = 1 << 10 // an endpoint, resolved and surveyed
	)
	t := tally{seen: map[*chunk]bool{}}
	t.bytes = perMember*(len(r.Operations)+len(r.Fields)) + perEdge*len(r.graph.out.to) + perNode*len(r.nodes) + perUser*len(r.Users) +
		perCover*len(r.covers) + perRoute*len(r.Design.Endpoints)
	t.addMembers(r.Catalog)
	for _, c := range r.covers {
		t.addSets(c.all.chunks, c.public.chunks, c.fields.chunks)
	}
	depths := make([]int, len(r.nodes)) // at least the number of each node's ancestors, for its ancestry
	for _, id := range r.Order {
		t.addNode(r.nodes[id])
		for _, parent := range r.Nodes[id].ParentIDs {
			depths[id] = min(depths[id]+depths[parent]+1, len(r.nodes))
		}
		t.bytes += min(depths[id], len(r.nodes)/64) * chunkBytes
	}
	t.bytes += cap(r.Findings) * int(unsafe.Sizeof(Finding{}))
	for i := range r.Findings {
		t.addFinding(&r.Findings[i])
	}
	return int64(t.bytes)
}

const chunkBytes = int(unsafe.Sizeof(chunk{}))

// tally adds up bytes. A large set counts once, however many hold it.
type tally struct {
	bytes int
	seen  map[*chunk]bool
}

func (t *tally) addSets(sets ...[]chunk) {
	const large = 8
	for _, chunks := range sets {
		if len(chunks) >= large {
			if t.seen[&chunks[0]] {
				continue
			}
			t.seen[&chunks[0]] = true
		}
		t.bytes += cap(chunks) * chunkBytes
	}
}

// addMembers counts the names of members, and takes off the lists of effects that subtypes share.
func (t *tally) addMembers(c *model.Catalog) {
	const shortName, savedBySharing = 16, 18 // a short name is counted with its member
	seen := map[any]bool{}
	for i := range c.Operations {
		op := &c.Operations[i]
		if t.bytes += len(c.Types[op.Type].Name) + max(len(op.Method.Name)-shortName, 0); op.Type != op.Declarer {
			t.bytes -= savedBySharing * (repeated(seen, op.Calls) + repeated(seen, op.Reads) + repeated(seen, op.Writes))
		}
	}
	for i := range c.Fields {
		t.bytes += max(len(c.Fields[i].Attribute.Name)-shortName, 0)
	}
}

// repeated returns the length of a long list that has been seen before, or else 0.
func repeated[T any](seen map[any]bool, list []T) int {
	const long = 16
	if len(list) < long {
		return 0
	} else if seen[&list[0]] {
		return len(list)
	}
	seen[&list[0]] = true
	return 0
}

func (t *tally) addNode(n *node) {
	for _, s := range [...]*Sets{&n.Sets, &n.own} {
		t.addSets(s.Assigned.chunks, s.Prohibited.chunks, s.Blocked.chunks, s.Allowed.chunks)
	}
	for _, reach := range [...]*Reach{&n.reach, &n.mayReach} {
		t.addSets(reach.Operations.chunks, reach.Reads.chunks, reach.Writes.chunks)
	}
	t.addSets(n.byName.chunks, n.withheld.chunks, n.possible.chunks, n.conditional.chunks, n.conditionalReach.chunks,
		n.granted.chunks, n.mayBlock.chunks, n.intricate.chunks, n.layered.chunks, n.sometimes.chunks)
	const perClause = 1 << 10 // with its share of what the solver remembers
	t.bytes += perClause*(len(n.grants)+len(n.prohibitions)) + 8*(len(n.assigned.covers)+len(n.prohibited.covers))
}

func (t *tally) addFinding(f *Finding) {
	const text, remedies = int(unsafe.Sizeof("")), 200
	t.addSets(f.operations.chunks)
	t.bytes += remedies + len(f.Message) + len(f.Entry) + text*(len(f.At)+len(f.Path)+len(f.Related)+len(f.evidence)) +
		cap(f.Derivations)*int(unsafe.Sizeof(Derivation{})) + cap(f.Steps)*2*int(unsafe.Sizeof(Step{}))
	for _, d := range f.Derivations {
		t.bytes += text * (len(d.Chain) + len(d.Path))
	}
	for _, detail := range f.Details {
		t.bytes += text + len(detail)
	}
}
