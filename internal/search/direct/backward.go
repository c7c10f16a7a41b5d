package direct

import (
	"context"
	"slices"

	"github.com/zpump/zpump/internal/base/graph"
	"github.com/zpump/zpump/internal/kernel/machine"
	"github.com/zpump/zpump/internal/num"
	"github.com/zpump/zpump/internal/search/effort"
	"github.com/zpump/zpump/ir"
)

// regress returns a cube of all configurations from which a move leads into a cube in a direction, or false if there are none.
func (s *solver) regress(d machine.Direction, move *machine.Move, c machine.Cube) (machine.Cube, bool) {
	before := make(machine.Cube, 0, len(c)+len(move.Touches))
	for i := range move.Touches {
		t := &move.Touches[i]
		for len(c) > 0 && c[0].Quantity < t.Quantity {
			before, c = append(before, c[0]), c[1:]
		}
		r := machine.Anything
		if len(c) > 0 && c[0].Quantity == t.Quantity {
			r, c = c[0].Range, c[1:]
		}
		if r = t.Across(d.Opposite(), r); r.Empty() {
			return nil, false
		} else if r != s.m.Domain[t.Quantity] {
			before = append(before, machine.Bound{Quantity: t.Quantity, Range: r})
		}
	}
	s.unpaid += len(c) + 4*len(move.Touches)
	return append(before, c...), true
}

// goal is a target of the search, with the rule that leads from it towards one of the query's.
type goal struct {
	target
	rule ir.RuleID
	next *goal

	depth    int
	priority float64
	order    int
	mask     uint64 // of its quantities
}

// rules lists those that lead from g to the query's target.
func (g *goal) rules() []ir.RuleID {
	rules := []ir.RuleID{}
	for ; g.next != nil; g = g.next {
		rules = append(rules, g.rule)
	}
	return rules
}

// backward searches from the query's targets towards the start, through cubes on values alone. It goes nearest first by the state
// equation, and drops the cubes that this refutes. If it runs dry, its cubes and the sums that refuted the others are an invariant.
type backward struct {
	*query
	program *relaxation
	aimed   ir.State
	scope   []bool

	queue              graph.Heap[*goal]
	made, stored, most int                // goals, their bounds, and the limit on those
	buckets            map[bucket][]*goal // each goal is under one of its quantities
	offers             int                // runs that were of no use; after one, running dry proves nothing
}

type bucket struct {
	state    ir.State
	quantity machine.Quantity // -1 for a cube with no bound
}

func (q *query) searchBackward(ctx context.Context) error {
	b := &backward{query: q, program: q.newRelaxation(q.live), aimed: -1, most: effort.Scaled(ctx, effort.MostBounds), buckets: map[bucket][]*goal{}}
	b.queue.Less = func(x, y **goal) bool {
		return (*x).priority < (*y).priority || (*x).priority == (*y).priority && (*x).order < (*y).order
	}
	for quantity, r := range q.m.Domain {
		b.program.bound(machine.Quantity(quantity), r)
	}
	for _, t := range q.targets(machine.Forward) {
		if err := b.push(ctx, &goal{target: target{t.state, slices.Clone(t.cube)}}); err != nil || q.found != nil {
			return err
		}
	}
	var rules []ir.RuleID
	var proved []*machine.Fact
	for b.queue.Len() > 0 {
		g := b.queue.Pop()
		if b.subsumed(g) {
			continue
		}
		proved = append(proved, &machine.Fact{State: g.state, Cube: g.cube})
		rules = q.m.Entering(rules[:0], machine.Forward, g.state, g.cube)
		for _, id := range rules {
			move := &q.m.Moves[id]
			if !q.isLive(id) {
				continue
			}
			if c, ok := q.regress(machine.Forward, move, g.cube); ok {
				if err := b.push(ctx, &goal{target: target{move.From, c}, rule: id, next: g, depth: g.depth + 1}); err != nil || q.found != nil {
					return err
				}
			}
		}
	}
	if b.offers > 0 {
		return ErrGaveUp
	}
	if len(proved) > 0 {
		q.learn(lemma{facts: proved, direction: machine.Forward})
	}
	return nil
}

// push queues a goal, unless it is known or refuted. If the start is in it, it offers the run.
func (b *backward) push(ctx context.Context, g *goal) error {
	for i := range g.cube {
		g.cube[i].Phases = machine.AnyPhase
	}
	g.cube, _ = b.m.Cube(g.cube)
	for _, bound := range g.cube {
		g.mask |= 1 << (bound.Quantity % 64)
	}
	if err := b.pay(ctx, 30); err != nil || b.subsumed(g) || !b.box.Admits(g.state, g.cube) {
		return err
	}
	if b.m.AtEnd(machine.Forward, g.state, g.cube) {
		if _ = b.searchForward(ctx, g.rules()); b.found == nil {
			if b.offers++; b.offers > effort.BackwardOffers {
				return ErrGaveUp
			}
		}
		return nil
	}
	distance, refuted, err := b.distance(ctx, g)
	if refuted || err != nil {
		return err
	}
	if b.stored += len(g.cube) + 8; b.stored > b.most {
		return ErrGaveUp
	}
	b.made++
	g.priority, g.order = float64(g.depth)+effort.Greed*distance, b.made
	home := bucket{g.state, -1}
	for i, bound := range g.cube {
		if other := (bucket{g.state, bound.Quantity}); i == 0 || len(b.buckets[other]) < len(b.buckets[home]) {
			home = other
		}
	}
	b.buckets[home] = append(b.buckets[home], g)
	b.queue.Push(g)
	return nil
}

// subsumed reports whether another goal has all of g.
func (b *backward) subsumed(g *goal) bool {
	for i := -1; i < len(g.cube); i++ {
		home := bucket{g.state, -1}
		if i >= 0 {
			home.quantity = g.cube[i].Quantity
		}
		others := b.buckets[home]
		b.unpaid += 4 + len(others)/4
		for _, other := range others {
			if other.mask&^g.mask != 0 || other == g {
				continue
			}
			if b.unpaid += 4 + len(other.cube)/2; g.cube.Within(other.cube) {
				return true
			}
		}
	}
	return false
}

// distance solves the state equation for a goal, which the solver's box must hold. If there is no solution, it learns why.
func (b *backward) distance(ctx context.Context, g *goal) (distance float64, refuted bool, err error) {
	if g.state != b.aimed {
		b.aimed, b.scope = g.state, b.program.aim(g.state)
	}
	var bounded []machine.Quantity
	for _, bound := range g.cube {
		bounded = append(bounded, bound.Quantity)
	}
	for q := machine.Quantity(0); g.next == nil && int(q) < b.m.Bounded; q++ { // what the facts say of the others is worth the time once
		bounded = append(bounded, q)
	}
	for _, q := range bounded {
		b.program.bound(q, b.box.Get(q))
	}
	distance, feasible, err := b.program.solve(ctx)
	if !feasible && err == nil {
		refuted = slices.ContainsFunc(b.program.reasons(), func(w weighting) bool { return b.learnSum(w, num.Int{}, b.scope, g.target) })
	}
	for _, q := range bounded {
		b.program.bound(q, b.m.Domain[q])
	}
	return distance, refuted, err
}
