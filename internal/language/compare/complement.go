package compare

import (
	"context"
	"slices"

	"github.com/zpump/zpump/internal/language/compare/complement"
	"github.com/zpump/zpump/internal/language/restrict"
	"github.com/zpump/zpump/ir"
)

// byComplement is byDeterministic for reversal-bounded counters: it looks for a word in the product with the complement.
func (c *inclusion) byComplement(ctx context.Context) (finding, error) {
	opposite, err := complement.Of(ctx, c.outer.model)
	if opposite == nil || err != nil {
		return finding{}, err
	}
	g, err := lower(ctx, opposite)
	if err != nil {
		return finding{}, err
	}
	a, err := automatonOf(ctx, g)
	if a == nil || err != nil {
		return finding{}, err
	}
	// A product reads a letter at every step. So silent edges read a blank, which the inner side may write anywhere.
	padded, blank := withBlanks(c.inner.grammar)
	product, err := restrict.Product(ctx, padded.Model(), a.model(padded.Alphabet, g.Counters, blank))
	if err != nil {
		return finding{}, err
	}
	product.Alphabet, product.Accept, product.Origin = c.inner.grammar.Alphabet, nil, nil
	for id, p := range product.Productions {
		product.Productions[id].Body = slices.DeleteFunc(slices.Clone(p.Body), func(s ir.Symbol) bool { return s == blank.Symbol() })
	}
	outside, err := lower(ctx, product)
	if err != nil {
		return finding{}, err
	}
	return shortestWord(ctx, outside)
}

// withBlanks returns g with a new letter, which may stand any number of times before each letter and at the end.
func withBlanks(g *ir.Grammar) (padded *ir.Grammar, blank ir.Letter) {
	blank = ir.Letter(len(g.Alphabet))
	after := func(a ir.Letter) ir.Nonterminal { return ir.Nonterminal(g.Nonterminals) + ir.Nonterminal(a) } // blanks, and then a
	end, start := after(blank), after(blank)+1
	padded = &ir.Grammar{Counters: g.Counters, CFG: ir.CFG{
		Alphabet: append(slices.Clip(g.Alphabet), ir.Class{Name: "blank"}), Nonterminals: int(start) + 1, Start: start,
	}}
	add := func(head ir.Nonterminal, effect ir.Effect, body ...ir.Symbol) {
		padded.Productions, padded.Effects = append(padded.Productions, ir.Production{Head: head, Body: body}), append(padded.Effects, effect)
	}
	for id, p := range g.Productions {
		body := slices.Clone(p.Body)
		for at, s := range body {
			if s.IsLetter() {
				body[at] = after(s.Letter()).Symbol()
			}
		}
		add(p.Head, g.Effects[id], body...)
	}
	for a := range blank {
		add(after(a), nil, blank.Symbol(), after(a).Symbol())
		add(after(a), nil, a.Symbol())
	}
	add(end, nil, blank.Symbol(), end.Symbol())
	add(end, nil)
	add(start, nil, g.Start.Symbol(), end.Symbol())
	return padded, blank
}

// model returns the automaton as a Z-VASS in which the silent edges read a blank.
func (a *automaton) model(alphabet ir.Alphabet, counters int, blank ir.Letter) *ir.Model {
	m := &ir.Model{Kind: ir.KindZVASS, Alphabet: alphabet, Counters: make([]string, counters), Reversals: 1}
	for from, edges := range a.edges {
		for _, e := range edges {
			if e.letter == silent {
				e.letter = blank
			}
			m.Rules = append(m.Rules, ir.Rule{From: ir.State(from), To: e.to, Word: []ir.Letter{e.letter}, Effect: e.effect})
		}
	}
	m.Automata = []ir.Automaton{{States: make([]string, len(a.edges)), Start: startState, Final: []ir.State{endState}, End: ir.RuleID(len(m.Rules))}}
	return m
}
