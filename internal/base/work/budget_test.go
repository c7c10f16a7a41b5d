package work_test

import (
	"context"
	"errors"
	"testing"

	"github.com/zpump/zpump/internal/base/work"
)

func TestABudgetEndsAfterItsSteps(t *testing.T) {
	for _, c := range []struct{ outer, inner, want work.Steps }{{100, 7, 7}, {5, 100, 5}} {
		outer, endOuter := work.Budget{Steps: c.outer}.Start(t.Context())
		inner, endInner := work.Budget{Steps: c.inner}.Start(outer)
		ctx, polls := work.WithLimits(inner, work.Limits{}), work.Steps(0)
		for ctx.Err() == nil {
			polls++
		}
		if polls > c.want || polls < c.want-2 || !errors.Is(context.Cause(ctx), work.ErrSpent) {
			t.Errorf("%+v: ended after %d polls with %v", c, polls, context.Cause(ctx))
		}
		endInner()
		endOuter()
	}
}
