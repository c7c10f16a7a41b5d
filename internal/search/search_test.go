package search_test

import (
	"context"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/zpump/zpump/internal/kernel/proof"
	"github.com/zpump/zpump/internal/language/parsetree"
	"github.com/zpump/zpump/internal/search"
	"github.com/zpump/zpump/internal/testkit/testmodel"
	"github.com/zpump/zpump/ir"
)

var kinds = []ir.Kind{ir.KindNFA, ir.KindPDA, ir.KindRBCA, ir.KindPRBCA, ir.KindZVASS, ir.KindParikh, ir.KindCFG, ir.KindZGrammar, ir.KindIntersection}

func TestSettleAgreesWithTheSimulator(t *testing.T) {
	const length = 4
	rnd, compared := rand.New(rand.NewPCG(11, 11)), 0
	for i := range 20 * len(kinds) {
		m := testmodel.Random(rnd, kinds[i%len(kinds)])
		words, complete := testmodel.Words(m, length)
		f, err := search.Settle(t.Context(), m, search.About(proof.Nonempty))
		if err != nil || !f.Has && len(words) > 0 {
			t.Fatalf("model %d: got %+v, %v, but the simulator finds %v", i, f, err, words)
		}
		if !f.Has || !complete {
			continue
		}
		witness, err := parsetree.Witness(t.Context(), f)
		if err != nil {
			t.Fatal(err)
		}
		if letters, short := witness.Letters(length); short {
			if compared++; !slices.ContainsFunc(words, func(w []ir.Letter) bool { return slices.Equal(w, letters) }) {
				t.Errorf("model %d: the witness %v is not among %v", i, letters, words)
			}
		}
	}
	if compared < 30 {
		t.Errorf("only %d witnesses were compared", compared)
	}
}

func TestOneFindingSettlesOthersUntilItIsRetracted(t *testing.T) {
	noWord := &ir.Model{Kind: ir.KindNFA, Automata: []ir.Automaton{{States: []string{"p"}}}}
	s := search.New(noWord, search.Options{})
	questions := []search.Question{search.About(proof.Unbounded), search.About(proof.Nonempty)}
	var order []int
	s.SettleAll(t.Context(), questions, func(i int, f *search.Finding, err error) {
		if order = append(order, i); err != nil || f.Has || f.Source().Property != proof.Nonempty {
			t.Errorf("%s: got %+v, %v", questions[i].Name, f, err)
		}
	})
	if !slices.Equal(order, []int{1, 0}) {
		t.Errorf("the questions were settled in the order %v", order)
	}
	s.Retract(s.Known(questions[0]))
	canceled, cancel := context.WithCancel(t.Context())
	cancel()
	if f, err := s.Settle(canceled, questions[1]); err == nil || len(s.Findings()) > 0 {
		t.Errorf("a retracted finding is still known: %+v", f)
	}
}
