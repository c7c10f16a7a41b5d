package pattern

import (
	"errors"
	"fmt"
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

var (
	posixClass = lazy.MustCompile(`^\[:[a-z]{4,6}:\]$`)
	// negated matches a class that says what it leaves out.
	negated = lazy.MustCompile(`^\.|^\[\^|\\[DSWP]|\\p\{(?:\^|Any)|\[:\^`)
)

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
	p.boundary, p.atoms = source.Nowhere, p.atoms+1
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

// named returns the letter of a name that has been read.
func (p *parser) named(at int, name string) charset.Set {
	if _, isChar := text.CharOf(name); !isChar && p.Text[at] != '"' && p.Letters.spells(name) {
		p.doubt(at, `%s is read as one letter; put it in double quotes for that, or blanks between its characters for several`, name)
	}
	if p.keepsBlanks() && !p.verbose && (strings.HasPrefix(p.rest(), " ") || strings.HasSuffix(p.Text[:at], " ")) {
		p.doubt(at, "the blank is a letter, and the pattern's blanks are read as that; to have them only separate names, start with (?x)")
	}
	return p.Letters.Of(ir.Class{Name: name})
}

// list reads brackets around names, such as [day night] or [^off], if they come next and are no class of characters.
func (p *parser) list() (set charset.Set) {
	if !p.Letters.HasNames() || p.Text[p.pos] != '[' {
		return nil
	}
	inside, _, closed := strings.Cut(p.rest()[1:], "]")
	letters, warning := p.Letters.List(strings.TrimPrefix(inside, "^"))
	if warning != "" {
		p.Warn(p.pos, "%s", warning)
	}
	if !closed || letters == nil {
		return nil
	}
	for _, letter := range letters {
		set = append(set, p.Letters.Of(letter)...)
	}
	if p.pos += len(inside) + len("[]"); inside[0] == '^' {
		return p.Letters.Set.Minus(charset.Union(set))
	}
	return charset.Union(set)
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
		if set = p.meaning(at, key); p.Letters.HasNames() && set.Has(unicode.MaxRune) && negated.MatchString(key.text) {
			set = p.Letters.Set.Minus(set.Complement())
		}
		p.sets[key] = set
		p.doubtClass(at, p.Text[at:p.pos])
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
