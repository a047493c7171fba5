package memory

import (
	"context"
	"log/slog"
	"runtime"
	"runtime/debug"
	"runtime/metrics"
	"time"

	"github.com/KimMachineGun/automemlimit/memlimit"
)

// Available returns the lowest of a wanted limit and those that the process has from outside,
// with the name of that one. The name is empty if it is the wanted one.
func Available(wanted int64) (limit int64, from string) {
	limit = wanted
	lower := func(name string, bytes uint64, err error) {
		if err == nil && bytes > 0 && bytes < uint64(limit) {
			limit, from = int64(bytes), name
		}
	}
	bytes, err := memlimit.FromSystem()
	lower("the machine's memory", bytes, err)
	bytes, err = memlimit.FromCgroup()
	lower("the cgroup's limit", bytes, err)
	lower("GOMEMLIMIT", uint64(debug.SetMemoryLimit(-1)), nil)
	return limit, from
}

// heapLimit is what the Go runtime may have. It does not count the program's code, or SQLite's memory.
func (b *Budget) heapLimit() int64 { return max(b.limit-overhead, b.limit/2) / 10 * 9 }

// Watch holds the whole process to the budget, until the context ends. It sets the runtime's soft limit.
// Costs are estimates, so it also stops work when more is really in use than the collector can keep under that limit.
func (b *Budget) Watch(ctx context.Context, log *slog.Logger) {
	defer debug.SetMemoryLimit(debug.SetMemoryLimit(b.heapLimit()))
	ticker := time.NewTicker(50 * time.Millisecond)
	defer ticker.Stop()
	ceiling := b.heapLimit() / 10 * 9
	for {
		select {
		case <-ctx.Done():
			return
		case <-ticker.C:
		}
		if liveHeap() <= ceiling {
			continue
		}
		// The figure is that of the last collection, and counts what was allocated during it.
		if runtime.GC(); liveHeap() > ceiling {
			if done := b.relieve(); done != "" {
				log.Warn("more memory is in use than was estimated", "live", Format(liveHeap()), "budget", Format(b.limit), "action", done)
			}
		}
	}
}

func liveHeap() int64 {
	sample := []metrics.Sample{{Name: "/gc/heap/live:bytes"}}
	metrics.Read(sample)
	return int64(sample[0].Value.Uint64())
}

// relieve takes the mildest step that may free memory, and says which: it empties the cache of large values, or else
// stops the youngest large work, or else the oldest small work, which has run for longer than small work does.
func (b *Budget) relieve() string {
	const timeToStop = time.Second
	b.mu.Lock()
	defer b.mu.Unlock()
	before := b.large.cached
	if b.evict(&b.large, 0); b.large.cached < before {
		return "emptied the cache"
	}
	var victim *Claim
	large := 0
	for place := b.claims.Front(); place != nil; place = place.Next() {
		switch c := place.Value.(*Claim); {
		case time.Since(c.stopped) < timeToStop:
			return ""
		case !c.admitted:
		case !c.stopped.IsZero():
			large++ // it still has its memory
		case c.pool == &b.large:
			victim = c
			large++
		case victim == nil && time.Since(c.began) > timeToStop:
			victim = c
		}
	}
	if victim == nil {
		return ""
	}
	if victim.stopped = time.Now(); large == 0 || large == 1 && victim.pool == &b.large {
		victim.stop(&TooLargeError{Limit: b.limit})
	} else {
		victim.stop(ErrBusy)
	}
	return "stopped a request"
}
