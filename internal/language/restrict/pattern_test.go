package restrict

import (
	"regexp"
	"strings"
	"testing"

	"github.com/zpump/zpump/internal/testkit/testmodel"
)

func TestMatchingAgainstRegexp(t *testing.T) {
	patterns := []string{"a*[bc]?.", "(.c)*a?", ".*a.", "[^b]*", "x|", `.*\b[a-c]`}
	tested := 0
	for seed := range 270 {
		m, wanted, avoided := randomModel(seed), patterns[seed/2%len(patterns)], patterns[seed/12%len(patterns)]
		restricted, _, err := Matching(t.Context(), m, Pattern{Text: wanted}, Pattern{Text: avoided, Avoid: true})
		if err != nil {
			t.Fatal(err)
		}
		in, out := regexp.MustCompile("^("+wanted+")$"), regexp.MustCompile("^("+avoided+")$")
		if agrees(t, seed, m, restricted, func(w string) bool { return in.MatchString(w) && !out.MatchString(w) }) {
			tested++
		}
	}
	if tested < 20 {
		t.Errorf("only %d telling cases", tested)
	}
}

func TestPatternsNameLongerLetters(t *testing.T) {
	m := parse(t, "kind cfg\nstart S\nS -> T T\nT -> IN | INTO | \":=\" | x")
	for pattern, want := range map[string]string{
		`IN [^x]`:              "IN IN, IN INTO, IN :=",
		`(INTO|":=") x+`:       "INTO x, := x",
		`(?!IN|x).(?<!INTO)IN`: ":= IN",
		`x OUT* x`:             "x x, p:1:3: warning: this matches no letter of the model",
		`INTOO .`:              `p:1:1: warning: this matches no letter of the model; did you mean "INTO"?`,
	} {
		restricted, warnings, err := Matching(t.Context(), m, Pattern{Name: "p", Text: pattern})
		if err != nil {
			t.Fatal(err)
		}
		var got []string
		words, _ := testmodel.Words(restricted, 2)
		for _, word := range words {
			got = append(got, restricted.Alphabet[word[0]].Name+" "+restricted.Alphabet[word[1]].Name)
		}
		for _, warning := range warnings {
			got = append(got, strings.Split(warning.Error(), "\n")[0])
		}
		if strings.Join(got, ", ") != want {
			t.Errorf("%s: got %q, want %s", pattern, got, want)
		}
	}
}
