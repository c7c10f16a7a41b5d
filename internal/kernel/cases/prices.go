package cases

import (
	"context"
	"slices"

	"github.com/zpump/zpump/internal/base/graph"
	"github.com/zpump/zpump/internal/num"
	"github.com/zpump/zpump/ir"
)

// Prices are lower bounds on the cost of derivations, exact as far as the budget reaches.
type Prices struct {
	Outside []num.Int // by nonterminal: of a derivation through it, less the tree below it
	Through []num.Int // by production: of a derivation that uses it
}

// Prices runs Knuth's form of Dijkstra's algorithm up the grammar and then down. c must have costs.
func (c *Case) Prices(ctx context.Context) (Prices, error) {
	g, stored := c.Grammar, newLedger(ctx)
	below := slices.Clone(c.Cost) // a production with the cheapest trees of its children
	missing := make([]int32, len(below))
	inside := newFrontier(g.Nonterminals, c.Budget)
	for id, p := range g.Productions {
		if missing[id] = int32(p.Arity()); missing[id] == 0 {
			inside.offer(p.Head, below[id])
		}
	}
	uses := g.ByChild()
	for x, ok := inside.next(); ok; x, ok = inside.next() {
		for _, id := range uses.Of(x) {
			below[id] = below[id].Add(inside.best[x])
			if err := stored.add(below[id]); err != nil {
				return Prices{}, err
			}
			if missing[id]--; missing[id] == 0 {
				inside.offer(g.Productions[id].Head, below[id])
			}
		}
	}
	outside := newFrontier(g.Nonterminals, c.Budget)
	through := slices.Repeat([]num.Int{c.Budget.Add(num.One)}, len(below))
	outside.offer(g.Start, num.Int{})
	byHead := g.ByHead()
	for x, ok := outside.next(); ok; x, ok = outside.next() {
		for _, id := range byHead.Of(x) {
			if missing[id] > 0 {
				continue
			}
			through[id] = outside.best[x].Add(below[id])
			if err := stored.add(through[id]); err != nil {
				return Prices{}, err
			}
			for _, child := range g.Productions[id].Children() {
				price := through[id].Sub(inside.best[child])
				if err := stored.add(price); err != nil {
					return Prices{}, err
				}
				outside.offer(child, price)
			}
		}
	}
	return Prices{outside.best, through}, nil
}

// Bounds returns the most times that a derivation can use each production that has a cost.
// The entries of free productions mean nothing. c must have costs.
func (c *Case) Bounds(ctx context.Context) ([]num.Int, error) {
	g := c.Grammar
	prices, err := c.Prices(ctx)
	if err != nil {
		return nil, err
	}
	linear := !slices.ContainsFunc(g.Productions, func(p ir.Production) bool { return p.Arity() > 1 })
	component, _ := graph.Components(g.Successors(nil))
	bounds, stored := make([]num.Int, len(g.Productions)), newLedger(ctx)
	for id, p := range g.Productions {
		onCycle := false
		for _, x := range p.Children() {
			onCycle = component[x] == component[p.Head]
		}
		switch cost := c.Cost[id]; {
		case cost.IsZero() || c.Budget.Less(prices.Through[id]):
		case !linear:
			bounds[id] = c.Budget.Div(cost)
		case onCycle: // a derivation is a path: what lies before the first use and after the last has no other use
			bounds[id] = c.Budget.Sub(prices.Through[id]).Div(cost).Add(num.One)
		default:
			bounds[id] = num.One
		}
		if err := stored.add(bounds[id]); err != nil {
			return nil, err
		}
	}
	return bounds, nil
}

// frontier yields nonterminals in order of their least offer, up to a budget.
type frontier struct {
	best []num.Int // budget + 1 until an affordable offer comes
	heap graph.Heap[offer]
}

type offer struct {
	price num.Int
	at    ir.Nonterminal
}

func newFrontier(size int, budget num.Int) *frontier {
	f := &frontier{best: slices.Repeat([]num.Int{budget.Add(num.One)}, size)}
	f.heap.Less = func(a, b *offer) bool { return a.price.Less(b.price) }
	return f
}

func (f *frontier) offer(x ir.Nonterminal, price num.Int) {
	if price.Less(f.best[x]) {
		f.best[x] = price
		f.heap.Push(offer{price, x})
	}
}

func (f *frontier) next() (ir.Nonterminal, bool) {
	for f.heap.Len() > 0 {
		if o := f.heap.Pop(); o.price.Equal(f.best[o.at]) {
			return o.at, true
		}
	}
	return 0, false
}
