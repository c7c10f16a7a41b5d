package slp

import (
	"context"
	"errors"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/zpump/zpump/internal/num"
	"github.com/zpump/zpump/internal/testkit/testgrammar"
	"github.com/zpump/zpump/ir"
)

func of(text string) Word { return Of(testgrammar.Word(text)...) }

// random returns a word with many shared parts, and its letters.
func random(rnd *rand.Rand) (Word, []ir.Letter) {
	words, texts := []Word{of("a"), of("b"), of("ab"), {}}, []string{"a", "b", "ab", ""}
	for range rnd.IntN(16) {
		i, j, n := len(words)-1-rnd.IntN(3), rnd.IntN(len(words)), 2+rnd.IntN(6)
		cut := rnd.IntN(len(texts[i]) + 1)
		before, after := words[i].Cut(num.Of(cut))
		switch op := rnd.IntN(5); {
		case op == 0 || len(texts[i]) > 400:
			words, texts = append(words, Concat(after, before)), append(texts, texts[i][cut:]+texts[i][:cut])
		case op == 1:
			words, texts = append(words, words[i].Power(num.Of(n))), append(texts, strings.Repeat(texts[i], n))
		default:
			words, texts = append(words, Concat(words[i], words[j])), append(texts, texts[i]+texts[j])
		}
	}
	return words[len(words)-1], testgrammar.Word(texts[len(texts)-1])
}

func TestOperationsAgreeWithLetters(t *testing.T) {
	rnd := rand.New(rand.NewPCG(1, 1))
	for range 4000 {
		w, want := random(rnd)
		if got, ok := w.Letters(len(want)); !ok || !slices.Equal(got, want) {
			t.Fatalf("letters %v, want %v", got, want)
		}
		if len(want) == 0 {
			continue
		}
		if _, ok := w.Letters(len(want) - 1); ok {
			t.Fatal("Letters passed its limit")
		}
		i, n := rnd.IntN(len(want)), rnd.IntN(2*len(want))
		window, _ := w.Window(num.Of(i), num.Of(n)).Letters(n)
		if w.At(num.Of(i)) != want[i] || !slices.Equal(window, slices.Repeat(want, 3)[i:i+n]) {
			t.Fatalf("wrong letters from %d in %v", i, want)
		}
		period := 1
		for len(want)%period != 0 || !slices.Equal(want[period:], want[:len(want)-period]) {
			period++
		}
		if got, err := exponent(t.Context(), w); err != nil || !got.Equal(num.Of(len(want)/period)) {
			t.Fatalf("exponent %v (%v), want %d, of %v", got, err, len(want)/period, want)
		}
		if root, err := w.Root(t.Context()); err != nil || !root.Len().Equal(num.Of(period)) {
			t.Fatalf("root of %v letters (%v), want %d, of %v", root.Len(), err, period, want)
		}
	}
}

func expectEqual(t *testing.T, u, v Word, want bool) {
	t.Helper()
	if got, err := Equal(t.Context(), u, v); err != nil || got != want {
		t.Fatalf("Equal = %v, %v; want %v", got, err, want)
	}
}

func fibonacci(n int) (shorter, longer Word) {
	shorter, longer = of("a"), of("ab")
	for range n {
		shorter, longer = longer, Concat(longer, shorter)
	}
	return shorter, longer
}

func TestHugeWords(t *testing.T) {
	// Neighbouring Fibonacci words commute but for their last two letters.
	f, g := fibonacci(100)
	u, v := Concat(f, g), Concat(g, f)
	expectEqual(t, u, v, false)
	u, _ = u.Cut(u.Len().Sub(num.Of(2)))
	v, _ = v.Cut(u.Len())
	expectEqual(t, u, v, true)

	rnd := rand.New(rand.NewPCG(2, 2))
	for range 10 {
		at := u.Len().Div(num.Of(2 + rnd.IntN(1000)))
		before, rest := v.Cut(at)
		_, after := rest.Cut(num.One)
		expectEqual(t, u, Concat(before, Of(v.At(at)), after), true)
		expectEqual(t, u, Concat(before, Of(1-v.At(at)), after), false)
	}

	n := num.Pow2(70).Add(num.Of(12345))
	expectEqual(t, Concat(of("ab").Power(n), of("a")), Concat(of("a"), of("ba").Power(n)), true)
	expectEqual(t, Concat(of("a").Power(n), of("ba")), Concat(of("a").Power(n), of("ab")), false)
	root, err := Concat(g.Power(n), g).Root(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	expectEqual(t, root, g, true)
}

// Thue–Morse words defeat polynomial fingerprints modulo 2^64.
func TestThueMorse(t *testing.T) {
	u, v := of("a"), of("b")
	for range 60 {
		u, v = Concat(u, v), Concat(v, u)
	}
	expectEqual(t, u, v, false)
}

func TestDeepWords(t *testing.T) {
	const depth = 500_000
	ab, ba := of("ab"), of("ba")
	u := ab.Power(num.Pow2(60))
	for range depth {
		u = Concat(u, ab)
	}
	v := Concat(of("a"), ba.Power(num.Pow2(60).Add(num.Of(depth-1))), of("b"))
	expectEqual(t, u, v, true)
	if got := u.Format(testgrammar.Alphabet(2)); got != "(a b)^1152921504607346976" {
		t.Errorf("Format = %.80s", got)
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := Equal(ctx, u, v); !errors.Is(err, context.Canceled) {
		t.Errorf("Equal with an ended context: %v", err)
	}
}

func TestFormat(t *testing.T) {
	alphabet := append(testgrammar.Alphabet(2), ir.Class{Name: "x y"})
	doubled := of("ab")
	for range 60 {
		doubled = Concat(doubled, doubled)
	}
	for want, w := range map[string]Word{
		"ε":                           {},
		"a a b":                       of("aab"),
		"a^5 b":                       of("aaaaab"),
		"a b a b":                     of("abab"),
		"(a b)^3 a":                   of("abababa"),
		`a "x y"`:                     of("ac"),
		"(a b)^1001":                  Concat(of("a"), of("b"), of("ab").Power(num.Of(1000))),
		"(a^3 b)^400":                 of(strings.Repeat("aaab", 400)),
		"b (a b)^1152921504606846976": Concat(of("b"), doubled),
	} {
		if got := w.Format(alphabet); got != want {
			t.Errorf("Format = %q, want %q", got, want)
		}
	}
	_, f := fibonacci(90)
	if got := f.Format(alphabet); len(got) > 3000 || !strings.Contains(got, " where W1 = ") {
		t.Errorf("a Fibonacci word takes %d bytes: %.80s", len(got), got)
	}
	if got := f.Format(ir.Alphabet{{Name: "W1"}, {Name: "b"}}); !strings.Contains(got, " where WW1 = ") {
		t.Errorf("a part is named like a letter: %.80s", got)
	}
}

func TestFormatReadsBack(t *testing.T) {
	rnd := rand.New(rand.NewPCG(3, 3))
	named := 0
	for range 2000 {
		u, uLetters := random(rnd)
		v, vLetters := random(rnd)
		texts, definitions := FormatAll(testgrammar.Alphabet(2), u, Concat(v, u, v))
		names := map[string][]ir.Letter{"a": {0}, "b": {1}}
		for _, d := range definitions {
			name, text, _ := strings.Cut(d, " = ")
			names[name], named = expand(text, names), named+1
		}
		if !slices.Equal(expand(texts[0], names), uLetters) || !slices.Equal(expand(texts[1], names), slices.Concat(vLetters, uLetters, vLetters)) {
			t.Fatalf("%q%s is not %v and %v", texts, Where(definitions), uLetters, vLetters)
		}
	}
	if named == 0 {
		t.Error("no part was ever named")
	}
}

func expand(text string, names map[string][]ir.Letter) []ir.Letter {
	open := [][]ir.Letter{nil}
	var last []ir.Letter
	for _, token := range strings.Fields(strings.NewReplacer("(", "( ", ")", " )", "^", " ^").Replace(text)) {
		more := names[token]
		switch token[0] {
		case '(':
			open = append(open, nil)
		case ')':
			more, open = open[len(open)-1], open[:len(open)-1]
		case '^':
			n, _ := strconv.Atoi(token[1:])
			more = slices.Repeat(last, n-1)
		}
		last, open[len(open)-1] = more, append(open[len(open)-1], more...)
	}
	return open[0]
}
