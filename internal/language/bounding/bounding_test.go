package bounding

import (
	"errors"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/zpump/zpump/internal/kernel/pumps"
	"github.com/zpump/zpump/internal/num"
	"github.com/zpump/zpump/internal/testkit/testgrammar"
	"github.com/zpump/zpump/ir"
)

// of covers a grammar in which "!" marks the rare productions.
func of(t *testing.T, text string, budget num.Int) Expression {
	t.Helper()
	var rare []bool
	for production := range strings.FieldsSeq(text) {
		rare = append(rare, production[0] == '!')
	}
	e, err := Of(t.Context(), testgrammar.Parse(strings.ReplaceAll(text, "!", "")), rare, budget)
	if err != nil {
		t.Fatalf("%s: %v", text, err)
	}
	return e
}

func TestFormat(t *testing.T) {
	alphabet := testgrammar.Alphabet(4)
	for text, want := range map[string]string{
		"S:aS":                       "ε",
		"S:":                         "ε",
		"S:aSb S:":                   "a* b*",
		"S:aS !S:T T:bT T:U U:cU U:": "a* b* c*",
		"S:aaS !S:aS S:a":            "a*",
		"S:aT T:bS T:c":              "(a b)* a* c*",
		"S:T T:aU U:bT U: S:cU":      "(a b)* a* c* (b a)*",
		"S:ab S:ac S:b":              "a* b* c*",
		"S:SS S:ab":                  "(a b)*",
		"S:aS !S:bS S:":              "(a* b*)^13",
		"S:aSc !S:bSc S:d":           "(a* b*)^13 d* c*",
		"S:XS S: X:a !X:b":           "(a* b*)^13",
	} {
		if got := of(t, text, num.Of(12)).Format(alphabet); got != want {
			t.Errorf("%s: %s, want %s", text, got, want)
		}
	}
	huge, _ := num.Parse("1000000000000000000000000")
	e := of(t, "S:aS !S:bS S:", huge)
	if got := e.Format(alphabet); got != "(a* b*)^1000000000000000000000001" || !e.Matches(testgrammar.Word("babab")) {
		t.Errorf("a huge budget: %s", got)
	}
	if got := Union(e, of(t, "S:aSb S:c", num.One), e, of(t, "S:aS !S:bS S:", num.One)).Format(alphabet); strings.Count(got, "^") != 1 {
		t.Errorf("a union repeats itself: %s", got)
	}
}

func TestMatches(t *testing.T) {
	e := of(t, "S:abS !S:cS S:", num.One) // has at most two stretches of c
	for word, want := range map[string]bool{"": true, "ababcab": true, "cabcabc": false, "d": false} {
		if e.Matches(testgrammar.Word(word)) != want {
			t.Errorf("%s on %q: want %v", e.Format(testgrammar.Alphabet(4)), word, want)
		}
	}
}

func TestUnbounded(t *testing.T) {
	if _, err := Of(t.Context(), testgrammar.Parse("S:aS S:bS S:"), nil, num.One); !errors.Is(err, errUnbounded) {
		t.Errorf("Of = %v", err)
	}
}

// derivations builds random trees within the budget, bottom up, and returns those of the start.
func derivations(g *ir.CFG, rare []bool, budget int) []derived {
	const longest, most = 100, 60
	found := make([][]derived, g.Nonterminals)
	seen := make([]map[derived]bool, g.Nonterminals)
	rnd := rand.New(rand.NewPCG(1, 1))
	for range 40 * len(g.Productions) {
		id := rnd.IntN(len(g.Productions))
		p, next, ok := g.Productions[id], derived{}, true
		if rare[id] {
			next.cost++
		}
		for _, x := range p.Body {
			if x.IsLetter() {
				next.word += string(rune('a' + x.Letter()))
			} else if ok = ok && len(found[x]) > 0; ok {
				part := found[x][rnd.IntN(len(found[x]))]
				next = derived{next.word + part.word, next.cost + part.cost}
			}
		}
		if seen[p.Head] == nil {
			seen[p.Head] = map[derived]bool{}
		}
		if ok && next.cost <= budget && len(next.word) <= longest && len(found[p.Head]) < most && !seen[p.Head][next] {
			seen[p.Head][next], found[p.Head] = true, append(found[p.Head], next)
		}
	}
	return found[g.Start]
}

type derived struct {
	word string
	cost int
}

func TestCoversDerivations(t *testing.T) {
	rnd := rand.New(rand.NewPCG(2, 2))
	var previous Expression
	blocks := 0
	for i := range 6000 {
		g := testgrammar.Random(rnd, i%3 == 0)
		rare, common := make([]bool, len(g.Productions)), g.Useful(nil)
		for {
			if found, err := pumps.Analyze(g, common).Noncommuting(t.Context()); err != nil || len(found) == 0 {
				break
			}
			id := rnd.IntN(len(rare))
			rare[id], common[id] = true, false
		}
		budget := rnd.IntN(5)
		e, err := Of(t.Context(), g, rare, num.Of(budget))
		if err != nil {
			t.Fatal(err)
		}
		// With no steps left, only the count of powers remains.
		coarse, err := (&builder{steps: -1}).cover(t.Context(), g, rare, num.Of(budget))
		if err != nil {
			t.Fatal(err)
		}
		blocks += e.factors.depth()
		for _, d := range derivations(g, rare, budget) {
			for _, e := range []Expression{e, coarse, Union(previous, e), Union(e, previous)} {
				if !e.Matches(testgrammar.Word(d.word)) {
					t.Fatalf("%s lacks %s of %v with %d of %v", e.Format(g.Alphabet), d.word, g.Productions, budget, rare)
				}
			}
		}
		previous = e
	}
	if blocks < 300 {
		t.Errorf("only %d samples needed a block", blocks)
	}
}

// layers returns an automaton with no cycle but a few loops.
func layers(states int) *ir.CFG {
	rnd := rand.New(rand.NewPCG(3, 3))
	g := &ir.CFG{Alphabet: testgrammar.Alphabet(3)}
	for x := range ir.Nonterminal(states) {
		for range 2 {
			testgrammar.Add(g, x, ir.Letter(rnd.IntN(3)).Symbol(), min(x+1+ir.Nonterminal(rnd.IntN(5)), ir.Nonterminal(states)).Symbol())
		}
		if x%100 == 0 {
			testgrammar.Add(g, x, ir.Letter(0).Symbol(), ir.Letter(1).Symbol(), x.Symbol())
		}
	}
	testgrammar.Add(g, ir.Nonterminal(states))
	return g
}

func TestLargeGrammarsStayShort(t *testing.T) {
	for _, c := range []struct {
		g    *ir.CFG
		want string
	}{{testgrammar.Doubling(60, 1), "(a b)*"}, {layers(30_000), "(a b)*)^"}} {
		e, err := Of(t.Context(), c.g, nil, num.Int{})
		if got := e.Format(c.g.Alphabet); err != nil || len(got) > 40 || !strings.Contains(got, c.want) {
			t.Errorf("%.80s (%v), want %s", got, err, c.want)
		}
	}
}

func BenchmarkOf(b *testing.B) {
	for g := layers(30_000); b.Loop(); {
		if _, err := Of(b.Context(), g, nil, num.Int{}); err != nil {
			b.Fatal(err)
		}
	}
}
