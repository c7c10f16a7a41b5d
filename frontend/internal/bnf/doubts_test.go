package bnf_test

import (
	"strings"
	"testing"

	"github.com/zpump/zpump/frontend"
	"github.com/zpump/zpump/frontend/internal/readtest"
	"github.com/zpump/zpump/internal/syntax/charset"
)

var asEBNF = frontend.Options{Format: frontend.EBNF}

func TestRangesInQuotes(t *testing.T) {
	readtest.Readings(t, frontend.Options{}, 3, []readtest.Reading{
		{"s ::= [a-a] d\nd ::= ['0'-'1']", "a 0 | a 1"},
		{`d ::= ["0"-"1", "_"] ['\n' 'a' - 'a']`, "0 \n | 0 a | 1 \n | 1 a", `1:7: …is read as a class of characters; --notation ebnf makes it an option`},
		{`d = "0"-"1" ;`, "0 | 1", `1:5: "0"-"1" is read as a range`},
		{`d = "0" - "1" ;`, "0", "1:9: this is read as a difference, which takes nothing away"},
		{`d = ("0" | "1" | "2")-"0"-"1" ;`, "2"},
		{`d = ["0".."1"] ;`, "0 | 1 | ε"},
		{`s ::= "a" [ID]`, "a D | a I", `1:11: "[ID]" is read as a class`},
		{`d ::= [0..2]`, "0 | 2", `1:7: the dots, commas or bars in "[0..2]" are read as members`},
		{`d ::= ['+' '-'] [0-0]`, "+ - 0 | 0", "1:7: these brackets are read as an option, though others hold a class"},
		{`s ::= [a-a] [eE]`, "a E | a e"},
	})
	readtest.Readings(t, frontend.Options{Notation: "ebnf"}, 1, []readtest.Reading{{"d ::= ['0'-'1']", "0 | 1 | ε", "1:8: '0'-'1' is read as a range"}})
}

func TestCommentsInRules(t *testing.T) {
	const emptied = "this is read as a comment, which leaves the alternative empty"
	readtest.Readings(t, frontend.Options{}, 2, []readtest.Reading{
		{"S -> a | /* empty */", "a | ε"},
		{"S -> a T\nT -> (* nothing at all follows *)\nT -> b", "a | a b", "2:6: " + emptied},
		{"S -> a |\n# the next part\nS -> b", "a | b | ε"},
		{"S -> a | # the first\n  b  # the second one", "a | b"},
		{"s = '+' (* | '-' *) ;", "+"},
		{"S -> a | /* any non-empty word */", "a | ε", "1:10: " + emptied},
		{"E -> (*E) | (E*) | a", "a | ε", "1:6: " + emptied},
		{"stmt -> id | # define name", "id | ε", "1:14: " + emptied},
		{"S -> a |\n  -- S", "a | ε", "2:3: " + emptied},
		{"E -> a | E (*E) | (E*)", "a", `1:12: this is read as a comment, up to "*)"`},
		{"expr -> id | expr -- expr expr", "id", `1:19: the rest of this line is read as a comment; in quotes, "--" is a letter`},
		{"S -> 'a' // 'b' | 'c'", "a", `1:10: the rest of this line is read as a comment; in quotes, "//" is a letter`},
		{"S -> a | b ; the base case", "a", `1:12: ";" and the words after it are read as letters`},
		{"<l> ::= any letter", "any letter", `1:9: "any letter" is read as symbols`},
		{"s = 'a' ; t = /* a tab */ ;", "a", `1:11: …does not use "t"`},
	})
	readtest.Errors(t, asEBNF, []readtest.Message{
		{"id = l { l } .\nl = /* a letter of Unicode */ .", "2:5: this comment is all that its rule has"},
	})
}

func TestCommentsThatSayEmpty(t *testing.T) {
	for _, c := range []string{"/* empty */", "(* nothing *)", "/* epsilon */", "/* ε */", "// empty", "/* lambda */", "/* none */", "/* null */", "/**/", "// ε", "# empty"} {
		readtest.Readings(t, frontend.Options{}, 2, []readtest.Reading{
			{"S -> a | " + c, "a | ε"},
			{"S -> a T\nT -> " + c, "a"},
			{"s : " + c + "\n  | 'a'\n  ;", "a | ε"},
			{"s = 'a', t ;\nt = " + c + "\n  ;", "a"},
			{"<s> ::= a <t>\n<t> ::= " + c, "a"},
		})
	}
}

func TestEmptyCommentsNeedNoBlank(t *testing.T) {
	readtest.Readings(t, frontend.Options{}, 2, []readtest.Reading{{"S -> a|/* empty */", "a | ε"}, {"S->aT\nT->/**/", "a"}, {"S -> a|(*nothing*)", "a | ε"}})
}

func TestDotsWithAStep(t *testing.T) {
	for _, c := range []struct{ text, letters, warning string }{
		{"<even> ::= 0 | 2 | ... | 8", "02468", ""},
		{`odd = "1" | "3" | "5" | … | "9" ;`, "13579", ""},
		{"D -> 0 | 2 | ... | 5", "02345", ""},
		{"D -> '.' | '0' | ... | '4'", "01234", ""},
		{"D -> x 0 | 2 | ... | 6", "023456", ""},
		{"D -> 1 | 2 | 4 | ... | 8", "1245678", `every character from "4" to "8", and not as steps of 2`},
		{"D -> 0 | ... | 4 | 6", "012346", "steps of 2"},
		{"L -> a | c | ... | g", "acdefg", "steps of 2"},
	} {
		m, warnings, err := frontend.Parse(t.Context(), "m", []byte(c.text), frontend.Options{})
		if err != nil {
			t.Fatal(err)
		}
		letters, index := "", charset.NewIndex(m.Alphabet)
		for _, a := range "0123456789abcdefgh" {
			if _, ok := index.Letter(string(a)); ok {
				letters += string(a)
			}
		}
		if letters != c.letters || len(warnings) != min(len(c.warning), 1) || c.warning != "" && !strings.Contains(warnings[0].Message, c.warning) {
			t.Errorf("%s: got %s, %v", c.text, letters, warnings)
		}
	}
}

func TestIndexOrDigit(t *testing.T) {
	readtest.Readings(t, frontend.Options{}, 2, []readtest.Reading{
		{"S0 -> S | ε\nS -> S0 | S1 | 1", "1 | 1 1 | ε", `2:6: "S0" is read as the nonterminal of that name, and not as "S 0"`},
		{"S -> A0 | A1\nA -> 1\nA0 -> 0", "0 | 1 1", `1:6: "A0" is read as the nonterminal`},
		{"S0 -> S\nS -> aS0 | 1", "1 | a 1", `2:6: "aS0" is read as "a S0", with the longest names`},
		{"S0 -> S | ε\nS -> S0 | S 1", "1 | 1 1 | ε"},
		{"S -> S1 | S2\nS1 -> 0\nS2 -> 1", "0 | 1"},
		{"S0 -> S\nS -> S0 | aS | b", "a b | b"},
	})
}

func TestEquationNumbers(t *testing.T) {
	const kept = ` is read as a part of the rule, and not as its number`
	readtest.Readings(t, frontend.Options{}, 4, []readtest.Reading{
		{"S -> aSb (1)\nS -> ε (2)", nested},
		{"S -> aSb (1)\r\nS -> ε   (2)\r\n", nested},
		{"Exercise (7)\nS -> aSb (3.4)\n  | ε (3.5) # the base case", nested},
		{"S -> f (1)", "f ( 1 )", `1:8: "(1)"` + kept},
		{"S -> f (1)\nS -> g", "f ( 1 ) | g", `1:8: "(1)"` + kept},
		{"S -> f (0)\nS -> f (1)", "f ( 0 ) | f ( 1 )", `1:8: "(0)"` + kept},
		{"S -> f(1)\nS -> f(2)", "f ( 1 ) | f ( 2 )"},
		{"S -> (1)\nS -> a | (2)", "( 1 ) | ( 2 ) | a"},
	})
}

func TestSubscriptsInBraces(t *testing.T) {
	readtest.Readings(t, frontend.Options{}, 3, []readtest.Reading{
		{`S_{1} \to d`, "d"},
		{"S &\\to aS_{1}b \\mid S_1 \\\\\nS_{1} &\\to d", "a d b | d"},
		{"S -> A_{p,q}A_{1}0\nA_{p, q} -> a_{10}\nA_1 -> b", "a_{10} b 0"},
		{"s = a_{b} ; a_ = 'a' ; b = 'b' ;", "a | a b | a b b"},
	})
	readtest.Errors(t, frontend.Options{Format: frontend.CFG}, []readtest.Message{
		{`S^{1} \to d`, "1:1: expected one nonterminal before the arrow; a name may have"},
		{`aS_{1} b \to d`, "1:1: expected one nonterminal before the arrow; a grammar with more"},
	})
}

func TestSignsOfArithmetic(t *testing.T) {
	const letter = " is read as a letter; --notation ebnf"
	readtest.Readings(t, frontend.Options{}, 3, []readtest.Reading{
		{"E -> E+T | T\nT -> T*F | F\nF -> (E) | a", "( a ) | a | a * a | a + a"},
		{"<e> ::= <t>+<e> | <t>\n<t> ::= a", "a | a + a"},
		{"S -> a+S | b", "a + b | b", `1:7: "+"` + letter},
		{"S -> A*B\nA -> a\nB -> b", "a * b", `1:7: "*"` + letter},
		{"R -> R+R | R* | a", "a | a * | a * * | a + a", `1:13: "*"` + letter},
	})
}

func TestIdleOperators(t *testing.T) {
	readtest.Readings(t, asEBNF, 5, []readtest.Reading{
		{"S = a, (b, c), d;", "a b c d"},
		{"S = (a, (b)) | (c);", "( c ) | a b"},
		{"S = f (a, b);", "f ( a b )", "1:9: this comma is read as ISO's sign for a sequence"},
		{"S = ({a}-, [b]), c, c, c;", "a a c c c | a b c c c | a c c c"},
		{"s = t, t; t = a;", "a a"},
		{"S = a - b;", "a - b", `1:7: "-" is read as a letter; it is ISO's exception`},
		{"S ::= a (b c)", "a ( b c )", "1:9: these parentheses are read as letters"},
		{"S ::= a * b", "a * b", `1:9: "*" is read as a letter`},
		{`s = "a" *"b"`, "a a a a b | a a a b | a a b | a b | b", `1:9: "*" is read as repeating what is before it; --from abnf`},
	})
	readtest.Readings(t, frontend.Options{}, 6, []readtest.Reading{
		{"S -> ( a b ) * c", "( a b ) * c", `1:14: "*" is read as a letter`},
		{"S -> ( a ) * c", "( a ) * c"},
	})
	readtest.Readings(t, frontend.Options{Notation: "ebnf"}, 3, []readtest.Reading{
		{"S -> ( a b ) * c", "a b c | c"},
		{"S -> ( a b ) c | ( d )", "( d ) | a b c"},
		{"S -> a + b", "a a b | a b", `1:8: "+" is read as an operator`},
		{"S -> a { * a }", "a | a * a"},
	})
}

func TestLinesAndNames(t *testing.T) {
	readtest.Readings(t, frontend.Options{}, 3, []readtest.Reading{
		{"S -> 'a' \\\n'b' | \\\n  'c'", "a b | c"},
		{"S -> a \\\n  b", "a b", "1:8: this backslash is read as joining two lines"},
		{"S -> a | \\\n  | b\nS -> c \\", `\ | a | b | c \`},
		{"s:\n  | 'a'\n  | 'b'", "a | b | ε", "2:3: the alternative before this bar is read as the empty word"},
		{"s:\n  | 'a'\n  ;", "a | ε"},
		{"S -> VP\nVP -> 'go' | 'go' PP", "go | go PP", `2:19: "PP" has no rule, and is read as a letter, though in NLTK it derives nothing`},
		{"stmt -> 'go' NUMBER", "go NUMBER"},
		{"S -> a | epsS", "a", `1:10: "epsS" is read as "e p s S"; eps is the empty word only with blanks around it`},
		{"S -> aepsb", "aepsb", `1:6: "aepsb" is read as one letter; eps is the empty word`},
		{"expr -> exprterm | term\nterm -> x", "exprterm | x", `1:9: "exprterm" is read as one letter; the names of rules in it need blanks`},
		{"<pair> ::= <item> item\n<item> ::= item", "item item", `1:19: "item" is read as a letter; the rule of that name has angle brackets`},
		{"s ::= 'a' . 'b'", "a . b", `1:11: "." is read as a letter, though others have quotes`},
		{"form -> information | x", "information | x"},
		{"item ::= '(' root ')' | 'x'\nroot ::= item ','", "x", `2:1: the start is the first rule, "item", and not "root"`},
		{"root ::= '<' .", "<", "1:14: this dot is read as the end of the rule; --from gbnf"},
	})
}

func TestForeignNotationsAreRefused(t *testing.T) {
	const lark, peg = "…Lark", "…parsing expression grammar"
	readtest.Errors(t, frontend.Options{}, []readtest.Message{
		{`start: "a" ~ 2..3`, "1:12:" + lark},
		{`start: "a"i`, "1:8:" + lark},
		{`start: "a" -> first | "b"`, "1:12:" + lark},
		{`start: "a" /b+/ "c"`, "1:12:" + lark},
		{"start: WORD\nWORD: /\\w+/", "2:1:" + lark},
		{"?start: a a\na: \"x\"", "1:1:" + lark},
		{"start: \"a\" NUMBER\n%import common.NUMBER", "2:1:" + lark},
		{"a: &'x' b\nb: 'x'", "1:4:" + peg},
		{"a: 'x' !b\nb: 'x'", "1:8:" + peg},
		{"a: 'x' ~ b\nb: 'x'", "1:8:" + peg},
		{"a: ','.b+\nb: 'x'", "1:7:" + peg},
		{"a[int]: b b\nb: 'x'", "1:1:" + peg},
		{`a = left:"x" { return left; }`, "1:9:" + peg},
		{"a \"a word\"\n  = \"x\"", "1:1:" + peg},
		{`a = { "x" ~ "y" }`, "1:11:" + peg},
		{"a = { \"x\" | b }\nb = { \"y\" }", "1:5:" + peg},
		{"a: ! 'x' b\nb: 'x'", "1:4:" + peg},
		{`a = @{ "x" }`, "1:1:" + peg},
		{"S -> !A 'b' / 'c'\nA -> 'a'", "1:6:" + peg},
		{"my-rule <- 'a'", "1:3:" + peg},
	})
	for name, want := range map[string]string{"m.lark": "Lark", "m.pest": "parsing expression", "m.PEGJS": "parsing expression"} {
		text := []byte("// a comment\na: \"x\"")
		if _, _, err := frontend.Parse(t.Context(), name, text, frontend.Options{}); err == nil || !strings.Contains(err.Error(), name+":2:1: ") || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v", name, err)
		}
		if _, _, err := frontend.Parse(t.Context(), name, text, asEBNF); err != nil {
			t.Errorf("%s as EBNF: %v", name, err)
		}
	}
}

func TestForeignMarksMayBeLetters(t *testing.T) {
	readtest.Readings(t, frontend.Options{}, 2, []readtest.Reading{
		{"E -> !E | ~E | E & E | E / E | a", "! a | a | ~ a"},
		{"E -> &E E | !(E) | a", "a"},
		{"e: !e | &e | e & e | e ~ e | 'a'", "! a | & a | a"},
		{"e: '!' e | e '&' e | e '~' '2' | '/'", "! / | /"},
		{"e: e & !t | !e t | 'a'\nt: 'b'", "a"},
		{"S -> !'0' | '0' & '1'", "! 0"},
		{"n: n! | 'a'", "a | a !"},
		{"Exercise 3.2: a list\n% import this later\nS -> a", "a"},
		{"/*\n?old: x\n*/\ns: 'a' | 'b'", "a | b"},
	})
}
