// Package measure says how many, how long and how fast. In goes a model of any kind; out come the
// least and greatest value of a term over its words, the number of its words, and its growth degree.
//
//	m := measure.New(search.New(model, search.Options{}))
//	r := m.Optimum(ctx, optimum.Longest()) // r.Kind is Exact, r.Number is 6, and r.Word is a^6
//
// Values are exact at any size. A measure that meets a limit, or the end of its context, is Unknown
// with the bounds found so far; a work.Budget makes that happen at the same point on every run.
package measure

import (
	"context"
	"errors"

	"github.com/zpump/zpump/internal/kernel/proof"
	"github.com/zpump/zpump/internal/kernel/slp"
	"github.com/zpump/zpump/internal/language"
	"github.com/zpump/zpump/internal/language/flat"
	"github.com/zpump/zpump/internal/language/measure/degree"
	"github.com/zpump/zpump/internal/language/measure/optimum"
	"github.com/zpump/zpump/internal/num"
	"github.com/zpump/zpump/internal/search"
	"github.com/zpump/zpump/ir"
)

// Kind says what sort of value a measure has. But for Exact, it is that value as users read it.
type Kind string

// The kinds of value.
const (
	Exact       Kind = "exact"
	Infinite    Kind = optimum.Infinite // there are infinitely many words, or the term has no bound
	None        Kind = optimum.None     // there is no word to have a value
	Exponential Kind = "exponential"    // there is no degree
	Unknown     Kind = "unknown"
)

// Result is the value of a measure, with its evidence.
type Result struct {
	Kind   Kind
	Number num.Int // if Exact

	// Word has the least or greatest value or, if that is Unknown, the best so far.
	Word *Word
	// Family has as many parameters as the degree. It is in the model's alphabet.
	Family *degree.Family

	// Err says why the value is Unknown. It lies between AtLeast and AtMost, where these are set.
	Err             error
	AtLeast, AtMost *num.Int
}

// String returns the value as users read it.
func (r Result) String() string {
	if r.Kind == Exact {
		return r.Number.String()
	}
	return string(r.Kind)
}

// Word is a word of the language. A term that tells the letters of a class apart gives it a finer alphabet than the model's.
type Word struct {
	slp.Word
	Alphabet ir.Alphabet
}

func exact(n num.Int) Result { return Result{Kind: Exact, Number: n} }

// unknown is the result for an error. The cause stands in for a bare cancellation.
func unknown(ctx context.Context, err error) Result {
	if ctx.Err() != nil {
		err = context.Cause(ctx)
	}
	return Result{Kind: Unknown, Err: err}
}

// Measurer holds what the measures of one model share. A measure that was
// cut short may be asked again, and keeps its bounds. It serves one goroutine.
type Measurer struct {
	searcher *search.Searcher
	climbs   map[string]*climb // by the objective's question
	counted  num.Int           // there are at least so many words
}

// New returns a measurer for the model of s. It builds on what s has found, and adds to that.
func New(s *search.Searcher) *Measurer {
	return &Measurer{searcher: s, climbs: map[string]*climb{}}
}

// has settles whether the language has a property.
func (m *Measurer) has(ctx context.Context, p proof.Property) (bool, error) {
	f, err := m.searcher.Settle(ctx, search.About(p))
	return err == nil && f.Has, err
}

// Degree returns the d for which there are Θ(n^d) words of at most n letters, or Exponential.
func (m *Measurer) Degree(ctx context.Context) Result {
	switch infinite, err := m.has(ctx, proof.Infinite); {
	case err != nil:
		return unknown(ctx, err)
	case !infinite:
		return exact(num.Int{})
	}
	found, err := m.infiniteDegree(ctx)
	switch {
	case errors.Is(err, flat.ErrUnbounded):
		return Result{Kind: Exponential}
	case err != nil:
		r := unknown(ctx, err)
		r.AtLeast = new(num.Of(max(found.Degree, 1)))
		return r
	}
	if found.Family != nil {
		brief, end := m.brief().Start(ctx)
		defer end()
		found.Family.Rewind(func(word []ir.Letter) (bool, error) { return language.Accepts(brief, m.searcher.Model(), word) })
	}
	return Result{Kind: Exact, Number: num.Of(found.Degree), Family: found.Family}
}

func (m *Measurer) infiniteDegree(ctx context.Context) (degree.Result, error) {
	switch unbounded, err := m.has(ctx, proof.Unbounded); {
	case err != nil:
		return degree.Result{}, err
	case unbounded:
		return degree.Result{}, flat.ErrUnbounded
	}
	return degree.OfModel(ctx, m.searcher.Model(), m.searcher.Grammar)
}
