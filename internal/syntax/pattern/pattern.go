// Package pattern reads a regular expression: in the syntax of Go's regexp, with look-around, large repeats,
// \uXXXX, \Z and the flag x added, or as textbooks write it. Text goes in, and an expression of a regular.Table comes out.
//
// For Go's syntax this package reads the structure, and leaves the meaning of each class and escape to regexp/syntax.
package pattern

import (
	"strconv"
	"strings"
	"sync"
	"unicode/utf8"

	"github.com/zpump/zpump/internal/syntax/charset"
	"github.com/zpump/zpump/internal/syntax/regular"
	"github.com/zpump/zpump/internal/syntax/source"
)

// Options adapts a pattern to the words that it is to match.
type Options struct {
	// Reads, if set, hears of each literal and class outside a look-around.
	Reads func(at int, written charset.Set)
	// Letters, if set, is the alphabet of those words.
	Letters *Letters
	// Beside says that the pattern is a model of its own beside that alphabet, and so may have other characters.
	Beside bool
	// ToTextbook, if set, tells the user how to have the text read by ParseTextbook.
	ToTextbook string
}

// flags is what (?imsx) sets.
type flags struct{ foldCase, multiLine, dotAll, verbose bool }

type parser struct {
	*source.Source
	Options
	t *regular.Table
	flags
	pos, end     int
	depth, looks int // groups and look-arounds that are open
	sets         map[atomKey]charset.Set
	atoms        int             // the literals and classes so far
	isGreek      func() bool     // the text has other Greek letters than the signs of textbooks
	doubted      map[string]bool // the warnings that were given, by their formats

	// For the warning about a word boundary beside a letter that is not ASCII:
	boundary int  // the place of a \b or \B that no literal or class has followed yet, or source.Nowhere
	foreign  bool // the latest literal or class spells out such a letter
}

// Parse reads the source's text, less any line ends at its end. A fault ends the reading of the source.
func Parse(s *source.Source, t *regular.Table, o Options) regular.Expr {
	p := newParser(s, t, o)
	p.doubtPlus()
	e := p.alternatives()
	if p.pos < p.end {
		p.Fail(p.pos, `unexpected ): write \) for the character`)
	}
	return e
}

func newParser(s *source.Source, t *regular.Table, o Options) *parser {
	return &parser{
		Source: s, Options: o, t: t, end: len(strings.TrimRight(s.Text, "\n")),
		sets: map[atomKey]charset.Set{}, doubted: map[string]bool{}, boundary: source.Nowhere,
		isGreek: sync.OnceValue(func() bool { return strings.ContainsFunc(s.Text, isOtherGreek) }),
	}
}

func (p *parser) rest() string { return p.Text[p.pos:p.end] }

func (p *parser) skip(prefix string) bool {
	found := strings.HasPrefix(p.rest(), prefix)
	if found {
		p.pos += len(prefix)
	}
	return found
}

// skipLayout moves past comments, and past blanks where they only separate.
func (p *parser) skipLayout() {
	for p.pos < p.end {
		switch c := p.Text[p.pos]; {
		case p.verbose && strings.IndexByte(" \t\n\r\f\v", c) >= 0, c == ' ' && p.Letters.HasNames() && !p.keepsBlanks():
			p.pos++
		case p.verbose && c == '#':
			p.pos = min(p.LineEnd(p.pos), p.end)
		case c == '(' && strings.HasPrefix(p.rest(), "(?#"):
			n := strings.IndexByte(p.rest(), ')')
			if n < 0 {
				p.Fail(p.pos, "missing closing ) of a comment")
			}
			p.pos += n + 1
		case c == '\n':
			p.Fail(p.pos, `a pattern has one line, unless it starts with (?x); write \n to match a line end`)
		default:
			return
		}
	}
}

// keepsBlanks reports whether a blank stays a letter although there are names.
func (p *parser) keepsBlanks() bool { return p.Beside && p.Letters.has(' ') }

// takesForeignNames reports whether a word that the alphabet cannot spell is a name. Beside letters such as a and b, it may as well be more of those.
func (p *parser) takesForeignNames() bool {
	return p.Letters.HasNames() && !p.foldCase && (!p.Beside || !p.Letters.hasWordChar)
}

func (p *parser) alternatives() regular.Expr {
	choices := []regular.Expr{p.sequence()}
	for p.skip("|") {
		choices = append(choices, p.sequence())
	}
	return p.t.Or(choices...)
}

func (p *parser) sequence() regular.Expr {
	var parts []regular.Expr
	repeatAt := source.Nowhere // where the last part got a repeat
	before := p.atoms
	for p.skipLayout(); p.pos < p.end && p.Text[p.pos] != '|' && p.Text[p.pos] != ')'; p.skipLayout() {
		at := p.pos
		p.Grow(at, len(parts), "parts of a regular expression")
		lo, hi, isRepeat := p.repeat()
		switch {
		case !isRepeat:
			if p.Text[at] == '^' && p.atoms > before && !p.multiLine {
				p.doubtCaret(at)
			}
			parts, repeatAt = p.appendAtoms(parts), source.Nowhere
		case parts == nil:
			p.Fail(at, "missing argument to repetition operator: %s", source.Show(p.Text[at:p.pos]))
		case repeatAt != source.Nowhere && p.Text[at] == '+' && p.isSum():
			p.Fail(at, "in Go's syntax + cannot follow a repeat; for the union of textbooks, %s", p.orTextbook("write |"))
		case repeatAt != source.Nowhere && p.Text[at] == '+':
			p.Fail(repeatAt, "possessive repeats are not supported: %s", source.Show(p.Text[repeatAt:p.pos]))
		case repeatAt != source.Nowhere:
			p.Fail(repeatAt, "invalid nested repetition operator: %s", source.Show(p.Text[repeatAt:p.pos]))
		default:
			parts[len(parts)-1], repeatAt = p.t.Repeat(parts[len(parts)-1], lo, hi), at
		}
	}
	return p.t.Concat(parts...)
}

// repeat reads a repetition operator, if one comes next. A lazy one matches the same words.
func (p *parser) repeat() (lo, hi int, ok bool) {
	switch {
	case p.skip("*"):
		lo, hi = 0, regular.Unbounded
	case p.skip("+"):
		lo, hi = 1, regular.Unbounded
	case p.skip("?"):
		lo, hi = 0, 1
	default:
		if lo, hi, ok = p.counts(); !ok {
			return 0, 0, false
		}
	}
	p.skip("?")
	return lo, hi, true
}

// counts reads {n}, {n,} or {n,m}. As in Go, a brace that starts none of these is a letter.
func (p *parser) counts() (lo, hi int, ok bool) {
	rest, braced := strings.CutPrefix(p.rest(), "{")
	if !braced {
		return 0, 0, false
	}
	inner := rest[:len(rest)-len(strings.TrimLeft(rest, "0123456789,"))]
	least, most, ranged := strings.Cut(inner, ",")
	padded := func(digits string) bool { return len(digits) > 1 && digits[0] == '0' }
	switch {
	case inner == "" || strings.Contains(most, ",") || !strings.HasPrefix(rest[len(inner):], "}"):
		return 0, 0, false
	case least == "":
		p.Warn(p.pos, "{%s} is read as text, as in Go; Python reads it as the repeat {0%[1]s}", inner)
		return 0, 0, false
	case padded(least) || padded(most):
		p.Warn(p.pos, "{%s} is read as text, as in Go, since a count starts with 0; Python and Java read it as a repeat", inner)
		return 0, 0, false
	case !ranged:
		most = least
	}
	if lo, hi = p.count(least), p.count(most); lo > hi {
		p.Fail(p.pos, "invalid repeat count: %s", source.Show("{"+inner+"}"))
	}
	p.pos += len(inner) + len("{}")
	return lo, hi, true
}

func (p *parser) count(digits string) int {
	if digits == "" {
		return regular.Unbounded
	}
	n, err := strconv.Atoi(digits)
	if limit := min(p.Limits.Size, regular.Unbounded-1); err != nil || n > limit {
		p.Exceed(p.pos, limit, "rounds of a repeat", "max-size")
	}
	return n
}

// appendAtoms reads what a repeat could apply to. Flags add nothing, and \Q…\E adds its characters.
func (p *parser) appendAtoms(parts []regular.Expr) []regular.Expr {
	at := p.pos
	switch {
	case p.skip("("):
		if e, isGroup := p.group(at); isGroup {
			parts = append(parts, e)
		}
		return parts
	case p.skip(`\Q`):
		quoted, _, _ := strings.Cut(p.rest(), `\E`)
		for _, r := range quoted {
			parts = append(parts, p.literal(at, r))
		}
		p.pos += len(quoted)
		p.skip(`\E`)
		return parts
	}
	if e, ok := p.assertion(); ok {
		return append(parts, e)
	}
	if name, size := p.Letters.nameAt(p.rest(), p.takesForeignNames()); size > 0 {
		p.pos += size
		return append(parts, p.reads(at, p.named(at, name)))
	}
	if set := p.list(); p.pos > at {
		return append(parts, p.reads(at, set))
	}
	r, size := utf8.DecodeRuneInString(p.rest())
	if r == '.' || r == '[' || r == '\\' {
		return append(parts, p.class())
	}
	p.pos += size
	p.doubtLiteral(at, r)
	return append(parts, p.literal(at, r))
}
