package main

import (
	"slices"
	"testing"
)

func TestSplitLetters(t *testing.T) {
	for list, want := range map[string][]string{
		"a,b, c":       {"a", "b", "c"},
		"a , b ,":      {"a", ",", "b", ","},
		"[a-z,.],0":    {"[a-z,.]", "0"},
		"[,x":          {"[", "x"},
		"[a-m n-z]":    {"[a-m n-z]"},
		"0 [a b], [c]": {"0", "[a b]", "[c]"},
		"[ a-m n-z ]":  {"[ a-m n-z ]"},
		`[a \] b],c`:   {`[a \] b]`, "c"},
		"( ) [ ]":      {"(", ")", "[", "]"},
		"[, x, ]":      {"[", "x", "]"},
	} {
		if got := splitLetters(list); !slices.Equal(got, want) {
			t.Errorf("%q gives %q, want %q", list, got, want)
		}
	}
}
