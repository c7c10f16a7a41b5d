package explain

import (
	"slices"

	"github.com/zpump/zpump/internal/kernel/cases"
	"github.com/zpump/zpump/internal/kernel/proof"
	"github.com/zpump/zpump/internal/kernel/pumps"
	"github.com/zpump/zpump/internal/kernel/slp"
	"github.com/zpump/zpump/internal/search"
	"github.com/zpump/zpump/ir"
)

// How many pumps are shown for a predicate, and how many productions are tried to find them.
const (
	maxPumps      = 8
	maxPumpsTried = 32
)

// pumpsOf returns pumps of the component for which a caller's predicate holds. The decider points to none,
// so there is one through each production of the flow that writes a letter.
func pumpsOf(g *ir.Grammar, example *proof.Example) (list []pumps.Pump) {
	marked := ir.CFG{Alphabet: slices.Concat(g.Alphabet, g.Alphabet), Nonterminals: g.Nonterminals, Productions: slices.Clone(g.Productions)}
	s, letters := pumps.Analyze(&marked, cases.Support(g, example.Flow)), ir.Letter(len(g.Alphabet))
	unmark := func(a ir.Letter) slp.Word { return slp.Of(a % letters) }
	tried := 0
	for _, t := range example.Flow {
		p := g.Productions[t.At]
		if len(p.Body) == p.Arity() || slices.ContainsFunc(list, func(q pumps.Pump) bool { return !q.Uses.Get(t.At).IsZero() }) {
			continue
		}
		if tried++; tried > maxPumpsTried || len(list) == maxPumps {
			break
		}
		// For a while, this production alone writes a second copy of the alphabet.
		body := slices.Clone(p.Body)
		for i, x := range body {
			if x.IsLetter() {
				body[i] = (x.Letter() + letters).Symbol()
			}
		}
		marked.Productions[t.At].Body = body
		for _, found := range s.Writing(func(a ir.Letter) bool { return a >= letters }) {
			if found.Component == int(s.Of[example.At]) {
				pump := found.Pumps()[0]
				pump.Left, pump.Right = pump.Left.Substitute(unmark), pump.Right.Substitute(unmark)
				list = append(list, pump)
			}
		}
		marked.Productions[t.At].Body = p.Body
	}
	return list
}

// enough returns the factor of an example's word for which a predicate holds, given that no pump is needed.
func enough(f *search.Finding) slp.Word {
	if f.Property == proof.Nonempty {
		return slp.Word{}
	}
	for _, t := range f.Outcome.Example.Derivation {
		for _, x := range f.Outcome.Grammar.Productions[t.At].Body {
			if x.IsLetter() && f.Enough[x.Letter()] {
				return slp.Of(x.Letter())
			}
		}
	}
	return slp.Word{}
}
