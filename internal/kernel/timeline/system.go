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
	"github.com/zpump/zpump/internal/base/work"
	"github.com/zpump/zpump/internal/kernel/linear"
	"github.com/zpump/zpump/internal/num"
	"github.com/zpump/zpump/ir"
)

var (
	errNoIntersection = errors.New("the model is not an intersection")
	errNoLetter       = errors.New("the model has no such letter")
)

// System is the constraints on the runs of an intersection.
type System struct {
	*linear.System
	Tracks []Track
	Groups []Group
	Bound  []linear.Sum // the values of Run.Bound

	letters int
	solved  map[linear.Unknown]linear.Sum
	order   []linear.Unknown // the keys of solved, as they came
}

// Group is the tracks System.Tracks[First:End], which read one word.
type Group struct {
	First, End int
	Length     linear.Sum
	Counted    linear.Sum // its share of Scope.MinLength
}

// Scope says which system of a model is meant.
type Scope struct {
	Depths []int `json:"depths"` // how far each automaton is unfolded
	// Products lists automata of one group that share a track, at the place and with the depth of the first.
	Products [][]int `json:"products,omitempty"`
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
	teams, err := teams(m, scope.Products)
	if err != nil {
		return nil, err
	}
	s := &System{System: linear.New(newSize(ctx)), letters: len(m.Alphabet), solved: map[linear.Unknown]linear.Sum{}}
	counters := make([]linear.Sum, len(m.Counters))
	var counted linear.Sum
	for g, source := range m.Groups {
		group := Group{First: len(s.Tracks), Length: s.Unknown()}
		add := func(a machine, automata []int) {
			track := s.layOut(a, group.Length, counters)
			track.Group, track.Automata = g, automata
			s.Tracks = append(s.Tracks, track)
		}
		for _, team := range teams[source.First:source.End] {
			if team == nil {
				continue
			}
			a := s.merge(m, team[0])
			for _, other := range team[1:] {
				if s.Err() == nil {
					a = s.multiply(a, s.merge(m, other))
				}
			}
			add(s.unfold(a, scope.Depths[team[0]]), team)
		}
		if scope.Letter != nil {
			add(block(*scope.Letter, m.Alphabet), nil)
		}
		if s.Err() != nil {
			return nil, s.Err()
		}
		if group.End, group.Counted = len(s.Tracks), group.Length; scope.Letter != nil {
			stay := &s.Tracks[group.End-1].Stays[1]
			group.Counted = stay.End.Minus(stay.Begin)
		}
		counted.Gather(num.One, group.Counted)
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
		s.Clause(s.AtMost(linear.Constant(scope.MinLength), counted.Collected()))
	}
	return s, s.Err()
}

func newSize(ctx context.Context) *work.Total {
	return work.NewTotal(ctx, "terms in the constraints of the intersection")
}

// AtMost returns the literal for a ≤ b over the integers.
func (s *System) AtMost(a, b linear.Sum) cnf.Lit { return s.NonPositive(s.resolve(a.Minus(b))) }

func (s *System) natural(a linear.Sum) { s.Clause(s.AtMost(linear.Sum{}, a)) }

func (s *System) positive(a linear.Sum) cnf.Lit { return s.AtMost(linear.Constant(1), a) }

// solve uses a = 0, which every solution satisfies, to replace an unknown
// everywhere. It does nothing unless one has the coefficient 1 or -1.
func (s *System) solve(a linear.Sum) {
	a = s.resolve(a)
	for _, t := range slices.Backward(a.Terms) {
		if t.Coef.Abs().Equal(num.One) {
			s.solved[t.At] = linear.Sum{Terms: num.Combine(t.Coef.Neg(), a.Terms, num.One, num.Unit(t.At, num.One)), Const: a.Const.Mul(t.Coef.Neg())}
			s.order = append(s.order, t.At)
			s.Size.Grow(len(a.Terms))
			return
		}
	}
}

// resolve rewrites a without the unknowns that have been replaced.
func (s *System) resolve(a linear.Sum) linear.Sum {
	replaced := func(t num.Term[linear.Unknown]) bool {
		_, ok := s.solved[t.At]
		return ok
	}
	for slices.ContainsFunc(a.Terms, replaced) && s.Size.Grow(0) {
		next := linear.Sum{Const: a.Const}
		for _, t := range a.Terms {
			if by, ok := s.solved[t.At]; !ok {
				next.Terms = append(next.Terms, t)
			} else if s.Size.Grow(t.Coef.BitLen() / linear.BlockBits * len(by.Terms)) {
				next.Gather(t.Coef, by)
			}
		}
		a = next.Collected()
	}
	return a
}

// Complete sets the values of the replaced unknowns, which are in no form, from the others.
func (s *System) Complete(values []num.Int) {
	for _, x := range s.order {
		values[x] = s.solved[x].Value(values)
	}
}
