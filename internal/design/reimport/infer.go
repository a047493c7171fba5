package reimport

import (
	"context"
	"fmt"
	"maps"
	"reflect"
	"slices"

	"github.com/rolewright/rolewright/internal/design/edit"
	"github.com/rolewright/rolewright/internal/design/ledger"
	"github.com/rolewright/rolewright/internal/design/schema"
	"github.com/rolewright/rolewright/internal/stop"
	"github.com/rolewright/rolewright/model"
)

// inferRenames finds the imported parts that were renamed in a text editor, and records
// those renames in the design's imports as the app would have. It returns a note for each.
//
// A part is taken for one that the design lacks only if it is plainly a copy of something
// imported, has most of what the source said of that part, and no other pairing fits as well.
func inferRenames(ctx context.Context, design, fresh *model.Design) (notes []string) {
	if model.Find(design.Imports, fresh.Imports[0].Name) == nil {
		return nil
	}
	// Undoing one rename in a scratch design lets the parts that name it be recognised.
	scratch, tried := design.Fork(), map[schema.Part]bool{}
	scratch.Imports = nil
	var undone []likelyRename
	for more := true; more; {
		found := likelyRenames(ctx, scratch, fresh, design.Imports, tried)
		for _, r := range found {
			stop.If(ctx)
			tried[r.was] = true
			if _, err := edit.Rename(ctx, scratch, ledger.Path(r.is), r.was.Name, edit.Follow); err == nil {
				undone = append(undone, r)
			}
		}
		more = len(found) > 0
	}
	// Making them again leaves the records.
	scratch.Imports = design.Imports
	for _, r := range slices.Backward(undone) {
		if _, err := edit.Rename(ctx, scratch, ledger.Path(r.was), r.is.Name, edit.Follow); err != nil {
			return nil
		}
		notes = append(notes, fmt.Sprintf("the %s is taken to have been renamed to %q, and keeps that name", ledger.Key(r.was), r.is.Name))
	}
	design.Imports = scratch.Imports
	return notes
}

type likelyRename struct {
	was, is schema.Part
	score   float64
}

func likelyRenames(ctx context.Context, design, fresh *model.Design, imports []*model.Import, tried map[schema.Part]bool) (found []likelyRename) {
	own, all := ledger.Ledger{}.Read(model.Find(imports, fresh.Imports[0].Name).Facts), ledger.Ledger{}
	for _, entry := range imports {
		all.Read(entry.Facts)
	}
	missing := maps.Clone(own)
	var strangers []stranger
	for p, value := range ledger.Parts(design) {
		stop.If(ctx)
		if key := ledger.Key(p); all.Has(key) {
			delete(missing, key)
		} else {
			strangers = append(strangers, describeStranger(p, value))
		}
	}
	if len(missing) == 0 || len(strangers) == 0 {
		return nil
	}
	positions := map[schema.Part]string{}
	for p, value := range ledger.Parts(fresh) {
		positions[p] = positionOf(value)
	}
	members := map[schema.Part][]schema.Part{}
	for key := range missing {
		p := ledger.ParseKey(key)
		members[ledger.OwnerOf(p)] = append(members[ledger.OwnerOf(p)], schema.Part{Kind: p.Kind, Name: p.Name})
	}
	for _, key := range slices.Sorted(maps.Keys(missing)) {
		stop.If(ctx)
		was, marks := ledger.ParseKey(key), own.Marks(key)
		if !marks[ledger.Exists] || tried[was] {
			continue
		}
		for _, s := range strangers {
			if s.Kind != was.Kind || s.Owner != was.Owner {
				continue
			}
			if score := s.likeness(marks, members[was], positions[was]); score > 0 {
				found = append(found, likelyRename{was, s.Part, score})
			}
		}
	}
	return unrivalled(found)
}

// unrivalled keeps the pairings that fit better than any other of either part.
func unrivalled(pairings []likelyRename) []likelyRename {
	type best struct {
		score float64
		count int
	}
	bests := map[schema.Part]best{}
	for _, r := range pairings {
		for _, p := range []schema.Part{r.was, r.is} {
			if b := bests[p]; r.score > b.score {
				bests[p] = best{r.score, 1}
			} else if r.score == b.score {
				bests[p] = best{r.score, b.count + 1}
			}
		}
	}
	return slices.DeleteFunc(pairings, func(r likelyRename) bool {
		return bests[r.was] != best{r.score, 1} || bests[r.is] != best{r.score, 1}
	})
}

// stranger is a part of the design that no import has a line for.
type stranger struct {
	schema.Part
	position       string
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
func (s stranger) likeness(marks map[string]bool, members []schema.Part, position string) float64 {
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
	switch {
	case copied && s.position != "" && s.position == position && 2*shared >= total:
		return 1 + share
	case copied && 2*shared > total:
		return share
	}
	return 0
}
