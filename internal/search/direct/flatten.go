package direct

import (
	"cmp"
	"context"
	"slices"

	"github.com/zpump/zpump/internal/base/graph"
	"github.com/zpump/zpump/internal/kernel/machine"
	"github.com/zpump/zpump/internal/search/effort"
	"github.com/zpump/zpump/ir"
)

// byFlatCounting counts in a part of the machine whose only cycles are self-loops. Counts there
// fix the order of nearly all rules, so their system knows the tests too. It finds runs, and proves nothing.
func (q *query) byFlatCounting(ctx context.Context) error {
	rules := q.flatten()
	if err := q.pay(ctx, 40*len(q.live)); err != nil || len(rules) == len(q.live) {
		return cmp.Or(err, ErrGaveUp)
	}
	return q.count(ctx, rules, true)
}

// flatten returns the live rules but for those that lead back: away from the query's targets, and towards the start.
func (q *query) flatten() []ir.RuleID {
	m := q.m
	var targets []ir.State
	for _, t := range q.targets(machine.Forward) {
		targets = append(targets, t.state)
	}
	backwards := m.Edges(machine.Backward, q.live)
	past, ahead, last := distances(m.Edges(machine.Forward, q.live), q.start()), distances(backwards, targets...), distances(backwards, m.Ends(machine.Backward).States...)
	progress := func(state ir.State) int {
		if ahead[state] < 0 {
			return past[state] - last[state]
		}
		return past[state] - ahead[state]
	}
	of, _ := m.Components(q.live)
	var kept, level []ir.RuleID
	for _, id := range q.live {
		switch from, to := m.Moves[id].From, m.Moves[id].To; {
		case from == to, of[from] != of[to], progress(from) < progress(to):
			kept = append(kept, id)
		case progress(from) == progress(to):
			level = append(level, id)
		}
	}
	// Between states that are level, the rules that change least go first, unless they close a cycle.
	slices.SortStableFunc(level, func(a, b ir.RuleID) int { return cmp.Compare(len(m.Moves[a].Effect), len(m.Moves[b].Effect)) })
	next := map[ir.State][]ir.State{}
	for _, id := range level {
		move := &m.Moves[id]
		reached := []ir.State{move.To}
		for i := 0; i < len(reached) && len(reached) <= effort.CycleSearch; i++ {
			for _, state := range next[reached[i]] {
				if !slices.Contains(reached, state) {
					reached = append(reached, state)
				}
			}
		}
		if len(reached) <= effort.CycleSearch && !slices.Contains(reached, move.From) {
			kept, next[move.From] = append(kept, id), append(next[move.From], move.To)
		}
	}
	slices.Sort(kept)
	return kept
}

// distances returns the fewest edges from some roots to each state, or -1.
func distances(edges graph.Lists[ir.State, ir.State], roots ...ir.State) []int {
	distance := slices.Repeat([]int{-1}, edges.Len())
	for _, state := range roots {
		distance[state] = 0
	}
	for queue := slices.Clone(roots); len(queue) > 0; queue = queue[1:] {
		for _, next := range edges.Of(queue[0]) {
			if distance[next] < 0 {
				distance[next], queue = distance[queue[0]]+1, append(queue, next)
			}
		}
	}
	return distance
}
