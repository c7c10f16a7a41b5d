package explain

import (
	"context"

	"github.com/zpump/zpump/internal/base/work"
)

// Shorter evidence is looked for only where a person would read it, and where that
// does not show in the time of a run. All bounds count steps, so the result is reproducible.

// The most productions of a grammar for each kind of attempt.
const (
	maxSmall = 400 // for smaller counts, a size or a degree
	maxTiny  = 100 // for guesses, each of which takes a product and a search to test
)

// maxCounters is the most that smaller counts are looked for with. Past it, the engine's witness is small already.
const maxCounters = 24

// The efforts, in polls of the context. Each is a few milliseconds at most.
const (
	memberEffort     = 30
	degreeEffort     = 100
	sizeEffort       = 15
	missingEffort    = 300
	expressionEffort = 150
)

// maxBriefSize bounds anything that a brief attempt builds.
const maxBriefSize = 5000

// briefly returns the context for an attempt that may be given up. Its stages are neither counted nor dumped.
func briefly(ctx context.Context, effort int) (context.Context, context.CancelFunc) {
	limits := work.LimitsOf(ctx)
	limits.Size = min(limits.Size, maxBriefSize)
	return work.WithEffort(work.WithObserver(work.WithLimits(ctx, limits), work.Observe(context.Background())), effort)
}
