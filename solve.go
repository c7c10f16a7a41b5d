package zpump

import (
	"context"
	"slices"

	"github.com/zpump/zpump/backends"
	"github.com/zpump/zpump/internal/certify"
	"github.com/zpump/zpump/internal/search"
	"github.com/zpump/zpump/internal/search/sat"
	"github.com/zpump/zpump/ir"
)

// Options says what Solve is asked, and how it may answer.
type Options struct {
	// Questions are answered in the result in this order. With none and no predicates, all five constants are asked.
	Questions []Question
	// Predicates are answered after the questions, each under its name.
	Predicates []Predicate
	// Backend, if set, gets every SAT instance. Otherwise the
	// built-in integer engine searches, with no SAT instance.
	Backend backends.Backend
	// TrustBackend accepts a backend's "unsatisfiable" without a proof, and marks the answer as unchecked.
	// It has no effect with Certify.
	TrustBackend bool
	// Certify asks for a certificate of all definite answers to Questions.
	Certify bool
	// Route is the lowering of reversal-bounded counters. The zero value chooses by size.
	Route ir.Route
	// Whole hands the paper's whole reduction of each question to the SAT solver, with no linear
	// pass and no decider before it. That is far slower. Predicates are answered as without it.
	Whole bool
	// Found, if set, is called with each definite answer as soon as it is known.
	Found func(Answer)
}

// Solve answers questions about the model's language. The same call always gives the same result,
// unless it is cut short: a limit, a failing backend or the end of ctx makes the answers that it affects Unknown.
// An error means that the options do not fit the model.
func (m *Model) Solve(ctx context.Context, options Options) (*Result, error) {
	questions, err := m.questions(options)
	if err != nil {
		return nil, err
	}
	engine := sat.Setup{Backend: options.Backend, Prove: options.Certify, Trust: options.TrustBackend}
	searcher := search.New(m.source, search.Options{SAT: engine, Route: options.Route, Whole: options.Whole})
	answers := m.newAnswerer(searcher, options.Found)
	result := &Result{Answers: make([]Answer, len(questions))}
	searcher.SettleAll(ctx, questions, func(i int, f *search.Finding, err error) {
		result.Answers[i] = answers.answer(ctx, Question(questions[i].Text), f, err)
	})
	for _, p := range options.Predicates {
		f, err := searcher.Predicate(ctx, p.holds)
		result.Answers = append(result.Answers, answers.answer(ctx, p.Name, f, err))
	}
	result.tellOnce()
	if options.Certify {
		result.Certificate, err = certify.Findings(searcher.RouteTaken(), searcher.Findings())
	}
	return result, err
}

// questions resolves the questions of a call to Solve, and drops repeats.
func (m *Model) questions(options Options) ([]search.Question, error) {
	texts := options.Questions
	if len(texts)+len(options.Predicates) == 0 {
		texts = []Question{Empty, Finite, Bounded, FactorUniversal, Growth}
	}
	var questions []search.Question
	for i, text := range texts {
		q, err := m.ask(text)
		if err != nil {
			return nil, err
		}
		if !slices.Contains(texts[:i], text) {
			questions = append(questions, q)
		}
	}
	return questions, nil
}
