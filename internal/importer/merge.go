package importer

import (
	"context"

	"github.com/rolewright/rolewright/internal/design/reimport"
	"github.com/rolewright/rolewright/internal/importer/source"
	"github.com/rolewright/rolewright/model"
)

// Merge returns a design with an import brought into it; see [reimport.Merge].
func Merge(ctx context.Context, design, imported *model.Design) (*model.Design, []source.Note, error) {
	if len(imported.Imports) != 1 {
		return nil, nil, source.Refuse(model.Position{}, "this is not the result of an import")
	}
	result, err := reimport.Merge(ctx, design, imported, MergeOptions(imported))
	notes := make([]source.Note, len(result.Notes))
	for i, message := range result.Notes {
		notes[i].Message = message
	}
	if imported.OutsideUsers && !design.OutsideUsers {
		notes = append(notes, source.Note{Message: "the source also allows users whom it does not name; the design denies them until you set outside_users: true"})
	}
	return result.Design, notes, err
}

// MergeOptions returns what merging needs to know of the importer that made a design.
func MergeOptions(imported *model.Design) reimport.Options {
	return reimport.Options{MinedRoles: model.Find(imported.Imports, "matrix") != nil}
}
