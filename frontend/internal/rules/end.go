package rules

import (
	"slices"

	"github.com/zpump/zpump/internal/base/graph"
	"github.com/zpump/zpump/internal/syntax/grammar"
	"github.com/zpump/zpump/internal/syntax/source"
	"github.com/zpump/zpump/ir"
)

// endName names the helper that stands for EndOfInput.
const endName = "EOF"

// confineEnd rewrites the productions so that no letter follows end, which derives the empty word.
// Without this, "line : WORD (NEWLINE | EOF)" would let any line lack its NEWLINE.
//
// A nonterminal that can derive end keeps its number for where only the empty word
// follows it. Elsewhere an inner copy stands for it, which never derives end.
func (x *expander) confineEnd(end ir.Nonterminal) {
	old := x.Model.Productions
	g := x.CFG()
	nullable := grammar.Nullable(g)
	ending := graph.Reach(graph.Group(g.Nonterminals, func(add func(child, head ir.Nonterminal)) {
		for _, p := range g.Productions {
			for _, child := range p.Children() {
				add(child, p.Head)
			}
		}
	}), end)
	ends := func(s ir.Symbol) bool { return !s.IsLetter() && ending[s] }

	copies := map[ir.Symbol]ir.Nonterminal{}
	var copied []ir.Symbol
	inner := func(body []ir.Symbol) []ir.Symbol {
		body = slices.Clone(body)
		for i, s := range body {
			if !ends(s) {
				continue
			}
			if _, ok := copies[s]; !ok {
				copies[s], copied = x.nonterminal(x.Nonterminals.List[s]), append(copied, s)
			}
			body[i] = copies[s].Symbol()
		}
		return body
	}

	x.Model.Productions, x.symbols, x.at = make([]ir.SourceProduction, 0, len(old)), 0, source.Nowhere
	for _, p := range old {
		x.text = p.Text
		if len(p.Body) == 0 {
			x.add(p.Head, nil, p.Line)
		}
		firstEnd := slices.Index(p.Body, end.Symbol())
		if firstEnd < 0 {
			firstEnd = len(p.Body)
		}
		// The input ends within the last symbol, or within one after which the body can be empty.
		for i, s := range slices.Backward(p.Body) {
			if (i == len(p.Body)-1 || ends(s)) && i <= firstEnd {
				x.add(p.Head, append(inner(p.Body[:i]), s), p.Line)
			}
			if s.IsLetter() || !nullable[s] {
				break
			}
		}
	}
	byHead := g.ByHead()
	for i := 0; i < len(copied); i++ {
		for _, id := range byHead.Of(copied[i].Nonterminal()) {
			if p := old[id]; !slices.Contains(p.Body, end.Symbol()) {
				x.text = p.Text
				x.add(copies[copied[i]], inner(p.Body), p.Line)
			}
		}
	}
}
