package scan

import (
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/zpump/zpump/internal/syntax/charset"
	"github.com/zpump/zpump/internal/syntax/source"
	"github.com/zpump/zpump/ir"
)

// ClassAt reads the class that opens at this place, such as [a-z _], and returns where it ends.
func ClassAt(s *source.Source, open int) (c charset.Set, end int) {
	i := open + 1
	skipBlanks := func() {
		for i < len(s.Text) && (s.Text[i] == ' ' || s.Text[i] == '\t') {
			i++
		}
		if i == len(s.Text) || s.Text[i] == '\n' {
			s.Fail(open, `this class has no closing "]"`)
		}
	}
	if strings.HasPrefix(s.Text[i:], "^") {
		s.Fail(i, `a class cannot be negated; list its ranges, or write \^ for the character`)
	}
	for skipBlanks(); s.Text[i] != ']'; skipBlanks() {
		start := i
		var r ir.Range
		r.Lo, i = member(s, i)
		r.Hi = r.Lo
		skipBlanks()
		if dash, size := utf8.DecodeRuneInString(s.Text[i:]); dash == '-' || Typographic(dash) == '-' {
			i += size
			if skipBlanks(); s.Text[i] == ']' {
				s.Fail(i, `this range has no end; write \- for the character`)
			}
			if r.Hi, i = member(s, i); r.Hi < r.Lo {
				s.Fail(start, "this range runs backwards")
			}
		}
		c = append(c, r)
		s.Grow(start, len(c), "ranges in a class")
	}
	if c == nil {
		s.Fail(open, "this class is empty; a blank inside one is U+0020")
	}
	return charset.Union(c), i + 1
}

// member reads one character of a class.
func member(s *source.Source, at int) (r rune, end int) {
	rest := s.Text[at:]
	if len(rest) > 2 && rest[0]|0x20 == 'u' && rest[1] == '+' {
		hex := rest[2:min(len(rest), 8)]
		hex = hex[:len(hex)-len(strings.TrimLeft(hex, "0123456789abcdefABCDEF"))]
		n, err := strconv.ParseUint(hex, 16, 32)
		if err != nil || n > unicode.MaxRune {
			s.Fail(at, "expected a character from U+0000 to U+10FFFF")
		}
		return rune(n), at + 2 + len(hex)
	}
	r, size := utf8.DecodeRuneInString(rest)
	if r == '\\' {
		if r, size = escape(s, at); size == 1 {
			if len(rest) < 2 || IsASCIIName(rest[1]) || rest[1] == '\n' {
				s.Fail(at, `unknown escape in a class; write \\ for a backslash`)
			}
			r, size = utf8.DecodeRuneInString(rest[1:])
			size++
		}
	}
	return r, at + size
}

// Class reads the class of characters that the current token, a "[", opens.
func (s *Scanner) Class() charset.Set {
	c, end := ClassAt(s.Source, s.Tok.At)
	s.Pos = end
	s.Next()
	return c
}
