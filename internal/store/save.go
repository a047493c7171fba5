package store

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"

	"github.com/rolewright/rolewright/analysis"
	"github.com/rolewright/rolewright/internal/design/delta"
	"github.com/rolewright/rolewright/internal/memory"
	"github.com/rolewright/rolewright/model"
)

// Change is an edit to a design.
type Change struct {
	Design  int64
	Base    int // the revision that its author was looking at
	Author  string
	Summary string
	// Edit changes a fork of the base revision; see [model.Design.Fork]. To replace
	// the whole design, assign to *fork.
	Edit func(fork *model.Design) error
	// Decide settles what clashes with the work saved since Base; see [delta.Merge].
	// Without it, a part that both changed is a conflict.
	Decide func(delta.Clash) delta.Side
	// Finish, if set, goes on from Edit in the merged design. A rename belongs here,
	// since it must also reach what others have added.
	Finish func(fork *model.Design) error
	// Check, if set, sees the outcome just before it is stored, and can refuse it.
	Check func(*Outcome) error

	also func(conn, Info) error // further work for the save's transaction
}

// Outcome holds the design before and after a change. The two are the same
// revision if nothing changed.
type Outcome struct{ Before, After *Revision }

// Changed reports whether the change made any difference.
func (o *Outcome) Changed() bool { return o.Before != o.After }

// errOvertaken means that another server saved while this one was analysing.
var errOvertaken = errors.New("overtaken by another save")

// Save validates and analyses a change, and stores it as a new revision. If
// others were saved since its base, it is merged with them. The error is
// [model.Problems] for a malformed design, a [*ConflictError] if the merge fails,
// or whatever the change's own functions returned.
func (s *Store) Save(ctx context.Context, change Change) (*Outcome, error) {
	e, err := s.edit(ctx, change)
	if err != nil {
		return nil, err
	}
	leave, err := s.saving.enter(ctx, change.Design)
	if err != nil {
		return nil, err
	}
	defer leave()
	for {
		outcome, err := s.onNewest(ctx, e)
		if err == nil && change.Check != nil {
			err = change.Check(outcome)
		}
		if err != nil {
			return nil, err
		} else if !outcome.Changed() {
			return outcome, nil
		}
		if err = s.commit(ctx, outcome, change.also); err == nil {
			return outcome, nil
		} else if !errors.Is(err, errOvertaken) {
			return nil, fmt.Errorf("save design %d: %w", change.Design, err)
		}
		memory.Release(ctx, outcome.After.held())
	}
}

// Preview is [Store.Save] without the check and the storing.
func (s *Store) Preview(ctx context.Context, change Change) (*Outcome, error) {
	e, err := s.edit(ctx, change)
	if err != nil {
		return nil, err
	}
	return s.onNewest(ctx, e)
}

// PreviewAlone returns what a change would do if nobody had saved since its base.
func (s *Store) PreviewAlone(ctx context.Context, change Change) (*Outcome, error) {
	e, err := s.edit(ctx, change)
	if err != nil {
		return nil, err
	}
	return e.on(ctx, e.base)
}

// edited is a change whose Edit has run.
type edited struct {
	Change
	base   *Revision
	design *model.Design
}

func (s *Store) edit(ctx context.Context, change Change) (*edited, error) {
	base, err := s.At(ctx, change.Design, change.Base)
	if err != nil {
		return nil, err
	}
	fork := base.Design.Fork()
	if err := change.Edit(fork); err != nil {
		return nil, err
	}
	fork, _ = delta.Share(base.Design, fork)
	return &edited{change, base, fork}, nil
}

func (s *Store) onNewest(ctx context.Context, e *edited) (*Outcome, error) {
	head, err := s.Current(ctx, e.Design)
	if err != nil {
		return nil, err
	}
	return e.on(ctx, head)
}

// on analyses the change on top of a revision, which is its base or a later one.
func (e *edited) on(ctx context.Context, head *Revision) (*Outcome, error) {
	if head.stamp == e.base.stamp {
		return e.finish(ctx, head, e.design.Fork())
	}
	merged, clashes := delta.Merge(e.base.Design, e.design, head.Design, e.Decide)
	conflict := &ConflictError{Newest: head.Info, Parts: clashes}
	if merged != nil {
		outcome, err := e.finish(ctx, head, merged)
		if !errors.As(err, &conflict.Problems) {
			return outcome, err
		}
	}
	// An edit that is malformed by itself is no conflict. Its problems are taken from
	// the merged design if there is one, since it may name what others have added.
	if _, err := e.finish(ctx, e.base, e.design.Fork()); err != nil && merged != nil {
		return nil, conflict.Problems
	} else if err != nil {
		return nil, err
	}
	return nil, conflict
}

func (e *edited) finish(ctx context.Context, head *Revision, fork *model.Design) (*Outcome, error) {
	if e.Finish != nil {
		if err := e.Finish(fork); err != nil {
			return nil, err
		}
	}
	fork, changed := delta.Share(head.Design, fork)
	if !changed {
		return &Outcome{head, head}, nil
	}
	after, err := analyze(ctx, head, fork)
	if err != nil {
		return nil, err
	}
	after.Info = Info{DesignID: e.Design, Number: head.Number + 1, Author: e.Author, Summary: clip(e.Summary)}
	return &Outcome{head, after}, nil
}

// A revision is stored whole once the deltas since the last snapshot cost as much
// to read as a snapshot does. That bounds both the time to load any revision and
// the room that snapshots take. Costs are in bytes of JSON.
const (
	deltaOverhead = 2 << 10
	leastChain    = 128 << 10
)

// encode returns what is stored for a revision, and fills in its Info to match.
// There is no revision before the first.
func encode(before, r *Revision) []byte {
	r.stamp = rand.Int64()
	if before != nil {
		data := delta.Encode(before.Design, r.Design)
		r.snapshot, r.size, r.chain = before.snapshot, before.size, before.chain+len(data)+deltaOverhead
		if r.chain <= max(r.size, leastChain) {
			return compress(data)
		}
	}
	data := delta.Encode(new(model.Design), r.Design)
	r.snapshot, r.size, r.chain = r.Number, len(data), 0
	return compress(data)
}

func (s *Store) commit(ctx context.Context, o *Outcome, also func(conn, Info) error) error {
	data := encode(o.Before, o.After)
	if o.After.chain > 0 && o.After.checkReopens(ctx) != nil {
		data = encode(nil, o.After) // a snapshot takes less to load
	}
	if err := o.After.checkReopens(ctx); err != nil {
		return err
	}
	err := s.write(ctx, func(c conn) error {
		newest, err := c.newest(o.After.DesignID)
		if err != nil {
			return err
		}
		if newest.stamp != o.Before.stamp {
			return errOvertaken
		}
		if err := c.addRevision(o.After, data, "design.save"); err != nil || also == nil {
			return err
		}
		return also(c, o.After.Info)
	})
	if err == nil {
		s.keep(ctx, o.After)
	}
	return err
}

func (c conn) addRevision(r *Revision, data []byte, action string) error {
	r.Time = now()
	errs, warnings := r.Counts()
	err := c.exec(`INSERT INTO designs (id, name, description, revision, errors, warnings, updated) VALUES ($1, $2, $3, $4, $5, $6, $7)
		ON CONFLICT (id) DO UPDATE SET name = $2, description = $3, revision = $4, errors = $5, warnings = $6, updated = $7`,
		r.DesignID, clip(r.Design.Name), clip(r.Design.Description), r.Number, errs, warnings, r.Time.UnixMilli())
	if err != nil {
		return err
	}
	err = c.exec(`INSERT INTO revisions (`+infoColumns+`, data) VALUES ($1, $2, $3, $4, $5, $6, $7, $8, $9, $10)`,
		r.DesignID, r.Number, r.Author, r.Summary, r.Time.UnixMilli(), r.stamp, r.snapshot, r.size, r.chain, data)
	if err != nil {
		return err
	}
	return c.record(r.Author, action, r.DesignID, "revision %d: %s", r.Number, r.Summary)
}

// Counts returns the numbers of errors and of warnings that have not been accepted.
func (r *Revision) Counts() (errs, warnings int) {
	for i := range r.Findings {
		if f := &r.Findings[i]; f.Fails() {
			errs++
		} else if f.Severity == analysis.Warning && f.Accepted == nil {
			warnings++
		}
	}
	return errs, warnings
}
