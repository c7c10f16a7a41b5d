// Package compare sets two languages against each other. In go two models of any kinds; out comes,
// for each direction, a proof that one lies in the other, a word that shows it does not, or the
// length up to which it does.
//
// The question is undecidable even for plain grammars. methods.go lists what is tried, and in what order.
package compare

import (
	"cmp"
	"context"
	"errors"
	"math"

	"github.com/zpump/zpump/internal/base/work"
	"github.com/zpump/zpump/internal/kernel/slp"
	"github.com/zpump/zpump/internal/language/compare/sentence"
	"github.com/zpump/zpump/internal/language/restrict"
	"github.com/zpump/zpump/internal/num"
	"github.com/zpump/zpump/ir"
)

// Verdict says whether the inner side's words are all words of the outer side.
type Verdict uint8

// The verdicts.
const (
	Unknown Verdict = iota
	Yes
	No
)

// Answer is the result for one direction.
type Answer struct {
	Verdict Verdict
	Method  Method // unless Unknown

	// Word is in the inner side and not in the outer one.
	Word     slp.Word
	Shortest bool
	Untested bool // Word rests on an exact method alone, being too long to test letter by letter
	// Run is how the inner side accepts Word. It is nil for a long word.
	Run *ir.Run
	// Inner and Outer are the sides over the letters of both. Word and Run are in their terms.
	Inner, Outer *ir.Model

	// AgreeUpTo is a length up to which the outer side has every word of the inner one, or -1. For Yes it is math.MaxInt.
	AgreeUpTo int
	// Obstacle is, for Unknown, what stopped the work or an exact method. It is nil if no such method applies.
	Obstacle error
}

// Models compares a with b: subset says whether a lies in b, and superset whether b lies in a.
// If maxLength is positive, slices are compared up to that length, whatever the effort.
func Models(ctx context.Context, a, b *ir.Model, maxLength int) (subset, superset Answer) {
	left, right, err := restrict.Align(ctx, a, b)
	if err != nil {
		return Answer{Inner: a, Outer: b, AgreeUpTo: -1, Obstacle: err}, Answer{Inner: b, Outer: a, AgreeUpTo: -1, Obstacle: err}
	}
	p := newPair(ctx, left, right, maxLength)
	defer func() { p.scan.close() }()
	both := [2]*inclusion{p.inclusion(0), p.inclusion(1)}
	for _, at := range attempts {
		for _, c := range both {
			c.attempt(ctx, at)
		}
	}
	return both[0].Answer, both[1].Answer
}

// pair is what the two directions share.
type pair struct {
	sides     [2]*side
	maxLength int
	scan      *scan
}

func newPair(ctx context.Context, left, right *ir.Model, maxLength int) *pair {
	return &pair{sides: [2]*side{newSide(ctx, left), newSide(ctx, right)}, maxLength: maxLength}
}

// inclusion is the work on one direction.
type inclusion struct {
	*pair
	Answer
	direction    int // the index of the inner side
	inner, outer *side
	leads        []sentence.Lead // where the induction has failed
}

func (p *pair) inclusion(direction int) *inclusion {
	inner, outer := p.sides[direction], p.sides[1-direction]
	return &inclusion{pair: p, Answer: Answer{Inner: inner.model, Outer: outer.model, AgreeUpTo: -1}, direction: direction, inner: inner, outer: outer}
}

// finding is what one attempt has found.
type finding struct {
	verdict  Verdict
	word     slp.Word
	shortest bool
}

// attempt makes an attempt, if it can still improve the answer.
func (c *inclusion) attempt(ctx context.Context, at attempt) {
	if c.Verdict == Yes || c.Shortest || c.Verdict == No && (at.gives == proofs || at.gives == words) {
		return
	}
	if at.needs == manyModes && (c.inner.err == nil || len(c.inner.model.BoundedCounters()) == 0 || c.Verdict == No) {
		return
	}
	err := ctx.Err()
	if at.needs == lowered {
		err = cmp.Or(err, c.inner.err, c.outer.err)
	}
	if err != nil {
		c.Obstacle = err
		return
	}
	effort := at.effort
	if c.Verdict == No && effort == unlimited {
		effort = shortening
	}
	work.Observe(ctx).Stage(string(at.method))
	f, err := at.try(c, ctx, effort.of(ctx, c.inner.size+c.outer.size))
	if err == nil {
		err = c.adopt(ctx, at.method, f)
	}
	if err != nil {
		c.Obstacle = err
	}
	if c.Verdict == No && !num.Of(c.AgreeUpTo+1).Less(c.Word.Len()) {
		c.Shortest = true
	}
}

var errContradiction = errors.New("internal error: two ways of comparing the languages contradict each other")

// adopt makes a finding the answer. It first tests a word on both sides, by means that no method here shares.
func (c *inclusion) adopt(ctx context.Context, method Method, f finding) error {
	switch {
	case f.verdict == Unknown:
		return nil
	case f.verdict == Yes && c.Verdict == No:
		return errContradiction
	case f.verdict == Yes:
		c.Verdict, c.Method, c.AgreeUpTo = Yes, method, math.MaxInt
		return nil
	case c.Verdict == No && !f.word.Len().Less(c.Word.Len()):
		c.Shortest = f.shortest
		return nil
	}
	run, tested, err := c.confirm(ctx, f.word)
	if err == nil {
		c.Verdict, c.Method, c.Word, c.Shortest, c.Run, c.Untested = No, method, f.word, f.shortest, run, !tested
	}
	return err
}

// A word of up to longestSentence letters is always tested. A longer one, which only
// an exact method gives, is tested as far as these allow.
const (
	longestRun    = 2000      // letters of a word whose run is kept
	longestTested = 1_000_000 // letters
	testingPolls  = 20_000
)

// confirm tests that the inner side has a word and the outer side lacks it.
func (c *inclusion) confirm(ctx context.Context, w slp.Word) (run *ir.Run, tested bool, err error) {
	word, fits := w.Letters(longestTested)
	if !fits {
		return nil, false, nil
	}
	long := len(word) > longestSentence
	if long {
		var release context.CancelFunc
		ctx, release = work.Budget{Steps: testingPolls}.Start(ctx)
		defer release()
	}
	var inside, outside bool
	if len(word) <= longestRun {
		run, err = c.inner.run(ctx, word)
		inside = run != nil
	} else {
		inside, err = c.inner.accepts(ctx, word)
	}
	if err == nil {
		outside, err = c.outer.accepts(ctx, word)
	}
	switch {
	case err != nil && long:
		return run, false, nil
	case err == nil && (!inside || outside):
		err = errContradiction
	}
	return run, true, err
}

// wanted returns the greatest length at which a word would improve the answer.
func (c *inclusion) wanted() int {
	if n, fits := c.Word.Len().Int64(); c.Verdict == No && fits && n < math.MaxInt32 {
		return int(n) - 1
	}
	return math.MaxInt32
}
