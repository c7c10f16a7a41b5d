package backends

import (
	"context"
	"errors"
	"math/rand/v2"
	"os/exec"
	"slices"
	"sync"
	"testing"
	"time"

	"github.com/zpump/zpump/internal/base/cnf"
	"github.com/zpump/zpump/internal/base/cnf/cnftest"
	"github.com/zpump/zpump/internal/kernel/drat"
)

// forEachBackend runs a test on every backend, with a number of rounds that suits its cost per call.
func forEachBackend(t *testing.T, test func(t *testing.T, b Backend, rounds int)) {
	for _, c := range []struct {
		name, spec, needs string
		rounds            int
	}{
		{"cdcl", "cdcl", "", 300},
		{"gophersat", "gophersat", "", 300},
		{"fake program", fakeSpec(t, "honest {cnf} {proof}"), "", 4},
		{"cadical", "exec:cadical", "cadical", 10},
		{"cadical with text proofs", "exec:cadical --no-binary {cnf} {proof}", "cadical", 5},
		{"kissat", "exec:kissat", "kissat", 10},
		{"minisat", "exec:minisat", "minisat", 5},
		{"picosat", "exec:picosat -R {proof}", "picosat", 5},
		{"z3", "exec:z3 -dimacs", "z3", 3},
	} {
		t.Run(c.name, func(t *testing.T) {
			if _, err := exec.LookPath(c.needs); c.needs != "" && err != nil {
				t.Skip(err)
			}
			test(t, open(t, c.spec), c.rounds)
		})
	}
}

func open(t *testing.T, spec string) Backend {
	t.Helper()
	b, err := Open(spec)
	if err != nil {
		t.Fatal(err)
	}
	return b
}

func problemOf(f *cnf.Formula, prove bool) Problem {
	p := Problem{Variables: f.Vars, Prove: prove}
	for clause := range f.Clauses() {
		var lits []int32
		for _, l := range clause {
			lits = append(lits, int32(l))
		}
		p.Clauses = append(p.Clauses, lits)
	}
	return p
}

// solveChecked returns the backend's verdict, and fails the test if the evidence is wrong.
func solveChecked(t *testing.T, b Backend, f *cnf.Formula, prove bool) bool {
	t.Helper()
	answer, err := b.Solve(t.Context(), problemOf(f, prove))
	switch {
	case err != nil:
	case answer.Satisfiable && f.Violated(answer.Model) >= 0:
		err = errors.New("wrong model")
	case !answer.Satisfiable && prove && !slices.Contains([]string{"exec:minisat", "exec:z3 -dimacs"}, b.Name()): // these write no proof
		err = drat.Check(t.Context(), f, answer.Proof)
	}
	if err != nil {
		t.Errorf("%v on %.500v", err, slices.Collect(f.Clauses()))
	}
	return answer.Satisfiable
}

func TestCornerCases(t *testing.T) {
	forEachBackend(t, func(t *testing.T, b Backend, _ int) {
		for i, f := range []*cnf.Formula{
			{},
			{Vars: 3},
			cnftest.Of(nil),
			cnftest.Of([]cnf.Lit{1}, []cnf.Lit{-1}),
			cnftest.Of([]cnf.Lit{1}, []cnf.Lit{1}, []cnf.Lit{1}),
			cnftest.Of([]cnf.Lit{1, -1}),
			cnftest.Of([]cnf.Lit{2, 2}, []cnf.Lit{-2, 5, -2}),
			cnftest.Of([]cnf.Lit{1}, []cnf.Lit{2, 3}, []cnf.Lit{-1}),
			cnftest.Of([]cnf.Lit{1, 2}, []cnf.Lit{1, -2}, []cnf.Lit{-1, 2}, []cnf.Lit{-1, -2}),
		} {
			if solveChecked(t, b, f, true) != cnftest.Satisfiable(f) {
				t.Errorf("case %d: wrong verdict", i)
			}
		}
		for _, l := range []int32{0, 2, -2, -1 << 31} {
			if _, err := b.Solve(t.Context(), Problem{Variables: 1, Clauses: [][]int32{{l}}}); err == nil {
				t.Errorf("literal %d is accepted", l)
			}
		}
	})
}

// A sequence grows a formula, solves it under passing units, and cancels calls in between.
func TestCallSequencesAgainstBruteForce(t *testing.T) {
	forEachBackend(t, func(t *testing.T, b Backend, rounds int) {
		for seed := range uint64(rounds) {
			rnd := rand.New(rand.NewPCG(seed, 1))
			f := &cnf.Formula{Vars: 3 + rnd.IntN(5)}
			for range 60 {
				switch rnd.IntN(20) {
				case 0:
					f.Vars = min(f.Vars+1, 10)
				case 1:
					ctx, cancel := context.WithTimeout(t.Context(), time.Duration(rnd.IntN(100))*time.Microsecond)
					answer, err := b.Solve(ctx, problemOf(f, true))
					cancel()
					if !errors.Is(err, context.DeadlineExceeded) && (err != nil || answer.Satisfiable != cnftest.Satisfiable(f)) {
						t.Fatalf("seed %d: a cancelled call gave %v, %v", seed, answer.Satisfiable, err)
					}
				case 2, 3, 4:
					g := cnftest.WithUnits(f, cnftest.Lits(rnd, f.Vars, rnd.IntN(3))...)
					if solveChecked(t, b, g, rnd.IntN(4) > 0) != cnftest.Satisfiable(g) {
						t.Fatalf("seed %d: wrong verdict", seed)
					}
				default:
					f.Add(cnftest.Clause(rnd, f.Vars)...)
				}
			}
		}
	})
}

func TestParallelCallsAndTimeOuts(t *testing.T) {
	forEachBackend(t, func(t *testing.T, b Backend, rounds int) {
		var jobs sync.WaitGroup
		for seed := range uint64(4) {
			jobs.Go(func() {
				rnd := rand.New(rand.NewPCG(seed, 2))
				for i := range min(rounds, 4) {
					solveChecked(t, b, cnftest.Threshold(rnd, 110), true)
					if i%4 != 0 {
						continue
					}
					ctx, cancel := context.WithTimeout(t.Context(), 30*time.Millisecond)
					if _, err := b.Solve(ctx, problemOf(cnftest.Pigeons(16), seed%2 == 0)); !errors.Is(err, context.DeadlineExceeded) {
						t.Errorf("a time-out gave %v", err)
					}
					cancel()
				}
			})
		}
		jobs.Wait()
	})
}

// This order of clauses takes gophersat's own loader quadratic time.
func TestLongImplicationChain(t *testing.T) {
	const n = 50_000
	f := &cnf.Formula{}
	for v := cnf.Lit(1); v < n; v++ {
		f.Add(v, -(v + 1))
	}
	f.Add(n)
	forEachBackend(t, func(t *testing.T, b Backend, _ int) {
		if !solveChecked(t, b, f, true) {
			t.Error("wrong verdict")
		}
	})
}
