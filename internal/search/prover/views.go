package prover

import (
	"context"
	"errors"
	"slices"

	"github.com/zpump/zpump/internal/base/work"
	"github.com/zpump/zpump/internal/search/sat"
	"github.com/zpump/zpump/ir"
)

// maxView is the size at which a view is no help any more, unless the model itself is large.
const maxView = 300_000

// ByViews answers a question about a machine with too many modes, or gives up with an error.
//
// It tracks one more counter at a time, and confines the earlier ones to the modes that
// the last example went through, so every view stays small. When that leaves no example,
// the counter that did it goes to the front, and one more counter stays unconfined.
// It ends with an example that tracks all counters, or a refutation that confines none.
func ByViews(ctx context.Context, m *ir.Model, setup sat.Setup, decider *Decider) (*Outcome, ir.View, error) {
	small := work.WithLimits(ctx, work.Limits{Size: min(maxView+20*len(m.Rules), work.LimitsOf(ctx).Size)})
	order := m.BoundedCounters()
	var modes [][]int32
	for unconfined, n := 1, 0; ; {
		view := ir.View{Tracked: slices.Clone(order[:n])}
		if n > unconfined {
			view.Modes = modes
		}
		work.Observe(ctx).Stage("lower")
		work.Observe(ctx).Count("views", 1)
		g, visited, err := view.Lower(small, m)
		if err != nil {
			return nil, view, errors.Join(errors.New("no few counters settle the question"), err)
		}
		work.Observe(ctx).Peak("productions", len(g.Productions))
		outcome, err := New(g, setup).Prove(ctx, decider)
		switch {
		case err != nil, outcome.Example == nil && view.Modes == nil, outcome.Example != nil && n == len(order):
			return outcome, view, err
		case outcome.Example != nil:
			modes, n = visited(outcome.Example.Derivation), n+1
		default:
			order = slices.Concat(order[n-1:n], order[:n-1], order[n:])
			unconfined++
			n = unconfined
		}
	}
}
