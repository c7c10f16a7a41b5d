package induction

import (
	"cmp"
	"slices"

	"github.com/zpump/zpump/ir"
)

// derives reports whether head derives form with what is assumed.
func (s *search) derives(head ir.Nonterminal, form []ir.Symbol) bool {
	s.match(form)
	return s.parser.Derives(head, form)
}

// match assumes Y ⊇ X for each inner nonterminal X of form and each Y that passes the tests.
func (s *search) match(form []ir.Symbol) {
	for _, x := range form {
		if _, done := s.matches[x]; done || !s.isInner(x) {
			continue
		}
		s.matches[x] = nil
		body := []ir.Symbol{x}
		for _, head := range s.likelyHeads(body) {
			s.matches[x] = append(s.matches[x], s.assume(ir.Production{Head: head, Body: body}))
			if s.above[head] == nil {
				s.above[head] = s.parser.Heads([]ir.Symbol{head.Symbol()})
			}
		}
		slices.SortStableFunc(s.matches[x], func(g, h *guess) int { return cmp.Compare(len(s.above[h.Head]), len(s.above[g.Head])) })
	}
}

// strongest returns g, or a claim Z ⊇ X where g is Y ⊇ X and Y derives Z. Without
// that, n levels of precedence would take n² claims: one for each level and each above it.
func (s *search) strongest(g *guess) *guess {
	if len(g.Body) > 1 {
		return g
	}
	for _, other := range s.matches[g.Body[0]] {
		if s.steps.Grow(1); other == g || other.state != withdrawn && slices.Contains(s.above[other.Head], g.Head) {
			return other
		}
	}
	return g
}
