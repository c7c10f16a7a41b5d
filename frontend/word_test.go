package frontend_test

import (
	"errors"
	"slices"
	"testing"

	"github.com/zpump/zpump/frontend"
	"github.com/zpump/zpump/ir"
)

func TestParseWord(t *testing.T) {
	named := ir.Alphabet{{Name: "a"}, {Name: "b"}, {Name: "ab"}, {Name: "no entry"}, {Name: "eps"}}
	characters := ir.Alphabet{{Name: " "}, {Name: "a"}, {Name: "b", Ranges: []ir.Range{{Lo: 'b', Hi: 'z'}}}}
	for _, c := range []struct {
		alphabet ir.Alphabet
		word     string
		want     []ir.Letter
	}{
		{named, "", nil},
		{named, "ε", nil},
		{named, "eps", []ir.Letter{4}},
		{named, " a\u00A0b ab ", []ir.Letter{0, 1, 2}},
		{named, "bab", []ir.Letter{1, 0, 1}},
		{named, `a "no entry" b`, []ir.Letter{0, 3, 1}},
		{characters, "a z", []ir.Letter{1, 0, 2}},
		{characters, "eps", []ir.Letter{2, 2, 2}},
		{characters, "λ", nil},
	} {
		if got, err := frontend.ParseWord(c.alphabet, c.word); err != nil || !slices.Equal(got, c.want) {
			t.Errorf("%q: got %v, %v", c.word, got, err)
		}
	}
	for _, word := range []string{"c", "a abc", `"x y"`, "a\xff"} {
		if _, err := frontend.ParseWord(named, word); !errors.Is(err, frontend.ErrForeignLetter) {
			t.Errorf("%q: got %v", word, err)
		}
	}
	if _, err := frontend.ParseWord(named, `"a`); err == nil || errors.Is(err, frontend.ErrForeignLetter) {
		t.Errorf("an open quote gives %v", err)
	}
}
