package measure

import (
	"context"

	"github.com/zpump/zpump/internal/base/turns"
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

// brief returns the budget of a short attempt: a constant, and enough for some passes over the model.
func (m *Measurer) brief() work.Budget {
	const base = 2000
	model := m.searcher.Model()
	return work.Budget{Steps: work.Steps(base + len(model.Rules) + len(model.Productions))}
}

// MeasureAll calls done once with the index of each question, as soon as it has its result.
// The questions take turns, so a hard one does not starve the easy ones.
func (m *Measurer) MeasureAll(ctx context.Context, questions []Question, done func(i int, r Result)) {
	players := make([]*turns.Player, len(questions))
	for i, q := range questions {
		players[i] = &turns.Player{Play: func(ctx context.Context) bool {
			done(i, m.Measure(ctx, q))
			return false
		}}
	}
	turns.Take(ctx, m.brief().Steps, players...)
}
