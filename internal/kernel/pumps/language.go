package pumps

import "github.com/zpump/zpump/ir"

// Language returns a grammar for the words u and v of all derivations
// A ⇒* u A v, where A is a component's root. This is the paper's L_{A,Q}.
// It is right-linear if the grammar is, and has no useless production.
func (s *Structure) Language(component int) *ir.CFG {
	c := &s.Components[component]
	out := &ir.CFG{Alphabet: s.Grammar.Alphabet}
	// A nonterminal has a copy for each hand of the spine, and one for side trees.
	const side = right + 1
	type copied struct {
		nonterminal ir.Nonterminal
		role        hand
	}
	numbers := map[copied]ir.Nonterminal{}
	var sides []ir.Nonterminal
	number := func(x ir.Nonterminal, role hand) ir.Nonterminal {
		n, ok := numbers[copied{x, role}]
		if !ok {
			n = ir.Nonterminal(len(numbers))
			numbers[copied{x, role}] = n
			if role == side {
				sides = append(sides, x)
			}
		}
		return n
	}
	add := func(head ir.Nonterminal, body []ir.Symbol, last ...ir.Symbol) {
		p := ir.Production{Head: head, Body: append(make([]ir.Symbol, 0, len(body)+len(last)), body...)}
		for i, x := range p.Children() {
			p.Body[i] = number(x, side).Symbol()
		}
		p.Body = append(p.Body, last...)
		out.Productions = append(out.Productions, p)
	}
	var roots []ir.Nonterminal
	for _, h := range hands {
		if !s.hasSymbols(c, h) {
			continue
		}
		roots = append(roots, number(c.Root(), h))
		for _, e := range c.Edges {
			first, second := s.Head(e), s.Target(e)
			if h == right {
				first, second = second, first
			}
			from, to := s.span(e, h)
			add(number(first, h), s.body(e.Production)[from:to], number(second, h).Symbol())
		}
		add(number(c.Root(), h), nil)
	}
	if len(sides) > 0 {
		byHead := s.Grammar.ByHead()
		for i := 0; i < len(sides); i++ {
			for _, id := range byHead.Of(sides[i]) {
				if s.inSide(id) {
					add(number(sides[i], side), s.body(id))
				}
			}
		}
	}
	out.Nonterminals = len(numbers)
	if len(roots) != 1 {
		out.Start, out.Nonterminals = ir.Nonterminal(len(numbers)), len(numbers)+1
		add(out.Start, nil)
		for _, root := range roots {
			add(out.Start, nil, root.Symbol())
		}
	}
	return out
}

func (s *Structure) hasSymbols(c *Component, h hand) bool {
	for _, e := range c.Edges {
		if from, to := s.span(e, h); from < to {
			return true
		}
	}
	return false
}
