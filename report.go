package zpump

import (
	"context"
	"errors"
	"fmt"
	"io"
	"math/big"
	"time"

	"github.com/zpump/zpump/internal/base/text"
	"github.com/zpump/zpump/internal/render/report"
)

// How far a report's evidence, words and counts go.
const (
	reportLine     = 1000 // characters
	reportWords    = 24
	reportLength   = 30
	reportPatience = 2 * time.Second // for each of the measures, the words and the counts
)

// Report writes one offline HTML page with the verdicts of result, which must
// be this model's, the four plain measures, a picture, the shortest words and a plot of their
// number by length. Measuring, listing and counting stop after two seconds each, or sooner to meet
// the context's deadline, and the page then says so.
func (m *Model) Report(ctx context.Context, w io.Writer, result *Result) error {
	if result == nil {
		return errors.New("a report needs the result of Solve or Decode, and got nil")
	}
	if err := result.checkAbout(m); err != nil {
		return err
	}
	page := report.Page{Name: text.Printable(m.name), Summary: m.String(), Warnings: m.Warnings(), Picture: m.picture(result)}
	for _, caveat := range m.Caveats() {
		page.Warnings = append(page.Warnings, "note: "+caveat.Text)
	}
	for _, a := range result.Answers {
		page.Answers = append(page.Answers, reportRow(a.Question, string(a.Verdict), a.Reason, a.Evidence()))
	}
	page.Measures = m.reportMeasures(ctx)
	if empty := result.Answer(Empty); empty != nil && empty.Verdict == Yes {
		page.WordsNote, page.CountsNote = "The language is empty.", "The language is empty."
	} else {
		page.Words, page.WordsNote = m.sampleWords(ctx)
		page.Counts, page.CountsNote = m.sampleCounts(ctx)
	}
	if errors.Is(ctx.Err(), context.Canceled) {
		return ctx.Err()
	}
	return report.Write(w, page)
}

func reportRow(q Question, verdict, reason string, facts []Fact) report.Answer {
	row := report.Answer{Question: text.Printable(string(q)), Verdict: verdict, Reason: text.Printable(reason)}
	for _, fact := range facts {
		for i, line := range fact.Lines {
			fact.Lines[i] = text.Shorten(line, reportLine, "zpump solve --full prints them")
		}
		row.Facts = append(row.Facts, report.Fact(fact))
	}
	return row
}

func (m *Model) reportMeasures(ctx context.Context) (rows []report.Answer) {
	ctx, cancel := reportPart(ctx)
	defer cancel()
	measures, err := m.Measure(ctx, MeasureOptions{})
	if err != nil {
		return nil // the plain measures fit every model
	}
	for _, a := range measures.Answers {
		if a.Reason == context.DeadlineExceeded.Error() {
			a.Reason = "it reached the report's time limit; zpump measure takes longer"
		}
		rows = append(rows, reportRow(a.Question, a.Value.String(), a.Reason, a.Evidence()))
	}
	return rows
}

// reportPart returns the context for one slow part of a report.
func reportPart(ctx context.Context) (context.Context, context.CancelFunc) {
	patience := reportPatience
	if deadline, ok := ctx.Deadline(); ok {
		patience = min(patience, time.Until(deadline)/4)
	}
	return context.WithTimeout(ctx, patience)
}

func stoppedNote(what string, err error) string {
	if errors.Is(err, context.DeadlineExceeded) {
		return what + " stopped here: it reached the time limit."
	}
	return fmt.Sprintf("%s stopped here: %s.", what, text.Printable(err.Error()))
}

func (m *Model) sampleWords(ctx context.Context) (words []string, note string) {
	ctx, cancel := reportPart(ctx)
	defer cancel()
	for word, err := range m.Words(ctx, reportLength) {
		if err != nil {
			return words, stoppedNote("Listing", err)
		}
		if len(words) == reportWords {
			return words, fmt.Sprintf("These are the first %d words.", reportWords)
		}
		words = append(words, text.Word(word))
	}
	if words == nil {
		return nil, fmt.Sprintf("There is no word of up to %d letters.", reportLength)
	}
	return words, fmt.Sprintf("These are all the words of up to %d letters.", reportLength)
}

func (m *Model) sampleCounts(ctx context.Context) (counts []*big.Int, note string) {
	ctx, cancel := reportPart(ctx)
	defer cancel()
	for n, err := range m.Count(ctx, reportLength) {
		if err != nil {
			return counts, stoppedNote("Counting", err)
		}
		counts = append(counts, n)
	}
	if len(counts) <= reportLength {
		return counts, "Distinct words, counted exactly. There are no longer ones."
	}
	return counts, "Distinct words, counted exactly."
}
