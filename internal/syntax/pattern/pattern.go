// Package pattern reads a regular expression in the syntax of Go's regexp, with look-around, large
// repeats, \uXXXX, \Z and the flag x added. Text goes in, and an expression of a regular.Table comes out.
//
// This package reads the structure, and leaves the meaning of each class and escape to regexp/syntax.
package pattern

import (
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/zpump/zpump/internal/syntax/charset"
	"github.com/zpump/zpump/internal/syntax/regular"
	"github.com/zpump/zpump/internal/syntax/source"
)

// Options adapts a pattern to the words that it is to match.
type Options struct {
	// Reads, if set, hears of each literal and class outside a look-around.
	Reads func(at int, written charset.Set)
	// Names has letters with longer names, each with a number above every character that stands for it.
	// If there are any, a pattern may spell them out, "." and negated classes match them, and blanks only separate.
	Names map[string]rune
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
	longestName  int

	// For the warning about a word boundary beside a letter that is not ASCII:
	boundary int  // the place of a \b or \B that no literal or class has followed yet, or source.Nowhere
	foreign  bool // the latest literal or class spells out such a letter
}

// Parse reads the source's text, less any line ends at its end. A fault ends the reading of the source.
func Parse(s *source.Source, t *regular.Table, o Options) regular.Expr {
	p := &parser{Source: s, Options: o, t: t, end: len(strings.TrimRight(s.Text, "\n")), sets: map[atomKey]charset.Set{}, boundary: source.Nowhere}
	for name := range o.Names {
		p.longestName = max(p.longestName, len(name))
	}
	e := p.alternatives()
	if p.pos < p.end {
		p.Fail(p.pos, `unexpected ): write \) for the character`)
	}
	return e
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
		case p.verbose && strings.IndexByte(" \t\n\r\f\v", c) >= 0, c == ' ' && len(p.Names) > 0:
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
	for p.skipLayout(); p.pos < p.end && p.Text[p.pos] != '|' && p.Text[p.pos] != ')'; p.skipLayout() {
		at := p.pos
		p.Grow(at, len(parts), "parts of a regular expression")
		lo, hi, isRepeat := p.repeat()
		switch {
		case !isRepeat:
			parts, repeatAt = p.appendAtoms(parts), source.Nowhere
		case parts == nil:
			p.Fail(at, "missing argument to repetition operator: %s", source.Show(p.Text[at:p.pos]))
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
	if r, ok := p.name(); ok {
		return append(parts, p.reads(at, charset.Span(r, r)))
	}
	r, size := utf8.DecodeRuneInString(p.rest())
	if r == '.' || r == '[' || r == '\\' {
		return append(parts, p.class())
	}
	p.pos += size
	return append(parts, p.literal(at, r))
}
