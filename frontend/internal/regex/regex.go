// Package regex reads one regular expression, as a model of the words that it matches whole.
//
// A pattern of characters that Go's regexp/syntax accepts becomes an NFA by way of that package's program, which
// fixes the numbering that certificates rely on. Any other goes through packages pattern and regular.
package regex

import (
	"errors"
	"path/filepath"
	"regexp/syntax"
	"strings"
	"unicode"

	"github.com/zpump/zpump/frontend/internal/build"
	"github.com/zpump/zpump/internal/base/lazy"
	"github.com/zpump/zpump/internal/base/text"
	"github.com/zpump/zpump/internal/base/work"
	"github.com/zpump/zpump/internal/syntax/charset"
	"github.com/zpump/zpump/internal/syntax/pattern"
	"github.com/zpump/zpump/internal/syntax/regular"
	"github.com/zpump/zpump/internal/syntax/source"
	"github.com/zpump/zpump/ir"
)

// productSteps is the effort for which the look-aheads at the start of a pattern are multiplied out.
// Past it, they stay the automata of an intersection.
const productSteps = 1_000_000

// characters are the letters of an expression that are no names.
var characters = charset.Span(0, unicode.MaxRune)

type reader struct {
	*build.Builder
	letters  *pattern.Letters // the given alphabet, or else that of the other side, or nil
	universe charset.Set      // what a class can match at most
	warned   bool             // of a letter outside the given alphabet
}

func newReader(b *build.Builder) *reader {
	r := &reader{Builder: b, universe: characters}
	b.Model.Remarks.Pattern = true
	switch {
	case b.Labels.Closed:
		var given ir.Alphabet
		for label, name := range b.Labels.Names.List {
			given = append(given, ir.Class{Name: name, Ranges: b.Labels.CharsOf(ir.Letter(label))})
		}
		r.letters = pattern.LettersOf(given)
		if r.universe = r.letters.Set; len(given) == 1 && r.letters.HasNames() {
			b.Warn(source.Nowhere, "the given alphabet is the one letter %s; put commas between several", source.Show(given[0].Name))
		}
	case b.Options.Against != nil:
		if r.letters = pattern.LettersOf(b.Options.Against); r.letters.HasNames() {
			r.universe = pattern.Everything
		}
	}
	r.universe = r.universe.Minus(charset.Scalars().Complement())
	return r
}

// Read reads the builder's text as a pattern in Go's syntax.
func Read(b *build.Builder) {
	r := newReader(b)
	line, inFile := strings.TrimRight(b.Text, "\n"), strings.EqualFold(filepath.Ext(b.File), ".regex")
	if line != b.Text && !inFile {
		b.Warn(len(line), `the line end is not part of the pattern; write \n to match one`)
	}
	// regexp/syntax cannot be cancelled, and takes some hundred bytes for each byte of a pattern.
	b.Grow(source.Nowhere, 4*len(line), "parts of a regular expression")
	options := pattern.Options{Letters: r.letters, Beside: true, ToTextbook: "give --notation textbook"}
	if inFile {
		options.ToTextbook = "end the file's name in .re"
	}
	re, err := syntax.Parse(line, syntax.Perl)
	if err != nil || strings.Contains(line, "\n") || r.letters.HasNames() {
		r.readExpression(pattern.Parse, options, 1)
		return
	}
	r.warnOfOtherReadings(options)
	r.readProgram(re)
}

// ReadTextbook reads the builder's text as textbooks write regular expressions. The user has not seen its states, so runs leave them out.
func ReadTextbook(b *build.Builder) {
	r := newReader(b)
	b.Grow(source.Nowhere, 4*len(b.Text), "parts of a regular expression")
	r.readExpression(pattern.ParseTextbook, pattern.Options{Letters: r.letters, Beside: true, Reads: func(_ int, written charset.Set) {
		if c := written.Intersect(r.universe).Intersect(characters); c != nil {
			r.Labels.Class(c) // so that letters stay apart, in the order of the text
		}
	}}, 0)
}

var (
	operator = lazy.MustCompile(`[*+|^∪∗⋆⁺Σ∅ελ²³]|\\[a-z]`)
	// namedSum matches "R = (0+1)*", which as a grammar would have one word.
	namedSum = lazy.MustCompile(`^[A-Z]\d* *= *[a-z0-9 ()*^ελΣ∅]+(?:[+∪][a-z0-9 ()*^ελΣ∅]+)+$`)
	oneWord  = lazy.MustCompile(`^[\pL\pN() ]+$`)
	prose    = lazy.MustCompile(`\pL\pL \pL\pL|[c-zA-Z]\pL\pL`)
)

// IsTextbook reports whether a text of no known format is one expression for ReadTextbook. It asks isGrammar only if it may be.
func IsTextbook(whole string, isGrammar func() bool) bool {
	const longest = 1 << 16 // nobody types more
	if len(whole) > longest {
		return false
	}
	start, end := pattern.Span(whole)
	line := whole[start:end]
	if namedSum.MatchString(line) {
		return true
	}
	if strings.ContainsAny(line, "\n:=<>") || strings.HasPrefix(line, "# ") {
		return false
	}
	return (operator.MatchString(line) || oneWord.MatchString(line) && !prose.MatchString(line)) && !isGrammar()
}

// warnOfOtherReadings runs package pattern for its warnings alone. The text is a pattern whatever that says, unless it is nested too deeply.
func (r *reader) warnOfOtherReadings(options pattern.Options) {
	var err error
	func() {
		defer source.Catch(&err)
		pattern.Parse(r.Source, regular.NewTable(r.Source, nil), options)
	}()
	if limit, ok := errors.AsType[*work.Exceeded](err); ok && limit.Flag == "max-nesting" {
		r.Check(source.Nowhere, limit)
	}
}

// readExpression builds the automata of what parse reads. Their rules come from the given line.
func (r *reader) readExpression(parse func(*source.Source, *regular.Table, pattern.Options) regular.Expr, options pattern.Options, line int) {
	t := regular.NewTable(r.Source, r.universe)
	var read charset.Set
	also := options.Reads
	options.Reads = func(at int, written charset.Set) {
		if also != nil {
			also(at, written)
		}
		if c := r.inAlphabet(written); len(c.Minus(read)) > 0 {
			read = charset.Union(append(read, c...))
		}
	}
	e := parse(r.Source, t, options)
	if chars := read.Intersect(characters); chars != nil {
		r.Labels.Class(chars)
	}
	r.named(read)
	factors := t.Factors(e, productSteps)
	for _, a := range factors {
		named := make([][]ir.Letter, len(a.Labels))
		for i, label := range a.Labels {
			label = label.Intersect(read) // a look-ahead brings no letters
			a.Labels[i], named[i] = label.Intersect(characters), r.named(label)
		}
		r.AddNFA(a, line)
		for _, edge := range a.Edges {
			for _, label := range named[edge.Label] {
				r.AddRule(source.Nowhere, ir.Rule{From: edge.From, To: edge.To, Word: []ir.Letter{label}, Line: line})
			}
		}
		r.EndAutomaton()
	}
	if r.Model.Kind = ir.KindNFA; len(factors) > 1 {
		r.Model.Kind, r.Model.Groups = ir.KindIntersection, []ir.Group{{Name: "word", End: len(factors)}}
		r.NameAutomata(0, "part")
	}
}

// named returns the labels of the letters in a set that have longer names.
func (r *reader) named(set charset.Set) (labels []ir.Letter) {
	for _, name := range r.letters.Names(set) {
		labels = append(labels, r.Letter(source.Nowhere, name))
	}
	return labels
}

// inAlphabet returns the letters of a literal or class that a word can have.
func (r *reader) inAlphabet(written charset.Set) charset.Set {
	c := written.Intersect(r.universe)
	if c == nil && len(written) > 0 && r.Labels.Closed && !r.warned {
		r.warned = true
		name := append(r.letters.Names(written), text.Char(written.Plainest()))[0]
		r.Warn(source.Nowhere, "the pattern has %s, which is not in the given alphabet", source.Show(name))
	}
	return c
}
