// Package sat is the one way from the rest of the program to a SAT backend. It
// checks what the backend says before anyone acts on it.
package sat

import (
	"context"
	"errors"
	"fmt"

	"github.com/zpump/zpump/backends"
	"github.com/zpump/zpump/internal/base/cnf"
	"github.com/zpump/zpump/internal/base/turns"
	"github.com/zpump/zpump/internal/base/work"
	"github.com/zpump/zpump/internal/kernel/drat"
	"github.com/zpump/zpump/internal/search/effort"
	"github.com/zpump/zpump/internal/solvers/cdcl"
)

// ErrGaveUp is the error for using up Setup.Conflicts.
var ErrGaveUp = cdcl.ErrGaveUp

// BackendCalls is the observer's total of the formulas that went to a backend which the caller named.
const BackendCalls = "backend calls"

// Setup is a backend with the terms on which it is believed. The zero value is the built-in solver.
type Setup struct {
	Backend backends.Backend // nil: the built-in solver
	// Prove asks for a checked proof with each "unsatisfiable". It overrides Trust.
	Prove bool
	// Trust takes a backend's word for "unsatisfiable", and asks it for no proof.
	Trust bool
	// Conflicts, if positive, makes the built-in solver give up after so many. Other backends ignore it.
	Conflicts int
}

// Outcome is a verdict on a formula.
type Outcome struct {
	Model     cnf.Assignment // satisfies the formula and has all its variables; nil if unsatisfiable
	Proof     string         // with Prove, if unsatisfiable: text DRAT that drat.Check accepts
	Unchecked bool           // "unsatisfiable" rests on Trust
}

// BuiltIn reports whether the backend is the built-in solver.
func (e Setup) BuiltIn() bool {
	builtin, _ := backends.Open("cdcl") // always registered
	return e.Backend == nil || e.Backend == builtin
}

// Solve decides f. Every model is checked. "Unsatisfiable" from any backend but the
// built-in one counts only if its proof checks or, where it has none, if the built-in one agrees.
func (e Setup) Solve(ctx context.Context, f *cnf.Formula) (Outcome, error) {
	observer := work.Observe(ctx)
	observer.Count("SAT calls", 1)
	observer.Count("variables", f.Vars)
	observer.Count("clauses", f.Len())
	if e.Backend != nil {
		observer.Count(BackendCalls, 1)
	}
	if e.BuiltIn() {
		return solveBuiltIn(ctx, f, cdcl.Options{Prove: e.Prove, Budget: e.Conflicts})
	}
	outcome, err := e.solveOutside(ctx, f)
	switch {
	case err == nil:
		return outcome, nil
	case ctx.Err() != nil:
		return Outcome{}, ctx.Err()
	}
	return Outcome{}, fmt.Errorf("backend %s: %w", e.Backend.Name(), err)
}

func solveBuiltIn(ctx context.Context, f *cnf.Formula, o cdcl.Options) (Outcome, error) {
	r, err := cdcl.Decide(ctx, f, o)
	work.Observe(ctx).Count("conflicts", r.Conflicts)
	switch {
	case err != nil:
		return Outcome{}, err
	case r.Model != nil:
		return checkModel(f, r.Model)
	case o.Prove:
		return checkProof(ctx, f, r.Proof, true)
	}
	return Outcome{}, nil
}

func (e Setup) solveOutside(ctx context.Context, f *cnf.Formula) (Outcome, error) {
	trust := e.Trust && !e.Prove
	if err := work.Spend(ctx, effort.OutsideCall); err != nil {
		return Outcome{}, err
	}
	answer, err := ask(turns.Plain(ctx), e.Backend, backends.Problem{Variables: f.Vars, Clauses: copyClauses(f), Prove: !trust})
	if err != nil {
		return Outcome{}, err
	}
	work.Observe(ctx).Count("conflicts", answer.Conflicts)
	switch {
	case answer.Satisfiable:
		return checkModel(f, answer.Model)
	case len(answer.Proof) > 0:
		return checkProof(ctx, f, answer.Proof, e.Prove)
	case trust:
		return Outcome{Unchecked: true}, nil
	}
	outcome, err := solveBuiltIn(ctx, f, cdcl.Options{Prove: e.Prove})
	if outcome.Model != nil {
		return Outcome{}, errors.New("it called a satisfiable formula unsatisfiable")
	}
	return outcome, err
}

// ask turns a backend's panic into an error, so that it ends one answer and not a whole batch.
func ask(ctx context.Context, b backends.Backend, p backends.Problem) (answer backends.Answer, err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("the solver crashed: %v", cause)
		}
	}()
	return b.Solve(ctx, p)
}

// copyClauses keeps the formula that answers are checked against out of a backend's reach.
func copyClauses(f *cnf.Formula) [][]int32 {
	clauses := make([][]int32, 0, f.Len())
	for clause := range f.Clauses() {
		lits := make([]int32, len(clause))
		for i, l := range clause {
			lits[i] = int32(l)
		}
		clauses = append(clauses, lits)
	}
	return clauses
}

func checkModel(f *cnf.Formula, values []bool) (Outcome, error) {
	model := make(cnf.Assignment, f.Vars+1)
	copy(model, values)
	if i := f.Violated(model); i >= 0 {
		return Outcome{}, fmt.Errorf("the solver's model makes clause %d false", i+1)
	}
	return Outcome{Model: model}, nil
}

func checkProof(ctx context.Context, f *cnf.Formula, proof []byte, keep bool) (outcome Outcome, err error) {
	if keep {
		outcome.Proof, err = drat.Trim(ctx, f, proof)
	} else {
		err = drat.Check(ctx, f, proof)
	}
	if err != nil && ctx.Err() == nil {
		err = fmt.Errorf("the solver's proof does not check: %w", err)
	}
	return outcome, err
}
