package language

import (
	"maps"
	"math"
	"math/big"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/zpump/zpump/frontend"
	"github.com/zpump/zpump/internal/language/slice"
	"github.com/zpump/zpump/internal/testkit/testmodel"
	"github.com/zpump/zpump/ir"
)

// Ambiguity, lengths with few words, and classes of different sizes would each skew a sampler that went by runs.
func TestRandomIsUniform(t *testing.T) {
	const drawsPerWord = 100
	for _, c := range []struct {
		format frontend.Format
		model  string
		lo, hi int
	}{
		{frontend.ZP, balancedGrammar, 0, 6},
		{frontend.ZP, `kind cfg; alphabet a b c; start S; S -> T | S a | U U c; T -> S | b T | eps; U -> T | a`, 1, 3},
		{frontend.ZP, evenByCycle, 2, 5},
		{frontend.Regex, `(a|[a-dx-z])(b|[b-c]{2})?|q`, 0, 9},
	} {
		m := parse(t, c.format, c.model)
		words := joined(take(t, Words(t.Context(), m, c.lo, c.hi), -1))
		for method, makeSampler := range mustOpen(t, m).samplers(c.lo, c.hi) {
			var made []sampler
			err, source := makeSampler(t.Context(), collect(&made)), newSource(1)
			drawn := map[string]float64{}
			for i := 0; i < drawsPerWord*len(words) && err == nil; i++ {
				var word []string
				word, err = made[0](t.Context(), source)
				drawn[strings.Join(word, "")]++
			}
			var chiSquared float64
			for _, word := range words {
				chiSquared += (drawn[word] - drawsPerWord) * (drawn[word] - drawsPerWord) / drawsPerWord
			}
			// The statistic has mean k and variance 2k.
			if k := float64(len(words) - 1); err != nil || len(drawn) != len(words) || math.Abs(chiSquared-k) > 3.5*math.Sqrt(2*k) {
				t.Errorf("%s by method %d: χ² = %.1f for %d of %d words, %v", c.model, method, chiSquared, len(drawn), len(words), err)
			}
		}
	}
}

// Sampling by trees is uniform exactly if each word has as many ranks as Ambiguity says.
func TestAmbiguityCountsTheRanksOfAWord(t *testing.T) {
	rnd := rand.New(rand.NewPCG(6, 6))
	for i := range 200 {
		m := testmodel.Random(rnd, []ir.Kind{ir.KindCFG, ir.KindPDA}[i%2])
		trees, err := slice.NewTrees(t.Context(), &mustOpen(t, m).reader.grammar.CFG, 3)
		if err != nil {
			t.Fatal(err)
		}
		for length := range 4 {
			if trees.Count(length).BitLen() > 10 {
				break
			}
			ranks, letters := map[string]int64{}, map[string][]ir.Letter{}
			for rank := range trees.Count(length).Int64() {
				word, names := trees.At(length, big.NewInt(rank))
				ranks[strings.Join(names, "")]++
				letters[strings.Join(names, "")] = word
			}
			if want := joined(take(t, Words(t.Context(), m, length, length), -1)); !slices.Equal(slices.Sorted(maps.Keys(ranks)), want) {
				t.Fatalf("model %d: the trees give %v, want %q", i, ranks, want)
			}
			for word, want := range ranks {
				if got, err := trees.Ambiguity(t.Context(), letters[word]); err != nil || got.Int64() != want {
					t.Fatalf("model %d: %q has %d ranks, but ambiguity %v: %v", i, word, want, got, err)
				}
			}
		}
	}
}

func TestRandomFollowsTheSeed(t *testing.T) {
	for _, model := range []string{balancedGrammar, palindromes} {
		m := parse(t, frontend.ZP, model)
		draw := func(seed uint64) []string { return joined(take(t, Random(t.Context(), m, 36, 40, seed), 5)) }
		if first, again, other := draw(7), draw(7), draw(8); len(first) != 5 || !slices.Equal(first, again) || slices.Equal(first, other) {
			t.Errorf("%s: one seed gives %q and %q, and another %q", model, first, again, other)
		}
	}
}
