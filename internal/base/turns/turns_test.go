package turns_test

import (
	"context"
	"slices"
	"testing"

	"github.com/zpump/zpump/internal/base/turns"
	"github.com/zpump/zpump/internal/base/work"
)

// needing returns a player that is over after so many steps.
func needing(steps work.Steps, share int) *turns.Player {
	return &turns.Player{
		Play:  func(ctx context.Context) bool { return work.Spend(ctx, steps) == nil },
		Share: func() int { return share },
	}
}

const forever = 1 << 30

func TestTurnsFollowTheShares(t *testing.T) {
	slow, quick, waiting := needing(forever, 3), needing(10_000, 1), needing(1, 0)
	turns.Take(t.Context(), 10, slow, quick, waiting)
	if quick.Spent != 10_000 || slow.Spent < 29_000 || slow.Spent > 31_000 || waiting.Spent > 0 || !slow.Ended {
		t.Errorf("they took %d, %d and %d steps", slow.Spent, quick.Spent, waiting.Spent)
	}
}

func TestAWaitingPlayerGoesOnAlone(t *testing.T) {
	givesUp, waiting := &turns.Player{Play: func(context.Context) bool { return false }}, needing(100, 0)
	if turns.Take(t.Context(), 10, waiting, givesUp, needing(forever, turns.Stop)); waiting.Spent != 100 {
		t.Errorf("it took %d steps", waiting.Spent)
	}
}

func TestInnerTurnsAndBudgetsCountOutside(t *testing.T) {
	outer := &turns.Player{Play: func(ctx context.Context) bool {
		ctx, end := work.Budget{Steps: forever}.Start(ctx)
		defer end()
		turns.Take(ctx, 7, needing(forever, 1), needing(forever, 1))
		return false
	}}
	if turns.Take(t.Context(), 10, outer, needing(1000, 1)); outer.Spent < 900 || outer.Spent > 1300 {
		t.Errorf("it took %d steps", outer.Spent)
	}
}

func TestALockOutlastsATurn(t *testing.T) {
	var lock turns.Lock
	var log []int
	player := func(id int) *turns.Player {
		return &turns.Player{Play: func(ctx context.Context) bool {
			if lock.Acquire(ctx) == nil {
				defer lock.Release()
				log = append(log, id)
				_ = work.Spend(ctx, 100)
				log = append(log, id)
			}
			return turns.Plain(ctx) != t.Context()
		}}
	}
	if turns.Take(t.Context(), 10, player(1), player(2)); !slices.Equal(log, []int{1, 1, 2, 2}) {
		t.Errorf("the order was %v", log)
	}
}
