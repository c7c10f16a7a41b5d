package prover

import (
	"slices"

	"github.com/zpump/zpump/internal/num"
	"github.com/zpump/zpump/ir"
)

// Avoiding returns a prover for the derivations that use no production that satisfies chosen.
// Its steps are no refutation for the whole grammar.
func (p *Prover) Avoiding(chosen func(ir.Production) bool) *Prover {
	keep := make([]bool, len(p.g.Productions))
	for id, production := range p.g.Productions {
		keep[id] = !chosen(production)
	}
	part := New(p.g, p.sat)
	part.root.given = p.root.given.Within(keep)
	return part
}

// Using has derive look for a derivation that uses a production that satisfies chosen. It returns no steps.
//
// A need would not do: needs only divide a refutation, and an example may ignore them.
// So one more counter counts the uses, and a new start symbol takes at least one off.
func (p *Prover) Using(chosen func(ir.Production) bool, derive func(*Prover) (*Outcome, error)) (*Outcome, error) {
	g, own := *p.g, ir.ProductionID(len(p.g.Productions))
	if own == 0 {
		return &Outcome{Grammar: p.g}, nil
	}
	use, start := num.Unit(ir.Counter(g.Counters), num.One), ir.Nonterminal(g.Nonterminals)
	g.Effects = slices.Clone(g.Effects)
	for id, production := range g.Productions {
		if chosen(production) {
			g.Effects[id] = g.Effects[id].Add(use)
		}
	}
	g.Productions = slices.Clip(g.Productions)
	for _, next := range []ir.Nonterminal{start, g.Start} {
		g.Productions = append(g.Productions, ir.Production{Head: start, Body: []ir.Symbol{next.Symbol()}})
		g.Effects = append(g.Effects, use.Scale(num.One.Neg()))
		if g.Guards != nil {
			g.Guards = append(slices.Clip(g.Guards), nil)
		}
	}
	g.Start, g.Nonterminals, g.Counters, g.Source = start, g.Nonterminals+1, g.Counters+1, nil
	outcome, err := derive(New(&g, p.sat))
	if err != nil {
		return nil, err
	}
	if e := outcome.Example; e != nil {
		e.Derivation = slices.DeleteFunc(e.Derivation, func(t num.Term[ir.ProductionID]) bool { return t.At >= own })
	}
	return &Outcome{Grammar: p.g, Example: outcome.Example, Unchecked: outcome.Unchecked}, nil
}
