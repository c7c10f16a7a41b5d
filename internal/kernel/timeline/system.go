// Package timeline turns an intersection into clauses over linear inequalities,
// without a product. Each automaton's run is a sequence of stays in its strongly
// connected components, and the stays begin and end at unknown positions.
//
// Every accepted run of the model gives an integer solution. Letters are left out
// at first, and come in through the clauses that Clash and Tally return.
//
// Certificates name variables by number, so the checker trusts this package, and
// what Build returns for a given model and scope must never change.
package timeline

import (
	"context"
	"errors"
	"slices"

	"github.com/zpump/zpump/internal/base/cnf"
	"github.com/zpump/zpump/internal/base/num"
	"github.com/zpump/zpump/internal/base/work"
	"github.com/zpump/zpump/ir"
)

var (
	errNoIntersection = errors.New("the model is not an intersection")
	errNoLetter       = errors.New("the model has no such letter")
)

// Unknown is an integer variable of a System.
type Unknown int32

// Sum is Terms + Const.
type Sum struct {
	Terms num.Vec[Unknown] `json:"terms"`
	Const num.Int          `json:"const"`
}

func constant(n int) Sum { return Sum{Const: num.Of(n)} }

func (a Sum) plus(b Sum) Sum { return Sum{a.Terms.Add(b.Terms), a.Const.Add(b.Const)} }

func (a Sum) minus(b Sum) Sum {
	return Sum{num.Combine(num.One, a.Terms, num.Of(-1), b.Terms), a.Const.Sub(b.Const)}
}

// gather adds n·b to a, and leaves a's terms for num.Collect to order.
func (a *Sum) gather(n num.Int, b Sum) {
	for _, t := range b.Terms {
		a.Terms = append(a.Terms, num.Term[Unknown]{At: t.At, Coef: t.Coef.Mul(n)})
	}
	a.Const = a.Const.Add(b.Const.Mul(n))
}

// Value returns a's value, given those of the unknowns.
func (a Sum) Value(values []num.Int) num.Int { return a.Terms.Dot(values).Add(a.Const) }

// FormID is an index into System.Forms.
type FormID int32

// Atom says that a form is at most Limit. Its negation says at least Limit + 1.
type Atom struct {
	Form  FormID
	Limit num.Int
}

// True is the literal that always holds.
const True cnf.Lit = 1

// System is the constraints on the runs of an intersection.
type System struct {
	CNF      cnf.Formula
	Unknowns int
	Forms    []num.Vec[Unknown] // coprime coefficients, the first positive
	Atoms    []*Atom            // by variable; nil for one that is not an inequality
	Tracks   []Track
	Groups   []Group
	Bound    []Sum // the values of Run.Bound

	letters int
	size    *work.Total // terms and literals made so far
	solved  map[Unknown]Sum
	order   []Unknown // the keys of solved, as they came
	forms   map[string]FormID
	atoms   map[atomKey]cnf.Lit
}

// Group is the tracks System.Tracks[First:End], which read one word.
type Group struct {
	First, End int
	Length     Sum
	Counted    Sum // its share of Scope.MinLength
}

type atomKey struct {
	form  FormID
	limit string
}

// Scope says which system of a model is meant.
type Scope struct {
	Depths []int `json:"depths"` // how far each automaton is unfolded
	// MinLength leaves out the words that have no factor this long. If none remains, the language is finite.
	MinLength int `json:"minLength,omitempty"`
	// Letter, if set, is the only letter that this factor may have.
	Letter *ir.Letter `json:"letter,omitempty"`
}

// maxDepth is more than any size limit allows, and keeps the numbers of layers from overflowing.
const maxDepth = 1 << 28

// Build returns the system of an intersection. The scope may come from a file.
func Build(ctx context.Context, m *ir.Model, scope Scope) (*System, error) {
	if m.Kind != ir.KindIntersection {
		return nil, errNoIntersection
	}
	if len(scope.Depths) != len(m.Automata) || slices.ContainsFunc(scope.Depths, func(d int) bool { return d < 0 || d > maxDepth }) {
		return nil, errors.New("expected a depth of unfolding for each automaton")
	}
	if a := scope.Letter; a != nil && (*a < 0 || int(*a) >= len(m.Alphabet)) {
		return nil, errNoLetter
	}
	s := &System{
		Atoms: []*Atom{nil}, letters: len(m.Alphabet), size: newSize(ctx),
		solved: map[Unknown]Sum{}, forms: map[string]FormID{}, atoms: map[atomKey]cnf.Lit{},
	}
	s.CNF.Add(s.boolean())
	counters := make([]Sum, len(m.Counters))
	var counted Sum
	for g, source := range m.Groups {
		group := Group{First: len(s.Tracks), Length: s.unknown()}
		add := func(a machine, automaton int) {
			track := s.layOut(a, group.Length, counters)
			track.Group, track.Automaton = g, automaton
			s.Tracks = append(s.Tracks, track)
		}
		for a := source.First; a < source.End; a++ {
			add(s.unfold(s.merge(m, a), scope.Depths[a]), a)
		}
		if scope.Letter != nil {
			add(block(*scope.Letter, m.Alphabet), Added)
		}
		if s.Err() != nil {
			return nil, s.Err()
		}
		if group.End, group.Counted = len(s.Tracks), group.Length; scope.Letter != nil {
			stay := &s.Tracks[group.End-1].Stays[1]
			group.Counted = stay.End.minus(stay.Begin)
		}
		counted.gather(num.One, group.Counted)
		s.Groups = append(s.Groups, group)
	}
	condition := s.condition(m, counters)
	if s.eliminate(condition); s.Err() != nil {
		return nil, s.Err()
	}
	for i := range s.Tracks {
		s.constrain(&s.Tracks[i])
	}
	s.require(condition)
	if scope.MinLength > 0 {
		s.clause(s.AtMost(constant(scope.MinLength), Sum{num.Collect(counted.Terms), counted.Const}))
	}
	return s, s.Err()
}

func newSize(ctx context.Context) *work.Total {
	return work.NewTotal(ctx, "terms in the constraints of the intersection")
}

// Err returns the limit or cancellation, if any, that has made s worthless since it was built.
func (s *System) Err() error { return s.size.Err() }

// BlockBits is how many bits of a long coefficient count as one more term towards the size limit.
const BlockBits = 256

func (s *System) unknown() Sum {
	s.Unknowns++
	return Sum{Terms: num.Unit(Unknown(s.Unknowns-1), num.One)}
}

func (s *System) boolean() cnf.Lit {
	s.Atoms = append(s.Atoms, nil)
	return s.CNF.NewVar().Lit()
}

func (s *System) clause(lits ...cnf.Lit) {
	if s.size.Grow(len(lits)) && !slices.Contains(lits, True) {
		s.CNF.Add(lits...)
	}
}

// AtMost returns the literal for a ≤ b over the integers. Equal inequalities share one variable.
func (s *System) AtMost(a, b Sum) cnf.Lit {
	d := s.resolve(a.minus(b))
	if len(d.Terms) == 0 {
		if d.Const.Sign() <= 0 {
			return True
		}
		return True.Not()
	}
	content := d.Terms.Content()
	limit, sign := d.Const.Neg().Div(content), cnf.Lit(1)
	if d.Terms[0].Coef.Sign() < 0 {
		content, limit, sign = content.Neg(), limit.Neg().Sub(num.One), -1
	}
	terms := d.Terms.Div(content)
	text := terms.Key()
	form, ok := s.forms[text]
	if !ok {
		form = FormID(len(s.Forms))
		s.forms[text], s.Forms = form, append(s.Forms, terms)
		s.size.Grow(len(terms))
	}
	key := atomKey{form, limit.String()}
	l, ok := s.atoms[key]
	if !ok {
		l = s.boolean()
		s.atoms[key], s.Atoms[l] = l, &Atom{form, limit}
	}
	return sign * l
}

// Inequality returns the sum that is at most 0 exactly when l holds, or false if l is no inequality.
func (s *System) Inequality(l cnf.Lit) (Sum, bool) {
	if v := l.Var(); v <= 0 || int(v) >= len(s.Atoms) || s.Atoms[v] == nil {
		return Sum{}, false
	}
	atom := s.Atoms[l.Var()]
	sum := Sum{s.Forms[atom.Form], atom.Limit.Neg()}
	if l < 0 {
		sum = constant(1).minus(sum)
	}
	return sum, true
}

func (s *System) natural(a Sum) { s.clause(s.AtMost(Sum{}, a)) }

func (s *System) positive(a Sum) cnf.Lit { return s.AtMost(constant(1), a) }

// solve uses a = 0, which every solution satisfies, to replace an unknown
// everywhere. It does nothing unless one has the coefficient 1 or -1.
func (s *System) solve(a Sum) {
	a = s.resolve(a)
	for _, t := range slices.Backward(a.Terms) {
		if t.Coef.Abs().Equal(num.One) {
			s.solved[t.At] = Sum{num.Combine(t.Coef.Neg(), a.Terms, num.One, num.Unit(t.At, num.One)), a.Const.Mul(t.Coef.Neg())}
			s.order = append(s.order, t.At)
			s.size.Grow(len(a.Terms))
			return
		}
	}
}

// resolve rewrites a without the unknowns that have been replaced.
func (s *System) resolve(a Sum) Sum {
	replaced := func(t num.Term[Unknown]) bool {
		_, ok := s.solved[t.At]
		return ok
	}
	for slices.ContainsFunc(a.Terms, replaced) && s.size.Grow(0) {
		next := Sum{Const: a.Const}
		for _, t := range a.Terms {
			if by, ok := s.solved[t.At]; !ok {
				next.Terms = append(next.Terms, t)
			} else if s.size.Grow(t.Coef.BitLen() / BlockBits * len(by.Terms)) {
				next.gather(t.Coef, by)
			}
		}
		a = Sum{num.Collect(next.Terms), next.Const}
	}
	return a
}

// Complete sets the values of the replaced unknowns, which are in no form, from the others.
func (s *System) Complete(values []num.Int) {
	for _, x := range s.order {
		values[x] = s.solved[x].Value(values)
	}
}
