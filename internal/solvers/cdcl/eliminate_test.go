package cdcl

import (
	"math/rand/v2"
	"testing"

	"github.com/zpump/zpump/internal/base/cnf"
	"github.com/zpump/zpump/internal/base/cnf/cnftest"
	"github.com/zpump/zpump/internal/kernel/drat"
)

// wrapped returns f with most literals replaced by a new variable that implies or equals them.
func wrapped(rnd *rand.Rand, f *cnf.Formula) *cnf.Formula {
	g := &cnf.Formula{Vars: f.Vars}
	for clause := range f.Clauses() {
		var copies []cnf.Lit
		for _, l := range clause {
			for range rnd.IntN(3) {
				c := g.NewVar().Lit() * cnf.Lit(1-2*rnd.IntN(2))
				if g.Add(-c, l); rnd.IntN(2) == 0 {
					g.Add(c, -l)
				}
				l = c
			}
			copies = append(copies, l)
		}
		g.Add(copies...)
	}
	return g
}

func TestEliminationKeepsModelsAndProofs(t *testing.T) {
	eliminated := map[bool]int{}
	for seed := range uint64(800) {
		rnd := rand.New(rand.NewPCG(seed, 6))
		f, patience := wrapped(rnd, cnftest.Threshold(rnd, 4+rnd.IntN(30))), 1+rnd.IntN(5)
		r, err := decide(t.Context(), f, Options{Prove: true}, patience)
		if err == nil && r.Model == nil {
			err = drat.Check(t.Context(), f, r.Proof)
		}
		if err != nil || r.Model != nil && f.Violated(r.Model) >= 0 {
			t.Fatalf("seed %d: wrong model or proof: %v", seed, err)
		}
		if r.Conflicts > patience {
			eliminated[r.Model != nil]++
		}
	}
	if eliminated[true] < 50 || eliminated[false] < 50 {
		t.Errorf("too few searches got as far as elimination: %v", eliminated)
	}
}

func TestEliminationUnwrapsCopies(t *testing.T) {
	rnd := rand.New(rand.NewPCG(1, 7))
	s := New()
	if err := s.Load(t.Context(), wrapped(rnd, cnftest.Threshold(rnd, 100))); err != nil {
		t.Fatal(err)
	}
	if _, err := s.eliminate(t.Context()); err != nil || s.Vars()-len(s.trail) > 110 {
		t.Errorf("%d variables are left: %v", s.Vars()-len(s.trail), err)
	}
}
