package degree

import (
	"context"
	"slices"

	"github.com/zpump/zpump/internal/base/graph"
	"github.com/zpump/zpump/internal/kernel/cases"
	"github.com/zpump/zpump/internal/kernel/proof"
	"github.com/zpump/zpump/internal/kernel/pumps"
	"github.com/zpump/zpump/internal/num"
	"github.com/zpump/zpump/internal/search"
	"github.com/zpump/zpump/internal/search/lp"
	"github.com/zpump/zpump/ir"
)

// explorer goes through the sets of nonterminals that derivations use, which are the paper's
// realizable sets. It suits a property that grows with the set: each set without the
// property is widened, and the next derivation must leave all the sets so far.
type explorer struct {
	g       *ir.Grammar
	cone    *lp.Cone
	pumping []bool // by nonterminal: it has a cancelable production. No other matters to a flow.
	needs   []need
}

// need asks for a derivation whose productions score at least so much together.
type need struct {
	scores ir.Counts // none is negative
	least  int
}

// using is the need for one of the marked productions.
func using(marks []bool) need {
	n := need{least: 1}
	for _, id := range cases.Marked(marks) {
		n.scores = append(n.scores, num.Term[ir.ProductionID]{At: id, Coef: num.One})
	}
	return n
}

// region is a set of nonterminals, and the flows inside it.
type region struct {
	has  []bool
	cone *lp.Cone
}

func newExplorer(ctx context.Context, g *ir.Grammar) (*explorer, error) {
	cone, err := lp.Cancelable(ctx, g, pumps.Analyze(&g.CFG, nil))
	if err != nil {
		return nil, err
	}
	e := &explorer{g: g, cone: cone, pumping: make([]bool, g.Nonterminals)}
	for id, p := range g.Productions {
		e.pumping[p.Head] = e.pumping[p.Head] || cone.Pumping[id]
	}
	return e, nil
}

// derivation returns one that meets the explorer's needs and some more, or nil if there is none.
// Each need gets a counter of its scores, from which a new start takes off the least or more.
func (e *explorer) derivation(ctx context.Context, more ...need) (ir.Counts, error) {
	g, own := extended(e.g), ir.ProductionID(len(e.g.Productions))
	start, debt := newNonterminal(g), ir.Effect(nil)
	for _, need := range slices.Concat(e.needs, more) {
		if need.scores == nil {
			return nil, nil
		}
		score := newCounter(g)
		for _, t := range need.scores {
			g.Effects[t.At] = g.Effects[t.At].Add(num.Unit(score, t.Coef))
		}
		debt = debt.Add(num.Unit(score, num.Of(-need.least)))
		addChain(g, start, start, num.Unit(score, num.One.Neg()))
	}
	if own == 0 {
		return nil, nil
	}
	addChain(g, start, g.Start, debt)
	g.Start = start
	outcome, err := search.Derive(ctx, g, proof.Goal{})
	if err != nil || outcome.Example == nil {
		return nil, err
	}
	return before(outcome.Example.Derivation, own), nil
}

// within returns the region of some nonterminals.
func (e *explorer) within(ctx context.Context, has []bool) (region, error) {
	keep := slices.Clone(e.cone.Pumping)
	for id, p := range e.g.Productions {
		keep[id] = keep[id] && has[p.Head]
	}
	cone, err := lp.Cancelable(ctx, e.g, pumps.Analyze(&e.g.CFG, keep))
	return region{has, cone}, err
}

// around returns the largest region that x can reach by adding a flow.
func (e *explorer) around(ctx context.Context, x ir.Counts) (near region, err error) {
	used := heads(e.g, x)
	for near.cone = e.cone; err == nil; {
		has := graph.Reach(e.g.Successors(near.cone.Pumping), used...)
		if slices.Equal(has, near.has) {
			break
		}
		near, err = e.within(ctx, has)
	}
	return near, err
}

// widenings is how many wider regions exclude may try.
const widenings = 32

// exclude widens a region while its flows stay harmless, and rules out the derivations inside the result.
func (e *explorer) exclude(ctx context.Context, r region, harmless func(*lp.Cone) (bool, error)) (region, error) {
	component, count := graph.Components(e.g.Successors(e.cone.Pumping))
	groups := make([][]ir.Nonterminal, count)
	for x := range ir.Nonterminal(e.g.Nonterminals) {
		if e.pumping[x] && !r.has[x] {
			groups[component[x]] = append(groups[component[x]], x)
		}
	}
	queue := [][][]ir.Nonterminal{slices.DeleteFunc(groups, func(group []ir.Nonterminal) bool { return group == nil })}
	for i := 0; i < min(len(queue), widenings); i++ {
		has := slices.Clone(r.has)
		for _, x := range slices.Concat(queue[i]...) {
			has[x] = true
		}
		wider, err := e.within(ctx, has)
		if err != nil {
			return r, err
		}
		switch ok, err := harmless(wider.cone); {
		case err != nil:
			return r, err
		case ok:
			r = wider
		case len(queue[i]) > 1:
			queue = append(queue, queue[i][:len(queue[i])/2], queue[i][len(queue[i])/2:])
		}
	}
	e.needs = append(e.needs, using(e.leaving(r)))
	return r, nil
}

// leaving marks the productions that take a derivation out of a region.
func (e *explorer) leaving(r region) []bool {
	marks := make([]bool, len(e.g.Productions))
	for id, p := range e.g.Productions {
		marks[id] = e.pumping[p.Head] && !r.has[p.Head]
	}
	return marks
}

// part returns the grammar of the derivations inside a region. It keeps the numbers of nonterminals, and is not trimmed.
func (e *explorer) part(r region) *ir.Grammar {
	g := &ir.Grammar{CFG: e.g.CFG, Counters: e.g.Counters}
	g.Productions = nil
	for id, leaves := range e.leaving(r) {
		if !leaves {
			g.Productions, g.Effects = append(g.Productions, e.g.Productions[id]), append(g.Effects, e.g.Effects[id])
		}
	}
	return g
}

// heads lists the nonterminals that some productions rewrite.
func heads(g *ir.Grammar, x ir.Counts) []ir.Nonterminal {
	list := make([]ir.Nonterminal, len(x))
	for i, t := range x {
		list[i] = g.Productions[t.At].Head
	}
	return list
}

// extended returns a copy of g to which productions and effects may be added.
func extended(g *ir.Grammar) *ir.Grammar {
	h := &ir.Grammar{CFG: g.CFG, Counters: g.Counters, Effects: slices.Clone(g.Effects)}
	h.Productions = slices.Clip(h.Productions)
	return h
}

func newNonterminal(g *ir.Grammar) ir.Nonterminal {
	g.Nonterminals++
	return ir.Nonterminal(g.Nonterminals - 1)
}

func newCounter(g *ir.Grammar) ir.Counter {
	g.Counters++
	return ir.Counter(g.Counters - 1)
}

// addChain adds the production from → to.
func addChain(g *ir.Grammar, from, to ir.Nonterminal, effect ir.Effect) {
	g.Productions, g.Effects = append(g.Productions, ir.Production{Head: from, Body: []ir.Symbol{to.Symbol()}}), append(g.Effects, effect)
}

// before drops the counts of the productions that were added from some number on.
func before(x ir.Counts, added ir.ProductionID) ir.Counts {
	return slices.DeleteFunc(x, func(t num.Term[ir.ProductionID]) bool { return t.At >= added })
}
