package slice

import (
	"math"
	"slices"

	"github.com/zpump/zpump/internal/base/graph"
	"github.com/zpump/zpump/internal/base/work"
	"github.com/zpump/zpump/ir"
)

// Never is the cap on lengths in bounds: a few of them still add up within an int.
const Never = math.MaxInt / 4

// offer is a length for a nonterminal in Dijkstra's algorithm.
type offer struct {
	to     ir.Nonterminal
	length int
}

func newOffers() graph.Heap[offer] {
	return graph.Heap[offer]{Less: func(a, b *offer) bool { return a.length < b.length }}
}

// Shortest returns the fewest letters that each nonterminal derives, capped at Never.
// It is Knuth's form of Dijkstra's algorithm.
func Shortest(meter *work.Meter, g *ir.CFG) ([]int, error) {
	offers := newOffers()
	missing, length := make([]int, len(g.Productions)), make([]int, len(g.Productions))
	for id, p := range g.Productions {
		missing[id], length[id] = p.Arity(), len(p.Body)-p.Arity()
		if missing[id] == 0 {
			offers.Push(offer{p.Head, length[id]})
		}
	}
	shortest, uses := slices.Repeat([]int{Never}, g.Nonterminals), g.ByChild()
	for offers.Len() > 0 {
		if err := meter.Tick(); err != nil {
			return nil, err
		}
		o := offers.Pop()
		if o.length >= shortest[o.to] {
			continue
		}
		shortest[o.to] = o.length
		for _, id := range uses.Of(o.to) {
			length[id] = min(length[id]+o.length, Never)
			if missing[id]--; missing[id] == 0 {
				offers.Push(offer{g.Productions[id].Head, length[id]})
			}
		}
	}
	return shortest, nil
}

// Longest returns the most letters in a word of g, whose productions must all be useful.
// It is Never if there is no such number below that.
func Longest(g *ir.CFG) int {
	of, count := graph.Components(g.Successors(nil))
	productions := graph.Group(count, func(add func(graph.Component, ir.ProductionID)) {
		for id, p := range g.Productions {
			add(of[p.Head], ir.ProductionID(id))
		}
	})
	longest := make([]int, count)
	for c := range graph.Component(count) {
		exit, gains, branches := 0, false, false
		for _, id := range productions.Of(c) {
			p, inner := g.Productions[id], 0
			letters := len(p.Body) - p.Arity()
			for _, x := range p.Children() {
				if letters = min(letters+longest[of[x]], Never); of[x] == c {
					inner++
				}
			}
			exit, gains, branches = max(exit, letters), gains || inner > 0 && letters > 0, branches || inner > 1
		}
		if longest[c] = exit; gains || branches && exit > 0 {
			longest[c] = Never
		}
	}
	return longest[of[g.Start]]
}
