package work

import (
	"context"
	"errors"
	"sync/atomic"
)

// Steps is an amount of work. A step is one call of a context's Err, which the methods make every few tens
// of microseconds. Unlike time, that is the same on every run.
type Steps int

// Budget bounds an attempt that may be given up. A zero field sets no bound.
type Budget struct {
	Steps Steps
	Size  int // as in Limits, which it can only lower
}

// ErrSpent is the cause of a context whose budget is used up.
var ErrSpent = errors.New("the effort that was allowed is used up")

// Start returns a context that ends when the budget is used up. Its steps count in the enclosing budgets and turns too.
func (b Budget) Start(ctx context.Context) (context.Context, context.CancelFunc) {
	if b.Size > 0 {
		ctx = WithSize(ctx, b.Size)
	}
	if b.Steps == 0 {
		return ctx, func() {}
	}
	inner, end := context.WithCancelCause(ctx)
	a := &account{Context: inner, outer: ctx, end: end}
	a.left.Store(int64(b.Steps))
	return a, func() { end(nil) }
}

// WithSize returns a context whose size limit is at most size.
func WithSize(ctx context.Context, size int) context.Context {
	return WithLimits(ctx, Limits{Size: min(size, LimitsOf(ctx).Size)})
}

// Spent reports whether ctx has ended because a budget is used up.
func Spent(ctx context.Context) bool { return errors.Is(context.Cause(ctx), ErrSpent) }

// Spend takes n steps at once, for work that does not look at its context as it goes.
func Spend(ctx context.Context, n Steps) (err error) {
	for ; n > 0 && err == nil; n-- {
		err = ctx.Err()
	}
	return err
}

type account struct {
	context.Context
	outer context.Context
	end   context.CancelCauseFunc
	left  atomic.Int64
}

func (a *account) Err() error {
	if err := a.outer.Err(); err != nil {
		a.end(context.Cause(a.outer)) // a player that is stopped closes no channel
	} else if a.left.Add(-1) < 0 {
		a.end(ErrSpent)
	}
	return a.Context.Err()
}
