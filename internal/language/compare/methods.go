package compare

import (
	"context"

	"github.com/zpump/zpump/internal/base/work"
)

// Method names a way to settle an inclusion.
type Method string

// The methods.
const (
	Slices        Method = "slices"
	Regular       Method = "regular"
	Induction     Method = "induction"
	Sentences     Method = "sentences"
	Deterministic Method = "deterministic"
	Bounded       Method = "bounded"
)

// attempt is a method with an effort. Its function returns no verdict where the method does not apply.
type attempt struct {
	method Method
	try    func(*inclusion, context.Context) (finding, error)
	gives  outcomes
	effort effort
}

// attempts is the order in which an inclusion is tried, until it is proved or has a word that is known to be
// shortest. All with a fixed effort come before the exact methods, whose questions to the search may take any time.
var attempts = []attempt{
	{Slices, (*inclusion).bySlices, shortestWords, effort{base: 3_000, each: 4}},
	{Regular, (*inclusion).byRegular, decisions, effort{base: 50_000, each: 10}},
	{Induction, (*inclusion).byMatching, proofs, effort{base: 2_000_000, each: 20_000, most: 400_000_000}},
	{Sentences, (*inclusion).bySentences, words, effort{base: 1_000_000, each: 3_000, most: 50_000_000}},
	{Induction, (*inclusion).byInduction, proofs, effort{base: 8_000_000, each: 30_000, most: 300_000_000}},
	{Regular, (*inclusion).byRegular, decisions, unlimited},
	{Deterministic, (*inclusion).byDeterministic, decisions, unlimited},
	{Bounded, (*inclusion).byBounded, decisions, unlimited},
	{Bounded, (*inclusion).byGrowth, words, unlimited},
	{Sentences, (*inclusion).bySentences, words, effort{base: 5_000_000, each: 50_000, most: 300_000_000}},
	{Slices, (*inclusion).byLongSlices, shortestWords, effort{base: 60_000, each: 10}},
}

// outcomes says what an attempt can find.
type outcomes uint8

const (
	proofs        outcomes = iota
	words                  // of any length
	shortestWords          // and it needs no lowered grammars
	decisions              // a proof or a shortest word
)

// effort is the size limit under which an attempt runs: for Induction and Sentences in steps of
// the parser, and for the others in things that are built. It never depends on the clock.
type effort struct {
	base int
	each int // more for each production of either side
	most int // if not 0, the cap on the sum; otherwise the user's size limit is the cap
}

var (
	// unlimited leaves the user's size limit as it is.
	unlimited = effort{}
	// shortening stands in for unlimited once there is a word, and only a shorter one is to be gained.
	shortening = effort{base: 50_000, each: 10}
	// lowering is for the grammar of each side.
	lowering = effort{base: 400_000, each: 10}
)

// apply returns a context with the effort for so many productions as its size limit.
func (e effort) apply(ctx context.Context, productions int) context.Context {
	if e == unlimited {
		return ctx
	}
	limit := work.LimitsOf(ctx).Size
	size := e.base + e.each*productions
	if e.most > 0 {
		size = min(size, e.most)
	} else {
		size = min(size, limit)
	}
	// A user who raises the limit asks for more effort everywhere.
	return work.WithLimits(ctx, work.Limits{Size: size * min(max(limit/work.Defaults.Size, 1), maxRaise)})
}

// maxRaise keeps a raised effort from overflowing.
const maxRaise = 1000
