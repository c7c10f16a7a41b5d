package yacc

import (
	"strings"

	"github.com/zpump/zpump/frontend/internal/rules"
	"github.com/zpump/zpump/internal/base/lazy"
	"github.com/zpump/zpump/internal/syntax/source"
)

// code is an action, a predicate or a block of C.
type code struct {
	at   int
	text string // with its brackets, or "" if there is none
	// decides is that by which it may reject or accept the input: "%?" for a predicate, one of verdicts, or "".
	decides string
}

// verdicts are the words with which an action overrules the grammar.
var verdicts = [...]string{"YYERROR", "YYABORT", "YYACCEPT", "syntax_error"}

var lineDirective = lazy.MustCompile(`^#line [0-9]+(?: ".*")?\n`)

// blankEnd returns the end of what Bison too takes for a blank: a comma, or a #line directive.
func blankEnd(text string, at int) int {
	switch {
	case text[at] == ',':
		return at + 1
	case text[at] == '#' && (at == 0 || text[at-1] == '\n'):
		return at + len(lineDirective.FindString(text[at:]))
	}
	return at
}

// codeScanner walks over C, in which a backslash at the end of a line joins the next line to it.
type codeScanner struct {
	*source.Source
	pos int
}

// peek returns the next byte, or 0 at the end of the text.
func (s *codeScanner) peek() byte {
	for s.pos < len(s.Text) {
		if s.Text[s.pos] != '\\' {
			return s.Text[s.pos]
		}
		rest, joins := strings.CutPrefix(strings.TrimLeft(s.Text[s.pos+1:], " \t\f\v"), "\n")
		if !joins {
			return '\\'
		}
		s.pos = len(s.Text) - len(rest)
	}
	return 0
}

func (s *codeScanner) done() bool { return s.peek() == 0 && s.pos == len(s.Text) }

func (s *codeScanner) next() byte {
	s.Check(s.pos, s.Meter.Tick())
	b := s.peek()
	s.pos = min(s.pos+1, len(s.Text))
	return b
}

func (s *codeScanner) skip(b byte) bool { return s.peek() == b && s.next() == b }

// skipComment moves past the rest of a comment, if the slash at at starts one.
func (s *codeScanner) skipComment(at int) {
	switch {
	case s.skip('/'):
		for !s.done() && s.next() != '\n' {
		}
	case s.skip('*'):
		for s.next() != '*' || !s.skip('/') {
			if s.done() {
				s.Fail(at, `this comment has no closing "*/"`)
			}
		}
	}
}

// skipString moves past the rest of a string, or of its line, and reports whether it is closed.
func (s *codeScanner) skipString(quote byte) bool {
	for !s.done() && s.peek() != '\n' {
		switch s.next() {
		case quote:
			return true
		case '\\':
			s.next()
		}
	}
	return false
}

// readCode reads "{ … }" or "%{ … %}". Strings and comments in it may hold any bracket. A quote with no
// partner on its line, which Bison refuses, is no string: other yaccs take Rust's lifetimes and Go's raw strings.
func (r *reader) readCode() code {
	c, isPrologue := code{at: r.Pos}, r.Sees("%{")
	s := codeScanner{r.Source, r.Pos}
	for depth := 0; !s.done(); {
		at := s.pos
		switch b := s.next(); {
		case b == '/':
			s.skipComment(at)
		case b == '"' || b == '\'':
			if lonely := &r.lonely[b%2]; at >= *lonely && !s.skipString(b) {
				*lonely, s.pos = s.pos, at+1
			}
		case isPrologue:
			if b == '%' && s.skip('}') {
				return r.endCode(c, s.pos)
			}
		case b == '<' && s.skip('<'):
		case b == '{' || b == '<' && s.skip('%'):
			depth++
			r.Nest(at, depth)
		case b == '}' || b == '%' && s.skip('>'):
			if depth--; depth <= 0 && b == '}' {
				return r.endCode(c, s.pos)
			}
		case c.decides == "" && !inIdentifier(r.Text, at-1):
			c.decides = verdictAt(r.Text, at)
		}
	}
	if isPrologue {
		r.Fail(c.at, `this "%%{" has no closing "%%}"`)
	}
	r.Fail(c.at, `this "{" has no closing "}"`)
	return c
}

func (r *reader) endCode(c code, end int) code {
	c.text = r.Text[c.at:end]
	r.MoveTo(end)
	return c
}

func inIdentifier(text string, at int) bool { return at < len(text) && rules.InWord(rune(text[at])) }

// verdictAt returns the one of verdicts that is the word at this place, or "".
func verdictAt(text string, at int) string {
	for _, word := range verdicts {
		if strings.HasPrefix(text[at:], word) && !inIdentifier(text, at+len(word)) {
			return word
		}
	}
	return ""
}
