package prover

import (
	"context"
	"slices"

	"github.com/zpump/zpump/internal/base/graph"
	"github.com/zpump/zpump/internal/base/turns"
	"github.com/zpump/zpump/internal/base/work"
	"github.com/zpump/zpump/internal/kernel/cases"
	"github.com/zpump/zpump/internal/kernel/factors"
	"github.com/zpump/zpump/internal/kernel/proof"
	"github.com/zpump/zpump/internal/kernel/pumps"
	"github.com/zpump/zpump/internal/search/lp"
	"github.com/zpump/zpump/internal/solvers/antichain"
	"github.com/zpump/zpump/ir"
)

// Decider tests the languages of pumps for a property that no finite language has.
type Decider struct {
	test func(context.Context, *report) error
	// costly says that a test may take exponential time, and so should wait for the linear passes.
	costly bool
}

// report is what a decider says about a set of productions.
type report struct {
	*pumps.Structure
	atRoot   bool // it is on the pumps of the first case, not on some of them
	findings []pumps.Finding
	evidence []pumps.Pump // of the first finding, once flow has run

	missing []ir.Letter // for factor universality: a factor that no component without a finding writes
	closed  [][]int32   // for factor universality: the first finding's antichain
}

type reportKey struct {
	decider   *Decider
	structure *pumps.Structure
}

// For returns the decider for a goal, or nil for non-emptiness.
// Factor universality needs at least one letter, and its examples prove it only for a right-linear grammar.
func For(goal proof.Goal) *Decider {
	switch goal.Property {
	case proof.Nonempty:
		return nil
	case proof.Universal:
		return &Decider{test: universal, costly: true}
	}
	return &Decider{test: func(ctx context.Context, r *report) (err error) {
		r.findings, err = goal.Findings(ctx, r.Structure)
		return err
	}}
}

// Custom returns the decider that asks holds about each language L_{A,Q}.
func Custom(holds func(context.Context, *ir.CFG) (bool, error)) *Decider {
	return &Decider{costly: true, test: func(ctx context.Context, r *report) error {
		for k := range r.Components {
			found, err := holds(turns.Plain(ctx), r.Language(k))
			if err != nil {
				return err
			}
			if found {
				r.findings = append(r.findings, pumps.Finding{Component: k})
			}
		}
		return nil
	}}
}

// Test returns the components that have the property. For factor universality it also returns a word that none of the others writes.
func (d *Decider) Test(ctx context.Context, s *pumps.Structure) (found []pumps.Finding, missing []ir.Letter, err error) {
	r := report{Structure: s}
	err = d.test(ctx, &r)
	return r.findings, r.missing, err
}

func universal(ctx context.Context, r *report) error {
	// With a stack, each component's automaton has all that lies below it. One for the whole grammar reads what they all do.
	hasStack := !r.Grammar.RightLinear()
	if g := r.Grammar; hasStack && r.atRoot && len(r.Components) > 1 && !slices.Contains(g.Useful(nil), false) {
		if missing, found := antichain.Glance(ctx, factors.Around(g)); found {
			r.missing = missing
			return nil
		}
	}
	r.missing = []ir.Letter{0}
	factorsOf := proof.Factors(r.Structure)
	for k := range r.Components {
		automaton := factorsOf(k)
		if has, err := automaton.Has(ctx, r.missing); err != nil {
			return err
		} else if !has {
			continue
		}
		// With a stack the search is only a shortcut to "no", which is not worth seconds.
		const large = 50_000 // transitions
		if hasStack && len(automaton.Transitions) > large {
			missing, found := antichain.Glance(ctx, automaton)
			if r.missing = append(r.missing, missing...); !found {
				r.findings = append(r.findings, pumps.Finding{Component: k})
				return nil
			}
			continue
		}
		missing, closed, err := antichain.Search(ctx, automaton)
		switch {
		case err != nil:
			return err
		case closed == nil:
			r.missing = append(r.missing, missing...)
			continue
		case r.findings == nil:
			r.closed = closed
		}
		r.findings = append(r.findings, pumps.Finding{Component: k})
	}
	return nil
}

func (s *search) decide(ctx context.Context, structure *pumps.Structure) (report, error) {
	key, root := reportKey{s.decider, structure}, s.root
	if r, known := s.reports[key]; known {
		return r, nil
	}
	atRoot := structure == root.free || root.reduced != nil && !root.reduced.closed && structure == root.reduced.cone.Structure
	work.Observe(ctx).Stage("decide")
	r := report{Structure: structure, atRoot: atRoot}
	err := s.decider.test(ctx, &r)
	if atRoot && err == nil {
		s.reports[key] = r
	}
	return r, err
}

// flow returns a flow of effect zero over whose productions the first finding still holds.
func (r *report) flow(ctx context.Context, cone *lp.Cone) (ir.Counts, error) {
	if found := r.findings[0]; found.Pumps != nil {
		r.evidence = found.Pumps()
	}
	if len(r.evidence) > 0 {
		var sum ir.Counts
		for _, pump := range r.evidence {
			sum = sum.Add(pump.Uses)
		}
		return cone.Cancel(ctx, sum)
	}
	below := graph.Reach(r.Grammar.Successors(r.Pumping), r.Components[r.findings[0].Component].Root())
	return cone.Through(ctx, slices.DeleteFunc(cases.Marked(r.Pumping), func(id ir.ProductionID) bool {
		return !below[r.Grammar.Productions[id].Head]
	}))
}

// explain adds the first finding, if there is one, to an outcome.
func (r *report) explain(g *ir.Grammar, found *Outcome) {
	if len(r.findings) == 0 {
		return
	}
	k := r.findings[0].Component
	found.Language = func() *ir.CFG { return r.Language(k) }
	found.Example.At, found.Example.Closed = g.OriginalNonterminal(r.Components[k].Root()), r.closed
	for _, pump := range r.evidence {
		pump.At, pump.Uses = g.OriginalNonterminal(pump.At), original(g, pump.Uses)
		found.Pumps = append(found.Pumps, pump)
	}
}
