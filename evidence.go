package zpump

import (
	"fmt"
	"reflect"
	"slices"
	"strconv"
	"strings"

	"github.com/zpump/zpump/internal/base/text"
	"github.com/zpump/zpump/internal/num"
	"github.com/zpump/zpump/ir"
)

// Fact is one piece of an answer's evidence, worded for people. The wording may change between versions.
type Fact struct {
	Label string // such as "word" or "pump"
	Lines []string
}

// Evidence words the answer's fields as the command prints them below the verdict.
// It leaves out what an earlier answer of the same result has told.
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
	if !a.toldElsewhere {
		for _, p := range a.Pumps {
			add("pump", p.describe())
		}
		add("family", a.Family)
		add("within", a.Expression)
	}
	add("invariant", slices.Clone(a.Invariant)...)
	add("size", a.Size.describe())
	if a.Degree != nil && *a.Degree > 0 { // 0 says no more than the reason
		add("degree", strconv.Itoa(*a.Degree))
	}
	add("missing", a.Missing.describe())
	return facts
}

// tellOnce marks the answers whose pumps, family and expression an earlier answer has told.
// The size of a finite language also stands for its expression, which says less.
func (r *Result) tellOnce() {
	sized := slices.ContainsFunc(r.Answers, func(a Answer) bool { return a.Size != nil })
	for i := range r.Answers {
		a := &r.Answers[i]
		a.toldElsewhere = sized || slices.ContainsFunc(r.Answers[:i], func(b Answer) bool {
			return a.Family == b.Family && a.Expression == b.Expression && reflect.DeepEqual(a.Pumps, b.Pumps)
		})
	}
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

func (s *Size) describe() string {
	if s == nil {
		return ""
	}
	count := func(n ir.Int, noun string) string {
		if n.Equal(num.One) {
			return "1 " + noun
		}
		return n.String() + " " + noun + "s"
	}
	if s.Shortest.Equal(s.Longest) {
		return count(s.Words, "word") + " of " + count(s.Longest, "letter")
	}
	return fmt.Sprintf("%s of %s to %s letters", count(s.Words, "word"), s.Shortest, s.Longest)
}

func (s Step) describe() string {
	if s.Line == 0 {
		return s.Rule
	}
	return fmt.Sprintf("%s  (line %d)", s.Rule, s.Line)
}

func (p Pump) describe() string {
	const maxLines = 6
	place := p.At
	if lines := each(p.Lines, strconv.Itoa); len(lines) == 1 {
		place += ", line " + lines[0]
	} else if len(lines) > maxLines {
		place += ", lines " + strings.Join(lines[:maxLines], ", ") + ", …"
	} else if len(lines) > 1 {
		place += ", lines " + strings.Join(lines, ", ")
	}
	if p.Right.Length.IsZero() {
		return fmt.Sprintf("%s  (at %s)", p.Left.describe(), place)
	}
	return fmt.Sprintf("%s … %s  (around %s)", p.Left.describe(), p.Right.describe(), place)
}
