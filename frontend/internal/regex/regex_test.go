package regex_test

import (
	"math/rand/v2"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/zpump/zpump/frontend"
	"github.com/zpump/zpump/frontend/internal/readtest"
	"github.com/zpump/zpump/internal/syntax/charset"
	"github.com/zpump/zpump/internal/testkit/testmodel"
	"github.com/zpump/zpump/ir"
)

func randomPattern(rnd *rand.Rand, depth int) string {
	pick := func(choices ...string) string { return choices[rnd.IntN(len(choices))] }
	if depth == 0 {
		return pick("a", "k", " ", `\n`, ".", "(?s:.)", "[^a]", `\w`, `\W`, "(?i:k)", "[a-k]", `[^\x00-\x{10FFFF}]`, "",
			`\b`, `\B`, "^", "$", "(?m:^)", "(?m:$)", `\A`, `\z`)
	}
	left := randomPattern(rnd, depth-1)
	switch rnd.IntN(4) {
	case 0:
		return "(" + left + ")" + pick("*", "+", "?", "*?", "{2}", "{0,2}")
	case 1:
		return "(?:" + left + "|" + randomPattern(rnd, depth-1) + ")"
	}
	return left + randomPattern(rnd, depth-1)
}

// spell returns the letters of the characters of word, if the alphabet has them all.
func spell(alphabet ir.Alphabet, word string) (letters []ir.Letter, ok bool) {
	index := charset.NewIndex(alphabet)
	for _, r := range word {
		a, ok := index.Letter(string(r))
		if !ok {
			return nil, false
		}
		letters = append(letters, a)
	}
	return letters, true
}

func TestRegexAgainstRegexp(t *testing.T) {
	letters := []string{"a", "k", "\u212A", " ", "\n"} // the Kelvin sign folds to k, and is no word character
	words := []string{""}
	for i := 0; len([]rune(words[i])) < 3; i++ {
		for _, a := range letters {
			words = append(words, words[i]+a)
		}
	}
	rnd := rand.New(rand.NewPCG(7, 8))
	for i := range 400 {
		pattern, o := randomPattern(rnd, rnd.IntN(4)), frontend.Options{Format: frontend.Regex}
		re := regexp.MustCompile(`\A(?:` + pattern + `)\z`)
		if i%4 >= 2 { // so that regexp/syntax refuses it
			pattern = "(?:" + pattern + `)\Z`
		}
		if i%2 == 0 {
			o.Alphabet = letters
		}
		m := readtest.Parse(t, pattern, o)
		accepted, _ := testmodel.Words(m, 3)
		for _, word := range words {
			spelled, ok := spell(m.Alphabet, word)
			got := ok && slices.ContainsFunc(accepted, func(w []ir.Letter) bool { return slices.Equal(w, spelled) })
			if got != re.MatchString(word) {
				t.Fatalf("%s on %q: got %v", pattern, word, got)
			}
		}
	}
}

func TestRegexAlphabet(t *testing.T) {
	for _, c := range []struct {
		pattern  string
		alphabet []string
		size     int
	}{
		{"a[0-9]*", nil, 11},
		{"(?s).", nil, 0x110000 - 0x800},
		{`a\b[a-c]`, nil, 3},
		{`(?=.*b)[a-c]+`, nil, 3},
		{"[^a]", []string{"[a-z]", "é"}, 27},
	} {
		m := readtest.Parse(t, c.pattern, frontend.Options{Format: frontend.Regex, Alphabet: c.alphabet})
		if size := readtest.AlphabetSize(m); size != c.size || len(m.Alphabet) > 4 {
			t.Errorf("%s: %d characters in %v", c.pattern, size, m.Alphabet)
		}
	}
}

func TestRegexMessages(t *testing.T) {
	readtest.Errors(t, frontend.Options{Format: frontend.Regex}, []readtest.Message{
		{strings.Repeat("(?:", 2000) + strings.Repeat(")", 2000), "0:0: more than 1000 levels of nesting"},
		{"ab**", "1:3: invalid nested repetition operator"},
		{`(a)\1`, "1:4: invalid escape sequence"},
		{"a\nb", "1:2: a pattern has one line"},
	})
	readtest.Warnings(t, frontend.Options{Format: frontend.Regex, Alphabet: []string{"day", "off"}}, []readtest.Message{{"day dya", `0:0: the pattern has "dya", which is not in the given alphabet`}})
	readtest.Warnings(t, frontend.Options{Format: frontend.Regex, Alphabet: []string{"a"}}, []readtest.Message{
		{"a|bb", `0:0: the pattern has "b", which is not in the given alphabet`},
		{"a\n", "1:2: the line end is not part of the pattern"},
	})
}

func TestManyLookAheadsStayAnIntersection(t *testing.T) {
	pattern := "^"
	for _, letter := range "abcdefghijklmnopqrstuvwx" {
		pattern += "(?=.*" + string(letter) + ")"
	}
	m := readtest.Parse(t, pattern+"[a-z]{30,40}$", frontend.Options{Format: frontend.Regex})
	if m.Kind != ir.KindIntersection || len(m.Automata) != 25 || readtest.AlphabetSize(m) != 26 {
		t.Errorf("%s of %d automata over %v", m.Kind, len(m.Automata), m.Alphabet)
	}
}

func TestALongListOfWordsFitsTheLimits(t *testing.T) {
	rnd, words := rand.New(rand.NewPCG(1, 1)), make([]string, 8000)
	for i := range words {
		for range 8 {
			words[i] += string('a' + rnd.Int32N(26))
		}
	}
	for _, end := range []string{"", `\Z`} {
		if m := readtest.Parse(t, strings.Join(words, "|")+end, frontend.Options{Format: frontend.Regex}); len(m.Rules) < 4*len(words) {
			t.Errorf("only %d rules", len(m.Rules))
		}
	}
}

func FuzzRegex(f *testing.F) {
	readtest.Fuzz(f, frontend.Regex, `(?m)^a*|\p{Ogham}[^\n]$`, `(?x) (?=.*a) (?<!b)\u0061{2,12} \Z`)
}
