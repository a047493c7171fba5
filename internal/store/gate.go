package store

import (
	"context"
	"sync"

	"github.com/rolewright/rolewright/internal/memory"
)

// gate is a mutex whose wait ends when a context is cancelled.
type gate chan struct{}

func newGate() gate { return make(gate, 1) }

func (g gate) enter(ctx context.Context) error {
	if err := ctx.Err(); err != nil {
		return err
	}
	select {
	case g <- struct{}{}:
		return nil
	case <-ctx.Done():
		return ctx.Err()
	}
}

func (g gate) leave() { <-g }

// gates has a gate for each design, so that no design waits for another.
type gates struct{ byDesign sync.Map }

// enter returns the function that leaves the gate. Whoever is inside may wait for memory.
func (gs *gates) enter(ctx context.Context, design int64) (leave func(), err error) {
	found, _ := gs.byDesign.LoadOrStore(design, newGate())
	g := found.(gate)
	select {
	case g <- struct{}{}:
		return g.leave, nil
	default:
	}
	defer memory.Idle(ctx)()
	return g.leave, g.enter(ctx)
}
