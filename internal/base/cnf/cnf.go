// Package cnf has propositional formulas in clause form and their DIMACS text.
package cnf

import (
	"iter"
	"slices"
)

// Var is a propositional variable, counted from 1 as in DIMACS.
type Var int32

// Lit is a variable or, if negative, its negation. It is never 0.
type Lit int32

// Lit returns the literal that says v is true.
func (v Var) Lit() Lit { return Lit(v) }

// Var returns l's variable.
func (l Lit) Var() Var { return Var(max(l, -l)) }

// Not returns the negation of l.
func (l Lit) Not() Lit { return -l }

// Assignment gives each variable a value. It is indexed by Var, so entry 0 is unused.
type Assignment []bool

// Holds reports whether l is true. Variables past the end are false.
func (a Assignment) Holds(l Lit) bool {
	v := l.Var()
	return (int(v) < len(a) && a[v]) == (l > 0)
}

// Formula is a conjunction of clauses. The zero value is the empty conjunction.
type Formula struct {
	Vars int // no clause has a higher variable
	lits []Lit
	ends []int32
}

// NewVar returns a fresh variable.
func (f *Formula) NewVar() Var {
	f.Vars++
	return Var(f.Vars)
}

// Add appends a copy of a clause.
func (f *Formula) Add(clause ...Lit) {
	for _, l := range clause {
		f.Vars = max(f.Vars, int(l.Var()))
	}
	f.lits = append(f.lits, clause...)
	f.ends = append(f.ends, int32(len(f.lits)))
}

// Len returns the number of clauses.
func (f *Formula) Len() int { return len(f.ends) }

// Clauses yields the clauses in order. The caller must not change them.
func (f *Formula) Clauses() iter.Seq[[]Lit] {
	return func(yield func([]Lit) bool) {
		var start int32
		for _, end := range f.ends {
			if !yield(f.lits[start:end:end]) {
				return
			}
			start = end
		}
	}
}

// SameClauses reports whether f and g have the same clauses in the same order.
func (f *Formula) SameClauses(g *Formula) bool {
	return slices.Equal(f.ends, g.ends) && slices.Equal(f.lits, g.lits)
}

// Violated returns the index of the first clause that a makes false, or -1.
func (f *Formula) Violated(a Assignment) int {
	i := 0
	for clause := range f.Clauses() {
		holds := false
		for _, l := range clause {
			holds = holds || a.Holds(l)
		}
		if !holds {
			return i
		}
		i++
	}
	return -1
}
