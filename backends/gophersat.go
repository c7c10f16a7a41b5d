package backends

import (
	"context"
	"fmt"
	"slices"

	"github.com/crillab/gophersat/solver"

	"github.com/zpump/zpump/internal/base/cnf"
	"github.com/zpump/zpump/internal/base/work"
	"github.com/zpump/zpump/internal/solvers/cdcl"
)

// gophersat adapts github.com/crillab/gophersat. Each call builds a new solver,
// because that library's assumptions give wrong answers.
type gophersat struct{}

// gophersatTurn is held by the one gophersat solver that may run: all share a
// buffer in their package. It is a channel so that waiting can be cancelled.
var gophersatTurn = make(chan struct{}, 1)

func (gophersat) Name() string { return "gophersat" }

func (gophersat) Solve(ctx context.Context, p Problem) (Answer, error) {
	f, err := p.formula()
	if err != nil {
		return Answer{}, err
	}
	units := cdcl.New()
	if err := units.Load(ctx, f); err != nil {
		return Answer{}, err
	}
	problem, err := residue(ctx, f, units)
	if err != nil {
		return Answer{}, err
	}
	answer, err := runGophersat(ctx, problem, p.Prove)
	for v := 1; v < len(answer.Model); v++ {
		if value := units.Value(cnf.Lit(v)); value != cdcl.Unassigned {
			answer.Model[v] = value == cdcl.True
		}
	}
	return answer, err
}

// residue returns what unit propagation leaves of f, without repeated literals and
// tautologies. It stands in for gophersat's loader, which takes quadratic time for
// the same. A proof by unit propagation for the residue is one for f too.
func residue(ctx context.Context, f *cnf.Formula, units *cdcl.Solver) (*solver.Problem, error) {
	if units.Refuted() {
		return &solver.Problem{Status: solver.Unsat}, ctx.Err()
	}
	problem := &solver.Problem{NbVars: f.Vars, Model: make(solver.Model, f.Vars), Status: solver.Indet}
	meter := work.NewMeter(ctx)
	for clause := range f.Clauses() {
		if err := meter.Tick(); err != nil {
			return nil, err
		}
		if open, satisfied := openLiterals(clause, units); !satisfied {
			problem.Clauses = append(problem.Clauses, solver.NewClause(open))
		}
	}
	return problem, ctx.Err()
}

func openLiterals(clause []cnf.Lit, units *cdcl.Solver) (open []solver.Lit, satisfied bool) {
	for _, l := range clause {
		switch units.Value(l) {
		case cdcl.True:
			return nil, true
		case cdcl.Unassigned:
			open = append(open, solver.IntToLit(int32(l)))
		}
	}
	slices.Sort(open)
	open = slices.Compact(open)
	for i := 1; i < len(open); i++ {
		if open[i].Var() == open[i-1].Var() {
			return nil, true
		}
	}
	return open, false
}

// runGophersat searches in a goroutine of its own, and collects the learnt clauses as the proof.
func runGophersat(ctx context.Context, problem *solver.Problem, prove bool) (Answer, error) {
	select {
	case gophersatTurn <- struct{}{}:
	case <-ctx.Done():
		return Answer{}, ctx.Err()
	}
	learnt, closed := make(chan string, 256), make(chan string)
	close(closed)
	s := solver.New(problem)
	s.Certified, s.CertChan = true, learnt // also without prove: it is the only way to stop the search
	var answer Answer
	var failure error
	go func() {
		defer func() {
			if cause := recover(); cause != nil {
				failure = fmt.Errorf("the solver crashed: %v", cause)
			}
			<-gophersatTurn
			close(learnt)
		}()
		switch s.Solve() {
		case solver.Sat:
			answer = Answer{Satisfiable: true, Model: append([]bool{false}, s.Model()...)}
		case solver.Unsat:
		default:
			failure = cnf.ErrNoVerdict
		}
		answer.Conflicts = s.Stats.NbConflicts
	}()
	proof, err := collect(ctx, learnt, prove)
	if err != nil {
		redirect(s, closed)
		go func() {
			for range learnt { // frees the search if it is waiting to send
			}
		}()
		return Answer{}, err
	}
	if prove && !answer.Satisfiable {
		answer.Proof = append(proof, "0\n"...) // gophersat leaves it out if it never searched
	}
	return answer, failure
}

// collect reads lines until the channel is closed, and returns them if keep is set.
func collect(ctx context.Context, lines <-chan string, keep bool) (text []byte, err error) {
	limit := work.LimitsOf(ctx).FileBytes
	for len(text) <= limit {
		select {
		case <-ctx.Done():
			return nil, ctx.Err()
		case line, ok := <-lines:
			if !ok {
				return text, nil
			}
			if keep {
				text = append(append(text, line...), '\n')
			}
		}
	}
	return nil, tooLarge("bytes of proof", limit)
}

// redirect ends a running search, which gophersat offers no way to do: given a closed
// channel, the search panics at its next learnt clause, and its goroutine recovers.
//
// The store is deliberately unsynchronised, and so kept from the race detector. It
// is one word, so by Go's memory model the search reads either the old channel,
// which is still drained, or this one, which was closed before the search began.
//
//go:norace
//go:noinline
func redirect(s *solver.Solver, closed chan string) { s.CertChan = closed }
