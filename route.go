package zpump

import (
	"context"
	"errors"

	"github.com/zpump/zpump/frontend"
	"github.com/zpump/zpump/internal/base/work"
	"github.com/zpump/zpump/internal/kernel/proof"
	"github.com/zpump/zpump/internal/search/intersect"
	"github.com/zpump/zpump/internal/search/prover"
	"github.com/zpump/zpump/ir"
)

// prove settles q from the model's Z-grammar. Where that would be large, it first tries a detour that does without.
func (s *solver) prove(ctx context.Context, q asked, hurried bool) (*fact, error) {
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	if s.deciders[q.text] == nil {
		s.deciders[q.text] = prover.For(q.goal)
	}
	var f *fact
	var detourErr error
	switch {
	case s.grammar != nil:
	case s.source.Kind == ir.KindIntersection:
		f, detourErr = s.withoutProduct(ctx, q)
	case s.route == ir.Automatic && len(s.source.BoundedCounters()) > 1 && !s.lowerIfSmall(ctx, smallModes+modesPerRule*len(s.source.Rules)):
		if hurried {
			return nil, prover.ErrDeferred
		}
		f, detourErr = s.byViews(ctx, q)
	}
	if f != nil {
		return f, nil
	}
	if err := s.lower(ctx); err != nil {
		return nil, errors.Join(detourErr, err)
	}
	prove := s.prover.Prove
	if hurried {
		prove = s.prover.Try
	}
	outcome, err := prove(ctx, s.deciders[q.text])
	if reduced := s.prover.Reduced(); reduced != nil && !s.dumpedReduced {
		s.dumpedReduced = true
		err = errors.Join(err, dump(ctx, "reduced", reduced.Model))
	}
	if err != nil {
		return nil, err
	}
	return &fact{asked: q, has: outcome.Example != nil, outcome: outcome}, nil
}

// An intersection's product and a machine's modes are simply built up to a constant size, plus so much for each rule.
const (
	smallProduct      = 2000
	productPerRule    = 8
	largeIntersection = 10_000 // rules
	smallModes        = 2000
	modesPerRule      = 100
)

// lowerIfSmall is lower by the route Modes, unless that passes a size.
func (s *solver) lowerIfSmall(ctx context.Context, size int) bool {
	if !s.large {
		s.large = s.lowerBy(work.WithLimits(ctx, work.Limits{Size: min(size, work.LimitsOf(ctx).Size)}), ir.Modes) != nil
	}
	return !s.large
}

// byViews tries to answer a question about a machine with many modes from parts of it.
func (s *solver) byViews(ctx context.Context, q asked) (*fact, error) {
	outcome, view, err := prover.ByViews(ctx, s.source, s.engine, s.deciders[q.text])
	if err != nil {
		return nil, err
	}
	return &fact{asked: q, has: outcome.Example != nil, outcome: outcome, view: &view}, nil
}

// withoutProduct tries to answer a question about an intersection from its automata's timeline.
func (s *solver) withoutProduct(ctx context.Context, q asked) (*fact, error) {
	// The timeline suits many small automata, and the product suits a large one that it hardly grows.
	rules := len(s.source.Rules)
	if (q.Property != proof.Nonempty || rules > largeIntersection) && s.lowerIfSmall(ctx, smallProduct+productPerRule*rules) {
		return nil, nil
	}
	var outcome intersect.Outcome
	var err error
	if q.Property == proof.Nonempty {
		outcome, err = intersect.Solve(ctx, s.source, s.engine)
	} else {
		outcome, err = intersect.Pump(ctx, s.source, q.goal, s.engine)
	}
	if err != nil {
		return nil, err
	}
	return &fact{asked: q, has: outcome.Run != nil || outcome.Family != nil, intersection: &outcome, run: outcome.Run}, nil
}

// lower makes the grammar and its prover available.
func (s *solver) lower(ctx context.Context) error {
	if s.grammar == nil && s.lowerErr == nil {
		s.lowerErr = s.lowerBy(ctx, s.route)
	}
	return s.lowerErr
}

func (s *solver) lowerBy(ctx context.Context, route ir.Route) (err error) {
	work.Observe(ctx).Stage("lower")
	if s.grammar, err = ir.Lower(ctx, s.source, route); err != nil {
		return err
	}
	work.Observe(ctx).Peak("productions", len(s.grammar.Productions))
	s.prover = prover.New(s.grammar, s.engine)
	return dump(ctx, "grammar", s.grammar.Model)
}

// dump prints a stage's output as a model, if the observer wants it.
func dump(ctx context.Context, stage string, model func() *ir.Model) error {
	if w := work.Observe(ctx).Dump(stage); w != nil {
		return frontend.Write(w, model())
	}
	return nil
}
