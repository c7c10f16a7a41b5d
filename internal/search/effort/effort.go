// Package effort has the constants that ration the search, each with its reason.
// None of them can change a verdict: they decide only which method finds it, and when.
package effort

import (
	"context"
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

// On a machine's own rules.
const (
	// QueryTurn is a third of a millisecond. Small machines are mostly settled in the first round, by one of the methods.
	QueryTurn work.Steps = 16
	// These methods go alone for ViewsLead, some tens of milliseconds, and then get ViewsStep steps for each one of the views.
	// A step of building a product takes several times as long as theirs.
	ViewsLead, ViewsStep work.Steps = 2500, 16
	// LoweringLead and LoweringStep are the same for the whole product, which would fill the memory in seconds.
	LoweringLead, LoweringStep work.Steps = 50_000, 64
	// SpelledRun is the most rules of a run that is written out. A longer one keeps its loops.
	SpelledRun = 100_000
	// FewBounded is the most reversal-bounded counters whose product is mostly small, and so is tried first.
	FewBounded = 5
	// ProductLead is how long the methods on a small product go alone.
	ProductLead work.Steps = 2000
	// PairedTouches is the most counters of a rule from which pairs are guessed, and MostPairs the most guesses in all states together.
	PairedTouches, MostPairs = 8, 50_000
	// BoundsPerStep converts the work of these methods, in bounds looked at, into steps.
	BoundsPerStep = 2000
	// MostSingles is the states times the quantities for which single facts still fit in some hundred megabytes.
	MostSingles = 1_500_000
	// SingleRounds is how often they are looked for, forwards and backwards in turn. Later rounds rarely add any.
	SingleRounds = 4
	// MostBounds is what the cubes of one search may have together, and MostSuccessors what the forward search may queue. Each takes about 60 MB.
	MostBounds, MostSuccessors = 2_000_000, 800_000
	// RuleCounts is the engine's work on one solution for the counts of rules, where it need not end: some seconds.
	RuleCounts = 1_000_000_000
	// Greed is the weight of the state equation's distance, against the rules already taken. A run need not be the shortest.
	Greed = 3
	// PreferredBoost is how many successors from the relaxed plan are tried in a row after progress.
	PreferredBoost = 100
	// VisitsPerMove is how many visits to one state with the same phases count as one more move in the estimate.
	VisitsPerMove = 4
	// Offers is how many runs or counts a method may find that turn out to be of no use.
	// The backward search has more, as it ignores the bound on reversals and the order on the stack.
	Offers, BackwardOffers = 64, 1000
	// Congruences is how many targets, and how many rules, are tried for one. Each costs a normal form.
	Congruences = 4
	// CycleSearch is the states in which the way back of a cycle is looked for.
	CycleSearch = 32
	// OrderingPerRule is the tries for each rule that counts use. An order that exists is mostly found with no backtracking.
	OrderingPerRule = 20
	// QueryGrowth is how many times the budget of a query each further pass over the pumps has. The passes before cost a fraction of the last.
	QueryGrowth = 6
	// CutsPerPass is after how many queries that run out of it a pass ends. All the others may be as hard.
	CutsPerPass = 8
	// PairsShare is about what all other methods have together, four times over.
	PairsShare = 32
	// ModesPerEmptiness is after how many queries of modes one is spent on whether there is a word at all.
	ModesPerEmptiness = 16
	// PumpRounds is so many rounds of the pumps that rules outside loops rarely cancel them.
	PumpRounds = 6
	// Partners is how many places are tried for the other side of pumps on the stack.
	Partners = 4
	// Canceling is the engine's work on the growth of loops, which is a linear program in all but name.
	Canceling = 20_000_000
	// TidyProof is the facts times the rules up to which a proof is checked again without each of its cubes. That takes a millisecond or two.
	TidyProof = 2000
	// MinimalTests is the calls of a decider that are spent on making a set of rules smaller. For a proof, they may look at MinimalWork rules in all.
	MinimalTests, MinimalWork = 64, 20_000
)

// Refinement is for an invariant that rules out the end of some counts.
var Refinement = work.Budget{Steps: 500}

// FirstQuery returns the budget for each mode in the first pass over the pumps of a machine with so many rules. Most are settled within it.
func FirstQuery(rules int) work.Budget {
	const base, perRule = 400, 4
	return work.Budget{Steps: work.Steps(base + perRule*rules)}
}

// Lowering returns the steps that it takes to build so many productions.
func Lowering(productions int) work.Steps {
	const perStep = 128
	return work.Steps(productions / perStep)
}

// Scaled returns a bound in proportion to the size limit. A user who lowers that gets an end sooner, and one who raises it a longer search.
func Scaled(ctx context.Context, n int) int {
	return int(min(math.MaxInt/2, float64(n)*float64(work.LimitsOf(ctx).Size)/float64(work.Defaults.Size))) + 1
}
