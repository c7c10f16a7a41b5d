package explain

import (
	"slices"

	"github.com/zpump/zpump/internal/base/graph"
	"github.com/zpump/zpump/internal/base/text"
	"github.com/zpump/zpump/ir"
)

// These keep the test cheap. Past either, the bound is taken to matter.
const (
	maxTurnsFollowed = 16
	maxRulesFollowed = 2_000_000 // summed over the counters
)

// reversalNote returns the clause that names the reversal bound if that may be what rules runs out, or "".
func reversalNote(m *ir.Model) string {
	if m.Origin != nil {
		m = m.Origin.Model
	}
	counters := m.BoundedCounters()
	passes := func(c ir.Counter) bool { return canTurn(m, c, min(m.Reversals+1, maxTurnsFollowed)) }
	if len(counters)*len(m.Rules) <= maxRulesFollowed && !slices.ContainsFunc(counters, passes) {
		return ""
	}
	return "; runs in which a counter makes more than " + text.Count(m.Reversals, "reversal") + " do not count"
}

// canTurn reports whether counter c changes direction so many times on some path
// from the start to a final state. It ignores tests, the stack and all other counters.
func canTurn(m *ir.Model, c ir.Counter, turns int) bool {
	a := &m.Automata[0]
	successors := graph.Group(len(a.States), func(add func(ir.State, ir.State)) {
		for i := range m.Rules {
			add(m.Rules[i].From, m.Rules[i].To)
		}
	})
	// A path turns n times if it has n+1 updates of which every other one, from the first on, is an increment.
	// made[q] is the most such updates on a path to q, and -1 if there is no path.
	made := slices.Repeat([]int{-1}, len(a.States))
	for level, reached := 0, []ir.State{a.Start}; level <= turns+1 && len(reached) > 0; level++ {
		for q, ok := range graph.Reach(successors, reached...) {
			if ok {
				made[q] = max(made[q], level)
			}
		}
		reached = nil
		for i := range m.Rules {
			if r := &m.Rules[i]; made[r.From] >= 0 && alternations(r, c, made[r.From]) > level {
				reached = append(reached, r.To)
			}
		}
	}
	return slices.ContainsFunc(a.Final, func(q ir.State) bool { return made[q] > turns })
}

// alternations returns how many alternating updates of c there are after r, given how many came before it.
func alternations(r *ir.Rule, c ir.Counter, made int) int {
	for _, op := range r.Ops {
		if op.Kind == [...]ir.OpKind{ir.Inc, ir.Dec}[made%2] && op.Counter == c {
			made++
		}
	}
	return made
}
