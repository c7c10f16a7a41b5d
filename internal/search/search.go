// Package search settles questions about a model's language. In go an *ir.Model of any
// kind and a [Question]; out comes a [Finding], which is the verdict with its raw evidence.
//
//	f, err := search.Settle(ctx, m, search.About(proof.Nonempty))
//	// f.Has says whether m accepts a word, and parsetree.Witness spells one out.
//
// An error means that the answer is not known. A [Searcher] shares work between several
// questions about one model. methods.go says which method gets which question, and in what
// order; the packages below this one are those methods. The checker trusts none of them.
package search

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"github.com/zpump/zpump/internal/kernel/proof"
	"github.com/zpump/zpump/internal/search/prover"
	"github.com/zpump/zpump/internal/search/sat"
	"github.com/zpump/zpump/ir"
)

// ErrUndecidable is the error for a question that no method can settle.
var ErrUndecidable = errors.New("factor universality is undecidable with a stack, and no shortcut settles this model")

// Options says how to search. The zero value uses the built-in solver, and keeps no clausal proofs.
type Options struct {
	// SAT gets the SAT instances. Findings can be certified only if it has Prove.
	SAT sat.Setup
	// Route is the lowering of reversal-bounded counters. The zero value chooses by size.
	Route ir.Route
	// Whole hands the paper's whole reduction to the engine, and tries nothing else.
	Whole bool
}

// Searcher holds the work on one model that its questions share. It serves one goroutine.
type Searcher struct {
	model *ir.Model
	Options
	findings []*Finding

	grammar       *ir.Grammar // lowered when first needed
	large         bool        // lowerIfSmall has failed
	lowerErr      error
	prover        *prover.Prover
	deciders      map[string]*prover.Decider // by question
	dumpedReduced bool
}

// New returns a searcher for m.
func New(m *ir.Model, options Options) *Searcher {
	return &Searcher{model: m, Options: options, deciders: map[string]*prover.Decider{}}
}

// Settle answers one question about m with the default options.
func Settle(ctx context.Context, m *ir.Model, q Question) (*Finding, error) {
	return New(m, Options{}).Settle(ctx, q)
}

// Model returns the model that s searches.
func (s *Searcher) Model() *ir.Model { return s.model }

// Settle finds out whether the language has q's property.
func (s *Searcher) Settle(ctx context.Context, q Question) (*Finding, error) {
	return s.settle(ctx, attempt{Question: q})
}

// SettleAll calls done once with the index of each question, as soon as it has a finding or an error.
//
// Weaker properties go first, since a refutation of one settles the stronger ones.
// A first round in polynomial time keeps a hard question from starving the easy ones.
func (s *Searcher) SettleAll(ctx context.Context, questions []Question, done func(i int, f *Finding, err error)) {
	var order, deferred []int
	for i := range questions {
		order = append(order, i)
	}
	slices.SortStableFunc(order, func(i, j int) int { return cmp.Compare(questions[i].Property, questions[j].Property) })
	for _, i := range order {
		if len(order) == 1 || questions[i].Property > proof.Unbounded {
			deferred = append(deferred, i)
		} else if f, err := s.settle(ctx, attempt{questions[i], true}); errors.Is(err, prover.ErrDeferred) {
			deferred = append(deferred, i)
		} else {
			done(i, f, err)
		}
	}
	for _, i := range deferred {
		f, err := s.Settle(ctx, questions[i])
		done(i, f, err)
	}
}

// Findings returns all that has been settled, each finding after those that it follows from.
func (s *Searcher) Findings() []*Finding { return s.findings }

// Add records a finding that was made elsewhere, so that questions may be settled from it.
func (s *Searcher) Add(f *Finding) { s.findings = append(s.findings, f) }

// Retract forgets a finding whose evidence has failed a check, with all others that rest on that evidence.
func (s *Searcher) Retract(f *Finding) {
	s.findings = slices.DeleteFunc(s.findings, func(g *Finding) bool { return g.Source() == f.Source() })
}

// Known returns the finding for q if there is one, or if it follows from one. Otherwise it returns nil.
func (s *Searcher) Known(q Question) *Finding {
	for _, f := range s.findings {
		if f.Name == q.Name && slices.Equal(f.Word, q.Word) {
			return f
		}
	}
	alphabet := s.model.Alphabet
	for _, f := range s.findings {
		if f.Has && proof.Implies(f.Property, q.Property, alphabet) || !f.Has && proof.Implies(q.Property, f.Property, alphabet) {
			implied := &Finding{Question: q, Has: f.Has, From: f}
			s.Add(implied)
			return implied
		}
	}
	return nil
}

// Cases returns cases that hold all derivations, and whose free pumps lack the property that f refutes
// on a grammar. A refutation that speaks of flows does not name them, and is then done again
// by cases alone. Cases reports false if that is too much work.
func (s *Searcher) Cases(ctx context.Context, f *Finding) ([]proof.Leaf, bool) {
	if !slices.ContainsFunc(f.Outcome.Steps, func(step proof.Step) bool { return step.Rule == proof.Full }) {
		return f.Outcome.Rest, true
	}
	outcome, err := prover.New(f.Outcome.Grammar, s.SAT).Cases(ctx, prover.For(f.Goal()))
	if err != nil || outcome.Example != nil {
		return nil, false
	}
	return outcome.Rest, true
}
