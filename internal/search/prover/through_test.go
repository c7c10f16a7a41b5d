package prover

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/zpump/zpump/decide"
	"github.com/zpump/zpump/internal/kernel/proof"
	"github.com/zpump/zpump/internal/search/sat"
	"github.com/zpump/zpump/internal/testkit/testgrammar"
	"github.com/zpump/zpump/ir"
)

// A plain grammar needs no split only if a candidate is led to the pumps.
func TestPlainGrammarsNeedNoSearch(t *testing.T) {
	rnd := rand.New(rand.NewPCG(3, 3))
	for range 500 {
		cfg := testgrammar.Random(rnd, false)
		useful := cfg.Useful(nil)
		if !slices.Contains(useful, true) {
			continue
		}
		g := (&ir.Grammar{CFG: *cfg, Effects: make([]ir.Effect, len(useful))}).Select(useful)
		g.Origin, g.NonterminalOrigin = nil, nil
		finite, _ := decide.Finite(t.Context(), cfg)
		var progress Progress
		outcome, err := New(g, sat.Setup{}).Split(t.Context(), For(proof.Goal{Property: proof.Infinite}), &progress)
		if err != nil || progress.Splits > 0 || (outcome.Example == nil) != finite {
			t.Fatalf("got %v, %v for %v", outcome, err, g.Productions)
		}
	}
}
