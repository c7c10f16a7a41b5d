package mata

import (
	"strings"

	"github.com/zpump/zpump/internal/syntax/scan"
	"github.com/zpump/zpump/internal/syntax/source"
)

// operators are tokens of their own, even with no blank around them.
const operators = "()&|!"

// nextLine reads the tokens of the next line that has any, with its continuation lines.
func (m *reader) nextLine() bool {
	m.tokens = m.tokens[:0]
	for src := m.Text; m.pos < len(src); {
		switch c := src[m.pos]; {
		case c == '\n':
			m.pos++
			if m.line++; len(m.tokens) > 0 {
				return true
			}
		case c == ' ' || c == '\t' || c == '\v' || c == '\f':
			m.pos++
		case c < ' ':
			m.Fail(m.pos, "unexpected control character %s", source.Show(string(c)))
		case c == '#':
			m.pos = m.LineEnd(m.pos)
		case m.continues(m.pos):
			m.pos = min(m.LineEnd(m.pos)+1, len(src))
			m.line++
		default:
			m.tokens = append(m.tokens, m.scanToken())
			m.Grow(m.pos, len(m.tokens), "names on a line")
		}
	}
	return len(m.tokens) > 0
}

// continues reports whether a backslash at this place joins the next line to this one.
func (m *reader) continues(at int) bool {
	if m.Text[at] != '\\' {
		return false
	}
	rest := strings.TrimLeft(m.Text[at+1:], " \t")
	return rest == "" || rest[0] == '\n'
}

func (m *reader) scanToken() scan.Token {
	src := m.Text
	t := scan.Token{At: m.pos}
	t.Kind, t.Line = scan.Name, m.line
	end := t.At + 1
	switch c := src[t.At]; {
	case c == '"' || strings.HasPrefix(src[t.At:], "“"):
		return m.scanQuoted(t)
	case strings.IndexByte(operators, c) >= 0:
		t.Kind = scan.Kind(c)
	case (c == '@' || c == '%') && len(m.tokens) > 0:
		m.Fail(t.At, "%s can only start a line; a name with it needs double quotes", source.Show(string(c)))
	default:
		for ; end < len(src); end++ {
			c := src[end]
			if scan.IsASCIIName(c) {
				continue
			}
			if c <= ' ' || c == '#' || strings.IndexByte(operators, c) >= 0 || m.continues(end) {
				break
			}
			if c == '"' || c == '@' || c == '%' {
				m.Fail(end, "a name with %s in it needs double quotes", source.Show(string(c)))
			}
		}
	}
	t.Text, m.pos = src[t.At:end], end
	return t
}

// scanQuoted reads a name in quotes. Only \" is an escape; any other backslash stays, with the character after it.
func (m *reader) scanQuoted(t scan.Token) scan.Token {
	opening, closing := `"`, `"`
	if m.Text[t.At] != '"' {
		opening, closing = "“", "”"
	}
	start := t.At + len(opening)
	for i := start; i < len(m.Text) && m.Text[i] != '\n'; i++ {
		if strings.HasPrefix(m.Text[i:], closing) {
			if i == start {
				m.Fail(t.At, "a name cannot be empty")
			}
			t.Text, t.Quoted, m.pos = strings.ReplaceAll(m.Text[start:i], `\"`, `"`), true, i+len(closing)
			return t
		}
		if m.Text[i] == '\\' && !m.continues(i) {
			i++
		}
	}
	m.Fail(t.At, "this name has no closing quote")
	return t
}
