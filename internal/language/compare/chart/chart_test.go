package chart

import (
	"context"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/zpump/zpump/internal/base/work"
	"github.com/zpump/zpump/internal/testkit/testgrammar"
	"github.com/zpump/zpump/ir"
)

func symbols(word []ir.Letter) (form []ir.Symbol) {
	for _, a := range word {
		form = append(form, a.Symbol())
	}
	return form
}

func TestHeadsAgreeWithBruteForce(t *testing.T) {
	rnd, derived := rand.New(rand.NewPCG(15, 3)), 0
	for range 300 {
		g := &ir.CFG{Alphabet: testgrammar.Alphabet(2), Nonterminals: 1 + rnd.IntN(4)}
		for i := range 3 * g.Nonterminals {
			var body []ir.Symbol
			for range rnd.IntN(4) {
				body = append(body, ir.Symbol(rnd.IntN(g.Nonterminals+2)-2))
			}
			testgrammar.Add(g, ir.Nonterminal(i/3), body...)
		}
		p := New(g, work.NewTotal(t.Context(), "steps"))
		for range 30 {
			var word []ir.Letter
			for range rnd.IntN(7) {
				word = append(word, ir.Letter(rnd.IntN(2)))
			}
			heads := p.Heads(symbols(word))
			derived += len(heads)
			for g.Start = range ir.Nonterminal(g.Nonterminals) {
				if want := testgrammar.Derives(g, word); slices.Contains(heads, g.Start) != want || p.Derives(g.Start, symbols(word)) != want {
					t.Fatalf("%v on %v: want %t", g, word, want)
				}
			}
		}
	}
	if derived < 1000 {
		t.Errorf("only %d derivations", derived)
	}
}

func TestProductionsComeAndGo(t *testing.T) {
	p := New(testgrammar.Parse("S:aSb S:"), work.NewTotal(t.Context(), "steps"))
	a, b := ir.Letter(0).Symbol(), ir.Letter(1).Symbol()
	form, twice := []ir.Symbol{a, 0, a, b, b}, p.Name([]ir.Symbol{0, 0})
	if p.Derives(0, form) {
		t.Error("a S a b b is derived without S → S S")
	}
	if p.Add(0, twice); !p.Derives(0, form) || !slices.Contains(p.Uses(0), Use{0, twice, 1}) {
		t.Errorf("with S → S S, the uses are %v", p.Uses(0))
	}
	if p.Remove(0, twice); p.Derives(0, form) {
		t.Error("S → S S is still there")
	}
}

func TestDerivesNothingWithoutSteps(t *testing.T) {
	steps := work.NewTotal(work.WithLimits(context.Background(), work.Limits{Size: 100}), "steps")
	if New(testgrammar.Parse("S:SS S:a"), steps).Derives(0, symbols(testgrammar.Word("aaaaaaaa"))) || steps.Err() == nil {
		t.Error("the parse was not cut short")
	}
}
