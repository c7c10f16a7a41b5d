package language

import (
	"context"
	"errors"

	"github.com/zpump/zpump/internal/base/turns"
	"github.com/zpump/zpump/internal/base/work"
	"github.com/zpump/zpump/internal/language/slice"
)

// method yields a sequence of items, polling its context as it works.
type method[T any] func(ctx context.Context, yield func(T) bool) error

const (
	// raceTurn is about half a millisecond.
	raceTurn work.Steps = 32
	// leadersShare is the share of the method that gave the latest item.
	leadersShare = 4
	// headStart is the fewest steps for which a lead lasts.
	headStart = 16 * leadersShare * raceTurn
)

// race runs methods in turns, and yields the n-th item of whichever has one first.
// The first to end ends the race. A method that meets a limit leaves the rest to the others.
//
// The leader has the longer turns, so a race of two takes a quarter longer than the better
// method alone. It loses them once an item takes as long as all before it.
func race[T any](ctx context.Context, methods []method[T], yield func(T) bool) error {
	players := make([]*turns.Player, len(methods))
	leader, told, leadsUntil, over := 0, 0, headStart, false
	var result error
	for i, m := range methods {
		p, found := &turns.Player{}, 0
		p.Share = func() int {
			if i == leader && p.Spent < leadsUntil {
				return leadersShare
			}
			return 1
		}
		p.Play = func(ctx context.Context) bool {
			err := m(ctx, func(item T) bool {
				if found++; found > told && !over {
					told, leader, leadsUntil = found, i, 2*p.Spent+headStart
					if !yield(item) {
						over, result = true, nil
					}
				}
				return !over
			})
			if limited := exceeded(err) || errors.Is(err, slice.ErrValues); !over && (!limited || i == 0) {
				over, result = !limited, err
			}
			return over
		}
		players[i] = p
	}
	turns.Take(ctx, raceTurn, players...)
	return result
}
