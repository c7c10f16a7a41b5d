package search

import (
	"math/rand/v2"
	"testing"

	"github.com/zpump/zpump/internal/kernel/proof"
	"github.com/zpump/zpump/internal/search/prover"
	"github.com/zpump/zpump/internal/search/sat"
	"github.com/zpump/zpump/internal/testkit/testmodel"
	"github.com/zpump/zpump/ir"
)

func TestViewsAgreeWithAllModes(t *testing.T) {
	rnd := rand.New(rand.NewPCG(6, 6))
	partial, confined := 0, 0
	for i := range 1500 {
		m := testmodel.Random(rnd, []ir.Kind{ir.KindRBCA, ir.KindPRBCA}[i%2])
		if len(m.BoundedCounters()) == 0 {
			continue
		}
		g, err := ir.Lower(t.Context(), m, ir.Modes)
		if err != nil {
			t.Fatal(err)
		}
		for _, property := range []proof.Property{proof.Nonempty, proof.Infinite, proof.Unbounded} {
			decider := prover.For(proof.Goal{Property: property})
			want, err := prove(t.Context(), prover.New(g, sat.Setup{}), decider)
			if err != nil {
				t.Fatal(err)
			}
			got, view, err := byViews(t.Context(), m, sat.Setup{}, decider)
			if err != nil || (got.Example == nil) != (want.Example == nil) {
				t.Fatalf("model %d, property %d: view %+v disagrees with the modes (%v)", i, property, view, err)
			}
			if len(view.Tracked) < len(m.BoundedCounters()) {
				partial++
			}
			if view.Modes != nil {
				confined++
			}
		}
	}
	if min(partial, confined) < 50 {
		t.Errorf("only %d refutations forgot a counter and %d examples were confined", partial, confined)
	}
}
