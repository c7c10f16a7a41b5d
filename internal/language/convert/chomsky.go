package convert

import (
	"slices"

	"github.com/zpump/zpump/internal/base/graph"
	"github.com/zpump/zpump/ir"
)

// maxSilentEffects is how many effects the derivations A ⇒* ε, or A ⇒* B, may
// have for one A and B if they are to be folded into the other productions.
const maxSilentEffects = 32

// chomsky returns a grammar with productions A → B C and A → a, and S → ε if
// the language has the empty word, where the start S is in no body.
//
// Derivations that write nothing can have infinitely many effects, and then
// cannot be folded. In that case any nonterminal may keep productions A → ε.
// So it may if unary is set and folding would add updates up to more than 1.
func (g *grammar) chomsky(unary bool) *grammar {
	g.binarize()
	if folded := g.foldSilence(); folded != nil && (!unary || updatesWithin(folded.Model, 1)) {
		return folded
	}
	empty := g.nonterminal("empty")
	for id, p := range g.Productions {
		if isUnit(p.Body) {
			g.Productions[id].Body = []ir.Symbol{p.Body[0], empty.Symbol()}
		}
	}
	g.add(empty, nil)
	return g.trimmed()
}

func isUnit(body []ir.Symbol) bool { return len(body) == 1 && !body[0].IsLetter() }

// binarize leaves only bodies of two nonterminals, or of at most one symbol.
func (g *grammar) binarize() {
	letters := map[ir.Symbol]ir.Symbol{}
	wrapped := func(s ir.Symbol) ir.Symbol {
		if !s.IsLetter() {
			return s
		}
		if _, ok := letters[s]; !ok {
			letters[s] = g.nonterminal("letter_" + g.Alphabet[s.Letter()].Name).Symbol()
			g.add(letters[s].Nonterminal(), nil, s)
		}
		return letters[s]
	}
	for id := range len(g.Productions) {
		p := g.Productions[id]
		if len(p.Body) < 2 {
			continue
		}
		rest := wrapped(p.Body[len(p.Body)-1])
		for _, s := range slices.Backward(p.Body[1 : len(p.Body)-1]) {
			longer := g.nonterminal(g.Nonterminals[p.Head] + "_rest")
			g.add(longer, nil, wrapped(s), rest)
			rest = longer.Symbol()
		}
		first := wrapped(p.Body[0])
		g.Productions[id].Body = []ir.Symbol{first, rest}
	}
}

// silence lists nonterminals, each with the effect of a derivation that writes nothing.
type silence struct {
	list    []silent
	effects map[ir.Nonterminal][]ir.Effect
	tooMany bool
}

type silent struct {
	x      ir.Nonterminal
	effect ir.Effect
}

func (s *silence) add(x ir.Nonterminal, e ir.Effect) {
	if s.effects == nil {
		s.effects = map[ir.Nonterminal][]ir.Effect{}
	}
	if !s.tooMany && !slices.ContainsFunc(s.effects[x], e.Equal) {
		s.effects[x], s.list = append(s.effects[x], e), append(s.list, silent{x, e})
		s.tooMany = len(s.effects[x]) > maxSilentEffects
	}
}

// vanishing finds the derivations A ⇒* ε of a binarized grammar.
func (g *grammar) vanishing(byChild graph.Lists[ir.Nonterminal, ir.ProductionID]) *silence {
	s := new(silence)
	for _, p := range g.Productions {
		if len(p.Body) == 0 {
			s.add(p.Head, p.Effect)
		}
	}
	for i := 0; i < len(s.list) && !s.tooMany && g.grow(0); i++ {
		child := s.list[i]
		for _, id := range byChild.Of(child.x) {
			p := g.Productions[id]
			others := []ir.Effect{nil}
			if at := slices.Index(p.Body, child.x.Symbol()); len(p.Body) == 2 {
				others = s.effects[p.Body[1-at].Nonterminal()]
			}
			for _, other := range others {
				s.add(p.Head, p.Effect.Add(child.effect).Add(other))
			}
		}
	}
	return s
}

// foldSilence returns the strict normal form of a binarized grammar, or nil if there are too many silent effects.
func (g *grammar) foldSilence() *grammar {
	plain := g.cfg()
	byHead, vanishing := plain.ByHead(), g.vanishing(plain.ByChild())
	if vanishing.tooMany || g.err != nil {
		return nil
	}
	out := &grammar{Model: new(*g.Model), meter: g.meter}
	out.Productions, out.Nonterminals = nil, slices.Clone(g.Nonterminals)
	out.Start = out.nonterminal("start")
	if slices.ContainsFunc(vanishing.effects[g.Start], func(e ir.Effect) bool { return len(e) == 0 }) {
		out.add(out.Start, nil)
	}
	needed := make([]bool, len(g.Nonterminals))
	for heads := []ir.Nonterminal{out.Start}; len(heads) > 0; heads = heads[1:] {
		head, units := heads[0], new(silence) // the derivations head ⇒* B
		if head == out.Start {
			units.add(g.Start, nil)
		} else {
			units.add(head, nil)
		}
		for i := 0; i < len(units.list) && out.grow(0); i++ {
			for _, id := range byHead.Of(units.list[i].x) {
				p := g.Productions[id]
				effect := units.list[i].effect.Add(p.Effect)
				if isUnit(p.Body) {
					units.add(p.Body[0].Nonterminal(), effect)
					continue
				}
				if len(p.Body) > 0 {
					out.add(head, effect, p.Body...)
				}
				for at, x := range p.Children() {
					for _, e := range vanishing.effects[p.Body[1-at].Nonterminal()] {
						units.add(x, effect.Add(e))
					}
					if !needed[x] {
						needed[x], heads = true, append(heads, x)
					}
				}
			}
		}
		if units.tooMany {
			return nil
		}
	}
	return out.trimmed()
}

func (g *grammar) trimmed() *grammar {
	plain, all := g.cfg(), g.Productions
	g.Productions = nil
	for id, useful := range plain.Useful(nil) {
		if useful {
			g.Productions = append(g.Productions, all[id])
		}
	}
	return g
}
