package measure

import (
	"context"
	"errors"
	"slices"

	"github.com/zpump/zpump/internal/base/turns"
	"github.com/zpump/zpump/internal/base/work"
	"github.com/zpump/zpump/internal/kernel/proof"
	"github.com/zpump/zpump/internal/kernel/slp"
	"github.com/zpump/zpump/internal/language/measure/optimum"
	"github.com/zpump/zpump/internal/language/parsetree"
	"github.com/zpump/zpump/internal/language/restrict"
	"github.com/zpump/zpump/internal/num"
	"github.com/zpump/zpump/internal/search"
	"github.com/zpump/zpump/ir"
)

// climb is what is known of the highest gain of an objective.
type climb struct {
	optimum.Objective
	options search.Options
	busy    turns.Lock // several measures may ask for it

	started bool     // it is known whether there is a ceiling and, if so, a word
	word    *Word    // the best so far, or nil
	gain    num.Int  // of word
	ceiling *num.Int // no word gains more
	bounded bool     // there is some ceiling
	endless bool     // there is none

	stride num.Int // how far the next question lies from gain; 0 before the first
	// downward says that it lies so far from the ceiling instead. That is for a gain that
	// no letter raises, as for the shortest word, where tight bounds make the easiest questions.
	downward bool
}

// Optimum returns the least or greatest value of a term, with a word that has it.
func (m *Measurer) Optimum(ctx context.Context, o optimum.Objective) Result {
	switch some, err := m.has(ctx, proof.Nonempty); {
	case err != nil:
		return unknown(ctx, err)
	case !some:
		return Result{Kind: None}
	}
	c := m.climbs[o.Question]
	if c == nil {
		c = &climb{Objective: o, options: m.searcher.Options}
		c.options.SAT.Prove = false
		m.climbs[o.Question] = c
	}
	if err := m.climb(ctx, c); err != nil {
		return c.bounds(unknown(ctx, err))
	}
	if c.endless {
		return Result{Kind: Infinite}
	}
	return Result{Kind: Exact, Number: o.Signed(c.gain), Word: c.word}
}

func (c *climb) settled() bool {
	return c.endless || c.word != nil && c.ceiling != nil && c.gain.Equal(*c.ceiling)
}

// bounds adds what is known to an unknown result.
func (c *climb) bounds(r Result) Result {
	if r.Word = c.word; c.word != nil {
		r.AtLeast = new(c.Signed(c.gain))
	}
	if c.ceiling != nil {
		r.AtMost = new(c.Signed(*c.ceiling))
	}
	if c.Least {
		r.AtLeast, r.AtMost = r.AtMost, r.AtLeast
	}
	return r
}

// climb settles c for a language that has a word.
func (m *Measurer) climb(ctx context.Context, c *climb) error {
	if err := c.busy.Acquire(ctx); err != nil {
		return err
	}
	defer c.busy.Release()
	if !c.started {
		if err := m.start(ctx, c); err != nil {
			return err
		}
		c.started = true
	}
	for !c.settled() {
		if err := c.tighten(ctx, m.searcher.Model()); err != nil {
			return err
		}
	}
	return nil
}

// start finds out whether the gain has a bound and, if so, finds a word that is as good as can be had directly.
func (m *Measurer) start(ctx context.Context, c *climb) error {
	s := m.searcher
	model, err := restrict.Refine(ctx, s.Model(), c.Gain.Counts...)
	if err != nil {
		return err
	}
	if model != s.Model() {
		s = search.New(model, c.options)
	}
	weights := c.Gain.Weights(model.Alphabet)
	if !slices.ContainsFunc(weights, func(w num.Int) bool { return w.Sign() > 0 }) {
		c.ceiling, c.bounded, c.downward = new(c.Gain.Const), true, true
	}
	if !c.bounded {
		if c.endless, err = m.isEndless(ctx, c); c.endless || err != nil {
			return err
		}
		c.bounded = true
	}
	if _, err := s.Settle(ctx, search.About(proof.Nonempty)); err != nil {
		return err
	}
	if g := smallGrammar(ctx, s); g != nil {
		if err := c.onGrammar(ctx, g, weights); c.word != nil || err != nil {
			return err
		}
	}
	some, err := c.improve(ctx, s)
	if !some && err == nil {
		return errors.New("internal error: the language has lost its words")
	}
	return err
}

// smallProduct is the size up to which an intersection is multiplied out for the sake of a direct method.
const smallProduct = 5000

// smallGrammar returns the Z-grammar of the searcher's model if that has been built or is small, and otherwise nil.
func smallGrammar(ctx context.Context, s *search.Searcher) (g *ir.Grammar) {
	if s.RouteTaken() != ir.Automatic {
		g, _ = s.Grammar(ctx)
	} else if s.Model().Kind == ir.KindIntersection {
		g, _ = ir.Lower(work.WithSize(ctx, smallProduct), s.Model(), ir.Automatic)
	}
	return g
}

// onGrammar looks for the best word in the Z-grammar itself, which spares the questions of emptiness if it succeeds.
func (c *climb) onGrammar(ctx context.Context, g *ir.Grammar, weights []num.Int) error {
	find := byEngine
	switch {
	case g.Counters == 0 && g.Guesses == nil:
		find = bottomUp
	case c.options.SAT.Backend != nil: // it was asked to do the search
		return nil
	}
	word, best, err := find(ctx, g, weights)
	if word != nil {
		if c.take(*word, g.Alphabet); best {
			c.ceiling = new(c.gain)
		}
	}
	return err
}

// isEndless decides whether the gain has no upper bound.
func (m *Measurer) isEndless(ctx context.Context, c *climb) (bool, error) {
	if infinite := m.searcher.Known(search.About(proof.Infinite)); infinite != nil && !infinite.Has {
		return false, nil
	}
	model, goal, err := c.Endless(ctx, m.searcher.Model())
	switch {
	case err != nil:
		return false, err
	case model == m.searcher.Model():
		return m.has(ctx, goal.Property)
	}
	f, err := search.New(model, c.options).Settle(ctx, QuestionOn(goal))
	return err == nil && f.Has, err
}

// QuestionOn returns the question whether a language meets a goal.
func QuestionOn(goal proof.Goal) search.Question {
	return search.Question{Question: optimum.QuestionOn(goal.Property), Word: goal.Word}
}

// target returns the gain to ask for next. The first question is whether the first word is the best, as it often is.
// Then the stride doubles, but never takes more than half the gap, so there are about two questions for each bit of the answer.
func (c *climb) target() num.Int {
	if c.stride.IsZero() {
		return c.gain.Add(num.One)
	}
	if c.ceiling == nil {
		return c.gain.Add(c.stride)
	}
	middle := c.gain.Add(c.ceiling.Sub(c.gain).CeilDiv(num.Of(2)))
	if c.downward {
		return num.Max(middle, c.ceiling.Sub(c.stride))
	}
	return middle
}

// tighten asks for a better word, and so raises the gain or lowers the ceiling.
func (c *climb) tighten(ctx context.Context, m *ir.Model) error {
	before, target := c.gain, c.target()
	better, err := c.Reaching(ctx, m, target)
	if err != nil {
		return err
	}
	switch some, err := c.improve(ctx, search.New(better, c.options)); {
	case err != nil:
		return err
	case !some:
		c.ceiling = new(target.Sub(num.One))
	case c.gain.Less(target):
		return errors.New("internal error: the word that was found is not good enough")
	case !c.downward:
		c.stride = c.gain.Sub(before)
	}
	c.stride = num.Max(num.One, c.stride.Add(c.stride))
	return nil
}

// improve takes a word of the searcher's model as the best so far, if it has any.
func (c *climb) improve(ctx context.Context, s *search.Searcher) (bool, error) {
	f, err := s.Settle(ctx, search.About(proof.Nonempty))
	if err != nil || !f.Has {
		return false, err
	}
	word, err := parsetree.Witness(ctx, f)
	if err != nil {
		return false, err
	}
	c.take(word, s.Model().Alphabet)
	return true, nil
}

func (c *climb) take(word slp.Word, alphabet ir.Alphabet) {
	c.word, c.gain = &Word{word, alphabet}, word.Weigh(c.Gain.Weights(alphabet)).Add(c.Gain.Const)
}
