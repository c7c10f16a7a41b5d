package zpump

import (
	"context"
	"errors"
	"slices"

	"github.com/zpump/zpump/decide"
	"github.com/zpump/zpump/internal/kernel/proof"
	"github.com/zpump/zpump/internal/search/prover"
	"github.com/zpump/zpump/ir"
)

// Predicate is a one-dimensional unboundedness predicate, given by a decider for
// plain automata or grammars. Solve makes of it a decider for machines with counters.
//
// The answer is right if the predicate obeys the paper's axioms: it fails for the empty
// language; it holds for every superset of a language for which it holds; it holds
// for a union or a product only if it holds for one of the two parts; and it depends
// only on a language's factors. No certificate covers it,
// since a checker cannot run the decider.
type Predicate struct {
	// Name is the question under which the answer appears.
	Name Question
	// NFA decides the predicate on an automaton. It serves models without a stack.
	NFA func(context.Context, *decide.NFA) (bool, error)
	// CFG decides it on a grammar. It serves the models that NFA does not, or all if NFA is nil.
	CFG func(context.Context, *decide.CFG) (bool, error)
}

func (p Predicate) holds(ctx context.Context, g *ir.CFG) (bool, error) {
	if p.NFA != nil {
		if automaton, ok := decide.NFAOf(g); ok {
			return p.NFA(ctx, automaton)
		}
	}
	if p.CFG == nil {
		return false, errors.New("the predicate has no decider for grammars")
	}
	return p.CFG(ctx, g)
}

func (s *solver) predicate(ctx context.Context, p Predicate) Answer {
	q := asked{Question: proof.Question{Has: string(Yes), Lacks: string(No), Property: custom}, text: p.Name}
	outcome, err := s.lift(ctx, p)
	if err != nil {
		return s.answer(ctx, q, nil, err)
	}
	return s.answer(ctx, q, &fact{asked: q, has: outcome.Example != nil, outcome: outcome}, nil)
}

// custom stands for the property of a Predicate.
const custom = proof.Powers + 1

// lift is the paper's reduction. Pumps decide only predicates that no finite
// language has, so the words with a letter for which p already holds are set apart first.
func (s *solver) lift(ctx context.Context, p Predicate) (*prover.Outcome, error) {
	if err := s.lower(ctx); err != nil {
		return nil, err
	}
	alphabet := s.source.Alphabet
	holdsFor := func(word ...ir.Symbol) (bool, error) {
		return p.holds(ctx, &ir.CFG{Alphabet: alphabet, Nonterminals: 1, Productions: []ir.Production{{Body: word}}})
	}
	always, err := holdsFor()
	if err != nil {
		return nil, err
	}
	if always {
		return s.prover.Prove(ctx, nil)
	}
	enough := make([]bool, len(alphabet))
	for a := range enough {
		if enough[a], err = holdsFor(ir.Letter(a).Symbol()); err != nil {
			return nil, err
		}
	}
	if !slices.Contains(enough, true) {
		return s.prover.Prove(ctx, prover.Custom(p.holds))
	}
	writesOne := func(production ir.Production) bool {
		return slices.ContainsFunc(production.Body, func(s ir.Symbol) bool { return s.IsLetter() && enough[s.Letter()] })
	}
	with, err := s.prover.Using(ctx, writesOne)
	if err != nil || with.Example != nil {
		return with, err
	}
	without, err := s.prover.Avoiding(ctx, prover.Custom(p.holds), writesOne)
	if err == nil && without.Example == nil {
		without.Unchecked = without.Unchecked || with.Unchecked
	}
	return without, err
}
