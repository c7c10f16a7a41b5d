package direct

import (
	"context"
	"slices"

	"github.com/zpump/zpump/internal/base/graph"
	"github.com/zpump/zpump/internal/base/slab"
	"github.com/zpump/zpump/internal/kernel/machine"
	"github.com/zpump/zpump/internal/search/effort"
	"github.com/zpump/zpump/ir"
)

// sharpen finds single facts in both directions, for as long as that rules out more rules.
func (s *solver) sharpen(ctx context.Context) error {
	s.dropDead()
	for round, d := 0, machine.Backward; round < effort.SingleRounds; round, d = round+1, d.Opposite() {
		before := len(s.live)
		if err := s.singles(ctx, d); err != nil || round > 0 && len(s.live) == before {
			return err
		}
	}
	return nil
}

// fixpoint has, for each state that runs in a direction reach, a range for each quantity on its own.
type fixpoint struct {
	*solver
	direction machine.Direction
	leaving   graph.Lists[ir.State, ir.RuleID]
	ranges    [][]machine.Range // by state; nil if it is not reached
	here      []machine.Range   // those of the state at hand, narrowed by the known facts
	known     []machine.Range
	waiting   []bool
	queue     graph.Heap[ir.State]
}

// singles learns the facts on single quantities that are inductive in a direction, and drops the rules that they disable.
func (s *solver) singles(ctx context.Context, d machine.Direction) error {
	m := s.m
	if m.States*m.Bounded > effort.MostSingles {
		return nil
	}
	f := &fixpoint{solver: s, direction: d, leaving: s.leaving(d), ranges: make([][]machine.Range, m.States), waiting: make([]bool, m.States)}
	f.here, f.known = make([]machine.Range, m.Bounded), make([]machine.Range, m.Bounded)
	of, _ := graph.Components(m.Edges(d, s.live))
	place := distances(m.Edges(d, s.live), m.Ends(d).States...) // so that a component is swept from its entry
	f.queue.Less = func(a, b *ir.State) bool { return of[*a] > of[*b] || of[*a] == of[*b] && place[*a] < place[*b] }
	for _, c := range m.Ends(d).Cubes {
		copy(f.here, m.Domain)
		for _, b := range c {
			f.here[b.Quantity] = b.Range
		}
		for _, state := range m.Ends(d).States {
			f.join(state, f.here)
		}
		if err := s.pay(ctx, m.Bounded*len(m.Ends(d).States)); err != nil {
			return err
		}
	}
	for f.queue.Len() > 0 {
		state := f.queue.Pop()
		f.waiting[state] = false
		if err := f.visit(ctx, state); err != nil {
			return err
		}
	}
	if facts := f.exclusions(); len(facts) > 0 {
		s.learn(lemma{facts: facts, direction: d})
	}
	s.dropDead()
	return s.pay(ctx, m.States*m.Bounded)
}

// leaving lists the live rules by the state that they leave in a direction.
func (s *solver) leaving(d machine.Direction) graph.Lists[ir.State, ir.RuleID] {
	return graph.Group(s.m.States, func(add func(ir.State, ir.RuleID)) {
		for _, id := range s.live {
			from, _ := s.m.Moves[id].Span(d)
			add(from, id)
		}
	})
}

// visit closes a state's ranges under its loops, and passes them on.
func (f *fixpoint) visit(ctx context.Context, state ir.State) error {
	own := f.ranges[state]
	if !f.box.Enter(state) {
		return nil
	}
	for q := range own {
		f.known[q] = f.box.Get(machine.Quantity(q))
		f.here[q] = own[q].Meet(f.known[q]) // if it is empty the state is dead, but a box that looks at other quantities would not see that
	}
	for changed := true; changed; {
		changed = false
		units := len(own)
		for _, id := range f.leaving.Of(state) {
			move := &f.m.Moves[id]
			if units += 4; move.From != move.To || !f.enables(move) {
				continue
			}
			for i := range move.Touches {
				t := &move.Touches[i]
				if q := t.Quantity; f.widen(own, q, t.Across(f.direction, f.here[q])) {
					f.here[q], changed = own[q].Meet(f.known[q]), true
				}
			}
			units += 4 * len(move.Touches)
		}
		if err := f.pay(ctx, units); err != nil {
			return err
		}
	}
	for _, id := range f.leaving.Of(state) {
		if move := &f.m.Moves[id]; move.From != move.To && f.enables(move) {
			next := append(f.known[:0], f.here...)
			for i := range move.Touches {
				t := &move.Touches[i]
				next[t.Quantity] = t.Across(f.direction, next[t.Quantity])
			}
			_, to := move.Span(f.direction)
			f.join(to, next)
			f.unpaid += len(own) / 2
		}
	}
	return nil
}

func (f *fixpoint) enables(move *machine.Move) bool {
	for i := range move.Touches {
		if t := &move.Touches[i]; f.here[t.Quantity].Meet(t.Guard(f.direction)).Empty() {
			return false
		}
	}
	return true
}

func (f *fixpoint) join(state ir.State, ranges []machine.Range) {
	changed := f.ranges[state] == nil
	if changed {
		f.ranges[state] = slices.Clone(ranges)
	}
	for q, r := range ranges {
		if r != f.ranges[state][q] && f.widen(f.ranges[state], machine.Quantity(q), r) {
			changed = true
		}
	}
	if changed && !f.waiting[state] {
		f.waiting[state] = true
		f.queue.Push(state)
	}
}

// widen makes a quantity's range include another, and reports whether it has grown. A bound
// on values that moves goes on to 1, 0 or no bound, so the fixpoint is soon reached.
func (f *fixpoint) widen(ranges []machine.Range, q machine.Quantity, more machine.Range) bool {
	old := ranges[q]
	if more.Empty() || !old.Empty() && more.Within(old) {
		return false
	}
	r := old.Hull(more)
	if r.Least < old.Least {
		if r.Least = min(r.Least, 1); r.Least < 0 {
			r.Least = -machine.Infinity
		}
	}
	if r.Most > old.Most {
		if r.Most = max(r.Most, 0); r.Most > 1 {
			r.Most = machine.Infinity
		}
	}
	ranges[q] = r.Meet(f.m.Domain[q])
	return true
}

// exclusions returns what lies outside the ranges, unless it is excluded already.
func (f *fixpoint) exclusions() []*machine.Fact {
	var facts []*machine.Fact
	var bounds slab.Slab[machine.Bound]
	var store slab.Slab[machine.Fact]
	add := func(state ir.State, c ...machine.Bound) {
		facts = append(facts, &store.Keep([]machine.Fact{{State: state, Cube: bounds.Keep(c)}})[0])
	}
	for state, ranges := range f.ranges {
		state := ir.State(state)
		if !f.box.Enter(state) {
			continue
		}
		if ranges == nil {
			add(state)
		}
		for q, r := range ranges {
			q, domain := machine.Quantity(q), f.m.Domain[q]
			if r == domain {
				continue
			}
			values := machine.Range{Phases: machine.AnyPhase, Least: r.Least, Most: r.Most}
			outside := [...]machine.Range{ // a box tries the last first, and facts on values read best
				{Phases: domain.Meet(values).Phases &^ r.Phases, Least: domain.Least, Most: domain.Most},
				{Phases: machine.AnyPhase, Least: domain.Least, Most: r.Least - 1},
				{Phases: machine.AnyPhase, Least: r.Most + 1, Most: domain.Most},
			}
			if r.Empty() {
				outside = [...]machine.Range{{Phases: machine.AnyPhase, Least: domain.Least, Most: 0}, {Phases: machine.AnyPhase, Least: 1, Most: domain.Most}, {}}
			}
			for _, piece := range outside {
				if piece = piece.Meet(domain); !piece.Meet(f.box.Get(q)).Empty() {
					add(state, machine.Bound{Quantity: q, Range: piece})
				}
			}
		}
	}
	return facts
}
