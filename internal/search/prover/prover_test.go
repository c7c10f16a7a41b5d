package prover

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/zpump/zpump/backends"
	"github.com/zpump/zpump/internal/base/num"
	"github.com/zpump/zpump/internal/kernel/cases"
	"github.com/zpump/zpump/internal/kernel/proof"
	"github.com/zpump/zpump/internal/search/sat"
	"github.com/zpump/zpump/ir"
)

// budgeted returns a grammar with cycles in which every production spends from counter 0, so that it has few derivations.
func budgeted(rnd *rand.Rand) *ir.Grammar {
	n, arity := 2+rnd.IntN(3), 1+rnd.IntN(2)
	g := &ir.Grammar{CFG: ir.CFG{Nonterminals: n + 1, Start: ir.Nonterminal(n)}, Counters: 3}
	add := func(head int, effect [3]int, children ...int) {
		p := ir.Production{Head: ir.Nonterminal(head)}
		for _, x := range children {
			p.Body = append(p.Body, ir.Nonterminal(x).Symbol())
		}
		g.Productions = append(g.Productions, p)
		g.Effects = append(g.Effects, num.Sparse[ir.Counter]([]num.Int{num.Of(effect[0]), num.Of(effect[1]), num.Of(effect[2])}))
	}
	spend := func() [3]int { return [3]int{1 + rnd.IntN(3), rnd.IntN(7) - 3, rnd.IntN(7) - 3} }
	add(n, [3]int{-7 - rnd.IntN(4)}, 0)
	add(n-1, spend())
	for x := range n {
		add(x, spend(), (x+1)%n)
		add(x, spend(), rnd.IntN(n))
		add(x, spend(), []int{rnd.IntN(n), rnd.IntN(n)}[:arity]...)
	}
	return g
}

// derives tries every leftmost derivation within the budget.
func derives(g *ir.Grammar, form []ir.Symbol, sum ir.Effect) bool {
	if len(form) == 0 || sum.Get(0).Sign() > 0 {
		return len(form)+len(sum) == 0
	}
	for id, p := range g.Productions {
		if p.Head.Symbol() == form[0] && derives(g, slices.Concat(p.Body, form[1:]), sum.Add(g.Effects[id])) {
			return true
		}
	}
	return false
}

func TestTablesAndSATAgreeWithBruteForce(t *testing.T) {
	rnd := rand.New(rand.NewPCG(7, 7))
	cdcl, err := backends.Open("cdcl")
	if err != nil {
		t.Fatal(err)
	}
	closedBy := map[proof.Rule]int{}
	for i := range 200 {
		g := budgeted(rnd)
		want := derives(g, []ir.Symbol{g.Start.Symbol()}, nil)
		for _, backend := range []backends.Backend{nil, cdcl} {
			outcome, err := New(g, sat.Engine{Backend: backend, Prove: true}).Prove(t.Context(), nil)
			if err != nil || (outcome.Example != nil) != want {
				t.Fatalf("grammar %d: %+v, %v; brute force says %v", i, outcome, err, want)
			}
			if want {
				continue
			}
			closedBy[outcome.Steps[len(outcome.Steps)-1].Rule]++
			if err := (&proof.Refutation{Steps: outcome.Steps}).Check(t.Context(), g, proof.Goal{}); err != nil {
				t.Fatalf("grammar %d: %v", i, err)
			}
		}
	}
	if min(closedBy[proof.Table], closedBy[proof.Unsat]) < 20 {
		t.Errorf("the refutations end in %v", closedBy)
	}
}

// The table of all trees is closed, and no part of it is. So where the start can reach 0, no table checks.
func TestNoTableRefutesAGrammarWithADerivation(t *testing.T) {
	rnd := rand.New(rand.NewPCG(8, 8))
	tried := 0
	for range 1000 {
		g := budgeted(rnd)
		r, err := (&node{given: cases.All(g)}).reduce(t.Context())
		if err != nil {
			t.Fatal(err)
		}
		if r.closed || !derives(g, []ir.Symbol{g.Start.Symbol()}, nil) {
			continue
		}
		// With a need that no tree meets, the enumerator lists them all.
		endless := *r.Case
		endless.Needs = []cases.Set{nil}
		e := &enumerator{effort: 2_000_000}
		if _, err := e.enumerate(t.Context(), &endless, r.lattice.Forms); err != nil || !e.exhausted {
			t.Fatal("the enumerator did not finish", err)
		}
		for range 10 {
			if step, err := e.table(t.Context(), r.Case, r.lattice.Forms); step != nil || err != nil {
				t.Fatalf("a table checks for %+v (%v)", g, err)
			}
			x := []ir.Nonterminal{r.Grammar.Start, ir.Nonterminal(rnd.IntN(len(e.finished)))}[rnd.IntN(2)]
			e.finished[x] = slices.DeleteFunc(e.finished[x], func(tree int32) bool { return e.trees[tree].hash == 0 || rnd.IntN(8) == 0 })
			tried++
		}
	}
	if tried < 200 {
		t.Errorf("only %d tables were tried", tried)
	}
}
