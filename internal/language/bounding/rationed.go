package bounding

import (
	"context"
	"slices"

	"github.com/zpump/zpump/internal/base/graph"
	"github.com/zpump/zpump/internal/kernel/pumps"
	"github.com/zpump/zpump/internal/num"
	"github.com/zpump/zpump/ir"
)

// rationed covers the components that commute only without their rare
// productions. A tree is plain if it has no rare production, and a spine is
// plain if it has none and its side trees are plain.
type rationed struct {
	all, plain *trees
	budget     num.Int
	tainted    []bool     // by nonterminal: some tree is not plain
	spines     [][2]bound // by component: the left and right words of its plain spines
	anyTree    bound      // zero for a right-linear grammar, which does not need it
}

func newRationed(ctx context.Context, all *trees, common []bool, budget num.Int) (*rationed, error) {
	g := all.Grammar
	plain, err := newTrees(ctx, all.builder, g, common)
	if err != nil {
		return nil, err
	}
	if slices.Contains(plain.periods.Commutes, false) {
		return nil, errUnbounded
	}
	if err := plain.fill(); err != nil {
		return nil, err
	}
	r := &rationed{all: all, plain: plain, budget: budget, spines: make([][2]bound, len(all.Components))}
	var heads []ir.Nonterminal
	for id, p := range g.Productions {
		if all.keep[id] && !common[id] {
			heads = append(heads, p.Head)
		}
	}
	r.tainted = graph.Reach(graph.Group(g.Nonterminals, func(add func(ir.Nonterminal, ir.Nonterminal)) {
		for id, p := range g.Productions {
			for _, x := range p.Children() {
				if all.keep[id] {
					add(x, p.Head)
				}
			}
		}
	}), heads...)
	r.plainSpines(func(e pumps.Edge) bool {
		return all.Of[all.Head(e)] == all.Of[all.Target(e)] && all.Of[all.Head(e)] >= 0
	},
		func(x ir.Nonterminal, words [2]bound) {
			if k := all.Of[x]; k >= 0 && !all.periods.Commutes[k] {
				r.spines[k] = [2]bound{all.union(r.spines[k][0], words[0]), all.union(r.spines[k][1], words[1])}
			}
		})
	if !g.RightLinear() {
		r.coverAnyTree()
	}
	return r, ctx.Err()
}

// plainSpines covers the plain spines that take only the edges that follow
// accepts. It reports those from each strongly connected part with a member of that part.
func (r *rationed) plainSpines(follow func(pumps.Edge) bool, report func(ir.Nonterminal, [2]bound)) {
	t, g := r.plain, r.plain.Grammar
	var edges []pumps.Edge
	for id, p := range g.Productions {
		stuck := 0
		for _, x := range p.Children() {
			if !t.Productive(x) {
				stuck++
			}
		}
		for i, x := range p.Children() {
			if e := (pumps.Edge{Production: ir.ProductionID(id), At: int32(i)}); t.keep[id] && (stuck == 0 || stuck == 1 && !t.Productive(x)) && follow(e) {
				edges = append(edges, e)
			}
		}
	}
	parts, of := bottomUp(graph.Group(g.Nonterminals, func(add func(ir.Nonterminal, ir.Nonterminal)) {
		for _, e := range edges {
			add(t.Head(e), t.Target(e))
		}
	}))
	leaving := graph.Group(parts.Len(), func(add func(graph.Component, int32)) {
		for i, e := range edges {
			if of[t.Head(e)] != of[t.Target(e)] {
				add(of[t.Head(e)], int32(i))
			}
		}
	})
	words := make([][2]bound, parts.Len())
	for part := range graph.Component(parts.Len()) {
		var left, right bound
		for _, i := range leaving.Of(part) {
			if t.ctx.Err() != nil {
				return
			}
			e := edges[i]
			body, below := g.Productions[e.Production].Body, words[of[t.Target(e)]]
			left = t.union(left, t.concat(t.body(body[:e.At]), below[0]))
			right = t.union(right, t.concat(below[1], t.body(body[e.At+1:])))
		}
		x := parts.Of(part)[0]
		if k := t.Of[x]; k >= 0 {
			left, right = t.concat(t.stretches(t.periods.Roots[0][k]), left), t.concat(right, t.stretches(t.periods.Roots[1][k]))
		}
		words[part] = [2]bound{left, right}
		report(x, words[part])
	}
}

// coverAnyTree covers all trees within the budget B, whatever their root.
//
// Mark the rare nodes and the nodes where paths to them part, at most 2B − 1 in
// all, or the root if there are none. Above each runs a plain spine. So the word
// is made of the left and right words of those spines, each followed by a part
// of one body in which all trees are plain.
func (r *rationed) coverAnyTree() {
	t := r.plain
	var spines, bodies bound
	r.plainSpines(func(pumps.Edge) bool { return true }, func(_ ir.Nonterminal, words [2]bound) {
		spines = t.union(t.union(spines, words[0]), words[1])
	})
	for id, p := range t.Grammar.Productions {
		if r.all.keep[id] {
			bodies = t.union(bodies, t.body(p.Body))
		}
	}
	r.anyTree = t.concat(spines, bodies).repeat(r.budget.Mul(num.Of(4)).Sub(num.Of(2)))
}

// component replaces the members' bounds, which so far cover just their exits.
//
// If no body has two members, a tree has one spine to an exit. At most B of its
// edges are rare or have a side tree that is not plain, and plain spines lie between them.
func (r *rationed) component(k int32) {
	t, c := r.all, &r.all.Components[k]
	result := r.anyTree
	if !slices.ContainsFunc(c.Edges, func(e pumps.Edge) bool { return t.Spine[e.Production] != e.At }) {
		var left, exit, right bound
		for _, e := range c.Edges {
			body := t.Grammar.Productions[e.Production].Body
			before, after := body[:e.At], body[e.At+1:]
			if !r.plain.keep[e.Production] || slices.ContainsFunc(before, r.isTainted) || slices.ContainsFunc(after, r.isTainted) {
				left, right = t.union(left, t.body(before)), t.union(right, t.body(after))
			}
		}
		for _, x := range c.Members {
			exit = t.union(exit, t.bounds[x])
		}
		rounds := r.budget.Add(num.One)
		result = t.concat(t.concat(r.spines[k][0], left).repeat(rounds), exit, t.concat(right, r.spines[k][1]).repeat(rounds))
		// Components nested in side trees multiply their counts, which the whole cannot need.
		if most := r.anyTree.powers; !most.IsZero() && most.Less(result.powers) {
			result = r.anyTree
		}
	}
	for _, x := range c.Members {
		t.bounds[x] = result
	}
}

func (r *rationed) isTainted(x ir.Symbol) bool { return !x.IsLetter() && r.tainted[x.Nonterminal()] }
