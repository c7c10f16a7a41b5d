package language

import (
	"context"
	"errors"
	"fmt"
	"iter"
	"math"
	"math/big"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/zpump/zpump/frontend"
	"github.com/zpump/zpump/internal/base/work"
	"github.com/zpump/zpump/ir"
)

// Models, with semicolons for line ends.
const (
	abc = `kind rbca; alphabet a b c; counters x y; start p; final r
		p -> p : a / inc x, inc y; p -> q; q -> q : b / dec x; q -> r / zero x; r -> r : c / dec y`
	balanced        = `kind zvass; alphabet a b; counters x; start p; final p; p -> p : a / x+1; p -> p : b / x-1`
	balancedFormula = `kind parikh; alphabet a b; counters x y; start p; final p; p -> p : a / x+1; p -> p : b / y+1; accept x = y`
	balancedLinear  = `kind parikh; alphabet a b; counters x y; start p; final p; p -> p : a / x+1; p -> p : b / y+1; accept linear [0, 0] + [1, 1]`
	dyckGrammar     = `kind cfg; alphabet a b; start S; S -> a S b S | eps`
	dyckLeft        = `kind cfg; alphabet a b; start S; S -> S a S b | eps`
	dyckAmbiguous   = `kind cfg; alphabet a b; start S; S -> S S | a S b | eps`
	balancedGrammar = `kind cfg; alphabet a b; start S; S -> eps | a S b | b S a | S S`
	palindromes     = `kind cfg; alphabet a b; start S; S -> a S a | b S b | eps`
	dyckMachine     = `kind pda; alphabet a b; start p; final p; p -> p : a / push A; p -> p : b / pop A`
	thirdLastIsA    = `kind nfa; alphabet a b; start p; final s; p -> p : a; p -> p : b; p -> q : a; q -> r : a; q -> r : b; r -> s : a; r -> s : b`
	// The silent loop and the silent cycle allow any even surplus of a.
	evenSurplus = `kind zvass; alphabet a b; counters x; start p; final p; p -> p : a / x+1; p -> p : b / x-1; p -> p / x-2`
	evenByCycle = `kind zvass; alphabet a b; counters x; start p; final p; p -> p : a / x+1; p -> p : b / x-1; p -> q / x-3; q -> p / x+1`
	// Only the counters keep these finite.
	budget     = `kind zvass; alphabet a b; counters x y; start p; final q; p -> p : a / x+2, y-1; p -> p : b / x-1, y+2; p -> q / x-3`
	farApart   = `kind zvass; alphabet a; counters x; start p; final q; p -> p : a / x+1; p -> q; p -> q / x-300`
	hugeEffect = `kind zvass; alphabet a b; counters x; start p; final p; p -> p : a / x+18446744073709551616; p -> p : b / x-36893488147419103232`
	overflow   = `kind zvass; alphabet a b; counters x; start p; final p; p -> p : a / x+1152921504606846976; p -> p : b / x-1152921504606846976`
)

func parse(t testing.TB, format frontend.Format, text string) *ir.Model {
	t.Helper()
	if format == frontend.ZP {
		text = strings.ReplaceAll(text, ";", "\n")
	}
	m, _, err := frontend.Parse(t.Context(), "model", []byte(text), frontend.Options{Format: format})
	if err != nil {
		t.Fatal(err)
	}
	return m
}

// take returns the first n items, or all if there are fewer.
func take[T any](t testing.TB, items iter.Seq2[T, error], n int) []T {
	t.Helper()
	var out []T
	for item, err := range items {
		if err != nil {
			t.Fatal(err)
		}
		if out = append(out, item); len(out) == n {
			break
		}
	}
	return out
}

func binomial(n, k int64) *big.Int { return new(big.Int).Binomial(n, k) }

func catalan(n int64) *big.Int { return new(big.Int).Div(binomial(2*n, n), big.NewInt(n+1)) }

// halfOrMore counts the words of even length n over a and b with at least as many a as b.
func halfOrMore(n int64) *big.Int {
	sum := new(big.Int)
	for k := n / 2; k <= n; k++ {
		sum.Add(sum, binomial(n, k))
	}
	return sum
}

var longCounts = []struct {
	name, model string
	length      int
	want        *big.Int
}{
	{"abc", abc, 201, big.NewInt(1)},
	{"balanced", balanced, 200, binomial(200, 100)},
	{"balanced formula", balancedFormula, 200, binomial(200, 100)},
	{"balanced linear", balancedLinear, 200, binomial(200, 100)},
	{"dyck grammar", dyckGrammar, 200, catalan(100)},
	{"dyck left", dyckLeft, 200, catalan(100)},
	{"dyck ambiguous", dyckAmbiguous, 100, catalan(50)},
	{"balanced grammar", balancedGrammar, 60, binomial(60, 30)},
	{"dyck machine", dyckMachine, 200, catalan(100)},
	{"few b", `kind zgrammar; alphabet a b; counters x; start T; T -> S / x-2; S -> a S a | b S b / x+1 | eps`, 100, binomial(50, 2)},
	{"third last", thirdLastIsA, 200, new(big.Int).Lsh(big.NewInt(1), 199)},
	{"silent loop", evenSurplus, 60, halfOrMore(60)},
	{"silent cycle", evenByCycle, 60, halfOrMore(60)},
	{"huge effect", hugeEffect, 6, binomial(6, 2)},
	{"overflow", overflow, 6, binomial(6, 3)},
}

func TestCountsMatchFormulas(t *testing.T) {
	for _, c := range longCounts {
		t.Run(c.name, func(t *testing.T) {
			counts := take(t, Count(t.Context(), parse(t, frontend.ZP, c.model), c.length), -1)
			if len(counts) != c.length+1 || counts[c.length].Cmp(c.want) != 0 {
				t.Errorf("got %v, want %v at length %d", counts, c.want, c.length)
			}
		})
	}
}

func BenchmarkCount(b *testing.B) {
	for _, c := range longCounts {
		l, task := mustOpen(b, parse(b, frontend.ZP, c.model)), counting(c.length)
		both := func(ctx context.Context, yield func(*big.Int) bool) error { return task.run(l.under(ctx), yield) }
		for i, count := range append(task.methods(l), both) {
			b.Run(fmt.Sprint(c.name, " ", c.length, "/", []string{"sets", "slices", "both"}[i]), func(b *testing.B) {
				for b.Loop() {
					ctx, cancel := context.WithTimeout(b.Context(), 5*time.Second)
					err := count(ctx, func(*big.Int) bool { return true })
					if cancel(); err != nil {
						b.Skip(err)
					}
				}
			})
		}
	}
}

func TestLongWords(t *testing.T) {
	run := func(a ir.Letter, n int) []ir.Letter { return slices.Repeat([]ir.Letter{a}, n) }
	ab := slices.Concat(run(0, 5000), run(1, 5000))
	for model, word := range map[string][]ir.Letter{
		abc: slices.Concat(ab, run(2, 5000)), balanced: ab, balancedFormula: ab, balancedLinear: ab, dyckGrammar: ab, dyckLeft: ab,
		dyckMachine: slices.Concat(ab, slices.Repeat([]ir.Letter{0, 1}, 5000)), dyckAmbiguous: ab, evenSurplus: ab, evenByCycle: ab, overflow: ab,
	} {
		m := parse(t, frontend.ZP, model)
		for cut, want := range []bool{true, false} {
			if got, err := mustOpen(t, m).Accepts(t.Context(), word[cut:]); got != want || err != nil {
				t.Errorf("%s, without %d letters: got %v, %v", model, cut, got, err)
			}
		}
	}
}

func joined(words [][]string) []string {
	out := make([]string, len(words))
	for i, word := range words {
		out[i] = strings.Join(word, "")
	}
	return out
}

func TestFiniteLanguagesEnd(t *testing.T) {
	for _, c := range []struct {
		model string
		want  []string
	}{
		{`kind nfa; alphabet b a; start p; final q; p -> q : a; p -> q : b; p -> q : a a a`, []string{"b", "a", "aaa"}},
		{`kind zvass; alphabet a b; counters x; start p; final q; p -> p : a / x+2; p -> p : b / x-2; p -> q / x+1`, nil},
		{`kind cfg; alphabet a; start S; S -> a S`, nil},
		{budget, []string{"aab", "aba", "baa"}},
		{farApart, []string{"", strings.Repeat("a", 300)}},
	} {
		m := parse(t, frontend.ZP, c.model)
		for _, maxLength := range []int{1_000_000_000, math.MaxInt} {
			if got := joined(take(t, Words(t.Context(), m, 0, maxLength), -1)); !slices.Equal(got, c.want) {
				t.Errorf("%s: got %q, want %q", c.model, got, c.want)
			}
			want := 0
			if len(c.want) > 0 {
				want = len(c.want[len(c.want)-1]) + 1
			}
			if got := take(t, Count(t.Context(), m, maxLength), -1); len(got) != want {
				t.Errorf("%s: got counts for %d lengths, want %d", c.model, len(got), want)
			}
		}
	}
}

func TestCountGoesOnThroughGaps(t *testing.T) {
	m := parse(t, frontend.ZP, farApart)
	if got := fmt.Sprint(take(t, Count(t.Context(), m, 3), -1)); got != "[1 0 0 0]" {
		t.Errorf("got %s", got)
	}
	if got := take(t, Count(t.Context(), m, -1), -1); got != nil {
		t.Errorf("up to length -1: got %v", got)
	}
}

// The one word lies among 2^40 prefixes that the bounds on single counters do not rule out.
func TestSearchDoesNotLoseItself(t *testing.T) {
	model := "kind zvass; alphabet a b; counters x y; start q0; final end; q40 -> q40 / x+1, y-1; q40 -> q40 / x-1, y+1; q40 -> end"
	for i := range 40 {
		model += fmt.Sprintf("; q%d -> q%d : a / x+%d; q%[1]d -> q%[2]d : b", i, i+1, int64(1)<<i)
	}
	m := parse(t, frontend.ZP, model)
	if got := joined(take(t, Words(t.Context(), m, 0, 100), -1)); !slices.Equal(got, []string{strings.Repeat("b", 40)}) {
		t.Errorf("got %q", got)
	}
	if got := take(t, Count(t.Context(), m, 100), -1); len(got) != 41 || got[40].Int64() != 1 {
		t.Errorf("got %v", got)
	}
}

func TestPlainGrammarWithHugeWords(t *testing.T) {
	model := "kind cfg; alphabet a b; start S; S -> X50 S | b; X0 -> a"
	for i := range 50 {
		model += fmt.Sprintf("; X%d -> X%d X%[2]d", i+1, i)
	}
	if got := joined(take(t, Words(t.Context(), parse(t, frontend.ZP, model), 0, 1_000_000_000), -1)); !slices.Equal(got, []string{"b"}) {
		t.Errorf("got %q", got)
	}
}

func TestWordTooLongToListIsAnError(t *testing.T) {
	model := "kind cfg; alphabet a b; start S; S -> X70 | b; X0 -> a"
	for i := range 70 {
		model += fmt.Sprintf("; X%d -> X%d X%[2]d", i+1, i)
	}
	m := parse(t, frontend.ZP, model)
	if err := lastError(Words(t.Context(), m, 0, math.MaxInt)); !exceeded(err) {
		t.Errorf("words: got %v", err)
	}
	if err := lastError(Random(t.Context(), parse(t, frontend.ZP, balanced), 0, 1_000_000_000, 0)); !exceeded(err) {
		t.Errorf("random: got %v", err)
	}
}

// The product has 2^24 states, and that no shorter word exists is a pigeonhole problem.
func TestFirstWordWithManyRequiredLetters(t *testing.T) {
	model, want := "kind intersection; alphabet [a-z]", ""
	for c := 'a'; c < 'a'+24; c++ {
		model += fmt.Sprintf("; automaton; start s; final t; s -> s : [a-z]; s -> t : %c; t -> t : [a-z]", c)
		want += string(c)
	}
	if got := joined(take(t, Words(t.Context(), parse(t, frontend.ZP, model), 0, math.MaxInt), 1)); got[0] != want {
		t.Errorf("got %q", got)
	}
}

// subsetSum returns a model whose words would have 60 letters, and for which it is hard to tell whether there are any.
func subsetSum(t *testing.T) *ir.Model {
	t.Helper()
	rnd := rand.New(rand.NewPCG(3, 3))
	model := fmt.Sprintf("kind zvass; alphabet a b; counters x; start q0; final end; q60 -> end / x-%d", int64(15)<<55)
	for i := range 60 {
		model += fmt.Sprintf("; q%d -> q%d : a / x+%d; q%[1]d -> q%[2]d : b", i, i+1, rnd.Int64N(1<<55))
	}
	return parse(t, frontend.ZP, model)
}

func TestHardHintIsGivenUp(t *testing.T) {
	if got := fmt.Sprint(take(t, Count(t.Context(), subsetSum(t), 2), -1)); got != "[0 0 0]" {
		t.Errorf("got %s", got)
	}
}

func TestAnEffortLastsEquallyFarOnEveryRun(t *testing.T) {
	m := parse(t, frontend.ZP, balancedGrammar)
	reach := func() (lengths int) {
		ctx, release := work.Budget{Steps: 1000}.Start(t.Context())
		defer release()
		for _, err := range Count(ctx, m, math.MaxInt) {
			if err == nil {
				lengths++
			}
		}
		return lengths
	}
	for want, i := reach(), 0; i < 5; i++ {
		if got := reach(); got != want {
			t.Fatalf("got %d lengths, and before that %d", got, want)
		}
	}
}

// The automata alone refuse this word, which is too long for the solver.
func TestLongWordInALargeIntersection(t *testing.T) {
	model := "kind intersection; alphabet a b; group w"
	for _, n := range []int{5, 7, 9, 11, 13} {
		model += fmt.Sprintf("; automaton A%d; start q0; final q0", n)
		for i := range n {
			model += fmt.Sprintf("; q%d -> q%d : a; q%[1]d -> q%[1]d : b", i, (i+1)%n)
		}
	}
	m := parse(t, frontend.ZP, model)
	if got, err := mustOpen(t, m).Accepts(t.Context(), slices.Repeat([]ir.Letter{0, 1}, 5000)); got || err != nil {
		t.Errorf("got %v, %v", got, err)
	}
	if got := joined(take(t, Words(t.Context(), m, 0, 2), -1)); !slices.Equal(got, []string{"", "b", "bb"}) {
		t.Errorf("got %q", got)
	}
}

func TestClasses(t *testing.T) {
	m := parse(t, frontend.Regex, `[a-e]x|c[w-y]|(?s:.{3})`)
	want := []string{"ax", "bx", "cw", "cx", "cy", "dx", "ex", "\x00\x00\x00", "\x00\x00\x01", "\x00\x00\x02"}
	if got := joined(take(t, Words(t.Context(), m, 0, 3), len(want))); !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
	var characters int64
	for _, class := range m.Alphabet {
		characters += int64(class.Size())
	}
	if got, want := fmt.Sprint(take(t, Count(t.Context(), m, 9), -1)), fmt.Sprint([]int64{0, 0, 7, characters * characters * characters}); got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

func lastError[T any](items iter.Seq2[T, error]) (last error) {
	for _, err := range items {
		last = err
	}
	return last
}

func TestLimitIsAnError(t *testing.T) {
	err := lastError(Count(work.WithLimits(t.Context(), work.Limits{Size: 2000}), parse(t, frontend.ZP, palindromes), 100))
	if !exceeded(err) {
		t.Errorf("got %v", err)
	}
}

func TestSmallLimitOnlyForgets(t *testing.T) {
	ctx, m := work.WithLimits(t.Context(), work.Limits{Size: 3000}), parse(t, frontend.ZP, abc)
	if got := take(t, Words(ctx, m, 0, 90), -1); len(got) != 31 {
		t.Errorf("got %d words", len(got))
	}
}

func TestCancellation(t *testing.T) {
	for _, model := range []string{balanced, evenByCycle} {
		ctx, cancel := context.WithCancel(t.Context())
		var last error
		for _, last = range Words(ctx, parse(t, frontend.ZP, model), 0, 1000) {
			cancel()
		}
		if cancel(); !errors.Is(last, context.Canceled) {
			t.Errorf("words: got %v", last)
		}
		if err := lastError(Count(ctx, parse(t, frontend.ZP, model), 1000)); !errors.Is(err, context.Canceled) {
			t.Errorf("count: got %v", err)
		}
	}
}
