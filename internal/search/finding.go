package search

import (
	"github.com/zpump/zpump/internal/kernel/proof"
	"github.com/zpump/zpump/internal/search/direct"
	"github.com/zpump/zpump/internal/search/intersect"
	"github.com/zpump/zpump/internal/search/prover"
	"github.com/zpump/zpump/ir"
)

// Question asks whether a language has a property.
type Question struct {
	proof.Question
	Word []ir.Letter // the parameter, if the property takes one
	Text string      // as the user wrote it, such as "all-powers=a b"
}

// About returns the question on a property that takes no parameter.
func About(property proof.Property) Question {
	q := proof.Questions[property]
	return Question{Question: q, Text: q.Name}
}

// Goal returns the property with its parameter.
func (q Question) Goal() proof.Goal { return proof.Goal{Property: q.Property, Word: q.Word} }

// Finding is a settled question with its raw evidence. It is the one value
// that passes from the search to explaining and to certifying.
type Finding struct {
	Question
	Has bool // whether the language has the property

	// Exactly one of these four is set.
	From         *Finding           // a finding that implies this one
	Outcome      *prover.Outcome    // an example or a refutation on a Z-grammar
	Intersection *intersect.Outcome // a run, a family or a refutation on an intersection's automata
	Machine      *direct.Outcome    // a run with loops or an invariant on a machine's own rules

	// Enough marks the letters for which a caller's predicate holds by themselves, if there are any.
	// An example then has one of them or else pumps, and a refutation's steps speak of the words that have none.
	Enough []bool

	// View is the part of the model that Outcome speaks of, or nil for all of it.
	View *ir.View
	// DRAT refutes the instance of the cases that Outcome's steps leave open, if there are any.
	DRAT string
	// Run shows non-emptiness in the model's own rules. For an Outcome it is nil until
	// package explain has spelled the example out and replayed it, which it does if that is short.
	Run *ir.Run
}

// OnGrammar returns the finding that an outcome on a Z-grammar amounts to.
func OnGrammar(q Question, outcome *prover.Outcome) *Finding {
	return &Finding{Question: q, Has: outcome.Example != nil, Outcome: outcome}
}

// OnIntersection returns the finding that an outcome on an intersection's automata amounts to.
func OnIntersection(q Question, outcome intersect.Outcome) *Finding {
	return &Finding{Question: q, Has: outcome.Run != nil || outcome.Family != nil, Intersection: &outcome, Run: outcome.Run}
}

// Source returns the finding that f rests on in the end. It has the evidence.
func (f *Finding) Source() *Finding {
	for f.From != nil {
		f = f.From
	}
	return f
}

// Answer returns the verdict as users read it, such as "yes" or "polynomial".
func (f *Finding) Answer() string { return f.Verdict(f.Has) }

// Unchecked reports whether f rests on an outside solver's "unsatisfiable", with no proof.
func (f *Finding) Unchecked() bool {
	f = f.Source()
	return f.Outcome != nil && f.Outcome.Unchecked || f.Intersection != nil && f.Intersection.Unchecked
}
