package pattern

import (
	"errors"
	"fmt"
	"math"
	"regexp/syntax"
	"slices"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf16"
	"unicode/utf8"

	"github.com/zpump/zpump/internal/base/lazy"
	"github.com/zpump/zpump/internal/base/text"
	"github.com/zpump/zpump/internal/syntax/charset"
	"github.com/zpump/zpump/internal/syntax/regular"
	"github.com/zpump/zpump/internal/syntax/source"
	"github.com/zpump/zpump/ir"
)

var posixClass = lazy.MustCompile(`^\[:[a-z]{4,6}:\]$`)

// atomKey is a class or an escape in the syntax of regexp/syntax.
type atomKey struct {
	text  string
	flags syntax.Flags
}

// Chars returns the characters that regexp/syntax lists as runes: pairs that are ranges, or one literal.
func Chars(runes []rune, flags syntax.Flags) charset.Set {
	var ranges []ir.Range
	if len(runes) != 1 {
		for pair := range slices.Chunk(runes, 2) {
			ranges = append(ranges, ir.Range{Lo: pair[0], Hi: pair[1]})
		}
		return charset.Union(ranges)
	}
	first := runes[0]
	ranges = charset.Span(first, first)
	if flags&syntax.FoldCase != 0 {
		for c := unicode.SimpleFold(first); c != first; c = unicode.SimpleFold(c) {
			ranges = append(ranges, ir.Range{Lo: c, Hi: c})
		}
	}
	return charset.Union(ranges)
}

func (f flags) forSyntax() syntax.Flags {
	set := syntax.Perl
	if f.foldCase {
		set |= syntax.FoldCase
	}
	if f.dotAll {
		set |= syntax.DotNL
	}
	return set
}

func (p *parser) reads(at int, written charset.Set) regular.Expr {
	p.checkBoundary()
	p.boundary = source.Nowhere
	if len(p.Names) > 0 && written.Has(unicode.MaxRune) { // so it is "." or negated
		written = charset.Union(append(slices.Clone(written), ir.Range{Lo: unicode.MaxRune, Hi: math.MaxInt32 - 1}))
	}
	if p.Reads != nil && p.looks == 0 {
		p.Reads(at, written)
	}
	return p.t.Chars(written)
}

func (p *parser) literal(at int, r rune) regular.Expr {
	p.foreign = false
	p.notice(r)
	return p.reads(at, Chars([]rune{r}, p.forSyntax()))
}

// notice hears of a character that the pattern spells out.
func (p *parser) notice(r rune) { p.foreign = p.foreign || r >= utf8.RuneSelf && unicode.IsLetter(r) }

// name reads one of Options.Names: any name in double quotes, or the longest one that
// starts like a word and ends where a word does. A character in quotes is itself.
func (p *parser) name() (r rune, ok bool) {
	rest := p.rest()
	if len(p.Names) == 0 {
		return 0, false
	}
	if name, _, closed := strings.Cut(rest[1:], `"`); rest[0] == '"' && closed {
		if r, ok = p.Names[name]; !ok {
			r, ok = text.CharOf(name)
		}
		if ok {
			p.pos += len(name) + len(`""`)
			return r, true
		}
	}
	first, _ := utf8.DecodeRuneInString(rest)
	if !text.StartsName(first) {
		return 0, false
	}
	for end := min(len(rest), p.longestName); end > 0; end-- {
		next, _ := utf8.DecodeRuneInString(rest[end:])
		if r, ok = p.Names[rest[:end]]; ok && !text.ContinuesName(next) {
			p.pos += end
			return r, true
		}
	}
	// A word that cannot be spelled with the table's characters is the name of a letter that it lacks, and a repeat applies to all of it.
	word := rest[:len(rest)-len(strings.TrimLeftFunc(rest, text.ContinuesName))]
	if p.foldCase || !strings.ContainsFunc(word, func(r rune) bool { return p.t.Chars(charset.Span(r, r)) == regular.None }) {
		return 0, false
	}
	p.pos += len(word)
	return math.MaxInt32 - 1, true
}

// class reads a dot, an escape or a class in brackets.
func (p *parser) class() regular.Expr {
	at, key := p.pos, atomKey{flags: p.forSyntax()}
	switch p.foreign = false; {
	case p.skip("."):
		key.text = "."
	case p.skip("["):
		key.text = p.brackets(at)
	default:
		key.text = p.escape()
	}
	set, ok := p.sets[key]
	if !ok {
		set = p.meaning(at, key)
		p.sets[key] = set
	}
	return p.reads(at, set)
}

func (p *parser) meaning(at int, key atomKey) charset.Set {
	p.Grow(at, 8*len(key.text), "parts of a regular expression")
	re, err := syntax.Parse(key.text, key.flags)
	if bad, ok := errors.AsType[*syntax.Error](err); ok {
		at += max(0, strings.Index(p.Text[at:p.pos], bad.Expr))
		if bad.Code == syntax.ErrInvalidEscape && len(bad.Expr) == 2 && strings.Contains("123456789kg", bad.Expr[1:]) {
			p.Fail(at, "%s: %s; back references are not supported", bad.Code, source.Show(bad.Expr))
		}
		p.Fail(at, "%s: %s", bad.Code, source.Show(bad.Expr))
	}
	p.Check(at, err)
	switch re.Op {
	case syntax.OpAnyChar:
		return charset.Span(0, unicode.MaxRune)
	case syntax.OpAnyCharNotNL:
		return charset.Span('\n', '\n').Complement()
	case syntax.OpConcat, syntax.OpAlternate:
		p.Fail(at, `the end of this class is unclear; write \[ for the character`)
	}
	return Chars(re.Rune, re.Flags)
}

// brackets reads the rest of the class that opens at a place, and returns it all in Go's syntax.
func (p *parser) brackets(open int) string {
	p.skip("^")
	p.skip("]")
	class := []byte(p.Text[open:p.pos])
	nested := source.Nowhere // the place of a "[" that other languages may take for a class within this one
	for !p.skip("]") {
		start, rest := p.pos, p.rest()
		switch {
		case rest == "":
			p.Fail(open, "missing closing ]: %s", source.Show(p.Text[open:p.end]))
		case rest[0] == '\\':
			class = append(class, p.escape()...)
			continue
		case rest[0] == '\n':
			p.Fail(start, `a class has one line; write \n to match a line end`)
		case strings.HasPrefix(rest, "[:") && strings.Contains(rest[2:min(len(rest), len("[:^xdigit:]"))], ":]"):
			p.pos += strings.Index(rest[2:], ":]") + len("[::]")
		case p.skip("&&"):
			p.Warn(start, "&& in a class is read as the character &, as in Go and Python; Java reads it as an intersection")
		default:
			r, size := utf8.DecodeRuneInString(rest)
			if r == '[' && !strings.HasSuffix(p.Text[:start], "&&") {
				nested = start
			}
			p.notice(r)
			p.pos += size
		}
		class = append(class, p.Text[start:p.pos]...)
	}
	if written := p.Text[open:p.pos]; posixClass.MatchString(written) {
		p.Warn(open, "%s is read as a class of these very characters; the named class is [%[1]s]", written)
	} else if nested != source.Nowhere && strings.HasPrefix(p.rest(), "]") {
		p.Warn(nested, "[ in a class is read as the character, as in Go and Python; Java and .NET read a class within the class")
	}
	return string(append(class, ']'))
}

// escape reads a backslash with what belongs to it, and returns them in Go's syntax.
func (p *parser) escape() string {
	start := p.pos
	if r, ok := p.unicodeEscape(); ok {
		second := p.pos
		if low, ok := p.unicodeEscape(); ok && utf16.DecodeRune(r, low) != unicode.ReplacementChar { // a pair, as in Java
			r = utf16.DecodeRune(r, low)
		} else {
			p.pos = second
		}
		p.notice(r)
		return fmt.Sprintf(`\x{%X}`, r)
	}
	p.pos++
	c, size := utf8.DecodeRuneInString(p.rest())
	p.pos += size
	switch rest := p.rest(); {
	case strings.ContainsRune("pPx", c) && strings.HasPrefix(rest, "{"):
		p.pos += strings.IndexByte(rest, '}') + 1
	case c == 'p' || c == 'P':
		_, size = utf8.DecodeRuneInString(rest)
		p.pos += size
	case c == 'x':
		p.pos += prefixOf(rest, "0123456789abcdefABCDEF", 2)
	case '0' <= c && c <= '7':
		p.pos += prefixOf(rest, "01234567", 2)
	}
	return p.Text[start:p.pos]
}

// prefixOf returns how many of the digits s starts with, up to most.
func prefixOf(s, digits string, most int) int {
	s = s[:min(len(s), most)]
	return len(s) - len(strings.TrimLeft(s, digits))
}

// unicodeEscape reads \uXXXX, \u{X…} or \UXXXXXXXX, if one comes next.
func (p *parser) unicodeEscape() (r rune, ok bool) {
	start, least, most, closing := p.pos, 4, 4, ""
	switch {
	case p.skip(`\u{`):
		least, most, closing = 1, 6, "}"
	case p.skip(`\U`):
		least, most = 8, 8
	case !p.skip(`\u`):
		return 0, false
	}
	hex := p.rest()[:prefixOf(p.rest(), "0123456789abcdefABCDEF", most)]
	p.pos += len(hex)
	n, _ := strconv.ParseUint(hex, 16, 32)
	if len(hex) < least || n > unicode.MaxRune || !p.skip(closing) {
		p.Fail(start, `invalid escape sequence: expected a character's number in hexadecimal, as in \u20AC, \u{20AC} or \U000020AC`)
	}
	return rune(n), true
}
