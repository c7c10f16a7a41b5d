package parikh

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/zpump/zpump/internal/base/cnf"
	"github.com/zpump/zpump/internal/kernel/cases"
	"github.com/zpump/zpump/internal/kernel/linear"
	"github.com/zpump/zpump/internal/num"
	"github.com/zpump/zpump/ir"
)

// Island is a set of nonterminals without the start, in increasing order. A derivation that rewrites one has entered the set.
type Island []ir.Nonterminal

// Proof shows that a case has no derivation. It refutes its system, with the needs and some islands as lemmas.
type Proof struct {
	Scope
	Islands []Island `json:"islands,omitempty"`
	linear.Refutation
}

// Check returns nil only if p shows that c has no derivation.
func (p *Proof) Check(ctx context.Context, c *cases.Case) error {
	s, err := Build(ctx, c, p.Scope)
	if err != nil {
		return err
	}
	return p.Refutation.Check(ctx, s.System, func(f *cnf.Formula) error {
		for _, need := range c.Needs {
			f.Add(s.Uses(need))
		}
		for i, island := range p.Islands {
			clause, err := s.Connect(island)
			if err != nil {
				return fmt.Errorf("island %d: %w", i+1, err)
			}
			f.Add(clause...)
		}
		return nil
	})
}

// Connect returns the clause that an island is entered, or else none of its counted productions is used. The island may come from a file.
func (s *System) Connect(island Island) ([]cnf.Lit, error) {
	var inside cases.Set
	for i, x := range island {
		if x < 0 || int(x) >= s.g.Nonterminals || x == s.g.Start || i > 0 && island[i-1] >= x {
			return nil, errors.New("not an increasing list of nonterminals without the start")
		}
		inside = append(inside, s.byHead.Of(x)...)
	}
	entering := s.entering(island, func(x ir.Nonterminal) bool {
		_, found := slices.BinarySearch(island, x)
		return found
	})
	return []cnf.Lit{s.Uses(entering), s.counts(inside).Not()}, s.Err()
}

// Uses returns a literal that holds in each derivation that uses one of some productions.
//
// Where one is not counted, its head is reached from the start. So that literal asks for a counted
// production on the way: one into the nonterminals from which uncounted ones lead to the head.
func (s *System) Uses(set cases.Set) cnf.Lit {
	var before []ir.Nonterminal
	known := map[ir.Nonterminal]bool{}
	follow := func(productions cases.Set) {
		for _, id := range productions {
			if x := s.g.Productions[id].Head; s.Count[id] == Uncounted && !known[x] {
				known[x], before = true, append(before, x)
			}
		}
	}
	follow(set)
	for i := 0; i < len(before); i++ {
		follow(s.byChild.Of(before[i]))
	}
	if s.Size.Grow(len(before)); known[s.g.Start] {
		return linear.True
	}
	return s.counts(slices.Concat(set, s.entering(before, func(x ir.Nonterminal) bool { return known[x] })))
}

// entering lists the productions that have a child among some nonterminals, and their head elsewhere.
func (s *System) entering(nonterminals []ir.Nonterminal, has func(ir.Nonterminal) bool) (set cases.Set) {
	for _, x := range nonterminals {
		s.Size.Grow(len(s.byChild.Of(x)) / 16)
		for _, id := range s.byChild.Of(x) {
			if !has(s.g.Productions[id].Head) {
				set = append(set, id)
			}
		}
	}
	return set
}

// counts returns the literal that one of the counted ones among some productions is used. It reorders them.
func (s *System) counts(set cases.Set) cnf.Lit {
	slices.Sort(set)
	sum := linear.Constant(1)
	for _, id := range slices.Compact(set) {
		if s.Count[id] != Uncounted {
			sum.Terms = append(sum.Terms, num.Term[linear.Unknown]{At: s.Count[id], Coef: num.One.Neg()})
		}
	}
	return s.NonPositive(sum)
}
