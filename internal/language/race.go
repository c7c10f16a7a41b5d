package language

import (
	"context"
	"errors"
	"iter"
	"slices"
	"time"

	"github.com/zpump/zpump/internal/language/slice"
)

// method yields a sequence of items, polling its context as it works.
type method[T any] func(ctx context.Context, yield func(T) bool) error

// clock tells how long a race has run. It is read at each poll.
type clock func() time.Duration

// wallClock shares time out evenly, though the methods have no unit of work in common.
// It is for methods that yield the same items, so that it does not matter which is first.
func wallClock() clock {
	start := time.Now()
	return func() time.Duration { return time.Since(start) }
}

// pollClock takes all polls to be equally far apart. That is rough, but the same on every run.
func pollClock() clock {
	var now time.Duration
	return func() time.Duration {
		now += turn / 32
		return now
	}
}

const (
	turn = 500 * time.Microsecond
	// leadersTurns is how many turns the method that gave the latest item takes at once.
	leadersTurns = 4
	// headStart is the fewest rounds for which a lead lasts.
	headStart = 16
)

// race runs methods in turns, on one core, and yields the n-th item of whichever has one first.
// The first to end ends the race. A method that meets a limit leaves the rest to the others.
//
// The leader has the longer turns, so a race of two takes a quarter longer than the better
// method alone. It loses them once an item takes as long as all before it.
func race[T any](ctx context.Context, now clock, methods []method[T], yield func(T) bool) error {
	runners := make([]*runner[T], len(methods))
	for i, m := range methods {
		runners[i] = newRunner(ctx, now, m)
		defer runners[i].stop()
	}
	leader, told, leadsUntil := 0, 0, headStart
	for round := 0; slices.ContainsFunc(runners, func(r *runner[T]) bool { return r.err == nil }); round++ {
		for i, r := range runners {
			if r.until = now() + turn; i == leader && round < leadsUntil {
				r.until += (leadersTurns - 1) * turn
			}
			for r.err == nil && now() < r.until {
				item, running := r.resume()
				switch {
				case !running && !exceeded(r.err) && !errors.Is(r.err, slice.ErrValues):
					return r.err
				case r.found > told:
					if told, leader, leadsUntil = r.found, i, 2*round+headStart; !yield(item) {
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
	now    clock
	resume func() (T, bool)
	stop   func()
	pause  func(T) bool

	until   time.Duration // the end of its turn
	found   int           // items so far
	stopped bool
	err     error // with which the method has ended
}

func newRunner[T any](ctx context.Context, now clock, m method[T]) *runner[T] {
	r := &runner[T]{Context: ctx, now: now}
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
	if !r.stopped && r.now() >= r.until {
		var none T
		r.stopped = !r.pause(none)
	}
	if r.stopped {
		return context.Canceled
	}
	return r.Context.Err()
}
