package antlr

import (
	"path"
	"unicode"
	"unicode/utf8"

	"github.com/zpump/zpump/frontend/internal/rules"
	"github.com/zpump/zpump/internal/syntax/source"
)

// nameMarks are what a name may have besides letters, digits and underscores.
const nameMarks = "·‿⁀"

// file reads one .g4 file.
type file struct {
	*rules.Cursor
	reader *reader
	unit   *unit

	header  int
	kind    string // the word before "grammar", or ""
	imports []string
	options map[string]string
	members []member
	mode    string // of the lexer rules that come next

	body      []rules.Token // of the latest parser rule
	predicate int           // the place of its first predicate, or Nowhere
	lonely    [2]int        // for each kind of quote, the end of the last line of code that did not close one
}

// member is a named action outside the rules, such as "@lexer::members { … }".
type member struct{ scope, name, code string }

// span is a part of a file.
type span struct {
	*file
	at, end int
}

func isTokenName(name string) bool {
	r, _ := utf8.DecodeRuneInString(name)
	return unicode.IsUpper(r)
}

func (f *file) name(what string) string {
	name := f.Word(nameMarks)
	if name == "" {
		f.Expected(what)
	}
	return name
}

// count accounts for one more symbol or name that is kept.
func (f *file) count() {
	f.reader.size++
	f.Grow(f.Pos, f.reader.size, "symbols in the grammar")
}

// skipWord moves past word if it comes next.
func (f *file) skipWord(word string) bool {
	return f.Sees(word) && f.PeekWord(nameMarks) == word && f.Skip(word)
}

// skipBlockStart moves past "word {" if that comes next.
func (f *file) skipBlockStart(word string) bool {
	before := *f.Cursor
	if f.skipWord(word) && f.Skip("{") {
		return true
	}
	*f.Cursor = before
	return false
}

func (f *file) read() {
	f.header = f.Pos
	if word := f.PeekWord(nameMarks); word == "lexer" || word == "parser" {
		f.kind = f.Word("")
	}
	if !f.skipWord("grammar") {
		f.Expected(`"grammar NAME;"`)
	}
	f.reader.opened[f.name("the name of the grammar")] = true
	f.Expect(";")
	for !f.Done() {
		switch {
		case f.skipBlockStart("options"):
			f.readOptions(func(option, value string) { f.options[option] = value })
		case f.skipBlockStart("tokens"):
			for _, name := range f.readList("}") {
				f.reader.define(name).listed = true
			}
		case f.skipBlockStart("channels"):
			f.readList("}")
		case f.skipWord("import"):
			f.imports = append(f.imports, f.readList(";")...)
		case f.skipWord("mode"):
			f.mode = f.name("the name of the mode")
			f.Expect(";")
		case f.Sees("@"):
			f.members = append(f.members, f.readNamedAction())
			f.count()
		default:
			f.readRule()
		}
	}
}

// vocabulary returns the grammar that the option tokenVocab names, or "".
func (f *file) vocabulary() string {
	if name := f.options["tokenVocab"]; name != "" {
		return path.Base(name)
	}
	return ""
}

// readList reads names up to closer. Of "label = name" it keeps the name.
func (f *file) readList(closer string) (names []string) {
	what := "a name or " + source.Show(closer)
	for !f.Skip(closer) {
		if name := f.name(what); !f.Skip("=") {
			names = append(names, name)
			f.count()
			f.Skip(",")
		}
	}
	return names
}

// readOptions reads the rest of "options { … }".
func (f *file) readOptions(set func(option, value string)) {
	for !f.Skip("}") {
		option := f.name(`an option or "}"`)
		f.Expect("=")
		set(option, f.readValue())
		f.count()
		f.Expect(";")
	}
}

// readNamedAction reads "@init { … }" or "@parser::members { … }".
func (f *file) readNamedAction() (m member) {
	f.Expect("@")
	if m.name = f.name("the name of an action"); f.Skip("::") {
		m.scope, m.name = m.name, f.name("the name of an action")
	}
	m.code = f.readCode('{')
	return m
}

// skipModifier moves past "public" and its like, which old versions allow before a rule. In new ones it may name the rule.
func (f *file) skipModifier() bool {
	before := *f.Cursor
	if f.skipWord("public") || f.skipWord("private") || f.skipWord("protected") {
		ahead := *f.Cursor
		switch word := ahead.Word(nameMarks); {
		case word == "" || word == "returns" || word == "throws" || word == "locals":
		case word != "options" || !ahead.Sees("{"):
			return true
		}
	}
	*f.Cursor = before
	return false
}

func (f *file) readRule() {
	isFragment := f.skipWord("fragment")
	for f.skipModifier() {
	}
	at := f.Pos
	name := f.name("a rule")
	if isTokenName(name) {
		f.readLexerRule(name, isFragment)
		return
	}
	colon := f.skipPrequel()
	f.predicate = source.Nowhere
	f.body = f.readBody(f.body[:0])
	for f.skipWord("catch") {
		f.readCode('[')
		f.readCode('{')
	}
	if f.skipWord("finally") {
		f.readCode('{')
	}
	switch u, earlier := f.unit, f.unit.grammar.Find(name); {
	case earlier == nil:
		u.grammar.Define(f.Source, at, name).Add(colon, f.body)
		u.parserRules = append(u.parserRules, parserRule{span{f, at, f.Last}, f.predicate})
	case earlier.In == f.Source:
		f.Fail(at, "a second rule %s; the first is on line %d", source.Show(name), f.Diagnose(earlier.At, "").Line)
	}
}

// skipPrequel moves past what stands between a rule's name and its body, and returns the place of the colon.
func (f *file) skipPrequel() int {
	for {
		switch at := f.Pos; {
		case f.Skip(":"):
			return at
		case f.Sees("["):
			f.readCode('[')
		case f.Sees("@"):
			f.readNamedAction()
		case f.skipBlockStart("options"):
			f.readOptions(func(_, _ string) {})
		case f.skipWord("throws"):
			for f.readValue() != "" && f.Skip(",") {
			}
		case !f.skipWord("returns") && !f.skipWord("locals"):
			f.Expected(`":" after the name of the rule`)
		}
	}
}
