package ir_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/zpump/zpump/frontend"
	"github.com/zpump/zpump/internal/kernel/proof"
	"github.com/zpump/zpump/internal/language/parsetree"
	"github.com/zpump/zpump/internal/num"
	"github.com/zpump/zpump/internal/search"
	"github.com/zpump/zpump/internal/testkit/testmodel"
	"github.com/zpump/zpump/ir"
)

// parse reads a model whose lines are separated by semicolons.
func parse(t testing.TB, text string) *ir.Model {
	t.Helper()
	m, _, err := frontend.Parse(t.Context(), "test.zp", []byte(strings.ReplaceAll(text, ";", "\n")), frontend.Options{})
	if err != nil {
		t.Fatal(err)
	}
	return m
}

func textOf(m *ir.Model) string {
	var text strings.Builder
	_ = frontend.Write(&text, m)
	return text.String()
}

func lower(t testing.TB, m *ir.Model, route ir.Route) *ir.Grammar {
	t.Helper()
	g, err := ir.Lower(t.Context(), m, route)
	if err != nil {
		t.Fatalf("%v\n%s", err, textOf(m))
	}
	return g
}

// restricted returns the part of g that derives word. Its Origin leads back to g.
func restricted(g *ir.Grammar, word []ir.Letter) *ir.Grammar {
	n := len(word) + 1
	span := func(x ir.Nonterminal, i, j int) ir.Nonterminal { return ir.Nonterminal((int(x)*n+i)*n + j) }
	h := &ir.Grammar{Counters: g.Counters, Guesses: g.Guesses}
	h.CFG = ir.CFG{Alphabet: g.Alphabet, Nonterminals: g.Nonterminals * n * n, Start: span(g.Start, 0, n-1)}
	for id, p := range g.Productions {
		var place func(body []ir.Symbol, from, at int)
		place = func(body []ir.Symbol, from, at int) {
			switch rest := p.Body[len(body):]; {
			case len(rest) == 0:
				h.Productions = append(h.Productions, ir.Production{Head: span(p.Head, from, at), Body: body})
				h.Effects, h.Origin = append(h.Effects, g.Effects[id]), append(h.Origin, ir.ProductionID(id))
				if g.Guesses != nil {
					h.Guards = append(h.Guards, g.Guards[id])
				}
			case !rest[0].IsLetter():
				for to := at; to < n; to++ {
					place(append(slices.Clip(body), span(rest[0].Nonterminal(), at, to).Symbol()), from, to)
				}
			case at < len(word) && word[at] == rest[0].Letter():
				place(append(slices.Clip(body), rest[0]), from, at+1)
			}
		}
		for from := range n {
			place(nil, from, from)
		}
	}
	return h.Select(h.Useful(nil))
}

// derivation returns the counts of a derivation of word, if g has one.
func derivation(t *testing.T, g *ir.Grammar, word []ir.Letter) (counts ir.Counts, found bool) {
	t.Helper()
	h := *restricted(g, word)
	origin := h.Origin
	h.Origin, h.NonterminalOrigin = nil, nil
	outcome, err := search.Derive(t.Context(), &h, proof.Goal{})
	if err != nil {
		t.Fatal(err)
	}
	if outcome.Example == nil {
		return nil, false
	}
	for _, term := range outcome.Example.Derivation {
		counts = counts.Add(num.Unit(origin[term.At], term.Coef))
	}
	return counts, true
}

// derives reports whether g derives word. If so, the derivation must give a run of the model.
func derives(t *testing.T, g *ir.Grammar, word []ir.Letter) bool {
	t.Helper()
	counts, found := derivation(t, g, word)
	if !found {
		return false
	}
	d, err := parsetree.New(t.Context(), g, counts)
	if err != nil {
		t.Fatal(err)
	}
	if run, short := d.Run(100_000); short {
		if _, err := g.Source.Model.Replay(run); err != nil {
			t.Fatalf("route %s gives the run %v: %v\n%s", g.Source.Route, run, err, textOf(g.Source.Model))
		}
	}
	return true
}

// compare holds g against the simulator on all words over two letters up to a length.
// It returns the number of words that g derives.
func compare(t *testing.T, g *ir.Grammar, maxLen int) (found int) {
	t.Helper()
	m := g.Source.Model
	checkShape(t, g)
	want, complete := testmodel.Words(m, maxLen)
	for todo := [][]ir.Letter{nil}; len(todo[0]) <= maxLen; todo = todo[1:] {
		word := todo[0]
		todo = append(todo, append(slices.Clip(word), 0), append(slices.Clip(word), 1))
		got := derives(t, g, word)
		simulated := slices.ContainsFunc(want, func(w []ir.Letter) bool { return slices.Equal(w, word) })
		if got != simulated && (simulated || complete) {
			t.Fatalf("route %s, word %v: derived %t, simulated %t\n%s", g.Source.Route, word, got, simulated, textOf(m))
		}
		if got {
			found++
		}
	}
	return found
}

// checkShape checks what Lower promises besides the language.
func checkShape(t *testing.T, g *ir.Grammar) {
	t.Helper()
	m := g.Source.Model
	touched := make([]bool, g.Counters)
	for _, e := range g.Effects {
		if !e.Valid(g.Counters) {
			t.Fatalf("bad effect %v\n%s", e, textOf(m))
		}
		for _, term := range e {
			touched[term.At] = true
		}
	}
	for x := range ir.Nonterminal(g.Nonterminals) {
		if g.Source.Name(x) == "" {
			t.Fatalf("nonterminal %d has no name\n%s", x, textOf(m))
		}
	}
	n := len(g.Productions)
	switch {
	case g.Select(g.Useful(nil)) != g || g.Origin != nil || slices.Contains(touched, false):
		t.Fatalf("not trimmed\n%s", textOf(m))
	case !m.Kind.HasStack() && !g.RightLinear():
		t.Fatalf("not right-linear\n%s", textOf(m))
	case len(g.Effects) != n || len(g.Source.Steps) != n || len(g.Source.Counters) != g.Counters || g.Guesses != nil && len(g.Guards) != n:
		t.Fatalf("lists of the wrong length\n%s", textOf(m))
	}
}

// workers has k counters that are used in any order.
func workers(t testing.TB, k, reversals int) *ir.Model {
	text := fmt.Sprint("kind rbca; alphabet a b; start q; final q; reversals ", reversals, "; counters")
	var rules string
	for i := range k {
		text += fmt.Sprint(" c", i)
		rules += strings.ReplaceAll("; q -> q : b / zero #, inc #; q -> q : a / nz #, inc #; q -> q : a / dec #", "#", fmt.Sprint("c", i))
	}
	return parse(t, text+rules)
}
