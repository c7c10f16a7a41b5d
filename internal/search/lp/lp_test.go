package lp

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/zpump/zpump/internal/kernel/cases"
	"github.com/zpump/zpump/internal/kernel/pumps"
	"github.com/zpump/zpump/internal/num"
	"github.com/zpump/zpump/ir"
)

// randomGrammar returns a trimmed grammar, with effects that are sometimes beyond a machine word.
func randomGrammar(rnd *rand.Rand) *ir.Grammar {
	n, arity, scale := 1+rnd.IntN(8), 1+rnd.IntN(3), num.Pow2(70*rnd.IntN(2))
	g := &ir.Grammar{CFG: ir.CFG{Nonterminals: n}, Counters: rnd.IntN(5)}
	for range 2 + rnd.IntN(4*n) {
		p := ir.Production{Head: ir.Nonterminal(rnd.IntN(n))}
		for range min(arity, rnd.IntN(5)) {
			p.Body = append(p.Body, ir.Nonterminal(rnd.IntN(n)).Symbol())
		}
		effect := make([]num.Int, g.Counters)
		for i := range effect {
			effect[i] = num.Of(rnd.IntN(2) * (rnd.IntN(6) - 2)).Mul(scale)
		}
		g.Productions, g.Effects = append(g.Productions, p), append(g.Effects, num.Sparse[ir.Counter](effect))
	}
	g.Productions = append(g.Productions, ir.Production{Head: ir.Nonterminal(n)}) // useless, so that Select sets Origin
	g.Effects, g.Nonterminals = append(g.Effects, nil), n+1
	return g.Select(g.Useful(nil))
}

// A flow through all of a set shows that no production of it can be bounded, and weights
// that give all others a cost show that these can. Together they pin the set down.
func TestCancelableSetIsProvedFromBothSides(t *testing.T) {
	rnd := rand.New(rand.NewPCG(3, 3))
	proper := 0
	for i := range 4000 {
		g := randomGrammar(rnd)
		g.Counters += i % 2 * manyCounters // which nothing moves, but they choose the method
		if len(g.Productions) == 0 {
			continue
		}
		cone, err := Cancelable(t.Context(), g, pumps.Analyze(&g.CFG, nil))
		if err != nil {
			t.Fatal(err)
		}
		flow, err := cone.Through(t.Context(), cases.Marked(cone.Pumping))
		if err != nil {
			t.Fatal(err)
		}
		if len(g.EffectOf(flow)) > 0 || len(num.Sparse[ir.Nonterminal](cases.Surplus(g, flow))) > 0 ||
			len(flow) != len(cases.Marked(cone.Pumping)) || !slices.Equal(cases.Support(g, flow), cone.Pumping) {
			t.Fatalf("%+v: %v is no flow of effect zero with support %v", g, flow, cone.Pumping)
		}
		_, weighed, err := cone.Weigh(t.Context(), cases.All(g), cone.Faces)
		if err != nil {
			t.Fatalf("%+v: %v", g, err)
		}
		if 2*len(weighed.Grammar.Productions) <= len(g.Productions) {
			continue
		}
		for id, free := range weighed.Free() {
			if at := slices.Index(g.Origin, weighed.Grammar.Original(ir.ProductionID(id))); free != cone.Pumping[at] {
				t.Fatalf("%+v: production %d is free: %v, but cancelable are %v", g, at, free, cone.Pumping)
			}
		}
		if !weighed.Void() && len(flow) > 0 && len(cone.Faces) > 0 {
			proper++
		}
	}
	if proper < 50 {
		t.Errorf("only %d grammars had both cancelable and other pumps", proper)
	}
}
