// Package memory shares a server's memory between the work of its requests and its cache.
//
// A request has a [Claim], which travels in its context. Work calls [Reserve] before it takes
// memory, and waits its turn if there is no room. Without a claim, nothing is reserved and nothing waits.
package memory

import (
	"container/list"
	"errors"
	"fmt"
	"sync"
	"time"

	"github.com/dustin/go-humanize"
)

// Limits on a budget.
const (
	DefaultLimit = 4 << 30
	LeastLimit   = 256 << 20
	MaxWaiting   = 32               // requests in a queue
	Patience     = 30 * time.Second // of a request in a queue
)

// ErrBusy refuses work for which there is no room now. It may be tried again.
var ErrBusy = errors.New("the server is busy with other large work")

// TooLargeError refuses work for which there would be no room on an idle server.
type TooLargeError struct {
	Limit  int64 // the server's budget
	Needed int64 // the least budget that has room, or 0 if that is not known
}

func (e *TooLargeError) Error() string {
	needed := "a larger one"
	if e.Needed > 0 {
		needed = "at least " + Format(e.Needed)
	}
	return fmt.Sprintf("this is too large for the server's memory budget of %s, and needs %s; whoever runs the server can raise it with --memory", Format(e.Limit), needed)
}

// Format words a number of bytes, as in "1.5 GiB".
func Format(bytes int64) string { return humanize.IBytes(uint64(max(bytes, 0))) }

// Budget is the memory of one process. It is safe for concurrent use.
//
// Small work and small cached values have a pool of their own, so they never wait
// behind large work, and are never pushed out by it.
type Budget struct {
	limit int64

	mu           sync.Mutex
	small, large pool
	entries      map[any]*entry
	claims       list.List // of *Claim, the oldest first
}

// The pools share two thirds of what is left when the program itself and its database have their part.
// The last third is for garbage, and for estimates that are too low.
const (
	overhead   = 96 << 20
	smallShare = 8  // the small pool is this fraction of the two
	smallSlots = 16 // and has room for this many of the largest things that are small
	// In a low budget, a slot is still enough for a small design and a page of it. There are fewer slots then.
	leastSlot, fewestSlots = 3 << 20, 4
)

// New returns a budget for a process that may use so many bytes in all.
func New(limit int64) *Budget {
	b := &Budget{limit: limit, entries: map[any]*entry{}}
	shared := max(limit-overhead, limit/2) / 3 * 2
	b.small.size = shared / smallShare
	b.large.size = shared - b.small.size
	return b
}

// tooLarge returns the error for work that needs a large pool of some size.
func (b *Budget) tooLarge(size int64) error {
	const step = 128 << 20
	limit := size/(smallShare-1)*smallShare/2*3 + overhead
	return &TooLargeError{Limit: b.limit, Needed: (max(limit, b.limit)/step + 1) * step}
}

// Small returns the most bytes that count as small.
func (b *Budget) Small() int64 {
	return max(b.small.size/smallSlots, min(leastSlot, b.small.size/fewestSlots))
}

func (b *Budget) poolFor(bytes int64) *pool {
	if bytes <= b.Small() {
		return &b.small
	}
	return &b.large
}

// Usage is the state of a budget at one moment.
type Usage struct {
	Limit           int64
	Working, Cached int64 // bytes
	Waiting         int   // requests
}

// Usage returns the present state.
func (b *Budget) Usage() Usage {
	b.mu.Lock()
	defer b.mu.Unlock()
	return Usage{
		Limit: b.limit, Working: b.small.working + b.large.working, Cached: b.small.cached + b.large.cached,
		Waiting: len(b.small.queue) + len(b.large.queue),
	}
}
