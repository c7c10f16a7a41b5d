package pattern

import (
	"strings"

	"github.com/zpump/zpump/internal/syntax/charset"
	"github.com/zpump/zpump/internal/syntax/regular"
	"github.com/zpump/zpump/internal/syntax/scan"
	"github.com/zpump/zpump/internal/syntax/source"
)

// group reads what follows the "(" at open. Flags alone are no group, and hold to the end of the group around them.
func (p *parser) group(open int) (e regular.Expr, isGroup bool) {
	outer := p.flags
	switch {
	case !p.skip("?"):
	case p.skip("="):
		return p.ahead(p.lookBody(open)), true
	case p.skip("!"):
		return p.unless(p.ahead(p.lookBody(open))), true
	case p.skip("<="):
		return p.behind(p.lookBody(open)), true
	case p.skip("<!"):
		return p.unless(p.behind(p.lookBody(open))), true
	case p.skip("P<"), p.skip("<"):
		start := p.pos
		for p.pos < p.end && scan.IsASCIIName(p.Text[p.pos]) {
			p.pos++
		}
		if p.pos == start || !p.skip(">") {
			p.Fail(open, "invalid named capture: %s", source.Show(p.Text[open:p.pos]))
		}
	case p.setFlags(open):
		return regular.Empty, false
	}
	e = p.body(open)
	p.flags = outer
	return e, true
}

// body reads the inside of a group, and its ")".
func (p *parser) body(open int) regular.Expr {
	p.depth++
	p.Nest(open, p.depth)
	e := p.alternatives()
	if !p.skip(")") {
		p.Fail(open, "missing closing ): %s", source.Show(p.Text[open:p.end]))
	}
	p.depth--
	return e
}

func (p *parser) lookBody(open int) regular.Expr {
	outer := p.flags
	p.looks++
	e := p.body(open)
	p.looks--
	p.flags = outer
	return e
}

// setFlags reads flags up to a ":" or a ")", and reports whether it was the latter.
func (p *parser) setFlags(open int) (alone bool) {
	for prefix, what := range map[string]string{">": "atomic groups", "(": "conditions", "P=": "back references", "R": "recursive patterns"} {
		if strings.HasPrefix(p.rest(), prefix) {
			p.Fail(open, "%s are not supported", what)
		}
	}
	for on := true; ; p.pos++ {
		var c byte
		if p.pos < p.end {
			c = p.Text[p.pos]
		}
		switch {
		case c == 'i':
			p.foldCase = on
		case c == 'm':
			p.multiLine = on
		case c == 's':
			p.dotAll = on
		case c == 'x':
			p.verbose = on
		case c == 'U': // swaps lazy and greedy
		case c == '-' && on:
			on = false
		case (c == ':' || c == ')') && p.Text[p.pos-1] != '-':
			p.pos++
			return c == ')'
		default:
			p.Fail(open, "invalid or unsupported Perl syntax: %s; the flags are i, m, s, x and U", source.Show(p.Text[open:min(p.pos+1, p.end)]))
		}
	}
}

// ahead matches the empty word where a match of e starts.
func (p *parser) ahead(e regular.Expr) regular.Expr { return p.t.Ahead(p.t.Concat(e, regular.All)) }

// behind matches the empty word where a match of e ends.
func (p *parser) behind(e regular.Expr) regular.Expr { return p.t.Behind(p.t.Concat(regular.All, e)) }

// unless matches the empty word where an assertion does not.
func (p *parser) unless(assertion regular.Expr) regular.Expr {
	return p.t.Ahead(p.t.Not(p.t.Concat(assertion, regular.All)))
}

// assertion reads an anchor or a word boundary, if one comes next.
func (p *parser) assertion() (e regular.Expr, ok bool) {
	t, at := p.t, p.pos
	if c := p.Text[at]; c != '^' && c != '$' && c != '\\' {
		return regular.None, false
	}
	newline := t.Chars(charset.Span('\n', '\n'))
	switch {
	case p.multiLine && p.skip("^"):
		return t.Or(t.Behind(regular.Empty), p.behind(newline)), true
	case p.multiLine && p.skip("$"):
		return t.Or(t.Ahead(regular.Empty), p.ahead(newline)), true
	case p.skip("^"), p.skip(`\A`):
		return t.Behind(regular.Empty), true
	case p.skip("$"), p.skip(`\z`), p.skip(`\Z`):
		return t.Ahead(regular.Empty), true
	case !p.skip(`\b`) && !p.skip(`\B`):
		return regular.None, false
	}
	p.boundary = at
	p.checkBoundary()
	word := t.Chars(charset.Set{{Lo: '0', Hi: '9'}, {Lo: 'A', Hi: 'Z'}, {Lo: '_', Hi: '_'}, {Lo: 'a', Hi: 'z'}})
	after, before := p.behind(word), p.ahead(word)
	e = t.Or(t.Concat(after, p.unless(before)), t.Concat(p.unless(after), before))
	if p.Text[at+1] == 'B' {
		e = p.unless(e)
	}
	return e, true
}

// checkBoundary warns if a word boundary and a letter that is not ASCII have come one after the other.
func (p *parser) checkBoundary() {
	if p.foreign && p.boundary != source.Nowhere {
		p.Warn(p.boundary, "only ASCII letters, digits and _ are word characters here, as in Go; Python counts the letter beside this too")
		p.boundary = source.Nowhere
	}
}
