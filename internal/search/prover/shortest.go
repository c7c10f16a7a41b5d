package prover

import (
	"slices"

	"github.com/zpump/zpump/internal/base/graph"
	"github.com/zpump/zpump/internal/num"
	"github.com/zpump/zpump/ir"
)

// size is what the search would like to keep small: short words come first, but silent steps are not free.
func size(p ir.Production) float64 { return float64(len(p.Body)-p.Arity()) + 0.25 }

// shortest returns the counts of a smallest derivation of a trimmed grammar, whatever its effect. It is Knuth's form of Dijkstra's algorithm.
func shortest(g *ir.Grammar) (counts ir.Counts) {
	type offer struct {
		size       float64
		production ir.ProductionID
	}
	agenda := graph.Heap[offer]{Less: func(a, b *offer) bool { return a.size < b.size || a.size == b.size && a.production < b.production }}
	sizes, missing := make([]float64, len(g.Productions)), make([]int32, len(g.Productions))
	for id, p := range g.Productions {
		if sizes[id], missing[id] = size(p), int32(p.Arity()); missing[id] == 0 {
			agenda.Push(offer{sizes[id], ir.ProductionID(id)})
		}
	}
	first := slices.Repeat([]ir.ProductionID{ir.NoProduction}, g.Nonterminals)
	var order []ir.ProductionID
	for parents := g.ByChild(); agenda.Len() > 0; {
		best := agenda.Pop()
		x := g.Productions[best.production].Head
		if first[x] != ir.NoProduction {
			continue
		}
		first[x], order = best.production, append(order, best.production)
		for _, id := range parents.Of(x) {
			if sizes[id], missing[id] = sizes[id]+best.size, missing[id]-1; missing[id] == 0 && first[g.Productions[id].Head] == ir.NoProduction {
				agenda.Push(offer{sizes[id], id})
			}
		}
	}
	copies := make([]num.Int, g.Nonterminals)
	copies[g.Start] = num.One
	for _, id := range slices.Backward(order) {
		p := g.Productions[id]
		if n := copies[p.Head]; !n.IsZero() {
			counts = append(counts, num.Term[ir.ProductionID]{At: id, Coef: n})
			for _, x := range p.Children() {
				copies[x] = copies[x].Add(n)
			}
		}
	}
	return num.Collect(counts)
}
