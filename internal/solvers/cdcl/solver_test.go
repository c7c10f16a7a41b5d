package cdcl

import (
	"context"
	"errors"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"
	"time"

	"github.com/zpump/zpump/internal/base/cnf"
	"github.com/zpump/zpump/internal/base/cnf/cnftest"
	"github.com/zpump/zpump/internal/base/work"
	"github.com/zpump/zpump/internal/kernel/drat"
)

// solveChecked solves, and checks the model, or the core and the proof, against f.
func solveChecked(t *testing.T, s *Solver, f *cnf.Formula, assumptions ...cnf.Lit) bool {
	t.Helper()
	satisfiable, err := s.Solve(t.Context(), assumptions...)
	if err != nil {
		t.Fatal(err)
	}
	if satisfiable {
		if i := cnftest.WithUnits(f, assumptions...).Violated(s.Model()); i >= 0 {
			t.Fatalf("the model violates clause %d", i)
		}
		return true
	}
	for _, l := range s.Core() {
		if !slices.Contains(assumptions, l) {
			t.Fatalf("core %v is not within %v", s.Core(), assumptions)
		}
	}
	if err := drat.Check(t.Context(), cnftest.WithUnits(f, s.Core()...), s.Proof()); err != nil {
		t.Fatalf("core %v: %v", s.Core(), err)
	}
	return false
}

func TestCallSequencesAgainstBruteForce(t *testing.T) {
	for seed := range uint64(800) {
		rnd := rand.New(rand.NewPCG(seed, 1))
		s, f, vars := New(), &cnf.Formula{}, 1+rnd.IntN(7)
		s.LogProof()
		for range 60 {
			switch rnd.IntN(16) {
			case 0:
				vars = min(vars+1, 9)
			case 2:
				s.schedule.nextReduce = 0
			case 3, 4, 5:
				assumptions := cnftest.Lits(rnd, vars, rnd.IntN(4))
				want := cnftest.Satisfiable(cnftest.WithUnits(f, assumptions...))
				if got := solveChecked(t, s, f, assumptions...); got != want {
					t.Fatalf("seed %d: satisfiable = %v, want %v", seed, got, want)
				}
			default:
				clause := cnftest.Clause(rnd, vars)
				f.Add(clause...)
				s.Add(clause...)
			}
		}
	}
}

// These searches are long enough to restart, reduce and change modes.
func TestLongIncrementalSearches(t *testing.T) {
	verdicts := map[bool]int{}
	for seed := range uint64(6) {
		rnd := rand.New(rand.NewPCG(seed, 2))
		f, s := cnftest.Threshold(rnd, 160), New()
		s.LogProof()
		if err := s.Load(t.Context(), f); err != nil {
			t.Fatal(err)
		}
		for n := 4; n >= 0; n -= 2 {
			verdicts[solveChecked(t, s, f, cnftest.Lits(rnd, f.Vars, n)...)]++
		}
	}
	if verdicts[true] == 0 || verdicts[false] == 0 {
		t.Errorf("one-sided sample: %v", verdicts)
	}
}

func TestBudgetStopsAndResumes(t *testing.T) {
	f, s := cnftest.Pigeons(6), New()
	s.LogProof()
	if err := s.Load(t.Context(), f); err != nil {
		t.Fatal(err)
	}
	s.Budget = 50
	for round := 1; round <= 3; round++ {
		if _, err := s.Solve(t.Context()); !errors.Is(err, ErrGaveUp) || s.Conflicts() != 50*round {
			t.Fatalf("round %d: %v after %d conflicts", round, err, s.Conflicts())
		}
	}
	s.Budget = 0
	if solveChecked(t, s, f) {
		t.Error("the pigeons fit")
	}
}

func TestCancellation(t *testing.T) {
	ctx, cancel := context.WithTimeout(t.Context(), 20*time.Millisecond)
	defer cancel()
	if _, err := Decide(ctx, cnftest.Pigeons(14), Options{}); !errors.Is(err, context.DeadlineExceeded) {
		t.Errorf("got %v", err)
	}
}

func TestProofSizeIsLimited(t *testing.T) {
	ctx := work.WithLimits(t.Context(), work.Limits{FileBytes: 1000})
	_, err := Decide(ctx, cnftest.Pigeons(14), Options{Prove: true})
	if _, ok := errors.AsType[*work.Exceeded](err); !ok {
		t.Errorf("got %v", err)
	}
}

func TestPhasesStartFalse(t *testing.T) {
	s := New()
	s.Add(1, 2, 3)
	s.NewVar()
	if ok, err := s.Solve(t.Context()); !ok || err != nil {
		t.Fatal(ok, err)
	}
	if want := (cnf.Assignment{false, false, false, true, false}); !slices.Equal(s.Model(), want) {
		t.Errorf("got %v, want %v", s.Model(), want)
	}
}

func TestSearchIsReproducible(t *testing.T) {
	first, err1 := Decide(t.Context(), cnftest.Pigeons(7), Options{Prove: true})
	second, err2 := Decide(t.Context(), cnftest.Pigeons(7), Options{Prove: true})
	if err1 != nil || err2 != nil || !reflect.DeepEqual(first, second) {
		t.Errorf("two runs differ: %v, %v", err1, err2)
	}
}

func TestLongChainAndLongClause(t *testing.T) {
	const n = 100_000
	f := &cnf.Formula{}
	var wide []cnf.Lit
	for v := cnf.Lit(1); v < n; v++ {
		f.Add(v, -(v + 1))
		wide = append(wide, n+v)
	}
	f.Add(wide...)
	f.Add(n, 1)
	r, err := Decide(t.Context(), f, Options{})
	if err != nil || r.Model == nil || f.Violated(r.Model) >= 0 {
		t.Errorf("no model: %v", err)
	}
}
