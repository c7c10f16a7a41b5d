// Package bnf reads grammars as textbooks and standards print them: arrows, BNF, and
// the EBNF of ISO 14977, of Wirth and of the W3C.
//
// These notations give the same characters different meanings, and a file seldom says
// which it uses. So the reader works in steps, and settles each question once for the file:
//
//	lex.go      text to lexemes, without comments
//	layout.go   lexemes to definitions: a head, an arrow and a body
//	numbers.go  the equation numbers after rules
//	foreign.go  the refusal of Lark and of parsing expression grammars
//	start.go    the start, where a title names it
//	names.go    the names and ranges that span several lexemes
//	marks.go    which punctuation is an operator, and which a letter
//	doubts.go   where that is not sure
//	words.go    which words are one symbol, and which several
//	atoms.go    what each symbol is: a nonterminal, a letter or the empty word
//
// Where the other answer would make sense too, a warning says how to choose it.
package bnf

import (
	"strings"
	"unicode/utf8"

	"github.com/zpump/zpump/frontend/internal/build"
	"github.com/zpump/zpump/frontend/internal/rules"
	"github.com/zpump/zpump/internal/syntax/source"
)

// The words of build.Options.Notation. The first three say what punctuation means, the others where symbols end.
const (
	textbook = "textbook" // brackets, *, + and ? are letters
	ebnf     = "ebnf"     // they are operators, and [ ] is an option
	w3c      = "w3c"      // they are operators, and [ ] is a class of characters
	compact  = "compact"  // each character is a symbol, unless it is part of a rule's name
	spaced   = "spaced"   // each word or string is one symbol
)

type reader struct {
	*build.Builder
	punctuation, symbols string // the words that the user chose, or ""
	isEBNFFile           bool

	grammar     rules.Grammar
	definitions []definition
	heads       map[string]bool // the names with a rule, those in angle brackets with them
	declared    map[string]bool // the letters that a line above the rules lists
	comments    []comment       // in the order of the text
	style       style
	head        string          // of the definition whose atoms are being read
	noted       map[string]bool // the warnings that were given, by their formats or names
	lastNote    int             // the place of the latest
}

// Read reads a grammar in whichever notation the text shows.
func Read(b *build.Builder) { (&reader{Builder: b}).read() }

// ReadEBNF is Read for a file whose name says that its brackets are operators.
func ReadEBNF(b *build.Builder) { (&reader{Builder: b, isEBNFFile: true}).read() }

func (r *reader) read() {
	r.readNotation()
	warnings := r.Warnings
	start := r.findDefinitions(r.punctuation == w3c)
	if r.punctuation == "" && r.looksLikeW3C() { // a class may hold quotes, so the lexemes change
		r.Warnings = warnings
		start = r.findDefinitions(true)
	}
	r.findStyle()
	r.refuseForeignMarks()
	r.chooseOperators()
	r.chooseSplitting()
	r.checkComments()
	r.countSymbols()

	g := &r.grammar
	g.Start = start
	for _, d := range r.definitions {
		r.head = d.head.text
		g.Define(r.Source, d.head.at, ruleName(d.head.text)).Add(d.arrow.at, r.tokens(d.body))
	}
	if start == nil && r.Options.Start == "" {
		r.doubtStart()
	}
	g.Build(r.Builder)
}

func ruleName(head string) string { return strings.TrimSuffix(strings.TrimPrefix(head, "<"), ">") }

func (r *reader) readNotation() {
	for word := range strings.FieldsFuncSeq(r.Options.Notation, func(c rune) bool { return c == ',' || c == ' ' }) {
		choice := &r.punctuation
		switch word = strings.ToLower(word); word {
		case textbook, ebnf, w3c:
		case compact, spaced:
			choice = &r.symbols
		default:
			r.Fail(source.Nowhere, "unknown notation %s; it is textbook, ebnf or w3c, or compact or spaced, or one of each", source.Show(word))
		}
		if *choice != "" && *choice != word {
			r.Fail(source.Nowhere, "the notation cannot be both %s and %s", *choice, word)
		}
		*choice = word
	}
}

// note gives a warning, unless one with this format was given before.
func (r *reader) note(at int, format string, args ...any) {
	if !r.noted[format] {
		r.noted[format], r.lastNote = true, at
		r.Warn(at, format, args...)
	}
}

// each calls visit for every lexeme of every body, which is body[i].
func (r *reader) each(visit func(body []lexeme, i int)) {
	for _, d := range r.definitions {
		r.Check(d.head.at, r.Meter.Tick())
		for i := range d.body {
			visit(d.body, i)
		}
	}
}

// countSymbols refuses a text whose words, strings and repeats come to too many symbols, before any is written out.
func (r *reader) countSymbols() {
	if len(r.Text) <= r.Limits.Size {
		return
	}
	symbols := 0
	r.each(func(body []lexeme, i int) {
		switch l := &body[i]; {
		case l.operator != rules.Atom:
			symbols += rules.RepeatSize(l.min, l.max)
		case l.kind == quoted && r.spellsStrings():
			symbols += utf8.RuneCountInString(l.text)
		case l.kind == word:
			symbols += max(1, len(r.partsOf(l)))
		default:
			symbols++
		}
		r.Grow(body[i].at, symbols, "symbols in the grammar")
	})
}

// tokens returns a body as the parser of rules takes it.
func (r *reader) tokens(body []lexeme) []rules.Token {
	tokens := source.Reserve(r.Source, source.Nowhere, []rules.Token(nil), len(body))
	for i, l := range body {
		r.Grow(l.at, i, "symbols in a rule")
		t := rules.Token{Mark: l.operator, At: l.at, End: l.end, Min: l.min, Max: l.max}
		if l.operator == rules.Atom {
			t.Expr = r.atom(body, i)
		}
		tokens = append(tokens, t)
	}
	return tokens
}
