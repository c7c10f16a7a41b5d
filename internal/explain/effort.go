package explain

import (
	"context"

	"github.com/zpump/zpump/internal/base/work"
	"github.com/zpump/zpump/internal/search"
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

// The budgets. Each is a few milliseconds at most.
var (
	memberEffort     = work.Budget{Steps: 30, Size: maxBriefSize}
	degreeEffort     = work.Budget{Steps: 100, Size: maxBriefSize}
	sizeEffort       = work.Budget{Steps: 15, Size: maxBriefSize}
	missingEffort    = work.Budget{Steps: 300, Size: maxBriefSize}
	expressionEffort = work.Budget{Steps: 150, Size: maxBriefSize}
)

// clashEffort is the budget for a simple reason that a language is empty. It grows with the grammar that the search has built.
func clashEffort(f *search.Finding) work.Budget {
	const fixed, passes, largest = 300, 6, 100_000
	size := 0
	if f.Outcome != nil {
		size = min(2*len(f.Outcome.Grammar.Productions), largest)
	}
	return work.Budget{Steps: work.Steps(fixed + passes*size/termsPerStep), Size: max(size, maxBriefSize)}
}

// termsPerStep is how many productions or demands such a search looks at in a step.
const termsPerStep = 128

// How complex such a reason may be.
const (
	maxDemands     = 24 // that are looked at together
	maxClashes     = 4  // one for each branch of the condition
	maxReasonTerms = 32
	// maxWideSize bounds rules times counters where those are too many to look at together. On Petri nets, trying each in vain took as long as the search.
	maxWideSize = 20_000
)

// maxBriefSize bounds anything that such an attempt builds.
const maxBriefSize = 5000

// unobserved returns a context whose stages are neither counted nor dumped.
func unobserved(ctx context.Context) context.Context {
	return work.WithObserver(ctx, work.Observe(context.Background()))
}
