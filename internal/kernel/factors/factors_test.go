package factors

import (
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/zpump/zpump/internal/kernel/pumps"
	"github.com/zpump/zpump/internal/testkit/testgrammar"
	"github.com/zpump/zpump/ir"
)

func TestHasTheFactors(t *testing.T) {
	rnd := rand.New(rand.NewPCG(1, 1))
	for i := range 1500 {
		g := testgrammar.Random(rnd, i%2 == 0)
		around, s := Around(g), pumps.Analyze(g, nil)
		for range 20 {
			word := make([]ir.Letter, rnd.IntN(6))
			for k := range word {
				word[k] = ir.Letter(rnd.IntN(2))
			}
			if got, want := has(t, around, word), testgrammar.HasFactor(g, word); got != want && (want || g.RightLinear()) {
				t.Fatalf("Around(%v).Has(%v) = %v", g.Productions, word, got)
			}
			for k := 0; k < len(s.Components) && g.RightLinear(); k++ {
				if got := has(t, OfComponent(s, k), word); got != testgrammar.HasFactor(s.Language(k), word) {
					t.Fatalf("component %d of %v: Has(%v) = %v", k, g.Productions, word, got)
				}
			}
		}
	}
}

func TestCheckClosed(t *testing.T) {
	// Each state lacks a letter, and both together have all words.
	a := OfComponent(pumps.Analyze(testgrammar.Parse("S:aS S:aT T:bS T:bT"), nil), 0)
	if err := a.CheckClosed(t.Context(), [][]int32{{1, 0}}); err != nil {
		t.Error(err)
	}
	for want, sets := range map[string][][]int32{
		"no set":              nil,
		"set 1 is empty":      {{0, 1}, {}},
		"has state 2":         {{0, 2}},
		"has state -1":        {{-1}},
		"letter 1 reaches":    {{0}},
		"from set 1 includes": {{0, 1}, {1, 1}},
	} {
		if err := a.CheckClosed(t.Context(), sets); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%v: %v, want %q", sets, err, want)
		}
	}
	if has(t, a, []ir.Letter{2}) || has(t, a, []ir.Letter{Silent}) {
		t.Error("the automaton has a letter outside its alphabet")
	}
}

func has(t *testing.T, a *Automaton, word []ir.Letter) bool {
	t.Helper()
	found, err := a.Has(t.Context(), word)
	if err != nil {
		t.Fatal(err)
	}
	return found
}
