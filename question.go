package zpump

import (
	"context"
	"fmt"
	"strings"

	"github.com/zpump/zpump/internal/base/text"
	"github.com/zpump/zpump/internal/kernel/proof"
	"github.com/zpump/zpump/internal/language/restrict"
	"github.com/zpump/zpump/internal/search"
	"github.com/zpump/zpump/internal/syntax/notation"
	"github.com/zpump/zpump/internal/syntax/source"
)

// ParseQuestion reads a question: one of the five constants, "unbounded-letter=a"
// (does the letter a occur unboundedly often?) or "all-powers=w" (is every power of the word w a factor?).
func ParseQuestion(question string) (Question, error) {
	name, word, hasWord := strings.Cut(question, "=")
	name, word = strings.ToLower(strings.TrimSpace(name)), strings.TrimSpace(word)
	q, known := proof.QuestionNamed(name)
	switch {
	case !known:
		var names []string
		for _, q := range proof.Questions {
			names = append(names, q.Name)
		}
		if nearest, ok := text.Nearest(name, names); ok {
			return "", fmt.Errorf("unknown question %q; did you mean %s?", name, nearest)
		}
		return "", fmt.Errorf("unknown question %q; the questions are %s", name, strings.Join(names, ", "))
	case q.TakesWord() && word == "":
		return "", fmt.Errorf("%s needs letters, as in %[1]s=a", name)
	case q.TakesWord():
		return Question(name + "=" + word), nil
	case hasWord:
		return "", fmt.Errorf("%s takes no letters", name)
	}
	return Question(name), nil
}

// WarningsOn lists the likely slips in the letters of a question for Solve or Measure.
func (m *Model) WarningsOn(ctx context.Context, question Question) (warnings []string) {
	switch name, rest, _ := strings.Cut(string(question), "="); name {
	case "min", "max":
		_, slips, _ := restrict.ParseTerm(ctx, name, rest, m.source.Alphabet)
		return each(slips, source.Diagnostic.Error)
	case "all-powers":
		if word := notation.New(m.source, rest); word.IsLiteral(ctx) && word.IsPrinted(ctx) && strings.ContainsAny(rest, " ^") {
			return []string{text.Printable(string(question)) + ": warning: the blank is a letter, so each character of the word is read as one; for the word as zpump prints it, leave out the blanks and write out the powers"}
		}
	}
	return nil
}

// ask resolves a question's letters in the model's alphabet.
func (m *Model) ask(question Question) (search.Question, error) {
	clean, err := ParseQuestion(string(question))
	if err != nil {
		return search.Question{}, err
	}
	name, word, _ := strings.Cut(string(clean), "=")
	q, _ := proof.QuestionNamed(name)
	a := search.Question{Question: q, Text: string(question)}
	if q.TakesWord() {
		if a.Word, err = notation.New(m.source, word).Letters(context.Background()); err == nil {
			err = a.Goal().Valid(m.source.Alphabet)
		}
	}
	if err != nil {
		return search.Question{}, fmt.Errorf("%s: %s: %w", text.Printable(m.name), text.Printable(string(question)), err)
	}
	return a, nil
}
