package prover

import (
	"context"
	"fmt"
	"slices"

	"github.com/zpump/zpump/internal/base/cnf"
	"github.com/zpump/zpump/internal/base/work"
	"github.com/zpump/zpump/internal/kernel/cases"
	"github.com/zpump/zpump/internal/kernel/proof"
	"github.com/zpump/zpump/internal/search/effort"
	"github.com/zpump/zpump/internal/search/local"
	"github.com/zpump/zpump/ir"
)

// search is the work on one question.
type search struct {
	*Prover
	decider    *Decider
	progress   *Progress // may be nil
	lacks      int       // calls of lacking
	refutation Outcome
	guess      cnf.Assignment // inside a dive, the bits that were fixed for it
}

// conclude makes an outcome of what a method has returned, and checks an example exactly before anyone sees it.
func (s *search) conclude(found *Outcome, err error) (*Outcome, error) {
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
	if s.progress != nil {
		s.progress.Splits++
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
	if found, closed, err := s.shortcut(ctx, n); found != nil || closed || err != nil {
		return found, nil, err
	}
	whole, closed, err := s.passes(ctx, n)
	if closed || err != nil {
		return nil, nil, err
	}
	return s.pursue(ctx, n, whole)
}

// passes reduces n, and closes it or returns the report on its cancelable productions.
func (s *search) passes(ctx context.Context, n *node) (whole report, closed bool, err error) {
	r, err := n.reduce(ctx)
	if err != nil {
		return whole, false, err
	}
	if s.add(r.steps...); r.closed || s.decider == nil {
		return whole, r.closed, nil
	}
	whole, err = s.decide(ctx, r.cone.Structure)
	return whole, err == nil && s.closedBy(whole, r.Case), err
}

// shortcut tries what may settle n without the linear passes.
func (s *search) shortcut(ctx context.Context, n *node) (found *Outcome, closed bool, err error) {
	if err := ctx.Err(); err != nil {
		return nil, false, err
	}
	if n.given.Void() {
		s.add(proof.Step{Rule: proof.Void})
		return nil, true, nil
	}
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
	return nil, false, nil
}

// firstGuess returns a derivation that takes next to no search, or nil.
func firstGuess(g *ir.Grammar) ir.Counts {
	if g.Guards != nil || g.Counters > 0 && len(g.Productions) > effort.GuessedGrammar {
		return nil
	}
	if x := shortest(g); len(g.EffectOf(x)) == 0 {
		return x
	}
	if walk := local.New(g); walk != nil {
		return walk.Run(effort.GuessWork)
	}
	return nil
}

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
