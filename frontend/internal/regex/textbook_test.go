package regex_test

import (
	"math/rand/v2"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/zpump/zpump/frontend"
	"github.com/zpump/zpump/frontend/internal/readtest"
	"github.com/zpump/zpump/ir"
)

var textbook = frontend.Options{Format: frontend.Textbook}

// randomExpression returns an expression over a and b as some textbook writes it, and in Go's syntax.
func randomExpression(rnd *rand.Rand, depth int) (written, pattern string) {
	oneOf := func(spellings ...string) string { return spellings[rnd.IntN(len(spellings))] }
	if depth == 0 {
		i := rnd.IntN(9)
		return []string{"a", "b", "a", "b", "a", "b", oneOf("ε", "λ", `\epsilon `), oneOf("∅", "{}"), oneOf("Σ", "{a, b}")}[i],
			[]string{"a", "b", "a", "b", "a", "b", "()", `[^\s\S]`, "[ab]"}[i]
	}
	x, p := randomExpression(rnd, depth-1)
	y, q := randomExpression(rnd, rnd.IntN(depth))
	switch rnd.IntN(7) {
	case 0, 1:
		return "(" + x + oneOf("+", " + ", "∪", " | ", " U ") + y + ")", "(" + p + "|" + q + ")"
	case 2, 3:
		return "(" + x + oneOf("", " ", "·") + y + ")", "(" + p + q + ")"
	case 4:
		return x + oneOf("*", "^*", "∗", "^{*}", " *"), "(" + p + "*)"
	case 5:
		return x + oneOf("^+", "⁺"), "(" + p + "+)"
	}
	return x + oneOf("^2", "² ", "^{2}", "^(2)"), "(" + p + "{2})"
}

func TestTextbookExpressionsMatchAsPackageRegexpDoes(t *testing.T) {
	words := []string{""}
	for i := 0; len(words[i]) < 4; i++ {
		words = append(words, words[i]+"a", words[i]+"b")
	}
	rnd := rand.New(rand.NewPCG(1, 1))
	for range 500 {
		written, pattern := randomExpression(rnd, rnd.IntN(5))
		re := regexp.MustCompile("^" + pattern + "$")
		var want []string
		for _, word := range words {
			if re.MatchString(word) {
				want = append(want, strings.Repeat("ε", max(0, 1-len(word)))+word)
			}
		}
		slices.Sort(want)
		m := readtest.Parse(t, written, frontend.Options{Format: frontend.Textbook, Alphabet: []string{"a", "b"}})
		if got := readtest.Language(t, m, 4); got != strings.Join(want, " ") {
			t.Fatalf("%s has %s, and %s has %v", written, got, pattern, want)
		}
	}
}

func TestTextbookExpressionsAsTyped(t *testing.T) {
	for text, want := range map[string]string{
		"0 + 1 0*":                      "0 1 10 100",
		"(0+1)+":                        "0 00 000 001 01 010 011 1 10 100 101 11 110 111",
		"# Task 2\nR = a? b\n// mine\n": "ab b",
		"a +\n b\n + c":                 "a b c",
		`$\{a\}^* \cup \emptyset$`:      "a aa aaa ε",
		`a \+ "*"`:                      "a+*",
		"[a+b]c + eps":                  "ac bc ε",
	} {
		m, warnings, err := frontend.Parse(t.Context(), "m.re", []byte(text), frontend.Options{})
		if err != nil || warnings != nil || readtest.Language(t, m, 3) != want {
			t.Errorf("%q: got %v, %v", text, warnings, err)
		}
	}
}

func TestTextbookMessages(t *testing.T) {
	readtest.Errors(t, textbook, []readtest.Message{
		{"", "1:1: an operand is missing"},
		{"+a", "1:1: an operand is missing"},
		{"(a+b", `1:1: a closing ")" is missing`},
		{"(a]", `1:1: a closing ")" is missing`},
		{"a)", `1:2: this ")" closes nothing`},
		{"a^n b^n", "1:3: a star, a plus or a number must follow ^"},
		{"[a-z]*", "1:1: textbooks have no classes"},
		{`\d*`, "1:1: textbooks have no escape"},
		{"a*\nb*", "2:1: a second expression starts here"},
		{"a ∩ b", `1:3: "∩" is no operator`},
		{"a^40000000", "1:3: more than 4000000 rounds"},
		{strings.Repeat("(", 2000), "1:1001: more than 1000 levels"},
	})
	readtest.Warnings(t, textbook, []readtest.Message{
		{"a+b+", "1:2: this + is read as a union"},
		{"a+b ∪ c", "1:2: this + is read as a union"},
		{"a +", `1:3: this + is read as "once or more"`},
		{"0^21^3", "1:3: the power is read as 21"},
		{"a{2}", "1:2: {2} is read as a set"},
		{"a.b", "1:2: a dot is read as a product"},
		{"(0 or 1)*", `1:4: "or" is read as letters`},
		{"(0u1)*", `1:3: "u" is read as a letter`},
		{"(a+b)* - a*", `1:8: "-" is read as a letter`},
		{"0*1 # ends in 1", `1:5: "#" is read as a letter`},
		{"0U1", `1:2: "U" is read as a letter`},
		{"Σ*a", "1:1: Σ is read as any letter that the expression has"},
	})
}

func TestATextOfNoFormatMayBeAnExpression(t *testing.T) {
	for text, want := range map[string]bool{
		"(0+1)*1\n": true, "R = (0+1)*1": true, "E = E+a": false, "ε": true, "a b": true, "S -> a*": false, "kind nfa": false, "I do not know": false, "TODO": false, "a*\nb*": false,
	} {
		m, _, err := frontend.Parse(t.Context(), "answer.txt", []byte(text), frontend.Options{})
		if got := err == nil && m.Remarks.Pattern; got != want {
			t.Errorf("%q: got %v, %v", text, got, err)
		}
	}
}

func alphabetOf(names ...string) (alphabet ir.Alphabet) {
	for _, name := range names {
		alphabet = append(alphabet, ir.Class{Name: name})
	}
	return alphabet
}

func TestExpressionsNameTheOtherSidesLetters(t *testing.T) {
	against := alphabetOf("on", "off", "[1,0]", "x")
	for _, c := range []struct {
		format     frontend.Format
		text, want string
	}{
		{frontend.Regex, "on (off | x)?", "on onoff onx"},
		{frontend.Regex, "[^off]", "[1,0] on x"},
		{frontend.Regex, "[on, x] [1,0]", "on[1,0] x[1,0]"},
		{frontend.Regex, ". | xy?", "[1,0] off on x xy"},
		{frontend.Regex, `[\x{10FFFF}]`, "\U0010FFFF"},
		{frontend.Textbook, "on^2 + Σ", "[1,0] off on onon x"},
	} {
		if got := readtest.Language(t, readtest.Parse(t, c.text, frontend.Options{Format: c.format, Against: against}), 2); got != c.want {
			t.Errorf("%s: got %s", c.text, got)
		}
	}
}

func TestPatternsWithAnotherReading(t *testing.T) {
	o := frontend.Options{Format: frontend.Regex}
	readtest.Warnings(t, o, []readtest.Message{
		{"(0+1)*1", `1:3: + is read as "once or more"…--notation textbook`},
		{"(ab)+(ba)", "1:5: + is read as"},
		{"0^*1", "1:2: ^ is read as the start"},
		{"(0|1)^3", "1:6: ^ is read as the start"},
		{"a⁺", `1:2: "⁺" is read as a letter`},
		{"a|ε", `1:3: "ε" is read as a letter`},
		{"(0 | 1)*", "1:3: a blank is read as a letter"},
		{"([2,0,1])*", `1:2: "[2,0,1]" is a class`},
	})
	readtest.Errors(t, o, []readtest.Message{{"a*+b*", "1:3: in Go's syntax + cannot follow a repeat"}})
	for _, plain := range []string{"a+b", "(a+)b*", "(a+ b)*", "(a+b+)*", `\d+(\.\d+)?`, "^a|^b", `(?m)a\n^b`, "λόγος", "a b", "[a-z,]"} {
		if _, warnings, err := frontend.Parse(t.Context(), "m", []byte(plain), o); err != nil || warnings != nil {
			t.Errorf("%s: got %v, %v", plain, warnings, err)
		}
	}
	o.Against = alphabetOf("a", "b", "\n")
	readtest.Warnings(t, o, []readtest.Message{{"a b", "1:2: a blank is read as a letter"}, {".*a", "1:1: . does not match a line break"}})
	o.Against = alphabetOf("a", "b", "ab")
	readtest.Warnings(t, o, []readtest.Message{{"ab", "1:1: ab is read as one letter"}, {"[ab]", `1:1: this is read as a class of single characters`}})
	o.Against = alphabetOf("a", " ", "end")
	readtest.Warnings(t, o, []readtest.Message{{"a end", "1:3: the blank is a letter"}})
	o.Against = alphabetOf("1", "2", "10", "day", "off")
	readtest.Warnings(t, o, []readtest.Message{
		{"[1-10]", "1:1: this is read as a class…double quotes"}, {"[^day of]", `1:1: this is read as a class…no letter "of"; did you mean "off"?`},
	})
}

func FuzzTextbook(f *testing.F) {
	readtest.Fuzz(f, frontend.Textbook, "R = (0 ∪ 1 + ε)^* {a, b}² · Σ⁺\n + ∅", `$[a+"b"]^{12} \cdot \+ eps?$`)
}
