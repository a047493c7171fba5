package reimport

import (
	"context"
	"maps"
	"reflect"
	"slices"

	"github.com/rolewright/rolewright/internal/design/ledger"
	"github.com/rolewright/rolewright/internal/design/schema"
	"github.com/rolewright/rolewright/internal/stop"
	"github.com/rolewright/rolewright/model"
)

// fit is the best score among the pairings of one part, and how many have it.
type fit struct {
	score       float64
	count, with int
}

func (f *fit) consider(score float64, with int) {
	if score > f.score {
		*f = fit{score, 1, with}
	} else if score == f.score {
		f.count++
	}
}

// recordsOf reads the record of the earlier import of the same kind as a fresh one, and those of all imports.
func recordsOf(imports []*model.Import, fresh *model.Design) (own, all ledger.Ledger) {
	own, all = ledger.Ledger{}.Read(model.Find(imports, fresh.Imports[0].Name).Facts), ledger.Ledger{}
	for _, entry := range imports {
		all.Read(entry.Facts)
	}
	return own, all
}

// likelyRenames returns the pairings that fit better than any other of either part.
func likelyRenames(ctx context.Context, design, fresh *model.Design, imports []*model.Import, tried map[schema.Part]bool) (found []likelyRename) {
	own, all := recordsOf(imports, fresh)
	missing := maps.Clone(own)
	var strangers []stranger
	displaced := newCitations(ctx, design, fresh, all).displacedRoles(own)
	for p, value := range ledger.Parts(design) {
		stop.If(ctx)
		if key := ledger.Key(p); all.Has(key) && displaced[key] == nil {
			delete(missing, key)
		} else {
			s := describeStranger(p, value)
			s.cited = displaced[key]
			strangers = append(strangers, s)
		}
	}
	if len(missing) == 0 || len(strangers) == 0 {
		return nil
	}
	positions := map[schema.Part]string{}
	for p, value := range ledger.Parts(fresh) {
		positions[p] = positionOf(value)
	}
	dropStockRemarks(strangers, own, fresh)
	members := map[schema.Part][]schema.Part{}
	for key := range missing {
		p := ledger.ParseKey(key)
		members[ledger.OwnerOf(p)] = append(members[ledger.OwnerOf(p)], schema.Part{Kind: p.Kind, Name: p.Name})
	}
	keys := slices.Sorted(maps.Keys(missing))
	ofMissing, ofStranger := make([]fit, len(keys)), make([]fit, len(strangers))
	for i, key := range keys {
		stop.If(ctx)
		was, marks := ledger.ParseKey(key), own.Marks(key)
		if !marks[ledger.Exists] || tried[was] {
			continue
		}
		ownMembers, position := members[was], positions[was]
		for j := range strangers {
			if s := &strangers[j]; s.Kind != was.Kind || s.Owner != was.Owner {
				continue
			} else if score := s.likeness(marks, ownMembers, position); score > 0 {
				ofMissing[i].consider(score, j)
				ofStranger[j].consider(score, i)
			}
		}
	}
	for i, best := range ofMissing {
		if best.count == 1 && ofStranger[best.with] == (fit{best.score, 1, i}) && ledger.Key(strangers[best.with].Part) != keys[i] {
			found = append(found, likelyRename{ledger.ParseKey(keys[i]), strangers[best.with].Part})
		}
	}
	return found
}

// dropStockRemarks keeps only the remarks that the source made of one part alone, since people copy the others
// to new parts. But a part with no source position, such as a mined role, has nothing else to be known by.
func dropStockRemarks(strangers []stranger, record ledger.Ledger, fresh *model.Design) {
	lines := map[string]int{}
	for key := range record {
		for mark := range record.Marks(key) {
			lines[mark]++
		}
	}
	for p, value := range ledger.Parts(fresh) {
		if positionOf(value) == "" {
			for _, mark := range describeStranger(p, value).remarks {
				delete(lines, mark)
			}
		}
	}
	for i := range strangers {
		strangers[i].remarks = slices.DeleteFunc(strangers[i].remarks, func(mark string) bool { return lines[mark] > 1 })
	}
}

// stranger is a part of the design that no import has a line for, or that is displaced.
type stranger struct {
	schema.Part
	position       string
	cited          []string // if it is displaced; see [citations.displacedRoles]
	marks, remarks []string
	members        map[schema.Part]bool
}

func positionOf(part reflect.Value) string {
	for _, f := range schema.Of(part.Type()).Fields {
		if f.Position && f.Shape == schema.Text {
			return f.In(part).String()
		}
	}
	return ""
}

func describeStranger(p schema.Part, value reflect.Value) stranger {
	s := stranger{Part: p, position: positionOf(value), members: map[schema.Part]bool{}}
	for _, f := range schema.Of(value.Type()).Fields {
		for _, v := range ledger.Values(f, value) {
			if s.marks = append(s.marks, ledger.Mark(f.Key, ledger.Text(v))); f.Remark {
				s.remarks = append(s.remarks, ledger.Mark(f.Key, ledger.Text(v)))
			}
		}
		for i := 0; ledger.Lined(f) && i < f.In(value).Len(); i++ {
			s.members[schema.Part{Kind: f.Part, Name: f.Elem.NameOf(f.In(value).Index(i))}] = true
		}
	}
	return s
}

// likeness scores the stranger as the part that had these marks and members, and that
// now has this position in the source. It is 0 if it is not that part.
func (s *stranger) likeness(marks map[string]bool, members []schema.Part, position string) float64 {
	if !hasAll(marks, s.cited) {
		return 0
	}
	shared, total := 0, len(marks)-1+len(members)
	for _, mark := range s.marks {
		if marks[mark] {
			shared++
		}
	}
	for _, member := range members {
		if s.members[member] {
			shared++
		}
	}
	// People do not write source positions, nor the importer's descriptions. Without those,
	// a user who was added with the roles of one who was removed would pass for that one.
	copied := s.position != "" || shared > 1 && slices.ContainsFunc(s.remarks, func(mark string) bool { return marks[mark] })
	share := float64(shared+1) / float64(total+1)
	inPlace := s.position != "" && s.position == position
	if !copied || 2*shared < total || 2*shared == total && !inPlace {
		return 0
	}
	placeCounts := 1.0
	if s.cited != nil {
		// Among displaced roles, having nothing more breaks a tie first. A line of the source may have moved.
		share, placeCounts = share+1e-4*float64(shared+1)/float64(len(s.marks)+1), 1e-12
	}
	if inPlace {
		return share + placeCounts
	}
	return share
}
