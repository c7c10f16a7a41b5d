package pumps

import (
	"context"
	"math"
	"slices"

	"github.com/zpump/zpump/internal/base/graph"
	"github.com/zpump/zpump/internal/base/work"
	"github.com/zpump/zpump/internal/kernel/slp"
	"github.com/zpump/zpump/internal/num"
	"github.com/zpump/zpump/ir"
)

// This file builds the pumps that findings show. No verdict depends on it.

// allSides is sides without a limit.
func (s *Structure) allSides() sides {
	d, _ := s.sides(func(slp.Word) error { return nil })
	return d
}

// onePump returns the pump of t's edge and choices that has the shortest spine.
func (s *Structure) onePump(t trail) []Pump {
	return []Pump{s.allSides().rootedAt(s.Head(t.edge)).pump(t)}
}

// twoPumps returns two pumps that do not commute: the sample and a suspect, or
// a shorter pair that it finds next to either.
func (d sides) twoPumps(sample trail, suspects []trail) []Pump {
	const neighbours = 8
	ctx := work.WithLimits(context.Background(), work.Limits{Size: math.MaxInt})
	var best struct {
		sides
		p, q   trail
		length num.Int
	}
	try := func(d sides, p, q trail) bool {
		u, v := d.written(p, sample.hand), d.written(q, sample.hand)
		length := u.Len().Add(v.Len())
		if best.Structure != nil && !length.Less(best.length) {
			return false
		}
		commute, _ := slp.Commute(ctx, u, v) // ctx has no end and no limit
		if !commute {
			best.sides, best.p, best.q, best.length = d, p, q, length
		}
		return !commute
	}
	culprit := suspects[slices.IndexFunc(suspects, func(t trail) bool { return try(d, sample, t) })]
	for _, t := range []trail{sample, culprit} {
		x, tried := d.Head(t.edge), 0
		near := d.rootedAt(x)
		try(near, sample, culprit)
		for _, e := range d.Components[d.Of[x]].Edges {
			if d.Head(e) == x && tried < neighbours {
				try(near, t, trail{edge: e})
				tried++
			}
		}
	}
	return []Pump{best.pump(best.p), best.pump(best.q)}
}

// rootedAt returns a copy in which the trails of root's component start at root.
func (d sides) rootedAt(root ir.Nonterminal) sides {
	c := d.Components[d.Of[root]]
	if c.Root() == root {
		return d
	}
	tree := func(near, far func(Edge) ir.Nonterminal) []Edge {
		edges := filled(d.Grammar.Nonterminals, NoEdge)
		for x, i := range shortestPaths(len(edges), root, c.Edges, near, far) {
			if i >= 0 {
				edges[x] = c.Edges[i]
			}
		}
		return edges
	}
	s := *d.Structure
	s.From, s.To = tree(d.Head, d.Target), tree(d.Target, d.Head)
	return sides{&s, d.lowest}
}

// shortestPaths gives each node the index of the last edge on a shortest path from root, or -1.
func shortestPaths[N ~int32, E Edge | arc](nodes int, root N, edges []E, near, far func(E) N) []int32 {
	leaving := graph.Group(nodes, func(add func(N, int32)) {
		for i, e := range edges {
			add(near(e), int32(i))
		}
	})
	last := filled(nodes, int32(-1))
	for queue := []N{root}; len(queue) > 0; queue = queue[1:] {
		for _, i := range leaving.Of(queue[0]) {
			if x := far(edges[i]); x != root && last[x] < 0 {
				last[x], queue = i, append(queue, x)
			}
		}
	}
	return last
}

func (d sides) pump(t trail) Pump {
	var uses []num.Term[ir.ProductionID]
	spine, _ := d.spine(t)
	for _, e := range spine {
		uses = append(uses, num.Term[ir.ProductionID]{At: e.Production, Coef: num.One})
	}
	for _, c := range t.choices {
		uses = append(uses, num.Term[ir.ProductionID]{At: c.production, Coef: num.One})
	}
	return Pump{d.Head(spine[0]), d.written(t, left), d.written(t, right), d.complete(uses)}
}

// complete adds the lowest trees of the nonterminals that uses leaves unexpanded.
func (s *Structure) complete(uses []num.Term[ir.ProductionID]) ir.Counts {
	if len(s.SideOrder) == 0 {
		return num.Collect(uses)
	}
	open := make([]num.Int, s.Grammar.Nonterminals)
	apply := func(t num.Term[ir.ProductionID]) {
		p := s.Grammar.Productions[t.At]
		open[p.Head] = open[p.Head].Sub(t.Coef)
		for _, x := range p.Children() {
			open[x] = open[x].Add(t.Coef)
		}
	}
	for _, t := range uses {
		apply(t)
	}
	for _, x := range slices.Backward(s.Order) {
		if !open[x].IsZero() {
			uses = append(uses, num.Term[ir.ProductionID]{At: s.First[x], Coef: open[x]})
			apply(uses[len(uses)-1])
		}
	}
	return num.Collect(uses)
}

// pump returns the pump of a shortest cycle through an arc.
func (c *chart) pump(through arc) []Pump {
	last := shortestPaths(c.places, through.to, c.arcs, func(a arc) int32 { return a.from }, func(a arc) int32 { return a.to })
	cycle := []int32{through.entry} // against reading order
	for i := last[through.from]; i >= 0; i = last[c.arcs[i].from] {
		cycle = append(cycle, c.arcs[i].entry)
	}
	times := make([]num.Int, len(c.entries))
	for _, i := range cycle {
		times[i] = num.One
	}
	var uses []num.Term[ir.ProductionID]
	for i, e := range slices.Backward(c.entries) {
		if e.before >= 0 {
			times[e.before], times[e.child] = times[e.before].Add(times[i]), times[e.child].Add(times[i])
		} else if !times[i].IsZero() {
			uses = append(uses, num.Term[ir.ProductionID]{At: e.Production, Coef: times[i]})
		}
	}
	d := c.allSides()
	words := make([]slp.Word, len(c.entries))
	for i, e := range c.entries {
		if !times[i].IsZero() {
			from, _ := c.span(e.Edge, e.hand)
			if e.before >= 0 {
				from, words[i] = c.entries[e.before].dot+1, slp.Concat(words[e.before], words[e.child])
			}
			words[i] = slp.Concat(words[i], d.word(c.body(e.Production)[from:e.dot]))
		}
	}
	var read []slp.Word
	var other [][]ir.Symbol
	for _, i := range cycle {
		e := c.entries[i]
		from, to := c.span(e.Edge, right-e.hand)
		read, other = append(read, words[i]), append(other, c.body(e.Production)[from:to])
	}
	slices.Reverse(read)
	e := c.entries[through.entry]
	if e.hand == left {
		return []Pump{{c.Target(e.Edge), slp.Concat(read...), d.word(other...), c.complete(uses)}}
	}
	return []Pump{{c.Head(e.Edge), d.word(other...), slp.Concat(read...), c.complete(uses)}}
}
