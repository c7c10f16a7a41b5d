package prover

import (
	"context"
	"errors"
	"slices"

	"github.com/zpump/zpump/internal/base/graph"
	"github.com/zpump/zpump/internal/kernel/cases"
	"github.com/zpump/zpump/internal/kernel/proof"
	"github.com/zpump/zpump/ir"
)

// A plan may run the linear passes on so many cases, and on so many productions in all.
// These constants keep its time polynomial.
const (
	planCases       = 400
	planProductions = 1_000_000
)

// Plan returns steps that leave cases open so that the instance of those cases
// is satisfiable exactly if the language has the property. For the properties
// after Unbounded, satisfiable only means that there are pumps to test.
//
// It uses the linear passes and the polynomial deciders, but no search.
// Unless whole is set, it tries to tell a few cases apart in which the relaxation is exact, as these need far fewer bits.
func (p *Prover) Plan(ctx context.Context, goal proof.Goal, whole bool) ([]proof.Step, error) {
	r, err := p.root.reduce(ctx)
	if err != nil {
		return nil, err
	}
	if r.closed {
		return r.steps, nil
	}
	if !whole && goal.Property <= proof.Unbounded {
		s := &planner{search: search{Prover: p, decider: For(goal)}}
		if err := s.divide(ctx, p.root); !errors.Is(err, errTooManyCases) {
			return s.refutation.Steps, err
		}
	}
	return append(slices.Clip(r.steps), proof.Step{Rule: proof.Full}), nil
}

var errTooManyCases = errors.New("too many cases")

type planner struct {
	search
	cases, productions int
}

func (s *planner) divide(ctx context.Context, n *node) error {
	if !n.given.Void() {
		s.cases, s.productions = s.cases+1, s.productions+len(n.given.Grammar.Productions)
	}
	if s.cases > planCases || s.productions > planProductions {
		return errTooManyCases
	}
	r, err := n.reduce(ctx)
	if err != nil {
		return err
	}
	if s.add(r.steps...); r.closed {
		return nil
	}
	if s.decider != nil {
		if whole, err := s.decide(ctx, r.cone.Structure); err != nil || s.closedBy(whole, r.Case) {
			return err
		}
	}
	if r.Grammar.Guards != nil {
		return errTooManyCases
	}
	set := r.avoidable()
	if set == nil {
		s.add(proof.Step{Rule: proof.Relaxed, Rows: r.lattice.Rows()})
		return nil
	}
	without, with, err := r.split(set)
	if err != nil {
		return err
	}
	s.add(proof.Step{Rule: proof.Split, Set: set})
	if err := s.divide(ctx, without); err != nil {
		return err
	}
	return s.divide(ctx, with)
}

// avoidable returns the productions that enter a pump component which a solution of the relaxation
// might not reach, or nil if every solution reaches all the cancelable productions.
func (r *reduced) avoidable() cases.Set {
	g := r.Grammar
	sure := []ir.Nonterminal{g.Start}
	for _, need := range r.Needs {
		for _, x := range g.Productions[need[0]].Children() {
			k := r.cone.Of[x]
			if k >= 0 && !slices.ContainsFunc(need, func(id ir.ProductionID) bool {
				return !slices.ContainsFunc(g.Productions[id].Body, func(s ir.Symbol) bool {
					return !s.IsLetter() && r.cone.Of[s.Nonterminal()] == k
				})
			}) {
				sure = append(sure, x)
			}
		}
	}
	reached := graph.Reach(g.Successors(r.cone.Pumping), sure...)
	for k, c := range slices.Backward(r.cone.Components) {
		if !reached[c.Root()] {
			return entering(g, members(r.cone.Structure, k))
		}
	}
	return nil
}

// Resume continues from a solution of an open case. It returns an example, or
// else the cancelable productions within the solution's reach, whose pumps lack the property.
func (p *Prover) Resume(ctx context.Context, goal proof.Goal, open proof.Leaf, solution proof.Solution) (*Outcome, *proof.Rejected, error) {
	g, c := open.Case.Grammar, open.Case
	s := &search{Prover: p, decider: For(goal), guess: solution.Guess}
	if open.Step.Rule == proof.Full {
		c = among(c, graph.Reach(g.Successors(cases.Support(g, solution.Counts)), g.Start), solution.Guess)
	}
	// The costs were read from a file. Starting without them keeps their faces out of the linear passes.
	n := &node{given: &cases.Case{Grammar: c.Grammar}, hint: &candidate{counts: original(g, solution.Counts)}}
	if open.Step.Rule == proof.Full && s.decider != nil {
		r, err := n.reduce(ctx)
		if err != nil {
			return nil, nil, err
		}
		if r.closed {
			return nil, nil, errors.New("the assignment describes no derivation")
		}
		whole, err := s.decide(ctx, r.cone.Structure)
		if err != nil {
			return nil, nil, err
		}
		if len(whole.findings) == 0 {
			rejected := &proof.Rejected{Missing: whole.missing}
			for _, id := range cases.Marked(r.cone.Pumping) {
				at, _ := position(g, r.Grammar.Original(id))
				rejected.Set = append(rejected.Set, at)
			}
			return nil, rejected, nil
		}
	}
	found, err := s.conclude(s.explore(ctx, n))
	if err == nil && found.Example == nil {
		err = errors.New("the assignment describes no witness")
	}
	return found, nil, err
}
