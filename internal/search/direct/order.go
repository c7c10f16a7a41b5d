package direct

import (
	"cmp"
	"context"
	"slices"

	"github.com/zpump/zpump/internal/base/graph"
	"github.com/zpump/zpump/internal/kernel/machine"
	"github.com/zpump/zpump/internal/num"
	"github.com/zpump/zpump/internal/search/effort"
	"github.com/zpump/zpump/ir"
)

// ordering searches depth first for a run that fires each rule of each leg as often as some counts say. A loop goes as often as it can in one step.
type ordering struct {
	*counting
	*walker
	bound []num.Int
	legs  [2]legCounts
	// By quantity, the rules of both legs that are still to increment it, to decrement it, and to find it at zero.
	ups, downs, zeros []int
	seen              map[uint64]bool
	left              int   // nodes that it may still visit
	visit             *node // where the first leg has ended
}

type legCounts struct {
	times   map[ir.RuleID]num.Int
	leaving map[ir.State][]ir.RuleID
	of      []graph.Component
	inside  []int // by component: the rules in it that are still to fire
	open    int   // all those
	ups     map[machine.Quantity]int
}

// order offers a run with the counts of a solution, if it soon finds one.
func (c *counting) order(ctx context.Context, values []num.Int) error {
	m := c.m
	o := &ordering{counting: c, walker: c.newWalker(), seen: map[uint64]bool{}}
	o.ups, o.downs, o.zeros = make([]int, m.Bounded), make([]int, m.Bounded), make([]int, m.Bounded)
	for _, sum := range c.system.Bound {
		o.bound = append(o.bound, sum.Value(values))
	}
	for leg := range o.legs {
		var used []machine.Step
		var rules []ir.RuleID
		for _, step := range c.system.Steps {
			if step.Leg == leg && step.Rule != ir.NoRule && !values[step.Times].IsZero() {
				used, rules = append(used, step), append(rules, step.Rule)
			}
		}
		of, components := m.Components(rules)
		o.legs[leg] = legCounts{map[ir.RuleID]num.Int{}, map[ir.State][]ir.RuleID{}, of, make([]int, components), 0, map[machine.Quantity]int{}}
		for _, step := range used {
			l, from := &o.legs[leg], m.Moves[step.Rule].From
			l.leaving[from] = append(l.leaving[from], step.Rule)
			o.add(l, step.Rule, values[step.Times])
		}
		o.left += effort.OrderingPerRule * (len(used) + 4)
	}
	return o.search(ctx, 0, 0)
}

// add changes how often a rule is still to fire.
func (o *ordering) add(l *legCounts, id ir.RuleID, times num.Int) {
	before := l.times[id]
	l.times[id] = before.Add(times)
	n, move := l.times[id].Sign()-before.Sign(), &o.m.Moves[id]
	if l.open += n; l.of[move.From] == l.of[move.To] {
		l.inside[l.of[move.From]] += n
	}
	for _, t := range move.Touches {
		if t.First > 0 || t.Turns > 0 {
			o.ups[t.Quantity] += n
			l.ups[t.Quantity] += n
		}
		if t.First < 0 || t.Turns > 0 {
			o.downs[t.Quantity] += n
		}
		if t.Needs.Most == 0 {
			o.zeros[t.Quantity] += n
		}
	}
}

// choice is a path to fire so often. Those of a low rank are tried first.
type choice struct {
	path  *path
	times num.Int
	rank  int
}

// search goes on from the walker's node. fired is a hash of the counts that have been used up.
func (o *ordering) search(ctx context.Context, leg int, fired uint64) error {
	at, l := o.at, &o.legs[leg]
	switch key := mix(at.key(), fired+uint64(leg)); {
	case l.open == 0 && leg == 0:
		o.visit = at
		return o.search(ctx, 1, 0)
	case l.open == 0:
		o.left = 0 // another order of the same counts would hardly do better
		_, err := o.offer(ctx, o.walker, at, o.visit, o.bound)
		return err
	case o.seen[key]:
		return nil
	default:
		o.seen[key] = true
	}
	for _, c := range o.choices(l) {
		if err := o.pay(ctx, 60+8*len(l.leaving[at.state])); err != nil || o.left <= 0 {
			return err
		}
		o.left--
		o.goTo(at)
		o.fire(c.path, c.times)
		next := fired
		for _, id := range c.path.rules {
			o.add(l, id, c.times.Neg())
			low, _ := c.times.Mod(num.Pow2(62)).Int64()
			next += mix(0, uint64(id)) * uint64(low)
		}
		if !o.doomed(c.path) {
			if err := o.search(ctx, leg, next); err != nil {
				return err
			}
		}
		for _, id := range c.path.rules {
			o.add(l, id, c.times)
		}
	}
	return nil
}

// choices lists what can fire. Loops come before other rules, and what would cost a reversal or a zero test comes last.
func (o *ordering) choices(l *legCounts) (choices []choice) {
	const partly, onward, early = 1, 2, 4
	add := func(p *path) {
		wanted := l.times[p.rules[0]]
		for _, id := range p.rules {
			wanted = num.Min(wanted, l.times[id])
		}
		if wanted.IsZero() || l.of[p.From] != l.of[p.To] && l.inside[l.of[p.From]] > 0 || !o.enables(p.Move) {
			return
		}
		c := choice{path: p, times: wanted}
		if most, limited := o.most(p); limited && most.Less(wanted) {
			c.times, c.rank = most, partly
		}
		if p.From != p.To {
			c.rank = onward
		}
		if slices.ContainsFunc(p.Touches, func(t machine.Touch) bool {
			return t.First < 0 && l.ups[t.Quantity] > 0 || t.First > 0 && t.Needs.Most != 0 && o.zeros[t.Quantity] > 0 && o.readings[t.Quantity].value.IsZero()
		}) {
			c.rank += early
		}
		if len(p.rules) > 1 { // the last time round may have to serve the loops on the way
			choices = append(choices, choice{p, c.times.Sub(num.One), c.rank})
		} else if choices = append(choices, c); num.One.Less(c.times) {
			choices = append(choices, choice{p, num.One, c.rank + 2*early})
		}
	}
	for _, id := range l.leaving[o.at.state] {
		add(o.pathOf(id))
		if o.m.Moves[id].To != o.at.state && num.Of(2).Less(l.times[id]) {
			if p := o.busiestCycle(l, id); p != nil && p.repeats {
				add(p)
			}
		}
	}
	choices = slices.DeleteFunc(choices, func(c choice) bool { return c.times.IsZero() })
	slices.SortStableFunc(choices, func(a, b choice) int { return cmp.Compare(a.rank, b.rank) })
	return choices
}

// busiestCycle returns the cycle that starts with a rule, and goes on by those that are still to fire most often. It is nil if that does not come back.
func (o *ordering) busiestCycle(l *legCounts, first ir.RuleID) *path {
	moves, rules, seen := o.m.Moves, []ir.RuleID{first}, map[ir.State]bool{}
	for at := moves[first].To; at != moves[first].From; at = moves[rules[len(rules)-1]].To {
		best := ir.NoRule
		for _, id := range l.leaving[at] {
			if to := moves[id].To; to != at && !seen[to] && l.times[best].Less(l.times[id]) {
				best = id
			}
		}
		if o.unpaid += 20; best == ir.NoRule {
			return nil
		}
		seen[at], rules = true, append(rules, best)
	}
	return o.pathOf(rules...)
}

// doomed reports whether a counter that a path has touched lacks the reversals for the rules that are left.
func (o *ordering) doomed(p *path) bool {
	return slices.ContainsFunc(p.Touches, func(t machine.Touch) bool {
		r, up, down := o.readings[t.Quantity], o.ups[t.Quantity] > 0, o.downs[t.Quantity] > 0
		turns := int(r.turns)
		switch falling := turns%2 == 1; {
		case falling && up && down && r.value.IsZero():
			turns += 2
		case falling && up, !falling && down:
			turns++
		}
		return turns > o.m.Model.Reversals
	})
}
