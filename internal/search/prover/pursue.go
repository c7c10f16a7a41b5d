package prover

import (
	"context"
	"slices"

	"github.com/zpump/zpump/internal/base/cnf"
	"github.com/zpump/zpump/internal/base/work"
	"github.com/zpump/zpump/internal/kernel/cases"
	"github.com/zpump/zpump/internal/kernel/proof"
	"github.com/zpump/zpump/internal/kernel/pumps"
	"github.com/zpump/zpump/ir"
)

// pursue works on a reduced node in which the cancelable productions have the property. It returns as settle does.
//
// A solution of the relaxation mostly lifts to an example. If it cannot reach the pumps that it
// needs, the case is split.
func (s *search) pursue(ctx context.Context, n *node, whole report) (*Outcome, cases.Set, error) {
	r := n.reduced
	if err := n.solving.Acquire(ctx); err != nil {
		return nil, nil, err
	}
	var err error
	if n.candidate == nil {
		n.candidate, err = s.candidate(ctx, n)
	}
	if n.solving.Release(); err != nil {
		return nil, nil, err
	}
	c := n.candidate
	if c.refutation != nil {
		s.add(*c.refutation)
		s.refutation.Unchecked = s.refutation.Unchecked || c.unchecked
		return nil, nil, nil
	}
	return s.realize(ctx, r, c, whole)
}

// usable marks the cancelable productions that a candidate offers to the decider.
func (r *reduced) usable(c *candidate) []bool {
	usable := slices.Clone(r.cone.Pumping)
	for id := range usable {
		usable[id] = usable[id] && c.available[id]
	}
	return usable
}

// realize makes an example of a candidate, by lifting it or else by a search among the nonterminals that it reaches.
// Failing that, it returns a set of productions on which to split. whole is the report on all cancelable productions.
func (s *search) realize(ctx context.Context, r *reduced, c *candidate, whole report) (found *Outcome, set cases.Set, err error) {
	near := whole
	var flow ir.Counts
	if usable := r.usable(c); s.decider != nil && !slices.Equal(usable, r.cone.Pumping) {
		if near, err = s.decide(ctx, pumps.Analyze(&r.Grammar.CFG, usable)); err != nil {
			return nil, nil, err
		}
	}
	if s.decider != nil && len(near.findings) == 0 {
		if root := whole.Components[whole.findings[0].Component].Root(); !c.reached[root] {
			if other := r.through(root); other != nil && other.reached[root] {
				return s.realize(ctx, r, other, whole)
			}
		}
		set, err = s.lacking(ctx, r, c)
		return nil, set, err
	}
	if work.Observe(ctx).Stage("lift"); s.decider != nil {
		if flow, err = near.flow(ctx, r.cone); err != nil {
			return nil, nil, err
		}
	}
	x, unavailable, err := r.lift(ctx, c, flow)
	if err != nil {
		return nil, nil, err
	}
	if unavailable == nil {
		found = &Outcome{Example: s.example(r.Grammar, x, flow, c.guess)}
		near.explain(r.Grammar, found)
		return found, nil, nil
	}
	inner := &search{Prover: s.Prover, decider: s.decider, progress: s.progress, guess: s.guess} // a failure is not recorded
	if r.Grammar.Guards != nil {
		inner.guess = c.guess
	}
	if found, err = inner.explore(ctx, &node{given: among(r.Case, c.reached, c.guess), face: r.face}); found != nil || err != nil {
		return found, nil, err
	}
	set, err = r.around(c, unavailable)
	return nil, set, err
}

// among returns, without guards, the part of c that has only the marked nonterminals and that guess allows.
func among(c *cases.Case, nonterminals []bool, guess cnf.Assignment) *cases.Case {
	g := *c.Grammar
	keep := make([]bool, len(g.Productions))
	for id, p := range g.Productions {
		keep[id] = nonterminals[p.Head] && cases.Allowed(&g, guess, ir.ProductionID(id))
	}
	g.Guesses, g.Guards = nil, nil
	return (&cases.Case{Grammar: &g, Needs: c.Needs, Cost: c.Cost, Budget: c.Budget}).Within(keep)
}

func (s *search) example(g *ir.Grammar, x, flow ir.Counts, guess cnf.Assignment) *proof.Example {
	e := &proof.Example{Witness: cases.Witness{Derivation: original(g, x), Flow: original(g, flow)}}
	if g.Guards == nil {
		guess = s.guess
	}
	for v := 1; v < len(guess); v++ {
		if guess[v] {
			e.Guess = append(e.Guess, cnf.Var(v))
		}
	}
	return e
}
