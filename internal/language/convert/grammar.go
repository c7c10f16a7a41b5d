package convert

import (
	"slices"

	"github.com/zpump/zpump/internal/base/work"
	"github.com/zpump/zpump/internal/num"
	"github.com/zpump/zpump/ir"
)

// grammar is a model of kind zgrammar that is being built.
type grammar struct {
	*ir.Model
	meter *work.Meter
	size  int
	err   error // the first failure; from then on nothing is added
}

// newGrammar takes over a zvass or a zgrammar that Grammar.Model has made.
func newGrammar(meter *work.Meter, z *ir.Model) *grammar {
	if z.Kind.IsGrammar() {
		return &grammar{Model: z, meter: meter, size: len(z.Productions)}
	}
	a := z.Automata[0]
	g := &grammar{meter: meter, Model: &ir.Model{
		Kind: ir.KindZGrammar, Alphabet: z.Alphabet, Counters: z.Counters, Reversals: 1,
		Nonterminals: a.States, Start: ir.Nonterminal(a.Start),
	}}
	for _, r := range z.Rules {
		body := make([]ir.Symbol, 0, len(r.Word)+1)
		for _, letter := range r.Word {
			body = append(body, letter.Symbol())
		}
		g.add(ir.Nonterminal(r.From), r.Effect, append(body, ir.Symbol(r.To))...)
	}
	for _, q := range a.Final {
		g.add(ir.Nonterminal(q), nil)
	}
	return g
}

// grow notes that the grammar gets larger by about n productions, and reports whether to go on.
func (g *grammar) grow(n int) bool {
	if g.size += n; g.err == nil {
		g.err = g.meter.Grow(g.size, "productions")
	}
	return g.err == nil
}

func (g *grammar) nonterminal(name string) ir.Nonterminal {
	g.Nonterminals = append(g.Nonterminals, name)
	return ir.Nonterminal(len(g.Nonterminals) - 1)
}

func (g *grammar) add(head ir.Nonterminal, effect ir.Effect, body ...ir.Symbol) {
	if g.grow(1) {
		g.Productions = append(g.Productions, ir.SourceProduction{Production: ir.Production{Head: head, Body: body}, Effect: effect})
	}
}

func (g *grammar) cfg() ir.CFG {
	plain := ir.CFG{Alphabet: g.Alphabet, Nonterminals: len(g.Nonterminals), Start: g.Start}
	for _, p := range g.Productions {
		plain.Productions = append(plain.Productions, p.Production)
	}
	return plain
}

// machine returns a machine with integer counters. It has a stack unless the grammar is right-linear.
func (g *grammar) machine() *ir.Model {
	z := ir.Grammar{CFG: g.cfg(), Counters: len(g.Counters)}
	if !z.RightLinear() {
		return g.parser()
	}
	z.Source = &ir.Source{Counters: g.Counters, Name: func(x ir.Nonterminal) string { return g.Nonterminals[x] }}
	for _, p := range g.Productions {
		z.Effects = append(z.Effects, p.Effect)
	}
	return z.Model()
}

// parser returns the pushdown machine that keeps on its stack what a leftmost derivation has yet to derive.
func (g *grammar) parser() *ir.Model {
	const start, parse ir.State = 0, 1
	m := &ir.Model{Alphabet: g.Alphabet, Counters: g.Counters, Reversals: 1, Stack: g.Nonterminals}
	m.Rules = []ir.Rule{{From: start, To: parse, Ops: []ir.Op{{Kind: ir.Push, Symbol: ir.StackSymbol(g.Start)}}}}
	letters := map[ir.Letter]ir.StackSymbol{}
	stacked := func(s ir.Symbol) ir.StackSymbol {
		if !s.IsLetter() {
			return ir.StackSymbol(s)
		}
		a := s.Letter()
		if _, ok := letters[a]; !ok {
			letters[a], m.Stack = ir.StackSymbol(len(m.Stack)), append(m.Stack, g.Alphabet[a].Name)
			m.Rules = append(m.Rules, ir.Rule{From: parse, To: parse, Word: []ir.Letter{a}, Ops: []ir.Op{{Kind: ir.Pop, Symbol: letters[a]}}})
		}
		return letters[a]
	}
	for _, p := range g.Productions {
		r := ir.Rule{From: parse, To: parse, Effect: p.Effect, Ops: []ir.Op{{Kind: ir.Pop, Symbol: ir.StackSymbol(p.Head)}}}
		rest := p.Body
		for ; len(rest) > 0 && rest[0].IsLetter(); rest = rest[1:] {
			r.Word = append(r.Word, rest[0].Letter())
		}
		for _, s := range slices.Backward(rest) {
			r.Ops = append(r.Ops, ir.Op{Kind: ir.Push, Symbol: stacked(s)})
		}
		m.Rules = append(m.Rules, r)
	}
	m.Automata = []ir.Automaton{{States: []string{"start", "parse"}, Start: start, Final: []ir.State{parse}, End: ir.RuleID(len(m.Rules))}}
	return m
}

// updatesWithin reports whether no effect of m changes a counter by more than most.
func updatesWithin(m *ir.Model, most int) bool {
	large := func(t num.Term[ir.Counter]) bool { return num.Of(most).Less(t.Coef.Abs()) }
	return !slices.ContainsFunc(m.Rules, func(r ir.Rule) bool { return slices.ContainsFunc(r.Effect, large) }) &&
		!slices.ContainsFunc(m.Productions, func(p ir.SourceProduction) bool { return slices.ContainsFunc(p.Effect, large) })
}
