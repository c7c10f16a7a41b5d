package jflap_test

import (
	"testing"

	"github.com/zpump/zpump/frontend"
	"github.com/zpump/zpump/frontend/internal/readtest"
)

func expressionFile(expression string) string {
	return "<structure><type>re</type>\n<expression>" + expression + "</expression></structure>"
}

func TestExpressions(t *testing.T) {
	o := frontend.Options{Format: frontend.JFLAP}
	for expression, want := range map[string]string{
		"ab*+c":    "a ab c",
		"(a+!)b":   "ab b",
		"(λ+a)**":  "a aa ε",
		"a+bø":     "a",
		"a.+&lt;c": "<c a.",
	} {
		if got := readtest.Language(t, readtest.Parse(t, expressionFile(expression), o), 2); got != want {
			t.Errorf("%s: got %s, want %s", expression, got, want)
		}
	}
	readtest.Errors(t, o, []readtest.Message{
		{expressionFile("a+"), "2:1: the expression ends too soon"},
		{expressionFile("(a+)b"), `2:1: an operand is missing before ")b"`},
		{expressionFile("(a"), "2:1: the expression has a ( that is not closed"},
		{expressionFile("a)"), "2:1: the expression has a ) that closes nothing"},
		{expressionFile(""), "1:1: the file has no expression"},
	})
	readtest.Warnings(t, o, []readtest.Message{
		{expressionFile("a|b"), "2:1: in JFLAP the only operators are"},
		{expressionFile("a + b"), "2:1: a blank in an expression is a letter"},
	})
}

func FuzzExpression(f *testing.F) { readtest.Fuzz(f, frontend.JFLAP, expressionFile("(a+b*!)*c")) }
