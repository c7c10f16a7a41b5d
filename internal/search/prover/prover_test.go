package prover

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/zpump/zpump/backends"
	"github.com/zpump/zpump/internal/kernel/proof"
	"github.com/zpump/zpump/internal/num"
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

// derivations tries every leftmost derivation within the budget, and yields the counts of those whose effect is zero.
func derivations(g *ir.Grammar, form []ir.Symbol, sum ir.Effect, x ir.Counts, yield func(ir.Counts)) {
	if len(form)+len(sum) == 0 {
		yield(x)
	}
	for id, p := range g.Productions {
		if len(form) > 0 && sum.Get(0).Sign() <= 0 && p.Head.Symbol() == form[0] {
			derivations(g, slices.Concat(p.Body, form[1:]), sum.Add(g.Effects[id]), x.Add(num.Unit(ir.ProductionID(id), num.One)), yield)
		}
	}
}

func TestEngineAndSATAgreeWithBruteForce(t *testing.T) {
	rnd := rand.New(rand.NewPCG(7, 7))
	cdcl, err := backends.Open("cdcl")
	if err != nil {
		t.Fatal(err)
	}
	closedBy := map[proof.Rule]int{}
	for i := range 200 {
		g := budgeted(rnd)
		want := false
		derivations(g, []ir.Symbol{g.Start.Symbol()}, nil, nil, func(ir.Counts) { want = true })
		for _, backend := range []backends.Backend{nil, cdcl} {
			outcome, err := New(g, sat.Setup{Backend: backend, Prove: true}).Split(t.Context(), nil, nil)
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
	if min(closedBy[proof.Count], closedBy[proof.Unsat]) < 20 {
		t.Errorf("the refutations end in %v", closedBy)
	}
}

// The bound on counter 0 limits every derivation, so brute force finds the cheapest.
func TestMinimizeAgreesWithBruteForce(t *testing.T) {
	rnd, found := rand.New(rand.NewPCG(8, 8)), 0
	for i := range 600 {
		g := budgeted(rnd)
		cost := make([]num.Int, len(g.Productions))
		for id := range cost {
			cost[id] = num.Of(rnd.IntN(11) - 5)
		}
		var want *num.Int
		derivations(g, []ir.Symbol{g.Start.Symbol()}, nil, nil, func(x ir.Counts) {
			if value := x.Dot(cost); want == nil || value.Less(*want) {
				want = &value
			}
		})
		best, least, err := New(g, sat.Setup{}).Minimize(t.Context(), cost)
		if err != nil || !least || (best == nil) != (want == nil) || best != nil && !best.Example.Derivation.Dot(cost).Equal(*want) {
			t.Fatalf("grammar %d: %+v, %v, %v; brute force says %v", i, best, least, err, want)
		}
		if best != nil {
			found++
		}
	}
	if found < 25 {
		t.Errorf("only %d grammars have a derivation", found)
	}
}
