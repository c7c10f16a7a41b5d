// Package regex reads one regular expression, as a model of the words that it matches whole.
//
// A pattern that Go's regexp/syntax accepts becomes an NFA by way of that package's program, which
// fixes the numbering that certificates rely on. Any other goes through packages pattern and regular.
package regex

import (
	"path/filepath"
	"regexp/syntax"
	"strings"

	"github.com/zpump/zpump/frontend/internal/build"
	"github.com/zpump/zpump/internal/base/text"
	"github.com/zpump/zpump/internal/syntax/charset"
	"github.com/zpump/zpump/internal/syntax/pattern"
	"github.com/zpump/zpump/internal/syntax/regular"
	"github.com/zpump/zpump/internal/syntax/source"
	"github.com/zpump/zpump/ir"
)

// productSteps is the effort for which the look-aheads at the start of a pattern are multiplied out.
// Past it, they stay the automata of an intersection.
const productSteps = 1_000_000

type reader struct {
	*build.Builder
	universe charset.Set // what a class can match at most
	warned   bool        // of a character outside the given alphabet
}

// Read reads the pattern in the builder's text.
func Read(b *build.Builder) {
	r := &reader{Builder: b, universe: b.Universe(charset.Span(0xD800, 0xDFFF).Complement())} // no string holds a surrogate
	line := strings.TrimRight(b.Text, "\n")
	if line != b.Text && !strings.EqualFold(filepath.Ext(b.File), ".regex") {
		b.Warn(len(line), `the line end is not part of the pattern; write \n to match one`)
	}
	// regexp/syntax cannot be cancelled, and takes some hundred bytes for each byte of a pattern.
	b.Grow(source.Nowhere, 4*len(line), "parts of a regular expression")
	re, err := syntax.Parse(line, syntax.Perl)
	if err != nil || strings.Contains(line, "\n") {
		r.readExpression()
		return
	}
	r.warnOfOtherReadings()
	r.readProgram(re)
}

// warnOfOtherReadings runs package pattern for its warnings alone. The text is a pattern whatever it says.
func (r *reader) warnOfOtherReadings() {
	defer source.Catch(new(error))
	pattern.Parse(r.Source, regular.NewTable(r.Source, nil), pattern.Options{})
}

func (r *reader) readExpression() {
	t := regular.NewTable(r.Source, r.universe)
	var read charset.Set
	e := pattern.Parse(r.Source, t, pattern.Options{Reads: func(_ int, written charset.Set) {
		if c := r.inAlphabet(written); len(c.Minus(read)) > 0 {
			read = charset.Union(append(read, c...))
		}
	}})
	if read != nil {
		r.Labels.Class(read)
	}
	factors := t.Factors(e, productSteps)
	for _, a := range factors {
		for i, label := range a.Labels { // a look-ahead brings no letters
			a.Labels[i] = label.Intersect(read)
		}
		r.AddNFA(a, 1)
		r.EndAutomaton()
	}
	if r.Model.Kind = ir.KindNFA; len(factors) > 1 {
		r.Model.Kind, r.Model.Groups = ir.KindIntersection, []ir.Group{{Name: "word", End: len(factors)}}
		r.NameAutomata(0, "part")
	}
}

// inAlphabet returns the characters of a literal or class that a word can have.
func (r *reader) inAlphabet(written charset.Set) charset.Set {
	c := written.Intersect(r.universe)
	if c == nil && len(written) > 0 && r.Labels.Closed && !r.warned {
		r.warned = true
		r.Warn(source.Nowhere, "the pattern has %s, which is not in the given alphabet", source.Show(text.Char(written.Plainest())))
	}
	return c
}
