package zpump

import (
	"context"
	"errors"

	"github.com/zpump/zpump/decide"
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
