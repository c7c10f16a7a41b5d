package search

import (
	"context"
	"slices"

	"github.com/zpump/zpump/internal/kernel/proof"
	"github.com/zpump/zpump/internal/search/prover"
	"github.com/zpump/zpump/ir"
)

// custom stands for the property of a caller's predicate.
const custom = proof.Powers + 1

// Predicate settles an unboundedness predicate, given a decider for plain grammars.
// The finding is not among Findings, since no checker could confirm it.
func (s *Searcher) Predicate(ctx context.Context, holds func(context.Context, *ir.CFG) (bool, error)) (*Finding, error) {
	outcome, err := s.lift(ctx, holds)
	if err != nil {
		return nil, err
	}
	return OnGrammar(Question{Question: proof.Question{Has: "yes", Lacks: "no", Property: custom}}, outcome), nil
}

// lift is the paper's reduction. Pumps decide only predicates that no finite
// language has, so the words with a letter for which it already holds are set apart first.
func (s *Searcher) lift(ctx context.Context, holds func(context.Context, *ir.CFG) (bool, error)) (*prover.Outcome, error) {
	if _, err := s.Grammar(ctx); err != nil {
		return nil, err
	}
	alphabet := s.model.Alphabet
	holdsFor := func(word ...ir.Symbol) (bool, error) {
		return holds(ctx, &ir.CFG{Alphabet: alphabet, Nonterminals: 1, Productions: []ir.Production{{Body: word}}})
	}
	always, err := holdsFor()
	if err != nil {
		return nil, err
	}
	if always {
		return prove(ctx, s.prover, nil)
	}
	enough := make([]bool, len(alphabet))
	for a := range enough {
		if enough[a], err = holdsFor(ir.Letter(a).Symbol()); err != nil {
			return nil, err
		}
	}
	if !slices.Contains(enough, true) {
		return prove(ctx, s.prover, prover.Custom(holds))
	}
	writesOne := func(production ir.Production) bool {
		return slices.ContainsFunc(production.Body, func(s ir.Symbol) bool { return s.IsLetter() && enough[s.Letter()] })
	}
	with, err := s.prover.Using(writesOne, func(p *prover.Prover) (*prover.Outcome, error) { return prove(ctx, p, nil) })
	if err != nil || with.Example != nil {
		return with, err
	}
	without, err := prove(ctx, s.prover.Avoiding(writesOne), prover.Custom(holds))
	if err == nil && without.Example == nil {
		without.Unchecked = without.Unchecked || with.Unchecked
	}
	return without, err
}
