// Package turns shares one core among several computations, by the steps that package work counts.
// A computation is a coroutine that pauses where it looks at its context, so no work is done twice.
package turns

import (
	"context"
	"iter"
	"slices"

	"github.com/zpump/zpump/internal/base/work"
)

// Player is one of several computations that share a core.
type Player struct {
	// Name, if set, is that under which the observer counts its turns.
	Name string
	// Play does the work. It is paused inside ctx.Err when its turn is over, and gets an error from there if it is
	// stopped. It reports whether it has made the other players needless.
	Play func(ctx context.Context) (over bool)
	// Share returns the length of its next turn, relative to the others'. With 0 it waits, unless all
	// wait: then the first of them plays. With Stop it is stopped. nil stands for 1.
	Share func() int

	// Spent is the steps that it has taken so far.
	Spent work.Steps
	// Ended says that Play has returned.
	Ended bool

	turn *turn // nil before the first
}

// Stop is the share of a player that is no longer needed.
const Stop = -1

// Turns grow by a quarter each round, which keeps switches rare, up to so many times the first. Longer ones would delay an answer.
const longestTurn = 16

// Take runs players on one core, in their order, round after round, until one is over or all have ended.
// In the first round a turn has the given steps for each share. Nothing of it depends on the clock.
func Take(ctx context.Context, first work.Steps, players ...*Player) {
	defer func() {
		for _, p := range players {
			p.stop()
		}
	}()
	for length := first; ; length = min(length+length/4+1, longestTurn*first) {
		played := false
		for _, p := range players {
			switch share := p.share(); {
			case share == Stop:
				p.stop()
			case share > 0:
				if played = true; p.resume(ctx, work.Steps(share)*length) {
					return
				}
			}
		}
		if played {
			continue
		}
		if i := slices.IndexFunc(players, func(p *Player) bool { return !p.Ended }); i < 0 || players[i].resume(ctx, length) {
			return
		}
	}
}

func (p *Player) share() int {
	switch {
	case p.Ended:
		return 0
	case p.Share == nil:
		return 1
	}
	return p.Share()
}

// resume gives p a turn, and reports whether the game is over.
func (p *Player) resume(ctx context.Context, length work.Steps) bool {
	if p.turn == nil {
		p.turn = newTurn(ctx, p)
	}
	t := p.turn
	if p.Name != "" {
		t.Count("turns of "+p.Name, 1)
	}
	if t.stage != "" {
		t.Observer.Stage(t.stage)
	}
	t.until = p.Spent + length
	_, paused := t.next()
	p.Ended = !paused
	return t.over
}

func (p *Player) stop() {
	if p.turn != nil {
		p.turn.stopped = true
		p.turn.release()
	}
	p.Ended = true
}

// turn is a player as a coroutine, with the context and the observer that it sees.
type turn struct {
	context.Context
	work.Observer
	player  *Player
	next    func() (struct{}, bool)
	release func()
	pause   func(struct{}) bool

	until         work.Steps
	stage         string // to go back to after a pause
	over, stopped bool
}

type plainKey struct{}

func newTurn(ctx context.Context, p *Player) *turn {
	t := &turn{Context: ctx, Observer: work.Observe(ctx), player: p}
	t.next, t.release = iter.Pull(func(pause func(struct{}) bool) {
		t.pause = pause
		t.over = p.Play(work.WithObserver(t, t))
	})
	return t
}

func (t *turn) Err() error {
	if t.player.Spent++; !t.stopped && t.player.Spent > t.until {
		t.pause(struct{}{})
	}
	if t.stopped {
		return context.Canceled
	}
	return t.Context.Err()
}

func (t *turn) Value(key any) any {
	if key == (plainKey{}) {
		return Plain(t.Context)
	}
	return t.Context.Value(key)
}

func (t *turn) Stage(name string) {
	t.stage = name
	t.Observer.Stage(name)
}

// Plain returns ctx as it was before any turns were taken under it. Code that may
// use a context from several goroutines, as a caller's may, must get this one.
func Plain(ctx context.Context) context.Context {
	if plain, ok := ctx.Value(plainKey{}).(context.Context); ok {
		return plain
	}
	return ctx
}

// Lock keeps players out of something that one of them is in the middle of. The zero value is free.
type Lock struct{ held bool }

// Acquire spends the caller's turns until the lock is free.
func (l *Lock) Acquire(ctx context.Context) error {
	for l.held {
		if err := ctx.Err(); err != nil {
			return err
		}
	}
	l.held = true
	return nil
}

// Release frees the lock.
func (l *Lock) Release() { l.held = false }
