package certify

import (
	"context"
	"errors"

	"github.com/zpump/zpump/internal/kernel/proof"
	"github.com/zpump/zpump/internal/language/measure"
	"github.com/zpump/zpump/internal/language/measure/optimum"
	"github.com/zpump/zpump/internal/num"
	"github.com/zpump/zpump/internal/search"
	"github.com/zpump/zpump/ir"
)

// Optimum returns the proof of a least or greatest value on a model's words. The result must not be Unknown.
// It asks the one or two questions that the checker will, however the value was found.
func Optimum(ctx context.Context, model *ir.Model, options search.Options, o optimum.Objective, r measure.Result) (c optimum.Claim, err error) {
	c, word := optimum.Claim{Question: o.Question, Value: r.String()}, proof.Goal{Property: proof.Nonempty}
	switch r.Kind {
	case measure.None:
		c.Beyond, err = prove(ctx, model, options, word, false)
		return c, err
	case measure.Infinite:
		endless, goal, err := o.Endless(ctx, model)
		if err == nil {
			c.Reached, err = prove(ctx, endless, options, goal, true)
		}
		return c, err
	}
	reaches := func(gain num.Int, has bool) ([]byte, error) {
		reaching, err := o.Reaching(ctx, model, gain)
		if err != nil {
			return nil, err
		}
		return prove(ctx, reaching, options, word, has)
	}
	if c.Reached, err = reaches(o.Signed(r.Number), true); err == nil {
		c.Beyond, err = reaches(o.Signed(r.Number).Add(num.One), false)
	}
	return c, err
}

// ErrRefuted says that the search for a proof has found the value to be wrong.
var ErrRefuted = errors.New("internal error: the value does not stand up to its proof")

// prove returns a certificate that a model meets a goal, or that it does not.
func prove(ctx context.Context, model *ir.Model, options search.Options, goal proof.Goal, has bool) ([]byte, error) {
	options.SAT.Prove = true
	s := search.New(model, options)
	switch f, err := s.Settle(ctx, measure.QuestionOn(goal)); {
	case err != nil:
		return nil, err
	case f.Has != has:
		return nil, ErrRefuted
	}
	return Findings(s.RouteTaken(), s.Findings())
}
