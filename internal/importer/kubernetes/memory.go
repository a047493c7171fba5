package kubernetes

import (
	"context"

	"github.com/rolewright/rolewright/internal/memory"
)

// reservation is what an import has of a server's memory budget. A rule's lists
// multiply, so the size of the files says little about it.
type reservation struct {
	ctx  context.Context
	cost memory.Cost
	err  error // the refusal, after which nothing more is reserved
}

// cover waits until there is room for so many grants in all, and reports whether there is.
func (r *reservation) cover(grants int) bool {
	const (
		perGrant = 1000    // with its operation, its selector and the copies that are made on the way
		step     = 1 << 20 // saves asking for each rule
	)
	if lacking := perGrant*int64(grants) - r.cost.Known; lacking > 0 && r.err == nil {
		more := memory.Cost{Known: max(lacking, step), Guessed: lacking}
		if r.err = memory.Reserve(r.ctx, more); r.err == nil {
			r.cost = r.cost.Add(more)
		}
	}
	return r.err == nil
}

func (r *reservation) release() { memory.Release(r.ctx, r.cost) }
