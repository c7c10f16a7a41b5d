package pco_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/zpump/zpump/frontend"
	"github.com/zpump/zpump/frontend/internal/readtest"
)

func pco(rules string, reversals int, constraint string) string {
	return fmt.Sprintf("pds { %s }\ninits { p s }\nfinal { p }\nreversals { %d }\nconstraint { %s }", rules, reversals, constraint)
}

func TestPCOLanguages(t *testing.T) {
	const upDown = "p s -- u --> p s +(c); p s -- d --> p s -(c); p s -- z --> p;"
	for _, c := range []struct{ src, want string }{
		{pco("", 0, "true"), ""},
		{pco("p s -- z --> p 1 2; p 1 -- a --> p; p 2 -- b --> p;", 0, "true"), "ab"},
		{pco(upDown, 0, "true"), "u uu uuu ε"},
		{pco(upDown, 1, "(d == 1)"), "ud uud"},
		{pco(upDown, 2, "((d == 1) && (c > 0))"), "udu uud"},
		{pco(upDown, 1, "((u > 0) ==> (c + -1 == d + 1))"), "uu ε"},
		{pco(upDown, 0, "(E)(u)((c == u + u))"), "uu ε"},
		{pco("p s -- a --> p +(c c);", 0, "(c == 1)"), "a"},
		{pco("p s -- a --> p t +(c); p t -- b --> p +(c) -(c); p t -- c --> p;", 9, "(b < 5)"), "ac"},
		{pco("p s -- a --> p [(c == 0)] +(c); p s -- b --> p [(c > 0)] +(c);", 0, "true"), "a"},
		{pco("p s -- a --> p [(g == 0)]; p s -- b --> p [(g > 0)];", 0, "true"), "a"},
		{pco("p s -- a --> p +(b); p s -- b --> p;", 0, "(b == 1)"), "b"},
		{pco("p s -- true --> p; p s -- z --> p;", 0, "(true && (z == 0) && (true > 0))"), "true"},
	} {
		if got := readtest.Language(t, readtest.Parse(t, c.src, frontend.Options{Format: frontend.PCO}), 3); got != c.want {
			t.Errorf("%s\ngot %q, want %q", c.src, got, c.want)
		}
	}
}

// randomGuard returns a guard over c0 to c4, and its value for a set of counters that are not 0.
func randomGuard(rnd *rand.Rand, depth int) (string, func(set int) bool) {
	if depth == 0 {
		c, positive := rnd.IntN(5), rnd.IntN(2)
		return fmt.Sprintf("(c%d %s 0)", c, []string{"==", ">"}[positive]), func(set int) bool { return set>>c&1 == positive }
	}
	if rnd.IntN(5) == 0 {
		src, inner := randomGuard(rnd, depth)
		return "!" + src, func(set int) bool { return !inner(set) }
	}
	all := rnd.IntN(2) == 0
	texts, parts := make([]string, 3), make([]func(int) bool, 3)
	for i := range parts {
		texts[i], parts[i] = randomGuard(rnd, depth-1)
	}
	return "(" + strings.Join(texts, map[bool]string{true: " && ", false: " || "}[all]) + ")", func(set int) bool {
		return slices.ContainsFunc(parts, func(part func(int) bool) bool { return part(set) != all }) != all
	}
}

func TestPCOGuards(t *testing.T) {
	rnd, networks := rand.New(rand.NewPCG(5, 6)), 0
	for range 200 {
		guard, holds := randomGuard(rnd, rnd.IntN(4))
		rules, want := "p t -- z --> p ["+guard+"];", []string{}
		for set := range 16 { // c4 is never updated
			rules += fmt.Sprintf("p s -- %x --> p t +(", set)
			for c := range 4 {
				if set>>c&1 == 1 {
					rules += fmt.Sprintf(" c%d", c)
				}
			}
			if rules += ");"; holds(set) {
				want = append(want, fmt.Sprintf("%x", set))
			}
		}
		m := readtest.Parse(t, pco(rules, 0, "true"), frontend.Options{Format: frontend.PCO})
		if got := readtest.Language(t, m, 1); got != strings.Join(want, " ") || len(m.Rules) > 17+28 {
			t.Fatalf("%s: got %q in %d rules, want %q", guard, got, len(m.Rules), want)
		}
		if len(m.Automata[0].States) > 2 {
			networks++
		}
	}
	if networks == 0 {
		t.Error("no guard was large enough for a network")
	}
}

func TestPCOMessages(t *testing.T) {
	readtest.Errors(t, frontend.Options{Format: frontend.PCO}, []readtest.Message{
		{"pds { }\nfinal { p }", `2:1: expected "inits"`},
		{pco("p s --> p;", 0, "true"), "1:12: expected an action"},
		{pco("p s -- a --> p [(i < 100)];", 0, "true"), "1:24: a guard can only test"},
		{pco("p s -- a --> p [(i > 1)];", 0, "true"), "1:24: a guard can only test"},
		{pco("p s -- a --> p [((i > 0) && (j > 0) || (k > 0))];", 0, "true"), "1:43: && and || are mixed"},
		{pco("p s -- a --> p [(g > 0)];", 0, "(g == 0)"), `5:15: "g" is not an action`},
		{pco("p s -- a --> p;", 0, "(true && true || true)"), "5:28: && and || are mixed"},
		{pco("p s -- a --> p;", 0, "!(E)(k)((k == a))"), "5:15: a quantifier cannot stand under a negation"},
		{pco("p s -- a --> p;", 0, "((E)(k)((k == a)) ==> false)"), "5:15: a quantifier cannot stand under a negation"},
	})
	readtest.Warnings(t, frontend.Options{Format: frontend.PCO}, []readtest.Message{{pco("p s -- a --> p +(c) -(c);", 0, "true"), "1:7: …never fires"}})
}

func FuzzPCO(f *testing.F) {
	readtest.Fuzz(f, frontend.PCO, pco("p s -- a --> p [((c > 0) || !(d == 0))] +(c d);", 1, "((a > 0) ==> true)"))
}
