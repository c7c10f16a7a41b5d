package zpump

import (
	"fmt"
	"strings"

	"github.com/zpump/zpump/internal/base/text"
)

// Fact is one piece of an answer's evidence, worded for people. The wording may change between versions.
type Fact struct {
	Label string // such as "word" or "pump"
	Lines []string
}

// Evidence words the answer's fields as the command prints them below the verdict.
func (a Answer) Evidence() []Fact {
	var facts []Fact
	add := func(label string, lines ...string) {
		if len(lines) == 0 || lines[0] == "" {
			return
		}
		for i, line := range lines {
			lines[i] = text.Printable(line)
		}
		facts = append(facts, Fact{label, lines})
	}
	if a.Unchecked {
		add("unchecked", "this rests on the outside solver's word, with no proof")
	}
	if a.Satisfiability != "" { // the word and the run say nothing more
		return append(facts, a.solutionFact())
	}
	add("word", a.Word.describe())
	add("groups", each(a.Groups, func(g GroupWord) string { return text.Name(g.Name) + ": " + g.Word.describe() })...)
	add("run", each(a.Run, Step.describe)...)
	add("counters", strings.Join(each(a.Counters, func(c CounterValue) string { return text.Name(c.Name) + " = " + c.Value.String() }), ", "))
	for _, p := range a.Pumps {
		add("pump", p.describe())
	}
	add("family", a.Family)
	add("within", a.Expression)
	add("missing", a.Missing.describe())
	return facts
}

func each[T any](items []T, describe func(T) string) (lines []string) {
	for _, item := range items {
		lines = append(lines, describe(item))
	}
	return lines
}

func (w *Word) describe() string {
	switch {
	case w == nil:
		return ""
	case w.Letters == nil && w.Length.Sign() > 0:
		return fmt.Sprintf("%s  (%s letters)", w.Text, w.Length)
	}
	return w.Text
}

func (s Step) describe() string {
	if s.Line == 0 {
		return s.Rule
	}
	return fmt.Sprintf("%s  (line %d)", s.Rule, s.Line)
}

func (p Pump) describe() string {
	if p.Right.Length.IsZero() {
		return fmt.Sprintf("%s  (at %s)", p.Left.describe(), p.At)
	}
	return fmt.Sprintf("%s … %s  (around %s)", p.Left.describe(), p.Right.describe(), p.At)
}
