package cdcl

import (
	"errors"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/zpump/zpump/internal/base/cnf"
	"github.com/zpump/zpump/internal/base/cnf/cnftest"
)

// lazy is a theory that holds clauses back, and reveals them at random moments.
type lazy struct {
	t      *testing.T
	s      *Solver
	rnd    *rand.Rand
	hidden [][]cnf.Lit
	known  *cnf.Formula // all that the solver has been told
	trail  []cnf.Lit
	err    error
}

func (z *lazy) Assign(l cnf.Lit)    { z.trail = append(z.trail, l) }
func (z *lazy) Backtrack(n int)     { z.trail = z.trail[:n] }
func (z *lazy) Phase(cnf.Var) Truth { return Truth(z.rnd.IntN(3) - 1) }

func (z *lazy) Check(complete bool) error {
	if !slices.EqualFunc(z.trail, z.s.trail, func(a cnf.Lit, b lit) bool { return a == b.external() }) {
		z.t.Fatalf("the theory's trail %v is not the solver's", z.trail)
	}
	for _, clause := range z.hidden {
		holds := slices.ContainsFunc(clause, func(l cnf.Lit) bool { return z.s.Value(l) == True })
		if complete && !holds || z.rnd.IntN(4*len(z.hidden)) == 0 {
			z.reveal(clause)
		}
	}
	return z.err
}

func (z *lazy) reveal(clause []cnf.Lit) {
	tell := z.s.Lemma
	if z.rnd.IntN(4) == 0 {
		tell = z.s.Add
	}
	parts := [][]cnf.Lit{clause}
	if half := len(clause) / 2; z.rnd.IntN(10) == 0 {
		link := z.s.NewVar().Lit()
		parts = [][]cnf.Lit{append(slices.Clone(clause[:half]), link), append(slices.Clone(clause[half:]), -link)}
	}
	for _, part := range parts {
		tell(part...)
		z.known.Add(part...)
	}
}

// hide returns a solver that knows some clauses of f, with a theory that knows the rest.
func hide(t *testing.T, rnd *rand.Rand, f *cnf.Formula) *lazy {
	z := &lazy{t: t, s: New(), rnd: rnd, known: &cnf.Formula{Vars: f.Vars}}
	z.s.Theory = z
	z.s.LogProof()
	for clause := range f.Clauses() {
		if rnd.IntN(3) == 0 {
			z.hidden = append(z.hidden, clause)
		} else {
			z.known.Add(clause...)
		}
	}
	if err := z.s.Load(t.Context(), z.known); err != nil {
		t.Fatal(err)
	}
	return z
}

func TestTheoryAgainstBruteForce(t *testing.T) {
	for seed := range uint64(3000) {
		rnd := rand.New(rand.NewPCG(seed, 3))
		f := &cnf.Formula{Vars: 3 + rnd.IntN(7)}
		for range 4 * f.Vars {
			f.Add(cnftest.Clause(rnd, f.Vars)...)
		}
		z := hide(t, rnd, f)
		for n := 2; n >= 0; n-- {
			assumptions := cnftest.Lits(rnd, f.Vars, n)
			got := solveChecked(t, z.s, z.known, assumptions...)
			if got != cnftest.Satisfiable(cnftest.WithUnits(f, assumptions...)) || got && f.Violated(z.s.Model()) >= 0 {
				t.Fatalf("seed %d: wrong verdict or model: %v", seed, got)
			}
		}
	}
}

func TestTheoryInLongSearches(t *testing.T) {
	for seed := range uint64(10) {
		rnd := rand.New(rand.NewPCG(seed, 4))
		f := cnftest.Threshold(rnd, 110)
		z := hide(t, rnd, f)
		if solveChecked(t, z.s, z.known) && f.Violated(z.s.Model()) >= 0 {
			t.Fatalf("seed %d: the model violates the theory", seed)
		}
	}
}

func TestTheoryErrorLeavesSolverUsable(t *testing.T) {
	z := hide(t, rand.New(rand.NewPCG(1, 5)), cnftest.Pigeons(4))
	z.err = errors.New("overflow")
	if _, err := z.s.Solve(t.Context()); !errors.Is(err, z.err) {
		t.Fatalf("got %v", err)
	}
	if z.err = nil; solveChecked(t, z.s, z.known) {
		t.Error("the pigeons fit")
	}
}
