package gbnf_test

import (
	"testing"

	"github.com/zpump/zpump/frontend"
	"github.com/zpump/zpump/frontend/internal/readtest"
)

var options = frontend.Options{Format: frontend.GBNF}

func TestReadings(t *testing.T) {
	readtest.Readings(t, options, 4, []readtest.Reading{
		{"a-pair ::= \"a\" root \"b\"\nroot ::= a-pair | \"\"", "a a b b | a b | ε"},
		{`root ::= "ab"+ | "c"?`, "a b | a b a b | c | ε"},
		{`root ::= "a"{2} | "b"{3,} | "c"{ 0 , 1 }`, "a a | b b b | b b b b | c | ε"},
		{`root ::= "a"{2}{1,2} | "b"?{2} "c" | "d"{2}? "e"{0}`, "a a | a a a a | b b c | b c | c | d d | ε"},
		{`root ::= "\x41\u00e9\U0001F600" | "\t\"\\" | "\x414"`, "\t \" \\ | A 4 | A é 😀"},
		{`root ::= [a-b] | [c-] | [\]#] | [\x30^]`, "# | - | 0 | ] | ^ | a | b | c"},
		{`root ::= [^\x00-\x60b-\U0010FFFF] "#" # a comment | "b"`, "a #"},
		{"root ::= | \"a\"", "a | ε"},
		{"root ::= (\"a\" |) \"b\" |", "a b | b | ε"},
		{"root ::=\n  \"a\" | # more\n\n  ( \"b\" # within\n \"c\" )\n", "a | b c"},
		{"root ::= \"a\"\n  | \"b\"", "a | b"},
		{"root ::= \"\u00a0e\u0301\"", "\u00a0 e \u0301"},
		{"root ::= \"a\"\nroot ::= \"b\"", "b", `2:1: as in llama.cpp, this rule replaces the one for "root" on line 1`},
		{"other ::= missing\nroot ::= \"a\"", "a", `1:1: "other" is never reached from the start, "root"`},
	})
	readtest.Readings(t, frontend.Options{Format: frontend.GBNF, Start: "one", Alphabet: []string{"a", "\n"}}, 2,
		[]readtest.Reading{{"one ::= . | [^a] [^\\n]", "\n | \n a | a"}})
}

func TestClassesHaveNoSurrogates(t *testing.T) {
	for _, src := range []string{`root ::= .`, `root ::= [^a] | "a"`, `root ::= [\x00-\U0010FFFF]`} {
		if got := readtest.AlphabetSize(readtest.Parse(t, src, options)); got != 0x110000-0x800 {
			t.Errorf("%s has %d characters", src, got)
		}
	}
}

func TestErrors(t *testing.T) {
	readtest.Errors(t, options, []readtest.Message{
		{"", "0:0: the grammar has no rules"},
		{`start ::= "a"`, `1:1: there is no rule "root"`},
		{`root = "a"`, "1:1: expected a rule"},
		{"root ::= \"a\"\n  \"b\"", "2:3: expected a rule"},
		{"root ::= \"a\" |\nb ::= \"b\"", "2:1: the rule before this one goes on here"},
		{"root ::=\nb ::= \"b\"", "2:1: the rule before this one goes on here"},
		{"root ::= (\"a\"\nb ::= \"b\"", `1:6: this rule has a "(" with no closing`},
		{`root ::= "a" b ::= "b"`, "1:16: a rule starts a line"},
		{`root ::= "a")`, `1:13: this ")" closes nothing`},
		{`root ::= <think> "a"`, "1:10: a token such as <think>"},
		{`root ::= !<[7]>*`, "1:10: a token such as <think>"},
		{`root ::= 'a'`, "1:10: expected a name, a string in double quotes"},
		{`root ::= "a`, "1:10: this string has no closing quote"},
		{`root ::= [a\`, `1:10: this class has no closing "]"`},
		{`root ::= []`, "1:10: this class has no characters"},
		{`root ::= [z-a]`, "1:11: this range runs backwards"},
		{`root ::= [\d]`, "1:11: GBNF has no such escape"},
		{`root ::= "\x4"`, `1:11: expected 2 hexadecimal digits after \x`},
		{`root ::= "\U00110000"`, `1:11: expected 8 hexadecimal digits`},
		{`root ::= "a"{,2}`, "1:13: expected a repeat"},
		{`root ::= "a"{3,2}`, "1:13: this repeat asks for at least 3 and at most 2"},
		{`root ::= *`, `1:10: the operator "*" has nothing before it`},
		{"root ::= iten\nitem ::= .", `1:10: there is no rule "iten"; did you mean "item"?`},
	})
}

func FuzzGBNF(f *testing.F) {
	readtest.Fuzz(f, frontend.GBNF, "root ::= (a-b | [^\"\\x00-\\x1f] .){1,3}+ # c\na-b ::= |\n \"\\u00e9\"? root*")
}
