package measure

import (
	"context"
	"errors"
	"fmt"
	"math/big"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/zpump/zpump/frontend"
	"github.com/zpump/zpump/internal/base/work"
	"github.com/zpump/zpump/internal/language"
	"github.com/zpump/zpump/internal/language/restrict"
	"github.com/zpump/zpump/internal/num"
	"github.com/zpump/zpump/internal/search"
	"github.com/zpump/zpump/internal/testkit/testgrammar"
	"github.com/zpump/zpump/internal/testkit/testmodel"
	"github.com/zpump/zpump/ir"
)

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func parse(t *testing.T, text string) *ir.Model {
	t.Helper()
	m, _, err := frontend.Parse(t.Context(), "m.zp", []byte(strings.ReplaceAll(text, "; ", "\n")), frontend.Options{})
	if err != nil {
		t.Fatal(err)
	}
	return m
}

func textOf(m *ir.Model) string {
	var b strings.Builder
	_ = frontend.Write(&b, m) // for a message only
	return b.String()
}

func measurer(m *ir.Model) *Measurer { return New(search.New(m, search.Options{})) }

func ask(ctx context.Context, m *Measurer, question string) Result {
	return m.Measure(ctx, must(Parse(context.Background(), question, m.searcher.Model().Alphabet)))
}

// upTo returns the model of m's words of at most n letters.
func upTo(t *testing.T, m *ir.Model, n int) *ir.Model {
	return must(restrict.Where(t.Context(), m, restrict.Length().AtMost(num.Of(n))))
}

// term is a·count(a) + b·count(b) + c.
type term struct{ a, b, c int }

func (f term) String() string { return fmt.Sprintf("%d*count(a) + %d*count(b) + %d", f.a, f.b, f.c) }

func (f term) of(alphabet ir.Alphabet, word []ir.Letter) int {
	value := f.c
	for _, letter := range word {
		value += map[string]int{"a": f.a, "b": f.b}[alphabet[letter].Name]
	}
	return value
}

func TestOptimaAgainstBruteForce(t *testing.T) {
	const maxLen = 6
	rnd, kinds := rand.New(rand.NewPCG(1, 1)), map[Kind]int{}
	for seed := range uint64(25) {
		for _, kind := range testmodel.Kinds {
			m := testmodel.Random(rand.NewPCG(seed, 1), kind)
			words, complete := testmodel.Words(m, maxLen)
			f, sign := term{rnd.IntN(7) - 3, rnd.IntN(7) - 3, rnd.IntN(5)}, 1-2*rnd.IntN(2)
			question := map[int]string{1: "max=", -1: "min="}[sign] + f.String()
			if rnd.IntN(3) == 0 {
				f, question = term{1, 1, 0}, map[int]string{1: "longest", -1: "shortest"}[sign]
			}
			want := "none" // among the short words
			for i, best := 0, 0; i < len(words); i++ {
				if value := f.of(m.Alphabet, words[i]); i == 0 || sign*value > sign*best {
					best, want = value, fmt.Sprint(value)
				}
			}
			if got := ask(t.Context(), measurer(upTo(t, m, maxLen)), question); complete && got.String() != want {
				t.Fatalf("%s%s of the short words: got %v (%v), want %s", textOf(m), question, got, got.Err, want)
			}
			if complete && len(words) > 0 && byTightening(t, upTo(t, m, maxLen), question) != want {
				t.Fatalf("%s%s of the short words by tightening alone is not %s", textOf(m), question, want)
			}
			r := ask(t.Context(), measurer(m), question)
			if kinds[r.Kind]++; !plausible(t, m, r, f, sign, words) {
				t.Fatalf("%s%s: got %v (%v)", textOf(m), question, r, r.Err)
			}
		}
	}
	if kinds[Exact] < 30 || kinds[Infinite] < 30 || kinds[None] < 10 {
		t.Errorf("the values were not varied: %v", kinds)
	}
}

// byTightening finds a value as for a model that has no Z-grammar.
func byTightening(t *testing.T, m *ir.Model, question string) string {
	c := &climb{Objective: *must(Parse(t.Context(), question, m.Alphabet)).Objective}
	must(c.improve(t.Context(), search.New(m, search.Options{})))
	for !c.settled() {
		must(0, c.tighten(t.Context(), m))
	}
	return c.Signed(c.gain).String()
}

// plausible holds the optimum of all words against the short ones.
func plausible(t *testing.T, m *ir.Model, r Result, f term, sign int, short [][]ir.Letter) bool {
	if r.Kind == Infinite {
		best := func(n int) Result {
			return ask(t.Context(), measurer(upTo(t, m, n)), "max="+term{sign * f.a, sign * f.b, 0}.String())
		}
		return best(30).Number.Less(best(90).Number)
	}
	if r.Kind != Exact {
		return r.Kind == None && len(short) == 0
	}
	value, _ := r.Number.Int64()
	for _, word := range short {
		if sign*f.of(m.Alphabet, word) > sign*int(value) {
			return false
		}
	}
	word, _ := r.Word.Letters(1000)
	for i, a := range word { // the term may have refined the alphabet
		word[i] = must(frontend.ParseWord(m.Alphabet, r.Word.Alphabet[a].Name))[0]
	}
	return f.of(m.Alphabet, word) == int(value) && must(language.Accepts(t.Context(), m, word))
}

func TestWaysOfCountingAgainstBruteForce(t *testing.T) {
	const maxLen = 4
	for seed := range uint64(5) {
		for _, kind := range testmodel.Kinds {
			m := testmodel.Random(rand.NewPCG(seed, 2), kind)
			words, complete := testmodel.Words(m, maxLen)
			if !complete || len(words) == 0 {
				continue
			}
			short := measurer(upTo(t, m, maxLen))
			for name, way := range map[string]counting{"lengths": short.countByLengths, "vectors": short.countByVectors} {
				if got, err := way(t.Context()); err != nil || !got.Equal(num.Of(len(words))) {
					t.Fatalf("%sby %s: %v, %v; want %d", textOf(m), name, got, err, len(words))
				}
			}
		}
	}
}

// The words are a^x b^y C a^z for any of four letters C, so four stand for each solution of the condition.
func TestVectorsUnderRandomConditions(t *testing.T) {
	const most = 20
	rnd := rand.New(rand.NewPCG(3, 3))
	for range 6 {
		var c [7]int
		for i := range c {
			c[i] = rnd.IntN(7) - 3
		}
		m := parse(t, fmt.Sprintf("kind parikh; alphabet a b [c-f]; counters x y z; start p; final r; p -> p : a / x+1; p -> q; q -> q : b / y+1; q -> r : [c-f]; "+
			"r -> r : a / z+1; accept x + y + z <= %d and (%d*x + %d*y + %d*z <= %d or %d*x + %d*y + %d*z mod 2 = 1)", most, c[0], c[1], c[2], c[3], c[4], c[5], c[6]))
		want := 0
		for x := range most + 1 {
			for y := range most + 1 - x {
				for z := range most + 1 - x - y {
					if c[0]*x+c[1]*y+c[2]*z <= c[3] || (c[4]*x+c[5]*y+c[6]*z)%2 != 0 {
						want += 4
					}
				}
			}
		}
		if got, err := measurer(m).countByVectors(t.Context()); err != nil || !got.Equal(num.Of(want)) {
			t.Fatalf("%s%v, %v; want %d", textOf(m), got, err, want)
		}
	}
}

func TestPartsAgainstBruteForce(t *testing.T) {
	rnd := rand.New(rand.NewPCG(4, 4))
	for range 300 {
		g, sets := &ir.CFG{Alphabet: testgrammar.Alphabet(2)}, []map[string]bool{}
		for x := range ir.Nonterminal(4) {
			sets = append(sets, map[string]bool{})
			for range 1 + rnd.IntN(3) {
				body, words := []ir.Symbol{}, []string{""}
				for range rnd.IntN(3) {
					symbol, tails := ir.Letter(rnd.IntN(2)).Symbol(), map[string]bool{}
					if tails[fmt.Sprint(symbol)] = true; x > 0 && rnd.IntN(3) > 0 {
						symbol = ir.Symbol(rnd.IntN(int(x)))
						tails = sets[symbol]
					}
					var longer []string
					for _, word := range words {
						for tail := range tails {
							longer = append(longer, word+tail)
						}
					}
					body, words = append(body, symbol), longer
				}
				testgrammar.Add(g, x, body...)
				for _, word := range words {
					sets[x][word] = true
				}
			}
			if rnd.IntN(4) == 0 {
				testgrammar.Add(g, x, x.Symbol())
			}
		}
		g.Start = 3
		if got, err := byParts(t.Context(), g); err != nil || !got.Equal(num.Of(len(sets[3]))) {
			t.Fatalf("%s%v, %v; want %d", textOf(g.Model(nil)), got, err, len(sets[3]))
		}
	}
}

// doubling has the nonterminals X0 to Xn, of which the last derives 2^n copies of X0.
func doubling(n int, bodies string) string {
	text := "X0 -> " + bodies
	for i := range n {
		text += fmt.Sprintf("; X%d -> X%d X%[2]d", i+1, i)
	}
	return text
}

const (
	cfg   = "kind cfg; alphabet a b c; start S; "
	coins = "kind zvass; alphabet a b; counters x; start p; final f; p -> p : a / x+1000003; p -> q; q -> q : b / x+999983; q -> f / x-999985999949"
	stars = "kind parikh; alphabet a b; counters x y; start p; final q; p -> p : a / x+1; p -> q; q -> q : b / y+1; accept "
)

func TestValuesOfAnySize(t *testing.T) {
	fibonacci := cfg + "S -> F60 | F59 F58 | F58 F59; F0 -> b; F1 -> a"
	for i := 2; i <= 60; i++ {
		fibonacci += fmt.Sprintf("; F%d -> F%d F%d", i, i-1, i-2)
	}
	for _, c := range []struct{ name, model, want string }{
		{"two long words", cfg + "S -> X40 | X40 b; " + doubling(40, "a"), "shortest 1099511627776, longest 1099511627777, words 2, degree 0, max=count(b) 1"},
		{"equal words with no period", fibonacci, "shortest 2504730781961, words 2"},
		{"many words after a long one", cfg + "S -> X40" + strings.Repeat(" T", 70) + "; T -> a | b; " + doubling(40, "a c"), "words " + num.Pow2(70).String()},
		{"every length", cfg + "S -> X40; " + doubling(40, "a | eps"), "shortest 0, longest 1099511627776, words 1099511627777"},
		{"coins", coins, "shortest 999983, longest 1000003, words 2, max=count(b) - count(a) 1000003"},
		{"a triangle", stars + "x + y <= 1000000000000", "longest 1000000000000, words 500000000001500000000001"},
		{"a line with a congruence", stars + "x = y and x <= 1000000000000 and x mod 7 != 3", "words 857142857144"},
		{"a class", "kind parikh; alphabet [a-z]; counters x; start p; final q; p -> q : [a-z]; q -> q : a / x+1; accept x < 1000000000000",
			"words 26000000000000, max=count([b-d]) 1, min=count([a-y]) 0"},
		{"letters that are chosen", "kind parikh; alphabet a b; counters x y; start p; final p; p -> p : a / x+1; p -> p : b / y+1; accept x = 30 and y = 30",
			"words " + new(big.Int).Binomial(60, 30).String()},
		{"a difference that is bounded on one side", stars + "x <= y + 5", "max=count(a) - count(b) 5, min=count(a) - count(b) infinite, max=length - 2*count(b) 5"},
	} {
		t.Run(c.name, func(t *testing.T) {
			m := measurer(parse(t, c.model))
			for pair := range strings.SplitSeq(c.want, ", ") {
				cut := strings.LastIndex(pair, " ")
				if r := ask(t.Context(), m, pair[:cut]); r.String() != pair[cut+1:] {
					t.Errorf("got %v (%v), want %s", r, r.Err, pair)
				}
			}
		})
	}
}

func TestAMeasureThatIsCutShortKeepsTrueBounds(t *testing.T) {
	model := parse(t, "kind zvass; alphabet a b; counters x; start p; final f; p -> p : a; p -> p : b / x+3; p -> p / x+5; p -> f / x-31")
	for question, want := range map[string]int{"max=count(b)": 7, "min=count(b)": 2, "degree": 8} {
		m := measurer(model)
		for effort := 1; ; effort += 1 + effort/4 {
			ctx, end := work.Budget{Steps: work.Steps(effort)}.Start(t.Context())
			r, value := ask(ctx, m, question), num.Of(want)
			if end(); r.Kind != Unknown {
				if effort == 0 || r.Kind != Exact || !r.Number.Equal(value) {
					t.Errorf("%s is %v after an effort of %d", question, r, effort)
				}
				break
			}
			if !errors.Is(r.Err, work.ErrSpent) || r.AtLeast != nil && value.Less(*r.AtLeast) || r.AtMost != nil && r.AtMost.Less(value) {
				t.Fatalf("%s after an effort of %d: from %v to %v, since %v", question, effort, r.AtLeast, r.AtMost, r.Err)
			}
		}
	}
}
