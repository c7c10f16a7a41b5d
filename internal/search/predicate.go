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
//
// This is the paper's reduction. Pumps decide only predicates that no finite
// language has, so the words with a letter for which it already holds are set apart first.
func (s *Searcher) Predicate(ctx context.Context, holds func(context.Context, *ir.CFG) (bool, error)) (*Finding, error) {
	q := Question{Question: proof.Question{Has: "yes", Lacks: "no", Property: custom}}
	alphabet := s.model.Alphabet
	holdsFor := func(word ...ir.Symbol) (bool, error) {
		return holds(ctx, &ir.CFG{Alphabet: alphabet, Nonterminals: 1, Productions: []ir.Production{{Body: word}}})
	}
	always, err := holdsFor()
	if err != nil {
		return nil, err
	}
	if always {
		f, err := (&attempt{Searcher: s, Question: q}).run(ctx)
		if err == nil {
			f.Property = proof.Nonempty // any word will do
		}
		return f, err
	}
	enough := make([]bool, len(alphabet))
	for a := range enough {
		if enough[a], err = holdsFor(ir.Letter(a).Symbol()); err != nil {
			return nil, err
		}
	}
	if !slices.Contains(enough, true) {
		return (&attempt{Searcher: s, Question: q, decider: prover.Custom(holds)}).run(ctx)
	}
	outcome, err := s.apart(ctx, enough, prover.Custom(holds))
	if err != nil {
		return nil, err
	}
	f := OnGrammar(q, outcome)
	f.Enough = enough
	return f, nil
}

// IsPredicate reports whether f settles a caller's predicate.
func (f *Finding) IsPredicate() bool { return f.Name == "" }

// apart looks for a word with one of the marked letters, and then has a decider look at the other words.
func (s *Searcher) apart(ctx context.Context, enough []bool, decider *prover.Decider) (*prover.Outcome, error) {
	if _, err := s.Grammar(ctx); err != nil {
		return nil, err
	}
	writesOne := func(production ir.Production) bool {
		return slices.ContainsFunc(production.Body, func(s ir.Symbol) bool { return s.IsLetter() && enough[s.Letter()] })
	}
	with, err := s.prover.Using(writesOne, func(p *prover.Prover) (*prover.Outcome, error) { return prove(ctx, p, nil) })
	if err != nil || with.Example != nil {
		return with, err
	}
	without, err := prove(ctx, s.prover.Avoiding(writesOne), decider)
	if err == nil && without.Example == nil {
		without.Unchecked = without.Unchecked || with.Unchecked
	}
	return without, err
}
