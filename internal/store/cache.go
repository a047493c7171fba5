package store

import (
	"context"

	"github.com/rolewright/rolewright/internal/memory"
)

// revisionKey is a revision's stamp, by which it is cached. A revision never changes, so nothing in the cache can go stale.
type revisionKey int64

// Memory returns the budget in which the store caches revisions, and from which its callers' claims should come.
func (s *Store) Memory() *memory.Budget { return s.memory }

// SetMemory replaces the default budget. Call it before the store is used.
func (s *Store) SetMemory(budget *memory.Budget) { s.memory = budget }

// cached returns an analysed revision, or nil.
func (s *Store) cached(ctx context.Context, info Info) *Revision {
	revision, _ := s.memory.Get(ctx, revisionKey(info.stamp)).(*Revision)
	return revision
}

// keep caches a revision that [analyze] made, and that has been stored.
func (s *Store) keep(ctx context.Context, r *Revision) {
	memory.Release(ctx, r.held())
	s.memory.Put(ctx, revisionKey(r.stamp), r, r.Weight())
}

// cachedBefore returns the newest cached revision of a design from which deltas lead to the given one, or nil.
func (s *Store) cachedBefore(ctx context.Context, info Info) *Revision {
	var nearest *Revision
	for _, value := range s.memory.Values() {
		r, ok := value.(*Revision)
		// Two of a large design may not fit where one does.
		if ok && r.DesignID == info.DesignID && r.Number < info.Number && r.Number >= info.snapshot && r.Weight() < s.memory.Usage().Limit/8 &&
			(nearest == nil || r.Number > nearest.Number) {
			nearest = r
		}
	}
	if nearest == nil {
		return nil
	}
	return s.cached(ctx, nearest.Info)
}
