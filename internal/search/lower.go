package search

import (
	"context"

	"github.com/zpump/zpump/frontend"
	"github.com/zpump/zpump/internal/base/work"
	"github.com/zpump/zpump/internal/search/prover"
	"github.com/zpump/zpump/ir"
)

// Grammar returns the model's Z-grammar. It lowers the model at most once.
func (s *Searcher) Grammar(ctx context.Context) (*ir.Grammar, error) {
	if err := s.lowering.Acquire(ctx); err != nil {
		return nil, err
	}
	defer s.lowering.Release()
	if s.grammar == nil && s.lowerErr == nil {
		err := s.lowerBy(ctx, s.Route)
		if err != nil && ctx.Err() != nil { // another question may have more time
			return nil, err
		}
		s.lowerErr = err
	}
	return s.grammar, s.lowerErr
}

// RouteTaken returns the route by which the model was lowered, or ir.Automatic if it was not.
func (s *Searcher) RouteTaken() ir.Route {
	if s.grammar == nil {
		return ir.Automatic
	}
	return s.grammar.Source.Route
}

// lowerIfSmall lowers the model by the route Modes, unless that passes a size.
func (s *Searcher) lowerIfSmall(ctx context.Context, size int) bool {
	if s.large || s.lowering.Acquire(ctx) != nil {
		return s.grammar != nil
	}
	defer s.lowering.Release()
	if s.grammar == nil && !s.large {
		s.large = s.lowerBy(work.WithSize(ctx, size), ir.Modes) != nil && ctx.Err() == nil
	}
	return s.grammar != nil
}

func (s *Searcher) lowerBy(ctx context.Context, route ir.Route) (err error) {
	work.Observe(ctx).Stage("lower")
	if s.grammar, err = ir.Lower(ctx, s.model, route); err != nil {
		return err
	}
	work.Observe(ctx).Peak("productions", len(s.grammar.Productions))
	s.prover = prover.New(s.grammar, s.SAT)
	return dump(ctx, "grammar", s.grammar.Model)
}

// dump prints a stage's output as a model, if the observer wants it.
func dump(ctx context.Context, stage string, model func() *ir.Model) error {
	if w := work.Observe(ctx).Dump(stage); w != nil {
		return frontend.Write(w, model())
	}
	return nil
}
