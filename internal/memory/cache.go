package memory

import (
	"container/list"
	"context"
)

// entry is a cached value. While a claim pins it, evicting it would free nothing, so it counts as taken.
type entry struct {
	key, value any
	weight     int64
	urgent     bool
	pool       *pool
	place      *list.Element // in pool.recent; nil once it has left the cache
	pins       int
}

// Get returns the cached value of a key, or nil. It counts as in use until the context's claim ends.
func (b *Budget) Get(ctx context.Context, key any) any {
	b.mu.Lock()
	defer b.mu.Unlock()
	e := b.entries[key]
	if e == nil {
		return nil
	}
	e.pool.recent.MoveToBack(e.place)
	claimOf(ctx).pin(e)
	return e.value
}

// Peek is [Budget.Get] for a glance, which does not count as a use.
func (b *Budget) Peek(key any) any {
	b.mu.Lock()
	defer b.mu.Unlock()
	if e := b.entries[key]; e != nil {
		return e.value
	}
	return nil
}

// Values returns all that is cached, in no order.
func (b *Budget) Values() []any {
	b.mu.Lock()
	defer b.mu.Unlock()
	values := make([]any, 0, len(b.entries))
	for _, e := range b.entries {
		values = append(values, e.value)
	}
	return values
}

// Put caches a value that holds so many bytes, and that the context's request has made. The bytes pass
// to the cache from what the claim has released. It never waits. Keys of different packages must differ in type.
func (b *Budget) Put(ctx context.Context, key, value any, weight int64) {
	b.put(ctx, &entry{key: key, value: value, weight: weight})
}

// PutUrgent is [Budget.Put] for a value that is evicted only after all others, and may overdraw its pool while large work fills that.
func (b *Budget) PutUrgent(ctx context.Context, key, value any, weight int64) {
	b.put(ctx, &entry{key: key, value: value, weight: weight, urgent: true})
}

func (b *Budget) put(ctx context.Context, e *entry) {
	b.mu.Lock()
	defer b.mu.Unlock()
	if old := b.entries[e.key]; old != nil {
		b.remove(old)
	}
	e.pool = b.poolFor(e.weight)
	e.pool.cached += e.weight
	b.entries[e.key], e.place = e, e.pool.recent.PushBack(e)
	if c := claimOf(ctx); c != nil {
		c.pin(e)
		c.hold(c.pool, min(c.granted, max(c.granted-e.weight, c.wanted())))
	}
	b.serve()
}

// evict removes values that are not in use, the least recently used first, until a pool holds no more than size.
func (b *Budget) evict(p *pool, size int64) {
	for _, urgent := range [...]bool{false, true} {
		for place := p.recent.Front(); place != nil && p.working+p.cached > size; {
			e := place.Value.(*entry)
			if place = place.Next(); e.pins == 0 && e.urgent == urgent {
				b.remove(e)
			}
		}
	}
}

func (b *Budget) remove(e *entry) {
	delete(b.entries, e.key)
	e.pool.recent.Remove(e.place)
	if e.place = nil; e.pins == 0 {
		e.pool.cached -= e.weight
	}
}

func (c *Claim) pin(e *entry) {
	if c == nil || c.pins[e] {
		return
	}
	if c.pins == nil {
		c.pins = map[*entry]bool{}
	}
	c.pins[e] = true
	if e.pins++; e.pins == 1 {
		e.pool.pinned += e.weight
	}
}

func (c *Claim) unpin() {
	for e := range c.pins {
		if e.pins--; e.pins > 0 {
			continue
		}
		if e.pool.pinned -= e.weight; e.place == nil {
			e.pool.cached -= e.weight
		}
	}
	c.pins = nil
}
