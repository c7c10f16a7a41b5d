package restrict

import (
	"context"
	"strconv"
	"strings"
	"unicode"

	"github.com/zpump/zpump/internal/base/work"
	"github.com/zpump/zpump/internal/syntax/charset"
	"github.com/zpump/zpump/internal/syntax/pattern"
	"github.com/zpump/zpump/internal/syntax/regular"
	"github.com/zpump/zpump/internal/syntax/source"
	"github.com/zpump/zpump/ir"
)

// Pattern is a regular expression that whole words must match, or must not.
type Pattern struct {
	Name  string // for messages
	Text  string
	Avoid bool
}

// Matching returns a model of the words of m that fit all the patterns. A fault in one is a *source.Diagnostic.
// The patterns are intersected first, so that the model is multiplied only once.
func Matching(ctx context.Context, m *ir.Model, patterns ...Pattern) (restricted *ir.Model, warnings []source.Diagnostic, err error) {
	defer source.Catch(&err)
	letters := pattern.LettersOf(m.Alphabet)
	universe := letters.Set
	t, all := regular.NewTable(source.New(ctx, patterns[0].Name, ""), universe), regular.All
	for _, p := range patterns {
		s, warned := source.New(ctx, p.Name, p.Text), false
		e := pattern.Parse(s, t, pattern.Options{Letters: letters, Reads: func(at int, written charset.Set) {
			if !warned && written != nil && written.Intersect(universe) == nil && !warnedAt(s, at) {
				warned = true
				s.Warn(at, "this matches no letter of the model%s", suggestName(p.Text[at:], m.Alphabet))
			}
		}})
		if p.Avoid {
			e = t.Not(e)
		}
		all, warnings = t.And(all, e), append(warnings, s.Warnings...)
	}
	restricted, err = intersect(ctx, m, t.Automaton(all), letters)
	return restricted, warnings, err
}

// warnedAt reports whether the latest warning is about this place, and so has said more.
func warnedAt(s *source.Source, at int) bool {
	n := len(s.Warnings)
	return n > 0 && s.Warnings[n-1].Excerpt == s.Diagnose(at, "").Excerpt
}

// suggestName returns the end of a message that proposes a letter for the word at the start of text, or "".
func suggestName(text string, alphabet ir.Alphabet) string {
	word := text[:len(text)-len(strings.TrimLeftFunc(text, func(r rune) bool { return r == '_' || unicode.IsLetter(r) || unicode.IsDigit(r) }))]
	if len(word) < 2 {
		return ""
	}
	return suggestLetter(word, alphabet)
}

// intersect is Product for an automaton whose labels may cut across m's letters.
func intersect(ctx context.Context, m *ir.Model, a *regular.NFA, numbered *pattern.Letters) (*ir.Model, error) {
	classes := make([]ir.Class, len(a.Labels))
	for i, label := range a.Labels {
		classes[i].Ranges = label.Intersect(charset.Span(0, unicode.MaxRune))
	}
	m, err := Refine(ctx, m, classes...)
	if err != nil {
		return nil, err
	}
	letters, size := make([][]ir.Letter, len(a.Labels)), work.NewTotal(ctx, "transitions")
	for letter, class := range m.Alphabet {
		member := numbered.Of(class)[0].Lo
		for i, label := range a.Labels {
			if label.Has(member) {
				letters[i] = append(letters[i], ir.Letter(letter))
			}
		}
		if !size.Grow(len(a.Labels) / 32) {
			return nil, size.Err()
		}
	}
	automaton := ir.Automaton{Name: "pattern", Final: a.Final, End: ir.RuleID(len(a.Edges))}
	for q := range a.States {
		automaton.States = append(automaton.States, "q"+strconv.Itoa(q))
	}
	rules := make([]ir.Rule, len(a.Edges))
	for i, e := range a.Edges {
		rules[i] = ir.Rule{From: e.From, To: e.To, OneOf: letters[e.Label]}
	}
	return Product(ctx, m, &ir.Model{Kind: ir.KindNFA, Alphabet: m.Alphabet, Automata: []ir.Automaton{automaton}, Rules: rules})
}
