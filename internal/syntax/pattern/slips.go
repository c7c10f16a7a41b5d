package pattern

import (
	"strings"
	"unicode"

	"github.com/zpump/zpump/internal/base/lazy"
	"github.com/zpump/zpump/internal/syntax/source"
)

// The warnings here are for patterns that are right in Go's syntax, and were probably written in another.

var (
	// unary matches a plus that lacks an operand or leans to its left one, so that it is no union.
	unary = lazy.MustCompile(`\+ *(?:[)*+]|$)|[^ ]\+ `)
	// likeSum matches what sets a sum apart from a plain "a+b": blanks, a star, a group, or the digits of exercises.
	likeSum = lazy.MustCompile(`[ *ελ∅]|\([^()]*\+|\+[^()]*\)|\)\+\(|^[01+()]*$`)
	// separated matches single letters with commas or bars between them.
	separated = lazy.MustCompile(`^\[\^? *-?\w( *[,|] *-?\w)+ *\]$`)
)

// doubt warns, once for each format, that a piece of the pattern has another reading.
func (p *parser) doubt(at int, format string, args ...any) {
	if !p.doubted[format] {
		p.doubted[format] = true
		p.Warn(at, format, args...)
	}
}

// orTextbook returns the end of a message about a sign of textbooks. In Go's syntax it is written as instead says.
func (p *parser) orTextbook(instead string) string {
	if p.ToTextbook != "" {
		return instead + ", or " + p.ToTextbook
	}
	return instead
}

// MayBeSum reports whether a pattern has only what textbooks have, with each plus between two operands.
func MayBeSum(pattern string) bool {
	return strings.Contains(pattern, "+") && !strings.ContainsAny(pattern, `|\[?{.$"'`) && !unary.MatchString(strings.TrimRight(pattern, "\n"))
}

func (p *parser) isSum() bool { return MayBeSum(p.Text) && likeSum.MatchString(p.Text[:p.end]) }

func (p *parser) doubtPlus() {
	if p.isSum() {
		p.doubt(strings.IndexByte(p.Text, '+'), `+ is read as "once or more", as in Go; for the union of textbooks, %s`, p.orTextbook("write |"))
	}
}

// doubtCaret hears of an anchor that follows a letter.
func (p *parser) doubtCaret(at int) {
	p.doubt(at, "^ is read as the start of the word, as in Go, though something comes before it; for a power or a raised star, %s", p.orTextbook("write {3} or *"))
}

// doubtLiteral hears of each character that stands for itself without an escape.
func (p *parser) doubtLiteral(at int, r rune) {
	const asLetter = "%s is read as a letter, as in Go; for %s, %s"
	switch sign := source.Show(string(r)); {
	case p.Letters.has(r):
	case r == ' ' && (p.Letters.lacks(r) || strings.HasPrefix(p.Text[at:], " | ")):
		p.doubt(at, "a blank is read as a letter, as in Go; to have blanks only separate, %s", p.orTextbook("start with (?x)"))
	case r <= unicode.MaxASCII:
	case strings.ContainsRune(unions, r):
		p.doubt(at, asLetter, sign, "a union", p.orTextbook("write |"))
	case strings.ContainsRune(stars+"⁺"+raisedDigits, r):
		p.doubt(at, asLetter, sign, "a repeat", p.orTextbook("write *, + or {3}"))
	case r == '∅':
		p.doubt(at, asLetter, sign, "the empty set", p.orTextbook("leave out this choice"))
	case !strings.ContainsRune("εϵλΣ", r) || p.isGreek():
	case r == 'Σ':
		p.doubt(at, asLetter, sign, "any letter", p.orTextbook("write a dot"))
	default:
		p.doubt(at, asLetter, sign, "the empty word", p.orTextbook("write ()"))
	}
}

func isOtherGreek(r rune) bool {
	return unicode.Is(unicode.Greek, r) && !strings.ContainsRune("εϵλΣ", r)
}

// doubtClass hears of each dot and each class in brackets, as it is written.
func (p *parser) doubtClass(at int, written string) {
	switch {
	case written == "." && !p.dotAll && p.Letters.has('\n'):
		p.doubt(at, ". does not match a line break, as in Go, and that is a letter here; to match it too, start with (?s)")
	case separated.MatchString(written) && !p.Letters.has(',') && !p.Letters.has('|'):
		p.doubt(at, `%s is a class of single characters, and the marks between them are members too; leave those out, or write \[ for a bracket`, source.Show(written))
	}
}
