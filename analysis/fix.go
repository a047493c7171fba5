package analysis

import (
	"context"
	"errors"
	"slices"

	"github.com/rolewright/rolewright/model"
)

// Fix is an edit that makes a finding go away, with its side effects.
type Fix struct {
	Label string // an action, such as "Remove the assignment T.m from Nurse"
	// Access is who gains and loses what.
	Access *Difference
	// Introduced and Resolved are the other errors and warnings that the fix causes and removes.
	Introduced, Resolved []Finding `json:"-"`

	// Came and Went equal Introduced and Resolved.
	//
	// Deprecated: Use Introduced and Resolved.
	Came, Went []Finding

	edit    func(*model.Design)
	retry   func(context.Context, *model.Design) (*Result, error) // if not nil, a quicker way to try it
	lifts   []lift                                                // the prohibitions that the edit removes, if [andLift] made it
	spare   *spareLifts                                           // if not nil, more to lift if this edit does not mend the finding
	loosens bool                                                  // it drops or weakens the constraint, and leaves access as it is
}

// Apply returns a fork of a design with the fix made.
func (f Fix) Apply(d *model.Design) *model.Design {
	fork := d.Fork()
	f.edit(fork)
	return fork
}

// Fixes tries the edits that might resolve one of this result's findings, and
// returns those that do: first those that introduce no error, and last those
// that only loosen a constraint. Every error has at least one. It fails only if the context ends.
func (r *Result) Fixes(ctx context.Context, f Finding) ([]Fix, error) { return r.fixes(ctx, f, false) }

// BriefFixes is [Result.Fixes] for a caller that only asks who gains and who loses, at much less
// cost. The changes may leave out what is reached, read and written, and conditions.
func (r *Result) BriefFixes(ctx context.Context, f Finding) ([]Fix, error) {
	return r.fixes(ctx, f, true)
}

func (r *Result) fixes(ctx context.Context, f Finding, brief bool) ([]Fix, error) {
	if f.remedies == nil {
		return nil, nil
	}
	var fixes []Fix
	offered := func(fix *Fix) bool {
		return slices.ContainsFunc(fixes, func(other Fix) bool { return other.Label == fix.Label })
	}
	for _, remedy := range f.remedies() {
		if offered(&remedy) {
			continue
		}
		fix, err := r.mending(ctx, f, remedy, brief)
		if err != nil {
			return nil, err
		} else if fix != nil && (remedy.spare == nil || !offered(fix)) {
			fixes = append(fixes, *fix)
		}
	}
	rank := func(fix Fix) int {
		if fix.loosens {
			return 2
		} else if slices.ContainsFunc(fix.Introduced, Finding.Fails) {
			return 1
		}
		return 0
	}
	slices.SortStableFunc(fixes, func(a, b Fix) int { return rank(a) - rank(b) })
	return fixes, nil
}

// mending returns a remedy with its side effects, widened if it must be, or nil if it does not mend a finding.
func (r *Result) mending(ctx context.Context, f Finding, remedy Fix, brief bool) (*Fix, error) {
	mends := func(fix *Fix) (bool, error) { return r.assess(ctx, f, fix, brief) }
	switch ok, err := mends(&remedy); {
	case ok:
		return &remedy, nil
	case err != nil || remedy.spare == nil:
		return nil, err
	}
	return remedy.spare.fewest(mends)
}

// assess reports whether a fix mends a finding, and if so fills in its side effects.
func (r *Result) assess(ctx context.Context, f Finding, fix *Fix, brief bool) (mends bool, err error) {
	if fix.edit == nil {
		return false, nil
	}
	o, err := r.try(ctx, f, *fix)
	if errors.As(err, new(model.Problems)) {
		return false, nil
	} else if err != nil || !slices.ContainsFunc(o.resolved, func(gone Finding) bool { return gone.identity() == f.identity() }) {
		return false, err
	}
	aside := func(other Finding) bool { return other.Severity == Note || other.identity() == f.identity() }
	c := newComparison(r, o.after, brief)
	c.onlyUsers = o.users
	fix.Introduced, fix.Resolved, fix.Access = slices.DeleteFunc(o.introduced, aside), slices.DeleteFunc(o.resolved, aside), c.difference()
	for i := range fix.Introduced {
		fix.Introduced[i].remedies = nil // they would keep the whole trial in memory
		if fix.Introduced[i].graph == o.after.graph && r.sharesIDs(o.after) {
			fix.Introduced[i].graph = r.graph // likewise; it only names operations
		}
	}
	fix.labelLesserRisk(f)
	fix.Came, fix.Went = fix.Introduced, fix.Resolved
	return true, nil
}
