package bnf_test

import (
	"testing"

	"github.com/zpump/zpump/frontend"
	"github.com/zpump/zpump/frontend/internal/readtest"
)

const nested = "a a b b | a b | ε" // the sentences of S -> aSb | ε, up to four letters

// spellings are the same grammar, as different people write it.
var spellings = []string{
	"S -> aSb | ε", "S→aSb|λ", "S --> a S b | epsilon", "S ::= aSb | \"\"", "S => aSb | Λ", "S := aSb | EPS", "S = aSb | ϵ", "S : aSb | ɛ",
	"S –> aSb |", "S ⟶ | aSb", "S -> aSb ∣ empty", "S \uF0E0 aSb | \uF065", "S -> aSb\nS -> ε", "S -> aSb\n| ε", "S -> aSb |\nε", "S -> aSb\n  -> ε",
	"S -> aSb, S -> ε", "S -> aSb\tS -> ε", "1. S -> aSb\n(2) S -> ε", "• S -> aSb   (1)\n• S -> ε   (2)", "Grammar 1: S -> aSb | ε",
	"G = ({S}, {a, b}, P, S)\nP = {S → aSb, S → ε}", "P = {\n  S → aSb,\n  S → ε\n}", "Tim's exercise 3.2\nL = {a^n b^n | n ≥ 0}\n\nS -> aSb | ε",
	"# one\n// two\n% three\nS -> aSb /* four */ | ε  # the base case", "```\nS -> aSb | ε\n```", `$S \to aSb \mid \varepsilon$ \\`,
	"T -> ε\nS -> aSb | T\nStart symbol: S", "%start S\nT -> ε\nS -> 'a' S 'b' | T", "S' -> aS′b | ε", "S₀ -> aS₀b | ε", "S_1 -> aS_1b | ε",
	"<s> ::= a<s>b | <empty>", "⟨a pair⟩ → a ⟨a  pair⟩ b | ε", "S -> “a” S ‘b’ | ''", "S -> 'a'S'b' | %empty", "s\n  : 'a' s 'b'\n  |\n  ;",
	"a pair = [ 'a', a pair, 'b' ] ;", "(* a (* nested *) comment *) the-pair = [ \"a\" the-pair \"b\" ] .", "[1] s ::= (#x61 s [b-b])? [WFC: none]",
}

func TestSpellings(t *testing.T) {
	for _, text := range spellings {
		readtest.Readings(t, frontend.Options{}, 4, []readtest.Reading{{text, nested}})
	}
}

func TestWords(t *testing.T) {
	readtest.Readings(t, frontend.Options{}, 3, []readtest.Reading{
		{"S -> aS | b", "a a b | a b | b"},
		{"S -> AB\nA -> ab\nB -> c", "a b c"},
		{"E -> E + T | T\nT -> ( E ) | id", "( id ) | id | id + id"},
		{"S -> if S else | other", "if other else | other"},
		{"S -> NP VP\nNP -> dogs\nVP -> sleep | P NP\nP -> in", "dogs in dogs | dogs sleep"},
		{"S -> end-of-line | x-y\nx-y -> 1", "1 | end-of-line"},
		{"S -> <S>S | ε", "< > | ε", `1:6: the brackets of "<S>" are read as letters`},
		{"S -> idS | id", "id | id id | id id id", `1:12: "id" is read as one letter`},
		{"Σ = {ab, c}\nS -> abS | c", "ab ab c | ab c | c"},
		{"S -> aSb | aεb", "a b", "1:12: ε adds nothing"},
		{"S -> a² | b", "a² | b", `1:6: "a²" is read as one letter; there are no powers`},
		{"S -> a | ϕ", "a | ϕ", `1:10: "ϕ" is read as a letter; the empty word is ε`},
		{"S -> x <= x | x := x | S <x", "x := x | x <= x"},
		{"<t> ::= <t> -> <t> | int", "int | int -> int"},
		{"<bar> ::= |\n<bar> ::= \"", `" | |`},
		{`S -> '\' "\"" '/\'`, `\ " /\`},
		{"D -> 0 | 1 | ... | 2 | a..b", "0 | 1 | 2 | a | b"},
		{"S -> ab | ba", "a b | b a", `1:6: "ab" is read as "a b"; --notation spaced`},
		{"S -> cat | dog", "cat | dog", `1:6: "cat" is read as one letter; --notation compact`},
		{"S -> aS | id", "a a id | a id | id", `1:11: "id" is read as one letter`},
		{"Start -> aStartb | c", "a c b | c", `1:10: "aStartb" is read as "a Start b"`},
		{"S -> 0S1 | S1\nS1 -> 1", "0 1 | 1", `1:6: "0S1" is read as "0 S1", with the longest names`},
		{"S -> 'ab' | 'a' 'b'", "a b | ab", `1:6: the string "ab" is read as one letter`},
		{"S -> AB | a\nA -> b", "a", `1:6: "B" has no rule, so it derives nothing`},
		{"<s> ::= <number>", "<number>", `1:9: "<number>" has no rule, and is read as a letter`},
		{"Expr -> Trem | Term\nTerm -> 1", "1 | Trem", `1:9: "Trem" has no rule, and is read as a letter; did you mean "Term"?`},
		{"E -> λ x E | x", "x | λ x x", `1:6: "λ" is read as a letter`},
		{"S -> aS | e", "a a e | a e | e", `1:11: "e" is read as a letter; the empty word is ε`},
		{"S -> 'ε' 'a'", "ε a", "1:6: in quotes, ε is a letter"},
		{"Σ = {ab, B}\nS -> aS | ab | B", "B | a B | a a B | a a ab | a ab | ab"},
		{"alphabet a b\nstart S\nS -> a S b | eps", "a b | ε"},
		{"S -> a + ε", "a +", "1:10: ε adds nothing"},
		{"digit -> 0-1", "0 | 1", "1:10: 0-1 is read as a range"},
		{"S -> a | ∅", "a", "1:10: ∅ is read as no word at all"},
	})
	readtest.Readings(t, frontend.Options{Notation: "spaced"}, 3, []readtest.Reading{{"S -> aSb | ab", "aSb | ab"}})
	readtest.Readings(t, frontend.Options{Notation: "compact"}, 3, []readtest.Reading{{"S -> id | 'cat'", "c a t | i d"}})
}

func TestPunctuation(t *testing.T) {
	readtest.Readings(t, frontend.Options{}, 3, []readtest.Reading{
		{"A -> 0A1 | B\nB -> #", "# | 0 # 1"},
		{"E -> E / x\nE -> x", "x | x / x"},
		{"L -> L , x | x", "x | x , x"},
		{"S -> x = E ;\nE -> ε", "x = ;"},
		{"S -> ( S | x", "( ( x | ( x | x"},
		{"S -> '(' S* ')'", "( )"},
		{`a = 2 * "x", {"y"}- | b - "1"; b = "1" | "2";`, "2 | x x y"},
		{"a ::= [+-]? '0' [^#x0-#x60#x62-#x10FFFF] [1-1]?", "+ 0 a | - 0 a | 0 a | 0 a 1"},
		{`a ::= [#x30\] '\'[\]]`, `0 \ ] | \ \ ]`},
		{`a ::= #x30 [\d]`, `0 \ | 0 d`, `1:12: a class has no \d`},
		{"a ::= 'xy' [0-0]{0,1}", "x y | x y 0"},
		{"S -> [S]S | ε", "[ ] | ε", `1:6: "[" is read as a letter; --notation ebnf`},
		{"S -> a*", "a *", `1:7: "*" is read as a letter; --notation ebnf`},
		{"S -> 'a'* 'b'", "a a b | a b | b", `1:9: "*" is read as an operator of EBNF; --notation textbook`},
		{"<e> → x {(+ | -) x}", "x | x + x | x - x", `1:9: "{" is read as an operator`},
		{"E -> ( E ) | 'x'", "( x ) | x", `1:6: "(" is read as a letter, though others have quotes`},
		{"D -> [0-1]", "0 | 1", `1:6: "[0-1]" is read as a class of characters`},
		{"S -> aS / b", "a a b | a b | b", `1:9: "/" is read as the bar`},
		{"E -> E || x | x", "x | x || x", `1:8: "||" is read as a letter`},
		{"S -> a;\nS -> b;", "a | b", `1:7: ";" is read as the end of the rule`},
		{"S -> a, b", "a , b", "1:7: this comma is read as a letter"},
		{"S -> aA/b\nA -> ε | b", "a / b", `1:8: "/" is read as a letter; "|" separates`},
		{"S -> aS + b", "", `1:9: "+" is read as a letter; "|" separates`, `1:1: the start, "S", derives nothing`},
		{"S -> a   (base case)", "", "1:10: these parentheses and their words are read as letters"},
		{`a = {"x"}+, {"y", {"z"}?}? ;`, "x | x x | x x x | x x y | x y | x y z"},
		{`a = 2*"x"`, "x x", "1:5: this is read as exactly 2 rounds"},
		{"S -> a^2", "a ^ 2", `1:7: "^" is read as a letter`},
		{"S -> 'a' [0.5] -- one half", "a"},
		{"<n> ::= <d> {<d>}\n<d> ::= 1", "1 | 1 1 | 1 1 1", `1:13: "{" is read as an operator`},
		{"S -> a # b", "a # b", `1:8: "#" is read as a letter`},
		{"S -> a # first", "a", "1:8: the rest of this line is read as a comment"},
	})
	readtest.Readings(t, frontend.Options{Format: frontend.EBNF}, 3, []readtest.Reading{{"list ::= x {, x}", "x | x , x"}})
	readtest.Readings(t, frontend.Options{Notation: "ebnf"}, 3, []readtest.Reading{{"S -> a[b]c*", "a | a b | a b c | a c | a c c"}})
	readtest.Readings(t, frontend.Options{Notation: "w3c"}, 3, []readtest.Reading{{"S -> a[bc]", "a b | a c"}})
	readtest.Readings(t, frontend.Options{Format: frontend.EBNF, Notation: "textbook"}, 3, []readtest.Reading{{"S -> ['a']", "[ a ]"}})
}

func TestLayout(t *testing.T) {
	readtest.Readings(t, frontend.Options{}, 3, []readtest.Reading{
		{"S = AB\nA -> a", "a", "1:1: this line is skipped as a title"},
		{"S -> a\n     b", "a b", "2:6: this line is read as going on with the alternative above"},
		{"Stmt:\n  x\n  y Stmt", "x | y x | y y x", "3:3: each line is read as one alternative"},
		{"A -> aS | a\nS -> bA", "a | a b a", `2:1: the start is the first rule, "A", and not "S"`},
		{"P -> S P | S\nS -> a", "a | a a | a a a"},
		{"G = (V, T, A, P)\nA -> aP | a\nP -> bA", "a | a b a"},
		{"G = (V, T, S, P)\nA -> aP | a\nP -> bA", "a | a b a"},
		{"A -> a\nS -> AA", "a", `2:1: the start is the first rule, "A", which does not use "S"`},
	})
	readtest.Readings(t, frontend.Options{Start: "<t>"}, 3, []readtest.Reading{{"<s> ::= <t> <t>\n<t> ::= x", "x"}})
}

func TestTitlesNameTheStart(t *testing.T) {
	for _, title := range []string{"G = ({A, B}, {a, b}, P, B)", "G = (V, T, B, P)", "The start symbol is B.", "Here B is the start variable", "Start:B"} {
		text := title + "\nA -> aB | a\nB -> bA"
		readtest.Readings(t, frontend.Options{}, 3, []readtest.Reading{{text, "b a", `1:1: the start is "B", as this line says`}})
		readtest.Readings(t, frontend.Options{Start: "A"}, 3, []readtest.Reading{{text, "a | a b a"}})
	}
}

func TestModelsKeepTheirMeaning(t *testing.T) {
	for _, o := range []frontend.Options{{}, {Format: frontend.CFG}, {Format: frontend.EBNF}} {
		readtest.Readings(t, o, 3, []readtest.Reading{{"S -> T # a comment\nT -> a [b]\nstart S\nKind: \"cfg\"", "a b"}})
	}
	readtest.Readings(t, frontend.Options{Start: "T"}, 3, []readtest.Reading{
		{"kind cfg\nstart S\nS -> T T\nT -> a", "a"},
		{"kind nfa\nstart p\nfinal p\np -> q : a", "ε", "0:0: --start is ignored"},
	})
	readtest.Errors(t, frontend.Options{}, []readtest.Message{
		{"start p\nfinal q\np -> q", "1:1: the model has no kind"},
		{"p -> q : a\nq -> p", "1:1: the model has no kind"},
		{"counters x\nS -> a S / x+1 | eps", "1:1: the model has no kind"},
	})
}

func TestErrors(t *testing.T) {
	readtest.Errors(t, frontend.Options{Format: frontend.CFG}, []readtest.Message{
		{"Just a title", "0:0: the grammar has no rules"},
		{"S -> aSBC | aBC\nCB -> BC", "2:1: this rule has several symbols before its arrow"},
		{"a B -> a b", "1:1: expected one nonterminal before the arrow"},
		{"S -> aB\na B -> a b", "2:1: expected one nonterminal before the arrow"},
		{"S -> aA A -> b", "1:11: a second arrow"},
		{"S -> AB\nA = a", `2:1: expected a rule with "->"`},
		{"S -> a\nwhere a is a letter", `2:1: expected a rule with "->"`},
		{"S <- 'a' S / ''", "1:3: this is the arrow of a parsing expression grammar"},
		{"S -> a 'b", "1:8: this string has no closing quote"},
		{"S -> A | B | ...", "1:14: cannot tell what the dots leave out"},
		{`S \to \alpha`, "1:7: of LaTeX's commands only"},
		{"S -> \uF061", "1:6: the character U+F061 is not printable"},
		{"S -> \x1b[1ma", "1:6: the character U+001B is not printable"},
		{"start T\nS -> a", `1:1: there is no rule "T" to start with`},
		{`a = "x", ? any letter ? ;`, "1:10: the special sequence"},
		{`a = {"x"} - "x" ;`, "1:11: a difference is read only between sets"},
		{`a = {b}- ; b = "x" | ;`, "1:5: the empty word can be taken from a repeat"},
		{`a = ("x" ;`, `1:5: this "(" has no closing ")"`},
		{`a = "x" 1*b`, "1:9: this is a repeat of ABNF"},
		{`a = 2*3"x"`, "1:5: this is a repeat of ABNF"},
		{`S -> aS | \e`, "1:11: of LaTeX's commands only"},
		{`a = "x" & "y" ;`, `1:9: "&" is no operator of EBNF`},
		{`a = "x" %x30`, `1:9: "%" is no operator of EBNF; if the file is ABNF`},
		{"a ::= #x110000", "1:7: expected a character from #x0 to #x10FFFF"},
	})
	readtest.Errors(t, frontend.Options{Notation: "ebnf,textbook"}, []readtest.Message{{"S -> a", "0:0: the notation cannot be both"}})
	readtest.Errors(t, frontend.Options{Notation: "iso"}, []readtest.Message{{"S -> a", `0:0: unknown notation "iso"`}})
}

func FuzzCFG(f *testing.F) {
	readtest.Fuzz(f, frontend.CFG, append([]string{"a: !b ','.c+ ~ 2 -> d\n?b: /x/i", "S -> ['0'-'9'] \\\n <S>S | (* a | b *) | # c d", "S = a, (b, c) * d; T = /* any */ ."}, spellings...)...)
}

func FuzzEBNF(f *testing.F) {
	readtest.Fuzz(f, frontend.EBNF, `a = 3 * "x", {b}-, ? s ?, "a".."c" - "b"; b = ;`, `a ::= [^"\]] ('x' | a){1,2}+ - #x20`)
}
