// Package explain turns raw evidence into evidence for people. In goes a search.Finding;
// out comes an [Explanation] in the model's own terms: a reason, and words, runs,
// pumps, families or expressions. It never changes a verdict.
//
// The evidence is the smallest that is cheap to find, and always exact.
// docs/internals/evidence.md has the methods, and effort.go their bounds.
package explain

import (
	"context"
	"errors"
	"strings"

	"github.com/zpump/zpump/internal/base/text"
	"github.com/zpump/zpump/internal/base/work"
	"github.com/zpump/zpump/internal/kernel/proof"
	"github.com/zpump/zpump/internal/kernel/slp"
	"github.com/zpump/zpump/internal/search"
	"github.com/zpump/zpump/ir"
)

// Explanation is the evidence for one verdict. The root package's Answer documents the fields.
// Evidence that does not apply, or would pass a limit, is left empty.
type Explanation struct {
	Reason string
	reason reason // that Reason words

	Word     *slp.Word
	Run      []Step
	Counters []CounterValue
	Groups   []GroupWord

	Pumps      []Pump
	Family     string
	Expression string
	Invariant  []string
	Missing    *slp.Word
	Size       *Size
	Degree     *int

	// RunRules and PumpRules are the model's rules in the witness run and in its cancelable pumps.
	RunRules, PumpRules []ir.RuleID
}

// Step is one rule of a run.
type Step struct {
	Line int
	Rule string
}

// CounterValue is the last value of a counter.
type CounterValue struct {
	Name  string
	Value ir.Int
}

// GroupWord is the word that one group of an intersection reads.
type GroupWord struct {
	Name string
	Word slp.Word
}

// Pump is At ⇒* Left At Right.
type Pump struct {
	At          string
	Left, Right slp.Word
	Lines       []int // of its rules in the model's file
}

// Explainer explains the findings of one search. It serves one goroutine.
type Explainer struct {
	*vocabulary
	searcher *search.Searcher
	told     map[evidence]Explanation // several answers may show the same, as bounded and growth do
	sized    bool                     // the size of the language has been told
	covers   map[*search.Finding]*cover
	sample   *sample
}

// evidence identifies what is told of a property that takes no parameter.
type evidence struct {
	source   *search.Finding
	property proof.Property
}

// New returns an explainer for the findings of s. With script, the model was read from SMT-LIB.
func New(s *search.Searcher, script bool) *Explainer {
	return &Explainer{vocabulary: newVocabulary(s.Model(), script), searcher: s, told: map[evidence]Explanation{}, covers: map[*search.Finding]*cover{}}
}

// growth is the question whose answer has a degree. It shares its property with bounded.
const growth = "growth"

var errBadRun = errors.New("internal error: the model does not accept the run that was found")

// Explain returns the evidence for f. It replays a short witness on the model, and then keeps
// the run in the finding. Its only error is that the replay fails, which discredits f.
func (e *Explainer) Explain(ctx context.Context, f *search.Finding) (Explanation, error) {
	work.Observe(ctx).Stage("explain")
	key := evidence{f.Source(), f.Property}
	x, told := e.told[key]
	if !told && !f.Has {
		e.refutation(ctx, &x, f)
	} else if !told {
		if err := e.example(ctx, &x, f); errors.Is(err, errBadRun) {
			return Explanation{}, err
		}
	}
	if f.Word == nil {
		e.told[key] = x
	}
	switch {
	case f.From != nil && f.From.Name == growth && f.Property == proof.Unbounded:
		x.reason = implied{f.From.Question.Question, f.Has}
	case !f.Has:
		x.reason = e.why(ctx, f)
	case f.From != nil && f.Name == growth && told:
		x.reason = implied{proof.Questions[proof.Unbounded], true}
	case f.IsPredicate() && (f.Property == proof.Nonempty || f.Enough != nil && len(f.Outcome.Example.Flow) == 0):
		x.reason = enoughFactor{enough(f)}
	}
	if f.From != nil {
		x.Invariant = nil // the answer that it follows from has it
	}
	if !f.Has && f.Name == growth {
		x.Degree = e.degree(ctx, f.Source())
	}
	if x.reason != nil {
		x.Reason = text.Printable(x.reason.words(e.vocabulary)) // it may have the model's names
	}
	return x, nil
}

// Failure words in one line why a search ended with err and no finding.
func Failure(ctx context.Context, err error) string {
	if ctx.Err() != nil && !errors.Is(err, search.ErrUndecidable) {
		err = context.Cause(ctx)
	}
	return text.Printable(strings.ReplaceAll(err.Error(), "\n", "; "))
}
