package cdcl

import (
	"context"
	"errors"
	"math"

	"github.com/zpump/zpump/internal/base/cnf"
)

// Options are the settings of Decide.
type Options struct {
	Prove  bool
	Budget int // as Solver.Budget
}

// Result is what Decide found.
type Result struct {
	Model     cnf.Assignment // nil if the formula is unsatisfiable
	Proof     []byte         // binary DRAT, if it is unsatisfiable and a proof was asked for
	Conflicts int            // also set with an error
}

// Decide solves a formula that will not grow. Most are easy, so it first searches
// for about as long as it would take to eliminate variables, and only then does that.
func Decide(ctx context.Context, f *cnf.Formula, o Options) (Result, error) {
	return decide(ctx, f, o, 200+f.Len()/100)
}

func decide(ctx context.Context, f *cnf.Formula, o Options, patience int) (Result, error) {
	s := New()
	if o.Prove {
		s.LogProof()
	}
	if err := s.Load(ctx, f); err != nil {
		return Result{}, err
	}
	budget := o.Budget
	if budget <= 0 {
		budget = math.MaxInt
	}
	s.Budget = min(patience, budget)
	satisfiable, err := s.Solve(ctx)
	e := &eliminator{}
	if errors.Is(err, ErrGaveUp) && s.conflicts < budget {
		if e, err = s.eliminate(ctx); err == nil {
			s.Budget = budget - s.conflicts
			satisfiable, err = s.Solve(ctx)
		}
	}
	r := Result{Conflicts: s.conflicts}
	if satisfiable {
		r.Model = s.Model()
		e.mend(r.Model)
	} else if err == nil {
		r.Proof = s.Proof()
	}
	return r, err
}
