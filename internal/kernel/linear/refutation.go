package linear

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/zpump/zpump/internal/base/cnf"
	"github.com/zpump/zpump/internal/base/work"
	"github.com/zpump/zpump/internal/kernel/drat"
	"github.com/zpump/zpump/internal/num"
)

// Refutation shows that a system and some lemmas have no solution: DRAT refutes their clauses and those of the contradictions.
type Refutation struct {
	// Atoms are more inequalities, each at most 0. They get the next variables, in order.
	Atoms          []Sum           `json:"atoms,omitempty"`
	Contradictions []Contradiction `json:"contradictions,omitempty"`
	DRAT           string          `json:"drat"`
}

// Contradiction lists inequalities that cannot all hold, as their weighted sum is at most 0 and yet positive.
type Contradiction struct {
	Literals []cnf.Lit `json:"literals"`
	Weights  []num.Int `json:"weights"`
}

// Clause returns the clause that one of the inequalities fails.
func (c Contradiction) Clause() []cnf.Lit {
	clause := make([]cnf.Lit, len(c.Literals))
	for i, l := range c.Literals {
		clause[i] = l.Not()
	}
	return clause
}

// Check returns nil only if r refutes s together with the clauses that lemmas adds to a formula. It uses s up.
func (r *Refutation) Check(ctx context.Context, s *System, lemmas func(*cnf.Formula) error) error {
	f, err := r.Clauses(ctx, s, lemmas)
	if err != nil {
		return err
	}
	if err := drat.Check(ctx, f, []byte(r.DRAT)); err != nil {
		return fmt.Errorf("refutation of the clauses: %w", err)
	}
	return nil
}

// Clauses is Check up to the clausal proof, and returns what that must refute.
func (r *Refutation) Clauses(ctx context.Context, s *System, lemmas func(*cnf.Formula) error) (*cnf.Formula, error) {
	for i, atom := range r.Atoms {
		if !s.Size.Grow(0) {
			return nil, s.Err()
		}
		next := cnf.Lit(s.CNF.Vars + 1)
		if !atom.Terms.Valid(s.Unknowns) || s.NonPositive(atom) != next {
			return nil, fmt.Errorf("atom %d: not a new inequality over the unknowns", i+1)
		}
	}
	meter := work.NewMeter(ctx)
	for i, c := range r.Contradictions {
		if err := c.check(meter, s); err != nil {
			return nil, fmt.Errorf("contradiction %d: %w", i+1, err)
		}
	}
	if err := lemmas(&s.CNF); err != nil {
		return nil, err
	}
	for _, c := range r.Contradictions {
		s.CNF.Add(c.Clause()...)
	}
	return &s.CNF, s.Err()
}

// check expects a positive constant, plus positive multiples of unknowns if these are natural numbers.
func (c Contradiction) check(meter *work.Meter, s *System) error {
	if len(c.Weights) != len(c.Literals) {
		return errors.New("expected one weight for each literal")
	}
	var total Sum
	size := 0
	for i, l := range c.Literals {
		sum, ok := s.Inequality(l)
		if !ok || c.Weights[i].Sign() <= 0 {
			return fmt.Errorf("literal %d is not an inequality with a positive weight", l)
		}
		for _, t := range sum.Terms {
			size += 1 + (t.Coef.BitLen()+c.Weights[i].BitLen())/BlockBits
		}
		if err := meter.Grow(size, "terms in a sum of inequalities"); err != nil {
			return err
		}
		total.Gather(c.Weights[i], sum)
	}
	mayBeNegative := func(t num.Term[Unknown]) bool { return !s.Naturals || t.Coef.Sign() < 0 }
	if slices.ContainsFunc(num.Collect(total.Terms), mayBeNegative) || total.Const.Sign() <= 0 {
		return errors.New("the weighted sum is not sure to be positive")
	}
	return nil
}
