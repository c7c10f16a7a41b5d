package work

import (
	"context"
	"errors"
	"sync/atomic"
)

// ErrEffort is the cause of a context from WithEffort that has been used up.
var ErrEffort = errors.New("the effort that was allowed is used up")

// WithEffort returns a context that ends once it has been polled so many times. Unlike a
// time-out, that gives the same result on every run. A poll is some tens of microseconds of work.
func WithEffort(ctx context.Context, polls int) (context.Context, context.CancelFunc) {
	inner, end := context.WithCancelCause(context.WithValue(ctx, effortKey{}, true))
	e := &effort{Context: inner, outer: ctx, end: end}
	e.polls.Store(int64(polls))
	return e, func() { end(nil) }
}

// HasEffort reports whether ctx comes from WithEffort. Work under it must poll alike on every run.
func HasEffort(ctx context.Context) bool { return ctx.Value(effortKey{}) != nil }

type effortKey struct{}

type effort struct {
	context.Context
	outer context.Context
	end   context.CancelCauseFunc
	polls atomic.Int64
}

func (e *effort) Err() error {
	if e.outer.Err() == nil && e.polls.Add(-1) < 0 { // an outer effort pays for the poll too
		e.end(ErrEffort)
	}
	return e.Context.Err()
}
