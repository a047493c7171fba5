package store

import (
	"context"
	"fmt"
	"slices"

	"github.com/rolewright/rolewright/internal/design/delta"
	"github.com/rolewright/rolewright/internal/design/renames"
	"github.com/rolewright/rolewright/model"
)

// renamesBetween follows users and roles from one revision to another, which may
// be older. It looks at every revision between them, so that a user who leaves is
// not taken for one who joins later.
func (s *Store) renamesBetween(ctx context.Context, design int64, from, to int) (total renames.Set, err error) {
	edits, err := s.renamesAfter(ctx, design, min(from, to), max(from, to))
	if from > to {
		slices.Reverse(edits)
	}
	for _, edit := range edits {
		if from > to {
			edit = edit.Reversed()
		}
		total = total.Then(edit)
	}
	return total, err
}

// renamesAfter returns what each revision after first, up to last, renamed.
func (s *Store) renamesAfter(ctx context.Context, design int64, first, last int) ([]renames.Set, error) {
	infos, err := all(s.direct(ctx), (*Info).fields, `SELECT `+infoColumns+` FROM revisions
		WHERE design_id = $1 AND number > $2 AND number <= $3 ORDER BY number`, design, first, last)
	if err != nil {
		return nil, err
	}
	edits := make([]renames.Set, len(infos))
	var previous *model.Design // the design before the next revision, if it is at hand
	for i, info := range infos {
		if known, ok := s.renames.Load(info.stamp); ok {
			edits[i], previous = known.(renames.Set), nil
			continue
		}
		if previous == nil {
			if previous, err = s.designAt(ctx, design, info.Number-1); err != nil {
				return nil, err
			}
		}
		next, err := s.direct(ctx).applyRevision(previous, info)
		if err != nil {
			return nil, err
		}
		edits[i], previous = renames.Between(previous, next), next
		s.renames.Store(info.stamp, edits[i])
	}
	return edits, nil
}

// designAt returns a revision's design without analysing it.
func (s *Store) designAt(ctx context.Context, design int64, number int) (*model.Design, error) {
	info, err := s.direct(ctx).info(design, number)
	if err != nil {
		return nil, err
	}
	if cached, ok := s.memory.Peek(revisionKey(info.stamp)).(*Revision); ok {
		return cached.Design, nil
	}
	rebuilt, _, err := s.rebuild(ctx, info)
	return rebuilt, err
}

// applyRevision returns a revision's design, given that of the revision before.
func (c conn) applyRevision(previous *model.Design, info Info) (next *model.Design, err error) {
	data, err := value[[]byte](c, `SELECT data FROM revisions WHERE design_id = $1 AND number = $2 AND stamp = $3`, info.DesignID, info.Number, info.stamp)
	if err != nil {
		return nil, err
	}
	if info.snapshot == info.Number {
		previous = new(model.Design)
	}
	if data, err = decompress(data); err == nil {
		next, err = delta.Apply(previous, data)
	}
	if err != nil {
		return nil, fmt.Errorf("the database is damaged: %w", err)
	}
	return next, nil
}
