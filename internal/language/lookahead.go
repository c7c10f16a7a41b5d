package language

import (
	"github.com/zpump/zpump/internal/base/graph"
	"github.com/zpump/zpump/ir"
)

// What may stand for the next letter of a word.
const (
	anyLetter ir.Letter = -1 // it is not known
	noLetter  ir.Letter = -2 // the word ends
)

func letterAt(word []ir.Letter, i int) ir.Letter {
	if i < len(word) {
		return word[i]
	}
	return noLetter
}

// firsts has the letters that the words of each nonterminal may start with. With them, a
// parser that knows the next letter passes over most productions of a large grammar.
type firsts struct {
	of    []graph.Component // nonterminals that start each other's words share a set
	width int               // machine words in a set
	bits  []uint64
}

// maxFirsts caps the machine words in all sets.
const maxFirsts = 1 << 22

// newFirsts returns nil if the sets would be too large, or of no use since there is no stack.
func newFirsts(g *ir.Grammar, s *shortest) *firsts {
	width := len(g.Alphabet)/64 + 1
	if g.RightLinear() || g.Nonterminals > maxFirsts/width {
		return nil
	}
	corners := graph.Group(g.Nonterminals, func(add func(ir.Nonterminal, ir.Symbol)) {
		for _, p := range g.Productions {
			for _, symbol := range p.Body {
				if add(p.Head, symbol); symbol.IsLetter() || s.of[symbol] > 0 {
					break
				}
			}
		}
	})
	of, count := graph.Components(graph.Group(g.Nonterminals, func(add func(ir.Nonterminal, ir.Nonterminal)) {
		for x := range ir.Nonterminal(g.Nonterminals) {
			for _, symbol := range corners.Of(x) {
				if !symbol.IsLetter() {
					add(x, symbol.Nonterminal())
				}
			}
		}
	}))
	members := graph.Group(count, func(add func(graph.Component, ir.Nonterminal)) {
		for x, c := range of {
			add(c, ir.Nonterminal(x))
		}
	})
	f := &firsts{of, width, make([]uint64, count*width)}
	for c := range graph.Component(count) {
		for _, x := range members.Of(c) {
			set := f.set(x)
			for _, symbol := range corners.Of(x) {
				if symbol.IsLetter() {
					set[symbol.Letter()/64] |= 1 << (symbol.Letter() % 64)
					continue
				}
				for i, bits := range f.set(symbol.Nonterminal()) {
					set[i] |= bits
				}
			}
		}
	}
	return f
}

func (f *firsts) set(x ir.Nonterminal) []uint64 { return f.bits[int(f.of[x])*f.width:][:f.width] }

// admits reports whether the next letter, which may be anyLetter or noLetter, can come where s is expected.
func (r *reader) admits(s ir.Symbol, next ir.Letter) bool {
	switch {
	case next == anyLetter:
		return true
	case s.IsLetter():
		return s.Letter() == next
	case r.firsts == nil || r.shortest.of[s] == 0:
		return true
	}
	return next != noLetter && r.firsts.set(s.Nonterminal())[next/64]>>(next%64)&1 != 0
}
