package handlers

import (
	"context"
	"errors"
	"time"

	"github.com/rolewright/rolewright/internal/memory"
	"github.com/rolewright/rolewright/internal/store"
	"github.com/rolewright/rolewright/model"
)

// effort is the memory that a route's work may take, in percent of the weight of the revision that it works on.
type effort int64

const (
	reading    effort = 15  // a page that shows a part of a design
	searching  effort = 100 // a question about all of it
	comparing  effort = 200 // a difference, an edit with its preview, or some fixes
	generating effort = 400 // an export, a report, or the several trials of a deletion
)

// turnsOfAccount is how many of an account's requests may read designs at once, and how many may do more with them.
const turnsOfAccount = 8

// takeTurn makes a request wait while its account has enough others at work, so that a script gone wrong
// slows its own account and does not fill the queue. What enforcers ask for loads no design, and never waits.
func (c *call) takeTurn() error {
	if c.route.effort == 0 && !c.route.large {
		return nil
	}
	type lane struct {
		actor   string
		reading bool
	}
	entry, _ := c.server.turns.LoadOrStore(lane{c.actor(), c.route.effort == reading}, make(chan struct{}, turnsOfAccount))
	turns := entry.(chan struct{})
	select {
	case turns <- struct{}{}:
		c.turns = turns
		return nil
	case <-time.After(memory.Patience):
		return memory.ErrBusy
	case <-c.ctx.Done():
		return c.ctx.Err()
	}
}

// beginClaim follows the arrival of the body, so that a slow sender holds no memory and no place in the queue.
func (c *call) beginClaim() error {
	c.ctx, c.claim = c.store.Memory().Begin(c.ctx)
	// The body is read, and then decoded into fields or files.
	const copies = 3
	return memory.Reserve(c.ctx, memory.Cost{Known: copies * c.received})
}

// endClaim gives back the request's memory, and names the request in the log if the budget stopped it.
func (c *call) endClaim() {
	if c.claim == nil {
		return
	}
	if c.claim.Stopped() {
		c.server.Log.Warn("request stopped because memory ran short", "method", c.r.Method, "path", c.r.URL.Path)
	}
	c.claim.End()
}

// prepareFor waits until there is memory for some work on a revision. The largest such work of a request counts.
func (c *call) prepareFor(ctx context.Context, work effort, revision *store.Revision) error {
	more := revision.Weight()*int64(work)/100 - c.prepared
	if more <= 0 {
		return nil
	}
	err := memory.Reserve(ctx, memory.Cost{Guessed: more})
	if err == nil {
		c.prepared += more
	}
	return err
}

// asking wraps the handler of a question about access. In a cluster's design, a question may name a
// type that is not written out, and then the design is resolved again with it.
func asking(handle func(*call) error) func(*call) error {
	return func(c *call) error {
		if model.Find(c.rev.Design.Imports, "kubernetes") != nil {
			if err := c.prepareFor(c.ctx, comparing, c.rev); err != nil {
				return err
			}
		}
		return handle(c)
	}
}

// stoppedFor returns, for work that the memory budget cancelled, the reason. It passes other errors on.
func (c *call) stoppedFor(err error) error {
	if cause := context.Cause(c.ctx); errors.Is(err, context.Canceled) && (errors.Is(cause, memory.ErrBusy) || tooLarge(cause)) {
		return cause
	}
	return err
}

func tooLarge(err error) bool { return errors.As(err, new(*memory.TooLargeError)) }
