package memory

import (
	"container/list"
	"context"
	"time"
)

// Cost is the memory that some work takes, in bytes.
type Cost struct {
	// Known is what it is sure to take. Work is refused if that can never fit.
	Known int64
	// Guessed is what it may take besides. If that can never fit, the work runs alone.
	Guessed int64
}

// Add returns the sum of two costs.
func (c Cost) Add(other Cost) Cost { return Cost{c.Known + other.Known, c.Guessed + other.Guessed} }

// Claim is what one request holds of a budget. Only one goroutine may reserve through it at a time.
type Claim struct {
	budget *Budget
	place  *list.Element // in budget.claims
	began  time.Time
	stop   context.CancelCauseFunc

	cost     Cost  // of the work that is reserved now
	granted  int64 // what it has of its pool. Released memory stays granted, for its next step.
	pool     *pool
	admitted bool // its pool has granted it memory
	pins     map[*entry]bool

	waitsIn *pool
	answer  chan error // ends its wait
	idle    bool       // see [Idle]
	stopped time.Time  // by [Budget.Watch]
}

type claimKey struct{}

// Begin returns a claim that holds nothing yet, and a context that carries it. Call [Claim.End] afterwards.
// The context ends early, with [ErrBusy] or a [*TooLargeError] as its cause, if [Budget.Watch] stops the work.
func (b *Budget) Begin(ctx context.Context) (context.Context, *Claim) {
	c := &Claim{budget: b, began: time.Now(), pool: &b.small}
	ctx, c.stop = context.WithCancelCause(ctx)
	b.mu.Lock()
	defer b.mu.Unlock()
	c.place = b.claims.PushBack(c)
	return context.WithValue(ctx, claimKey{}, c), c
}

func claimOf(ctx context.Context) *Claim {
	c, _ := ctx.Value(claimKey{}).(*Claim)
	return c
}

// change runs a function under the budget's lock, and then serves those who wait. A nil claim does nothing.
func (c *Claim) change(f func()) {
	if c == nil {
		return
	}
	c.budget.mu.Lock()
	defer c.budget.mu.Unlock()
	f()
	c.budget.serve()
}

// End gives back all that the claim holds, and ends its context.
func (c *Claim) End() {
	c.change(func() {
		c.unpin()
		c.hold(c.pool, 0)
		c.budget.claims.Remove(c.place)
		c.stop(nil)
	})
}

// Shrink gives back all but some bytes, for a request whose work is done and whose answer is yet to be sent.
func (c *Claim) Shrink(bytes int64) {
	c.change(func() {
		c.unpin()
		c.cost = Cost{Known: bytes}
		c.hold(c.pool, bytes)
	})
}

// Linger takes the claim out of the way of small work, since it may last as long as its client likes.
func (c *Claim) Linger() { c.change(func() { c.hold(&c.budget.large, c.granted) }) }

// Stopped reports whether [Budget.Watch] has stopped the claim's work.
func (c *Claim) Stopped() bool {
	c.budget.mu.Lock()
	defer c.budget.mu.Unlock()
	return !c.stopped.IsZero()
}

// hold sets what the claim has, and where, whether or not there is room.
func (c *Claim) hold(p *pool, bytes int64) {
	c.pool.working -= c.granted
	c.admitted = c.admitted && c.pool == p
	c.pool, c.granted = p, bytes
	p.working += bytes
}

// pinned returns the weight of the cached values of a pool that the claim uses.
func (c *Claim) pinned(p *pool) (weight int64) {
	for e := range c.pins {
		if e.pool == p {
			weight += e.weight
		}
	}
	return weight
}

// room returns the most that the claim could ever be granted.
func (c *Claim) room() int64 { return c.budget.large.size - c.pinned(&c.budget.large) }

// wanted returns what the claim should be granted for its cost.
func (c *Claim) wanted() int64 { return max(min(c.cost.Known+c.cost.Guessed, c.room()), c.cost.Known) }

func (c *Claim) add(cost Cost, sign int64) {
	c.cost.Known += sign * cost.Known
	c.cost.Guessed += sign * cost.Guessed
}

// moveUp takes a claim that has outgrown the small pool to the large one.
func (c *Claim) moveUp() {
	if c.wanted() > c.budget.Small() {
		c.hold(&c.budget.large, c.granted)
	}
}

// Reserve adds a cost to the context's claim, and waits until there is room for it. Its error
// is [ErrBusy], a [*TooLargeError] or the context's, and then nothing has been added.
func Reserve(ctx context.Context, cost Cost) (err error) {
	c := claimOf(ctx)
	var answer chan error
	var deadline time.Time
	c.change(func() {
		if c.cost.Known+cost.Known > max(c.room(), c.budget.Small()) {
			err = c.budget.tooLarge(c.cost.Known + cost.Known + c.pinned(&c.budget.large))
			return
		}
		if c.add(cost, 1); c.wanted() <= c.granted {
			return
		}
		// Until it is admitted, what it has waited for other things counts too.
		if c.moveUp(); c.admitted {
			deadline = time.Now().Add(Patience)
		} else {
			deadline = c.began.Add(Patience)
		}
		answer = c.pool.enqueue(c)
	})
	if answer == nil {
		return err
	}
	if err = c.await(ctx, answer, deadline); err != nil {
		Release(ctx, cost)
	}
	return err
}

func (c *Claim) await(ctx context.Context, answer chan error, deadline time.Time) error {
	timer := time.NewTimer(time.Until(deadline))
	defer timer.Stop()
	reason := ErrBusy
	select {
	case err := <-answer:
		return err
	case <-timer.C:
	case <-ctx.Done():
		reason = ctx.Err()
	}
	c.change(func() {
		if c.waitsIn != nil {
			c.waitsIn.answer(c, reason)
		}
	})
	return <-answer
}

// Fits returns a [*TooLargeError] if even an idle server would have no room for so many bytes. It reserves nothing.
func Fits(ctx context.Context, bytes int64) error {
	if c := claimOf(ctx); c != nil && bytes > c.budget.large.size {
		return c.budget.tooLarge(bytes)
	}
	return nil
}

// Release takes a cost that was reserved off the context's claim.
func Release(ctx context.Context, cost Cost) {
	c := claimOf(ctx)
	c.change(func() { c.add(cost, -1) })
}

// Replace puts the true cost in the place of one that was reserved. It never waits, since the memory has been taken.
func Replace(ctx context.Context, reserved, actual Cost) {
	c := claimOf(ctx)
	c.change(func() {
		c.add(reserved, -1)
		c.add(actual, 1)
		c.moveUp()
		c.hold(c.pool, max(c.granted, c.wanted()))
	})
}

// Idle says that the context's request waits for another, until the returned function is called.
// The other may be waiting for memory that this one holds, which the budget must know to end the deadlock.
func Idle(ctx context.Context) (resume func()) {
	c := claimOf(ctx)
	c.change(func() { c.idle = true })
	return func() { c.change(func() { c.idle = false }) }
}
