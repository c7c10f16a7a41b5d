package prover

import (
	"context"
	"errors"
	"slices"

	"github.com/zpump/zpump/internal/base/cnf"
	"github.com/zpump/zpump/internal/base/graph"
	"github.com/zpump/zpump/internal/kernel/cases"
	"github.com/zpump/zpump/internal/kernel/parikh"
	"github.com/zpump/zpump/internal/kernel/proof"
	"github.com/zpump/zpump/internal/num"
	"github.com/zpump/zpump/internal/search/engine"
	"github.com/zpump/zpump/ir"
)

// candidate is a solution of a reduced case's relaxation, or the proof that there is none.
type candidate struct {
	counts ir.Counts // satisfy all equations; negative only on cancelable productions
	guess  cnf.Assignment
	// available marks the productions that the candidate can reach and use:
	// those it counts, and the cancelable ones that its guess allows.
	available []bool
	reached   []bool // by nonterminal

	refutation *proof.Step
	unchecked  bool
}

// admit completes z to a candidate, or returns nil if it is no solution.
func (r *reduced) admit(z ir.Counts, guess cnf.Assignment) *candidate {
	g := r.Grammar
	counts, ok := r.lattice.Complete(z)
	if !ok {
		return nil
	}
	c := &candidate{counts: counts, guess: guess, available: cases.Support(g, z)}
	for id, cancelable := range r.cone.Pumping {
		c.available[id] = (c.available[id] || cancelable) && cases.Allowed(g, guess, ir.ProductionID(id))
	}
	c.reached = graph.Reach(g.Successors(c.available), g.Start)
	for id, p := range g.Productions {
		c.available[id] = c.available[id] && c.reached[p.Head]
	}
	if slices.ContainsFunc(z, func(t num.Term[ir.ProductionID]) bool { return t.Coef.Sign() < 0 || !c.available[t.At] }) {
		return nil
	}
	return c
}

// candidate returns a solution of a reduced node's relaxation, or its refutation. It tries what is cheap first.
func (s *search) candidate(ctx context.Context, n *node) (c *candidate, err error) {
	r := n.reduced
	if n.hint != nil {
		if z, ok := selected(r.Grammar, n.hint.counts); ok {
			c = r.admit(z, n.hint.guess)
		}
	}
	if c == nil && s.byEngine() && r.Grammar.Guards == nil && len(r.Needs) == 0 { // enough where the cancelable productions can make up for any effect
		c = r.admit(shortest(r.Grammar), nil)
	}
	switch {
	case c != nil:
		return c, nil
	case s.byEngine() && r.Grammar.Guards == nil:
		if c, err = s.relax(ctx, r); !errors.Is(err, engine.ErrTooLarge) && !errors.Is(err, engine.ErrGaveUp) {
			return c, err
		}
	}
	return s.blast(ctx, r)
}

// byEngine says whether the engine may run. A backend that the user names gets every instance.
func (p *Prover) byEngine() bool { return p.sat.Backend == nil }

// relax has the engine solve the relaxation.
func (p *Prover) relax(ctx context.Context, r *reduced) (*candidate, error) {
	k, err := newCounting(ctx, r.Case, parikh.Scope{Relaxed: true, Rows: r.lattice.Rows()}, p.sat.Prove, nil)
	if err != nil {
		return nil, err
	}
	z, err := k.solve(ctx)
	switch {
	case err != nil:
		return nil, err
	case z == nil:
		step, err := k.refutation()
		return &candidate{refutation: &step}, err
	}
	return r.expect(z.counts, nil)
}

// expect is admit for what must be a solution.
func (r *reduced) expect(z ir.Counts, guess cnf.Assignment) (*candidate, error) {
	if c := r.admit(z, guess); c != nil {
		return c, nil
	}
	return nil, errors.New("internal error: a solution of the constraints does not solve the equations")
}

// original renumbers counts of g's productions as they were before the first Select.
func original(g *ir.Grammar, counts ir.Counts) ir.Counts {
	out := slices.Clone(counts)
	for i, t := range out {
		out[i].At = g.Original(t.At)
	}
	return out
}

// selected undoes original, if g still has all the productions.
func selected(g *ir.Grammar, counts ir.Counts) (ir.Counts, bool) {
	out := slices.Clone(counts)
	for i, t := range out {
		var found bool
		if out[i].At, found = position(g, t.At); !found {
			return nil, false
		}
	}
	return out, true
}

// position undoes g.Original.
func position(g *ir.Grammar, id ir.ProductionID) (ir.ProductionID, bool) {
	if g.Origin == nil {
		return id, true
	}
	at, found := slices.BinarySearch(g.Origin, id)
	return ir.ProductionID(at), found
}
