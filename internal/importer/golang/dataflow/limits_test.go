package dataflow

import "testing"

func TestASmallRouteIsTracedAfterTheLimitOnAll(t *testing.T) {
	for spent, want := range map[int]bool{0: true, maxSteps: true, 2 * maxSteps: false} {
		tracer := &tracer{values: newValues(nil), steps: spent}
		if got := tracer.attempt(func(f *frame) { f.steps += 1000 }); got != want {
			t.Errorf("after %d steps, completing 1,000 more gives %t", spent, got)
		}
	}
}
