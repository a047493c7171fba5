package store

import (
	"context"
	"fmt"
	"time"

	"github.com/rolewright/rolewright/analysis"
	"github.com/rolewright/rolewright/internal/design/delta"
	"github.com/rolewright/rolewright/internal/memory"
	"github.com/rolewright/rolewright/model"
)

// Info says who made a revision, when and why. Numbers start at 1 in each design.
type Info struct {
	DesignID int64     `json:"design"`
	Number   int       `json:"revision"`
	Author   string    `json:"author"`
	Summary  string    `json:"summary"`
	Time     time.Time `json:"time"`

	// The schema explains these.
	stamp                 int64
	snapshot, size, chain int
}

const infoColumns = `design_id, number, author, summary, created, stamp, snapshot, size, chain`

func (i *Info) fields() []any {
	return []any{&i.DesignID, &i.Number, &i.Author, &i.Summary, millis{&i.Time}, &i.stamp, &i.snapshot, &i.size, &i.chain}
}

// Revision is a state of a design, analysed. It is shared and must not be changed.
type Revision struct {
	Info
	*analysis.Result

	members   model.Size
	footprint int64 // of the Result
	toAnalyze int64 // what its analysis is known to take beforehand
}

// Current returns a design's newest revision.
func (s *Store) Current(ctx context.Context, design int64) (*Revision, error) {
	info, err := s.direct(ctx).newest(design)
	if err != nil {
		return nil, err
	}
	return s.load(ctx, info)
}

// At returns a revision by its number.
func (s *Store) At(ctx context.Context, design int64, number int) (*Revision, error) {
	info, err := s.direct(ctx).info(design, number)
	if err != nil {
		return nil, err
	}
	return s.load(ctx, info)
}

// History lists a design's revisions, the newest first.
func (s *Store) History(ctx context.Context, design int64, offset, limit int) ([]Info, error) {
	return all(s.direct(ctx), (*Info).fields, `SELECT `+infoColumns+` FROM revisions
		WHERE design_id = $1 ORDER BY number DESC LIMIT $2 OFFSET $3`, design, limit, max(offset, 0))
}

// HistoryBefore is [Store.History] from a fixed place, which new saves do not move.
func (s *Store) HistoryBefore(ctx context.Context, design int64, number, limit int) ([]Info, error) {
	return all(s.direct(ctx), (*Info).fields, `SELECT `+infoColumns+` FROM revisions
		WHERE design_id = $1 AND number < $2 ORDER BY number DESC LIMIT $3`, design, number, limit)
}

func (c conn) newest(design int64) (Info, error) {
	return one(c, (*Info).fields, `SELECT `+infoColumns+` FROM revisions WHERE design_id = $1 ORDER BY number DESC LIMIT 1`, design)
}

func (c conn) info(design int64, number int) (Info, error) {
	return one(c, (*Info).fields, `SELECT `+infoColumns+` FROM revisions WHERE design_id = $1 AND number = $2`, design, number)
}

// load returns a revision from the cache, or else analyses it. Those who ask for it meanwhile share that analysis.
func (s *Store) load(ctx context.Context, info Info) (*Revision, error) {
	if cached := s.cached(ctx, info); cached != nil {
		return cached, nil
	}
	leave, err := s.loading.enter(ctx, info.DesignID)
	if err != nil {
		return nil, err
	}
	defer leave()
	if cached := s.cached(ctx, info); cached != nil {
		return cached, nil
	}
	// An analysis mostly takes a few times what its design does. Asking for that now saves a second wait.
	// The deltas do not count, since most of them replace something.
	const analysisPerByte = 30
	held := memory.Cost{Known: info.designWeight()}
	expected := memory.Cost{Known: held.Known, Guessed: analysisPerByte * int64(info.size)}
	if err := memory.Reserve(ctx, expected); err != nil {
		return nil, err
	}
	memory.Replace(ctx, expected, held)
	var revision *Revision
	design, start, err := s.rebuild(ctx, info)
	if err == nil {
		revision, err = analyze(ctx, start, design)
	}
	if memory.Release(ctx, held); err != nil {
		return nil, fmt.Errorf("load revision %d of design %d: %w", info.Number, info.DesignID, err)
	}
	revision.Info = info
	s.keep(ctx, revision)
	return revision, nil
}

// rebuild makes a revision's design by applying deltas to the nearest cached
// revision, which it also returns, or else to the last snapshot.
func (s *Store) rebuild(ctx context.Context, info Info) (design *model.Design, start *Revision, err error) {
	var deltas [][]byte
	err = s.read(ctx, func(c conn) (err error) {
		if err := c.stillStored(info); err != nil {
			return err
		}
		first := info.snapshot
		design = new(model.Design)
		if near := s.cachedBefore(ctx, info); near != nil && c.stillStored(near.Info) == nil {
			start, design, first = near, near.Design, near.Number+1
		}
		deltas, err = all(c, itself[[]byte], `SELECT data FROM revisions
			WHERE design_id = $1 AND number BETWEEN $2 AND $3 ORDER BY number`, info.DesignID, first, info.Number)
		if err == nil && len(deltas) != info.Number-first+1 {
			err = fmt.Errorf("the database is damaged: a revision between %d and %d is missing", first, info.Number)
		}
		return err
	})
	if err != nil {
		return nil, nil, err
	}
	for _, data := range deltas {
		if err := ctx.Err(); err != nil {
			return nil, nil, err
		}
		if data, err = decompress(data); err == nil {
			design, err = delta.Apply(design, data)
		}
		if err != nil {
			return nil, nil, fmt.Errorf("the database is damaged: %w", err)
		}
	}
	return design, start, nil
}

// stillStored returns ErrNotFound if a revision has been deleted, or replaced by
// restoring a backup.
func (c conn) stillStored(info Info) error {
	_, err := value[int](c, `SELECT 1 FROM revisions WHERE design_id = $1 AND number = $2 AND stamp = $3`, info.DesignID, info.Number, info.stamp)
	return err
}
