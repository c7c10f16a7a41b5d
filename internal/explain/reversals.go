package explain

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/zpump/zpump/internal/base/graph"
	"github.com/zpump/zpump/internal/base/text"
	"github.com/zpump/zpump/internal/base/work"
	"github.com/zpump/zpump/internal/language"
	"github.com/zpump/zpump/internal/num"
	"github.com/zpump/zpump/internal/syntax/notation"
	"github.com/zpump/zpump/ir"
)

// These keep the test cheap. Past any, the bound is taken to matter.
const (
	maxTurnsFollowed = 16
	maxRulesFollowed = 2_000_000 // summed over the counters
	maxBoundTried    = 63
)

// SecondLook bounds a test of a word that serves only a note.
var SecondLook = work.Budget{Steps: 10_000, Size: 200_000}

// Bound names the bound on reversals if it may rule out runs that would accept, and is "" otherwise.
func Bound(m *ir.Model) string {
	m = m.Original()
	counters := m.BoundedCounters()
	passes := func(c ir.Counter) bool { return canTurn(m, c, min(m.Reversals+1, maxTurnsFollowed)) }
	if len(counters)*len(m.Rules) <= maxRulesFollowed && !slices.ContainsFunc(counters, passes) {
		return ""
	}
	return "runs in which a counter makes more than " + text.Count(m.Reversals, "reversal") + " do not count"
}

// reversalNote is Bound as the end of a reason.
func reversalNote(m *ir.Model) string {
	if bound := Bound(m); bound != "" {
		return "; " + bound
	}
	return ""
}

// BoundOnWord is Bound for one word that m lacks. It tries the word under larger bounds, and is "" if none can help.
func BoundOnWord(ctx context.Context, m *ir.Model, word notation.Word) string {
	doubt := Bound(m)
	if doubt == "" {
		return ""
	}
	ctx, release := SecondLook.Start(ctx)
	defer release()
	raised, enough := *m, mostTurns(m, word.Len())
	for raised.Reversals < min(enough, maxBoundTried) {
		raised.Reversals = 2*raised.Reversals + 1
		l, err := language.Open(ctx, &raised)
		accepted := false
		if err == nil {
			accepted, err = l.AcceptsPowers(ctx, word)
		}
		switch {
		case err != nil:
			return doubt
		case accepted:
			return fmt.Sprintf("only the bound of %s rules the word out, and a bound of %d allows it", text.Count(m.Reversals, "reversal"), raised.Reversals)
		}
	}
	if raised.Reversals < enough {
		return doubt
	}
	return ""
}

// mostTurns bounds the reversals of any run on a word of this length. It is math.MaxInt if a silent cycle may make some.
func mostTurns(m *ir.Model, length num.Int) int {
	component, _ := graph.Components(graph.Group(len(m.Automata[0].States), func(add func(ir.State, ir.State)) {
		for i := range m.Rules {
			if r := &m.Rules[i]; len(r.Word)+len(r.OneOf) == 0 {
				add(r.From, r.To)
			}
		}
	}))
	reading, silent := 0, 0 // the most decrements in a rule that reads, and those of all other rules
	for i := range m.Rules {
		r, falls := &m.Rules[i], 0
		for _, op := range r.Ops {
			if op.Kind == ir.Dec {
				falls++
			}
		}
		switch {
		case len(r.Word)+len(r.OneOf) > 0:
			reading = max(reading, falls)
		case falls > 0 && component[r.From] == component[r.To]:
			return math.MaxInt
		default:
			silent += falls
		}
	}
	letters, fits := length.Int64()
	if !fits || letters > math.MaxInt32 {
		return math.MaxInt
	}
	return 2 * (int(letters)*reading + int(letters+1)*silent) // each fall is begun and ended by a reversal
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
