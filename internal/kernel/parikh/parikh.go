// Package parikh writes the counts of a case's productions, its Parikh image, as a linear.System.
// In goes a case. Out come constraints that every derivation of it satisfies, and the clauses of two kinds of lemma.
//
// For p → a p / x+2 and p → ε / x-6, they are -x1 + 1 = 0 for the nonterminal and 2*x0 - 6*x1 = 0 for the counter.
// Certificates name variables by number, so what Build returns for a given case must never change.
package parikh

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/zpump/zpump/internal/base/cnf"
	"github.com/zpump/zpump/internal/base/graph"
	"github.com/zpump/zpump/internal/base/work"
	"github.com/zpump/zpump/internal/kernel/cases"
	"github.com/zpump/zpump/internal/kernel/linear"
	"github.com/zpump/zpump/internal/num"
	"github.com/zpump/zpump/ir"
)

// Scope says which system of a case is meant. The zero value counts every production.
type Scope struct {
	// Relaxed leaves out the free productions and the equations that they occur in. All counts are then bounded.
	Relaxed bool `json:"relaxed,omitempty"`
	// Rows are further combinations of the equations. No production that is left out may have a value in one.
	Rows []cases.Row `json:"rows,omitempty"`
}

// Uncounted is the unknown of a production that a relaxed system leaves out.
const Uncounted linear.Unknown = -1

// boundBits is the size past which a bound on a count is left out, as it would help no search.
const boundBits = 56

// System is the constraints on the derivations of a case. It leaves connectivity and the needs to lemmas.
type System struct {
	*linear.System
	Count []linear.Unknown // by production
	Guess []cnf.Lit        // by guessed bit of the grammar

	g       *ir.Grammar
	byHead  graph.Lists[ir.Nonterminal, ir.ProductionID]
	byChild graph.Lists[ir.Nonterminal, ir.ProductionID]
}

// Build returns the system of a case. The scope may come from a file.
func Build(ctx context.Context, c *cases.Case, scope Scope) (*System, error) {
	if scope.Relaxed && c.Cost == nil {
		return nil, errors.New("the case has no bounds")
	}
	g := c.Grammar
	s := &System{System: linear.New(work.NewTotal(ctx, "terms in the constraints")), g: g, byHead: g.ByHead(), byChild: g.ByChild()}
	s.Naturals, s.Count = true, slices.Repeat([]linear.Unknown{Uncounted}, len(g.Productions))
	for id := range s.Count {
		if !scope.Relaxed || !c.Cost[id].IsZero() {
			s.Count[id], s.Unknowns = linear.Unknown(s.Unknowns), s.Unknowns+1
		}
	}
	s.Reserve(g.Nonterminals + g.Counters)
	if err := s.bound(ctx, c); err != nil {
		return nil, err
	}
	flow, counters := cases.Equations(g)
	for i, terms := range slices.Concat(flow, counters) {
		if sum, whole := s.sum(terms); whole {
			if i == int(g.Start) {
				sum.Const = num.One
			}
			s.Zero(sum)
		}
	}
	for i, row := range scope.Rows {
		if err := s.equate(row, flow, counters); err != nil {
			return nil, fmt.Errorf("row %d: %w", i+1, err)
		}
	}
	s.path()
	s.guard()
	return s, s.Err()
}

// sum returns a combination of productions as one of unknowns, and whether none has been left out.
func (s *System) sum(terms ir.Counts) (sum linear.Sum, whole bool) {
	sum.Terms = make(num.Vec[linear.Unknown], 0, len(terms))
	for _, t := range terms {
		if x := s.Count[t.At]; x != Uncounted {
			sum.Terms = append(sum.Terms, num.Term[linear.Unknown]{At: x, Coef: t.Coef})
		}
	}
	return sum, len(sum.Terms) == len(terms)
}

func (s *System) bound(ctx context.Context, c *cases.Case) error {
	if c.Cost == nil {
		return nil
	}
	bounds, err := c.Bounds(ctx)
	for id, most := range bounds {
		if !c.Cost[id].IsZero() && most.BitLen() <= boundBits {
			s.atMost(s.Count[id], most)
		}
	}
	return err
}

// equate says that the values in a row sum to its total. Under a modulus these are reduced, so the quotient is not negative.
func (s *System) equate(row cases.Row, flow, counters []ir.Counts) error {
	terms, err := row.Terms(s.g, flow, counters, s.Size)
	sum, whole := s.sum(terms)
	if err != nil {
		return err
	} else if !whole {
		return errors.New("a free production does not vanish in it")
	}
	if sum.Const = row.Reduce(row.Total(s.g)).Neg(); !row.Modulus.IsZero() {
		sum.Gather(row.Modulus.Abs().Neg(), s.Unknown())
	}
	s.Zero(sum)
	return nil
}

// guard says that the guess is admissible, and allows each counted production that is used.
func (s *System) guard() {
	if s.g.Guesses == nil {
		return
	}
	s.Guess = make([]cnf.Lit, s.g.Guesses.Vars+1)
	for v := 1; v < len(s.Guess); v++ {
		s.Guess[v] = s.Boolean()
	}
	rename := func(l cnf.Lit) cnf.Lit {
		if l < 0 {
			return s.Guess[l.Var()].Not()
		}
		return s.Guess[l]
	}
	var clause []cnf.Lit
	for lits := range s.g.Guesses.Clauses() {
		clause = clause[:0]
		for _, l := range lits {
			clause = append(clause, rename(l))
		}
		s.Clause(clause...)
	}
	for id, guard := range s.g.Guards {
		used := s.counts(cases.Set{ir.ProductionID(id)})
		for _, l := range guard {
			s.Clause(used.Not(), rename(l))
		}
	}
}
