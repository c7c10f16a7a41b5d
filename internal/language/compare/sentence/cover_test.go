package sentence

import (
	"testing"

	"github.com/zpump/zpump/internal/testkit/testgrammar"
	"github.com/zpump/zpump/ir"
)

func TestCoverHasEveryPairAndOnlySentences(t *testing.T) {
	g := testgrammar.Parse("S:aTbT S:cS T:d T:eUe U:f U:S")
	m, seen := New(g), map[string]bool{}
	n := 0
	for form := range m.Cover([]Lead{{Production: 4, Path: []Place{{3, 1}, {0, 3}}}}) {
		symbols, short := m.Shortest(form, testgrammar.Longest)
		word, text := []ir.Letter{}, ""
		for _, s := range symbols {
			word, text = append(word, s.Letter()), text+g.Alphabet[s.Letter()].Name
		}
		if n == 2 && text != "adbefe" {
			t.Errorf("the third sentence is %s, and not the one through the lead's path", text)
		}
		if seen[text] = true; short && !testgrammar.Derives(g, word) {
			t.Fatalf("%s is no sentence", text)
		}
		if n++; n == 500 {
			break
		}
	}
	for _, text := range []string{"adbd", "aefebd", "adbefe", "cadbd", "ccadbd", "aeadbdebd"} {
		if !seen[text] {
			t.Errorf("%s is missing", text)
		}
	}
}
