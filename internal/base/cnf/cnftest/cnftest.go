// Package cnftest has formulas and a brute-force oracle for tests of solvers and proofs.
package cnftest

import (
	"math/rand/v2"

	"github.com/zpump/zpump/internal/base/cnf"
)

// Of returns the formula with the given clauses.
func Of(clauses ...[]cnf.Lit) *cnf.Formula {
	f := &cnf.Formula{}
	for _, clause := range clauses {
		f.Add(clause...)
	}
	return f
}

// WithUnits returns a copy of f with a unit clause for each of lits.
func WithUnits(f *cnf.Formula, lits ...cnf.Lit) *cnf.Formula {
	g := &cnf.Formula{Vars: f.Vars}
	for clause := range f.Clauses() {
		g.Add(clause...)
	}
	for _, l := range lits {
		g.Add(l)
	}
	return g
}

// Satisfiable tries every assignment.
func Satisfiable(f *cnf.Formula) bool {
	a := make(cnf.Assignment, f.Vars+1)
	for bits := range 1 << f.Vars {
		for v := range f.Vars {
			a[v+1] = bits>>v&1 == 1
		}
		if f.Violated(a) < 0 {
			return true
		}
	}
	return false
}

// Lits returns n literals over the variables 1 to vars. They may repeat or clash.
func Lits(rnd *rand.Rand, vars, n int) []cnf.Lit {
	lits := make([]cnf.Lit, n)
	for i := range lits {
		lits[i] = cnf.Lit((1 + rnd.IntN(vars)) * (1 - 2*rnd.IntN(2)))
	}
	return lits
}

// Clause returns a clause that mostly has three literals, and now and then one or none.
func Clause(rnd *rand.Rand, vars int) []cnf.Lit {
	if rnd.IntN(400) == 0 {
		return nil
	}
	sizes := []int{1, 2, 2, 2, 3, 3, 3, 3, 3, 3, 3, 3, 3, 3, 3, 3, 3, 4, 4, 6}
	return Lits(rnd, vars, sizes[rnd.IntN(len(sizes))])
}

// Threshold returns random 3-SAT at the density where about half is satisfiable.
func Threshold(rnd *rand.Rand, vars int) *cnf.Formula {
	f := &cnf.Formula{Vars: vars}
	for range vars * 42 / 10 {
		f.Add(Lits(rnd, vars, 3)...)
	}
	return f
}

// Pigeons says that holes+1 pigeons sit in different holes. It is unsatisfiable,
// and from a dozen holes on no solver here finishes.
func Pigeons(holes int) *cnf.Formula {
	f := &cnf.Formula{}
	sits := func(pigeon, hole int) cnf.Lit { return cnf.Lit(1 + pigeon*holes + hole) }
	for p := range holes + 1 {
		var somewhere []cnf.Lit
		for h := range holes {
			somewhere = append(somewhere, sits(p, h))
			for q := range p {
				f.Add(-sits(p, h), -sits(q, h))
			}
		}
		f.Add(somewhere...)
	}
	return f
}
