package yacc

import (
	"encoding/binary"
	"math/bits"
	"slices"

	"github.com/zpump/zpump/internal/base/graph"
	"github.com/zpump/zpump/internal/syntax/grammar"
	"github.com/zpump/zpump/internal/syntax/source"
	"github.com/zpump/zpump/ir"
)

// mostEffort bounds the construction of an automaton, which may be exponential in the grammar. A unit is
// some ten nanoseconds, and at most four bytes that are kept. PostgreSQL's grammar takes a tenth of this.
const mostEffort = 50_000_000

// conflict is a token on which a state can reduce a production, and can also shift or reduce another.
type conflict struct {
	production ir.ProductionID
	token      ir.Letter
	shifts     bool
}

// node is a state, a move on a nonterminal or a reduction. Each has a set of tokens.
type node int32

// item is a production with a dot in its body. The item after it has the dot one symbol further.
type item int32

type state struct {
	kernel     []item
	moves      []move // sorted, so the shifts come first
	shifts     int
	reductions []ir.ProductionID

	firstGoto, firstReduction node
}

type move struct {
	on ir.Symbol
	to node
}

// inadequate reports whether the state must look ahead to choose its action.
func (s *state) inadequate() bool {
	return len(s.reductions) > 1 || len(s.reductions) == 1 && s.shifts > 0
}

// find returns the index of the move on a symbol, which the state must have.
func (s *state) find(on ir.Symbol) int {
	i, _ := slices.BinarySearchFunc(s.moves, on, func(m move, on ir.Symbol) int { return int(m.on - on) })
	return i
}

func (s *state) gotoNode(i int) node { return s.firstGoto + node(i-s.shifts) }

// automaton is the LALR(1) automaton of a grammar, with look-aheads by the relations of DeRemer and Pennello.
type automaton struct {
	*source.Source
	g      *ir.CFG
	tokens int
	byHead graph.Lists[ir.Nonterminal, ir.ProductionID]
	effort int

	firstItem  []item            // of each production
	production []ir.ProductionID // of each item
	states     []state
	nodes      node
	firstMove  []int32 // find for the state that trace starts from, by symbol; most bodies are one keyword
}

// findConflicts reports each conflict of the LALR(1) automaton of g, which has no useless productions and this many tokens.
// The productions of its start end with the end of the input. It returns false if the automaton is too large to tell.
func findConflicts(s *source.Source, g *ir.CFG, tokens int, report func(conflict)) bool {
	a := &automaton{Source: s, g: g, tokens: tokens, byHead: g.ByHead()}
	for id, p := range g.Productions {
		a.firstItem = append(a.firstItem, item(len(a.production)))
		for range len(p.Body) + 1 {
			a.production = append(a.production, ir.ProductionID(id))
		}
	}
	if !a.buildStates() {
		return false
	}
	if !slices.ContainsFunc(a.states, func(s state) bool { return s.inadequate() }) {
		return true
	}
	edges, ok := a.relate()
	words := (tokens + 63) / 64
	if !ok || !a.spend(words*(2*int(a.nodes)+len(edges)/4)) {
		return false
	}
	return a.compare(a.lookAheads(edges, words), words, report)
}

// spend accounts for work, and reports whether more may follow.
func (a *automaton) spend(effort int) bool {
	a.Check(source.Nowhere, a.Meter.Tick())
	a.effort += effort
	return a.effort <= mostEffort
}

// buildStates builds the LR(0) automaton.
func (a *automaton) buildStates() bool {
	byKernel, byOnlyItem := map[string]node{}, make([]node, len(a.production)) // no move leads to state 0
	var key []byte
	stateOf := func(kernel []item) node {
		if len(kernel) == 1 && byOnlyItem[kernel[0]] != 0 {
			return byOnlyItem[kernel[0]]
		}
		slices.Sort(kernel)
		key = key[:0]
		for _, it := range kernel {
			key = binary.LittleEndian.AppendUint32(key, uint32(it))
		}
		q, ok := byKernel[string(key)]
		if !ok {
			q = node(len(a.states))
			byKernel[string(key)], a.states = q, append(a.states, state{kernel: slices.Clone(kernel)})
			a.effort += 100 + 2*len(kernel)
		}
		if len(kernel) == 1 {
			byOnlyItem[kernel[0]] = q
		}
		return q
	}
	stateOf(a.predict(nil, a.g.Start))

	after := make([][]item, a.tokens+a.g.Nonterminals) // the next kernels, by symbol
	var closure []item
	var symbols []ir.Symbol
	for q := 0; q < len(a.states); q++ {
		s := a.states[q]
		closure, symbols = append(closure[:0], s.kernel...), symbols[:0]
		for i := 0; i < len(closure); i++ {
			id := a.production[closure[i]]
			rest := a.g.Productions[id].Body[closure[i]-a.firstItem[id]:]
			if len(rest) == 0 {
				s.reductions = append(s.reductions, id)
				continue
			}
			kernel := &after[int(rest[0])+a.tokens]
			if len(*kernel) == 0 {
				if symbols = append(symbols, rest[0]); rest[0].IsLetter() {
					s.shifts++
				} else {
					closure = a.predict(closure, rest[0].Nonterminal())
				}
			}
			*kernel = append(*kernel, closure[i]+1)
		}
		slices.Sort(symbols)
		slices.Sort(s.reductions)
		s.moves = make([]move, len(symbols))
		for i, on := range symbols {
			kernel := &after[int(on)+a.tokens]
			s.moves[i], *kernel = move{on, stateOf(*kernel)}, (*kernel)[:0]
		}
		if a.states[q] = s; !a.spend(len(closure) + 2*len(symbols)) {
			return false
		}
	}
	return true
}

// predict appends the first items of the productions of x.
func (a *automaton) predict(items []item, x ir.Nonterminal) []item {
	for _, id := range a.byHead.Of(x) {
		items = append(items, a.firstItem[id])
	}
	return items
}

// relate numbers the nodes, and returns pairs in which the first has all tokens of the second. A state has
// the tokens that can be read next from it. A move on a nonterminal, and a reduction, has those that can follow it.
func (a *automaton) relate() (edges [][2]node, ok bool) {
	a.nodes = node(len(a.states))
	for q := range a.states {
		s := &a.states[q]
		s.firstGoto, s.firstReduction = a.nodes, a.nodes+node(len(s.moves)-s.shifts)
		a.nodes = s.firstReduction + node(len(s.reductions))
	}
	nullable := grammar.Nullable(a.g)
	a.firstMove = make([]int32, a.tokens+a.g.Nonterminals)
	for q := range a.states {
		s := &a.states[q]
		for i, m := range s.moves {
			a.firstMove[int(m.on)+a.tokens] = int32(i)
		}
		for i := s.shifts; i < len(s.moves); i++ {
			m, follow := s.moves[i], s.gotoNode(i)
			if edges = append(edges, [2]node{follow, m.to}); nullable[m.on] {
				edges = append(edges, [2]node{node(q), m.to})
			}
			for _, id := range a.byHead.Of(m.on.Nonterminal()) {
				before := len(edges)
				edges = a.trace(edges, s, id, follow, nullable)
				if !a.spend(1 + len(a.g.Productions[id].Body) + 8*(len(edges)-before)) {
					return nil, false
				}
			}
		}
	}
	return edges, true
}

// trace follows a production from state s. What can follow its head there can follow
// its reduction, and each nonterminal of its body after which the body can be empty.
func (a *automaton) trace(edges [][2]node, s *state, id ir.ProductionID, follow node, nullable []bool) [][2]node {
	body := a.g.Productions[id].Body
	tail := len(body)
	for tail > 0 && !body[tail-1].IsLetter() && nullable[body[tail-1]] {
		tail--
	}
	for place, on := range body {
		i := int(a.firstMove[int(on)+a.tokens])
		if place > 0 {
			i = s.find(on)
		}
		if !on.IsLetter() && place+1 >= tail {
			edges = append(edges, [2]node{s.gotoNode(i), follow})
		}
		s = &a.states[s.moves[i].to]
	}
	if s.inadequate() {
		i, _ := slices.BinarySearch(s.reductions, id)
		edges = append(edges, [2]node{s.firstReduction + node(i), follow})
	}
	return edges
}

// tokenSet has a bit for each token.
type tokenSet []uint64

func (set tokenSet) addShifts(s *state) {
	for _, m := range s.moves[:s.shifts] {
		set[m.on.Letter()/64] |= 1 << (m.on.Letter() % 64)
	}
}

// lookAheads returns the least sets, of so many words each, that heed the edges and give each state its shifts.
func (a *automaton) lookAheads(edges [][2]node, words int) func(node) tokenSet {
	successors := graph.Group(int(a.nodes), func(add func(from, to node)) {
		for _, e := range edges {
			add(e[0], e[1])
		}
	})
	component, count := graph.Components(successors)
	members := graph.Group(count, func(add func(graph.Component, node)) {
		for n, c := range component {
			add(c, node(n))
		}
	})
	all := make(tokenSet, count*words)
	of := func(n node) tokenSet { return all[int(component[n])*words:][:words] }
	for c := range graph.Component(count) {
		for _, n := range members.Of(c) {
			a.spend(0)
			set := of(n)
			if int(n) < len(a.states) {
				set.addShifts(&a.states[n])
			}
			for _, other := range successors.Of(n) {
				for w, word := range of(other) {
					set[w] |= word
				}
			}
		}
	}
	return of
}

// compare reports the tokens on which a reduction meets a shift or an earlier reduction.
func (a *automaton) compare(lookAhead func(node) tokenSet, words int, report func(conflict)) bool {
	shifted, taken := make(tokenSet, words), make(tokenSet, words)
	for q := range a.states {
		s := &a.states[q]
		if !s.inadequate() {
			continue
		}
		clear(shifted)
		shifted.addShifts(s)
		copy(taken, shifted)
		for i, id := range s.reductions {
			found := 0
			for w, word := range lookAhead(s.firstReduction + node(i)) {
				for both := word & taken[w]; both != 0; both, found = both&(both-1), found+1 {
					bit := bits.TrailingZeros64(both)
					report(conflict{id, ir.Letter(64*w + bit), shifted[w]>>bit&1 == 1})
				}
				taken[w] |= word
			}
			if !a.spend(found) {
				return false
			}
		}
	}
	return true
}
