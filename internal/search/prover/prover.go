// Package prover searches for the answer to a question about a Z-grammar: an
// example that the language has a property, or a refutation.
//
// In each case the linear passes find the cancelable productions and bound the
// others, a decider looks at the former, and the engine or a SAT backend at the latter. A
// solution that can reach the cancelable productions it relies on is lifted to a derivation.
// Otherwise the case is split on whether those are used. That is [Prover.Split];
// [Prover.Count] has the engine count all productions instead.
// The checker in package cert trusts nothing in here.
package prover

import (
	"context"

	"github.com/zpump/zpump/internal/kernel/cases"
	"github.com/zpump/zpump/internal/kernel/proof"
	"github.com/zpump/zpump/internal/kernel/pumps"
	"github.com/zpump/zpump/internal/search/sat"
	"github.com/zpump/zpump/ir"
)

// Prover answers questions about one grammar, and keeps what they have in common. Its methods may take turns.
type Prover struct {
	g    *ir.Grammar
	sat  sat.Setup
	root *node

	reports map[reportKey]report // on the root
}

// New returns a prover for a trimmed grammar that is not the result of Select.
func New(g *ir.Grammar, setup sat.Setup) *Prover {
	return &Prover{g: g, sat: setup, root: &node{given: cases.All(g)}, reports: map[reportKey]report{}}
}

// Outcome is an example or a refutation.
type Outcome struct {
	// Grammar is the prover's grammar. An example has its numbers.
	Grammar *ir.Grammar
	// Example is nil if the language lacks the property.
	Example *proof.Example
	// Pumps are those that the decider points to, over the example's flow.
	Pumps []pumps.Pump
	// Language is L_{A,Q} for the example's nonterminal and flow. It is nil for non-emptiness.
	Language func() *ir.CFG

	Steps []proof.Step
	// Rest lists the cases that the steps close by their pumps. They have all
	// the derivations, unless a step has the rule Full.
	Rest []proof.Leaf
	// Unchecked says that a step rests on an outside solver's word.
	Unchecked bool
}

// Grammar returns the grammar that p answers questions about.
func (p *Prover) Grammar() *ir.Grammar { return p.g }

// Setup returns the terms on which p uses SAT solvers.
func (p *Prover) Setup() sat.Setup { return p.sat }

// Progress is what a search by cases tells as it goes.
type Progress struct{ Splits int }

// Split decides by cases whether the language has the property that decider tests or, if that is nil, whether it has a word.
// It is complete.
func (p *Prover) Split(ctx context.Context, decider *Decider, progress *Progress) (*Outcome, error) {
	s := &search{Prover: p, decider: decider, progress: progress}
	return s.conclude(s.explore(ctx, p.root))
}

// Count answers as Split does, by having the engine count all productions. It gives up on large numbers,
// and after some effort if the counts have no bounds.
func (p *Prover) Count(ctx context.Context, decider *Decider) (*Outcome, error) {
	s := &search{Prover: p, decider: decider}
	return s.conclude(s.count(ctx, p.root))
}

// Reduced returns the grammar that the linear passes leave, or nil if no question has needed them.
func (p *Prover) Reduced() *ir.Grammar {
	if p.root.reduced == nil {
		return nil
	}
	return p.root.reduced.Grammar
}
