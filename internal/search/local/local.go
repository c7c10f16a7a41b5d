// Package local looks for a derivation whose effects sum to zero, by local search. In goes a
// Z-grammar. Out come the counts of such a derivation, or nothing, which means nothing.
//
// It keeps one derivation tree and regrows small parts of it at random. A change stays unless it takes
// the counters further from zero, and a counter that stays away from zero weighs ever more (the breakout method).
// Where solutions are many, it meets one long before the simplex has finished its first program.
package local

import (
	"math/rand/v2"
	"slices"

	"github.com/zpump/zpump/internal/base/graph"
	"github.com/zpump/zpump/internal/num"
	"github.com/zpump/zpump/ir"
)

const (
	// largestTree, largestStep and largestWeight keep the search small, and its sums far from overflow.
	largestTree   = 20_000
	largestStep   = 1 << 16
	largestWeight = 1 << 16
	// largestPart is how many nodes a rewrite may remove. It may add one more.
	largestPart = 5
	// leastWeight is a counter's weight at first, and what it gains in each period that it ends away from zero.
	leastWeight = 64
	// period is the number of tries, for each node, between two changes of the weights.
	period = 20
)

type step struct {
	counter ir.Counter
	by      int64
}

// Search is one local search, which can be taken up again.
type Search struct {
	heads    []ir.Nonterminal // by production
	effects  [][]step         // likewise
	children graph.Lists[ir.ProductionID, ir.Nonterminal]
	byHead   graph.Lists[ir.Nonterminal, ir.ProductionID]
	lowest   []ir.ProductionID // by nonterminal: starts a lowest tree

	tree
	counters []int64 // their values after the tree
	weights  []int64 // by counter
	distance int64   // the weighted sum of the counters' magnitudes
	tries    int     // in this period

	first, second rewrite
	open          []ir.Nonterminal
	loose         []nodeID
	random        rand.PCG
	work          int
}

// New returns a search in a trimmed grammar, or nil if it guesses or its numbers are too large.
func New(g *ir.Grammar) *Search {
	if g.Guards != nil {
		return nil
	}
	s := &Search{byHead: g.ByHead(), counters: make([]int64, g.Counters), weights: slices.Repeat([]int64{leastWeight}, g.Counters)}
	size := 0
	for _, effect := range g.Effects {
		size += len(effect)
	}
	steps := make([]step, 0, size)
	s.heads, s.effects = make([]ir.Nonterminal, 0, len(g.Effects)), make([][]step, 0, len(g.Effects))
	for id, effect := range g.Effects {
		for _, t := range effect {
			by, fits := t.Coef.Int64()
			if !fits || max(by, -by) > largestStep {
				return nil
			}
			steps = append(steps, step{t.At, by})
		}
		s.heads, s.effects = append(s.heads, g.Productions[id].Head), append(s.effects, steps[len(steps)-len(effect):])
	}
	s.children = graph.Group(len(g.Productions), func(add func(ir.ProductionID, ir.Nonterminal)) {
		for id, p := range g.Productions {
			for _, x := range p.Children() {
				add(ir.ProductionID(id), x)
			}
		}
	})
	s.lowest, _ = g.Productive(nil)
	var pieces []piece
	for open := []ir.Nonterminal{g.Start}; len(open) > 0; {
		id := s.lowest[open[len(open)-1]]
		if pieces, open = append(pieces, piece{production: id}), open[:len(open)-1]; len(pieces) > largestTree {
			return nil
		}
		s.count(id, 1)
		for _, x := range slices.Backward(s.children.Of(id)) {
			open = append(open, x)
		}
	}
	s.nodes = []node{{}}
	root, _ := s.build(0, pieces)
	s.nodes[0].children = []nodeID{root}
	return s
}

// Run searches for some more steps, each about as long as one of the engine's. It returns nil if it has found nothing.
func (s *Search) Run(steps int) ir.Counts {
	const stepsPerWork = 3
	for end := s.work + steps/stepsPerWork; s.distance > 0; s.try() {
		if s.work > end {
			return nil
		}
	}
	counts := make([]num.Term[ir.ProductionID], len(s.live))
	for i, n := range s.live {
		counts[i] = num.Term[ir.ProductionID]{At: s.nodes[n].production, Coef: num.One}
	}
	return num.Collect(counts)
}

func (s *Search) below(n int) int { return int(s.random.Uint64() >> 32 * uint64(n) >> 32) }

func (s *Search) count(id ir.ProductionID, times int64) {
	for _, t := range s.effects[id] {
		before := s.counters[t.counter]
		after := before + times*t.by
		s.counters[t.counter], s.distance = after, s.distance+s.weights[t.counter]*(max(after, -after)-max(before, -before))
	}
	s.work += 1 + len(s.effects[id])
}

// tally updates the counters for a rewrite, or with -1 takes that back.
func (s *Search) tally(r *rewrite, sign int64) {
	for _, n := range r.removed {
		s.count(s.nodes[n].production, -sign)
	}
	for _, p := range r.added {
		if p.production != ir.NoProduction {
			s.count(p.production, sign)
		}
	}
}

// propose makes up a rewrite at a node.
func (s *Search) propose(r *rewrite, at nodeID) bool {
	s.cut(r, at, s.below(largestPart+1))
	return len(r.kept) <= 2 && s.grow(r) && len(s.live)+len(r.added)-len(r.removed) < largestTree
}

// try makes one random rewrite, and keeps it or not.
func (s *Search) try() {
	if s.tries++; s.tries > period*len(s.live) {
		s.reweigh()
	}
	r, allowed := &s.first, s.distance
	if !s.propose(r, s.live[s.below(len(s.live))]) {
		return
	}
	switch s.tally(r, 1); {
	case s.distance <= allowed:
		s.apply(r)
	case s.mend(allowed):
		s.apply(r)
		s.apply(&s.second)
	default:
		s.tally(r, -1)
	}
}

func (s *Search) reweigh() {
	const fading = 64 // a counter at zero loses one part in so many of what it has gained
	s.tries, s.distance, s.work = 0, 0, s.work+len(s.counters)
	for i, n := range s.counters {
		if n != 0 {
			s.weights[i] = min(largestWeight, s.weights[i]+leastWeight)
		} else {
			s.weights[i] -= (s.weights[i] - leastWeight + fading - 1) / fading
		}
		s.distance += s.weights[i] * max(n, -n)
	}
}

// mend looks for a second rewrite, and tallies it, where the first has taken a counter past zero by a long step.
// It replaces another step in that direction, so that the two may exchange things of nearly the same size.
func (s *Search) mend(allowed int64) bool {
	const looks, tries = 32, 16
	p := s.first.added[s.below(len(s.first.added))].production
	if p == ir.NoProduction || len(s.effects[p]) == 0 {
		return false
	}
	long := s.effects[p][s.below(len(s.effects[p]))]
	overshoots := func(t step) bool { return t.counter == long.counter && t.by*s.counters[t.counter] > 0 }
	if max(long.by, -long.by) == 1 || !overshoots(long) {
		return false
	}
	for range looks {
		n, r := s.live[s.below(len(s.live))], &s.second
		if s.work += 3; !slices.ContainsFunc(s.effects[s.nodes[n].production], overshoots) {
			continue
		}
		if s.cut(r, n, len(s.first.removed)); s.first.overlaps(r) {
			continue
		}
		for range tries {
			if s.grow(r) {
				if s.tally(r, 1); s.distance <= allowed {
					return true
				}
				s.tally(r, -1)
			}
		}
		break
	}
	return false
}
