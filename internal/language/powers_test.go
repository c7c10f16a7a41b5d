package language

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/zpump/zpump/frontend"
	"github.com/zpump/zpump/internal/num"
	"github.com/zpump/zpump/internal/syntax/notation"
	"github.com/zpump/zpump/internal/testkit/testmodel"
	"github.com/zpump/zpump/ir"
)

func TestLoopsAgainstWordsWrittenOut(t *testing.T) {
	rnd, accepted := rand.New(rand.NewPCG(5, 5)), 0
	for i := range 600 {
		l := mustOpen(t, testmodel.Random(rnd, testmodel.Kinds[i%len(testmodel.Kinds)]))
		var p pattern
		var word []ir.Letter
		for range 1 + rnd.IntN(2) {
			base, again := []ir.Letter{ir.Letter(rnd.IntN(2)), ir.Letter(rnd.IntN(2))}[rnd.IntN(2):], rnd.IntN(3)
			p.loops = append(p.loops, loop{len(p.prefix), len(p.prefix) + len(base), num.Of(again)})
			p.prefix, word = append(p.prefix, base...), append(word, slices.Repeat(base, 1+again)...)
		}
		want, _ := l.Accepts(t.Context(), word)
		if got, err := l.has(t.Context(), p); got != want || err != nil {
			t.Fatalf("model %d, %v: got %v, %v", i, p, got, err)
		}
		if want {
			accepted++
		}
	}
	if accepted < 30 {
		t.Errorf("only %d words were accepted", accepted)
	}
}

func TestHugePowers(t *testing.T) {
	const n, more = "^1099511627776", "^1099511627777"
	for _, model := range []string{balanced, balancedFormula, dyckGrammar, dyckAmbiguous, dyckMachine} {
		m := parse(t, frontend.ZP, model)
		for typed, want := range map[string]bool{"a" + n + " (a b)" + n + " b" + n: true, "a" + n + " b" + more: false, "(a^2 b)" + n + " b" + n: true} {
			word, _ := notation.New(m, typed).Spaced(t.Context())
			if got, err := mustOpen(t, m).AcceptsPowers(t.Context(), word); got != want || err != nil {
				t.Errorf("%s on %s: got %v, %v", model, typed, got, err)
			}
		}
	}
}
