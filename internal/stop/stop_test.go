package stop_test

import (
	"context"
	"errors"
	"testing"

	"github.com/rolewright/rolewright/internal/parallel"
	"github.com/rolewright/rolewright/internal/stop"
)

func caught(work func()) (err error) {
	defer stop.Catch(&err)
	work()
	return nil
}

func TestWorkEndsWithItsContext(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	steps := 0
	err := caught(func() {
		for ; steps < 10; steps++ {
			if stop.If(ctx); steps == 3 {
				cancel()
			}
		}
	})
	if cancel(); !errors.Is(err, context.Canceled) || steps != 4 {
		t.Errorf("it took %d steps, and ended with %v", steps, err)
	}
	if err := caught(func() { parallel.Do(func() {}, func() { stop.If(ctx) }) }); !errors.Is(err, context.Canceled) {
		t.Errorf("parallel work ended with %v", err)
	}
}

func TestAnotherPanicGoesOn(t *testing.T) {
	defer func() {
		if cause := recover(); cause != "broken" {
			t.Errorf("recovered %v", cause)
		}
	}()
	t.Error("it was caught, as", caught(func() { panic("broken") }))
}
