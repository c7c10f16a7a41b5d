package direct

import (
	"cmp"
	"context"
	"math"
	"math/bits"
	"slices"

	"github.com/zpump/zpump/internal/base/graph"
	"github.com/zpump/zpump/internal/kernel/machine"
	"github.com/zpump/zpump/internal/search/effort"
	"github.com/zpump/zpump/ir"
)

// induction is property-directed reachability (IC3), with the rules taken one at a time in place of a SAT solver.
// A cube of level k is out of reach in k steps. Its rank is -k, so that a box's horizon selects a frame.
type induction struct {
	*solver
	direction machine.Direction
	frames    *machine.Box
	levels    [][]*machine.Fact // from 1
	stored    int
	rules     []ir.RuleID
}

// byInduction looks for an invariant in a direction that refutes the query.
func (q *query) byInduction(ctx context.Context, d machine.Direction) error {
	if d == machine.Backward {
		if err := q.sharpenOnce(ctx); err != nil || q.refuted() {
			return err
		}
	}
	way, err := q.induce(ctx, d, q.targets(d))
	if way != nil && d == machine.Forward {
		return q.searchForward(ctx, way.rules())
	}
	return err
}

// sharpenOnce is sharpen, unless that has been done.
func (s *solver) sharpenOnce(ctx context.Context) error {
	if s.sharpened {
		return nil
	}
	err := s.sharpen(ctx)
	s.sharpened = err == nil
	return err
}

// induce learns an invariant in a direction that excludes some targets, or else returns a way to one of them.
func (s *solver) induce(ctx context.Context, d machine.Direction, targets []target) (*goal, error) {
	n := &induction{solver: s, direction: d, frames: s.newBox(machine.Layer{Facts: s.m.NewFacts()}), levels: make([][]*machine.Fact, 2)}
	for top := 1; ; top++ {
		n.levels = append(n.levels, nil)
		for _, t := range targets {
			if way, err := n.block(ctx, &goal{target: t, depth: top}); way != nil || err != nil {
				return way, err
			}
		}
		for k := 1; k <= top; k++ {
			if err := n.push(ctx, k); err != nil {
				return nil, err
			}
			if len(n.levels[k]) > 0 {
				continue
			}
			var facts []*machine.Fact
			for _, f := range slices.Concat(n.levels[k+1:]...) {
				facts = append(facts, &machine.Fact{State: f.State, Cube: f.Cube})
			}
			if len(facts) > 0 {
				s.learn(lemma{facts: facts, direction: d})
			}
			return nil, nil
		}
	}
}

// frame returns the box, set to see the cubes of level k and above.
func (n *induction) frame(k int) *machine.Box {
	n.frames.Layers[1].Horizon = -k
	return n.frames
}

// block excludes a goal at the level that is its depth, or returns a way to it.
func (n *induction) block(ctx context.Context, root *goal) (*goal, error) {
	queue := graph.Heap[*goal]{Less: func(a, b **goal) bool { return (*a).depth < (*b).depth }}
	for queue.Push(root); queue.Len() > 0; {
		g := queue.Pop()
		if err := n.pay(ctx, 20, n.frames); err != nil {
			return nil, err
		}
		if !n.frame(g.depth).Admits(g.state, g.cube) {
			continue
		}
		if n.m.AtEnd(n.direction, g.state, g.cube) {
			return g, nil
		}
		if id, before, entered := n.entry(g.target, g.depth); entered {
			from, _ := n.m.Moves[id].Span(n.direction)
			next := &goal{target: target{from, before}, rule: id, next: g, depth: g.depth - 1}
			if next.depth == 0 {
				return next, nil
			}
			queue.Push(g)
			queue.Push(next)
			continue
		}
		c, err := n.generalize(ctx, g.target, g.depth)
		if n.stored += len(c) + 8; err != nil || n.stored > effort.Scaled(ctx, effort.MostBounds) {
			return nil, cmp.Or(err, ErrGaveUp)
		}
		level := g.depth
		for level < root.depth && !n.entered(target{g.state, c}, level+1) {
			level++
		}
		f := &machine.Fact{State: g.state, Cube: c, Rank: -level}
		n.frames.Layers[1].Add(f)
		n.levels[level] = append(n.levels[level], f)
	}
	return nil, nil
}

// entry returns a rule that leads into a target from outside it, out of the frame below a level, with the cube that it comes from.
func (n *induction) entry(t target, level int) (id ir.RuleID, before machine.Cube, found bool) {
	n.rules = n.m.Entering(n.rules[:0], n.direction, t.state, t.cube)
	n.unpaid += 8 * (len(t.cube) + len(n.rules))
	b := n.frame(max(level-1, 1))
	for _, id := range n.rules {
		move := &n.m.Moves[id]
		if !n.isLive(id) {
			continue
		}
		if level == 1 {
			from, _ := move.Span(n.direction)
			if _, atEnd := slices.BinarySearch(n.m.Ends(n.direction).States, from); atEnd {
				if before, ok := n.regress(n.direction, move, t.cube); ok && n.m.AtEnd(n.direction, from, before) && n.box.Admits(from, before) {
					return id, before, true
				}
			}
			continue
		}
		outside := func(x machine.Bound) bool { return !b.Get(x.Quantity).Within(x.Range) }
		if !b.Crosses(n.direction, move, t.cube) || move.From == move.To && !slices.ContainsFunc(t.cube, outside) {
			continue
		}
		// The box has narrowed the cube by the frame, so that blocking this one is sure to make progress.
		bounds, _ := n.regress(n.direction, move, t.cube)
		for i := range bounds {
			if narrowed := b.Get(bounds[i].Quantity); move.Touch(bounds[i].Quantity) != nil {
				bounds[i].Range = narrowed
			}
		}
		return id, bounds, true
	}
	return 0, nil, false
}

func (n *induction) entered(t target, level int) bool {
	_, _, found := n.entry(t, level)
	return found
}

// generalize returns a larger cube that is still out of reach at a level. It drops bounds, and weakens those that it cannot drop.
func (n *induction) generalize(ctx context.Context, t target, level int) (machine.Cube, error) {
	c := slices.Clone(t.cube)
	blocked := func(c machine.Cube) bool {
		return !n.m.AtEnd(n.direction, t.state, c) && !n.entered(target{t.state, c}, level)
	}
	var err error
	c = minimal(c, math.MaxInt, func(rest []machine.Bound) bool {
		err = cmp.Or(err, n.pay(ctx, len(rest), n.frames))
		return err == nil && blocked(rest)
	})
	for i := range c {
		for _, weaken := range weakenings {
			old, domain := c[i].Range, n.m.Domain[c[i].Quantity]
			if c[i].Range = weaken(old).Meet(domain); c[i].Range == old || c[i].Range == domain || !blocked(c) {
				c[i].Range = old
			}
		}
		if err = cmp.Or(err, n.pay(ctx, len(c), n.frames)); err != nil {
			return nil, err
		}
	}
	return c, err
}

// weakenings are the ways to make a range larger, in the order in which they are tried.
var weakenings = []func(machine.Range) machine.Range{
	func(r machine.Range) machine.Range {
		return machine.Range{Phases: machine.AnyPhase, Least: r.Least, Most: r.Most}
	},
	func(r machine.Range) machine.Range { // this phase, or any later one
		return machine.Range{Phases: fromEarliest(r.Phases), Least: -machine.Infinity, Most: machine.Infinity}
	},
	func(r machine.Range) machine.Range { // or any earlier one
		return machine.Range{Phases: 1<<bits.Len32(uint32(r.Phases)) - 1, Least: -machine.Infinity, Most: machine.Infinity}
	},
	func(r machine.Range) machine.Range {
		return machine.Range{Phases: r.Phases, Least: r.Least, Most: machine.Infinity}
	},
	func(r machine.Range) machine.Range {
		return machine.Range{Phases: r.Phases, Least: min(r.Least, 1), Most: r.Most}
	},
	func(r machine.Range) machine.Range {
		return machine.Range{Phases: r.Phases | machine.Resting, Least: -machine.Infinity, Most: r.Most}
	},
}

// push raises the cubes of a level that no rule enters from its frame.
func (n *induction) push(ctx context.Context, level int) error {
	var stay []*machine.Fact
	for _, f := range n.levels[level] {
		if err := n.pay(ctx, 8, n.frames); err != nil {
			return err
		}
		switch {
		case !n.frame(level+1).Admits(f.State, f.Cube) && n.subsumed(f, level+1):
			f.Rank = math.MaxInt
		case n.entered(target{f.State, f.Cube}, level+1):
			stay = append(stay, f)
		default:
			f.Rank, n.levels[level+1] = -level-1, append(n.levels[level+1], f)
		}
	}
	n.levels[level] = stay
	return nil
}

// subsumed reports whether one cube of a level or above has all of a fact's. Unit propagation then loses nothing without that fact.
func (n *induction) subsumed(f *machine.Fact, level int) bool {
	return slices.ContainsFunc(n.frames.Layers[1].At(f.State), func(other *machine.Fact) bool {
		n.unpaid++
		return other.Rank <= -level && f.Cube.Within(other.Cube)
	})
}
