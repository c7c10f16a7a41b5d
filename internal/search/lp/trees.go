package lp

import (
	"context"
	"slices"

	"github.com/zpump/zpump/internal/base/graph"
	"github.com/zpump/zpump/internal/base/work"
	"github.com/zpump/zpump/internal/num"
	"github.com/zpump/zpump/ir"
)

// forest finds cheapest derivation trees when costs may be negative, or else
// pumps of negative cost. It is the Bellman-Ford algorithm with Tarjan's
// subtree disassembly, carried over from graphs to grammars.
//
// It keeps one production for each nonterminal, and these never form a cycle.
// The choice lasts from one search to the next, since costs change little.
type forest struct {
	g     *ir.Grammar
	cost  []num.Int // by production; the caller sets it
	nodes []node    // by nonterminal

	order   []ir.Nonterminal // children first, under the choices before any search
	of      []graph.Component
	members graph.Lists[graph.Component, ir.Nonterminal]
	exits   graph.Lists[graph.Component, ir.ProductionID] // have no child in their head's component
	// uses[start[x]:start[x+1]] are the productions that have x as a child, and their head in its component.
	uses  []use
	start []int32

	seen   []int32 // equal to epoch where the current walk has been
	epoch  int32
	tokens []num.Int
}

// node and use hold what the inner loop reads, which on large grammars waits for memory and little else.
type node struct {
	value  num.Int         // the cost of the chosen tree, unless stale
	choice ir.ProductionID // NoProduction at leaves
	stale  bool            // a tree below has become cheaper since value was set
	queued bool
}

type use struct {
	cost       num.Int
	production ir.ProductionID
	head       ir.Nonterminal
	alone      bool // the production has no other child
}

// newForest prepares searches over the marked productions (nil: all), in which
// every nonterminal must derive a word mixed with the leaves.
func newForest(g *ir.Grammar, keep []bool, leaves []ir.Nonterminal) *forest {
	n := g.Nonterminals
	f := &forest{g: g, cost: make([]num.Int, len(g.Productions)), nodes: make([]node, n), start: make([]int32, n+2),
		seen: make([]int32, n), tokens: make([]num.Int, n)}
	first, order := g.Productive(keep, leaves...)
	for x, id := range first {
		f.nodes[x].choice = id
	}
	var count int
	f.order = order
	f.of, count = graph.Components(g.Successors(keep))
	f.members = graph.Group(count, func(add func(graph.Component, ir.Nonterminal)) {
		for _, x := range order {
			add(f.of[x], x)
		}
	})
	var exits, inner []ir.ProductionID
	for id, p := range g.Productions {
		if keep != nil && !keep[id] {
			continue
		}
		list := &exits
		for _, x := range p.Children() {
			if f.of[x] == f.of[p.Head] {
				f.start[x+2], list = f.start[x+2]+1, &inner
			}
		}
		*list = append(*list, ir.ProductionID(id))
	}
	f.exits = graph.Group(count, func(add func(graph.Component, ir.ProductionID)) {
		for _, id := range exits {
			add(f.of[g.Productions[id].Head], id)
		}
	})
	for x := range n {
		f.start[x+2] += f.start[x+1]
	}
	f.uses = make([]use, f.start[n+1])
	for _, id := range inner {
		p := g.Productions[id]
		for _, x := range p.Children() {
			if f.of[x] == f.of[p.Head] {
				f.uses[f.start[x+1]] = use{production: id, head: p.Head, alone: p.Arity() == 1}
				f.start[x+1]++
			}
		}
	}
	return f
}

// potentials returns the value of each nonterminal.
func (f *forest) potentials() num.Vec[ir.Nonterminal] {
	potentials := make(num.Vec[ir.Nonterminal], 0, len(f.nodes))
	for x, node := range f.nodes {
		if !node.value.IsZero() {
			potentials = append(potentials, num.Term[ir.Nonterminal]{At: ir.Nonterminal(x), Coef: node.value})
		}
	}
	return potentials
}

// pumpsPerComponent is how many negative pumps one component may give in one
// search. Several columns at once save searches.
const pumpsPerComponent = 8

// search returns up to about limit flows of negative cost. If it returns none,
// each nonterminal's value is the cost of its cheapest tree.
func (f *forest) search(ctx context.Context, limit int) ([]ir.Counts, error) {
	for i := range f.uses {
		f.uses[i].cost = f.cost[f.uses[i].production]
	}
	meter := work.NewMeter(ctx)
	var found []ir.Counts
	var queue, next, above []ir.Nonterminal
	// improve makes a cheaper production its head's choice, unless its tree contains the old one.
	improve := func(id ir.ProductionID, head ir.Nonterminal, price num.Int) {
		above = f.disassemble(head, above[:0])
		if len(above) > 0 && f.hasStaleChild(id) {
			for _, x := range above {
				f.nodes[x].stale = false
			}
			found = append(found, f.pump(id))
			return
		}
		if !f.nodes[head].queued {
			next = append(next, head)
		}
		f.nodes[head] = node{value: price, choice: id, queued: true}
	}
	for k := graph.Component(0); int(k) < f.members.Len() && len(found) < limit; k++ {
		members, before := f.members.Of(k), len(found)
		next = append(next[:0], f.evaluate(members)...)
		for _, x := range members {
			f.nodes[x].queued = true
		}
		for _, id := range f.exits.Of(k) {
			if price, _ := f.price(id); price.Less(f.nodes[f.g.Productions[id].Head].value) {
				improve(id, f.g.Productions[id].Head, price)
			}
		}
		for len(next) > 0 && len(found) == before {
			queue, next = next, queue[:0]
			for _, x := range queue {
				if err := meter.Tick(); err != nil {
					return nil, err
				}
				child := &f.nodes[x]
				child.queued = false
				for i := f.start[x]; i < f.start[x+1] && !child.stale && len(found) < before+pumpsPerComponent; i++ {
					u := &f.uses[i]
					price, fresh := u.cost.Add(child.value), true
					if !u.alone {
						price, fresh = f.price(u.production)
					}
					if fresh && price.Less(f.nodes[u.head].value) {
						improve(u.production, u.head, price)
					}
				}
			}
		}
		if len(found) > before && int(k)+1 < f.members.Len() {
			f.evaluate(members)
		}
	}
	return found, nil
}

// price returns the cost of a production with its children's chosen trees, unless one of them is stale.
func (f *forest) price(id ir.ProductionID) (price num.Int, fresh bool) {
	price = f.cost[id]
	for _, x := range f.g.Productions[id].Children() {
		if f.nodes[x].stale {
			return price, false
		}
		price = price.Add(f.nodes[x].value)
	}
	return price, true
}

// tight reports whether a production starts a cheapest tree, after a search that found no pump.
func (f *forest) tight(id ir.ProductionID) bool {
	price, _ := f.price(id)
	return price.Equal(f.nodes[f.g.Productions[id].Head].value)
}

func (f *forest) hasStaleChild(id ir.ProductionID) bool {
	return slices.ContainsFunc(f.g.Productions[id].Body, func(s ir.Symbol) bool { return !s.IsLetter() && f.nodes[s].stale })
}

// evaluate sets the values of one component from the choices, and returns its members, children first.
func (f *forest) evaluate(members []ir.Nonterminal) []ir.Nonterminal {
	order := members
	if len(members) > 1 {
		order = f.below(members, func(x ir.Nonterminal) bool { return f.of[x] != f.of[members[0]] })
	}
	for _, x := range order {
		node := &f.nodes[x]
		if node.value, node.stale = (num.Int{}), false; node.choice != ir.NoProduction {
			node.value, _ = f.price(node.choice)
		}
	}
	return order
}

// disassemble marks x and the nonterminals whose trees contain it as stale, and appends those it changed.
func (f *forest) disassemble(x ir.Nonterminal, marked []ir.Nonterminal) []ir.Nonterminal {
	if f.nodes[x].stale {
		return marked
	}
	f.nodes[x].stale, marked = true, append(marked, x)
	for i := 0; i < len(marked); i++ {
		for j := f.start[marked[i]]; j < f.start[marked[i]+1]; j++ {
			if parent := &f.nodes[f.uses[j].head]; parent.choice == f.uses[j].production && !parent.stale {
				parent.stale, marked = true, append(marked, f.uses[j].head)
			}
		}
	}
	return marked
}

// below lists the nonterminals in the roots' chosen trees, children first, without entering those that skip names.
func (f *forest) below(roots []ir.Nonterminal, skip func(ir.Nonterminal) bool) []ir.Nonterminal {
	f.epoch++
	order := make([]ir.Nonterminal, 0, len(roots))
	todo := slices.Clone(roots) // ^x stands for "x's children are done"
	for len(todo) > 0 {
		x := todo[len(todo)-1]
		todo = todo[:len(todo)-1]
		if x < 0 {
			order = append(order, ^x)
		} else if f.seen[x] != f.epoch && !skip(x) {
			f.seen[x], todo = f.epoch, append(todo, ^x)
			if id := f.nodes[x].choice; id != ir.NoProduction {
				for _, child := range f.g.Productions[id].Children() {
					todo = append(todo, child)
				}
			}
		}
	}
	return order
}

// noHole is a hole that no tree has.
const noHole ir.Nonterminal = -1

// trees counts the productions of the roots' chosen trees, cut off at hole, and how often they meet hole.
func (f *forest) trees(roots []ir.Nonterminal, hole ir.Nonterminal) (counts ir.Counts, holes num.Int) {
	for _, x := range roots {
		f.tokens[x] = f.tokens[x].Add(num.One)
	}
	for _, x := range slices.Backward(f.below(roots, func(x ir.Nonterminal) bool { return x == hole })) {
		if id := f.nodes[x].choice; id != ir.NoProduction {
			counts = append(counts, num.Term[ir.ProductionID]{At: id, Coef: f.tokens[x]})
			for _, child := range f.g.Productions[id].Children() {
				f.tokens[child] = f.tokens[child].Add(f.tokens[x])
			}
		}
		f.tokens[x] = num.Int{}
	}
	if hole != noHole {
		holes, f.tokens[hole] = f.tokens[hole], num.Int{}
	}
	return num.Collect(counts), holes
}

// pump returns a production with its children's trees, less one copy of its head's tree, which they contain.
func (f *forest) pump(id ir.ProductionID) ir.Counts {
	p := f.g.Productions[id]
	var children []ir.Nonterminal
	for _, x := range p.Children() {
		children = append(children, x)
	}
	counts, holes := f.trees(children, p.Head)
	if spare := holes.Sub(num.One); !spare.IsZero() {
		tree, _ := f.trees([]ir.Nonterminal{p.Head}, noHole)
		counts = counts.Add(tree.Scale(spare))
	}
	return counts.Add(num.Unit(id, num.One))
}
