package search_test

import (
	"context"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/zpump/zpump/backends"
	"github.com/zpump/zpump/internal/base/work"
	"github.com/zpump/zpump/internal/kernel/proof"
	"github.com/zpump/zpump/internal/language/parsetree"
	"github.com/zpump/zpump/internal/num"
	"github.com/zpump/zpump/internal/search"
	"github.com/zpump/zpump/internal/search/effort"
	"github.com/zpump/zpump/internal/search/sat"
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

func TestAHardQuestionDoesNotStarveAnEasyOne(t *testing.T) {
	// A subset sum on a line of states. It is plainly finite.
	const items = 40
	rnd := rand.New(rand.NewPCG(4, 4))
	m := &ir.Model{Kind: ir.KindZVASS, Counters: []string{"x"}}
	a := ir.Automaton{States: make([]string, items+2), Final: []ir.State{items + 1}}
	for q := range ir.State(items) {
		m.Rules = append(m.Rules, ir.Rule{From: q, To: q + 1}, ir.Rule{From: q, To: q + 1, Effect: num.Unit(ir.Counter(0), num.Of(1+rnd.Int64N(1<<50)))})
	}
	m.Rules = append(m.Rules, ir.Rule{From: items, To: items + 1, Effect: num.Unit(ir.Counter(0), num.Of(-items<<48))})
	a.End = ir.RuleID(len(m.Rules))
	m.Automata = []ir.Automaton{a}
	cdcl, err := backends.Open("cdcl")
	if err != nil {
		t.Fatal(err)
	}
	ctx, end := work.Budget{Steps: 2 * effort.QuestionTurn}.Start(t.Context())
	defer end()
	questions := []search.Question{search.About(proof.Nonempty), search.About(proof.Infinite)}
	search.New(m, search.Options{SAT: sat.Setup{Backend: cdcl}}).SettleAll(ctx, questions, func(i int, f *search.Finding, err error) {
		if (err == nil) != (i == 1) {
			t.Errorf("%s: got %+v, %v", questions[i].Name, f, err)
		}
	})
}
