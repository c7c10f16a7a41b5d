package search

import (
	"context"
	"errors"

	"github.com/zpump/zpump/internal/kernel/proof"
	"github.com/zpump/zpump/internal/search/effort"
	"github.com/zpump/zpump/internal/search/prover"
	"github.com/zpump/zpump/internal/search/sat"
	"github.com/zpump/zpump/internal/search/whole"
	"github.com/zpump/zpump/ir"
)

// Derive is Settle for a trimmed Z-grammar that stands for no model, and is not the result of Select.
func Derive(ctx context.Context, g *ir.Grammar, goal proof.Goal) (*prover.Outcome, error) {
	return prove(ctx, prover.New(g, sat.Setup{}), prover.For(goal))
}

// Nonempty reports whether any Z-grammar has a complete derivation.
func Nonempty(ctx context.Context, g *ir.Grammar) (bool, error) {
	own := *g
	own.Origin, own.NonterminalOrigin = nil, nil
	trimmed := *own.Select(own.Useful(nil))
	trimmed.Origin, trimmed.NonterminalOrigin = nil, nil
	outcome, err := Derive(ctx, &trimmed, proof.Goal{})
	return err == nil && outcome.Example != nil, err
}

// prove runs the plan on a prover's grammar.
func prove(ctx context.Context, p *prover.Prover, decider *prover.Decider) (*prover.Outcome, error) {
	s := &Searcher{Options: Options{SAT: p.Setup()}, grammar: p.Grammar(), prover: p, dumpedReduced: true}
	f, err := (&attempt{Searcher: s, decider: decider}).run(ctx)
	if err != nil {
		return nil, err
	}
	return f.Outcome, nil
}

func (a *attempt) wholeIsAsked(context.Context) bool { return a.Whole && a.Property != custom }

func (a *attempt) wholeIsNotAsked(ctx context.Context) bool { return !a.wholeIsAsked(ctx) }

// byWholeReduction leaves all of the question to the SAT solver.
func (a *attempt) byWholeReduction(ctx context.Context) (*Finding, error) {
	g, err := a.Grammar(ctx)
	if err != nil {
		return nil, err
	}
	outcome, drat, err := whole.Solve(ctx, g, a.Goal(), a.SAT)
	if err != nil {
		return nil, err
	}
	f := OnGrammar(a.Question, outcome)
	f.DRAT = drat
	return f, nil
}

func (a *attempt) lacksGrammar(ctx context.Context) bool {
	return a.grammar == nil && a.wholeIsNotAsked(ctx)
}

// loweringShare lets a large product wait for the ways round it. That of an intersection waits until they give up, as it soon fills the memory.
func (a *attempt) loweringShare() int {
	switch {
	case a.model.Kind == ir.KindIntersection:
		return 0
	case a.modesAreFew():
		return effort.Reserve
	}
	return a.productShare(lowering, effort.LoweringLead, effort.LoweringStep)
}

// byLowering settles nothing, but the methods on the grammar wait for it.
func (a *attempt) byLowering(ctx context.Context) (*Finding, error) {
	_, err := a.Grammar(ctx)
	return nil, err
}

// engineMayRun holds unless the user has named a backend, which then gets every instance.
func (a *attempt) engineMayRun(ctx context.Context) bool {
	return a.SAT.Backend == nil && a.wholeIsNotAsked(ctx)
}

// countingLeads holds for a grammar on which the relaxation of the method "cases" is slow, or says little.
func (a *attempt) countingLeads() bool {
	return a.grammar.Guards != nil || a.decider == nil && a.grammar.Counters > effort.FewCounters
}

// countingShare lets counting lead, or else join in once the cases have been split.
func (a *attempt) countingShare() int {
	switch {
	case a.grammar == nil:
		return 0
	case a.countingLeads():
		return effort.Favored
	case a.cases.Splits > effort.FewSplits, a.cases.Splits > 0 && a.grammar.Counters > effort.FewCounters:
		return effort.Likely
	}
	return 0
}

func (a *attempt) casesShare() int {
	g := a.grammar
	if g == nil || a.countingLeads() && a.running(counting) && a.players[counting].Spent < effort.CountingLead(len(g.Productions), g.Counters) {
		return 0
	}
	return effort.Reserve
}

func (a *attempt) byCounting(ctx context.Context) (*Finding, error) {
	return a.onGrammar(ctx, func() (*prover.Outcome, error) { return a.prover.Count(ctx, a.decider) })
}

func (a *attempt) byCases(ctx context.Context) (*Finding, error) {
	return a.onGrammar(ctx, func() (*prover.Outcome, error) { return a.prover.Split(ctx, a.decider, &a.cases) })
}

// onGrammar makes a finding of what a method of the prover returns.
func (a *attempt) onGrammar(ctx context.Context, method func() (*prover.Outcome, error)) (*Finding, error) {
	if _, err := a.Grammar(ctx); err != nil {
		return nil, err
	}
	outcome, err := method()
	if reduced := a.prover.Reduced(); reduced != nil && !a.dumpedReduced {
		a.dumpedReduced = true
		err = errors.Join(err, dump(ctx, "reduced", reduced.Model))
	}
	if err != nil {
		return nil, err
	}
	return OnGrammar(a.Question, outcome), nil
}
