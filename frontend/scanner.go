package frontend

import (
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/zpump/zpump/internal/base/num"
	"github.com/zpump/zpump/internal/base/text"
)

// tokenKind is a mark of punctuation, as its ASCII character, or one of the constants below.
type tokenKind byte

const (
	endOfFile    tokenKind = 0
	endOfLine    tokenKind = '\n'
	nameToken    tokenKind = 0x80 + iota // also a number
	arrow                                // ->
	implies                              // ==>
	notEqual                             // !=
	lessEqual                            // <=
	greaterEqual                         // >=
	andToken                             // &&
	orToken                              // ||
	existsToken                          // ∃
	strayToken                           // a character that no format uses
)

// token has four words and three fields, so that the compiler keeps it in registers.
type token struct {
	text string // as written; for a name in quotes, its value
	at   int
	tokenInfo
}

type tokenInfo struct {
	line   int32
	kind   tokenKind
	quoted bool
}

// is reports whether t is the keyword, in any case.
func (t *token) is(keyword string) bool {
	return t.kind == nameToken && !t.quoted && len(t.text) == len(keyword) && strings.EqualFold(t.text, keyword)
}

func (t *token) isNumber() bool {
	return t.kind == nameToken && !t.quoted && leadingDigits(t.text) == len(t.text)
}

func leadingDigits(s string) int {
	n := 0
	for n < len(s) && '0' <= s[n] && s[n] <= '9' {
		n++
	}
	return n
}

// scanner cuts .zp, .par and .pco text into tokens. A copy of it marks a place to return to.
type scanner struct {
	*source
	format Format
	tok    token // the current token
	pos    int   // just after tok
	line   int32 // of pos
}

func newScanner(s *source, format Format) scanner {
	sc := scanner{source: s, format: format, line: 1}
	sc.next()
	return sc
}

func isASCIIName(c byte) bool { return c|0x20-'a' < 26 || c-'0' < 10 || c == '_' }

// next moves to the next token. Line ends are tokens only in .zp.
func (s *scanner) next() {
	if err := s.meter.Tick(); err != nil {
		s.check(s.pos, err)
	}
	src, i := s.text, s.pos
	for ; i < len(src); i++ {
		c := src[i]
		switch {
		case c == ' ':
		case isASCIIName(c):
			end := i + 1
			for end < len(src) && isASCIIName(src[end]) {
				end++
			}
			if end < len(src) && (src[end] >= utf8.RuneSelf || src[end] == '\'') {
				end = s.endOfName(end)
			}
			s.emit(nameToken, i, end)
			return
		case c == ',' || c == '+' || c == ':' || c == ';': // as scanOther would, but sooner
			s.emit(tokenKind(c), i, i+1)
			return
		case c == '\n' && s.format == ZP:
			s.emit(endOfLine, i, i+1)
			s.line++
			return
		case c == '\n':
			s.line++
		case c == '\t' || c == '\v' || c == '\f':
		case c == '#' && s.format != Catra, c == '/' && s.format != ZP && strings.HasPrefix(src[i:], "//"):
			i = s.lineEnd(i) - 1
		case c == '/' && s.format != ZP && strings.HasPrefix(src[i:], "/*"):
			comment, _, closed := strings.Cut(src[i+2:], "*/")
			if !closed {
				s.fail(i, `this comment has no closing "*/"`)
			}
			s.line += int32(strings.Count(comment, "\n"))
			i += len(comment) + 3
		default:
			s.scanOther(i)
			return
		}
	}
	end := len(strings.TrimRight(src, " \t\n")) // an error at the end shows the last line with text
	s.tok, s.pos = token{at: end, tokenInfo: tokenInfo{kind: endOfFile, line: s.line}}, len(src)
}

func (s *scanner) emit(kind tokenKind, start, end int) {
	t := &s.tok
	t.text, t.at, t.line, t.kind, t.quoted = s.text[start:end], start, s.line, kind, false
	s.pos = end
}

func (s *source) lineEnd(at int) int {
	if n := strings.IndexByte(s.text[at:], '\n'); n >= 0 {
		return at + n
	}
	return len(s.text)
}

func (s *scanner) endOfName(at int) int {
	for i, r := range s.text[at:] {
		if !text.ContinuesName(r) {
			return at + i
		}
	}
	return len(s.text)
}

// scanOther scans a token that does not start like an ASCII name.
func (s *scanner) scanOther(at int) {
	kind, end := tokenKind(s.text[at]), at+1
	if kind >= utf8.RuneSelf || kind < ' ' {
		r, size := utf8.DecodeRuneInString(s.text[at:])
		if kind, end = typographic(r), at+size; text.StartsName(r) {
			kind, end = nameToken, s.endOfName(end)
		}
	}
	if kind == '"' {
		s.scanQuoted(at, end)
		return
	}
	if end < len(s.text) {
		switch second := s.text[end]; {
		case kind == '-' && second == '>':
			kind, end = arrow, end+1
		case kind == '&' && second == '&':
			kind, end = andToken, end+1
		case kind == '|' && second == '|':
			kind, end = orToken, end+1
		case second != '=':
		case kind == '!':
			kind, end = notEqual, end+1
		case kind == '<':
			kind, end = lessEqual, end+1
		case kind == '>':
			kind, end = greaterEqual, end+1
		case kind == '=' && strings.HasPrefix(s.text[end:], "=>"):
			kind, end = implies, end+2
		case kind == '=':
			end++
		}
	}
	s.emit(kind, at, end)
}

// typographic returns the token for a character pasted from a paper or put in by a word processor.
func typographic(r rune) tokenKind {
	switch r {
	case '→', '⟶', '➔', '➝', '➞':
		return arrow
	case '⇒', '⟹':
		return implies
	case '−', '‐', '‑', '‒', '–', '—':
		return '-'
	case '≤', '⩽', '≦':
		return lessEqual
	case '≥', '⩾', '≧':
		return greaterEqual
	case '≠':
		return notEqual
	case '×', '·', '⋅', '∗':
		return '*'
	case '∧':
		return andToken
	case '∨':
		return orToken
	case '¬':
		return '!'
	case '∃':
		return existsToken
	case '∣':
		return '|'
	case '“', '”', '„':
		return '"'
	case '：', '，', '；', '（', '）', '＋', '－', '／', '｜', '＝':
		return tokenKind(r - '：' + ':')
	}
	return strayToken
}

// scanQuoted scans a name whose opening quote is text[at:start]. A curly quote closes only what one opened.
func (s *scanner) scanQuoted(at, start int) {
	var escaped []byte // the value up to copied, once there is an escape
	copied := start
	for i := start; i < len(s.text) && s.text[i] != '\n'; {
		r, size := utf8.DecodeRuneInString(s.text[i:])
		if r == '"' || start > at+1 && typographic(r) == '"' {
			s.emit(nameToken, at, i+size)
			s.tok.text, s.tok.quoted = s.text[copied:i], true
			if escaped != nil {
				s.tok.text = string(escaped) + s.tok.text
			}
			if s.tok.text == "" {
				s.fail(at, "a name cannot be empty; the empty word is eps")
			}
			return
		}
		if r == '\\' {
			if r, size = s.escape(i); size > 1 {
				escaped, copied = append(append(escaped, s.text[copied:i]...), text.Char(r)...), i+size
			}
		}
		i += size
	}
	s.fail(at, `this name has no closing quote (inside quotes, a backslash is \\)`)
}

// escape reads the backslash at text[at] with what follows. One that starts no escape is itself, of size 1.
func (s *source) escape(at int) (r rune, size int) {
	rest := s.text[at+1:]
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
		s.fail(at, `expected a character's number in hexadecimal, as in \u{20AC}`)
	}
	return rune(n), len(`\u{}`) + len(hex)
}

// peek returns the token after the current one.
func (s *scanner) peek() token {
	ahead := *s
	ahead.next()
	return ahead.tok
}

// skip moves past the current token if it is of this kind.
func (s *scanner) skip(kind tokenKind) bool {
	if s.tok.kind != kind {
		return false
	}
	s.next()
	return true
}

// expect moves past a mark of punctuation that must come next.
func (s *scanner) expect(mark tokenKind) {
	if s.tok.kind != mark {
		s.expected(show(string(rune(mark))))
	}
	s.next()
}

// name returns the name that must come next, and moves past it.
func (s *scanner) name(what string) token {
	t := s.tok
	if t.kind != nameToken {
		s.expected(what)
	}
	s.next()
	return t
}

// keyword moves past a keyword that must come next.
func (s *scanner) keyword(word string) {
	if !s.tok.is(word) {
		s.expected(show(word))
	}
	s.next()
}

// expected fails at the current token.
func (s *scanner) expected(what string) {
	found := show(s.tok.text)
	switch s.tok.kind {
	case endOfFile:
		found = "the end of the file"
	case endOfLine:
		found = "the end of the line"
	}
	s.fail(s.tok.at, "expected %s, found %s", what, found)
}

// natural reads a number with no sign.
func (s *scanner) natural() num.Int {
	if !s.tok.isNumber() {
		s.expected("a whole number")
	}
	n := s.decimal(s.tok.at, s.tok.text)
	s.next()
	return n
}

// integer reads a number that may have a sign.
func (s *scanner) integer() num.Int {
	if s.skip('-') {
		return s.natural().Neg()
	}
	s.skip('+')
	return s.natural()
}

// decimal returns the value of a string of digits.
func (s *source) decimal(at int, digits string) num.Int {
	if len(digits) > s.limits.Digits {
		s.exceed(at, s.limits.Digits, "digits in a number", "max-digits")
	}
	if len(digits) > 18 {
		n, _ := num.Parse(digits)
		return n
	}
	var n int64
	for i := range len(digits) {
		n = 10*n + int64(digits[i]-'0')
	}
	return num.Of(n)
}

// reversals reads a bound on reversals.
func (s *scanner) reversals() int {
	at := s.tok.at
	n, fits := s.natural().Int64()
	if !fits || n > int64(s.limits.Reversals) {
		s.exceed(at, s.limits.Reversals, "reversals", "max-reversals")
	}
	return int(n)
}
