package rules

import (
	"path/filepath"
	"slices"
	"strings"

	"github.com/zpump/zpump/frontend/internal/build"
	"github.com/zpump/zpump/internal/base/text"
	"github.com/zpump/zpump/internal/syntax/grammar"
	"github.com/zpump/zpump/internal/syntax/source"
	"github.com/zpump/zpump/ir"
)

// expander adds the productions of expressions to a builder. Their size is linear
// in that of the expressions, and logarithmic in the bounds of a repeat.
type expander struct {
	*build.Builder
	grammar *Grammar
	sets    sets
	shared  map[string]ir.Symbol // the helpers that serve every rule, by name

	nonEmpty []operand // those of repeats that are NonEmpty

	rule    *Rule
	reached bool   // the start uses the rule
	at      int    // of the alternative in the builder's own file, or nowhere
	text    string // of the alternative
	symbols int    // in all bodies so far
}

func expand(b *build.Builder, g *Grammar, reached []bool) {
	x := &expander{Builder: b, grammar: g, sets: sets{grammar: g}, shared: map[string]ir.Symbol{}}
	alternatives := 0
	for _, r := range g.Rules {
		alternatives += len(r.Alternatives)
	}
	b.Model.Productions = source.Reserve(b.Source, source.Nowhere, b.Model.Productions, 2*alternatives)
	var body []ir.Symbol
	lineEnds := map[*source.Source][]int{}
	for _, r := range g.Rules {
		if lineEnds[r.In] == nil {
			lineEnds[r.In] = findLineEnds(r.In.Text)
		}
		x.rule, x.reached = r, reached[r.id]
		head := text.Name(r.Name) + " -> "
		for _, a := range r.Alternatives {
			x.at, x.text = a.At, head+text.Printable(a.Text)
			if r.In != b.Source {
				x.at, x.text = source.Nowhere, x.text+"  (in "+text.Printable(filepath.Base(r.In.File))+")"
			}
			above, _ := slices.BinarySearch(lineEnds[r.In], a.At)
			body = x.append(body[:0], a.Body)
			x.add(r.id, body, above+1)
		}
	}
	x.checkNonEmpty()
	if end, ok := x.shared[endName]; ok {
		x.confineEnd(end.Nonterminal())
	}
}

func findLineEnds(s string) []int {
	ends := make([]int, 0, strings.Count(s, "\n"))
	for i := range len(s) {
		if s[i] == '\n' {
			ends = append(ends, i)
		}
	}
	return ends
}

func (x *expander) add(head ir.Nonterminal, body []ir.Symbol, line int) {
	x.symbols += len(body)
	x.Grow(x.at, x.symbols, "symbols in productions")
	x.AddProduction(x.at, ir.SourceProduction{Production: ir.Production{Head: head, Body: body}, Line: line, Text: x.text})
}

// nonterminal returns a new nonterminal. Its name may be that of another.
func (x *expander) nonterminal(name string) ir.Nonterminal {
	x.Nonterminals.List = append(x.Nonterminals.List, name)
	return ir.Nonterminal(len(x.Nonterminals.List) - 1)
}

// helper returns a new nonterminal of the current rule, with these bodies.
func (x *expander) helper(bodies ...[]ir.Symbol) ir.Symbol {
	h := x.nonterminal(x.rule.Name)
	for _, body := range bodies {
		x.add(h, body, 0)
	}
	return h.Symbol()
}

// sharedHelper returns the nonterminal of this name that belongs to no rule. The first call makes it.
func (x *expander) sharedHelper(key, name string, bodies func() [][]ir.Symbol) ir.Symbol {
	if _, ok := x.shared[key]; !ok {
		h, alternative := x.nonterminal(name), x.text
		x.shared[key], x.text = h.Symbol(), ""
		for _, body := range bodies() {
			x.add(h, body, 0)
		}
		x.text = alternative
	}
	return x.shared[key]
}

// append adds the symbols that derive e to body.
func (x *expander) append(body []ir.Symbol, e *Expr) []ir.Symbol {
	switch e.Kind {
	case Sequence:
		for _, part := range e.Parts {
			body = x.append(body, part)
		}
		return body
	case Choice:
		if len(e.Parts) == 0 {
			return append(body, x.gap())
		}
		return append(body, x.helper(x.bodies(e)...))
	case Repeat:
		return append(body, x.repeat(e)...)
	case Name:
		if r := x.grammar.Find(e.Name); r != nil {
			return append(body, r.id.Symbol())
		}
		if !x.reached {
			return append(body, x.gap())
		}
		return x.append(body, Undefined(e.At, e.Name, source.Suggest(e.Name, x.Nonterminals.List[:len(x.grammar.Rules)])))
	case Letter:
		return append(body, x.Letter(x.place(e), e.Name).Symbol())
	case Class, Except, AnyToken:
		return append(body, x.oneOf(e))
	case EndOfInput:
		return append(body, x.sharedHelper(endName, endName, func() [][]ir.Symbol { return [][]ir.Symbol{nil} }))
	}
	return append(body, x.refuse(e.At, e.Name))
}

// place returns where e stands in the builder's own file.
func (x *expander) place(e *Expr) int {
	if x.rule.In != x.Source {
		return source.Nowhere
	}
	return e.At
}

// refuse ends the reading if the start uses the current rule. If not, any symbol will do.
func (x *expander) refuse(at int, message string) ir.Symbol {
	if x.reached {
		x.rule.In.Fail(at, "%s", message)
	}
	return x.gap()
}

// gap returns a helper that derives nothing, and is one of the outline's Gaps.
func (x *expander) gap() ir.Symbol {
	h := x.helper()
	x.Outline.Gaps = append(x.Outline.Gaps, h.Nonterminal())
	return h
}

// bodies returns a body for each alternative of e.
func (x *expander) bodies(e *Expr) (bodies [][]ir.Symbol) {
	for _, choice := range e.choices() {
		bodies = append(bodies, x.append(nil, choice))
	}
	return bodies
}

func (x *expander) repeat(e *Expr) []ir.Symbol {
	if e.Max == 0 {
		return nil
	}
	bodies := x.bodies(e.Parts[0])
	switch {
	case e.Min == 0 && e.Max == 1:
		return []ir.Symbol{x.helper(append(bodies, nil)...)}
	case e.Min == 0 && e.Max == Unbounded:
		return []ir.Symbol{x.star(bodies...)}
	}
	var once ir.Symbol
	if len(bodies) == 1 && len(bodies[0]) == 1 {
		once = bodies[0][0]
	} else {
		once = x.helper(bodies...)
	}
	if e.NonEmpty && x.reached && !once.IsLetter() {
		x.nonEmpty = append(x.nonEmpty, operand{once.Nonterminal(), x.place(e)})
	}
	body := x.exactly(e.Min, once)
	if e.Max == Unbounded {
		return append(body, x.star([]ir.Symbol{once}))
	}
	return append(body, x.atMost(e.Max-e.Min, once)...)
}

// operand is what a repeat repeats.
type operand struct {
	symbol ir.Nonterminal
	at     int
}

func (x *expander) checkNonEmpty() {
	if x.nonEmpty == nil {
		return
	}
	nullable := grammar.Nullable(x.CFG())
	for _, o := range x.nonEmpty {
		if nullable[o.symbol] {
			x.Fail(o.at, `the empty word can be taken from a repeat with "-" only if what it repeats is never empty`)
		}
	}
}

// star returns a helper that derives any sequence of the bodies.
func (x *expander) star(bodies ...[]ir.Symbol) ir.Symbol {
	h := x.helper(nil)
	for _, body := range bodies {
		x.add(h.Nonterminal(), append(body, h), 0)
	}
	return h
}

// exactly returns symbols that derive s n times, by doubling.
func (x *expander) exactly(n int, s ir.Symbol) []ir.Symbol {
	const longest = 8 // of a row of equal symbols; a longer one costs more than a helper
	if n <= longest {
		return slices.Repeat([]ir.Symbol{s}, n)
	}
	return append(x.exactly(n/2, x.helper([]ir.Symbol{s, s})), x.exactly(n%2, s)...)
}

// atMost returns symbols that derive s up to n times, each number of times in one way.
func (x *expander) atMost(n int, s ir.Symbol) []ir.Symbol {
	switch {
	case n == 0:
		return nil
	case n%2 == 0 || n == 1:
		return []ir.Symbol{x.helper(nil, append([]ir.Symbol{s}, x.atMost(n-1, s)...))}
	}
	return append(x.atMost(n/2, x.helper([]ir.Symbol{s, s})), x.atMost(1, s)...)
}
