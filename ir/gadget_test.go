package ir_test

import (
	"math/rand/v2"
	"testing"

	"github.com/zpump/zpump/internal/num"
	"github.com/zpump/zpump/ir"
)

// crowded returns a formula with wide choices whose atoms share a few terms, in both signs.
func crowded(rnd *rand.Rand, depth int, terms []num.Vec[ir.Variable]) *ir.Formula {
	if depth == 0 || rnd.IntN(4) == 0 {
		f := &ir.Formula{Op: ir.Equal + ir.Connective(rnd.IntN(3))}
		f.Term = ir.Linear{Terms: terms[rnd.IntN(len(terms))].Scale(num.Of(1 - 2*rnd.IntN(2))), Const: num.Of(rnd.IntN(7) - 3)}
		if f.Op == ir.Divisible {
			f.Modulus = num.Of(1 + rnd.IntN(5))
		}
		return f
	}
	f := &ir.Formula{Op: ir.Connective(rnd.IntN(3))}
	args := []int{0, 1, 2, 2, 2, 3, 3, 10}[rnd.IntN(8)]
	if f.Op == ir.Not {
		args = 1
	}
	for range args {
		f.Args = append(f.Args, crowded(rnd, max(depth-1-args/5, 0), terms))
	}
	return f
}

func TestCrowdedConditionsAgreeWithTheSimulator(t *testing.T) {
	rnd, found := rand.New(rand.NewPCG(11, 12)), 0
	for range 100 {
		m := parse(t, "kind zvass; alphabet a b; counters x y still; start p; final p; p -> p : a; p -> p : b")
		small := func() num.Int { return num.Of(rnd.IntN(5) - 2) }
		for i := range m.Rules {
			m.Rules[i].Effect = num.Sparse[ir.Counter]([]num.Int{small(), small()})
		}
		var terms []num.Vec[ir.Variable]
		for range 1 + rnd.IntN(3) {
			terms = append(terms, num.Sparse[ir.Variable]([]num.Int{small(), small(), small()}))
		}
		m.Kind, m.Accept = ir.KindParikh, &ir.Acceptance{Formulas: []*ir.Formula{crowded(rnd, 4, terms)}}
		if rnd.IntN(3) == 0 {
			period := num.Sparse[ir.Counter]([]num.Int{small().Abs(), small().Abs(), num.Of(rnd.IntN(2))})
			m.Accept.Sets = []ir.LinearSet{{Base: m.Rules[0].Effect, Periods: []ir.Effect{period, nil}}}
		}
		found += compare(t, lower(t, m, ir.Modes), 2)
	}
	if found < 100 {
		t.Errorf("only %d words in all models", found)
	}
}
