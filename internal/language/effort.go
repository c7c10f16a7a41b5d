package language

import (
	"context"
	"errors"
	"iter"

	"github.com/zpump/zpump/internal/base/work"
	"github.com/zpump/zpump/internal/language/slice"
	"github.com/zpump/zpump/ir"
)

// SlicesWithin is Slices from length 0 for a caller that takes as many as a fixed effort gives. The two methods do not race, but
// follow each other with so many polls each (see work.Budget). So where it ends, with work.ErrSpent, does not depend on the clock.
func SlicesWithin(ctx context.Context, m *ir.Model, hi int, polls work.Steps) iter.Seq2[slice.Slice, error] {
	return explore(ctx, m, func(l *Language, yield func(slice.Slice) bool) (err error) {
		told, more := 0, true
		for _, bottomUp := range []bool{true, false} {
			t := slicing(told, min(hi, l.longest(), never-1))
			if t.lo > t.hi || !more {
				return nil
			}
			run := t.bySets(l)
			if bottomUp && l.reader != nil {
				run = t.bottomUp(l)
			} else if !bottomUp && l.reader == nil {
				run = t.byQuestions(l)
			}
			limited, release := work.Budget{Steps: polls}.Start(ctx)
			err = run(limited, func(s slice.Slice) bool {
				told, more = told+1, yield(s)
				return more
			})
			spent := work.Spent(limited)
			if release(); err != nil && spent {
				err = work.ErrSpent
			} else if !exceeded(err) && !errors.Is(err, slice.ErrValues) {
				return err
			}
		}
		return err
	})
}
