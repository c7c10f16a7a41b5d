package language

import (
	"context"
	"errors"
	"slices"
	"testing"

	"github.com/zpump/zpump/internal/base/work"
)

// counts yields 0 to below n, with some polls before each, and then returns end.
func counts(n, polls int, end error) method[int] {
	return func(ctx context.Context, yield func(int) bool) error {
		for i := range n {
			for range polls {
				if err := ctx.Err(); err != nil {
					return err
				}
			}
			if !yield(i) {
				return nil
			}
		}
		return end
	}
}

func TestRace(t *testing.T) {
	const forever = 1 << 30
	limit, otherLimit, fault := &work.Exceeded{}, &work.Exceeded{}, errors.New("fault")
	for name, c := range map[string]struct {
		methods []method[int]
		items   int
		err     error
	}{
		"the first stalls":         {[]method[int]{counts(4, forever, nil), counts(4, 100, nil)}, 4, nil},
		"the second stalls":        {[]method[int]{counts(4, 100, nil), counts(4, forever, nil)}, 4, nil},
		"the slower takes over":    {[]method[int]{counts(2, 1, limit), counts(4, 1000, nil)}, 4, nil},
		"both meet limits":         {[]method[int]{counts(2, 1, limit), counts(3, 1000, otherLimit)}, 3, limit},
		"a fault is not made good": {[]method[int]{counts(2, 1, fault), counts(4, 1000, nil)}, 2, fault},
	} {
		var got []int
		if err := race(t.Context(), c.methods, collect(&got)); !errors.Is(err, c.err) || !slices.Equal(got, []int{0, 1, 2, 3}[:c.items]) {
			t.Errorf("%s: got %v, %v", name, got, err)
		}
	}
}
