package prover

import (
	"slices"

	"github.com/zpump/zpump/internal/num"
	"github.com/zpump/zpump/ir"
)

// through returns a candidate that reaches target, if every derivation is one: the case has no counters,
// guards or needs. Otherwise it returns nil. It takes linear time, where the engine would count all productions.
func (r *reduced) through(target ir.Nonterminal) *candidate {
	g := r.Grammar
	if g.Counters > 0 || g.Guards != nil || len(r.Needs) > 0 {
		return nil
	}
	first, order := g.Productive(nil)
	entry := entries(g, slices.Repeat([]bool{true}, len(g.Productions)))
	if len(order) < g.Nonterminals || target != g.Start && entry[target] == ir.NoProduction {
		return nil
	}

	counts := make([]num.Int, len(g.Productions))
	open := make([]num.Int, g.Nonterminals) // how often each is still to be rewritten
	open[g.Start] = num.One
	use := func(id ir.ProductionID, times num.Int) {
		p := g.Productions[id]
		counts[id], open[p.Head] = counts[id].Add(times), open[p.Head].Sub(times)
		for _, x := range p.Children() {
			open[x] = open[x].Add(times)
		}
	}
	for x := target; x != g.Start; x = g.Productions[entry[x]].Head {
		use(entry[x], num.One)
	}
	for _, x := range slices.Backward(order) {
		use(first[x], open[x])
	}
	return r.admit(slices.DeleteFunc(num.Sparse[ir.ProductionID](counts), func(t num.Term[ir.ProductionID]) bool {
		return r.cone.Pumping[t.At]
	}), nil)
}
