package cases

import (
	"errors"
	"testing"

	"github.com/zpump/zpump/internal/base/work"
	"github.com/zpump/zpump/internal/num"
	"github.com/zpump/zpump/ir"
)

// chain has the productions i → i+1 for i below n, then n → ε, and a loop at each i. The loops add 1 to the counter.
func chain(n ir.Nonterminal) *ir.Grammar {
	g := &ir.Grammar{CFG: ir.CFG{Nonterminals: int(n) + 1}, Counters: 1}
	for x := range n {
		g.Productions = append(g.Productions, ir.Production{Head: x, Body: []ir.Symbol{(x + 1).Symbol()}}, ir.Production{Head: x, Body: []ir.Symbol{x.Symbol()}})
		g.Effects = append(g.Effects, nil, num.Unit[ir.Counter](0, num.One))
	}
	g.Productions, g.Effects = append(g.Productions, ir.Production{Head: n}), append(g.Effects, nil)
	return g
}

func TestOneLongWeightStopsAtTheSizeLimit(t *testing.T) {
	ctx, long := work.WithLimits(t.Context(), work.Limits{Size: 1000}), num.Pow2(100*blockBits)
	for name, y := range map[string]Combination{
		"in every cost":  {Counters: num.Unit[ir.Counter](0, long)},
		"in every price": {num.Unit[ir.Counter](0, num.One), num.Unit[ir.Nonterminal](0, long.Neg())},
	} {
		if _, err := All(chain(2)).Weigh(ctx, Weights{Combination: y}); err != nil {
			t.Errorf("%s of a short chain: %v", name, err)
		}
		var exceeded *work.Exceeded
		if _, err := All(chain(100)).Weigh(ctx, Weights{Combination: y}); !errors.As(err, &exceeded) {
			t.Errorf("%s of a long chain: got %v, want a limit", name, err)
		}
	}
}
