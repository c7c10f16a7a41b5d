// Package scan cuts a source into tokens: names, numbers, quoted names, marks of
// punctuation and classes of characters. A typographic mark such as → or ≤ gives
// the same token as its ASCII form.
package scan

import (
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/zpump/zpump/internal/base/text"
	"github.com/zpump/zpump/internal/num"
	"github.com/zpump/zpump/internal/syntax/source"
)

// Style says how a format writes comments, and whether its lines matter.
type Style struct {
	LineEnds      bool // the end of a line is a token
	HashComments  bool // from # to the end of the line
	SlashComments bool // as in C
}

// Scanner cuts text into tokens. A copy of it marks a place to return to.
type Scanner struct {
	*source.Source
	style   Style
	Tok     Token // the current token
	Pos     int   // just after Tok
	Comment int   // where the latest comment that runs to the end of its line starts
	line    int32 // of pos
}

// New returns a scanner at the first token of s.
func New(s *source.Source, style Style) Scanner {
	sc := Scanner{Source: s, style: style, line: 1}
	sc.Next()
	return sc
}

// IsASCIIName reports whether c is an ASCII letter, a digit or an underscore.
func IsASCIIName(c byte) bool { return c|0x20-'a' < 26 || c-'0' < 10 || c == '_' }

// Next moves to the next token.
func (s *Scanner) Next() {
	if err := s.Meter.Tick(); err != nil {
		s.Check(s.Pos, err)
	}
	src, i := s.Text, s.Pos
	for ; i < len(src); i++ {
		c := src[i]
		switch {
		case c == ' ':
		case IsASCIIName(c):
			end := i + 1
			for end < len(src) && IsASCIIName(src[end]) {
				end++
			}
			if end < len(src) && (src[end] >= utf8.RuneSelf || src[end] == '\'') {
				end = s.endOfName(end)
			}
			s.emit(Name, i, end)
			return
		case c == ',' || c == '+' || c == ':' || c == ';': // as scanOther would, but sooner
			s.emit(Kind(c), i, i+1)
			return
		case c == '\n' && s.style.LineEnds:
			s.emit(EndOfLine, i, i+1)
			s.line++
			return
		case c == '\n':
			s.line++
		case c == '\t' || c == '\v' || c == '\f':
		case c == '#' && s.style.HashComments, c == '/' && s.style.SlashComments && strings.HasPrefix(src[i:], "//"):
			s.Comment, i = i, s.LineEnd(i)-1
		case c == '/' && s.style.SlashComments && strings.HasPrefix(src[i:], "/*"):
			comment, _, closed := strings.Cut(src[i+2:], "*/")
			if !closed {
				s.Fail(i, `this comment has no closing "*/"`)
			}
			s.line += int32(strings.Count(comment, "\n"))
			i += len(comment) + 3
		default:
			s.scanOther(i)
			return
		}
	}
	end := len(strings.TrimRight(src, " \t\n")) // an error at the end shows the last line with text
	s.Tok, s.Pos = Token{At: end, tokenInfo: tokenInfo{Kind: EndOfFile, Line: s.line}}, len(src)
}

func (s *Scanner) emit(kind Kind, start, end int) {
	t := &s.Tok
	t.Text, t.At, t.Line, t.Kind, t.Quoted = s.Text[start:end], start, s.line, kind, false
	s.Pos = end
}

func (s *Scanner) endOfName(at int) int {
	for i, r := range s.Text[at:] {
		if !text.ContinuesName(r) {
			return at + i
		}
	}
	return len(s.Text)
}

// scanOther scans a token that does not start like an ASCII name.
func (s *Scanner) scanOther(at int) {
	kind, end := Kind(s.Text[at]), at+1
	if kind >= utf8.RuneSelf || kind < ' ' {
		r, size := utf8.DecodeRuneInString(s.Text[at:])
		if kind, end = Typographic(r), at+size; text.StartsName(r) {
			kind, end = Name, s.endOfName(end)
		}
	}
	if kind == '"' {
		s.scanQuoted(at, end)
		return
	}
	if end < len(s.Text) {
		switch second := s.Text[end]; {
		case kind == '-' && second == '>':
			kind, end = Arrow, end+1
		case kind == '&' && second == '&':
			kind, end = And, end+1
		case kind == '|' && second == '|':
			kind, end = Or, end+1
		case second != '=':
		case kind == '!':
			kind, end = NotEqual, end+1
		case kind == '<':
			kind, end = LessEqual, end+1
		case kind == '>':
			kind, end = GreaterEqual, end+1
		case kind == '=' && strings.HasPrefix(s.Text[end:], "=>"):
			kind, end = Implies, end+2
		case kind == '=':
			end++
		}
	}
	s.emit(kind, at, end)
}

// scanQuoted scans a name whose opening quote is text[at:start]. A curly quote closes only what one opened.
func (s *Scanner) scanQuoted(at, start int) {
	var escaped []byte // the value up to copied, once there is an escape
	copied := start
	for i := start; i < len(s.Text) && s.Text[i] != '\n'; {
		r, size := utf8.DecodeRuneInString(s.Text[i:])
		if r == '"' || start > at+1 && Typographic(r) == '"' {
			s.emit(Name, at, i+size)
			s.Tok.Text, s.Tok.Quoted = s.Text[copied:i], true
			if escaped != nil {
				s.Tok.Text = string(escaped) + s.Tok.Text
			}
			if s.Tok.Text == "" {
				s.Fail(at, "a name cannot be empty; the empty word is eps")
			}
			return
		}
		if r == '\\' {
			if r, size = escape(s.Source, i); size > 1 {
				escaped, copied = append(append(escaped, s.Text[copied:i]...), text.Char(r)...), i+size
			}
		}
		i += size
	}
	s.Fail(at, `this name has no closing quote (inside quotes, a backslash is \\)`)
}

// escape reads the backslash at text[at] with what follows. One that starts no escape is itself, of size 1.
func escape(s *source.Source, at int) (r rune, size int) {
	rest := s.Text[at+1:]
	if rest == "" {
		return '\\', 1
	}
	if i := strings.IndexByte(`"\nrt`, rest[0]); i >= 0 {
		return rune("\"\\\n\r\t"[i]), 2
	}
	rest, ok := strings.CutPrefix(rest, "u{")
	if !ok {
		return '\\', 1
	}
	hex, _, closed := strings.Cut(rest[:min(len(rest), 7)], "}")
	n, err := strconv.ParseUint(hex, 16, 32)
	if !closed || err != nil || n > utf8.MaxRune {
		s.Fail(at, `expected a character's number in hexadecimal, as in \u{20AC}`)
	}
	return rune(n), len(`\u{}`) + len(hex)
}

// Peek returns the token after the current one.
func (s *Scanner) Peek() Token {
	ahead := *s
	ahead.Next()
	return ahead.Tok
}

// Skip moves past the current token if it is of this kind.
func (s *Scanner) Skip(kind Kind) bool {
	if s.Tok.Kind != kind {
		return false
	}
	s.Next()
	return true
}

// Expect moves past a mark of punctuation that must come next.
func (s *Scanner) Expect(mark Kind) {
	if s.Tok.Kind != mark {
		s.Expected(source.Show(string(rune(mark))))
	}
	s.Next()
}

// Name returns the name that must come next, and moves past it.
func (s *Scanner) Name(what string) Token {
	t := s.Tok
	if t.Kind != Name {
		s.Expected(what)
	}
	s.Next()
	return t
}

// Keyword moves past a keyword that must come next.
func (s *Scanner) Keyword(word string) {
	if !s.Tok.Is(word) {
		s.Expected(source.Show(word))
	}
	s.Next()
}

// Expected fails at the current token.
func (s *Scanner) Expected(what string) {
	found := source.Show(s.Tok.Text)
	switch s.Tok.Kind {
	case EndOfFile:
		found = "the end of the file"
	case EndOfLine:
		found = "the end of the line"
	}
	s.Fail(s.Tok.At, "expected %s, found %s", what, found)
}

// Natural reads a number with no sign.
func (s *Scanner) Natural() num.Int {
	if !s.Tok.IsNumber() {
		s.Expected("a whole number")
	}
	n := s.Decimal(s.Tok.At, s.Tok.Text)
	s.Next()
	return n
}

// Integer reads a number that may have a sign.
func (s *Scanner) Integer() num.Int {
	if s.Skip('-') {
		return s.Natural().Neg()
	}
	s.Skip('+')
	return s.Natural()
}

// Reversals reads a bound on reversals.
func (s *Scanner) Reversals() int {
	at := s.Tok.At
	n, fits := s.Natural().Int64()
	if !fits || n > int64(s.Limits.Reversals) {
		s.Exceed(at, s.Limits.Reversals, "reversals", "max-reversals")
	}
	return int(n)
}
