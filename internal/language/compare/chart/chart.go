// Package chart parses short sentential forms, bottom-up, with a plain grammar
// whose productions may come and go. A form goes in, and out come all the
// nonterminals that derive each of its factors: with S → a S b | ε, the form
// "a S b" has S over all of it and over its middle.
package chart

import (
	"slices"

	"github.com/zpump/zpump/internal/base/work"
	"github.com/zpump/zpump/internal/syntax/grammar"
	"github.com/zpump/zpump/ir"
)

// Body names a sequence of symbols within one Parser. Equal sequences have one name.
type Body int32

// node is a Body as a node of the trie of all bodies. The root, 0, is the empty body.
type node struct {
	heads []ir.Nonterminal // of the productions with this body
	edges []edge
	skips []Body // where the edges of nullable symbols lead
	solid bool   // it cannot derive the empty word
}

type edge struct {
	symbol ir.Symbol
	to     Body
}

type extension struct {
	from   Body
	symbol ir.Symbol
}

// Parser holds a grammar and the chart of the last form. It serves one goroutine.
type Parser struct {
	steps    *work.Total
	letters  int
	nullable []bool
	nodes    []node
	children map[extension]Body
	opening  [][]Body // by symbol: the bodies that end with it, after nullable symbols only

	table
}

// New returns a parser for g. It counts its work in steps, and once that refuses, it finds no derivations.
func New(g *ir.CFG, steps *work.Total) *Parser {
	symbols := len(g.Alphabet) + g.Nonterminals
	p := &Parser{
		steps: steps, letters: len(g.Alphabet), nullable: grammar.Nullable(g),
		nodes: make([]node, 1), children: map[extension]Body{}, opening: make([][]Body, symbols),
		table: table{entryOf: make([]entryID, symbols), itemOf: make([]itemID, 1)},
	}
	for _, production := range g.Productions {
		p.Add(production.Head, p.Name(production.Body))
	}
	return p
}

// index numbers the symbols from 0.
func (p *Parser) index(s ir.Symbol) int { return int(s) + p.letters }

// Name returns the name of a body.
func (p *Parser) Name(symbols []ir.Symbol) Body {
	p.steps.Grow(8 * len(symbols))
	var at Body
	for _, s := range symbols {
		next, ok := p.children[extension{at, s}]
		if !ok {
			next = p.extend(at, s)
		}
		at = next
	}
	return at
}

func (p *Parser) extend(from Body, s ir.Symbol) Body {
	to, parent := Body(len(p.nodes)), &p.nodes[from]
	skipped := !s.IsLetter() && p.nullable[s]
	p.children[extension{from, s}] = to
	parent.edges = append(parent.edges, edge{s, to})
	if skipped {
		parent.skips = append(parent.skips, to)
	}
	if !parent.solid {
		p.opening[p.index(s)] = append(p.opening[p.index(s)], to)
	}
	p.nodes, p.itemOf = append(p.nodes, node{solid: parent.solid || !skipped}), append(p.itemOf, 0)
	return to
}

// Add adds a production. It is never used to derive the empty word, unless the first grammar does so too.
func (p *Parser) Add(head ir.Nonterminal, body Body) {
	p.nodes[body].heads = append(p.nodes[body].heads, head)
}

// Remove takes a production away that Add has added.
func (p *Parser) Remove(head ir.Nonterminal, body Body) {
	heads := p.nodes[body].heads
	i := slices.Index(heads, head)
	p.nodes[body].heads = slices.Delete(heads, i, i+1)
}

// Derives parses a form, and reports whether head derives it.
func (p *Parser) Derives(head ir.Nonterminal, form []ir.Symbol) bool {
	if p.parse(form); len(form) == 0 {
		return p.nullable[head]
	}
	return p.whole(head) != none
}

// Heads parses a form, and returns the nonterminals that derive it.
func (p *Parser) Heads(form []ir.Symbol) (heads []ir.Nonterminal) {
	if p.parse(form); len(form) == 0 {
		p.steps.Grow(len(p.nullable) / 8)
		for x, nullable := range p.nullable {
			if nullable {
				heads = append(heads, ir.Nonterminal(x))
			}
		}
		return heads
	}
	for _, s := range p.Over(0, len(form)) {
		if !s.IsLetter() {
			heads = append(heads, s.Nonterminal())
		}
	}
	return heads
}
