// Package effort has the constants that ration the search, each with its reason.
// None of them can change a verdict: they decide only which method finds it, and when.
package effort

import (
	"math"

	"github.com/zpump/zpump/internal/base/work"
)

// The first turns, in steps for each share.
const (
	// QuestionTurn is some tens of milliseconds, in which most questions end. They are then settled one
	// after the other, and each can use what those before it have found.
	QuestionTurn work.Steps = 1500
	// MethodTurn is about a millisecond, so that a method that needs no more does not wait long for it.
	MethodTurn work.Steps = 40
	// OutsideCall is charged before a call that cannot be paused, so that the other questions have a turn first.
	OutsideCall = 16 * QuestionTurn
)

// The shares of players.
const (
	Favored = 8 // the likeliest to answer
	Likely  = 3
	Reserve = 1 // it costs the favored one an eighth
)

// A product is simply built if it has at most a constant size, plus so much for each rule.
const (
	SmallProduct   = 2000 // of an intersection's automata
	ProductPerRule = 8
	SmallModes     = 2000 // of a machine's control and modes
	ModesPerRule   = 100
	// LargeIntersection is the rules beyond which the timeline's system is slower to solve than a small product.
	LargeIntersection = 10_000
	// WalkedProduct caps the product that is built after a walk, so that the other methods get their turn soon.
	WalkedProduct = 500_000
	// LargestView is the size at which a view is no help any more, unless the model itself is large.
	LargestView = 300_000
	ViewPerRule = 20
)

// On a Z-grammar.
const (
	// FewCounters is how many the linear passes are made for. With more, the engine is much faster than they are.
	FewCounters = 8
	// FewSplits is how often a grammar with few counters is split before counting joins in. Its passes are quick.
	FewSplits = 4
	// GuessedGrammar is the most productions for a first guess by local search, and GuessWork is how long that lasts.
	GuessedGrammar, GuessWork = 2000, 100_000
	// NarrowConflicts is how long the built-in SAT solver may search at a width below the proven one.
	NarrowConflicts = 20_000
	// A set to split on is made smaller by calls of the decider, each of which costs linear programs. The first
	// UntestedSplits make none, since most searches end with those. Each later one makes MoreTests more, up to MostTests.
	UntestedSplits, MoreTests, MostTests = 2, 4, 24
)

// Cases is for dividing a refutation into cases again, which only evidence needs.
var Cases = work.Budget{Steps: 20_000}

// The engine's efforts, in its own units of work, which take a few nanoseconds.
const (
	// WorkPerStep converts them into steps.
	WorkPerStep = 4096
	// The engine and the local search alternate in stretches that start at FirstStretch, plus so much for each production.
	FirstStretch, StretchPerProduction, LongestStretch = 1 << 20, 100, 1 << 24
	// FirstTimeline is for an intersection's first system, which mostly settles it, and RefinedTimeline for each later one.
	FirstTimeline, RefinedTimeline = 1_000_000_000, 50_000_000
)

// Unbounded returns the engine's work on counts that have no bounds, where it need not end.
// It grows as the cost of the other way does: the linear passes on each of several cases.
func Unbounded(productions, counters int) int {
	const base, perProduction, perPairOfCounters = 50e6, 1e4, 2e3
	return int(min(math.MaxInt/2, base+perProduction*float64(productions)+perPairOfCounters*float64(counters)*float64(counters)))
}

// CountingLead returns how long counting goes alone where it is favored. It mostly ends by then,
// and the steps of the linear passes on such a grammar are many times as long as its own.
func CountingLead(productions, counters int) work.Steps {
	const times = 4
	return work.Steps(times * (Unbounded(productions, counters) / WorkPerStep))
}
