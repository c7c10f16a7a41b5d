package pumps

import (
	"context"
	"errors"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/zpump/zpump/internal/base/work"
	"github.com/zpump/zpump/internal/kernel/slp"
	"github.com/zpump/zpump/internal/num"
	"github.com/zpump/zpump/internal/testkit/testgrammar"
	"github.com/zpump/zpump/ir"
)

// sample is a random set of productions, analysed and on its own.
type sample struct {
	*Structure
	alone *ir.CFG
	keep  []bool
}

func eachSample(seed uint64, n int, test func(*rand.Rand, sample)) {
	rnd := rand.New(rand.NewPCG(seed, 0))
	for i := range n {
		g := testgrammar.Random(rnd, i%5 == 0)
		keep := make([]bool, len(g.Productions))
		for id := range keep {
			keep[id] = rnd.IntN(8) > 0
		}
		test(rnd, sample{Analyze(g, keep), kept(g, func(id ir.ProductionID) bool { return keep[id] }), keep})
	}
}

// compare checks the findings at every nonterminal against an oracle for one hand's words.
func (s sample) compare(t *testing.T, found []Finding, holds func(*ir.CFG) bool) {
	t.Helper()
	for x := range ir.Nonterminal(s.Grammar.Nonterminals) {
		got := slices.ContainsFunc(found, func(f Finding) bool { return int32(f.Component) == s.Of[x] })
		if want := holds(pumpWords(s.alone, x, left)) || holds(pumpWords(s.alone, x, right)); got != want {
			t.Fatalf("at %d of %v: found %v, want %v", x, s.alone.Productions, got, want)
		}
	}
}

// check makes sure that p is a pump that uses what it says, and spells it out.
func (s sample) check(t *testing.T, p Pump) (u, v []ir.Letter) {
	t.Helper()
	u, _ = p.Left.Letters(1 << 20)
	v, _ = p.Right.Letters(1 << 20)
	balance := map[ir.Symbol]int64{}
	for _, use := range p.Uses {
		n, _ := use.Coef.Int64()
		if n <= 0 || !s.keep[use.At] {
			t.Fatalf("production %d is used %d times", use.At, n)
		}
		balance[s.Grammar.Productions[use.At].Head.Symbol()] -= n
		for _, x := range s.body(use.At) {
			balance[x] += n
		}
	}
	for _, a := range slices.Concat(u, v) {
		balance[a.Symbol()]--
	}
	const hole ir.Letter = 9
	g := kept(s.Grammar, func(id ir.ProductionID) bool { return !p.Uses.Get(id).IsZero() })
	testgrammar.Add(g, p.At, hole.Symbol())
	g.Start = p.At
	word := slices.Concat(u, []ir.Letter{hole}, v)
	valid := len(word) > testgrammar.Longest || testgrammar.Derives(g, word)
	for _, n := range balance {
		valid = valid && n == 0
	}
	if !valid {
		t.Fatalf("%v %d %v by %v is no pump of %v", u, p.At, v, p.Uses, s.Grammar.Productions)
	}
	return u, v
}

func TestWriting(t *testing.T) {
	eachSample(1, 2000, func(_ *rand.Rand, s sample) {
		found := s.Writing(func(a ir.Letter) bool { return a == 1 })
		s.compare(t, found, func(g *ir.CFG) bool { return testgrammar.HasFactor(g, []ir.Letter{1}) })
		for _, f := range found {
			p := f.Pumps()[0]
			if u, v := s.check(t, p); !slices.Contains(slices.Concat(u, v), 1) || int(s.Of[p.At]) != f.Component {
				t.Fatalf("%v %d %v shows nothing", u, p.At, v)
			}
		}
	})
}

func TestNoncommuting(t *testing.T) {
	commute := func(u, v []ir.Letter) bool { return slices.Equal(slices.Concat(u, v), slices.Concat(v, u)) }
	yes, no := 0, 0
	eachSample(2, 8000, func(_ *rand.Rand, s sample) {
		found, err := s.Noncommuting(t.Context())
		if err != nil {
			t.Fatal(err)
		}
		yes, no = yes+len(found), no+len(s.Writing(nil))-len(found)
		s.compare(t, found, func(g *ir.CFG) bool { return !allCommute(g) })
		for _, f := range found {
			p := f.Pumps()
			u1, v1 := s.check(t, p[0])
			u2, v2 := s.check(t, p[1])
			if p[0].At != p[1].At || int(s.Of[p[0].At]) != f.Component || commute(u1, u2) && commute(v1, v2) {
				t.Fatalf("%v %v and %v %v show nothing in %v", u1, v1, u2, v2, s.alone.Productions)
			}
		}
	})
	if yes < 500 || no < 500 {
		t.Errorf("the samples are one-sided: %d and %d", yes, no)
	}
}

func TestSharedSides(t *testing.T) {
	for text, want := range map[string]int{
		"S:XbXaS X:a X:a":                      0, // one word at two offsets
		"S:XbYS X:a Y:X Y:b":                   1,
		"S:XaXbS X: X:ab":                      1, // many words at two offsets
		"S:XS T:bXaT X: X:abX":                 0, // two rotations of one root
		"S:XS T:XabaT X: X:ab":                 1, // another root that starts alike
		"S:XbS T:XT U:XbU X:Y Y:a Y:aa":        2, // a failure is not remembered
		"S:XS T:XT X:YZ Y:a Z:b Z:Y":           2, // nor is half a check
		"S:aXS S:bXS X:aX":                     0, // the side derives no word
		"S:aSb S:aaSa":                         1,
		"S:aSX S:aaSXX X:b X:bX":               0,
		"S:aTc T:bSd S:abSdc T:baTcd T:bSdcdc": 1,
	} {
		g := testgrammar.Parse(text)
		s := sample{Analyze(g, nil), g, slices.Repeat([]bool{true}, len(g.Productions))}
		found, err := s.Noncommuting(t.Context())
		if err != nil || len(found) != want {
			t.Errorf("%s: %d findings (%v), want %d", text, len(found), err, want)
		}
		for _, f := range found {
			for _, p := range f.Pumps() {
				s.check(t, p)
			}
		}
	}
}

func TestRepeating(t *testing.T) {
	eachSample(3, 2500, func(rnd *rand.Rand, s sample) {
		w := testgrammar.Word([]string{"a", "b", "ab", "ba", "aab", "abb", "abab"}[rnd.IntN(7)])
		found, err := s.Repeating(t.Context(), w)
		if err != nil {
			t.Fatal(err)
		}
		power := slices.Repeat(w, testgrammar.Longest/len(w))
		s.compare(t, found, func(g *ir.CFG) bool { return testgrammar.HasFactor(g, power) })
		isPower := func(u []ir.Letter) bool {
			for offset := range w {
				if len(u) > 0 && len(u)%len(w) == 0 && slices.Equal(u, slices.Repeat(w, len(u)+1)[offset:offset+len(u)]) {
					return true
				}
			}
			return false
		}
		for _, f := range found {
			if u, v := s.check(t, f.Pumps()[0]); !isPower(u) && !isPower(v) {
				t.Fatalf("%v and %v do not repeat %v", u, v, w)
			}
		}
	})
}

func TestLanguage(t *testing.T) {
	words := [][]ir.Letter{nil}
	for i := 0; len(words[i]) < 5; i++ {
		words = append(words, append(slices.Clone(words[i]), 0), append(slices.Clone(words[i]), 1))
	}
	eachSample(4, 600, func(_ *rand.Rand, s sample) {
		for k, c := range s.Components {
			g, us, vs := s.Language(k), pumpWords(s.alone, c.Root(), left), pumpWords(s.alone, c.Root(), right)
			if s.alone.RightLinear() && !g.RightLinear() || slices.Contains(g.Useful(nil), false) {
				t.Fatalf("%v has the wrong form for %v", g.Productions, s.alone.Productions)
			}
			for _, w := range words {
				if testgrammar.Derives(g, w) != (testgrammar.Derives(us, w) || testgrammar.Derives(vs, w)) {
					t.Fatalf("%v is wrong on %v for %v", g.Productions, w, s.alone.Productions)
				}
			}
		}
	})
}

func TestDoubling(t *testing.T) {
	if found, err := Analyze(testgrammar.Doubling(60, 1), nil).Noncommuting(t.Context()); err != nil || len(found) != 0 {
		t.Errorf("(ab)^k cut in two ways: %d findings, %v", len(found), err)
	}
	s := Analyze(testgrammar.Doubling(60, 0), nil)
	found, err := s.Noncommuting(t.Context())
	if err != nil || len(found) != 1 {
		t.Fatalf("one letter changed: %d findings, %v", len(found), err)
	}
	p := found[0].Pumps()
	if commute, err := slp.Commute(t.Context(), p[0].Left, p[1].Left); commute || err != nil || !p[0].Uses.Get(1).Equal(num.Pow2(60)) {
		t.Errorf("wrong evidence: %v, %v, %v", commute, err, p[0].Uses.Get(1))
	}
	for word, want := range map[string]int{"ba": 1, "a": 0, "aab": 0} {
		if found, err := s.Repeating(t.Context(), testgrammar.Word(word)); err != nil || len(found) != want {
			t.Errorf("powers of %s: %d findings, %v", word, len(found), err)
		}
	}
}

// Here the primitive root itself has more than 2^60 letters.
func TestHugeRoot(t *testing.T) {
	for last, want := range map[string]int{"a": 0, "b": 1} {
		g := testgrammar.Parse("S: X:b Y:a Z:" + last)
		x, y, z := ir.Symbol(1), ir.Symbol(2), ir.Symbol(3) // the last two Fibonacci words, and a copy of the longer
		for range 90 {
			next := ir.Nonterminal(g.Nonterminals)
			testgrammar.Add(g, next, y, x)
			testgrammar.Add(g, next+1, z, x)
			x, y, z = y, next.Symbol(), (next + 1).Symbol()
		}
		testgrammar.Add(g, 0, y, 0)
		testgrammar.Add(g, 0, y, z, 0)
		if found, err := Analyze(g, nil).Noncommuting(t.Context()); err != nil || len(found) != want {
			t.Errorf("copy starting with %s: %d findings, %v", last, len(found), err)
		}
	}
}

// ring returns a cycle that reads (ab)^(n/2).
func ring(n ir.Nonterminal) *ir.CFG {
	g := &ir.CFG{Alphabet: testgrammar.Alphabet(2)}
	for x := range n {
		testgrammar.Add(g, x, ir.Letter(x%2).Symbol(), ((x + 1) % n).Symbol())
	}
	return g
}

func TestLongCycle(t *testing.T) {
	g := ring(500_000)
	if found, err := Analyze(g, nil).Noncommuting(t.Context()); err != nil || len(found) != 0 {
		t.Fatalf("%d findings, %v", len(found), err)
	}
	testgrammar.Add(g, 7777, ir.Letter(0).Symbol(), 7777)
	testgrammar.Add(g, 7777, ir.Letter(1).Symbol(), 7777)
	found, err := Analyze(g, nil).Noncommuting(t.Context())
	if err != nil || len(found) != 1 {
		t.Fatalf("%d findings, %v", len(found), err)
	}
	for _, p := range found[0].Pumps() {
		if !p.Left.Len().Equal(num.One) {
			t.Errorf("a pump of %v letters, where a loop would do", p.Left.Len())
		}
	}
}

func TestLimits(t *testing.T) {
	s := Analyze(ring(2000), nil)
	var exceeded *work.Exceeded
	if _, err := s.Repeating(work.WithLimits(t.Context(), work.Limits{Size: 100}), []ir.Letter{0, 1}); !errors.As(err, &exceeded) {
		t.Errorf("Repeating past the size limit: %v", err)
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := s.Noncommuting(ctx); !errors.Is(err, context.Canceled) {
		t.Errorf("Noncommuting with an ended context: %v", err)
	}
}

func BenchmarkNoncommuting(b *testing.B) {
	loops, shared := &ir.CFG{Alphabet: testgrammar.Alphabet(2)}, &ir.CFG{Alphabet: testgrammar.Alphabet(2)}
	for x := range ir.Nonterminal(100_000) {
		testgrammar.Add(loops, x, ir.Letter(x%2).Symbol(), x.Symbol())
		testgrammar.Add(shared, x, ir.Letter(0).Symbol(), (x + 1).Symbol())
		testgrammar.Add(shared, x)
		testgrammar.Add(shared, 200_000+x, 0, (200_000 + x).Symbol())
	}
	for _, c := range []struct {
		name string
		g    *ir.CFG
	}{{"ring", ring(500_000)}, {"loops", loops}, {"shared-side", shared}, {"doubling", testgrammar.Doubling(60, 1)}} {
		b.Run(c.name, func(b *testing.B) {
			for s := Analyze(c.g, nil); b.Loop(); {
				if found, err := s.Noncommuting(b.Context()); err != nil || len(found) != 0 {
					b.Fatalf("%d findings, %v", len(found), err)
				}
			}
		})
	}
}
