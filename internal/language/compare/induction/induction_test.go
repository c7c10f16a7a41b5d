package induction

import (
	"context"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/zpump/zpump/internal/base/work"
	"github.com/zpump/zpump/internal/testkit/testgrammar"
	"github.com/zpump/zpump/ir"
)

func budget(steps int) *work.Total {
	return work.NewTotal(work.WithLimits(context.Background(), work.Limits{Size: steps}), "steps")
}

func parse(text string) *ir.CFG {
	g := testgrammar.Parse(text)
	g.Alphabet = testgrammar.Alphabet(26)
	return g
}

func TestProvesRefactorings(t *testing.T) {
	for _, c := range []struct{ name, one, other string }{
		{"renamed and inlined", "S:aSbS S:", "S:T T:UT T: U:aTb"},
		{"alternatives inlined", "S:aUSVb S: U:c U:d V:e V:", "S:acSeb S:adSeb S:acSb S:adSb S:"},
		{"left factored", "S:iSt S:iSe S:x", "S:iSR S:x R:t R:e"},
		{"brackets two ways", "S:aSbS S:", "S:SS S:aSb S:"},
		{"brackets mirrored", "S:aSbS S:", "S:SaSb S:"},
		{"equal counts two ways", "S:aSbS S:bSaS S:", "S:SS S:aSb S:bSa S:"},
		{"precedence", "S:SpS S:SmS S:lSr S:x", "S:SpT S:T T:TmF T:F F:lSr F:x"},
		{"left recursion removed", "S:SpT S:T T:lSr T:x", "S:TR R:pTR R: T:lSr T:x"},
		{"left recursion removed twice", "S:SpT S:T T:TmF T:F F:lSr F:x", "S:TR R:pTR R: T:FQ Q:mFQ Q: F:lSr F:x"},
		{"precedence without left recursion", "S:SpS S:SmS S:lSr S:x", "S:TR R:pTR R: T:FQ Q:mFQ Q: F:lSr F:x"},
		{"lists from either end", "S:lLr S:x L:S L:LcS", "S:lLr S:x L:S L:ScL"},
		{"even length", "S:aSa S:aSb S:bSa S:bSb S:", "P:aQ P:bQ P: Q:aP Q:bP"},
		{"four operators", "S:SpS S:SmS S:SdS S:SeS S:lSr S:x", "S:SpT S:SdT S:T T:TmU T:U U:FeU U:F F:lSr F:x"},
		{"equal counts by surplus", "S:SS S:aSb S:bSa S:", "S:aB S:bA S: A:aS A:bAA B:bS B:aBB"},
		{"Greibach form", "S:aSbS S:", "S:aBS S: B:b B:aBB"},
		{"Chomsky form", "S:aSa S:bSb S:c", "S:AX S:BY S:c X:SA Y:SB A:a B:b"},
	} {
		for _, pair := range [][2]string{{c.one, c.other}, {c.other, c.one}} {
			if !Prove(parse(pair[0]), parse(pair[1]), budget(20_000_000)).Proved {
				t.Errorf("%s: no proof that %s lies in %s", c.name, pair[0], pair[1])
			}
		}
	}
}

func TestMatchesGrammarsOfHugeWords(t *testing.T) {
	if !Match(testgrammar.Doubling(60, 1), testgrammar.Doubling(60, 1), budget(1_000_000)).Proved {
		t.Error("no proof for equal grammars")
	}
	if Match(testgrammar.Doubling(60, 1), testgrammar.Doubling(61, 1), budget(1_000_000)).Proved {
		t.Error("a proof for different languages")
	}
}

func TestLeadsToTheProductionThatIsMissing(t *testing.T) {
	inner := parse("S:aTbT T:c T:dSd")
	o := Match(inner, parse("S:aTbU T:c T:dSd U:c"), budget(1_000_000))
	if o.Proved || len(o.Leads) == 0 || o.Leads[0].Production != 0 {
		t.Errorf("got %+v", o)
	}
}

func TestCheckRefusesFalseProofs(t *testing.T) {
	g := join(parse("X:XX X:aXb X:"), parse("S:aSbS S:"))
	const s, x = 0, 1
	about := func(pivot int, body ...ir.Symbol) claim { return claim{ir.Production{Head: s, Body: body}, pivot} }
	for _, c := range []struct {
		name   string
		claims []claim
		want   bool
	}{
		{"whole", []claim{about(0, x), about(0, x, s)}, true},
		{"a claim short", []claim{about(0, x)}, false},
		{"without the goal", nil, false},
		{"by cases on an outer nonterminal", []claim{about(0, x), about(0, s, s)}, false},
	} {
		if got := g.proves(about(0, x).Production, c.claims, nil, budget(10_000)); got != c.want {
			t.Errorf("%s: got %t", c.name, got)
		}
	}
}

// TestProofsHoldOnShortWords edits random grammars, so that many pairs are nearly equal.
func TestProofsHoldOnShortWords(t *testing.T) {
	rnd, proofs := rand.New(rand.NewPCG(15, 1)), 0
	for range 400 {
		inner := randomGrammar(rnd)
		outer := *inner
		outer.Productions = slices.Clone(inner.Productions)
		outer.Productions[rnd.IntN(len(outer.Productions))].Body = randomBody(rnd, inner.Nonterminals)
		if !Prove(trimmed(inner), trimmed(&outer), budget(200_000)).Proved {
			continue
		}
		proofs++
		for code := 1; code < 1<<8; code++ {
			var word []ir.Letter
			for rest := code; rest > 1; rest /= 2 {
				word = append(word, ir.Letter(rest%2))
			}
			if testgrammar.Derives(inner, word) && !testgrammar.Derives(&outer, word) {
				t.Fatalf("proved that %v lies in %v, but for %v", inner, outer, word)
			}
		}
	}
	if proofs < 100 {
		t.Errorf("only %d proofs", proofs)
	}
}

func randomGrammar(rnd *rand.Rand) *ir.CFG {
	g := &ir.CFG{Alphabet: testgrammar.Alphabet(2), Nonterminals: 1 + rnd.IntN(3)}
	for i := range 3 * g.Nonterminals {
		testgrammar.Add(g, ir.Nonterminal(i/3), randomBody(rnd, g.Nonterminals)...)
	}
	return g
}

func randomBody(rnd *rand.Rand, nonterminals int) (body []ir.Symbol) {
	for range rnd.IntN(4) {
		body = append(body, ir.Symbol(rnd.IntN(nonterminals+2)-2))
	}
	return body
}

func trimmed(g *ir.CFG) *ir.CFG {
	return &(&ir.Grammar{CFG: *g, Effects: make([]ir.Effect, len(g.Productions))}).Select(g.Useful(nil)).CFG
}
