package zpump

import (
	"context"
	"slices"
	"strings"

	"github.com/zpump/zpump/frontend"
	"github.com/zpump/zpump/internal/explain"
	"github.com/zpump/zpump/ir"
)

// Caveat is something beside a model's rules that may decide an answer about it.
type Caveat struct {
	Cause Cause  `json:"cause"`
	Text  string `json:"text"` // one line for people
}

// Cause says what a caveat is about.
type Cause string

// The causes of caveats.
const (
	Reversals  Cause = "reversals"    // the bound on reversals may rule out words
	Restricted Cause = "restrictions" // a formula or a pattern may
	Lexer      Cause = "lexer"        // the words are tokens, and no text may make some of them
	Accepting  Cause = "acceptance"   // JFLAP has another mode than the default
	Alphabet   Cause = "alphabet"     // the given alphabet may rule out solutions of a script
	Variables  Cause = "variables"    // a word is the values of several string variables
)

// Caveats lists what answers about the model may rest on. Conflicts and predicates of a parser grammar have lines, and are among the Warnings.
func (m *Model) Caveats() (all []Caveat) {
	if note := explain.Bound(m.source); note != "" {
		all = append(all, Caveat{Reversals, note})
	}
	return append(all, m.caveatsOfReading()...)
}

// caveatsOfReading is Caveats without the bound on reversals, which takes a pass over the rules for each counter.
func (m *Model) caveatsOfReading() (all []Caveat) {
	if m.unrestricted != nil {
		all = append(all, Caveat{Restricted, "only the words that meet the restrictions count"})
	}
	all = append(all, m.assumed...)
	if _, ok := m.ignoredText(ir.Lexer); ok {
		all = append(all, Caveat{Lexer, "the letters are tokens, and the lexer is ignored, so a word may stand for no text, or for many"})
	}
	if groups := m.source.Original().Groups; m.format == frontend.SMTLIB || m.format == frontend.Catra {
		if len(groups) > 1 {
			all = append(all, Caveat{Variables, "a word is the values of the string variables in a row, so solutions that spell the same word count once"})
		}
		if slices.ContainsFunc(groups, func(g ir.Group) bool { return strings.Contains(g.Name, "|") }) {
			all = append(all, Caveat{Variables, "variables that must be equal have their value only once in a word"})
		}
	}
	return all
}

// ignoredText returns what the reader has ignored of a feature, if the file has that.
func (m *Model) ignoredText(feature ir.Feature) (text []string, ok bool) {
	if i := slices.IndexFunc(m.ignored, func(x ir.Ignored) bool { return x.Feature == feature }); i >= 0 {
		return m.ignored[i].Text, true
	}
	return nil, false
}

// ignoredDifferences names the features by which the parsers of two models may differ though their rules have the same words.
func ignoredDifferences(left, right *Model) (features []string) {
	for _, feature := range []ir.Feature{ir.Conflicts, ir.Predicates, ir.Lexer, ir.Recovery} {
		a, inLeft := left.ignoredText(feature)
		b, inRight := right.ignoredText(feature)
		// A model with no lexer speaks of tokens alone.
		if inLeft && inRight && !slices.Equal(a, b) || inLeft != inRight && feature != ir.Lexer {
			features = append(features, string(feature))
		}
	}
	return features
}

// whyRejected names what rules out a word that the model lacks, if that is not its rules.
func (m *Model) whyRejected(ctx context.Context, t trial) (notes []string) {
	if t.foreign != nil {
		return nil
	}
	if note := explain.BoundOnWord(ctx, m.source, t.word); note != "" {
		notes = append(notes, "note: "+note)
	}
	if m.unrestricted != nil {
		ctx, release := explain.SecondLook.Start(ctx)
		defer release()
		whole, err := (&Model{source: m.unrestricted}).newTrial(ctx, t.text.String(), t.reading)
		accepted := false
		if err == nil {
			accepted, err = whole.accepts(ctx)
		}
		switch {
		case err != nil:
			notes = append(notes, "note: the restrictions may be what rules the word out")
		case accepted:
			notes = append(notes, "note: the model has the word, and the restrictions rule it out")
		}
	}
	return notes
}
