package explain

import (
	"slices"

	"github.com/zpump/zpump/internal/base/graph"
	"github.com/zpump/zpump/internal/num"
	"github.com/zpump/zpump/ir"
)

const (
	// letterCost is what a letter costs beside a production, which costs 1. So short words go before short runs.
	letterCost = 16
	// maxPartials bounds one search to about half a millisecond.
	maxPartials = 250
)

// coordinate is a nonterminal or, after those, a counter.
type coordinate int32

// balancer finds cheap production counts that balance, by A* over what is left to balance:
// the surplus of each nonterminal, and the effect so far. It is brief, and may find nothing.
type balancer struct {
	g               *ir.Grammar
	allowed         []bool
	byHead, byChild graph.Lists[ir.Nonterminal, ir.ProductionID]
	changes         []num.Vec[coordinate] // by production; nil until needed
	// rates has, by counter, the least cost of lowering and of raising it by 1, or 0 if nothing does.
	rates [][2]float64
}

// partial is some production counts, as the last production and those before it.
type partial struct {
	before    *partial
	last      ir.ProductionID
	left      num.Vec[coordinate]
	unvisited uint64 // the places that no production has rewritten yet
	cost      int
	estimate  float64 // of the whole cost; never too high
	number    int
}

// goal says which counts are wanted.
type goal struct {
	left num.Vec[coordinate] // what they must balance
	// first, if not nil, lists productions of which they must use one.
	first []ir.ProductionID
	// places marks up to 64 sets of nonterminals, one for each bit. The counts must rewrite one of each set.
	places map[ir.Nonterminal]uint64
	// shortest has the fewest letters of each nonterminal if a derivation is wanted, and is nil for a flow.
	shortest []int
	most     float64 // the highest cost that is of use
}

func newBalancer(g *ir.Grammar, allowed []bool) *balancer {
	b := &balancer{g: g, allowed: allowed, byHead: g.ByHead(), byChild: g.ByChild()}
	b.changes, b.rates = make([]num.Vec[coordinate], len(g.Productions)), make([][2]float64, g.Counters)
	for id, effect := range g.Effects {
		for _, t := range effect {
			rate, best := float64(costOf(g.Productions[id]))/t.Coef.Abs().Float(), &b.rates[t.At][max(t.Coef.Sign(), 0)]
			if *best == 0 || rate < *best {
				*best = rate
			}
		}
	}
	return b
}

func costOf(p ir.Production) int { return 1 + letterCost*(len(p.Body)-p.Arity()) }

// totalCost returns the cost of some counts, roughly if it is very high.
func totalCost(g *ir.Grammar, counts ir.Counts) (cost float64) {
	for _, t := range counts {
		cost += t.Coef.Float() * float64(costOf(g.Productions[t.At]))
	}
	return cost
}

// counterPart returns an effect on the counters of g in coordinates.
func counterPart(g *ir.Grammar, e ir.Effect) (v num.Vec[coordinate]) {
	for _, t := range e {
		v = append(v, num.Term[coordinate]{At: coordinate(g.Nonterminals) + coordinate(t.At), Coef: t.Coef})
	}
	return v
}

// changeOf returns what one use of a production adds to the nonterminals and the counters.
func changeOf(g *ir.Grammar, id ir.ProductionID) num.Vec[coordinate] {
	p := g.Productions[id]
	terms := append(counterPart(g, g.Effects[id]), num.Term[coordinate]{At: coordinate(p.Head), Coef: num.Of(-1)})
	for _, x := range p.Children() {
		terms = append(terms, num.Term[coordinate]{At: coordinate(x), Coef: num.One})
	}
	return num.Collect(terms)
}

func (b *balancer) change(id ir.ProductionID) num.Vec[coordinate] {
	if b.changes[id] == nil {
		b.changes[id] = changeOf(b.g, id)
	}
	return b.changes[id]
}

// cheapest returns the cheapest counts that meet the goal, if it finds them soon.
func (b *balancer) cheapest(want goal) (ir.Counts, bool) {
	type key struct {
		left      string
		unvisited uint64
	}
	open := graph.Heap[*partial]{Less: func(p, q **partial) bool {
		return (*p).estimate < (*q).estimate || (*p).estimate == (*q).estimate && (*p).number < (*q).number
	}}
	costs, made := map[key]int{}, 0
	extend := func(from *partial, ids []ir.ProductionID) {
		for _, id := range ids {
			if !b.allowed[id] {
				continue
			}
			made++
			production := b.g.Productions[id]
			p := partial{before: from, last: id, left: from.left.Add(b.change(id)), cost: from.cost + costOf(production), number: made}
			p.unvisited = from.unvisited &^ want.places[production.Head]
			rest, possible := b.estimate(p.left, want.shortest)
			if p.estimate = float64(p.cost) + rest; !possible || p.estimate > want.most {
				continue
			}
			k := key{p.left.Key(), p.unvisited}
			if known, ok := costs[k]; !ok || p.cost < known {
				costs[k] = p.cost
				open.Push(new(p))
			}
		}
	}
	start := &partial{left: want.left}
	for _, places := range want.places {
		start.unvisited |= places
	}
	if want.first != nil {
		extend(start, want.first)
	} else {
		open.Push(start)
	}
	for open.Len() > 0 && made < maxPartials {
		p := open.Pop()
		if len(p.left) == 0 && p.unvisited == 0 {
			return p.counts(), true
		}
		extend(p, b.next(p.left, want.shortest == nil))
	}
	return nil, false
}

// next lists productions of which any counts that balance left must use one. A derivation
// only ever rewrites a nonterminal that it has produced, so it is connected.
func (b *balancer) next(left num.Vec[coordinate], flow bool) (ids []ir.ProductionID) {
	isCounter := func(t num.Term[coordinate]) bool { return int(t.At) >= b.g.Nonterminals }
	if i := slices.IndexFunc(left, func(t num.Term[coordinate]) bool { return t.Coef.Sign() > 0 }); i >= 0 && !isCounter(left[i]) {
		return b.byHead.Of(ir.Nonterminal(left[i].At))
	}
	switch {
	case !flow || len(left) == 0:
		return nil
	case !isCounter(left[0]):
		return b.byChild.Of(ir.Nonterminal(left[0].At))
	}
	counter := ir.Counter(int(left[0].At) - b.g.Nonterminals)
	for id, effect := range b.g.Effects {
		if effect.Get(counter).Sign() == -left[0].Coef.Sign() {
			ids = append(ids, ir.ProductionID(id))
		}
	}
	return ids
}

// estimate returns a lower bound on the cost of balancing left, or reports that nothing can.
func (b *balancer) estimate(left num.Vec[coordinate], shortest []int) (cost float64, possible bool) {
	for _, t := range left {
		if counter := int(t.At) - b.g.Nonterminals; counter >= 0 {
			rate := b.rates[counter][max(-t.Coef.Sign(), 0)]
			if rate == 0 {
				return 0, false
			}
			cost = max(cost, rate*t.Coef.Abs().Float())
		} else if shortest != nil {
			cost += letterCost * float64(shortest[t.At]) * t.Coef.Float()
		}
	}
	return cost, true
}

func (p *partial) counts() ir.Counts {
	var uses ir.Counts
	for ; p.before != nil; p = p.before {
		uses = append(uses, num.Term[ir.ProductionID]{At: p.last, Coef: num.One})
	}
	return num.Collect(uses)
}
