package reimport

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/rolewright/rolewright/internal/design/edit"
	"github.com/rolewright/rolewright/internal/design/ledger"
	"github.com/rolewright/rolewright/internal/design/schema"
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
	var again []edit.NewName
	for more := true; more; {
		found := likelyRenames(ctx, scratch, fresh, design.Imports, tried)
		for _, r := range found {
			tried[r.was] = true
		}
		steps := undoingSteps(scratch, found)
		undoing := make([]edit.NewName, len(steps))
		for i, step := range steps {
			undoing[i] = step.NewName
		}
		for i, err := range edit.RenameEach(ctx, scratch, undoing, edit.Follow) {
			step := steps[i]
			if err != nil && step.inRing {
				return nil // a part may be left under a name that nobody gave it
			} else if err != nil {
				continue
			}
			again = append(again, edit.NewName{Part: named(step.Part, step.To), To: step.Name})
			if step.completes != nil {
				notes = append(notes, fmt.Sprintf("the %s is taken to have been renamed to %q, and keeps that name", ledger.Key(step.completes.was), step.completes.is.Name))
			}
		}
		more = len(found) > 0
	}
	// Making them again leaves the records.
	scratch.Imports = design.Imports
	slices.Reverse(again)
	slices.Reverse(notes)
	if errors.Join(edit.RenameEach(ctx, scratch, again, edit.Follow)...) != nil {
		return nil
	}
	design.Imports = scratch.Imports
	return notes
}

type likelyRename struct{ was, is schema.Part }

// undoingStep is one of the renames that give parts their old names back.
type undoingStep struct {
	edit.NewName
	completes *likelyRename // nil if it only sets a part aside
	inRing    bool
}

// undoingSteps orders the undoing of some renames so that each old name is free when it is needed.
// Of parts that have taken each other's names in a ring, as in a swap, one is set aside meanwhile.
func undoingSteps(design *model.Design, renames []likelyRename) (steps []undoingStep) {
	holder, needing := map[schema.Part]*likelyRename{}, map[schema.Part]*likelyRename{}
	for i, r := range renames {
		holder[r.is], needing[r.was] = &renames[i], &renames[i]
	}
	vacate := func(free schema.Part, inRing bool) {
		for r := needing[free]; r != nil; r = needing[r.is] {
			delete(needing, r.was)
			steps = append(steps, undoingStep{edit.NewName{Part: r.is, To: r.was.Name}, r, inRing})
		}
	}
	for _, r := range renames {
		if holder[r.was] == nil {
			vacate(r.was, false)
		}
	}
	for i, r := range renames {
		if needing[r.was] == nil {
			continue
		}
		aside := freeName(r.is.Name, func(name string) bool { return has(design, named(r.is, name)) || holder[named(r.is, name)] != nil })
		delete(needing, r.was)
		steps = append(steps, undoingStep{edit.NewName{Part: r.is, To: aside}, nil, true})
		vacate(r.is, true)
		steps = append(steps, undoingStep{edit.NewName{Part: named(r.is, aside), To: r.was.Name}, &renames[i], true})
	}
	return steps
}
