// Package induction proves that one plain grammar's words are all words of
// another, by induction over the derivation trees of the first. Two grammars go
// in, and out comes a proof's size, or the productions at which the attempt failed.
//
// A proof is a set of claims Y ⊇ γ. Y is a nonterminal of the outer grammar,
// and γ a form over letters and the nonterminals of both. With X → X X | a X b | ε
// inside and S → a S b S | ε outside, the claims S ⊇ X and S ⊇ X S are a proof.
//
// Only this file and package chart are trusted. The search guesses, and what it finds is checked here.
package induction

import (
	"slices"

	"github.com/zpump/zpump/internal/base/work"
	"github.com/zpump/zpump/internal/language/compare/chart"
	"github.com/zpump/zpump/ir"
)

// pair is two grammars over one alphabet as one: the outer grammar's nonterminals
// and productions keep their numbers, and the inner grammar's come after them.
type pair struct {
	ir.CFG
	outer *ir.CFG
}

func join(inner, outer *ir.CFG) *pair {
	g := &pair{CFG: *outer, outer: outer}
	g.Nonterminals, g.Productions = outer.Nonterminals+inner.Nonterminals, slices.Clip(outer.Productions)
	for _, p := range inner.Productions {
		g.Productions = append(g.Productions, ir.Production{Head: p.Head + ir.Nonterminal(outer.Nonterminals), Body: g.inside(p.Body)})
	}
	return g
}

// inside returns a form of the inner grammar in the pair's numbers.
func (g *pair) inside(form []ir.Symbol) []ir.Symbol {
	form = slices.Clone(form)
	for i := range (ir.Production{Body: form}).Children() {
		form[i] += ir.Symbol(g.outer.Nonterminals)
	}
	return form
}

func (g *pair) isInner(s ir.Symbol) bool { return int(s) >= g.outer.Nonterminals }

// parser returns a parser for the outer grammar and more productions. Inner nonterminals are like letters to it.
func (g *pair) parser(more []ir.Production, steps *work.Total) *chart.Parser {
	return chart.New(&ir.CFG{Alphabet: g.Alphabet, Nonterminals: g.Nonterminals, Productions: slices.Concat(g.outer.Productions, more)}, steps)
}

// claim says that every word of Body is a word of Head. It is shown by cases on the inner nonterminal Body[pivot].
type claim struct {
	ir.Production
	pivot int
}

// proves reports whether the claims all hold and give the goal, if the lemmas, which speak of the outer grammar alone, hold.
//
// It reads the claims as further productions of the outer grammar. Then each head must derive its body
// with any production of the pivot in the pivot's place. That is an induction on the total size of the
// trees of a body's inner nonterminals: a case takes one node away, and since nothing derives an inner
// nonterminal, a claim can only be used on some of the trees that are left.
func (g *pair) proves(goal ir.Production, claims []claim, lemmas []ir.Production, steps *work.Total) bool {
	assumed := slices.Clip(lemmas)
	for _, c := range claims {
		if !g.isInner(c.Body[c.pivot]) {
			return false
		}
		assumed = append(assumed, c.Production)
	}
	parser, byHead := g.parser(assumed, steps), g.ByHead()
	for _, c := range claims {
		for _, id := range byHead.Of(c.Body[c.pivot].Nonterminal()) {
			if !parser.Derives(c.Head, slices.Concat(c.Body[:c.pivot], g.Productions[id].Body, c.Body[c.pivot+1:])) {
				return false
			}
		}
	}
	return parser.Derives(goal.Head, goal.Body)
}
