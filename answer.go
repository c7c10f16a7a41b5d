package zpump

import (
	"context"
	"errors"

	"github.com/zpump/zpump/frontend"
	"github.com/zpump/zpump/internal/explain"
	"github.com/zpump/zpump/internal/kernel/slp"
	"github.com/zpump/zpump/internal/search"
	"github.com/zpump/zpump/ir"
)

// maxLetters is the length up to which a Word lists its letters.
const maxLetters = 1000

// answerer turns the findings of one search into answers.
type answerer struct {
	searcher  *search.Searcher
	explainer *explain.Explainer
	found     func(Answer) // if set, hears of each definite answer
	script    bool         // the model was read from SMT-LIB
}

func (m *Model) newAnswerer(s *search.Searcher, found func(Answer)) answerer {
	script := m.format == frontend.SMTLIB
	return answerer{s, explain.New(s, script), found, script}
}

// answer tells a finding or, given an error, why there is none.
func (r answerer) answer(ctx context.Context, q Question, f *search.Finding, err error) Answer {
	var x explain.Explanation
	if err == nil {
		if x, err = r.explainer.Explain(ctx, f); err != nil {
			r.searcher.Retract(f)
		}
	}
	a := answerOf(r.searcher.Model().Alphabet, x)
	a.Question, a.model = q, r.searcher.Model()
	switch {
	case err == nil:
		a.Verdict, a.Unchecked = Verdict(f.Answer()), f.Unchecked()
		if r.script && q == Empty {
			a.Satisfiability, a.Values = solutionOf(a.model, f, x)
		}
	case errors.Is(err, search.ErrUndecidable):
		a.Verdict, a.Reason = Undecidable, explain.Failure(ctx, err)
	default:
		a.Verdict, a.Reason = Unknown, explain.Failure(ctx, err)
	}
	if r.found != nil && a.Verdict != Unknown {
		r.found(a)
	}
	return a
}

// answerOf copies an explanation into the public types.
func answerOf(alphabet ir.Alphabet, x explain.Explanation) Answer {
	a := Answer{Reason: x.Reason, Family: x.Family, Expression: x.Expression, Invariant: x.Invariant, runRules: x.RunRules, pumpRules: x.PumpRules}
	a.Size, a.Degree = (*Size)(x.Size), x.Degree
	if x.Word != nil {
		a.Word = new(wordOf(alphabet, *x.Word))
	}
	if x.Missing != nil {
		a.Missing = new(wordOf(alphabet, *x.Missing))
	}
	for _, step := range x.Run {
		a.Run = append(a.Run, Step(step))
	}
	for _, counter := range x.Counters {
		a.Counters = append(a.Counters, CounterValue(counter))
	}
	for _, group := range x.Groups {
		a.Groups = append(a.Groups, GroupWord{group.Name, wordOf(alphabet, group.Word)})
	}
	for _, pump := range x.Pumps {
		a.Pumps = append(a.Pumps, Pump{pump.At, wordOf(alphabet, pump.Left), wordOf(alphabet, pump.Right), pump.Lines})
	}
	return a
}

func wordOf(alphabet ir.Alphabet, w slp.Word) Word {
	word := Word{Text: w.Format(alphabet), Length: w.Len()}
	if letters, short := w.Letters(maxLetters); short {
		word.Letters = make([]string, len(letters))
		for i, a := range letters {
			word.Letters[i] = alphabet[a].Name
		}
	}
	return word
}
