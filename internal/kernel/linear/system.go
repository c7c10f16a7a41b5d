// Package linear has clauses over linear inequalities on the integers, and the check of their
// refutations. Packages parikh and timeline write such a System, and the search engine solves it.
//
// A propositional variable may stand for an atom: an inequality such as x0 - 2*x3 ≤ 5. A Refutation
// adds clauses that hold by adding up inequalities, and then refutes all clauses by DRAT. No number is turned into bits.
package linear

import (
	"bufio"
	"fmt"
	"io"
	"slices"

	"github.com/zpump/zpump/internal/base/cnf"
	"github.com/zpump/zpump/internal/base/work"
	"github.com/zpump/zpump/internal/num"
)

// FormID is an index into System.Forms.
type FormID int32

// NoForm is the form of a variable that is only a truth value.
const NoForm FormID = -1

// Atom says that a form is at most Limit. Its negation says at least Limit + 1.
type Atom struct {
	Form  FormID
	Limit num.Int
}

// True is the literal that always holds.
const True cnf.Lit = 1

// BlockBits is how many bits of a long coefficient count as one more term towards the size limit.
const BlockBits = 256

// System is a conjunction of clauses. Certificates name its variables by number.
type System struct {
	CNF      cnf.Formula
	Unknowns int
	Naturals bool               // no unknown is negative, without a clause that says so
	Forms    []num.Vec[Unknown] // coprime coefficients, the first positive
	Atoms    []Atom             // by variable
	Size     *work.Total        // terms and literals made so far

	singles []FormID            // by unknown: the form that is just that, plus 1
	forms   map[uint64][]FormID // the others, by a hash
	atoms   [][]cnf.Lit         // by form, in order of their limits
}

// New returns a system with no unknowns, which grows within size.
func New(size *work.Total) *System {
	s := &System{Atoms: []Atom{{Form: NoForm}}, Size: size, forms: map[uint64][]FormID{}}
	s.CNF.Add(s.Boolean())
	return s
}

// Reserve makes room for some equations.
func (s *System) Reserve(equations int) {
	s.Forms, s.atoms, s.Atoms = slices.Grow(s.Forms, equations), slices.Grow(s.atoms, equations), slices.Grow(s.Atoms, 2*equations)
}

// Err returns the limit or cancellation, if any, that has made s worthless.
func (s *System) Err() error { return s.Size.Err() }

// Unknown returns a new unknown.
func (s *System) Unknown() Sum {
	s.Unknowns++
	return Sum{Terms: num.Unit(Unknown(s.Unknowns-1), num.One)}
}

// Boolean returns a new variable that is only a truth value.
func (s *System) Boolean() cnf.Lit {
	s.Atoms = append(s.Atoms, Atom{Form: NoForm})
	return s.CNF.NewVar().Lit()
}

// Clause adds a clause.
func (s *System) Clause(lits ...cnf.Lit) {
	if s.Size.Grow(len(lits)) && !slices.Contains(lits, True) {
		s.CNF.Add(lits...)
	}
}

// Form returns the form of which some terms, at least one, are a multiple, and the factor.
func (s *System) Form(terms num.Vec[Unknown]) (FormID, num.Int) {
	factor := terms.Content()
	if terms[0].Coef.Sign() < 0 {
		factor = factor.Neg()
	}
	if len(terms) == 1 {
		return s.FormOf(terms[0].At), factor
	}
	if !factor.Equal(num.One) {
		terms = terms.Div(factor)
	}
	var hash uint64
	for _, t := range terms {
		small, _ := t.Coef.Int64()
		hash = (hash*0x9e3779b97f4a7c15+uint64(t.At))*0x9e3779b97f4a7c15 + uint64(small)
	}
	for _, form := range s.forms[hash] {
		if s.Size.Grow(0); s.Forms[form].Equal(terms) {
			return form, factor
		}
	}
	s.forms[hash] = append(s.forms[hash], FormID(len(s.Forms)))
	return s.newForm(terms), factor
}

// FormOf returns the form that is just one unknown.
func (s *System) FormOf(x Unknown) FormID {
	if s.singles = append(s.singles, make([]FormID, s.Unknowns-len(s.singles))...); s.singles[x] == 0 {
		s.singles[x] = 1 + s.newForm(num.Unit(x, num.One))
	}
	return s.singles[x] - 1
}

func (s *System) newForm(terms num.Vec[Unknown]) FormID {
	s.Forms, s.atoms = append(s.Forms, terms), append(s.atoms, nil)
	s.Size.Grow(len(terms))
	return FormID(len(s.Forms) - 1)
}

// Literal returns the literal of an atom. Equal atoms share one variable.
func (s *System) Literal(a Atom) cnf.Lit {
	i, known := slices.BinarySearchFunc(s.atoms[a.Form], a.Limit, func(l cnf.Lit, limit num.Int) int { return s.Atoms[l].Limit.Cmp(limit) })
	if !known {
		l := s.Boolean()
		s.atoms[a.Form], s.Atoms[l] = slices.Insert(s.atoms[a.Form], i, l), a
	}
	return s.atoms[a.Form][i]
}

// NonPositive returns the literal for d ≤ 0 over the integers. It may keep d's terms.
func (s *System) NonPositive(d Sum) cnf.Lit {
	if len(d.Terms) == 0 {
		if d.Const.Sign() <= 0 {
			return True
		}
		return True.Not()
	}
	form, factor := s.Form(d.Terms)
	return s.atMost(form, factor, d.Const.Neg())
}

// atMost returns the literal for factor·form ≤ limit.
func (s *System) atMost(form FormID, factor, limit num.Int) cnf.Lit {
	if limit = limit.Div(factor.Abs()); factor.Sign() > 0 {
		return s.Literal(Atom{form, limit})
	}
	return s.Literal(Atom{form, limit.Neg().Sub(num.One)}).Not()
}

// Zero adds the clauses for d = 0. It may keep d's terms.
func (s *System) Zero(d Sum) {
	if len(d.Terms) > 0 {
		form, factor := s.Form(d.Terms)
		s.Clause(s.atMost(form, factor, d.Const.Neg()))
		s.Clause(s.atMost(form, factor.Neg(), d.Const))
	} else if !d.Const.IsZero() {
		s.Clause()
	}
}

// Inequality returns the sum that is at most 0 exactly when l holds, or false if l is no inequality.
func (s *System) Inequality(l cnf.Lit) (Sum, bool) {
	if v := l.Var(); v <= 0 || int(v) >= len(s.Atoms) || s.Atoms[v].Form == NoForm {
		return Sum{}, false
	}
	atom := s.Atoms[l.Var()]
	sum := Sum{s.Forms[atom.Form], atom.Limit.Neg()}
	if l < 0 {
		sum = Constant(1).Minus(sum)
	}
	return sum, true
}

// Dump prints the inequalities and the clauses.
func (s *System) Dump(w io.Writer) error {
	out := bufio.NewWriter(w)
	for v := range s.Atoms {
		if sum, ok := s.Inequality(cnf.Lit(v)); ok {
			fmt.Fprintf(out, "%d means %v <= 0\n", v, sum)
		}
	}
	for clause := range s.CNF.Clauses() {
		fmt.Fprintln(out, "clause", clause)
	}
	return out.Flush()
}
