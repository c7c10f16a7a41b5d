package direct

import (
	"cmp"
	"context"
	"slices"

	"github.com/zpump/zpump/internal/base/turns"
	"github.com/zpump/zpump/internal/base/work"
	"github.com/zpump/zpump/internal/kernel/machine"
	"github.com/zpump/zpump/internal/search/effort"
	"github.com/zpump/zpump/ir"
)

// method works on a query until that has a run or is refuted, or until it gives up.
type method struct {
	name  string
	share func(*query) int
	work  func(*query, context.Context) error
}

// methods lists those that take turns at a query, in their order. docs/architecture.md describes each.
func methods() []method {
	return []method{
		{"congruences", (*query).provingShare, (*query).byCongruences},
		{"forward search", evenShare, func(q *query, ctx context.Context) error { return q.searchForward(ctx, nil) }},
		{"pairs", (*query).pairsShare, (*query).byPairs},
		{"backward search", (*query).backwardShare, (*query).searchBackward},
		{"counting rules", evenShare, (*query).byCounting},
		{"flat counting", evenShare, (*query).byFlatCounting},
		{"forward induction", (*query).provingShare, func(q *query, ctx context.Context) error { return q.byInduction(ctx, machine.Forward) }},
		{"backward induction", (*query).provingShare, func(q *query, ctx context.Context) error { return q.byInduction(ctx, machine.Backward) }},
	}
}

func evenShare(*query) int { return effort.Reserve }

// provingShare stops a method that is for refutations, once there is a run whose loops do not cancel the pumps.
func (q *query) provingShare() int {
	if q.visited {
		return turns.Stop
	}
	return effort.Reserve
}

// pairsShare favors the pairs once an earlier query has been refuted. More modes like it are then to come, and pairs can exclude them all at once.
func (q *query) pairsShare() int {
	if q.refutations > 0 && !q.visited {
		return effort.PairsShare
	}
	return q.provingShare()
}

// backwardShare favors the backward search where more is never worse, as in a Petri net. It is then sure to end.
func (q *query) backwardShare() int {
	if q.monotone && !q.visited {
		return effort.Favored
	}
	return q.provingShare()
}

// isMonotone reports whether no live rule and no target sets an upper bound.
func (q *query) isMonotone() bool {
	for _, t := range q.targets(machine.Forward) {
		if slices.ContainsFunc(t.cube, func(b machine.Bound) bool { return b.Most < machine.Infinity }) {
			return false
		}
	}
	return !slices.ContainsFunc(q.live, func(id ir.RuleID) bool {
		return slices.ContainsFunc(q.m.Moves[id].Touches, func(t machine.Touch) bool { return t.Needs.Most < machine.Infinity })
	})
}

// query asks for an accepting run that visits a cube in a state, and in which some pumps there can be repeated.
// It is refuted once the facts exclude that cube. With no pumps, it asks for any accepting run.
type query struct {
	*solver
	state ir.State
	cube  machine.Cube
	pumps []*path
	// useless says that the pumps would be no evidence, so that only a refutation helps.
	useless bool
	// rounds is how often a run should fire the pumps. With more, it is likelier to have the loops that cancel them.
	rounds int

	monotone bool
	visited  bool // an accepting run that the methods take for one through the cube has been offered
	found    *Outcome
}

// target is a cube in a state.
type target struct {
	state ir.State
	cube  machine.Cube
}

// targets returns cubes of which a run that the query asks for must reach one, if it is followed in a direction.
func (q *query) targets(d machine.Direction) (targets []target) {
	if q.pumps != nil {
		return []target{{q.state, q.cube}}
	}
	ends := q.m.Ends(d.Opposite())
	for _, state := range ends.States {
		for _, c := range ends.Cubes {
			targets = append(targets, target{state, c})
		}
	}
	return targets
}

func (q *query) refuted() bool {
	if q.pumps != nil {
		return !q.box.Admits(q.state, q.cube)
	}
	return !q.box.Accepts()
}

// settle returns nil if it has found a run, or refuted the query.
func (q *query) settle(ctx context.Context) error {
	if q.refuted() {
		return nil
	}
	var players []*turns.Player
	over := false
	q.monotone = q.isMonotone()
	for _, m := range q.methods {
		players = append(players, &turns.Player{Name: m.name, Share: func() int { return m.share(q) }, Play: func(ctx context.Context) bool {
			work.Observe(ctx).Stage(m.name)
			_ = m.work(q, ctx) // whatever stops one method, the others go on
			if !over && (q.found != nil || q.refuted()) {
				over, q.method = true, m.name
			}
			return over
		}})
	}
	if turns.Take(ctx, effort.QueryTurn, players...); !over {
		return cmp.Or(ctx.Err(), ErrGaveUp)
	}
	if q.found != nil {
		q.found.Method = q.method
	} else {
		q.refutations++
	}
	return nil
}

// offer makes the query's answer of an accepting run, if it can. The run visits the cube at a node on its way.
func (q *query) offer(ctx context.Context, w *walker, end, visit *node, bound []ir.Int) (bool, error) {
	run := &run{nodes: end.way(), bound: bound}
	if q.pumps == nil {
		return q.accept(ctx, run.scheme(nil)), ctx.Err()
	}
	if q.visited = true; q.useless {
		return false, ErrGaveUp
	}
	return q.stretch(ctx, w, run, slices.Index(run.nodes, visit))
}

// accept makes an outcome the query's answer, if its scheme passes the check.
func (q *query) accept(ctx context.Context, o *Outcome) bool {
	if o.Scheme.Check(ctx, q.m) != nil {
		return false
	}
	if o.Machine = q.m; q.found == nil {
		q.found = o
	}
	return true
}
