package memory

import (
	"container/list"
	"slices"
)

// pool is a part of a budget, with those who wait for it. The budget's lock guards it.
type pool struct {
	size    int64
	working int64     // granted to claims
	cached  int64     // the weight of its entries, with those that have left the cache and are still in use
	pinned  int64     // the part of cached that is in use
	recent  list.List // of *entry, the least recently used first
	queue   []*Claim  // those that were admitted before, then the others; each in the order of arrival
}

// enqueue returns the channel on which a claim gets its answer.
func (p *pool) enqueue(c *Claim) chan error {
	c.waitsIn, c.answer = p, make(chan error, 1)
	at := slices.IndexFunc(p.queue, func(other *Claim) bool { return c.admitted && !other.admitted })
	if at < 0 {
		at = len(p.queue)
	}
	if p.queue = slices.Insert(p.queue, at, c); len(p.queue) > MaxWaiting {
		p.answer(p.queue[MaxWaiting], ErrBusy)
	}
	return c.answer
}

func (p *pool) answer(c *Claim, err error) {
	p.queue = slices.DeleteFunc(p.queue, func(other *Claim) bool { return other == c })
	c.waitsIn = nil
	c.answer <- err
}

// serve grants what can be granted, and evicts what no longer fits. It follows every change.
func (b *Budget) serve() {
	for _, p := range [...]*pool{&b.small, &b.large} {
		p.grant()
		b.evict(p, p.size)
		if len(p.queue) > 0 {
			b.clearWayFor(p.queue[0])
			b.endDeadlock(p)
		}
	}
}

// grant admits claims in their order, so that large work is not overtaken for ever. A claim that is
// under way may pass others, since it gives its memory back only when it is done.
func (p *pool) grant() {
	for i := 0; i < len(p.queue) && (i == 0 || p.queue[i].admitted); {
		c := p.queue[i]
		if p.working+p.pinned+c.wanted()-c.granted > p.size {
			i++
			continue
		}
		p.admit(c)
	}
}

func (p *pool) admit(c *Claim) {
	c.hold(p, c.wanted())
	c.admitted = true
	p.answer(c, nil)
}

// clearWayFor takes values out of the cache whose use alone would keep a claim waiting. Overlapping requests
// might never let go of them. Those that have them go on, and later ones queue to make them again.
func (b *Budget) clearWayFor(c *Claim) {
	p, kept := c.pool, c.pinned(c.pool)
	for place := p.recent.Back(); place != nil; {
		e := place.Value.(*entry)
		if place = place.Prev(); e.pins == 0 || e.urgent || c.pins[e] {
			continue
		}
		if kept+e.weight+c.wanted() > p.size {
			b.remove(e)
		} else {
			kept += e.weight
		}
	}
}

// endDeadlock refuses a claim if all that hold some of a pool are waiting. It is the youngest of those
// in the queue that hold some, so the oldest gets through. When it ends, the pool is served again.
// A claim that only its own memory keeps waiting would fare no better later, so it is too large.
// Small work is not refused: the first in its queue goes on, which overdraws the pool by little.
func (b *Budget) endDeadlock(p *pool) {
	victim, alone := p.queue[0], true
	for place := b.claims.Front(); place != nil; place = place.Next() {
		c := place.Value.(*Claim)
		holds := c.pool == p && c.granted > 0 || c.pinned(p) > 0
		switch alone = alone && (!holds || c == p.queue[0]); {
		case !holds || c.idle:
		case c.waitsIn != p:
			return
		case c != p.queue[0]:
			victim = c
		}
	}
	switch {
	case p == &b.small:
		p.admit(p.queue[0])
		return
	case alone:
		p.answer(victim, b.tooLarge(victim.cost.Known+victim.pinned(p)))
	default:
		p.answer(victim, ErrBusy)
	}
	if len(p.queue) > 0 && victim.granted == 0 && victim.pinned(p) == 0 {
		b.serve() // it has nothing to give back, and those behind it may fit
	}
}
