// Package search settles questions about a model's language. In go an *ir.Model of any
// kind and a [Question]; out comes a [Finding], which is the verdict with its raw evidence.
//
//	f, err := search.Settle(ctx, m, search.About(proof.Nonempty))
//	// f.Has says whether m accepts a word, and parsetree.Witness spells one out.
//
// An error means that the answer is not known. A [Searcher] shares work between several
// questions about one model. plan.go says which methods get a question, and how they
// share the time; the packages below this one are those methods. The checker trusts none of them.
package search

import (
	"context"
	"errors"
	"slices"

	"github.com/zpump/zpump/internal/base/turns"
	"github.com/zpump/zpump/internal/kernel/proof"
	"github.com/zpump/zpump/internal/search/effort"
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
	// Lowered asks for evidence on a Z-grammar, and so leaves out the methods on a machine's own rules.
	Lowered bool
}

// Searcher holds the work on one model that its questions share. It serves one goroutine.
type Searcher struct {
	model *ir.Model
	Options
	findings []*Finding

	grammar       *ir.Grammar // lowered when first needed
	bounded       int         // the reversal-bounded counters
	large         bool        // lowerIfSmall has failed
	lowerErr      error
	prover        *prover.Prover
	lowering      turns.Lock
	inquiries     map[string]*inquiry // by goal
	dumpedReduced bool
}

// New returns a searcher for m.
func New(m *ir.Model, options Options) *Searcher {
	return &Searcher{model: m, Options: options, bounded: len(m.BoundedCounters()), inquiries: map[string]*inquiry{}}
}

// Settle answers one question about m with the default options.
func Settle(ctx context.Context, m *ir.Model, q Question) (*Finding, error) {
	return New(m, Options{}).Settle(ctx, q)
}

// Model returns the model that s searches.
func (s *Searcher) Model() *ir.Model { return s.model }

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
	source := s.source(q)
	if source == nil {
		return nil
	}
	implied := &Finding{Question: q, Has: source.Has, From: source}
	s.Add(implied)
	return implied
}

// source returns a finding that implies the answer to q, or nil.
func (s *Searcher) source(q Question) *Finding {
	alphabet := s.model.Alphabet
	for _, f := range s.findings {
		if f.Has && proof.Implies(f.Property, q.Property, alphabet) || !f.Has && proof.Implies(q.Property, f.Property, alphabet) {
			return f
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
	ctx, end := effort.Cases.Start(ctx)
	defer end()
	outcome, err := prove(ctx, prover.New(f.Outcome.Grammar, s.SAT), prover.For(f.Goal()))
	if err != nil || outcome.Example != nil {
		return nil, false
	}
	return outcome.Rest, true
}
