package ir

import (
	"iter"

	"github.com/zpump/zpump/internal/base/graph"
)

// Nonterminal is a nonterminal of a grammar, counted from 0.
type Nonterminal int32

// ProductionID is an index into CFG.Productions.
type ProductionID int32

// NoProduction stands where there is no production.
const NoProduction ProductionID = -1

// Symbol is a letter or a nonterminal.
type Symbol int32

// Symbol returns a as a symbol.
func (a Letter) Symbol() Symbol { return Symbol(^a) }

// Symbol returns x as a symbol.
func (x Nonterminal) Symbol() Symbol { return Symbol(x) }

// IsLetter reports whether s is a letter.
func (s Symbol) IsLetter() bool { return s < 0 }

// Letter returns the letter that s is.
func (s Symbol) Letter() Letter { return Letter(^s) }

// Nonterminal returns the nonterminal that s is.
func (s Symbol) Nonterminal() Nonterminal { return Nonterminal(s) }

// Production is Head → Body.
type Production struct {
	Head Nonterminal
	Body []Symbol
}

// Children yields the nonterminals of the body, with their positions in it.
func (p Production) Children() iter.Seq2[int, Nonterminal] {
	return func(yield func(int, Nonterminal) bool) {
		for i, s := range p.Body {
			if !s.IsLetter() && !yield(i, s.Nonterminal()) {
				return
			}
		}
	}
}

// Arity returns the number of nonterminals in the body.
func (p Production) Arity() int {
	n := 0
	for range p.Children() {
		n++
	}
	return n
}

// CFG is a context-free grammar. An automaton without a stack is a right-linear one.
type CFG struct {
	Alphabet     Alphabet
	Nonterminals int // their number; at least 1
	Start        Nonterminal
	Productions  []Production
}

// RightLinear reports whether every nonterminal in a body is the body's last symbol.
func (g *CFG) RightLinear() bool {
	for _, p := range g.Productions {
		for i := range p.Children() {
			if i != len(p.Body)-1 {
				return false
			}
		}
	}
	return true
}

// ByHead lists each nonterminal's productions.
func (g *CFG) ByHead() graph.Lists[Nonterminal, ProductionID] {
	return graph.Group(g.Nonterminals, func(add func(Nonterminal, ProductionID)) {
		for id, p := range g.Productions {
			add(p.Head, ProductionID(id))
		}
	})
}

// ByChild lists the productions that have each nonterminal in their body, once for each occurrence.
func (g *CFG) ByChild() graph.Lists[Nonterminal, ProductionID] {
	return graph.Group(g.Nonterminals, func(add func(Nonterminal, ProductionID)) {
		for id, p := range g.Productions {
			for _, s := range p.Body { // Children would allocate here, where this closure is inlined
				if !s.IsLetter() {
					add(s.Nonterminal(), ProductionID(id))
				}
			}
		}
	})
}

// Successors lists each nonterminal's children under the productions marked in keep; nil marks all.
func (g *CFG) Successors(keep []bool) graph.Lists[Nonterminal, Nonterminal] {
	return graph.Group(g.Nonterminals, func(add func(Nonterminal, Nonterminal)) {
		for id, p := range g.Productions {
			if keep != nil && !keep[id] {
				continue
			}
			for _, s := range p.Body {
				if !s.IsLetter() {
					add(p.Head, s.Nonterminal())
				}
			}
		}
	})
}

// Productive finds the nonterminals that derive a word, or a word mixed with
// the given leaves, by the productions marked in keep; nil marks all.
// first[x] starts a lowest such derivation from x, and is NoProduction for
// leaves and where there is none. order has children before their parents.
func (g *CFG) Productive(keep []bool, leaves ...Nonterminal) (first []ProductionID, order []Nonterminal) {
	first = make([]ProductionID, g.Nonterminals)
	for x := range first {
		first[x] = NoProduction
	}
	done := make([]bool, g.Nonterminals)
	order = append(make([]Nonterminal, 0, g.Nonterminals), leaves...)
	for _, x := range leaves {
		done[x] = true
	}
	fire := func(id ProductionID) {
		if x := g.Productions[id].Head; !done[x] && (keep == nil || keep[id]) {
			done[x], first[x], order = true, id, append(order, x)
		}
	}
	missing := make([]int32, len(g.Productions))
	for id, p := range g.Productions {
		if missing[id] = int32(p.Arity()); missing[id] == 0 {
			fire(ProductionID(id))
		}
	}
	uses := g.ByChild()
	for i := 0; i < len(order); i++ {
		for _, id := range uses.Of(order[i]) {
			if missing[id]--; missing[id] == 0 {
				fire(id)
			}
		}
	}
	return first, order
}

// Useful marks the productions that occur in some derivation of a word from
// the start that uses only productions marked in keep; nil marks all.
func (g *CFG) Useful(keep []bool) []bool {
	first, _ := g.Productive(keep)
	useful := make([]bool, len(g.Productions))
	for id, p := range g.Productions {
		useful[id] = keep == nil || keep[id]
		for _, x := range p.Children() {
			useful[id] = useful[id] && first[x] != NoProduction
		}
	}
	reached := graph.Reach(g.Successors(useful), g.Start)
	for id, p := range g.Productions {
		useful[id] = useful[id] && reached[p.Head]
	}
	return useful
}
