package zpump

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"github.com/zpump/zpump/backends"
	"github.com/zpump/zpump/internal/kernel/proof"
	"github.com/zpump/zpump/internal/search/prover"
	"github.com/zpump/zpump/internal/search/sat"
	"github.com/zpump/zpump/ir"
)

// Options says what Solve is asked, and how it may answer.
type Options struct {
	// Questions are answered in the result in this order. With none and no predicates, all five constants are asked.
	Questions []Question
	// Predicates are answered after the questions, each under its name.
	Predicates []Predicate
	// Backend, if set, gets every SAT instance. Otherwise the built-in solver
	// does, after a short direct search for a witness.
	Backend backends.Backend
	// TrustBackend accepts a backend's "unsatisfiable" without a proof, and marks the answer as unchecked.
	// It has no effect with Certify.
	TrustBackend bool
	// Certify asks for a certificate of all definite answers to Questions.
	Certify bool
	// Route is the lowering of reversal-bounded counters. The zero value chooses by size.
	Route ir.Route
	// Found, if set, is called with each definite answer as soon as it is known.
	Found func(Answer)
}

// Solve answers questions about the model's language. The same call always gives the same result,
// unless it is cut short: a limit, a failing backend or the end of ctx makes the answers that it affects Unknown.
// An error means that the options do not fit the model.
func (m *Model) Solve(ctx context.Context, options Options) (*Result, error) {
	texts := options.Questions
	if len(texts)+len(options.Predicates) == 0 {
		texts = []Question{Empty, Finite, Bounded, FactorUniversal, Growth}
	}
	var questions []asked
	for i, text := range texts {
		q, err := m.ask(text)
		if err != nil {
			return nil, err
		}
		if !slices.Contains(texts[:i], text) {
			questions = append(questions, q)
		}
	}
	s := m.newSolver(sat.Engine{Backend: options.Backend, Prove: options.Certify, Trust: options.TrustBackend}, options.Route)
	result := &Result{Answers: make([]Answer, len(questions))}
	found := func(a Answer) Answer {
		if options.Found != nil && a.Verdict != Unknown {
			options.Found(a)
		}
		return a
	}
	// Weaker properties go first, since a refutation of one settles the stronger
	// ones. A first round without search keeps a hard question from starving the easy ones.
	order := make([]int, len(questions))
	for i := range order {
		order[i] = i
	}
	slices.SortStableFunc(order, func(i, j int) int { return cmp.Compare(questions[i].Property, questions[j].Property) })
	for _, hurried := range []bool{true, false} {
		for _, i := range order {
			if result.Answers[i].Verdict != "" || hurried && (len(order) == 1 || questions[i].Property > proof.Unbounded) {
				continue
			}
			if f, err := s.settle(ctx, questions[i], hurried); !errors.Is(err, prover.ErrDeferred) {
				result.Answers[i] = found(s.answer(ctx, questions[i], f, err))
			}
		}
	}
	for _, p := range options.Predicates {
		result.Answers = append(result.Answers, found(s.predicate(ctx, p)))
	}
	if !options.Certify {
		return result, nil
	}
	var err error
	result.Certificate, err = s.certificate()
	return result, err
}
