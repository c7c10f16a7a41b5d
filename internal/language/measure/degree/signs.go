package degree

import (
	"context"
	"fmt"
	"slices"

	"github.com/zpump/zpump/internal/kernel/slp"
	"github.com/zpump/zpump/internal/num"
	"github.com/zpump/zpump/internal/search/lp"
	"github.com/zpump/zpump/ir"
)

// phase is a place in r r r…, for the primitive root r of some pumps. The zero value is no phase.
type phase int32

const noPhase phase = 0

// place is what a phase stands for.
type place struct {
	root   slp.Word
	offset num.Int
}

// window returns the next n letters.
func (p place) window(n num.Int) slp.Word { return p.root.Window(p.offset, n) }

// signed is a grammar whose words show where they may be pumped. A nonterminal with
// cancelable pumps writes a sign before its word and one after it, each naming the phase
// in which those pumps write there. Long fixed words become single letters.
type signed struct {
	g       *ir.Grammar
	letters []letter // by letter of g

	places []place // by phase
	phases map[placeKey]phase
}

// letter is a word of the user's letters, or else a sign.
type letter struct {
	word slp.Word
	sign phase
}

type placeKey struct {
	root   slp.Word
	offset string
}

// newSigned adds the signs for the pumps of a cone, which must commute.
func newSigned(ctx context.Context, g *ir.Grammar, cone *lp.Cone) (*signed, error) {
	periods, err := cone.Periods(ctx)
	if err != nil {
		return nil, err
	}
	s := &signed{g: extended(g), places: make([]place, 1), phases: map[placeKey]phase{}}
	s.g.Alphabet, s.g.Productions = slices.Clip(g.Alphabet), slices.Clone(g.Productions)
	for a := range ir.Letter(len(g.Alphabet)) {
		s.letters = append(s.letters, letter{word: slp.Of(a)})
	}
	var signs [2]map[ir.Symbol][]ir.Symbol // by hand and nonterminal: one or none
	for hand, roots := range periods.Roots {
		signs[hand] = map[ir.Symbol][]ir.Symbol{}
		for k, root := range shared(roots) {
			for _, x := range cone.Components[k].Members {
				if !root.IsEmpty() {
					signs[hand][x.Symbol()] = []ir.Symbol{s.add(letter{sign: s.phase(place{root, periods.Offsets[hand][x]})})}
				}
			}
		}
	}
	fixed := s.fixedWords(g)
	// With the left sign before each use and the right one inside each body, a nonterminal
	// starts and ends in its pumps' phases even where a derivation takes none of them.
	s.g.Start = newNonterminal(s.g)
	addChain(s.g, s.g.Start, g.Start, nil)
	for id, p := range s.g.Productions {
		var body []ir.Symbol
		for _, x := range p.Body {
			if letter, ok := fixed[x]; ok {
				x = letter
			}
			body = append(append(body, signs[0][x]...), x)
		}
		s.g.Productions[id].Body = append(body, signs[1][p.Head.Symbol()]...)
	}
	return s, nil
}

// shortWord is the most letters that are worth reading one by one.
const shortWord = 64

// shared returns the roots with one value for equal short ones, so that their phases are the same.
func shared(roots []slp.Word) []slp.Word {
	roots, known := slices.Clone(roots), map[string]slp.Word{}
	for i, root := range roots {
		if letters, short := root.Letters(shortWord); short {
			key := fmt.Sprint(letters)
			if _, ok := known[key]; !ok {
				known[key] = root
			}
			roots[i] = known[key]
		}
	}
	return roots
}

// fixedWords gives a letter to each nonterminal that has one derivation, with no effect and a long word.
// Under a root of 2^40 letters, their parts would otherwise be met in as many phases.
func (s *signed) fixedWords(g *ir.Grammar) map[ir.Symbol]ir.Symbol {
	first, order := g.Productive(nil)
	byHead, words, letters := g.ByHead(), map[ir.Symbol]slp.Word{}, map[ir.Symbol]ir.Symbol{}
	for _, x := range order {
		var parts []slp.Word
		body := g.Productions[first[x]].Body
		for _, y := range body {
			if y.IsLetter() {
				parts = append(parts, s.letters[y.Letter()].word)
			} else if word, ok := words[y]; ok {
				parts = append(parts, word)
			}
		}
		if len(parts) < len(body) || len(byHead.Of(x)) > 1 || len(g.Effects[first[x]]) > 0 {
			continue
		}
		word := slp.Concat(parts...)
		if words[x.Symbol()] = word; num.Of(shortWord).Less(word.Len()) {
			letters[x.Symbol()] = s.add(letter{word: word})
		}
	}
	return letters
}

func (s *signed) add(l letter) ir.Symbol {
	s.letters, s.g.Alphabet = append(s.letters, l), append(s.g.Alphabet, ir.Class{})
	return ir.Letter(len(s.letters) - 1).Symbol()
}

func (s *signed) phase(p place) phase {
	key := placeKey{p.root, p.offset.String()}
	if s.phases[key] == noPhase {
		s.phases[key], s.places = phase(len(s.places)), append(s.places, p)
	}
	return s.phases[key]
}

// after returns the phase that a word leads to, or noPhase if the word breaks the period.
func (s *signed) after(ctx context.Context, from phase, w slp.Word) (phase, error) {
	if from == noPhase {
		return noPhase, nil
	}
	p, n := s.places[from], w.Len()
	if p.root.At(p.offset) != w.At(num.Int{}) {
		return noPhase, nil
	}
	if !n.Equal(num.One) {
		if fits, err := slp.Equal(ctx, p.window(n), w); !fits {
			return noPhase, err
		}
	}
	return s.phase(place{p.root, p.offset.Add(n).Mod(p.root.Len())}), nil
}

// same reports whether the same letters follow in two phases, of which the second is not noPhase.
func (s *signed) same(ctx context.Context, a, b phase) (bool, error) {
	p, q := s.places[a], s.places[b]
	if p.root == q.root || !p.root.Len().Equal(q.root.Len()) {
		return a == b, nil
	}
	return slp.Equal(ctx, p.window(p.root.Len()), q.window(p.root.Len()))
}
