package jflap

import (
	"strings"
	"unicode"

	"github.com/zpump/zpump/internal/syntax/charset"
	"github.com/zpump/zpump/internal/syntax/regular"
	"github.com/zpump/zpump/internal/syntax/source"
	"github.com/zpump/zpump/ir"
)

// expression reads JFLAP's regular expressions: + is union, * is the star, and ! is the empty word.
type expression struct {
	*reader
	t    *regular.Table
	rest []rune
	at   int // of the element, for messages
}

func (j *reader) readExpression(root *element) {
	e := root.find("expression")
	if e == nil || e.value == "" {
		j.Fail(root.at, "the file has no expression")
	}
	switch {
	case strings.ContainsAny(e.value, "|?[∪"):
		j.Warn(e.at, "in JFLAP the only operators are + for union and *, and any other character is a letter")
	case strings.ContainsFunc(e.value, unicode.IsSpace):
		j.Warn(e.at, "a blank in an expression is a letter in JFLAP")
	}
	x := &expression{j, regular.NewTable(j.Source, charset.Span(0, unicode.MaxRune)), []rune(e.value), e.at}
	whole := x.union(0)
	if len(x.rest) > 0 {
		j.Fail(e.at, "the expression has a ) that closes nothing")
	}
	j.Model.Kind = ir.KindNFA
	j.AddNFA(x.t.Automaton(whole), e.line)
	j.EndAutomaton()
}

func (x *expression) skip(r rune) bool {
	found := len(x.rest) > 0 && x.rest[0] == r
	if found {
		x.rest = x.rest[1:]
	}
	return found
}

func (x *expression) union(depth int) regular.Expr {
	x.Nest(x.at, depth)
	choices := []regular.Expr{x.product(depth)}
	for x.skip('+') {
		choices = append(choices, x.product(depth))
	}
	return x.t.Or(choices...)
}

func (x *expression) product(depth int) regular.Expr {
	var factors []regular.Expr
	for len(x.rest) > 0 && !strings.ContainsRune("+*)", x.rest[0]) {
		x.Grow(x.at, len(factors), "parts of a regular expression")
		e := x.atom(depth)
		for x.skip('*') {
			e = x.t.Repeat(e, 0, regular.Unbounded)
		}
		factors = append(factors, e)
	}
	if factors == nil && len(x.rest) == 0 {
		x.Fail(x.at, "the expression ends too soon; in JFLAP + is union, and the empty word is !")
	} else if factors == nil {
		x.Fail(x.at, "an operand is missing before %s; in JFLAP + is union, and the empty word is !", source.Show(string(x.rest)))
	}
	return x.t.Concat(factors...)
}

func (x *expression) atom(depth int) regular.Expr {
	r := x.rest[0]
	switch x.rest = x.rest[1:]; r {
	case '(':
		e := x.union(depth + 1)
		if !x.skip(')') {
			x.Fail(x.at, "the expression has a ( that is not closed")
		}
		return e
	case '!', 'λ', 'ε': // JFLAP shows the empty word as one of the last two, by its settings, and reads that too
		return regular.Empty
	case 'ø', '∅': // as it writes for an automaton that accepts nothing
		return regular.None
	}
	x.Letter(x.at, string(r))
	return x.t.Chars(charset.Span(r, r))
}
