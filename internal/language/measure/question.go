package measure

import (
	"context"
	"errors"

	"github.com/zpump/zpump/internal/base/work"
	"github.com/zpump/zpump/internal/language/measure/optimum"
	"github.com/zpump/zpump/ir"
)

// Question names a measure.
type Question struct {
	Name      string             // as Parse reads it
	Objective *optimum.Objective // for a least or greatest value
}

// Parse reads "words", "degree", "shortest", "longest", "min=TERM" or "max=TERM".
func Parse(ctx context.Context, name string, alphabet ir.Alphabet) (Question, error) {
	if name == "words" || name == "degree" {
		return Question{Name: name}, nil
	}
	o, err := optimum.ParseObjective(ctx, name, alphabet)
	return Question{name, &o}, err
}

// Measure answers a question.
func (m *Measurer) Measure(ctx context.Context, q Question) Result {
	work.Observe(ctx).Stage("measure")
	switch {
	case q.Objective != nil:
		return m.Optimum(ctx, *q.Objective)
	case q.Name == "words":
		return m.Words(ctx)
	}
	return m.Degree(ctx)
}

// brief returns a context for a short attempt: a constant effort, and enough for some passes over the model.
func (m *Measurer) brief(ctx context.Context) (context.Context, context.CancelFunc) {
	model := m.searcher.Model()
	return work.WithEffort(ctx, 2000+len(model.Rules)+len(model.Productions))
}

// MeasureAll calls done once with the index of each question, as soon as it has its result.
// A first round of brief attempts keeps a hard question from starving the easy ones.
func (m *Measurer) MeasureAll(ctx context.Context, questions []Question, done func(i int, r Result)) {
	var deferred []int
	for i, q := range questions {
		if i == len(questions)-1 && deferred == nil {
			deferred = append(deferred, i)
			break
		}
		brief, end := m.brief(ctx)
		r := m.Measure(brief, q)
		if end(); errors.Is(r.Err, work.ErrEffort) {
			deferred = append(deferred, i)
		} else {
			done(i, r)
		}
	}
	for _, i := range deferred {
		done(i, m.Measure(ctx, questions[i]))
	}
}
