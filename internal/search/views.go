package search

import (
	"context"
	"errors"
	"slices"

	"github.com/zpump/zpump/internal/base/work"
	"github.com/zpump/zpump/internal/search/effort"
	"github.com/zpump/zpump/internal/search/prover"
	"github.com/zpump/zpump/internal/search/sat"
	"github.com/zpump/zpump/ir"
)

func (a *attempt) viewsMayHelp(ctx context.Context) bool { return a.bounded > 1 && a.hasModes(ctx) }

func (a *attempt) viewsShare() int {
	if a.modesAreFew() {
		return 0
	}
	return a.productShare(views, effort.ViewsLead, effort.ViewsStep)
}

// byViews works on parts of a machine, each of which tracks only some counters or modes.
func (a *attempt) byViews(ctx context.Context) (*Finding, error) {
	outcome, view, err := byViews(ctx, a.model, a.SAT, a.decider)
	if err != nil {
		return nil, err
	}
	f := OnGrammar(a.Question, outcome)
	f.View = &view
	return f, nil
}

// byViews answers a question about a machine with too many modes, or gives up with an error.
//
// It tracks one more counter at a time, and confines the earlier ones to the modes that
// the last example went through, so every view stays small. When that leaves no example,
// the counter that did it goes to the front, and one more counter stays unconfined.
// It ends with an example that tracks all counters, or a refutation that confines none.
func byViews(ctx context.Context, m *ir.Model, setup sat.Setup, decider *prover.Decider) (*prover.Outcome, ir.View, error) {
	small := work.WithSize(ctx, effort.LargestView+effort.ViewPerRule*len(m.Rules))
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
		outcome, err := prove(ctx, prover.New(g, setup), decider)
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
