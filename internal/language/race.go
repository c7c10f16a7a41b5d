package language

import (
	"context"
	"errors"
	"iter"
	"time"

	"github.com/zpump/zpump/internal/language/slice"
)

// method yields a sequence of items, polling its context as it works.
type method[T any] func(ctx context.Context, yield func(T) bool) error

const (
	turn = 500 * time.Microsecond
	// leadersTurns is how many turns the method that gave the latest item takes at once.
	leadersTurns = 4
	// headStart is the fewest rounds for which a lead lasts.
	headStart = 16
)

// race runs two methods for the same sequence in turns, on one core, and yields each item as soon as one
// has it. The first to end ends the race. A method that meets a limit leaves the rest to the other.
//
// The leader has the longer turns, so a race takes a quarter longer than the better method alone. It loses
// them once an item takes as long as all before it. Turns go by the clock, since the methods have no unit
// of work in common. That decides only who is first with an item, and never what the item is.
func race[T any](ctx context.Context, first, second method[T], yield func(T) bool) error {
	runners := [2]*runner[T]{newRunner(ctx, first), newRunner(ctx, second)}
	defer runners[0].stop()
	defer runners[1].stop()
	leader, told := 0, 0
	rounds, leadsUntil := 0, headStart
	for ; runners[0].err == nil || runners[1].err == nil; rounds++ {
		for i, r := range runners {
			if r.until = time.Now().Add(turn); i == leader && rounds < leadsUntil {
				r.until = r.until.Add((leadersTurns - 1) * turn)
			}
			for r.err == nil && time.Until(r.until) > 0 {
				item, running := r.resume()
				switch {
				case !running && !exceeded(r.err) && !errors.Is(r.err, slice.ErrValues):
					return r.err
				case r.found > told:
					if told, leader, leadsUntil = r.found, i, 2*rounds+headStart; !yield(item) {
						return nil
					}
				}
			}
		}
	}
	return runners[0].err
}

// runner is a method as a coroutine, and the context that it polls. It pauses at each item, and when its turn is over.
type runner[T any] struct {
	context.Context
	resume func() (T, bool)
	stop   func()
	pause  func(T) bool

	until   time.Time // the end of its turn
	found   int       // items so far
	stopped bool
	err     error // with which the method has ended
}

func newRunner[T any](ctx context.Context, m method[T]) *runner[T] {
	r := &runner[T]{Context: ctx}
	r.resume, r.stop = iter.Pull(func(pause func(T) bool) {
		r.pause = pause
		r.err = m(r, func(item T) bool {
			r.found++
			r.stopped = !pause(item)
			return !r.stopped
		})
	})
	return r
}

func (r *runner[T]) Err() error {
	if !r.stopped && time.Until(r.until) <= 0 {
		var none T
		r.stopped = !r.pause(none)
	}
	if r.stopped {
		return context.Canceled
	}
	return r.Context.Err()
}
