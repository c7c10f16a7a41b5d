package readtest

import (
	"slices"
	"strings"
	"testing"

	"github.com/zpump/zpump/frontend"
	"github.com/zpump/zpump/internal/testkit/testmodel"
	"github.com/zpump/zpump/ir"
)

// Sentences lists the words of m up to a length, sorted, with blanks between letters and " | " between words.
func Sentences(m *ir.Model, maxLength int) string {
	words, _ := testmodel.Words(m, maxLength)
	list := make([]string, len(words))
	for i, word := range words {
		names := make([]string, len(word))
		for j, a := range word {
			names[j] = m.Alphabet[a].Name
		}
		if list[i] = strings.Join(names, " "); len(word) == 0 {
			list[i] = "ε"
		}
	}
	slices.Sort(list)
	return strings.Join(list, " | ")
}

// Reading is a grammar's text, its Sentences up to some length, and then the start of each warning, as in a Message.
type Reading []string

// Readings checks that each text is read with these sentences and no other warnings.
func Readings(t *testing.T, o frontend.Options, maxLength int, cases []Reading) {
	t.Helper()
	for _, c := range cases {
		m, warnings, err := frontend.Parse(t.Context(), "m", []byte(c[0]), o)
		if err != nil {
			t.Errorf("%q: %v", c[0], err)
			continue
		}
		if got := Sentences(m, maxLength); got != c[1] {
			t.Errorf("%q:\ngot  %s\nwant %s", c[0], got, c[1])
		}
		if !slices.EqualFunc(warnings, c[2:], func(d frontend.Diagnostic, want string) bool { return matches(brief(d), want) }) {
			t.Errorf("%q:\ngot warnings %v\nwant %q", c[0], warnings, c[2:])
		}
	}
}
