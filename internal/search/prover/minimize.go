package prover

import (
	"context"
	"errors"
	"fmt"

	"github.com/zpump/zpump/internal/base/work"
	"github.com/zpump/zpump/internal/kernel/cases"
	"github.com/zpump/zpump/internal/kernel/linear"
	"github.com/zpump/zpump/internal/kernel/parikh"
	"github.com/zpump/zpump/internal/kernel/proof"
	"github.com/zpump/zpump/internal/num"
	"github.com/zpump/zpump/internal/search/engine"
)

// Minimize looks for a derivation whose productions cost least in sum. Costs may have any sign.
// It returns the best that it has found, or nil, and whether there is none better. It gives up after
// a bounded effort, as it must where there is no least cost. The outcome has no steps.
func (p *Prover) Minimize(ctx context.Context, cost []num.Int) (best *Outcome, least bool, err error) {
	if p.g.Guards != nil {
		return nil, false, nil
	}
	k, err := newCounting(ctx, cases.All(p.g), parikh.Scope{}, false, cost)
	if err != nil {
		return nil, false, err
	}
	work.Observe(ctx).Stage("search")
	values, err := k.solver.Minimize(ctx, linear.Sum{Terms: num.Sparse[linear.Unknown](cost)}, unboundedEffort(p.g))
	if least = err == nil; errors.Is(err, engine.ErrGaveUp) || errors.Is(err, engine.ErrTooLarge) {
		err = nil
	}
	if values == nil {
		return nil, least, err
	}
	best = &Outcome{Grammar: p.g, Example: &proof.Example{Witness: cases.Witness{Derivation: k.read(values).counts}}}
	if err := best.Example.Witness.Check(p.g); err != nil {
		return nil, false, fmt.Errorf("internal error: the witness does not check: %w", err)
	}
	return best, least, err
}
