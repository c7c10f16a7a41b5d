package work_test

import (
	"context"
	"errors"
	"testing"

	"github.com/zpump/zpump/internal/base/work"
)

func TestEffortEndsAfterItsPolls(t *testing.T) {
	for _, c := range []struct{ outer, inner, want int }{{100, 7, 7}, {5, 100, 5}} {
		outer, endOuter := work.WithEffort(t.Context(), c.outer)
		inner, endInner := work.WithEffort(outer, c.inner)
		ctx, polls := work.WithLimits(inner, work.Limits{}), 0
		for ctx.Err() == nil {
			polls++
		}
		if polls > c.want || polls < c.want-2 || !errors.Is(context.Cause(ctx), work.ErrEffort) {
			t.Errorf("%+v: ended after %d polls with %v", c, polls, context.Cause(ctx))
		}
		endInner()
		endOuter()
	}
}
