package degree_test

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/big"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/zpump/zpump/frontend"
	"github.com/zpump/zpump/internal/base/work"
	"github.com/zpump/zpump/internal/language"
	"github.com/zpump/zpump/internal/language/flat"
	"github.com/zpump/zpump/internal/language/measure/degree"
	"github.com/zpump/zpump/internal/num"
	"github.com/zpump/zpump/internal/testkit/testgrammar"
	"github.com/zpump/zpump/internal/testkit/testmodel"
	"github.com/zpump/zpump/ir"
)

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

// degreeOf returns the degree of m, or -1 if it is not bounded. It checks the family on the way.
func degreeOf(t *testing.T, m *ir.Model, route ir.Route) degree.Result {
	t.Helper()
	r, err := degree.OfModel(t.Context(), m, func(ctx context.Context) (*ir.Grammar, error) { return ir.Lower(ctx, m, route) })
	switch {
	case errors.Is(err, flat.ErrUnbounded):
		return degree.Result{Degree: -1}
	case err != nil:
		t.Fatalf("%s%v", textOf(m), err)
	case r.Degree > 0:
		checkFamily(t, m, r)
	}
	return r
}

// checkFamily expects words of the language, and a new one whenever a parameter grows from a point away from the edge.
func checkFamily(t *testing.T, m *ir.Model, r degree.Result) {
	t.Helper()
	if r.Family == nil || r.Family.Parameters != r.Degree {
		t.Fatalf("%sdegree %d has the family %+v", textOf(m), r.Degree, r.Family)
	}
	seen := map[string]bool{}
	for i := -1; i <= min(r.Degree, 4); i++ {
		values := make([]num.Int, r.Degree)
		for j := range values {
			if i >= 0 {
				values[j] = num.One
			}
			if j == i {
				values[j] = num.Of(2)
			}
		}
		word, short := r.Family.Word(values).Letters(120)
		if !short {
			continue
		}
		if ok, err := language.Accepts(t.Context(), m, word); !ok || seen[fmt.Sprint(word)] {
			t.Fatalf("%s%s at %v: accepted is %t (%v), or it is a repeat", textOf(m), r.Family.Format(m.Alphabet), values, ok, err)
		}
		seen[fmt.Sprint(word)] = true
	}
}

// doubling has the nonterminals X0 to Xn, of which the last derives 2^n copies of a body.
func doubling(n int, body string) string {
	text := "X0 -> " + body
	for i := range n {
		text += fmt.Sprintf("; X%d -> X%d X%[2]d", i+1, i)
	}
	return text
}

func TestKnownDegrees(t *testing.T) {
	const cfg, stars = "kind cfg; alphabet a b c; start S; ", "; A -> a A | eps"
	const zvass = "kind zvass; alphabet a b c; counters x; start p; final f; "
	pairs := cfg + "S ->"
	for i := range 12 {
		pairs = strings.Replace(pairs, "S ->", fmt.Sprintf("alphabet l%d r%[1]d; P%[1]d -> l%[1]d P%[1]d r%[1]d | eps; S -> P%[1]d", i), 1)
	}
	crossed := "kind rbca; start q0; final q24"
	for i := range 12 {
		crossed += fmt.Sprintf("; counters x%d; q%[1]d -> q%[1]d : a%[1]d / inc x%[1]d; q%[1]d -> q%[2]d", i, i+1)
		crossed += fmt.Sprintf("; q%[2]d -> q%[2]d : b%[1]d / dec x%[1]d; q%[2]d -> q%[3]d / zero x%[1]d", i, i+12, i+13)
	}
	for _, c := range []struct {
		name, model string
		degree      int
		family      string
	}{
		{"two pumps in one block", cfg + "S -> A A" + stars, 1, "a^n"},
		{"one pump in two blocks", cfg + "S -> A b A" + stars, 2, "a^n b a^m"},
		{"conjugates slide", cfg + "S -> a b S | S b a | a", 1, ""},
		{"conjugates out of phase", cfg + "S -> a b S | S b a | eps", 2, ""},
		{"only one word between them breaks the period", cfg + "S -> A B A; B -> a | a a | b" + stars, 2, "a^n b a^m"},
		{"a cone that no single pump spans", cfg + "S -> a S b | a S b b | eps", 2, ""},
		{"a pump that goes unused does not cut a block", zvass + "p -> p : a b; p -> q; q -> q : a / x+1; q -> f / x-1; f -> r : b; r -> r : a b; final r", 1, ""},
		{"loops that cancel only on different paths", zvass + "p -> q; q -> q : a / x+1; q -> q : b / x+1; q -> f / x-3; p -> r; r -> r / x-1; r -> f; f -> f : c", 1, ""},
		{"a budget of blocks", zvass + "p -> p : a; p -> p : b / x+1; p -> p / x+1; p -> f / x-40", 41, ""},
		{"a huge budget of letters", zvass + "p -> p : a / x+1; p -> p : b / x+1; p -> f / x-1099511627776; f -> f : a", 1, ""},
		{"a long fixed word", cfg + "S -> A X40 b A; " + doubling(40, "a") + stars, 2, "a^(n+1099511627776) b a^m"},
		{"a long root twice", cfg + "S -> T T; T -> X40 b T | eps; " + doubling(40, "a"), 1, "(a^1099511627776 b)^n"},
		{"a long root and its conjugate", cfg + "S -> T X40 U; T -> X40 b T | eps; U -> b X40 U | eps; " + doubling(40, "a c"), 1, ""},
		{"many independent pairs", pairs, 12, ""},
		{"pairs among single blocks", cfg + "S ->" + strings.Repeat(" T", 6) + "; T -> A | B | P; B -> b B | eps; P -> a P b | eps" + stars, 6, ""},
		{"more modes than can be built", crossed, 12, ""},
		{"a test that the larger language ignores", "kind rbca; counters x y; start p; final r; p -> p : a / inc x; p -> q / zero x; q -> q : b / inc y; q -> r; r -> r : c / dec x; r -> r / dec y", 1, ""},
	} {
		t.Run(c.name, func(t *testing.T) {
			m := parse(t, c.model)
			r := degreeOf(t, m, ir.Automatic)
			if r.Degree != c.degree {
				t.Fatalf("degree %d, want %d", r.Degree, c.degree)
			}
			if got := r.Family.Format(m.Alphabet); c.family != "" && got != c.family {
				t.Errorf("family %s, want %s", got, c.family)
			}
		})
	}
}

// cyclesOnAPath returns the degree of a bounded NFA: the most cycles on a path of its trimmed DFA.
func cyclesOnAPath(edges map[[2]int]uint64, final int) int {
	sets, next := []uint64{1}, [][]int{}
	index := map[uint64]int{1: 0}
	for i := 0; i < len(sets); i++ {
		next = append(next, nil)
		for a := range 2 {
			var to uint64
			for q := range 64 {
				to |= edges[[2]int{q, a}] * (sets[i] >> q & 1)
			}
			if _, ok := index[to]; !ok {
				index[to], sets = len(sets), append(sets, to)
			}
			next[i] = append(next[i], index[to])
		}
	}
	reach := make([]map[int]bool, len(sets)) // in at least one step
	for i := range sets {
		reach[i] = map[int]bool{}
		for todo := []int{i}; len(todo) > 0; todo = todo[1:] {
			for _, j := range next[todo[0]] {
				if !reach[i][j] {
					reach[i][j], todo = true, append(todo, j)
				}
			}
		}
	}
	known := map[int]int{}
	var most func(i int) int
	most = func(i int) int {
		if n, ok := known[i]; ok {
			return n
		}
		best := math.MinInt / 2
		for j := range sets {
			if (j == i || reach[i][j]) && sets[j]>>final&1 == 1 {
				best = max(best, 0)
			}
			if reach[i][j] && !reach[j][i] {
				best = max(best, most(j))
			}
		}
		if reach[i][i] {
			best++
		}
		known[i] = best
		return best
	}
	return max(most(0), 0)
}

// The automata are cycles with short words and forward edges between them, so blocks often merge.
func TestAutomataAgainstTheirDFA(t *testing.T) {
	rnd, degrees := rand.New(rand.NewPCG(1, 1)), map[int]bool{}
	for range 300 {
		edges, text, states := map[[2]int]uint64{}, "", 1
		add := func(from, a, to int) {
			edges[[2]int{from, a}] |= 1 << to
			text += fmt.Sprintf("; q%d -> q%d : %c", from, to, 'a'+a)
		}
		for range 2 + rnd.IntN(4) {
			word := testgrammar.Word([]string{"a", "a", "aa", "b", "ab", "ba", "abab", "aab"}[rnd.IntN(8)])
			for i, a := range word {
				add(states+i, int(a), states+(i+1)%len(word))
			}
			for range 1 + rnd.IntN(2) {
				add(max(0, states-1-rnd.IntN(3)), rnd.IntN(2), states+rnd.IntN(len(word)))
			}
			states += len(word)
		}
		m := parse(t, fmt.Sprint("kind nfa; alphabet a b; start q0; final q", states-1, text))
		got, want := degreeOf(t, m, ir.Automatic).Degree, cyclesOnAPath(edges, states-1)
		if degrees[want] = true; got != want {
			t.Fatalf("%sdegree %d, want %d", textOf(m), got, want)
		}
	}
	if len(degrees) < 4 {
		t.Errorf("only the degrees %v came up", degrees)
	}
}

// checkAgainstCounts expects about 2^degree times as many words at twice the length. It reports false if counting is too much work.
func checkAgainstCounts(t *testing.T, m *ir.Model, degree int) bool {
	t.Helper()
	const length = 72
	ctx, end := work.Budget{Steps: 150}.Start(t.Context())
	defer end()
	var totals [2]big.Float
	n := 0
	for count, err := range language.Count(ctx, m, length) {
		if err != nil {
			return false
		}
		if totals[1].Add(&totals[1], new(big.Float).SetInt(count)); n <= length/2 {
			totals[0].Set(&totals[1])
		}
		n++
	}
	ratio := 1.0
	if totals[0].Sign() > 0 {
		ratio, _ = totals[1].Quo(&totals[1], &totals[0]).Float64()
	}
	if math.Abs(math.Log2(ratio)-float64(degree)) > 0.6 {
		t.Errorf("%sdegree %d, but twice the length has %.2f times the words", textOf(m), degree, ratio)
	}
	return true
}

func TestRandomModelsAgainstTheirCounts(t *testing.T) {
	infinite := 0
	for seed := range uint64(40) {
		models := []*ir.Model{testgrammar.Random(rand.New(rand.NewPCG(seed, 2)), false).Model(nil)}
		for _, kind := range testmodel.Kinds {
			models = append(models, testmodel.Random(rand.NewPCG(seed, 2), kind))
		}
		for _, m := range models {
			d := degreeOf(t, m, ir.Automatic).Degree
			if d >= 0 && checkAgainstCounts(t, m, d) && d > 0 {
				infinite++
			}
			if m.Kind == ir.KindRBCA && seed < 20 {
				if other := degreeOf(t, m, ir.Segments).Degree; other != d {
					t.Errorf("%sdegree %d by modes, and %d by segments", textOf(m), d, other)
				}
			}
		}
	}
	if infinite < 25 {
		t.Errorf("only %d languages were infinite and bounded", infinite)
	}
}
