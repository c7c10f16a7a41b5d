package flat_test

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/zpump/zpump/internal/kernel/proof"
	"github.com/zpump/zpump/internal/kernel/slp"
	"github.com/zpump/zpump/internal/language/flat"
	"github.com/zpump/zpump/internal/language/parsetree"
	"github.com/zpump/zpump/internal/num"
	"github.com/zpump/zpump/internal/search"
	"github.com/zpump/zpump/internal/testkit/testgrammar"
	"github.com/zpump/zpump/internal/testkit/testmodel"
	"github.com/zpump/zpump/ir"
)

// vectorOf runs a DFA on a word.
func vectorOf(d *flat.DFA, word []ir.Letter) (vector flat.Vector, accepted bool) {
	pass := func(m flat.Mark) {
		if m != flat.NoMark {
			vector = vector.Add(num.Unit(m, num.One))
		}
	}
	var at flat.State
	for _, a := range word {
		to, mark, ok := d.Read(at, a)
		if !ok {
			return nil, false
		}
		at = to
		pass(mark)
	}
	mark, ok := d.End(at)
	pass(mark)
	return vector, ok
}

func randomDFA(t *testing.T, rnd *rand.Rand) (*flat.DFA, *regexp.Regexp) {
	var words [][]ir.Letter
	pattern := ""
	for range rnd.IntN(6) {
		word := ""
		for range rnd.IntN(4) {
			word += string(rune('a' + rnd.IntN(2)))
		}
		words, pattern = append(words, testgrammar.Word(word)), pattern+"("+word+")*"
	}
	d, err := flat.New(t.Context(), words)
	if err != nil {
		t.Fatal(err)
	}
	return d, regexp.MustCompile("^" + pattern + "$")
}

func allWords(maxLen int) []string {
	words := []string{""}
	for i := 0; len(words[i]) < maxLen; i++ {
		words = append(words, words[i]+"a", words[i]+"b")
	}
	return words
}

func TestVectorsStandForTheWordsThatMatch(t *testing.T) {
	rnd := rand.New(rand.NewPCG(1, 1))
	for range 150 {
		d, pattern := randomDFA(t, rnd)
		for _, text := range allWords(9) {
			vector, accepted := vectorOf(d, testgrammar.Word(text))
			if accepted != pattern.MatchString(text) {
				t.Fatalf("%v on %q: accepted is %t", pattern, text, accepted)
			}
			if !accepted {
				continue
			}
			if back, _ := d.Word(vector).Letters(99); !slices.Equal(back, testgrammar.Word(text)) {
				t.Fatalf("%v: the vector of %q gives %v", pattern, text, back)
			}
		}
	}
}

func TestEqualWordsShareACycle(t *testing.T) {
	for expression, cycles := range map[string]int{"a a": 1, "a b a": 3, "ab ab": 1, "a aa": 1, "": 0} {
		var words [][]ir.Letter
		for w := range strings.FieldsSeq(expression) {
			words = append(words, testgrammar.Word(w))
		}
		if d, err := flat.New(t.Context(), words); err != nil || d.Cycles != cycles {
			t.Errorf("%q: %+v, %v; want %d cycles", expression, d, err, cycles)
		}
	}
}

func TestProductKeepsTheWordsThatMatch(t *testing.T) {
	rnd := rand.New(rand.NewPCG(2, 2))
	for i := range 300 {
		plain := testgrammar.Random(rnd, i%3 == 0)
		d, pattern := randomDFA(t, rnd)
		p, err := flat.Multiply(t.Context(), &ir.Grammar{CFG: *plain, Effects: make([]ir.Effect, len(plain.Productions))}, d)
		if err != nil {
			t.Fatal(err)
		}
		if plain.RightLinear() && !p.Grammar.RightLinear() {
			t.Fatalf("grammar %d is no longer right-linear", i)
		}
		for _, text := range allWords(5) {
			word := testgrammar.Word(text)
			if got := testgrammar.Derives(&p.Grammar.CFG, word); got != (pattern.MatchString(text) && testgrammar.Derives(plain, word)) {
				t.Fatalf("grammar %d under %v, on %q: %t", i, pattern, text, got)
			}
		}
	}
}

func TestAroundAcceptsTheLanguage(t *testing.T) {
	bounded := 0
	for seed := range uint64(40) {
		for _, kind := range testmodel.Kinds {
			m := testmodel.Random(rand.NewPCG(seed, 3), kind)
			g, err := ir.Lower(t.Context(), m, ir.Automatic)
			if err != nil {
				t.Fatal(kind, seed, err)
			}
			d, err := flat.Around(t.Context(), g)
			if errors.Is(err, flat.ErrUnbounded) {
				continue
			}
			if err != nil {
				t.Fatal(kind, seed, err)
			}
			words, _ := testmodel.Words(m, 6)
			for _, word := range words {
				if _, accepted := vectorOf(d, word); !accepted {
					t.Fatalf("%s %d: %v is left out", kind, seed, word)
				}
			}
			if len(words) > 0 {
				bounded++
				checkDerivation(t, fmt.Sprint(kind, seed), g, d)
			}
		}
	}
	if bounded < 40 {
		t.Errorf("only %d bounded languages with a word", bounded)
	}
}

// checkDerivation expects that a derivation of the product has the vector of its word.
func checkDerivation(t *testing.T, name string, g *ir.Grammar, d *flat.DFA) {
	p, err := flat.Multiply(t.Context(), g, d)
	if err != nil {
		t.Fatal(name, err)
	}
	outcome, err := search.Derive(t.Context(), p.Grammar, proof.Goal{})
	if err != nil || outcome.Example == nil {
		t.Fatal(name, "the product has no word: ", err)
	}
	tree, err := parsetree.New(t.Context(), p.Grammar, outcome.Example.Derivation)
	if err != nil {
		t.Fatal(name, err)
	}
	if same, _ := slp.Equal(t.Context(), tree.Word(), d.Word(p.Vector(outcome.Example.Derivation))); !same {
		t.Errorf("%s: the vector of %s is wrong", name, tree.Word().Format(g.Alphabet))
	}
}

func TestLongWordsCostNothing(t *testing.T) {
	g := testgrammar.Doubling(40, 1)
	d, err := flat.New(t.Context(), [][]ir.Letter{testgrammar.Word("ab")})
	if err != nil {
		t.Fatal(err)
	}
	p, err := flat.Multiply(t.Context(), &ir.Grammar{CFG: *g, Effects: make([]ir.Effect, len(g.Productions))}, d)
	if err != nil || len(p.Vectors) == 0 || len(p.Vectors) > 2*len(g.Productions) {
		t.Errorf("the product of %d productions has %d: %v", len(g.Productions), len(p.Vectors), err)
	}
}
