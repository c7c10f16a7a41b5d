package zpump

import (
	"context"

	"github.com/zpump/zpump/internal/base/work"
)

// Limits bounds what is read and built. A zero field leaves that limit as it is.
type Limits struct {
	FileBytes int // bytes in one input file
	Nesting   int // depth of parentheses, formulas and XML elements
	Digits    int // decimal digits in one number of a model
	Reversals int // the reversal bound of a model
	Size      int // productions, transitions, subsets or clauses in any one thing that is built
}

// LimitError is the error for reaching a limit. Its field What names the things
// that grew too many, and Limit is their allowed number. Solve does not return
// it, but answers Unknown.
type LimitError = work.Exceeded

// WithLimits returns a context under which every call of this package keeps to l.
func WithLimits(ctx context.Context, l Limits) context.Context {
	return work.WithLimits(ctx, work.Limits(l))
}

// LimitsOf returns the limits in force under ctx, which are the defaults unless WithLimits changed them.
func LimitsOf(ctx context.Context) Limits { return Limits(work.LimitsOf(ctx)) }
