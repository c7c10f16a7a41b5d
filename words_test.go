package zpump

import (
	"fmt"
	"slices"
	"strings"
	"testing"
)

func TestWordsCountAndAcceptsAgree(t *testing.T) {
	for _, c := range knownCases(t) {
		m := mustParse(t, c.Model)
		var words []string
		var listed, counted [4]int64
		for word, err := range m.Words(t.Context(), 3) {
			if err != nil {
				t.Fatalf("%s: %v", c.Name, err)
			}
			if ok, err := m.Accepts(t.Context(), strings.Join(word, " ")); !ok {
				t.Errorf("%s: %q is listed but not accepted: %v", c.Name, word, err)
			}
			words = append(words, strings.Join(word, ""))
			listed[len(word)]++
		}
		if c.want(Empty) == Yes && len(words) > 0 {
			t.Errorf("%s: the language is empty, but has %q", c.Name, words)
		}
		length := 0
		for n, err := range m.Count(t.Context(), 3) {
			if err != nil {
				t.Fatalf("%s: %v", c.Name, err)
			}
			counted[length] = n.Int64()
			length++
		}
		if counted != listed {
			t.Errorf("%s: counted %v, but listed %v", c.Name, counted, listed)
		}
	}
}

func TestAcceptsReadsWordsAsTyped(t *testing.T) {
	m := mustParse(t, "kind cfg\nalphabet a b\nstart S\nS -> a S b | eps\n")
	for word, want := range map[string]bool{"": true, "eps": true, "aabb": true, `a "a" bb`: true, "aab": false, "acb": false} {
		if got, err := m.Accepts(t.Context(), word); got != want || err != nil {
			t.Errorf("%q: got %v, %v", word, got, err)
		}
	}
	if _, err := m.Accepts(t.Context(), `a "b`); err == nil {
		t.Error("an open quotation mark gave no error")
	}
}

func TestAcceptsReadsWhatSolvePrints(t *testing.T) {
	for _, c := range knownCases(t) {
		m := mustParse(t, c.Model)
		result, err := m.Solve(t.Context(), Options{Questions: []Question{Empty}})
		if err != nil {
			t.Fatal(err)
		}
		if word := result.Answer(Empty).Word; word != nil {
			if ok, err := m.Accepts(t.Context(), word.Text); !ok {
				t.Errorf("%s: %s is not accepted: %v", c.Name, word.Text, err)
			}
		}
	}
}

func TestDerivationHasTheCharactersOfTheWord(t *testing.T) {
	m := mustParse(t, "kind cfg\nalphabet [a-z] \"+\"\nstart S\nS -> S \"+\" T | T\nT -> [a-z]\n")
	got, err := m.Membership(t.Context(), "x+y", MembershipOptions{Derive: true})
	if err != nil {
		t.Fatal(err)
	}
	var nodes []string
	for _, step := range got.Derivation {
		nodes = append(nodes, fmt.Sprint(step.Depth, " ", step.Line, " ", step.Derives))
	}
	if want := []string{`0 4 x "+" y`, "1 4 x", "2 5 x", "1 5 y"}; !slices.Equal(nodes, want) {
		t.Errorf("got %q, want %q", nodes, want)
	}
}

func TestRunShowsCountersAndStack(t *testing.T) {
	m := mustParse(t, "kind prbca\nalphabet a b\ncounters x\nstart p\nfinal p\np -> p : a / push A, inc x\np -> p : b / pop A, dec x\n")
	got, err := m.Membership(t.Context(), "a^2 b^2", MembershipOptions{Derive: true})
	if err != nil {
		t.Fatal(err)
	}
	after := each(got.Derivation, func(s DerivationStep) string { return s.After })
	if want := []string{"x = 1, stack A", "x = 2, stack A A", "x = 1, stack A", "x = 0, stack empty"}; !slices.Equal(after, want) {
		t.Errorf("got %q, want %q", after, want)
	}
}
