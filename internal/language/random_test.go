package language

import (
	"math"
	"slices"
	"testing"

	"github.com/zpump/zpump/frontend"
)

// Ambiguity, lengths with few words, and classes of different sizes would each skew a sampler that went by runs.
func TestRandomIsUniform(t *testing.T) {
	const drawsPerWord = 200
	for _, c := range []struct {
		format frontend.Format
		model  string
		lo, hi int
	}{
		{frontend.ZP, balancedGrammar, 0, 6},
		{frontend.ZP, evenByCycle, 2, 5},
		{frontend.Regex, `(a|[a-dx-z])(b|[b-c]{2})?|q`, 0, 9},
	} {
		m := parse(t, c.format, c.model)
		words, drawn := joined(take(t, Words(t.Context(), m, c.lo, c.hi), -1)), map[string]float64{}
		for _, word := range joined(take(t, Random(t.Context(), m, c.lo, c.hi, 1), drawsPerWord*len(words))) {
			drawn[word]++
		}
		var chiSquared float64
		for _, word := range words {
			chiSquared += (drawn[word] - drawsPerWord) * (drawn[word] - drawsPerWord) / drawsPerWord
		}
		// The statistic has mean k and variance 2k.
		if k := float64(len(words) - 1); len(drawn) != len(words) || math.Abs(chiSquared-k) > 3.5*math.Sqrt(2*k) {
			t.Errorf("%s: χ² = %.1f for %d of %d words", c.model, chiSquared, len(drawn), len(words))
		}
	}
}

func TestRandomDependsOnTheSeedAndTheWordsAlone(t *testing.T) {
	draw := func(model string, seed uint64) []string {
		return joined(take(t, Random(t.Context(), parse(t, frontend.ZP, model), 70, 80, seed), 5))
	}
	want := draw(balanced, 7)
	if got := draw(balancedGrammar, 7); !slices.Equal(got, want) {
		t.Errorf("the grammar gives %q, and the machine %q", got, want)
	}
	if slices.Equal(draw(balanced, 8), want) {
		t.Errorf("two seeds give %q", want)
	}
}
