package direct

import (
	"context"
	"math"
	"slices"

	"github.com/zpump/zpump/internal/kernel/machine"
	"github.com/zpump/zpump/internal/search/effort"
	"github.com/zpump/zpump/ir"
)

// pairs guesses facts on two counters from the rules, and drops those that a rule breaks until the rest are inductive.
// The queries of one question share it, since an easy one would otherwise stop it again and again.
type pairs struct {
	box     *machine.Box
	guesses []*machine.Fact
	next    int // the guess to test
	passed  int // how many in a row have held
}

func (q *query) byPairs(ctx context.Context) error {
	if q.pairs == nil {
		q.pairs = q.guessPairs()
	}
	p := q.pairs
	var rules []ir.RuleID
	for p.passed < len(p.guesses) {
		if err := q.pay(ctx, 20, p.box); err != nil {
			return err
		}
		p.next %= len(p.guesses)
		f := p.guesses[p.next]
		rules = q.m.Entering(rules[:0], machine.Forward, f.State, f.Cube)
		if slices.ContainsFunc(rules, func(id ir.RuleID) bool { return q.isLive(id) && p.box.Crosses(machine.Forward, &q.m.Moves[id], f.Cube) }) {
			last := len(p.guesses) - 1
			f.Rank, p.guesses[p.next], p.guesses, p.passed = math.MaxInt, p.guesses[last], p.guesses[:last], 0
		} else {
			p.next, p.passed = p.next+1, p.passed+1
		}
	}
	if len(p.guesses) == 0 {
		return ErrGaveUp
	}
	q.learn(lemma{facts: p.guesses, direction: machine.Forward})
	if *p = (pairs{}); q.refuted() {
		return nil
	}
	q.dropDead()
	return q.singles(ctx, machine.Forward)
}

// guessPairs guesses, for each rule that updates one counter and touches another, that the
// second stays as the rule leaves it for as long as the first does. It guesses so in every state.
func (s *solver) guessPairs() *pairs {
	var cubes []machine.Cube
	seen := map[[2]machine.Bound]bool{}
	for _, id := range s.live {
		touches := s.m.Moves[id].Touches
		if len(touches) > effort.PairedTouches {
			continue
		}
		for i := range touches {
			for j := range touches {
				if i == j || touches[i].First == 0 {
					continue
				}
				for _, a := range s.traits(&touches[i]) {
					for _, b := range s.traits(&touches[j]) {
						b.Range = machine.Range{Phases: ^b.Phases, Least: 0, Most: machine.Infinity}
						if c, ok := s.m.Cube([]machine.Bound{a, b}); ok && len(c) == 2 && !seen[[2]machine.Bound(c)] {
							seen[[2]machine.Bound(c)], cubes = true, append(cubes, c)
						}
					}
				}
			}
		}
		if s.unpaid += 40 * len(touches) * len(touches); len(cubes)*s.m.States > effort.MostPairs {
			return &pairs{}
		}
	}
	guessed := s.m.NewFacts()
	p := &pairs{box: s.newBox(machine.Layer{Facts: guessed})}
	for state := range ir.State(s.m.States) {
		for _, c := range cubes {
			if !s.m.AtEnd(machine.Forward, state, c) && s.box.Admits(state, c) {
				p.guesses = append(p.guesses, &machine.Fact{State: state, Cube: c})
				guessed.Add(p.guesses[len(p.guesses)-1])
			}
		}
	}
	return p
}

// traits returns sets of phases that a counter is in after a touch: from the earliest of them on, and at zero or above it.
func (s *solver) traits(t *machine.Touch) []machine.Bound {
	after := t.Guard(machine.Backward)
	if !after.Phased() {
		return nil
	}
	sign := machine.Resting
	if after.Least > 0 {
		sign = ^machine.Resting
	}
	return []machine.Bound{
		{Quantity: t.Quantity, Range: machine.Range{Phases: fromEarliest(after.Phases), Most: machine.Infinity}},
		{Quantity: t.Quantity, Range: machine.Range{Phases: sign, Most: machine.Infinity}},
	}
}

// fromEarliest returns the earliest of some phases, and all later ones.
func fromEarliest(p machine.Phases) machine.Phases { return -(p & -p) }
