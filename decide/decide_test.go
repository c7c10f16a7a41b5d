package decide

import (
	"context"
	"errors"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/zpump/zpump/internal/testkit/testgrammar"
	"github.com/zpump/zpump/ir"
)

// verdicts lists what holds, asking about the letter b and the word ab.
func verdicts(t *testing.T, g *CFG) string {
	t.Helper()
	var holds []string
	note := func(name string) func(bool, error) {
		return func(yes bool, err error) {
			if err != nil {
				t.Fatalf("%s: %v", name, err)
			}
			if yes {
				holds = append(holds, name)
			}
		}
	}
	note("empty")(Empty(t.Context(), g))
	note("finite")(Finite(t.Context(), g))
	note("bounded")(Bounded(t.Context(), g))
	if len(g.Alphabet) > 1 {
		note("b")(LetterUnbounded(t.Context(), g, 1))
		note("ab")(AllPowers(t.Context(), g, testgrammar.Word("ab")))
	}
	if a, ok := NFAOf(g); ok {
		note("universal")(FactorUniversal(t.Context(), a))
	}
	return strings.Join(holds, " ")
}

func TestVerdicts(t *testing.T) {
	for text, want := range map[string]string{
		"S:aS S:bS":             "empty finite bounded",
		"S:S":                   "empty finite bounded",
		"S:":                    "finite bounded universal",
		"S:S S:ab T:aT T:bT T:": "finite bounded",
		"S:a S:aTU T:bT T:":     "finite bounded",
		"S:aSb S:":              "bounded b",
		"S:aS S:b":              "bounded",
		"S:baS S:":              "bounded b ab",
		"S:aS S:bbS S:":         "b",
		"S:aS S:bS S:":          "b ab universal",
		"S:aS S:bS S:c":         "b ab",
		"S:aSbS S:":             "b ab",
	} {
		if got := verdicts(t, testgrammar.Parse(text)); got != want {
			t.Errorf("%s: %q, want %q", text, got, want)
		}
	}
	if got := verdicts(t, testgrammar.Doubling(60, 1)); got != "bounded b ab" {
		t.Errorf("doubling: %q", got)
	}
	if got := verdicts(t, testgrammar.Doubling(60, 0)); got != "b ab" {
		t.Errorf("doubling with one letter changed: %q", got)
	}
}

func TestNFAKeepsTheLanguage(t *testing.T) {
	rnd := rand.New(rand.NewPCG(1, 1))
	for range 500 {
		g := testgrammar.Random(rnd, true)
		a, ok := NFAOf(g)
		if !ok {
			t.Fatalf("%v is right-linear", g.Productions)
		}
		back := a.CFG()
		for range 30 {
			word := make([]ir.Letter, rnd.IntN(5))
			for i := range word {
				word[i] = ir.Letter(rnd.IntN(2))
			}
			if testgrammar.Derives(g, word) != testgrammar.Derives(back, word) {
				t.Fatalf("%v and %v differ on %v", g.Productions, a, word)
			}
		}
	}
}

func TestBadInput(t *testing.T) {
	ctx, one := t.Context(), testgrammar.Alphabet(1)
	ended, cancel := context.WithCancel(ctx)
	cancel()
	if _, err := Finite(ended, testgrammar.Parse("S:a")); !errors.Is(err, context.Canceled) {
		t.Errorf("with an ended context: %v", err)
	}
	for want, ask := range map[string]func() (bool, error){
		"nil":                     func() (bool, error) { return Empty(ctx, nil) },
		"start: there is no nont": func() (bool, error) { return Finite(ctx, &CFG{}) },
		"production 0: there is no letter 0": func() (bool, error) {
			return Bounded(ctx, &CFG{Nonterminals: 1, Productions: testgrammar.Parse("S:a").Productions})
		},
		"no letter 5": func() (bool, error) { return LetterUnbounded(ctx, testgrammar.Parse("S:a"), 5) },
		"no letter 1": func() (bool, error) { return AllPowers(ctx, testgrammar.Parse("S:a"), []ir.Letter{1}) },
		"no state 2":  func() (bool, error) { return FactorUniversal(ctx, &NFA{Alphabet: one, States: 1, Final: []int{2}}) },
		"transition 0": func() (bool, error) {
			return FactorUniversal(ctx, &NFA{Alphabet: one, States: 1, Transitions: []Transition{{0, 0, -2}}})
		},
	} {
		if yes, err := ask(); yes || err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%v, %v; want %q", yes, err, want)
		}
	}
}
