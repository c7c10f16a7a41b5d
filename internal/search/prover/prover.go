// Package prover searches for the answer to a question about a Z-grammar: an
// example that the language has a property, or a refutation.
//
// In each case the linear passes find the cancelable productions and bound the
// others, a decider looks at the former, and the engine or a SAT backend at the latter. A
// solution that can reach the cancelable productions it relies on is lifted to a derivation.
// Otherwise the engine counts all productions, or the case is split on whether those are used.
// The checker in package cert trusts nothing in here.
package prover

import (
	"context"
	"errors"

	"github.com/zpump/zpump/internal/kernel/cases"
	"github.com/zpump/zpump/internal/kernel/proof"
	"github.com/zpump/zpump/internal/kernel/pumps"
	"github.com/zpump/zpump/internal/search/sat"
	"github.com/zpump/zpump/ir"
)

// Prover answers questions about one grammar, and keeps what they have in common. It serves one goroutine.
type Prover struct {
	g    *ir.Grammar
	sat  sat.Setup
	root *node

	reports map[reportKey]report // on the root
}

// ErrDeferred says that Try did not find the answer.
var ErrDeferred = errors.New("the question needs search")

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

// Nonempty reports whether g has a complete derivation.
func Nonempty(ctx context.Context, g *ir.Grammar) (bool, error) {
	own := *g
	own.Origin, own.NonterminalOrigin = nil, nil
	trimmed := *own.Select(own.Useful(nil))
	trimmed.Origin, trimmed.NonterminalOrigin = nil, nil
	outcome, err := New(&trimmed, sat.Setup{}).Prove(ctx, nil)
	return err == nil && outcome.Example != nil, err
}

// Prove decides whether the language has the property that decider tests or, if that is nil, whether it has a word.
func (p *Prover) Prove(ctx context.Context, decider *Decider) (*Outcome, error) {
	return (&search{Prover: p, decider: decider}).run(ctx, p.root)
}

// Reduced returns the grammar that the linear passes leave, or nil if no question has needed them.
func (p *Prover) Reduced() *ir.Grammar {
	if p.root.reduced == nil {
		return nil
	}
	return p.root.reduced.Grammar
}

// Try is Prove without the engine, SAT calls and case splits, and returns ErrDeferred where these
// are needed. Its work is kept, so easy questions can go before hard ones at no cost.
func (p *Prover) Try(ctx context.Context, decider *Decider) (*Outcome, error) {
	return (&search{Prover: p, decider: decider, hurried: true}).run(ctx, p.root)
}

// Cases is Prove for the sake of a refutation's Rest. It gives up with ErrDeferred after a few hundred cases.
func (p *Prover) Cases(ctx context.Context, decider *Decider) (*Outcome, error) {
	return (&search{Prover: p, decider: decider, brief: true}).run(ctx, p.root)
}
