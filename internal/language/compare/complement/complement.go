// Package complement turns a deterministic machine with reversal-bounded counters
// into one that accepts exactly the other words.
//
// The new machine follows all runs at once. It takes the next letter in advance, makes the tests
// that some run asks for, and drops the runs that these rule out. A machine counts as deterministic if
// the runs that are left then always agree on the next update. So silent rules may stand beside others.
package complement

import (
	"context"
	"fmt"
	"slices"

	"github.com/zpump/zpump/internal/base/graph"
	"github.com/zpump/zpump/internal/base/work"
	"github.com/zpump/zpump/internal/num"
	"github.com/zpump/zpump/ir"
)

// Of returns the complement of a machine. It is nil if the machine has a stack, is not deterministic, may
// take silent steps for ever, or has an acceptance condition with linear sets or quantifiers.
func Of(ctx context.Context, m *ir.Model) (*ir.Model, error) {
	if m.Kind.HasStack() || len(m.Groups) > 0 || m.Accept != nil && len(m.Accept.Sets)+len(m.Accept.Bound) > 0 {
		return nil, nil
	}
	b := &builder{program: compile(m), m: m, states: make([]state, firstState), numbers: map[string]ir.State{}}
	stuck := num.Unit(ir.Counter(len(m.Counters)), num.One)
	b.rules = []ir.Rule{{From: rejectedLast, To: final, Effect: stuck}, {From: rejected, To: rejectedLast}}
	for a := range ir.Letter(len(m.Alphabet)) {
		b.rules = append(b.rules, ir.Rule{From: rejected, To: rejected, Word: []ir.Letter{a}})
	}
	start := b.number(state{threads: []thread{{node(m.Automata[0].Start), true}}, turns: make([]int, len(m.Counters))})
	for meter, from := work.NewMeter(ctx), start; int(from) < len(b.states); from++ {
		if err := meter.Grow(len(b.rules), "transitions of a complement"); err != nil {
			return nil, err
		}
		if !b.step(from) {
			return nil, nil
		}
	}
	if b.mayDiverge() {
		return nil, nil
	}
	return &ir.Model{
		Kind: ir.KindRBCA, Alphabet: m.Alphabet, Counters: append(slices.Clip(m.Counters), "stuck"), Reversals: m.Reversals,
		Automata: []ir.Automaton{{States: make([]string, len(b.states)), Start: start, Final: []ir.State{final}, End: ir.RuleID(len(b.rules))}},
		Rules:    b.rules, Accept: rejection(m),
	}, nil
}

// rejection holds if the counter after m's own is 1, or if m's do not satisfy its condition.
func rejection(m *ir.Model) *ir.Acceptance {
	isZero := func(x int) *ir.Formula {
		return &ir.Formula{Op: ir.Equal, Term: ir.Linear{Terms: num.Unit(ir.Variable(x), num.One)}}
	}
	accepts, bounded := &ir.Formula{Op: ir.And, Args: []*ir.Formula{isZero(len(m.Counters))}}, m.BoundedCounters()
	if m.Accept != nil {
		accepts.Args = append(accepts.Args, &ir.Formula{Op: ir.Or, Args: m.Accept.Formulas})
	}
	for x := range m.Counters {
		if m.Accept == nil && !slices.Contains(bounded, ir.Counter(x)) { // the program tests the others
			accepts.Args = append(accepts.Args, isZero(x))
		}
	}
	return &ir.Acceptance{Formulas: []*ir.Formula{{Op: ir.Not, Args: []*ir.Formula{accepts}}}}
}

// The states that every complement has.
const (
	final        ir.State = iota
	rejected              // no run is left
	rejectedLast          // the same, and the word has ended
	firstState
)

// state is a state of the complement.
type state struct {
	letter  ir.Letter // at hand
	threads []thread
	turns   []int // by counter: its reversals so far
}

type builder struct {
	*program
	m       *ir.Model
	states  []state
	numbers map[string]ir.State
	rules   []ir.Rule
}

func (b *builder) number(s state) ir.State {
	resting := !slices.ContainsFunc(s.threads, func(t thread) bool { return !b.rests(t) })
	switch {
	case len(s.threads) == 0 && s.letter == endOfWord:
		return rejectedLast
	case len(s.threads) == 0:
		return rejected
	case resting && s.letter == endOfWord:
		return final
	case resting:
		s.letter = 0 // it no longer matters
	}
	key := fmt.Sprint(s)
	if _, ok := b.numbers[key]; !ok {
		b.numbers[key], b.states = ir.State(len(b.states)), append(b.states, s)
	}
	return b.numbers[key]
}

// step adds the rules of a state, of which exactly one applies at any time. It reports false if the runs disagree.
func (b *builder) step(from ir.State) bool {
	s := b.states[from]
	add := func(r ir.Rule, letter ir.Letter, threads []thread, turns []int) {
		r.From, r.To = from, b.number(state{letter, b.advance(threads, letter), turns})
		b.rules = append(b.rules, r)
	}
	if i := slices.IndexFunc(s.threads, func(t thread) bool { return b.nodes[t.at].kind == test }); i >= 0 {
		for _, outcome := range []ir.OpKind{ir.Zero, ir.NonZero} {
			op := ir.Op{Kind: outcome, Counter: b.nodes[s.threads[i].at].op.Counter}
			add(ir.Rule{Ops: []ir.Op{op}}, s.letter, b.afterTest(s.threads, op), s.turns)
		}
		return true
	}
	if i := slices.IndexFunc(s.threads, func(t thread) bool { return b.nodes[t.at].kind == update }); i >= 0 {
		in := b.nodes[s.threads[i].at]
		threads, agree := b.afterUpdate(s.threads, in)
		if in.effect != nil {
			add(ir.Rule{Effect: in.effect}, s.letter, threads, s.turns)
			return agree
		}
		turns, x := slices.Clone(s.turns), in.op.Counter
		if falling := turns[x]%2 == 1; falling != (in.op.Kind == ir.Dec) {
			turns[x]++
		}
		if turns[x] > b.m.Reversals {
			add(ir.Rule{}, s.letter, nil, turns)
		} else {
			add(ir.Rule{Ops: []ir.Op{in.op}}, s.letter, threads, turns)
		}
		return agree
	}
	waiting := make([]thread, len(s.threads))
	for i, t := range s.threads {
		waiting[i].at = t.at
	}
	add(ir.Rule{}, endOfWord, slices.Clip(waiting), s.turns)
	for a := range ir.Letter(len(b.m.Alphabet)) {
		add(ir.Rule{Word: []ir.Letter{a}}, a, slices.Clip(waiting), s.turns)
	}
	return true
}

// afterTest returns the threads that the outcome of a test leaves, those that asked for it one step further.
func (p *program) afterTest(threads []thread, outcome ir.Op) (left []thread) {
	for _, t := range threads {
		switch in := p.nodes[t.at]; {
		case in.kind != test || in.op.Counter != outcome.Counter:
			left = append(left, t)
		case in.op.Kind == outcome.Kind:
			left = append(left, thread{in.next[0], t.hasRead})
		}
	}
	return left
}

// afterUpdate returns the threads one step further, if they are all at the given update.
func (p *program) afterUpdate(threads []thread, want instruction) (moved []thread, agree bool) {
	for _, t := range threads {
		in := p.nodes[t.at]
		if in.kind != update || in.op != want.op || !in.effect.Equal(want.effect) {
			return nil, false
		}
		moved = append(moved, thread{in.next[0], t.hasRead})
	}
	return moved, true
}

// mayDiverge reports whether some cycle reads nothing and decrements nothing. Any other silent cycle
// comes to an end: the states count reversals, so it cannot also increment the same counter.
func (b *builder) mayDiverge() bool {
	endless := slices.DeleteFunc(slices.Clone(b.rules), func(r ir.Rule) bool {
		return len(r.Word) > 0 || len(r.Ops) > 0 && r.Ops[0].Kind == ir.Dec
	})
	component, _ := graph.Components(graph.Group(len(b.states), func(add func(ir.State, ir.State)) {
		for _, r := range endless {
			add(r.From, r.To)
		}
	}))
	return slices.ContainsFunc(endless, func(r ir.Rule) bool { return component[r.From] == component[r.To] })
}
