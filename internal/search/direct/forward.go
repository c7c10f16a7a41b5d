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

// successor is a way to go on from a node. It waits with its parent's estimate, so only the configurations that are visited are estimated.
type successor struct {
	estimate, order int
	from, visit     *node // visit is where the run has fired the pumps, or nil
	path            *path
	times           num.Int
}

// forward is a greedy best-first search through configurations. It finds runs, and proves nothing.
// The moves of the relaxed plan are tried first, and a loop is taken as often as that needs it, or as it can go.
type forward struct {
	*query
	*walker
	relaxed *relaxedPlan
	pumping *path // all the pumps; nil if there are none

	preferred, others graph.Heap[successor]
	made              int
	seen              map[uint64]bool
	modes             map[uint64]int // how often each state has been seen with the same phases
}

// searchForward looks for a run that begins with some rules.
func (q *query) searchForward(ctx context.Context, prefix []ir.RuleID) error {
	f := &forward{query: q, walker: q.newWalker(), seen: map[uint64]bool{}, modes: map[uint64]int{}}
	for _, id := range prefix {
		if !f.enables(&q.m.Moves[id]) {
			return ErrGaveUp
		}
		f.fire(q.pathOf(id), num.One)
	}
	if q.pumps == nil && f.accepting() {
		if ok, err := q.offer(ctx, f.walker, f.at, nil, nil); ok || err != nil {
			return err
		}
	}
	if q.pumps == nil && prefix != nil {
		return ErrGaveUp
	}
	if q.pumps != nil {
		f.pumping = q.allPumps()
	}
	f.relaxed = q.newRelaxedPlan(f.walker, f.pumping)
	f.preferred.Less = func(a, b *successor) bool {
		return a.estimate < b.estimate || a.estimate == b.estimate && a.order < b.order
	}
	f.others.Less = f.preferred.Less
	return f.run(ctx)
}

// allPumps returns a path that fires the pumps for the query's rounds, and leaves the counters that fall above zero.
func (q *query) allPumps() *path {
	var rules []ir.RuleID
	var word []ir.Letter
	for _, p := range slices.Repeat(q.pumps, q.rounds) {
		rules, word = append(rules, p.rules...), append(word, p.word...)
	}
	move := q.m.Compose(rules...)
	for i := range move.Touches {
		if t := &move.Touches[i]; t.First < 0 {
			t.Needs.Least++
		}
	}
	return &path{Move: &move, rules: rules, word: word}
}

func (f *forward) run(ctx context.Context) error {
	var visit *node
	best, boost, offers, most := -1, 0, 0, effort.Scaled(ctx, effort.MostSuccessors)
	for turn := 0; ; turn++ {
		units := 0
		if key := f.at.key() + uint64(stage(visit)); !f.seen[key] {
			f.seen[key] = true
			if (f.pumping == nil || visit != nil) && f.accepting() {
				end := f.at
				if ok, err := f.offer(ctx, f.walker, end, visit, nil); ok || err != nil {
					return err
				}
				if offers++; offers > effort.Offers {
					return ErrGaveUp
				}
				f.goTo(end)
			}
			if estimate, alive := f.relaxed.estimate(visit == nil); alive {
				if estimate += stage(visit); best < 0 || estimate < best {
					best, boost = estimate, effort.PreferredBoost
				}
				// Otherwise a loop that leads nowhere would hold the search for ever.
				mode := mix(f.at.mode, uint64(f.at.state))
				f.modes[mode]++
				units += f.expand(estimate+f.modes[mode]/effort.VisitsPerMove, visit)
			}
			units += f.relaxed.work
		}
		queue := &f.preferred
		if boost--; queue.Len() == 0 || boost < 0 && turn%2 == 0 && f.others.Len() > 0 {
			queue = &f.others
		}
		if queue.Len() == 0 || f.made > most {
			return ErrGaveUp
		}
		next := queue.Pop()
		units += 4 * f.goTo(next.from)
		if f.fire(next.path, next.times); next.path == f.pumping {
			next.visit = f.at
		}
		visit = next.visit
		if err := f.pay(ctx, units+40); err != nil {
			return err
		}
	}
}

// stage returns what the estimate lacks before the pumps have fired, when it is only that of the way to them.
func stage(visit *node) int {
	if visit == nil {
		return 1 << 30
	}
	return 0
}

// accepting reports whether the configuration is in the cubes of the acceptance condition.
func (f *forward) accepting() bool {
	ends := f.query.m.Ends(machine.Backward)
	return slices.Contains(ends.States, f.at.state) && slices.ContainsFunc(ends.Cubes, func(c machine.Cube) bool {
		return !slices.ContainsFunc(c, func(b machine.Bound) bool { return !b.Has(f.readings[b.Quantity].value) })
	})
}

// expand queues the successors of the configuration that has just been estimated, and returns the work.
func (f *forward) expand(estimate int, visit *node) (units int) {
	push := func(queue *graph.Heap[successor], p *path, times num.Int) {
		f.made, units = f.made+1, units+20
		queue.Push(successor{estimate, f.made, f.at, visit, p, times})
	}
	offer := func(p *path, wanted num.Int) {
		most, limited := f.most(p)
		if limited {
			wanted = num.Min(wanted, most)
		}
		if wanted.Sign() > 0 {
			push(&f.preferred, p, wanted)
		}
		if !wanted.Equal(num.One) && len(p.rules) == 1 {
			push(&f.others, p, num.One)
		}
		if limited && num.One.Less(most) && !most.Equal(wanted) {
			push(&f.others, p, most)
		}
	}
	if visit == nil && f.pumping != nil && f.enables(f.pumping.Move) {
		push(&f.preferred, f.pumping, num.One)
	}
	for _, p := range f.cyclesAt(f.at.state) {
		if len(p.rules) > 1 && p.repeats && len(p.Effect) > 0 && f.enables(p.Move) {
			var wanted num.Int
			for _, id := range p.rules {
				if times := f.relaxed.times(id); num.One.Less(times) {
					wanted = num.Max(wanted, times)
				}
			}
			offer(p, wanted)
		}
	}
	for _, id := range f.relaxed.leaving.Of(f.at.state) {
		if units += 4; f.enables(&f.query.m.Moves[id]) {
			offer(f.pathOf(id), f.relaxed.times(id))
		}
	}
	return units
}
