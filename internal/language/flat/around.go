package flat

import (
	"context"
	"errors"

	"github.com/zpump/zpump/internal/base/work"
	"github.com/zpump/zpump/internal/kernel/proof"
	"github.com/zpump/zpump/internal/kernel/slp"
	"github.com/zpump/zpump/internal/language/bounding"
	"github.com/zpump/zpump/internal/search"
	"github.com/zpump/zpump/ir"
)

// ErrUnbounded is the error for a language that lies in no w1* … wn*.
var ErrUnbounded = errors.New("the language is not bounded")

var errManyCases = errors.New("a bounded expression for the language would take too many cases")

// Around returns a DFA that accepts every word of g.
//
// The bounded expression that a refutation gives may repeat a block far more often than any word
// needs, as in (a* b*)^1000000. So the repeats start at one, and double while some word is left out.
func Around(ctx context.Context, g *ir.Grammar) (*DFA, error) {
	expression, err := expressionOf(ctx, g)
	if err != nil {
		return nil, err
	}
	for times := 1; ; times *= 2 {
		stars, whole := expression.Stars(times)
		words, err := spellRoots(ctx, stars)
		if err != nil {
			return nil, err
		}
		d, err := New(ctx, words)
		if whole || err != nil {
			return d, err
		}
		outside, err := Multiply(ctx, g, d.Complement())
		if err != nil {
			return nil, err
		}
		if some, err := search.Nonempty(ctx, outside.Grammar); !some || err != nil {
			return d, err
		}
	}
}

// expressionOf returns w1* … wn* around the language of g.
func expressionOf(ctx context.Context, g *ir.Grammar) (bounding.Expression, error) {
	s := search.New(g.Model(), search.Options{})
	f, err := s.Settle(ctx, search.About(proof.Unbounded))
	switch {
	case err != nil:
		return bounding.Expression{}, err
	case f.Has:
		return bounding.Expression{}, ErrUnbounded
	}
	leaves, ok := s.Cases(ctx, f)
	if !ok {
		return bounding.Expression{}, errManyCases
	}
	return bounding.OfCases(ctx, leaves)
}

// spellRoots returns the primitive root of each word, whose star matches all that the word's does.
func spellRoots(ctx context.Context, words []slp.Word) ([][]ir.Letter, error) {
	const what = "letters in a bounded expression"
	roots, size, limit := make([][]ir.Letter, len(words)), work.NewTotal(ctx, what), work.LimitsOf(ctx).Size
	for i, w := range words {
		root, err := w.Root(ctx)
		if err != nil {
			return nil, err
		}
		letters, short := root.Letters(limit)
		if !short {
			return nil, &work.Exceeded{What: what, Limit: limit, Flag: "max-size"}
		}
		if roots[i] = letters; !size.Grow(len(letters)) {
			return nil, size.Err()
		}
	}
	return roots, nil
}

// Complement returns a Reader of the words that d does not accept.
func (d *DFA) Complement() Reader { return complement{d} }

// complement accepts the words that a DFA does not. Its last state is the dead one that the DFA lacks.
type complement struct{ *DFA }

func (c complement) dead() State { return State(len(c.states)) }

func (c complement) Read(from State, a ir.Letter) (State, Mark, bool) {
	if from != c.dead() {
		if to, _, ok := c.DFA.Read(from, a); ok {
			return to, NoMark, true
		}
	}
	return c.dead(), NoMark, true
}

func (c complement) End(at State) (Mark, bool) { return NoMark, at == c.dead() || !c.states[at].final }
