// Package stop ends deeply nested work when its context does, so that no level
// in between has to hand an error up or cope with a half-made result.
//
// [If] unwinds the stack to the nearest deferred [Catch]. Do not call it within
// a sync.Once, which would keep the stop for later callers.
package stop

import "context"

// signal is the panic that goes from [With] to [Catch].
type signal struct{ err error }

// If does not return if the context has ended. It is cheap enough for each part of a design.
func If(ctx context.Context) {
	if err := ctx.Err(); err != nil {
		With(err)
	}
}

// With stops the work for another cause than its context, and does not return.
func With(err error) { panic(signal{err}) }

// Catch sets err to the cause if the work was stopped, and must be deferred. Other panics go on.
func Catch(err *error) {
	cause := recover()
	if s, stopped := cause.(signal); stopped {
		*err = s.err
	} else if cause != nil {
		panic(cause)
	}
}

// Is reports whether a recovered panic is a stop, which must be raised again as it is.
func Is(cause any) bool {
	_, stopped := cause.(signal)
	return stopped
}
