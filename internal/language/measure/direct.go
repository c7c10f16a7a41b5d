package measure

import (
	"context"

	"github.com/zpump/zpump/internal/base/graph"
	"github.com/zpump/zpump/internal/base/work"
	"github.com/zpump/zpump/internal/kernel/slp"
	"github.com/zpump/zpump/internal/language/parsetree"
	"github.com/zpump/zpump/internal/num"
	"github.com/zpump/zpump/internal/search/prover"
	"github.com/zpump/zpump/internal/search/sat"
	"github.com/zpump/zpump/ir"
)

// byEngine has the engine look for a word of the highest weight, which must be bounded. It returns
// the best that was found, or nil, and whether there is none better. With an error there may still be a word.
func byEngine(ctx context.Context, g *ir.Grammar, weights []num.Int) (word *slp.Word, best bool, err error) {
	cost := make([]num.Int, len(g.Productions))
	for id, p := range g.Productions {
		for _, x := range p.Body {
			if x.IsLetter() {
				cost[id] = cost[id].Sub(weights[x.Letter()])
			}
		}
	}
	found, best, err := prover.New(g, sat.Setup{}).Minimize(ctx, cost)
	if found == nil {
		return nil, false, err
	}
	tree, treeErr := parsetree.New(context.WithoutCancel(ctx), g, found.Example.Derivation)
	if treeErr != nil {
		return nil, false, treeErr
	}
	return new(tree.Word()), best, err
}

// bottomUp is byEngine for a grammar without counters, and always finds the best.
// It is Bellman and Ford's method on one component at a time, so a long chain takes linear time.
func bottomUp(ctx context.Context, g *ir.Grammar, weights []num.Int) (word *slp.Word, best bool, err error) {
	component, count := graph.Components(g.Successors(nil))
	members := graph.Group(count, func(add func(graph.Component, ir.ProductionID)) {
		for id, p := range g.Productions {
			add(component[p.Head], ir.ProductionID(id))
		}
	})
	t := &trees{weights: weights, weight: make([]num.Int, g.Nonterminals), word: make([]slp.Word, g.Nonterminals), known: make([]bool, g.Nonterminals)}
	meter, uses, waiting := work.NewMeter(ctx), g.ByChild(), make([]bool, len(g.Productions))
	var queue []ir.ProductionID
	push := func(k graph.Component, productions []ir.ProductionID) {
		for _, id := range productions {
			if !waiting[id] && component[g.Productions[id].Head] == k {
				waiting[id], queue = true, append(queue, id)
			}
		}
	}
	for k := range graph.Component(count) {
		for push(k, members.Of(k)); len(queue) > 0; queue = queue[1:] {
			if err := meter.Tick(); err != nil {
				return nil, false, err
			}
			p := g.Productions[queue[0]]
			if waiting[queue[0]] = false; t.improve(p) {
				push(k, uses.Of(p.Head))
			}
		}
	}
	return &t.word[g.Start], true, nil
}

// trees has the heaviest word so far of each nonterminal for which one is known.
type trees struct {
	weights []num.Int // by letter
	weight  []num.Int
	word    []slp.Word
	known   []bool
}

// improve reports whether a production gives its head a first word, or a heavier one.
func (t *trees) improve(p ir.Production) bool {
	var weight num.Int
	for _, x := range p.Body {
		switch {
		case x.IsLetter():
			weight = weight.Add(t.weights[x.Letter()])
		case t.known[x]:
			weight = weight.Add(t.weight[x])
		default:
			return false
		}
	}
	if t.known[p.Head] && !t.weight[p.Head].Less(weight) {
		return false
	}
	parts := make([]slp.Word, len(p.Body))
	for i, x := range p.Body {
		if x.IsLetter() {
			parts[i] = slp.Of(x.Letter())
		} else {
			parts[i] = t.word[x]
		}
	}
	t.known[p.Head], t.weight[p.Head], t.word[p.Head] = true, weight, slp.Concat(parts...)
	return true
}
