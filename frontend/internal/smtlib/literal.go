package smtlib

import (
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/zpump/zpump/internal/syntax/source"
)

// doubt is a kind of character in a literal that solvers read differently. Each gets one warning.
type doubt uint8

const (
	notASCII doubt = iota
	lineBreak
	oldEscape
	doubts
)

// oldEscapes has what those solvers read for a backslash and one character.
var oldEscapes = map[byte]rune{'n': '\n', 'r': '\r', 't': '\t', 'v': '\v', 'f': '\f', '\\': '\\'}

// literal returns the characters of a string literal.
func (r *reader) literal(s *sexpr) []rune {
	r.spend(s.at, len(s.text)/charsPerStep)
	word := source.Reserve[rune](r.Source, s.at, nil, min(len(s.text), r.Limits.Size))
	for rest := s.text; rest != ""; {
		c, size := utf8.DecodeRuneInString(rest)
		switch {
		case c == '"':
			size = 2
		case c > maxChar:
			r.Fail(s.at, "the characters of SMT-LIB end at U+2FFFF")
		case c == '\\':
			c, size = escape(rest)
		}
		r.warnOfOtherReading(s.at, rest)
		r.Grow(s.at, len(word)+1, "characters in a string")
		word, rest = append(word, c), rest[size:]
	}
	return word
}

// warnOfOtherReading warns if solvers differ on the character that the rest of a literal starts with.
func (r *reader) warnOfOtherReading(at int, rest string) {
	switch c, _ := utf8.DecodeRuneInString(rest); {
	case c >= utf8.RuneSelf && r.firstDoubt(notASCII):
		r.Warn(at, `%s is read as one character, though Z3 reads its bytes; SMT-LIB 2.6 writes it \u{%x}`, source.Show(string(c)), c)
	case c == '\n' && r.firstDoubt(lineBreak):
		r.Warn(at, `a line break in a string is read as \u{a}, though Z3 keeps a carriage return if the file has one; that is written \u{d}`)
	case c != '\\' || len(rest) < 2:
	case len(rest) >= 4 && rest[1] == 'x' && isHex(rest[2:4]) && r.firstDoubt(oldEscape):
		r.Warn(at, `%s is four characters in SMT-LIB 2.6, though older solvers read one; that is written \u{%s}`, rest[:4], rest[2:4])
	case oldEscapes[rest[1]] != 0 && r.firstDoubt(oldEscape):
		r.Warn(at, `%s is two characters in SMT-LIB 2.6, though older solvers read one; that is written \u{%x}`, rest[:2], oldEscapes[rest[1]])
	}
}

func (r *reader) firstDoubt(d doubt) bool {
	first := !r.doubted[d]
	r.doubted[d] = true
	return first
}

func isHex(s string) bool { return s != "" && strings.Trim(s, "0123456789abcdefABCDEF") == "" }

// escape reads \uXXXX or \u{X…} at the start of s. Any other backslash is itself.
func escape(s string) (c rune, size int) {
	hex, size := s[min(len(s), 2):min(len(s), 6)], 6
	if inner, braced := strings.CutPrefix(s, `\u{`); braced {
		var closed bool
		if hex, _, closed = strings.Cut(inner[:min(len(inner), 6)], "}"); !closed {
			return '\\', 1
		}
		size = len(hex) + len(`\u{}`)
	}
	n, err := strconv.ParseUint(hex, 16, 32)
	if !strings.HasPrefix(s, `\u`) || size > len(s) || err != nil || n > maxChar {
		return '\\', 1
	}
	return rune(n), size
}
