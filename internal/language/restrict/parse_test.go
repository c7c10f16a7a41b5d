package restrict

import (
	"fmt"
	"strings"
	"testing"

	"github.com/zpump/zpump/frontend"
	"github.com/zpump/zpump/ir"
)

const anyWord = "kind cfg\nstart S\nS -> [a-c] S | \"(\" S | \")\" S | eps"

func TestParsedConditions(t *testing.T) {
	m := parse(t, anyWord)
	for text, want := range map[string]string{
		"length = 1 and count([b-z]) = 0":                      "( ) a",
		"length + count(z) + count('+=') < 1":                  "",
		"count(c) = 2length - 2 and length > 1":                "cc",
		`count(()+count())=length and count("(")-count(")")=3`: "(((",
		"count(')') = length and 0 < length ≤ 2":               ") ))",
		"exists k. count(b) = 2k + 1 and length = 2k+1":        "b bbb",
	} {
		c, _, err := ParseCondition(t.Context(), "--where", text, m.Alphabet, true)
		if err != nil {
			t.Fatal(err)
		}
		restricted, err := Where(t.Context(), m, c)
		if err != nil {
			t.Fatal(err)
		}
		var written strings.Builder
		if err := frontend.Write(&written, restricted); err != nil {
			t.Fatal(err)
		}
		for _, m := range []*ir.Model{restricted, parse(t, written.String())} {
			if got, _ := wordsOf(m); strings.Join(got, " ") != want || got == nil {
				t.Errorf("%s: got %q, want %s", text, got, want)
			}
		}
	}
}

func TestParsedTermWeighsLetters(t *testing.T) {
	m := parse(t, anyWord)
	term, _, err := ParseTerm(t.Context(), "max", "3*count(c) - length + 7", m.Alphabet)
	if err != nil {
		t.Fatal(err)
	}
	if m, err = Refine(t.Context(), m, term.Counts...); err != nil {
		t.Fatal(err)
	}
	got := map[string]string{}
	for a, weight := range term.Weights(m.Alphabet) {
		got[m.Alphabet[a].Name] = weight.String()
	}
	if text := fmt.Sprint(got, term.Const); text != "map[(:-1 ):-1 a:-1 b:-1 c:2] 7" {
		t.Error(text)
	}
}

func TestFaultsInConditions(t *testing.T) {
	for text, want := range map[string]string{
		"count(JION) = 1": `--where:1:7: the model has no letter "JION"; did you mean "JOIN"?`,
		"lengt = 1":       `--where:1:1: "lengt" is not length or a count such as count(a); did you mean "length"?`,
		"length":          "--where:1:7: expected a comparison",
		"length = 1 1":    "--where:1:12: expected an operator or the end",
		"count() = 1":     "--where:1:7: expected a letter of the model",
	} {
		if _, _, err := ParseCondition(t.Context(), "--where", text, ir.Alphabet{{Name: "JOIN"}}, false); err == nil || !strings.HasPrefix(err.Error(), want) {
			t.Errorf("%s: got %v", text, err)
		}
	}
}

func FuzzParseCondition(f *testing.F) {
	f.Add("exists k. count([a-b]) + 2length = 3k or not count(() < 2")
	f.Fuzz(func(t *testing.T, text string) {
		m := parse(t, anyWord)
		if c, _, err := ParseCondition(t.Context(), "--where", text, m.Alphabet, true); err == nil {
			restricted, err := Where(t.Context(), m, c)
			if err != nil {
				t.Fatal(err)
			}
			checkOrigin(t, m, restricted)
		}
	})
}
