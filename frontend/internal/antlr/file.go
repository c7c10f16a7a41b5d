package antlr

import (
	"path"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/zpump/zpump/frontend/internal/rules"
	"github.com/zpump/zpump/internal/syntax/source"
)

// file reads one .g4 file.
type file struct {
	*rules.Cursor
	reader       *reader
	isVocabulary bool // its parser rules do not count

	header     int
	kind       string        // the word before "grammar", or ""
	body       []rules.Token // of the latest parser rule
	imports    []string
	vocabulary string // the option tokenVocab
}

func isTokenName(name string) bool {
	r, _ := utf8.DecodeRuneInString(name)
	return unicode.IsUpper(r)
}

func (f *file) name(what string) string {
	name := f.Word("")
	if name == "" {
		f.Expected(what)
	}
	return name
}

// skipWord moves past word if it comes next.
func (f *file) skipWord(word string) bool { return f.PeekWord("") == word && f.Skip(word) }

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
	if word := f.PeekWord(""); word == "lexer" || word == "parser" {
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
			if name := f.readOptions(); name != "" {
				f.vocabulary = path.Base(name)
			}
		case f.skipBlockStart("tokens"):
			for _, name := range f.readList("}") {
				f.reader.defineToken(name, "", true)
			}
		case f.skipBlockStart("channels"):
			f.readList("}")
		case f.skipWord("import"):
			f.imports = append(f.imports, f.readList(";")...)
		case f.skipWord("mode"):
			f.readList(";")
		case f.Sees("@"):
			f.skipNamedAction()
		default:
			f.readRule()
		}
	}
}

// readList reads names up to closer. Of "label = name" it keeps the name.
func (f *file) readList(closer string) (names []string) {
	for !f.Skip(closer) {
		if name := f.name("a name or " + source.Show(closer)); !f.Skip("=") {
			names = append(names, name)
			f.Grow(f.Pos, len(names), "names in a list")
			f.Skip(",")
		}
	}
	return names
}

// readOptions reads the rest of "options { … }", and returns the value of tokenVocab.
func (f *file) readOptions() (vocabulary string) {
	for !f.Skip("}") {
		option, value := f.name(`an option or "}"`), ""
		switch f.Expect("="); {
		case f.Sees("'"):
			value = f.Quoted()
		case f.Sees("{"):
			f.SkipCode("{", "}")
		default:
			value = f.Word(".")
		}
		if f.Expect(";"); option == "tokenVocab" {
			vocabulary = value
		}
	}
	return vocabulary
}

// skipNamedAction moves past "@init { … }" or "@parser::members { … }".
func (f *file) skipNamedAction() {
	f.Expect("@")
	if f.name("the name of an action"); f.Skip("::") {
		f.name("the name of an action")
	}
	f.skipCode("{", "}")
}

// skipCode moves past code in brackets, which must come next.
func (f *file) skipCode(open, closer string) {
	if !f.Sees(open) {
		f.Expected(source.Show(open))
	}
	f.SkipCode(open, closer)
}

func (f *file) readRule() {
	isFragment := f.skipWord("fragment")
	for f.skipWord("public") || f.skipWord("private") || f.skipWord("protected") {
	}
	at := f.Pos
	name := f.name("a rule")
	colon := f.skipPrequel()
	if isTokenName(name) {
		if literal, visible := f.readLexerBody(); !isFragment {
			f.reader.defineToken(name, literal, visible)
		} else {
			f.reader.withhold(name)
		}
		return
	}
	f.body = f.readBody(f.body[:0])
	for f.skipWord("catch") {
		f.skipCode("[", "]")
		f.skipCode("{", "}")
	}
	if f.skipWord("finally") {
		f.skipCode("{", "}")
	}
	switch earlier := f.reader.grammar.Find(name); {
	case earlier != nil && earlier.In == f.Source:
		f.Fail(at, "a second rule %s; the first is on line %d", source.Show(name), f.Diagnose(earlier.At, "").Line)
	case earlier == nil && !f.isVocabulary:
		f.reader.grammar.Define(f.Source, at, name).Add(colon, f.body)
	}
}

// skipPrequel moves past what stands between a rule's name and its body, and returns the place of the colon.
func (f *file) skipPrequel() int {
	for {
		switch at := f.Pos; {
		case f.Skip(":"):
			return at
		case f.Sees("["):
			f.SkipCode("[", "]")
		case f.Sees("@"):
			f.skipNamedAction()
		case f.skipBlockStart("options"):
			f.readOptions()
		case f.skipWord("throws"):
			for f.Word(".") != "" && f.Skip(",") {
			}
		case !f.skipWord("returns") && !f.skipWord("locals"):
			f.Expected(`":" after the name of the rule`)
		}
	}
}

// readLexerBody reads a lexer rule up to its semicolon. It returns its literal, if it is just one
// with actions and commands. The token is visible unless each alternative hides or renames it.
func (f *file) readLexerBody() (literal string, visible bool) {
	elements, hidden := 0, false
	for depth := 0; !f.Skip(";"); {
		switch {
		case f.Sees("'"):
			if elements++; f.Sees("''") {
				f.Quoted()
			} else {
				literal = f.Literal().Name
			}
		case f.Sees("{"):
			f.SkipCode("{", "}")
			f.Skip("?")
		case f.Skip("->"):
			hidden = f.readCommands()
		case f.Sees("["):
			elements += 2
			f.skipCharSet()
		case f.Word("") != "":
			elements += 2
		case f.Done() || !strings.Contains("()|?*+.~=<>,", f.Text[f.Pos:f.Pos+1]):
			f.Expected(`";" at the end of the lexer rule`)
		default:
			switch elements += 2; {
			case f.Sees("("):
				depth++
			case f.Sees(")"):
				depth--
			case f.Sees("|") && depth == 0:
				visible, hidden = visible || !hidden, false
			}
			f.MoveTo(f.Pos + 1)
		}
	}
	if elements != 1 {
		literal = ""
	}
	return literal, visible || !hidden
}

// readCommands reads what follows "->", and reports whether it keeps the token from the parser.
func (f *file) readCommands() (hides bool) {
	for more := true; more; more = f.Skip(",") {
		command, argument := f.name("a lexer command"), ""
		if f.Skip("(") {
			argument = f.name("the argument of the command")
			f.Expect(")")
		}
		switch command {
		case "skip", "more":
			hides = true
		case "type":
			hides, f.reader.withheld[argument] = true, false
		case "channel":
			hides = hides || argument != "0" && argument != "DEFAULT_TOKEN_CHANNEL"
		}
	}
	return hides
}

func (f *file) skipCharSet() {
	for i := f.Pos; i < len(f.Text) && f.Text[i] != '\n'; i++ {
		switch f.Text[i] {
		case ']':
			f.MoveTo(i + 1)
			return
		case '\\':
			i++
		}
	}
	f.Fail(f.Pos, `this set has no closing "]"`)
}
