package lp

import (
	"context"
	"errors"

	"github.com/zpump/zpump/internal/kernel/cases"
	"github.com/zpump/zpump/internal/num"
	"github.com/zpump/zpump/ir"
)

// Weigh finds weights for c, whose cone this is, and returns them with the case that they lead to.
// Either they drop at least half of the productions, or they make exactly the cancelable ones free.
//
// They are the dual of "use the other productions as often as possible", so the
// budget bounds a derivation's size about as tightly as linear reasoning can.
// Of the counters, only the given linear forms are required to end at zero. They
// must be zero on the cone, and their span must contain its faces.
func (cone *Cone) Weigh(ctx context.Context, c *cases.Case, forms []ir.Effect) (cases.Weights, *cases.Case, error) {
	w := &weigher{cone: cone, c: c, forms: forms, forest: newForest(c.Grammar, nil, nil)}
	err := w.solve(ctx)
	if w.pruned == nil && err == nil {
		err = w.apply(ctx)
	}
	if errors.Is(err, errHalved) {
		err = nil
	}
	return w.last, w.pruned, err
}

type weigher struct {
	cone   *Cone
	c      *cases.Case
	forms  []ir.Effect
	forest *forest
	master *master

	last   cases.Weights // of the latest search
	pruned *cases.Case   // by last, once they have been applied
	valid  int           // how many searches found no negative pump
}

// errHalved ends the program early: it is cheaper to start again on what is left.
var errHalved = errors.New("the weights halve the grammar")

// worthHalving is the number of productions from which that is so.
const worthHalving = 64

func (w *weigher) solve(ctx context.Context) error {
	if len(w.cone.Faces) > 0 && len(w.c.Grammar.Productions) >= worthHalving {
		if _, err := w.search(ctx, w.cone.Faces[0], nil, num.Int{}); err != nil {
			return err
		}
	}
	// The rows are the forms, then the needs, then the number of derivation trees.
	target := make([]num.Int, len(w.forms)+len(w.c.Needs)+1)
	var columns []column
	for i := len(w.forms); i < len(target); i++ {
		if target[i] = num.One; i+1 < len(target) {
			columns = append(columns, column{entries: num.Unit(rowID(i), num.One.Neg())})
		}
	}
	for _, pump := range w.cone.seen {
		columns = append(columns, w.column(pump, 0))
	}
	w.master = newMaster(target, columns)
	price := func(weights []num.Int, reward num.Int) ([]column, error) { return w.price(ctx, weights, reward) }
	feasible, err := w.master.satisfy(ctx, price)
	if feasible {
		return w.master.maximise(ctx, price)
	}
	return err
}

// search looks for pumps whose cost is negative when each production that is not cancelable earns the reward.
func (w *weigher) search(ctx context.Context, counters ir.Effect, rebates num.Vec[cases.NeedID], reward num.Int) ([]ir.Counts, error) {
	g, f := w.c.Grammar, w.forest
	weights := dense(counters, g.Counters)
	for id, effect := range g.Effects {
		if f.cost[id] = effect.Dot(weights); !w.cone.Pumping[id] {
			f.cost[id] = f.cost[id].Sub(reward)
		}
	}
	for _, t := range rebates {
		for _, id := range w.c.Needs[t.At] {
			f.cost[id] = f.cost[id].Sub(t.Coef)
		}
	}
	w.last, w.pruned = cases.Weights{Combination: cases.Combination{Counters: counters}, Rebates: rebates}, nil
	found, err := f.search(ctx, pumpsPerComponent+len(w.forms))
	if err != nil || len(found) > 0 {
		return found, err
	}
	// Valid weights get a try at pruning, ever more rarely.
	if w.valid++; w.valid&(w.valid-1) == 0 && len(g.Productions) >= worthHalving && len(counters) > 0 {
		err = w.apply(ctx)
	}
	return nil, err
}

// apply sets pruned. The latest search must have found no negative pump.
func (w *weigher) apply(ctx context.Context) (err error) {
	w.last.Potentials = w.forest.potentials()
	if w.pruned, err = w.c.Weigh(ctx, w.last); err == nil && len(w.pruned.Grammar.Productions) <= len(w.c.Grammar.Productions)/2 {
		return errHalved
	}
	return err
}

func (w *weigher) price(ctx context.Context, weights []num.Int, reward num.Int) ([]column, error) {
	g, f := w.c.Grammar, w.forest
	counters := make([]num.Int, g.Counters)
	for i, form := range w.forms {
		form.AddTo(counters, weights[i])
	}
	rebates := num.Sparse[cases.NeedID](weights[len(w.forms) : len(weights)-1]).Scale(num.One.Neg())
	found, err := w.search(ctx, num.Sparse[ir.Counter](counters), rebates, reward)
	if err != nil || len(found) > 0 {
		columns := make([]column, len(found))
		for i, pump := range found {
			columns[i] = w.column(pump, 0)
		}
		return columns, err
	}
	// The weights are good enough once their budget is within an eighth of
	// what the master has reached, which is the least that it can become.
	budget, reached := f.nodes[g.Start].value.Neg(), w.master.dual.value
	for _, t := range rebates {
		budget = budget.Sub(t.Coef)
	}
	if budget.Sign() < 0 || w.master.feasible && !reached.Add(reached.Div(num.Of(8))).Less(budget) {
		return nil, nil
	}
	tree, _ := f.trees([]ir.Nonterminal{g.Start}, noHole)
	return []column{w.column(tree, 1)}, nil
}

// column returns the column of a pump, or of a derivation if trees is 1.
func (w *weigher) column(counts ir.Counts, trees int) column {
	g := w.c.Grammar
	effect := dense(g.EffectOf(counts), g.Counters)
	entries := make([]num.Int, 0, len(w.forms)+len(w.c.Needs)+1)
	for _, form := range w.forms {
		entries = append(entries, form.Dot(effect))
	}
	for _, need := range w.c.Needs {
		var uses num.Int
		for _, id := range need {
			uses = uses.Add(counts.Get(id))
		}
		entries = append(entries, uses)
	}
	var gain num.Int
	for _, t := range counts {
		if !w.cone.Pumping[t.At] {
			gain = gain.Add(t.Coef)
		}
	}
	return column{entries: num.Sparse[rowID](append(entries, num.Of(trees))), gain: gain}
}

// Focus returns weights that rule out the productions on no derivation that meets
// c's last need. It finds some only if no derivation can meet that need twice.
func Focus(ctx context.Context, c *cases.Case) (y cases.Weights, ok bool, err error) {
	g, last := c.Grammar, cases.NeedID(len(c.Needs)-1)
	f := newForest(g, nil, nil)
	for _, id := range c.Needs[last] {
		f.cost[id] = num.One.Neg()
	}
	found, err := f.search(ctx, 1)
	y.Potentials, y.Rebates = f.potentials(), num.Unit(last, num.One)
	return y, err == nil && len(found) == 0 && f.nodes[g.Start].value.Equal(num.One.Neg()), err
}
