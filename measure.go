package zpump

import (
	"context"
	"errors"
	"fmt"
	"math/big"
	"slices"
	"strconv"
	"strings"

	"github.com/zpump/zpump/backends"
	"github.com/zpump/zpump/internal/base/text"
	"github.com/zpump/zpump/internal/certify"
	"github.com/zpump/zpump/internal/explain"
	"github.com/zpump/zpump/internal/language/measure"
	"github.com/zpump/zpump/internal/language/measure/optimum"
	"github.com/zpump/zpump/internal/search"
	"github.com/zpump/zpump/internal/search/sat"
	"github.com/zpump/zpump/ir"
)

// The questions that Model.Measure answers, besides "min=TERM" and "max=TERM".
const (
	Shortest  Question = "shortest" // the least length of a word
	Longest   Question = "longest"  // the greatest
	WordCount Question = "words"    // the number of distinct words
	Degree    Question = "degree"   // the d for which there are Θ(n^d) words of at most n letters
)

// The values of a measure that are no numbers, besides Exponential and Unknown.
const (
	Infinite Verdict = optimum.Infinite // there are infinitely many words, or the term has no bound
	None     Verdict = optimum.None     // there is no word to have a value
)

var plainMeasures = []Question{Shortest, Longest, WordCount, Degree}

// MeasureOptions says what Measure is asked, and how it may answer.
type MeasureOptions struct {
	// Questions are answered in the result in this order. With none, the four constants are asked.
	Questions []Question
	// Certify asks for a certificate of the least and greatest values. WordCount and Degree have none.
	Certify bool
	// Backend and Route are as in Options.
	Backend backends.Backend
	Route   ir.Route
	// Found, if set, is called with each definite answer as soon as it is known.
	Found func(Measurement)
}

// Measurements holds the measures of one model.
type Measurements struct {
	// Answers are in the order of the questions.
	Answers []Measurement
	// Certificate is the content of a certificate file for the answers that are Certified. It is nil if none is.
	Certificate []byte
}

// Answer returns the answer to q, or nil if q was not asked.
func (r *Measurements) Answer(q Question) *Measurement {
	if i := slices.IndexFunc(r.Answers, func(a Measurement) bool { return a.Question == q }); i >= 0 {
		return &r.Answers[i]
	}
	return nil
}

// Measurement is the value of one measure, with its evidence.
type Measurement struct {
	Question Question `json:"-"`
	Value    Value    `json:"value"`
	// Reason says what stopped the search for an Unknown value, or for the certificate of another.
	Reason string `json:"reason,omitempty"`
	// AtLeast and AtMost are the bounds found so far on an Unknown value.
	AtLeast *big.Int `json:"at_least,omitempty"`
	AtMost  *big.Int `json:"at_most,omitempty"`
	// Word has the least or greatest value or, if that is Unknown, the best so far.
	Word *Word `json:"word,omitempty"`
	// Family describes words of the language by as many parameters as the degree, such as "a^n b^(n+m)".
	Family string `json:"family,omitempty"`
	// Certified says that the certificate has this answer.
	Certified bool `json:"certified,omitempty"`
}

// Value is an exact number, or else one of the verdicts Infinite, None, Exponential and Unknown.
type Value struct {
	Number  *big.Int // nil if there is a verdict
	Verdict Verdict
}

// String returns the number in decimal, or the verdict.
func (v Value) String() string {
	if v.Number != nil {
		return v.Number.String()
	}
	return string(v.Verdict)
}

// MarshalJSON writes a number with all its digits, and a verdict as a string.
func (v Value) MarshalJSON() ([]byte, error) {
	if v.Number != nil {
		return v.Number.MarshalJSON()
	}
	return strconv.AppendQuote(nil, string(v.Verdict)), nil
}

// Evidence words the measurement's fields as the command prints them beside the value.
func (a Measurement) Evidence() []Fact {
	var bounds []string
	if a.AtLeast != nil {
		bounds = append(bounds, "at least "+a.AtLeast.String())
	}
	if a.AtMost != nil {
		bounds = append(bounds, "at most "+a.AtMost.String())
	}
	facts := []Fact{{"so far", []string{strings.Join(bounds, ", ")}}}
	return append(slices.DeleteFunc(facts, func(Fact) bool { return bounds == nil }), Answer{Word: a.Word, Family: a.Family}.Evidence()...)
}

// ParseMeasure reads a question for Measure: one of its four constants, or "min=TERM" or "max=TERM"
// for a linear term over length and count(LETTER) or count([CLASS]). The term is read once there is a model.
func ParseMeasure(question string) (Question, error) {
	name, term, hasTerm := strings.Cut(question, "=")
	name, term = strings.ToLower(strings.TrimSpace(name)), strings.TrimSpace(term)
	switch takesTerm := name == "min" || name == "max"; {
	case takesTerm && term == "":
		return "", fmt.Errorf("%s needs a term, as in %[1]s=count(a)", name)
	case takesTerm:
		return Question(name + "=" + term), nil
	case !slices.Contains(plainMeasures, Question(name)):
		names := append(each(plainMeasures, func(q Question) string { return string(q) }), "min", "max")
		if nearest, ok := text.Nearest(name, names); ok {
			return "", fmt.Errorf("unknown measure %q; did you mean %s?", name, nearest)
		}
		return "", fmt.Errorf("unknown measure %q; the measures are %s", name, strings.Join(names, ", "))
	case hasTerm:
		return "", fmt.Errorf("%s takes no term", name)
	}
	return Question(name), nil
}

// Measure answers how long, how many and how fast. Its values are exact at any size. A limit
// or the end of ctx makes those that it affects Unknown. An error means that a question does not fit the model.
func (m *Model) Measure(ctx context.Context, options MeasureOptions) (*Measurements, error) {
	texts, questions, err := m.measures(ctx, options.Questions)
	if err != nil {
		return nil, err
	}
	how := search.Options{SAT: sat.Setup{Backend: options.Backend}, Route: options.Route}
	results, all := make([]measure.Result, len(questions)), &Measurements{Answers: make([]Measurement, len(questions))}
	measure.New(search.New(m.source, how)).MeasureAll(ctx, questions, func(i int, r measure.Result) {
		results[i], all.Answers[i] = r, m.measurement(ctx, texts[i], r)
		if options.Found != nil && r.Kind != measure.Unknown {
			options.Found(all.Answers[i])
		}
	})
	var claims []optimum.Claim
	for i, q := range questions {
		if !options.Certify || q.Objective == nil || results[i].Kind == measure.Unknown {
			continue
		}
		switch claim, err := certify.Optimum(ctx, m.source, how, *q.Objective, results[i]); {
		case errors.Is(err, certify.ErrRefuted):
			all.Answers[i] = m.measurement(ctx, texts[i], measure.Result{Kind: measure.Unknown, Err: err})
		case err != nil:
			all.Answers[i].Reason = "not certified: " + explain.Failure(ctx, err)
		default:
			claims, all.Answers[i].Certified = append(claims, claim), true
		}
	}
	if claims != nil {
		all.Certificate, err = optimum.Marshal(claims)
	}
	return all, err
}

// measures resolves the questions of a call to Measure, and drops repeats.
func (m *Model) measures(ctx context.Context, asked []Question) (texts []Question, questions []measure.Question, err error) {
	if len(asked) == 0 {
		asked = plainMeasures
	}
	for _, question := range asked {
		if slices.Contains(texts, question) {
			continue
		}
		clean, err := ParseMeasure(string(question))
		if err != nil {
			return nil, nil, err
		}
		q, err := measure.Parse(context.WithoutCancel(ctx), string(clean), m.source.Alphabet)
		if err != nil {
			return nil, nil, fmt.Errorf("%s: %w", text.Printable(m.name), err)
		}
		texts, questions = append(texts, question), append(questions, q)
	}
	return texts, questions, nil
}

// measurement copies a result into the public types.
func (m *Model) measurement(ctx context.Context, q Question, r measure.Result) Measurement {
	own := func(n *ir.Int) *big.Int {
		if n == nil {
			return nil
		}
		return new(big.Int).Set(n.Big())
	}
	a := Measurement{Question: q, Value: Value{Verdict: Verdict(r.Kind)}, AtLeast: own(r.AtLeast), AtMost: own(r.AtMost)}
	if r.Kind == measure.Exact {
		a.Value = Value{Number: own(&r.Number)}
	}
	if r.Err != nil {
		a.Reason = explain.Failure(ctx, r.Err)
	}
	if r.Word != nil {
		a.Word = new(wordOf(r.Word.Alphabet, r.Word.Word))
	}
	if r.Family != nil {
		a.Family = r.Family.Format(m.source.Alphabet)
	}
	return a
}
