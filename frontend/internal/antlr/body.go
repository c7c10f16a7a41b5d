package antlr

import (
	"strings"

	"github.com/zpump/zpump/frontend/internal/rules"
	"github.com/zpump/zpump/internal/syntax/source"
)

// readBody appends the tokens of a parser rule up to its semicolon to body, without actions, labels and options.
func (f *file) readBody(body []rules.Token) []rules.Token {
	for !f.Skip(";") {
		if f.skipAnnotation() {
			continue
		}
		t := rules.Token{At: f.Pos}
		switch {
		case f.Sees("'"):
			t.Expr = rules.NewLiteral(f.Source, t.At, f.Quoted())
		case f.Sees(".."):
			f.Fail(t.At, "a range of characters belongs in a lexer rule, whose name starts with a capital")
		case f.Sees("["):
			f.Fail(t.At, "a set of characters belongs in a lexer rule, whose name starts with a capital")
		case f.Skip("."):
			t.Expr = &rules.Expr{Kind: rules.AnyToken, At: t.At}
		case !f.Done() && strings.Contains("()|?*+~", f.Text[t.At:t.At+1]):
			t.Mark = rules.Mark(f.Text[t.At])
			f.MoveTo(t.At + 1)
		default:
			t.Expr = f.reference()
			if f.Skip("=") || f.Skip("+=") { // it was a label
				continue
			}
		}
		t.End = f.Last
		f.count()
		body = append(source.Reserve(f.Source, t.At, body, 1), t)
		f.skipAfter(t)
	}
	return body
}

// skipAnnotation moves past an action, a predicate, a label of an alternative or options, if one comes next.
func (f *file) skipAnnotation() bool {
	switch at := f.Pos; {
	case f.Sees("{"):
		if f.readCode('{'); f.Skip("?") && f.predicate == source.Nowhere {
			f.predicate = at
		}
	case f.Sees("<"):
		f.skipElementOptions()
	case f.Skip("#"):
		f.name("the label of the alternative")
	default:
		return false
	}
	return true
}

// skipAfter moves past what belongs to a token and says nothing of the language.
func (f *file) skipAfter(t rules.Token) {
	switch {
	case t.Mark == '(' && (f.Sees(":") || f.Sees("@") || f.PeekWord("") == "options"):
		if ahead := *f.Cursor; !ahead.Skip("options") || ahead.Sees("{") {
			f.skipPrequel()
		}
	case t.Mark == '?' || t.Mark == '*' || t.Mark == '+':
		f.Skip("?") // not greedy
	case t.Mark == rules.Atom && t.Expr.Kind == rules.Name && f.Sees("["):
		f.readCode('[')
	}
}

// reference reads the name of a rule or a token.
func (f *file) reference() *rules.Expr {
	e := &rules.Expr{Kind: rules.Name, At: f.Pos}
	switch e.Name = f.name(`a symbol, or ";" at the end of the rule`); {
	case f.Sees(":"):
		f.Fail(e.At, `the rule before %s has no ";" at its end`, source.Show(e.Name))
	case e.Name == "EOF":
		e.Kind = rules.EndOfInput
	case isTokenName(e.Name):
		e.Kind = rules.Letter
	}
	return e
}
