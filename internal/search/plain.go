package search

import (
	"context"

	"github.com/zpump/zpump/internal/kernel/proof"
	"github.com/zpump/zpump/internal/search/intersect"
	"github.com/zpump/zpump/internal/search/walk"
	"github.com/zpump/zpump/ir"
)

// isPlainIntersection holds for the emptiness of an intersection without counters, which needs no arithmetic.
func (s *Searcher) isPlainIntersection(_ context.Context, a attempt) bool {
	return a.Property == proof.Nonempty && s.grammar == nil && s.model.Kind == ir.KindIntersection && len(s.model.Counters) == 0
}

// byWalk looks for a word in the product as it goes. If there is none, a product of about the size that it has seen is the proof.
func (s *Searcher) byWalk(ctx context.Context, a attempt) (*Finding, error) {
	run, steps, err := walk.Run(ctx, s.model)
	switch {
	case err == nil:
		return OnIntersection(a.Question, intersect.Outcome{Run: run}), nil
	case s.lowerIfSmall(ctx, smallProduct+productPerRule*len(s.model.Rules)+min(steps, maxWalkedProduct)):
		return s.byGrammar(ctx, a)
	}
	return nil, err
}

// maxWalkedProduct caps the product that is built after a walk, so that the other methods get their turn soon.
const maxWalkedProduct = 500_000
