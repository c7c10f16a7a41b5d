package prover

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"github.com/zpump/zpump/internal/base/cnf"
	"github.com/zpump/zpump/internal/base/work"
	"github.com/zpump/zpump/internal/kernel/cases"
	"github.com/zpump/zpump/internal/kernel/proof"
	"github.com/zpump/zpump/internal/kernel/pumps"
	"github.com/zpump/zpump/internal/search/sat"
	"github.com/zpump/zpump/ir"
)

// pursue tries ever better candidates of a reduced node: one that needs no SAT, then
// solutions of the relaxation, then solutions with a flow that the decider does not reject.
// It returns as settle does. whole is the report on all cancelable productions.
func (s *search) pursue(ctx context.Context, n *node, whole report) (*Outcome, cases.Set, error) {
	r := n.reduced
	c, err := s.guessCandidate(ctx, n)
	var rejected []proof.Rejected
	var fallback cases.Set // a split that rules out an earlier candidate
	for ; err == nil; c = nil {
		switch {
		case c != nil:
		case s.hurried:
			return nil, nil, ErrDeferred
		case fallback != nil && r.Grammar.Guards == nil: // a split would do as well, unless it is about guesses
			if s.enumerates() && r.tangled() {
				return nil, fallback, nil
			}
			if c, err = s.solve(ctx, r, rejected, briefConflicts); errors.Is(err, sat.ErrGaveUp) {
				return nil, fallback, nil
			}
		case rejected != nil:
			c, err = s.solve(ctx, r, rejected, 0)
		default:
			c, err = s.insist(ctx, r)
			n.candidate = c
		}
		if err != nil {
			break
		}
		if c.refutation != nil {
			s.add(*c.refutation)
			s.refutation.Unchecked = s.refutation.Unchecked || c.unchecked
			return nil, nil, nil
		}
		near, usable := whole, r.usable(c)
		if s.decider != nil && !slices.Equal(usable, r.cone.Pumping) {
			if near, err = s.decide(ctx, pumps.Analyze(&r.Grammar.CFG, usable)); err != nil {
				break
			}
		}
		if s.decider != nil && len(near.findings) == 0 {
			if c.pumped == nil && r.Grammar.Guards == nil { // each component is usable as a whole or not at all
				set, err := r.towards(whole)
				return nil, set, err
			}
			rejected, err = s.reject(ctx, r, rejected, usable)
			continue
		}
		var found *Outcome
		var lacking cases.Set
		if found, lacking, err = s.realize(ctx, r, c, near); found != nil || err != nil {
			return found, nil, err
		}
		if fallback, err = r.around(c, lacking); err == nil && s.decider != nil && !s.byCases {
			pumped := make([]bool, len(usable))
			copy(pumped, c.pumped)
			if near, err = s.decide(ctx, pumps.Analyze(&r.Grammar.CFG, pumped)); err == nil && len(near.findings) == 0 {
				rejected, err = s.reject(ctx, r, rejected, pumped)
				continue
			}
		}
		if c.solved && err == nil {
			return nil, fallback, nil
		}
	}
	return nil, nil, err
}

// usable marks the cancelable productions that a candidate offers to the decider.
func (r *reduced) usable(c *candidate) []bool {
	usable := slices.Clone(r.cone.Pumping)
	for id := range usable {
		usable[id] = usable[id] && c.available[id]
	}
	return usable
}

// realize makes an example of a candidate and the report on its pumps, by lifting
// it or else by a dive. Failing that, it returns the productions that lifting lacked.
func (s *search) realize(ctx context.Context, r *reduced, c *candidate, near report) (found *Outcome, lacking cases.Set, err error) {
	work.Observe(ctx).Stage("lift")
	var x, flow ir.Counts
	if s.decider != nil {
		if flow, err = near.flow(ctx, r.cone); err != nil {
			return nil, nil, err
		}
	}
	if x, lacking, err = r.lift(ctx, c, flow); err != nil {
		return nil, nil, err
	}
	if lacking == nil {
		found = &Outcome{Example: s.example(r.Grammar, x, flow, c.guess)}
		near.explain(r.Grammar, found)
		return found, nil, nil
	}
	// The dive looks among the nonterminals that the candidate reaches, under its guess. A failure is not recorded.
	inner := &search{Prover: s.Prover, decider: s.decider, hurried: s.hurried, guess: s.guess}
	if r.Grammar.Guards != nil {
		inner.guess = c.guess
	}
	found, err = inner.explore(ctx, &node{given: among(r.Case, c.reached, c.guess), face: r.face})
	return found, lacking, err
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

// rejectTests is how often reject may call the decider.
const rejectTests = 24

// reject adds to the rejected sets a large one around the marked productions, whose pumps lack the property.
// It tries the silent productions together, and the others a rule of the model at a time.
func (s *search) reject(ctx context.Context, r *reduced, rejected []proof.Rejected, marked []bool) ([]proof.Rejected, error) {
	g := r.Grammar
	group := func(id ir.ProductionID) ir.RuleID {
		if p := g.Productions[id]; len(p.Body) == p.Arity() {
			return -2
		}
		return sourceRule(g, id)
	}
	rest := slices.DeleteFunc(cases.Marked(r.cone.Pumping), func(id ir.ProductionID) bool { return marked[id] })
	slices.SortStableFunc(rest, func(a, b ir.ProductionID) int { return cmp.Compare(group(a), group(b)) })
	silent, _ := slices.BinarySearchFunc(rest, -1, func(id ir.ProductionID, at ir.RuleID) int { return cmp.Compare(group(id), at) })
	var kept report
	for tests, queue := 0, []cases.Set{nil, rest[:silent], rest[silent:]}; len(queue) > 0 && tests < rejectTests; tests, queue = tests+1, queue[1:] {
		some, more := queue[0], slices.Clone(marked)
		for _, id := range some {
			more[id] = true
		}
		with, err := s.decide(ctx, pumps.Analyze(&g.CFG, more))
		if err != nil {
			return nil, err
		}
		if len(with.findings) == 0 {
			marked, kept = more, with
		} else if low, high := group(some[0]), group(some[len(some)-1]); low < high {
			half := slices.IndexFunc(some, func(id ir.ProductionID) bool { return group(id) > low+(high-low)/2 })
			queue = append(queue, some[:half], some[half:])
		}
	}
	return append(rejected, proof.Rejected{Set: cases.Marked(marked), Missing: kept.missing}), nil
}
