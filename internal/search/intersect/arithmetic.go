package intersect

import (
	"slices"

	"github.com/zpump/zpump/internal/base/cnf"
	"github.com/zpump/zpump/internal/base/num"
	"github.com/zpump/zpump/internal/base/work"
	"github.com/zpump/zpump/internal/kernel/timeline"
	"github.com/zpump/zpump/internal/search/simplex"
	"github.com/zpump/zpump/internal/solvers/cdcl"
)

// maxSplits bounds the branches on fractions in one search, which need not end by themselves.
const maxSplits = 300

// arithmetic gives the inequalities of a system their meaning in a SAT solver.
type arithmetic struct {
	system  *timeline.System
	solver  *cdcl.Solver
	tableau *simplex.Tableau
	meter   *work.Meter

	forms   []form                      // by FormID
	meaning []num.Vec[timeline.Unknown] // by simplex variable
	known   int                         // the solver and the tableau have the system's variables below this

	trail  []cnf.Lit
	marks  []int // the tableau's mark before each literal of trail that it has been given
	splits int

	contradictions []timeline.Contradiction
	terms          int // in all contradictions
}

type form struct {
	variable simplex.Var
	atoms    []cnf.Lit // by increasing limit
}

func newArithmetic(meter *work.Meter, system *timeline.System, solver *cdcl.Solver) *arithmetic {
	a := &arithmetic{system: system, solver: solver, tableau: simplex.New(meter, system.Unknowns), meter: meter}
	a.meaning = make([]num.Vec[timeline.Unknown], system.Unknowns)
	for x := range timeline.Unknown(system.Unknowns) {
		a.meaning[x] = num.Unit(x, num.One)
	}
	return a
}

// adopt takes in the system's new forms and inequalities.
func (a *arithmetic) adopt() error {
	for _, terms := range a.system.Forms[len(a.forms):] {
		if err := a.meter.Tick(); err != nil {
			return err
		}
		v := simplex.Var(terms[0].At)
		if len(terms) > 1 {
			row := make(num.Vec[simplex.Var], len(terms))
			for i, t := range terms {
				row[i] = num.Term[simplex.Var]{At: simplex.Var(t.At), Coef: t.Coef}
			}
			v, a.meaning = a.tableau.Define(row), append(a.meaning, terms)
		}
		a.forms = append(a.forms, form{variable: v})
	}
	for a.solver.Vars() < a.system.CNF.Vars {
		a.solver.NewVar()
	}
	for ; a.known < len(a.system.Atoms); a.known++ {
		atom := a.system.Atoms[a.known]
		if atom == nil {
			continue
		}
		if err := a.meter.Tick(); err != nil {
			return err
		}
		f, l := &a.forms[atom.Form], cnf.Lit(a.known)
		i, _ := slices.BinarySearchFunc(f.atoms, atom.Limit, func(other cnf.Lit, limit num.Int) int {
			return a.system.Atoms[other].Limit.Cmp(limit)
		})
		f.atoms = slices.Insert(f.atoms, i, l)
		for j := max(i, 1); j <= i+1 && j < len(f.atoms); j++ {
			a.solver.Add(a.record(simplex.Conflict{{At: f.atoms[j-1], Coef: num.One}, {At: f.atoms[j].Not(), Coef: num.One}})...)
		}
	}
	return a.system.Err()
}

// record keeps a conflict for the proof, and returns its clause.
func (a *arithmetic) record(conflict simplex.Conflict) []cnf.Lit {
	c := timeline.Contradiction{Literals: make([]cnf.Lit, len(conflict)), Weights: make([]num.Int, len(conflict))}
	for i, t := range conflict {
		c.Literals[i], c.Weights[i] = t.At, t.Coef
	}
	a.contradictions, a.terms = append(a.contradictions, c), a.terms+len(conflict)
	return c.Clause()
}

// Assign is part of cdcl.Theory.
func (a *arithmetic) Assign(l cnf.Lit) { a.trail = append(a.trail, l) }

// Backtrack is part of cdcl.Theory.
func (a *arithmetic) Backtrack(n int) {
	a.trail = a.trail[:n]
	if n < len(a.marks) {
		a.tableau.Retract(a.marks[n])
		a.marks = a.marks[:n]
	}
}

// Phase decides an inequality the way the present solution has it, which costs
// no pivot. A fraction that fits neither way is rounded towards 0.
func (a *arithmetic) Phase(v cnf.Var) cdcl.Truth {
	atom := a.system.Atoms[v]
	if atom == nil {
		return cdcl.Unassigned
	}
	x := a.forms[atom.Form].variable
	if a.tableau.Compare(x, atom.Limit) <= 0 || atom.Limit.Sign() >= 0 && a.tableau.Compare(x, atom.Limit.Add(num.One)) < 0 {
		return cdcl.True
	}
	return cdcl.False
}

// feasible reports whether the assigned inequalities have a rational solution. If not, it tells the solver why.
func (a *arithmetic) feasible() (bool, error) {
	conflict := a.assert()
	if conflict == nil {
		var err error
		if conflict, err = a.tableau.Check(); conflict == nil {
			return err == nil, err
		}
	}
	a.solver.Lemma(a.record(conflict)...)
	return false, a.meter.Grow(a.terms, "literals in arithmetic lemmas")
}

// assert gives the tableau the literals that it lacks, up to the first conflict.
func (a *arithmetic) assert() simplex.Conflict {
	for _, l := range a.trail[len(a.marks):] {
		mark := a.tableau.Mark()
		if atom := a.system.Atoms[l.Var()]; atom != nil {
			side, limit := simplex.Upper, atom.Limit
			if l < 0 {
				side, limit = simplex.Lower, limit.Add(num.One)
			}
			if conflict := a.tableau.Assert(a.forms[atom.Form].variable, side, limit, l); conflict != nil {
				return conflict
			}
		}
		a.marks = append(a.marks, mark)
	}
	return nil
}

// integers returns the present solution if it is integral. Otherwise it returns
// nil and adds an inequality that excludes the solution whether it holds or fails.
func (a *arithmetic) integers() ([]num.Int, error) {
	values := make([]num.Int, a.system.Unknowns)
	for x := range values {
		value, den := a.tableau.Value(simplex.Var(x))
		if !value.Mod(den).IsZero() {
			return nil, a.split(simplex.Var(x))
		}
		values[x] = value.Div(den)
	}
	a.system.Complete(values)
	return values, nil
}

func (a *arithmetic) split(v simplex.Var) error {
	if a.splits++; a.splits > maxSplits {
		return &work.Exceeded{What: "branches on fractions", Limit: maxSplits}
	}
	var terms num.Vec[timeline.Unknown]
	total, totalDen := num.Int{}, num.One
	for _, t := range a.tableau.Split(v, a.splits%2 == 0) {
		terms = num.Combine(num.One, terms, t.Coef, a.meaning[t.At])
		value, den := a.tableau.Value(t.At)
		total, totalDen = total.Mul(den).Add(t.Coef.Mul(value).Mul(totalDen)), totalDen.Mul(den)
	}
	a.system.AtMost(timeline.Sum{Terms: terms}, timeline.Sum{Const: total.Div(totalDen)})
	return a.adopt()
}
