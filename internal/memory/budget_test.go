package memory

import (
	"context"
	"errors"
	"log/slog"
	"math/rand/v2"
	"runtime"
	"strings"
	"sync"
	"testing"
	"testing/synctest"
	"time"
)

// bench is a budget under a false clock. Its amounts are in percent of the large pool.
type bench struct {
	*testing.T
	*Budget
}

func onBench(t *testing.T, test func(bench)) {
	synctest.Test(t, func(t *testing.T) { test(bench{t, New(1 << 30)}) })
}

func (b bench) bytes(percent int64) int64 { return b.large.size / 100 * percent }

// request is a claim with the answer to its last reservation.
type request struct {
	*Claim
	b      bench
	ctx    context.Context
	answer chan error
}

func (b bench) request() *request {
	r := &request{b: b}
	r.ctx, r.Claim = b.Begin(b.Context())
	return r
}

func (r *request) asks(cost Cost) *request {
	answer := make(chan error, 1)
	r.answer = answer
	go func() { answer <- Reserve(r.ctx, cost) }()
	synctest.Wait()
	return r
}

func (r *request) needs(percent int64) *request { return r.asks(Cost{Known: r.b.bytes(percent)}) }

var errWaiting = errors.New("it is waiting")

func (r *request) is(want error) *request {
	r.b.Helper()
	synctest.Wait()
	got := errWaiting
	select {
	case got = <-r.answer:
	default:
	}
	if !errors.Is(got, want) {
		r.b.Fatalf("got %v, want %v", got, want)
	}
	return r
}

func TestLargeWorkIsNotOvertakenAndSmallWorkDoesNotWait(t *testing.T) {
	onBench(t, func(b bench) {
		first := b.request().needs(60).is(nil)
		large := b.request().needs(100).is(errWaiting)
		later := b.request().needs(10).is(errWaiting)
		b.request().asks(Cost{Known: b.Small()}).is(nil)
		first.needs(30).is(nil) // it must finish for the others to start
		first.End()
		large.is(nil)
		later.is(errWaiting)
		large.End()
		later.is(nil)
	})
}

func TestTheQueueIsBoundedInLengthAndTime(t *testing.T) {
	onBench(t, func(b bench) {
		b.request().needs(100).is(nil)
		var queue []*request
		for range MaxWaiting {
			queue = append(queue, b.request().needs(10).is(errWaiting))
		}
		b.request().needs(10).is(ErrBusy)
		queue[0].stop(nil)
		queue[0].is(context.Canceled)
		queue[0] = b.request().needs(10).is(errWaiting)
		time.Sleep(Patience)
		for _, r := range queue {
			r.is(ErrBusy)
		}
	})
}

func TestWhatCanNeverFitIsRefusedAtOnceWithABudgetThatWouldDo(t *testing.T) {
	onBench(t, func(b bench) {
		b.request().needs(50).is(nil)
		err := <-b.request().needs(170).answer
		refusal, ok := errors.AsType[*TooLargeError](err)
		if !ok || !strings.Contains(err.Error(), "--memory") {
			b.Fatal(err)
		}
		bench{b.T, New(refusal.Needed)}.request().asks(Cost{Known: b.bytes(170)}).is(nil)
	})
}

func TestWorkThatWaitsOnlyForItselfIsTooLarge(t *testing.T) {
	onBench(t, func(b bench) {
		r := b.request().needs(50).is(nil)
		Release(r.ctx, Cost{Known: b.bytes(50)})
		b.Put(r.ctx, "heavier than was foreseen", 0, b.bytes(150))
		err := <-r.asks(Cost{Known: 1000}).answer
		if refusal, ok := errors.AsType[*TooLargeError](err); !ok || refusal.Needed <= b.limit {
			b.Errorf("got %v", err)
		}
	})
}

func TestAGuessThatCanNeverFitRunsAlone(t *testing.T) {
	onBench(t, func(b bench) {
		other := b.request().needs(5).is(nil)
		guess := b.request().asks(Cost{Guessed: b.bytes(500)}).is(errWaiting)
		other.End()
		guess.is(nil).needs(90).is(nil)
	})
}

func TestTheYoungerOfTwoThatWaitForEachOtherGivesWay(t *testing.T) {
	onBench(t, func(b bench) {
		older, younger := b.request().needs(40).is(nil), b.request().needs(40).is(nil)
		older.needs(40).is(errWaiting)
		younger.needs(40).is(ErrBusy).End()
		older.is(nil)
	})
}

func TestSmallWorkThatWaitsForItsLikeGoesOnInTurn(t *testing.T) {
	onBench(t, func(b bench) {
		half := Cost{Known: b.Small() / 2}
		var all []*request
		for range b.small.size / half.Known {
			all = append(all, b.request().asks(half).is(nil))
		}
		for _, r := range all {
			r.asks(half)
		}
		all[1].is(errWaiting)
		for _, r := range all {
			r.is(nil).End()
		}
	})
}

func TestAWaitForMemoryEndsIfItsHolderWaitsForALock(t *testing.T) {
	onBench(t, func(b bench) {
		outside := b.request().needs(60).is(nil)
		inside := b.request().needs(60).is(errWaiting)
		Idle(outside.ctx)
		inside.is(ErrBusy)
	})
}

func TestTheCacheMakesRoomButNotWithWhatIsInUse(t *testing.T) {
	onBench(t, func(b bench) {
		b.PutUrgent(b.Context(), "policy", 0, b.bytes(10))
		b.Put(b.Context(), "small", 0, b.Small())
		for _, key := range []string{"used", "old", "new"} {
			b.Put(b.Context(), key, 0, b.bytes(25))
		}
		reader := b.request()
		b.Get(reader.ctx, "used")
		b.Get(b.Context(), "new")
		work := b.request().needs(30).is(nil)
		for key, want := range map[string]bool{"policy": true, "small": true, "used": true, "old": false, "new": true} {
			if got := b.Peek(key) != nil; got != want {
				b.Errorf("%s is cached: %v", key, got)
			}
		}
		work.End()
		// Readers that overlap must not keep this out for ever, so later ones no longer find the value.
		whole := b.request().needs(100).is(errWaiting)
		if b.Peek("used") != nil {
			b.Error("new readers can still hold it up")
		}
		reader.End()
		whole.is(nil)
		if b.Peek("small") == nil {
			b.Error("large work pushed out a small value")
		}
	})
}

func TestASlowReaderHoldsOnlyItsAnswerAndNoneOfTheSmallPool(t *testing.T) {
	onBench(t, func(b bench) {
		for range 2 * smallSlots {
			r := b.request().asks(Cost{Known: b.Small()}).is(nil)
			r.Shrink(b.Small() / 2)
			r.Linger()
		}
		if got, want := b.Usage().Working, b.Small()/2*2*smallSlots; got != want {
			b.Errorf("they hold %d, want %d", got, want)
		}
	})
}

func TestRandomWorkNeitherOverdrawsNorLeaksNorHangs(t *testing.T) {
	onBench(t, func(b bench) {
		var group sync.WaitGroup
		start := time.Now()
		for seed := range uint64(24) {
			group.Go(func() {
				random := rand.New(rand.NewPCG(seed, 1))
				for range 40 {
					ctx, claim := b.Begin(b.Context())
					key, cost := random.IntN(8), Cost{Known: b.bytes(1) * random.Int64N(30)}
					if b.Get(ctx, key) == nil && Reserve(ctx, cost) == nil {
						time.Sleep(time.Microsecond)
						Release(ctx, cost)
						b.Put(ctx, key, 0, cost.Known)
					}
					_ = Reserve(ctx, Cost{Guessed: b.bytes(1) * random.Int64N(120)}) // it may give way
					if u := b.Usage(); u.Working+u.Cached > b.small.size+b.large.size {
						b.Errorf("overdrawn: %+v", u)
					}
					time.Sleep(time.Microsecond)
					claim.End()
				}
			})
		}
		group.Wait()
		if u := b.Usage(); u.Working != 0 || b.large.pinned != 0 || time.Since(start) >= Patience {
			b.Errorf("after %v: %+v, with %d pinned", time.Since(start), u, b.large.pinned)
		}
	})
}

func TestWorkThatOutgrowsItsEstimateIsStopped(t *testing.T) {
	b := New(64 << 20)
	ctx, stop := context.WithTimeout(t.Context(), time.Minute)
	var watching sync.WaitGroup
	defer watching.Wait()
	defer stop()
	var work [2]context.Context
	var claims [2]*Claim
	for i := range work {
		work[i], claims[i] = b.Begin(ctx)
		if err := Reserve(work[i], Cost{Known: 1 << 20}); err != nil {
			t.Fatal(err)
		}
	}
	b.Put(ctx, "unused", 0, 1<<20)
	taken := make([]byte, 40<<20)
	watching.Go(func() { b.Watch(ctx, slog.New(slog.DiscardHandler)) })
	if <-work[1].Done(); !errors.Is(context.Cause(work[1]), ErrBusy) || b.Peek("unused") != nil {
		t.Errorf("the younger ended with: %v", context.Cause(work[1]))
	}
	if !claims[1].Stopped() {
		t.Error("its claim does not say that it was stopped")
	}
	claims[1].End()
	if <-work[0].Done(); !errors.As(context.Cause(work[0]), new(*TooLargeError)) {
		t.Errorf("the one that was left ended with: %v", context.Cause(work[0]))
	}
	runtime.KeepAlive(taken)
}
