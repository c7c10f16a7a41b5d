package compare

import (
	"context"

	"github.com/zpump/zpump/internal/base/work"
)

// Method names a way to settle an inclusion.
type Method string

// The methods.
const (
	Identical     Method = "identical"
	Slices        Method = "slices"
	Regular       Method = "regular"
	Induction     Method = "induction"
	Sentences     Method = "sentences"
	Deterministic Method = "deterministic"
	Bounded       Method = "bounded"
	Emptiness     Method = "emptiness"
)

// attempt is a method with an effort. Its function returns no verdict where the method does not apply.
type attempt struct {
	method Method
	try    func(c *inclusion, ctx context.Context, effort int) (finding, error)
	gives  outcomes
	needs  input
	effort effort
}

// attempts is the order in which an inclusion is tried, until it is proved or has a word that is known to be shortest.
// The quick tries come before the exact methods, whose questions to the search may take any time. Efforts
// count polls of the context for Slices, steps of the parser for Induction and Sentences, and else things that are built.
var attempts = []attempt{
	{Identical, (*inclusion).byIdentity, proofs, anyModels, unlimited},
	{Slices, (*inclusion).byShortSlices, shortestWords, anyModels, effort{base: 100}},
	{Regular, budgeted((*inclusion).byRegularOnRules), decisions, manyModes, unlimited},
	{Emptiness, budgeted((*inclusion).byWitness), decisions, manyModes, effort{base: 2_000_000, each: 100}},
	{Regular, budgeted((*inclusion).byRegular), decisions, lowered, effort{base: 50_000, each: 10}},
	{Induction, (*inclusion).byMatching, proofs, lowered, effort{base: 2_000_000, each: 20_000, most: 400_000_000}},
	{Sentences, (*inclusion).bySentences, words, lowered, effort{base: 1_000_000, each: 3_000, most: 50_000_000}},
	{Induction, (*inclusion).byInduction, proofs, lowered, effort{base: 12_000_000, each: 30_000, most: 300_000_000}},
	{Sentences, (*inclusion).bySentences, words, lowered, effort{base: 2_000_000, each: 50_000, most: 300_000_000}},
	{Regular, budgeted((*inclusion).byRegular), decisions, lowered, unlimited},
	{Deterministic, budgeted((*inclusion).byDeterministic), decisions, lowered, unlimited},
	{Bounded, budgeted((*inclusion).byBounded), decisions, lowered, unlimited},
	{Bounded, budgeted((*inclusion).byGrowth), words, lowered, unlimited},
	{Slices, (*inclusion).byLongSlices, shortestWords, anyModels, effort{base: 1_500}},
}

// outcomes says what an attempt can find.
type outcomes uint8

const (
	proofs outcomes = iota
	words           // of any length
	shortestWords
	decisions // a proof or a shortest word
)

// input says what an attempt works on.
type input uint8

const (
	anyModels input = iota
	lowered         // the sides' grammars, which may be too large to build
	manyModes       // an inner machine whose modes are too many for that
)

// effort is how much an attempt may do. It never depends on the clock.
type effort struct {
	base int
	each int // more for each production of either side
	most int // the cap on the sum, if there is one
}

var (
	// unlimited is bounded by the user's limits alone.
	unlimited = effort{}
	// shortening stands in for unlimited once there is a word, and only a shorter one is to be gained.
	shortening = effort{base: 50_000, each: 10}
	// lowering is for the grammar of each side.
	lowering = effort{base: 400_000, each: 10}
)

// of returns the effort for so many productions, or 0 for unlimited. A user who multiplies the size limit multiplies it too.
func (e effort) of(ctx context.Context, productions int) int {
	n := e.base + e.each*productions
	if e.most > 0 {
		n = min(n, e.most)
	}
	const mostTimes = 1000 // far from an overflow
	return n * min(max(work.LimitsOf(ctx).Size/work.Defaults.Size, 1), mostTimes)
}

// stepsOf returns a total that refuses after so many steps.
func stepsOf(ctx context.Context, steps int) *work.Total {
	return work.NewTotal(work.WithLimits(ctx, work.Limits{Size: steps}), "steps")
}

// thingsPerPoll turns an effort into one for the search, which polls its context but builds little.
const thingsPerPoll = 10

// budgeted makes an attempt of an exact method. Running out of the budget is no error.
func budgeted(method func(*inclusion, context.Context) (finding, error)) func(*inclusion, context.Context, int) (finding, error) {
	return func(c *inclusion, ctx context.Context, effort int) (finding, error) {
		limited, end := work.Budget{Steps: work.Steps(effort / thingsPerPoll), Size: effort}.Start(ctx)
		defer end()
		if f, err := method(c, limited); err == nil || effort == 0 {
			return f, err
		}
		return finding{}, ctx.Err()
	}
}
