// Package parallel spreads independent work over the processors.
package parallel

import (
	"fmt"
	"runtime"
	"runtime/debug"
	"sync"
	"sync/atomic"

	"github.com/rolewright/rolewright/internal/stop"
)

// Do runs some functions, possibly at once, and returns when all are done.
func Do(tasks ...func()) { Each(len(tasks), func(i int) { tasks[i]() }) }

// Each calls work for every number below n, possibly at once, and returns when
// all calls are done. A panic is raised again in the caller, where a server can
// recover from it. So is a [stop.If].
func Each(n int, work func(i int)) {
	var next atomic.Int64
	var failure atomic.Pointer[any]
	worker := func() {
		defer func() {
			if cause := recover(); stop.Is(cause) {
				failure.CompareAndSwap(nil, &cause)
			} else if cause != nil {
				failure.Store(new(any(fmt.Sprintf("%v\n%s", cause, debug.Stack()))))
			}
		}()
		for i := int(next.Add(1)) - 1; i < n; i = int(next.Add(1)) - 1 {
			work(i)
		}
	}
	var others sync.WaitGroup
	for range min(n, runtime.GOMAXPROCS(0)) - 1 {
		others.Go(worker)
	}
	worker()
	others.Wait()
	if cause := failure.Load(); cause != nil {
		panic(*cause)
	}
}
