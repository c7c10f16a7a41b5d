package testmodel

import (
	"math/rand/v2"
	"slices"

	"github.com/zpump/zpump/internal/num"
	"github.com/zpump/zpump/ir"
)

// Machine returns a machine with more counters, loops and operations than Random gives, but still with a small product.
// Some have an integer counter too, or so many reversals that they hardly bind.
func Machine(source rand.Source, withStack bool) *ir.Model {
	m := &ir.Model{Kind: ir.KindRBCA, Alphabet: ir.Alphabet{{Name: "a"}, {Name: "b"}}}
	g := generator{rand.New(source), m}
	m.Counters, m.Reversals = numbered("c", 2+g.IntN(3)), []int{0, 1, 1, 1, 1, 2, 3, 3}[g.IntN(8)]
	if withStack {
		m.Kind, m.Stack, m.Counters = ir.KindPRBCA, []string{"A", "B"}, m.Counters[:min(len(m.Counters), 3)]
	}
	if m.Reversals > 1 {
		m.Counters = m.Counters[:2]
	} else if !withStack && g.oneIn(20) {
		m.Counters, m.Reversals = m.Counters[:1], 19+g.IntN(4)
	}
	g.automaton("")
	a := &m.Automata[0]
	for range g.IntN(5) {
		q := ir.State(g.IntN(len(a.States)))
		m.Rules = append(m.Rules, ir.Rule{From: q, To: q, Word: []ir.Letter{g.letter()}[:g.IntN(2)], Ops: g.ops(), Line: len(m.Rules) + 1})
	}
	a.End = ir.RuleID(len(m.Rules))
	for i := range m.Rules {
		if g.oneIn(2) {
			m.Rules[i].Ops = append(m.Rules[i].Ops, g.ops()...)
		}
	}
	if g.oneIn(5) {
		for i := range m.Rules {
			m.Rules[i].Effect = num.Collect(num.Unit(ir.Counter(len(m.Counters)), g.between(-2, 2)))
		}
		m.Counters = append(m.Counters, "z")
	}
	switch g.IntN(4) {
	case 0:
		g.acceptance()
	case 1: // as in a Petri net
		term := ir.Linear{Terms: num.Unit(ir.Variable(g.IntN(len(m.Counters))), num.Of(-1)), Const: g.between(0, 3)}
		m.Accept = &ir.Acceptance{Formulas: []*ir.Formula{{Op: ir.AtMost, Term: term}}}
	}
	return m
}

// Shuffled returns a machine with other names, and with its states, counters, stack symbols and rules in another order.
func Shuffled(source rand.Source, m *ir.Model) *ir.Model {
	rnd, a := rand.New(source), m.Automata[0]
	states, counters, symbols := rnd.Perm(len(a.States)), rnd.Perm(len(m.Counters)), rnd.Perm(len(m.Stack))
	out := &ir.Model{Kind: m.Kind, Alphabet: m.Alphabet, Reversals: m.Reversals, Counters: numbered("k", len(counters)), Stack: numbered("S", len(symbols))}
	for _, id := range rnd.Perm(len(m.Rules)) {
		r := m.Rules[id]
		r.From, r.To, r.Ops, r.Effect = ir.State(states[r.From]), ir.State(states[r.To]), slices.Clone(r.Ops), renamed(r.Effect, counters)
		for i, op := range r.Ops {
			if op.Kind == ir.Push || op.Kind == ir.Pop {
				r.Ops[i].Symbol = ir.StackSymbol(symbols[op.Symbol])
			} else {
				r.Ops[i].Counter = ir.Counter(counters[op.Counter])
			}
		}
		out.Rules = append(out.Rules, r)
	}
	b := ir.Automaton{States: numbered("s", len(states)), Start: ir.State(states[a.Start]), End: a.End}
	for _, q := range a.Final {
		b.Final = append(b.Final, ir.State(states[q]))
	}
	slices.Sort(b.Final)
	if out.Automata = []ir.Automaton{b}; m.Accept == nil {
		return out
	}
	var rename func(*ir.Formula) *ir.Formula
	rename = func(f *ir.Formula) *ir.Formula {
		g := &ir.Formula{Op: f.Op, Term: ir.Linear{Terms: renamed(f.Term.Terms, counters), Const: f.Term.Const}, Modulus: f.Modulus}
		for _, arg := range f.Args {
			g.Args = append(g.Args, rename(arg))
		}
		return g
	}
	out.Accept = &ir.Acceptance{Formulas: rename(&ir.Formula{Args: m.Accept.Formulas}).Args, Bound: m.Accept.Bound}
	for _, set := range m.Accept.Sets {
		moved := ir.LinearSet{Base: renamed(set.Base, counters)}
		for _, period := range set.Periods {
			moved.Periods = append(moved.Periods, renamed(period, counters))
		}
		out.Accept.Sets = append(out.Accept.Sets, moved)
	}
	return out
}

// renamed moves the first coordinates of a vector.
func renamed[K num.Index](v num.Vec[K], to []int) num.Vec[K] {
	v = slices.Clone(v)
	for i, t := range v {
		if int(t.At) < len(to) {
			v[i].At = K(to[t.At])
		}
	}
	return num.Collect(v)
}
