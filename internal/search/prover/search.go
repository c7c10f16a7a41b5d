package prover

import (
	"context"
	"fmt"
	"slices"

	"github.com/zpump/zpump/internal/base/cnf"
	"github.com/zpump/zpump/internal/base/work"
	"github.com/zpump/zpump/internal/kernel/cases"
	"github.com/zpump/zpump/internal/kernel/proof"
	"github.com/zpump/zpump/internal/search/local"
	"github.com/zpump/zpump/ir"
)

// search is the work on one question.
type search struct {
	*Prover
	decider    *Decider
	hurried    bool // no engine, no SAT call and no split
	brief      bool // few splits
	lacks      int  // calls of lacking
	splits     int
	counted    bool // the engine has had its try at counting all productions
	refutation Outcome
	guess      cnf.Assignment // inside a dive, the bits that were fixed for it
}

// briefSplits is how often a brief search may split.
const briefSplits = 300

// run explores n, and checks an example exactly before anyone sees it.
func (s *search) run(ctx context.Context, n *node) (*Outcome, error) {
	found, err := s.explore(ctx, n)
	switch {
	case err != nil:
		return nil, err
	case found == nil:
		s.refutation.Grammar = s.g
		return &s.refutation, nil
	}
	found.Grammar = s.g
	if err := found.Example.Witness.Check(s.g); err != nil {
		return nil, fmt.Errorf("internal error: the witness does not check: %w", err)
	}
	return found, nil
}

// explore returns an example from n, or else adds n's refutation to the search.
func (s *search) explore(ctx context.Context, n *node) (*Outcome, error) {
	work.Observe(ctx).Count("cases", 1)
	found, set, err := s.settle(ctx, n)
	if set == nil {
		return found, err
	}
	if s.splits++; s.hurried || s.brief && s.splits > briefSplits {
		return nil, ErrDeferred
	}
	without, with, err := n.reduced.split(set)
	if err != nil {
		return nil, err
	}
	s.add(proof.Step{Rule: proof.Split, Set: set})
	// An example is likelier where more is used, so that side is searched first, though it is listed second.
	mark := len(s.refutation.Steps)
	if found, err := s.explore(ctx, with); found != nil || err != nil {
		return found, err
	}
	second := slices.Clone(s.refutation.Steps[mark:])
	s.refutation.Steps = s.refutation.Steps[:mark]
	found, err = s.explore(ctx, without)
	s.add(second...)
	return found, err
}

func (s *search) add(steps ...proof.Step) { s.refutation.Steps = append(s.refutation.Steps, steps...) }

// settle finds an example, or closes n, or returns a set of productions on which to split n.reduced.
func (s *search) settle(ctx context.Context, n *node) (*Outcome, cases.Set, error) {
	if err := ctx.Err(); err != nil {
		return nil, nil, err
	}
	if n.given.Void() {
		s.add(proof.Step{Rule: proof.Void})
		return nil, nil, nil
	}
	if found, closed, err := s.shortcut(ctx, n); found != nil || closed || err != nil {
		return found, nil, err
	}
	r, err := n.reduce(ctx)
	if err != nil {
		return nil, nil, err
	}
	if s.add(r.steps...); r.closed {
		return nil, nil, nil
	}
	var whole report
	if s.decider != nil {
		if whole, err = s.decide(ctx, r.cone.Structure); err != nil || s.closedBy(whole, r.Case) {
			return nil, nil, err
		}
	}
	return s.pursue(ctx, n, whole)
}

// shortcut tries what may settle n without the linear passes.
func (s *search) shortcut(ctx context.Context, n *node) (found *Outcome, closed bool, err error) {
	if s.decider != nil {
		if s.decider.costly && n.given.Cost == nil {
			return nil, false, nil
		}
		all, err := s.decide(ctx, n.freePumps())
		return nil, err == nil && s.closedBy(all, n.given), err
	}
	if n.reduced != nil || n.hint != nil || !s.byEngine() {
		return nil, false, nil
	}
	g := n.given.Grammar
	if x := firstGuess(g); x != nil {
		n.hint = &candidate{counts: original(g, x)}
		return &Outcome{Example: s.example(g, x, nil, nil)}, false, nil
	}
	if g.Counters > fewCounters {
		return s.exactlyOnce(ctx, n, n.given)
	}
	return nil, false, nil
}

// firstGuess returns a derivation that takes next to no search, or nil.
func firstGuess(g *ir.Grammar) ir.Counts {
	const smallGrammar, steps = 2000, 100_000
	if g.Guards != nil || g.Counters > 0 && len(g.Productions) > smallGrammar {
		return nil
	}
	if x := shortest(g); len(g.EffectOf(x)) == 0 {
		return x
	}
	if walk := local.New(g); walk != nil {
		return walk.Run(steps)
	}
	return nil
}

// fewCounters is how many the linear passes are made for. With more, the engine is much faster than they are.
const fewCounters = 8

// closedBy closes c if the report on its free productions has no finding.
func (s *search) closedBy(free report, c *cases.Case) bool {
	if len(free.findings) > 0 {
		return false
	}
	step := proof.Step{Rule: proof.Pumps, Missing: free.missing}
	s.add(step)
	s.refutation.Rest = append(s.refutation.Rest, proof.Leaf{Case: c, Step: step})
	return true
}
