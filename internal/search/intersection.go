package search

import (
	"context"

	"github.com/zpump/zpump/internal/kernel/proof"
	"github.com/zpump/zpump/internal/search/effort"
	"github.com/zpump/zpump/internal/search/intersect"
	"github.com/zpump/zpump/internal/search/walk"
	"github.com/zpump/zpump/ir"
)

// isIntersection holds for a built-in question about an intersection that has not been multiplied out.
func (a *attempt) isIntersection() bool {
	return a.grammar == nil && !a.Whole && a.model.Kind == ir.KindIntersection && a.Property != custom
}

func (a *attempt) smallProduct() int {
	return effort.SmallProduct + effort.ProductPerRule*len(a.model.Rules)
}

// isPlainIntersection holds for the emptiness of an intersection without counters, which needs no arithmetic.
func (a *attempt) isPlainIntersection(context.Context) bool {
	return a.isIntersection() && a.Property == proof.Nonempty && len(a.model.Counters) == 0
}

// byWalk looks for a word in the product as it goes. If there is none, a product of about the size that it has seen is the proof.
func (a *attempt) byWalk(ctx context.Context) (*Finding, error) {
	run, steps, err := walk.Run(ctx, a.model)
	if err == nil {
		return OnIntersection(a.Question, intersect.Outcome{Run: run}), nil
	}
	if a.lowerIfSmall(ctx, a.smallProduct()+min(steps, effort.WalkedProduct)) {
		return nil, nil
	}
	return nil, err
}

// productIsLarge holds for an intersection that is better not multiplied out.
// The timeline suits many small automata, and the product suits a large one that it hardly grows.
func (a *attempt) productIsLarge(ctx context.Context) bool {
	return a.isIntersection() && (a.isPlainIntersection(ctx) ||
		a.Property == proof.Nonempty && len(a.model.Rules) <= effort.LargeIntersection || !a.lowerIfSmall(ctx, a.smallProduct()))
}

// timelineShare lets the walk go first, and the product that the walk leaves.
func (a *attempt) timelineShare() int {
	if a.running(walking) || a.grammar != nil && a.players[timeline].Spent == 0 {
		return 0
	}
	return effort.Favored
}

// byTimeline works on an intersection's automata, without their product.
func (a *attempt) byTimeline(ctx context.Context) (*Finding, error) {
	var outcome intersect.Outcome
	var err error
	if a.Property == proof.Nonempty {
		outcome, err = intersect.Solve(ctx, a.model, a.SAT)
	} else {
		outcome, err = intersect.Pump(ctx, a.model, a.Goal(), a.SAT)
	}
	if err != nil {
		return nil, err
	}
	return OnIntersection(a.Question, outcome), nil
}
