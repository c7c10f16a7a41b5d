package parikh_test

import (
	"testing"

	"github.com/zpump/zpump/internal/kernel/cases"
	"github.com/zpump/zpump/internal/kernel/parikh"
	"github.com/zpump/zpump/internal/num"
	"github.com/zpump/zpump/internal/search/engine"
	"github.com/zpump/zpump/internal/testkit/testgrammar"
	"github.com/zpump/zpump/ir"
)

// stranded returns S → ε / x-1 | A / y+toll and A → a A / x+1 | ε.
// With a toll, the only solution of its equations runs the loop of A without entering A.
func stranded(toll int) *cases.Case {
	const x, y ir.Counter = 0, 1
	effects := []ir.Effect{num.Unit(x, num.Of(-1)), num.Unit(y, num.Of(toll)), num.Unit(x, num.One), nil}
	return cases.All(&ir.Grammar{CFG: *testgrammar.Parse("S: S:A A:aA A:"), Counters: 2, Effects: effects})
}

func TestFlawedProofsAreRefused(t *testing.T) {
	s, err := parikh.Build(t.Context(), stranded(1), parikh.Scope{})
	if err != nil {
		t.Fatal(err)
	}
	solver := engine.New(s.System, engine.Options{Prove: true})
	clause, err := s.Connect(parikh.Island{1})
	if err != nil {
		t.Fatal(err)
	}
	solver.Lemma(clause...)
	if values, err := solver.Solve(t.Context(), 0); values != nil || err != nil {
		t.Fatalf("got %v and %v", values, err)
	}
	refutation, err := solver.Refutation()
	if err != nil {
		t.Fatal(err)
	}
	good := parikh.Proof{Islands: []parikh.Island{{1}}, Refutation: *refutation}
	if err := good.Check(t.Context(), stranded(1)); err != nil {
		t.Fatal(err)
	}
	if good.Check(t.Context(), stranded(0)) == nil {
		t.Error("accepted for a case that has a derivation")
	}
	also := func(island ...ir.Nonterminal) parikh.Proof {
		return parikh.Proof{Islands: []parikh.Island{{1}, island}, Refutation: *refutation}
	}
	within := func(scope parikh.Scope) parikh.Proof {
		return parikh.Proof{Scope: scope, Islands: good.Islands, Refutation: *refutation}
	}
	for name, p := range map[string]parikh.Proof{
		"no island":                {Refutation: *refutation},
		"an island with the start": also(0),
		"a negative nonterminal":   also(-1),
		"an unknown nonterminal":   also(2),
		"a repeated nonterminal":   also(1, 1),
		"a relaxation of no costs": within(parikh.Scope{Relaxed: true}),
		"an unknown counter":       within(parikh.Scope{Rows: []cases.Row{rowOf(2)}}),
	} {
		if p.Check(t.Context(), stranded(1)) == nil {
			t.Errorf("accepted with %s", name)
		}
	}
}

func rowOf(counter ir.Counter) cases.Row {
	return cases.Row{Combination: cases.Combination{Counters: num.Unit(counter, num.One)}}
}

func TestRelaxedRowsMustNotSeeFreeProductions(t *testing.T) {
	c, err := stranded(0).Weigh(t.Context(), cases.Weights{})
	if err != nil {
		t.Fatal(err)
	}
	for counter, sees := range []bool{true, false} {
		if _, err := parikh.Build(t.Context(), c, parikh.Scope{Relaxed: true, Rows: []cases.Row{rowOf(ir.Counter(counter))}}); (err != nil) != sees {
			t.Errorf("counter %d: got %v", counter, err)
		}
	}
}
