package walk

import (
	"errors"
	"math/rand/v2"
	"testing"

	"github.com/zpump/zpump/internal/testkit/testmodel"
	"github.com/zpump/zpump/ir"
)

func TestRunAgreesWithTheProduct(t *testing.T) {
	found := 0
	const models = 600
	for seed := range uint64(models) {
		m := testmodel.Intersection(rand.NewPCG(seed, 1))
		m.Counters, m.Accept = nil, nil
		for i := range m.Rules {
			m.Rules[i].Effect = nil
		}
		g, err := ir.Lower(t.Context(), m, ir.Automatic)
		if err != nil {
			t.Fatal(err)
		}
		run, _, err := Run(t.Context(), m)
		if empty := len(g.Productions) == 0; empty != errors.Is(err, ErrNoWord) || empty != (run == nil) {
			t.Fatalf("seed %d: the product has %d productions, and the walk gives %v, %v", seed, len(g.Productions), run, err)
		}
		if run != nil {
			found++
		}
	}
	if found < models/10 || found > models*99/100 {
		t.Errorf("%d of %d models have a word", found, models)
	}
}
