package lp

import (
	"context"

	"github.com/zpump/zpump/internal/num"
	"github.com/zpump/zpump/ir"
)

// These speak of all derivations of a trimmed grammar that has some, wherever they leave the counters.

// weigh gives each production the weight of its effect as its cost.
func (f *forest) weigh(weights ir.Effect) {
	all := dense(weights, f.g.Counters)
	for id, effect := range f.g.Effects {
		f.cost[id] = effect.Dot(all)
	}
}

// Least returns the least weight that the effect of a derivation has, if there is one.
func Least(ctx context.Context, g *ir.Grammar, weights ir.Effect) (least num.Int, bounded bool, err error) {
	f := newForest(g, nil, nil)
	f.weigh(weights)
	pumps, err := f.search(ctx, 1)
	return f.nodes[g.Start].value, err == nil && len(pumps) == 0, err
}

// Separate returns weights that are positive on the effect of every derivation, or nil if there are none.
func Separate(ctx context.Context, g *ir.Grammar) (weights ir.Effect, err error) {
	f, trees := newForest(g, nil, nil), rowID(g.Counters) // the last row counts the derivations
	columnOf := func(counts ir.Counts, n int) column {
		return column{entries: num.Sparse[rowID](append(dense(g.EffectOf(counts), g.Counters), num.Of(n)))}
	}
	target := dense(num.Unit(ir.Counter(trees), num.One), g.Counters+1)
	feasible, err := newMaster(target, nil).satisfy(ctx, func(dual []num.Int, _ num.Int) (columns []column, err error) {
		weights = num.Sparse[ir.Counter](dual[:trees])
		f.weigh(weights)
		pumps, err := f.search(ctx, pumpsPerComponent)
		for _, pump := range pumps {
			columns = append(columns, columnOf(pump, 0))
		}
		if err == nil && columns == nil && f.nodes[g.Start].value.Sign() <= 0 {
			tree, _ := f.trees([]ir.Nonterminal{g.Start}, noHole)
			columns = append(columns, columnOf(tree, 1))
		}
		return columns, err
	})
	if feasible || err != nil {
		return nil, err
	}
	return weights, nil
}
