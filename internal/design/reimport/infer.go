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
	for {
		found := likelyRenames(ctx, scratch, fresh, design.Imports, tried)
		for _, r := range found {
			tried[r.was] = true
		}
		if len(found) == 0 {
			break
		}
		steps := undoingSteps(scratch, found)
		undoing := make([]edit.NewName, len(steps))
		for i, step := range steps {
			undoing[i] = step.NewName
		}
		for i, err := range edit.RenameEach(ctx, scratch, undoing, edit.Follow) {
			step := steps[i]
			if err != nil && (step.wasAside || step.completes == nil) {
				return nil // a part may be left under a name that nobody gave it
			} else if err != nil {
				continue
			}
			again = append(again, edit.NewName{Part: named(step.Part, step.To), To: step.Name})
			if step.completes != nil {
				notes = append(notes, fmt.Sprintf("the %s is taken to have been renamed to %q", ledger.Key(step.completes.was), step.completes.is.Name))
			}
		}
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
	wasAside  bool
}

// undoingSteps first sets aside the parts that have each other's old names, as after a swap. It
// leaves out those whose old names will not be free.
func undoingSteps(design *model.Design, renames []likelyRename) []undoingStep {
	taken, moving, needing := map[schema.Part]bool{}, map[schema.Part]bool{}, map[schema.Part]*likelyRename{}
	for p := range ledger.Parts(design) {
		taken[p] = true
	}
	for i, r := range renames {
		moving[r.is], needing[r.was] = true, &renames[i]
	}
	for _, r := range renames {
		for stuck := r.was; taken[stuck] && !moving[stuck] && needing[stuck] != nil; {
			waiting := needing[stuck]
			delete(needing, stuck)
			moving[waiting.is], stuck = false, waiting.is
		}
	}
	var aside, back []undoingStep
	for i, r := range renames {
		if !moving[r.is] {
			continue
		}
		from := r.is
		if needing[r.is] != nil {
			from.Name = freeName(r.is.Name, func(name string) bool { return taken[named(r.is, name)] || needing[named(r.is, name)] != nil })
			aside = append(aside, undoingStep{NewName: edit.NewName{Part: r.is, To: from.Name}})
		}
		back = append(back, undoingStep{edit.NewName{Part: from, To: r.was.Name}, &renames[i], from != r.is})
	}
	return slices.Concat(aside, back)
}
