package lattice

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/zpump/zpump/internal/kernel/cases"
	"github.com/zpump/zpump/internal/num"
	"github.com/zpump/zpump/ir"
)

// One state with loops spans the lattice of the loops' effects. Each target is
// either completed exactly or ruled out by a row, and both results can be checked.
func TestEveryTargetIsReachedOrRuledOut(t *testing.T) {
	rnd := rand.New(rand.NewPCG(4, 4))
	reached, blocked := 0, 0
	for range 3000 {
		g := &ir.Grammar{CFG: ir.CFG{Nonterminals: 1, Productions: []ir.Production{{}}}, Counters: 1 + rnd.IntN(4)}
		for range rnd.IntN(7) {
			g.Productions = append(g.Productions, ir.Production{Body: []ir.Symbol{ir.Nonterminal(0).Symbol()}})
		}
		for range g.Productions {
			effect := make([]num.Int, g.Counters)
			for i := range effect {
				effect[i] = num.Of((rnd.IntN(9) - 4) * (1 + i%3))
			}
			g.Effects = append(g.Effects, num.Sparse[ir.Counter](effect))
		}
		l, err := New(t.Context(), g, nil, nil)
		if err != nil {
			t.Fatal(err)
		}
		z, complete := l.Complete(nil)
		row, obstacle := l.Obstacle()
		switch {
		case complete == obstacle:
			t.Fatalf("%v: complete and obstacle are both %v", g.Effects, complete)
		case obstacle:
			blocked++
			if err := cases.All(g).Divide(t.Context(), row); err != nil {
				t.Fatalf("%v: %v", g.Effects, err)
			}
		default:
			reached++
			if len(g.EffectOf(z)) > 0 || !slices.EqualFunc(cases.Surplus(g, z), []num.Int{num.Of(-1)}, num.Int.Equal) {
				t.Fatalf("%v: %v does not solve the equations", g.Effects, z)
			}
		}
	}
	if min(reached, blocked) < 300 {
		t.Errorf("%d reached and %d blocked: the sample is lopsided", reached, blocked)
	}
}
