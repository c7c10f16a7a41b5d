// Package frontend reads models from text, in the .zp language and in each
// imported format, and writes them as .zp.
//
// Parse picks a reader from the table of formats. Each reader is a package below
// internal: it takes its text from a build.Builder, and adds to it what it reads.
package frontend

import (
	"cmp"
	"context"
	"io"
	"path/filepath"
	"slices"
	"strings"

	"github.com/zpump/zpump/frontend/internal/abnf"
	"github.com/zpump/zpump/frontend/internal/antlr"
	"github.com/zpump/zpump/frontend/internal/bnf"
	"github.com/zpump/zpump/frontend/internal/build"
	"github.com/zpump/zpump/frontend/internal/catra"
	"github.com/zpump/zpump/frontend/internal/gbnf"
	"github.com/zpump/zpump/frontend/internal/jflap"
	"github.com/zpump/zpump/frontend/internal/mata"
	"github.com/zpump/zpump/frontend/internal/pco"
	"github.com/zpump/zpump/frontend/internal/regex"
	"github.com/zpump/zpump/frontend/internal/smtlib"
	"github.com/zpump/zpump/frontend/internal/yacc"
	"github.com/zpump/zpump/frontend/internal/zp"
	"github.com/zpump/zpump/internal/base/text"
	"github.com/zpump/zpump/internal/syntax/source"
	"github.com/zpump/zpump/ir"
)

// Format is a file format.
type Format string

// The formats that Parse reads.
const (
	ZP       Format = "zp"    // the model language
	JFLAP    Format = "jff"   // JFLAP's automata, pushdown automata and grammars
	Catra    Format = "par"   // Catra's intersections of Parikh automata
	PCO      Format = "pco"   // Hague and Lin's pushdown systems with counters
	Mata     Format = "mata"  // Mata's explicit NFAs
	Regex    Format = "regex" // one regular expression, in Go's syntax with look-around
	Textbook Format = "re"    // one regular expression, as textbooks write it
	SMTLIB   Format = "smt2"  // SMT-LIB's regular constraints on strings
	CFG      Format = "cfg"   // a grammar as textbooks write it, or in BNF or EBNF if the text shows that
	BNF      Format = "bnf"   // the same
	EBNF     Format = "ebnf"  // the same, with brackets as operators
	ABNF     Format = "abnf"  // the grammars of RFC 5234 and RFC 7405
	GBNF     Format = "gbnf"  // the grammars of llama.cpp
	Yacc     Format = "y"     // the rules of yacc and Bison, over tokens
	ANTLR    Format = "g4"    // the parser rules of ANTLR 4, over tokens
)

// reader is a row of the table of formats.
type reader struct {
	format     Format
	extensions []string // in lower case
	read       func(*build.Builder)
	// verbatim is for formats in which every character is a letter. In the
	// others, odd blanks and decomposed accents are made plain before reading.
	verbatim bool
}

// readers is the table of formats. A new format is a package below internal, and a row here.
var readers = []reader{
	{format: ZP, extensions: []string{".zp"}, read: readModelOrGrammar},
	{format: JFLAP, extensions: []string{".jff", ".jflap"}, read: jflap.Read, verbatim: true}, // .jflap is JFLAP 8, refused by name
	{format: Catra, extensions: []string{".par"}, read: catra.Read},
	{format: PCO, extensions: []string{".pco"}, read: pco.Read},
	{format: Mata, extensions: []string{".mata"}, read: mata.Read},
	{format: Regex, extensions: []string{".regex"}, read: regex.Read, verbatim: true},
	{format: Textbook, extensions: []string{".re"}, read: regex.ReadTextbook},
	{format: SMTLIB, extensions: []string{".smt2"}, read: smtlib.Read, verbatim: true},
	{format: CFG, extensions: []string{".cfg"}, read: modelOr(bnf.Read)},
	{format: BNF, extensions: []string{".bnf"}, read: modelOr(bnf.Read)},
	{format: EBNF, extensions: []string{".ebnf"}, read: modelOr(bnf.ReadEBNF)},
	{format: ABNF, extensions: []string{".abnf"}, read: abnf.Read},
	{format: GBNF, extensions: []string{".gbnf"}, read: gbnf.Read, verbatim: true},
	{format: Yacc, extensions: []string{".y", ".yy", ".ypp"}, read: yacc.Read},
	{format: ANTLR, extensions: []string{".g4"}, read: antlr.Read, verbatim: true},
}

// FormatOf returns the format that the extension of path stands for.
func FormatOf(path string) (Format, bool) {
	extension := strings.ToLower(filepath.Ext(path))
	for _, r := range readers {
		if slices.Contains(r.extensions, extension) {
			return r.format, true
		}
	}
	return "", false
}

// readerOf returns the row of a format, and ends the reading of s if there is none.
func readerOf(s *source.Source, format Format) reader {
	i := slices.IndexFunc(readers, func(r reader) bool { return r.format == format })
	if i < 0 {
		var known []string
		for _, r := range readers {
			known = append(known, string(r.format))
		}
		last := len(known) - 1
		s.Fail(source.Nowhere, "unknown format %s; the formats are %s and %s", source.Show(string(format)), strings.Join(known[:last], ", "), known[last])
	}
	return readers[i]
}

// Options says what a file itself does not.
type Options struct {
	// Format is the file's format. If empty, it comes from the file's name, and failing that from
	// the text, which is then a .zp model, a textbook's grammar or a textbook's expression.
	Format Format
	// EmptyStack makes a JFLAP pushdown automaton accept by empty stack instead of by final state.
	EmptyStack bool
	// Alphabet declares the letters, as an alphabet line of a .zp file does.
	// An entry is a letter's name or a class of characters such as "[a-z]".
	Alphabet []string
	// Start names the rule with which a grammar starts, in place of the one that the file gives.
	Start string
	// Notation chooses between two readings of a textbook grammar, BNF or EBNF: "textbook", "ebnf" or
	// "w3c" for punctuation, "compact" or "spaced" for words, or one of each with a comma between.
	// "textbook" also makes a Regex that is not in a .regex file a Textbook.
	Notation string
	// Against is the alphabet of a model that a regular expression is to be compared with. The expression
	// may then name its letters, and Σ stands for them. Alphabet, if given, takes its place.
	Against ir.Alphabet
	// ReadFile reads the lexer and the imports of an ANTLR grammar, which lie in the folder of
	// the grammar's name. If it is nil, they count as missing.
	ReadFile func(path string) ([]byte, error)
}

// Parse reads the model in data, which came from the named file, and returns it
// with warnings about likely slips. An error is a *Diagnostic, unless ctx ended.
func Parse(ctx context.Context, name string, data []byte, o Options) (m *ir.Model, warnings []Diagnostic, err error) {
	defer publish(&err)
	defer source.Catch(&err)
	s := source.Open(ctx, name, data)
	s.Survey()
	r := readerOf(s, formatOf(s, o))
	if !r.verbatim {
		s.Text, err = text.Plain(ctx, s.Text)
		s.Check(source.Nowhere, err)
	}
	b := build.New(s, build.Options{Alphabet: o.Alphabet, EmptyStack: o.EmptyStack, Start: o.Start, Notation: o.Notation, Against: o.Against,
		Beside: beside(ctx, name, o.ReadFile)})
	r.read(b)
	moveStart(b)
	b.WarnUseless()
	m = b.Finish()
	for _, d := range s.Warnings {
		warnings = append(warnings, Diagnostic(d))
	}
	return m, warnings, nil
}

// formatOf returns the format that the options, the file's name or else its text show.
func formatOf(s *source.Source, o Options) Format {
	named, _ := FormatOf(s.File)
	switch format := cmp.Or(o.Format, named); {
	case format == Regex && named != Regex && strings.Contains(strings.ToLower(o.Notation), "textbook"):
		return Textbook
	case format != "":
		return format
	case regex.IsTextbook(s.Text, func() bool { return bnf.Recognizes(s) }):
		return Textbook
	}
	return ZP
}

// Write writes m in the .zp language. Parse reads the text back to a model with
// the same language and alphabet. Names that repeat or clash get a suffix.
func Write(w io.Writer, m *ir.Model) error { return zp.Write(w, m) }

// RuleText returns a transition or production of m on one line, as a .zp file
// has it or as its own file does. In an intersection, the automaton's name comes first.
func RuleText(m *ir.Model, id ir.RuleID) string { return zp.RuleText(m, id) }
