package measure

import (
	"context"
	"errors"

	"github.com/zpump/zpump/internal/base/num"
	"github.com/zpump/zpump/internal/certify"
	"github.com/zpump/zpump/internal/kernel/proof"
	"github.com/zpump/zpump/internal/language/measure/optimum"
	"github.com/zpump/zpump/internal/search"
	"github.com/zpump/zpump/ir"
)

// Claim returns the proof of a result of Optimum that is not Unknown.
// It asks the one or two questions that the checker will, however the value was found.
func (m *Measurer) Claim(ctx context.Context, o optimum.Objective, r Result) (c optimum.Claim, err error) {
	c, model, word := optimum.Claim{Question: o.Question, Value: r.String()}, m.searcher.Model(), proof.Goal{Property: proof.Nonempty}
	switch r.Kind {
	case None:
		c.Beyond, err = m.prove(ctx, model, word, false)
		return c, err
	case Infinite:
		endless, goal, err := o.Endless(ctx, model)
		if err == nil {
			c.Reached, err = m.prove(ctx, endless, goal, true)
		}
		return c, err
	}
	reaches := func(gain num.Int, has bool) ([]byte, error) {
		reaching, err := o.Reaching(ctx, model, gain)
		if err != nil {
			return nil, err
		}
		return m.prove(ctx, reaching, word, has)
	}
	if c.Reached, err = reaches(o.Signed(r.Number), true); err == nil {
		c.Beyond, err = reaches(o.Signed(r.Number).Add(num.One), false)
	}
	return c, err
}

// ErrRefuted says that the search for a proof has found the value to be wrong.
var ErrRefuted = errors.New("internal error: the value does not stand up to its proof")

// prove returns a certificate that a model meets a goal, or that it does not.
func (m *Measurer) prove(ctx context.Context, model *ir.Model, goal proof.Goal, has bool) ([]byte, error) {
	options := m.searcher.Options
	options.Engine.Prove = true
	s := search.New(model, options)
	switch f, err := s.Settle(ctx, questionOn(goal)); {
	case err != nil:
		return nil, err
	case f.Has != has:
		return nil, ErrRefuted
	}
	return certify.Findings(s.RouteTaken(), s.Findings())
}
