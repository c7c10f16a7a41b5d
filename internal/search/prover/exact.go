package prover

import (
	"context"
	"errors"

	"github.com/zpump/zpump/internal/base/graph"
	"github.com/zpump/zpump/internal/base/work"
	"github.com/zpump/zpump/internal/kernel/cases"
	"github.com/zpump/zpump/internal/kernel/parikh"
	"github.com/zpump/zpump/internal/kernel/proof"
	"github.com/zpump/zpump/internal/search/effort"
	"github.com/zpump/zpump/ir"
)

// count returns an example from n, or else adds n's refutation to the search. The linear passes
// go first, unless they would be slow and the question is only whether there is a word.
func (s *search) count(ctx context.Context, n *node) (*Outcome, error) {
	work.Observe(ctx).Count("cases", 1)
	if found, closed, err := s.shortcut(ctx, n); found != nil || closed || err != nil {
		return found, err
	}
	if s.decider == nil && n.reduced == nil && n.given.Grammar.Counters > effort.FewCounters {
		return s.exactly(ctx, n, n.given)
	}
	if _, closed, err := s.passes(ctx, n); closed || err != nil {
		return nil, err
	}
	return s.exactly(ctx, n, n.reduced.Case)
}

// exactly has the engine count all productions of a case, so that a solution is a derivation.
// It returns as count does. With a decider, the case must be that of n.reduced.
//
// A derivation whose pumps the decider rejects gives a lemma: one of some productions that it avoids must be used.
// Those become splits in the refutation, where the side without them is closed by its pumps.
func (s *search) exactly(ctx context.Context, n *node, c *cases.Case) (*Outcome, error) {
	k, err := newCounting(ctx, c, parikh.Scope{}, s.sat.Prove, nil)
	if err != nil {
		return nil, err
	}
	var needs []cases.Set
	for {
		x, err := k.solve(ctx)
		switch {
		case err != nil:
			return nil, err
		case x == nil:
			return nil, s.closeAfter(ctx, n, c, needs, k)
		}
		if n.hint == nil {
			n.hint = &candidate{counts: original(c.Grammar, x.counts), guess: x.guess}
		}
		if s.decider == nil {
			return &Outcome{Example: s.example(c.Grammar, x.counts, nil, x.guess)}, nil
		}
		found, need, err := s.pump(ctx, n.reduced, x)
		if need == nil {
			return found, err
		}
		needs = append(needs, need)
		k.require(k.system.Uses(need))
	}
}

// pump makes an example of a derivation and a flow within its nonterminals. Failing that, it returns what a derivation would need.
func (s *search) pump(ctx context.Context, r *reduced, x *candidate) (*Outcome, cases.Set, error) {
	g := r.Grammar
	x.reached, x.available = graph.Reach(g.Successors(cases.Support(g, x.counts)), g.Start), make([]bool, len(g.Productions))
	for id, p := range g.Productions {
		x.available[id] = x.reached[p.Head] && cases.Allowed(g, x.guess, ir.ProductionID(id))
	}
	cone, near, err := s.decideWithin(ctx, r, r.usable(x))
	if err != nil {
		return nil, nil, err
	}
	if len(near.findings) == 0 {
		need, err := s.lacking(ctx, r, x)
		return nil, need, err
	}
	flow, err := near.flow(ctx, cone)
	if err != nil {
		return nil, nil, err
	}
	found := &Outcome{Example: s.example(g, x.counts, flow, x.guess)}
	near.explain(g, found)
	return found, nil, nil
}

// closeAfter adds the refutation of a case in which the engine has found no derivation that meets some needs.
func (s *search) closeAfter(ctx context.Context, n *node, c *cases.Case, needs []cases.Set, k *counting) error {
	for _, need := range needs {
		without, with, err := c.Split(need)
		if err != nil {
			return err
		}
		s.add(proof.Step{Rule: proof.Split, Set: need})
		if found, err := s.explore(ctx, &node{given: without, face: n.reduced.face}); err != nil {
			return err
		} else if found != nil {
			return errors.New("internal error: pumps that were rejected have the property")
		}
		c = with
	}
	step, err := k.refutation()
	s.add(step)
	return err
}
