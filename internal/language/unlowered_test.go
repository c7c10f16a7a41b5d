package language

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/zpump/zpump/internal/base/work"
	"github.com/zpump/zpump/internal/testkit/testmodel"
	"github.com/zpump/zpump/ir"
)

func TestAMachineThatIsNotLoweredAgreesWithTheSimulator(t *testing.T) {
	const maxLength = 3
	rnd, compared := rand.New(rand.NewPCG(18, 3)), 0
	for i := range 150 {
		m := testmodel.Random(rnd, []ir.Kind{ir.KindRBCA, ir.KindPRBCA}[i%2])
		words, complete := testmodel.Words(m, maxLength)
		ctx, end := work.Budget{Steps: 5000}.Start(t.Context())
		l := &Language{job: newJob(ctx), model: m}
		var got [][]string
		err := listing(0, maxLength).run(l, func(word []string) bool {
			got = append(got, slices.Clone(word))
			return true
		})
		if err == nil && complete {
			if compared++; len(got) != len(words) {
				t.Errorf("model %d: got %v, want %v", i, got, words)
			}
		}
		for _, word := range words[:min(len(words), 2)] {
			if run, err := l.Run(ctx, word); run == nil && !work.Spent(ctx) {
				t.Errorf("model %d: no run on %v (%v)", i, word, err)
			}
		}
		end()
	}
	if compared < 60 {
		t.Errorf("only %d models were compared", compared)
	}
}
