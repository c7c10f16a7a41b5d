package convert

import (
	"fmt"
	"io"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/zpump/zpump/internal/base/work"
	"github.com/zpump/zpump/internal/search"
	"github.com/zpump/zpump/internal/testkit/testmodel"
	"github.com/zpump/zpump/ir"
)

func randomBounded(rnd *rand.Rand) *ir.Model {
	return testmodel.Random(rnd, []ir.Kind{ir.KindRBCA, ir.KindRBCA, ir.KindPRBCA}[rnd.IntN(3)])
}

func TestOneReversalAgreesWithTheSimulator(t *testing.T) {
	rnd, compared := rand.New(rand.NewPCG(1, 2)), 0
	for range 400 {
		m := randomBounded(rnd)
		m.Reversals = 2 + rnd.IntN(4)
		want, complete := testmodel.Words(m, 4)
		if !complete {
			continue
		}
		once, err := oneReversal(work.NewMeter(t.Context()), m)
		if err != nil || once.Reversals != 1 {
			t.Fatalf("%v\n%s", err, textOf(m))
		}
		if got, _ := testmodel.Words(parse(t, textOf(once)), 4); !slices.EqualFunc(got, want, slices.Equal) {
			t.Fatalf("got %v, want %v\n%s", got, want, textOf(m))
		}
		compared += len(want)
	}
	if compared < 300 {
		t.Errorf("only %d words in all models", compared)
	}
}

// onWord returns a machine that accepts the empty word if m accepts word, and else nothing.
func onWord(m *ir.Model, word []ir.Letter) *ir.Model {
	a, out := m.Automata[0], machine{new(*m)}
	at := func(q ir.State, read int) ir.State { return q + ir.State(read*len(a.States)) }
	out.Rules, out.Automata = nil, []ir.Automaton{{States: slices.Repeat(a.States, len(word)+1), Start: a.Start}}
	for _, q := range a.Final {
		out.Automata[0].Final = append(out.Automata[0].Final, at(q, len(word)))
	}
	for _, r := range m.Rules {
		n := len(r.Word) + min(len(r.OneOf), 1)
		for i := 0; i+n <= len(word); i++ {
			if slices.Equal(word[i:i+n], r.Word) || r.OneOf != nil && slices.Contains(r.OneOf, word[i]) {
				out.addRule(ir.Rule{From: at(r.From, i), To: at(r.To, i+n), Ops: r.Ops})
			}
		}
	}
	return out.Model
}

func nonempty(t *testing.T, m *ir.Model) bool {
	t.Helper()
	g, err := ir.Lower(t.Context(), m, ir.Automatic)
	if err != nil {
		t.Fatal(err)
	}
	found, err := search.Nonempty(t.Context(), g)
	if err != nil {
		t.Fatal(err)
	}
	return found
}

func TestPolynomialAgreesWithTheSimulator(t *testing.T) {
	rnd, verdicts := rand.New(rand.NewPCG(3, 4)), map[bool]int{}
	for range 400 {
		m := randomBounded(rnd)
		if m.Reversals %= 3; m.Accept != nil {
			m.Reversals %= 2
		}
		words, complete := testmodel.Words(m, 2)
		word := []ir.Letter{ir.Letter(rnd.IntN(2)), ir.Letter(rnd.IntN(2))}[rnd.IntN(2):]
		want := slices.ContainsFunc(words, func(w []ir.Letter) bool { return slices.Equal(w, word) })
		if !want && !complete {
			continue
		}
		if got := nonempty(t, converted(t, onWord(m, word), Options{Polynomial: true})); got != want {
			t.Fatalf("word %v: got %t\n%s", word, got, textOf(m))
		}
		verdicts[want]++
	}
	if verdicts[true] < 15 || verdicts[false] < 15 {
		t.Errorf("verdicts %v", verdicts)
	}
}

func TestPolynomialWithPhaseCounters(t *testing.T) {
	for _, c := range []struct {
		reversals int
		ops       string
		want      bool
	}{
		{3, "inc x, dec x, zero x, inc x, nz x, dec x", true},
		{3, "inc x, inc x, dec x, nz x, inc x, dec x, dec x", true},
		{3, "inc x, inc x, dec x, zero x, inc x, dec x, dec x", false},
		{3, "inc x, dec x, nz x, inc x, dec x", false},
		{3, "inc x, dec x, dec x, inc x", false},
		{4, "inc x, dec x, inc x, dec x, inc x, dec x", false},
		{4, "push A, inc x, dec x, inc x, pop A, dec x", true},
	} {
		m := parse(t, fmt.Sprint("kind prbca; counters x; start p; final q; reversals ", c.reversals, "; p -> q : a / ", c.ops))
		if got := nonempty(t, converted(t, m, Options{Polynomial: true})); got != c.want {
			t.Errorf("%s with %d reversals: got %t", c.ops, c.reversals, got)
		}
	}
}

// workers has k counters that are used in any order, so that it has at least 4^k modes.
func workers(t *testing.T, k, reversals int) *ir.Model {
	text, rules := fmt.Sprint("kind rbca; start q; final q; reversals ", reversals, "; counters"), ""
	for i := range k {
		text += fmt.Sprint(" c", i)
		rules += strings.ReplaceAll("; q -> q : b / zero #, inc #; q -> q : a / nz #, inc #; q -> q : a / dec #", "#", fmt.Sprint("c", i))
	}
	return parse(t, text+rules)
}

// With n = counters·(reversals+1) there are O(n) segments, and O(n log n) rules for each.
// The last machine has 4^24 modes.
func TestPolynomialOutputIsPolynomial(t *testing.T) {
	for _, c := range [][2]int{{1, 3}, {2, 3}, {4, 3}, {1, 7}, {1, 11}, {24, 1}} {
		out, err := To(t.Context(), workers(t, c[0], c[1]), Options{Polynomial: true})
		if err != nil {
			t.Fatal(err)
		}
		n := c[0] * (c[1] + 1)
		if len(out.Rules) > 900*n*n {
			t.Errorf("%d counters with %d reversals give %d rules", c[0], c[1], len(out.Rules))
		}
	}
}

type dumps struct {
	work.Observer
	text map[string]*strings.Builder
}

func (d dumps) Dump(stage string) io.Writer {
	d.text[stage] = new(strings.Builder)
	return d.text[stage]
}

func TestPolynomialDumpsEachStep(t *testing.T) {
	m, d := workers(t, 1, 3), dumps{work.Observe(t.Context()), map[string]*strings.Builder{}}
	out, err := To(work.WithObserver(t.Context(), d), m, Options{Polynomial: true})
	if err != nil {
		t.Fatal(err)
	}
	sameWords(t, m, parse(t, d.text["one-reversal"].String()), 4)
	if text := d.text["guessing"].String(); !strings.Contains(text, "some of [") || !strings.Contains(text, " if all of [") {
		t.Errorf("no clauses or guards in\n%s", text)
	}
	if d.text["zvass"].String() != textOf(out) {
		t.Error("the last dump is not the result")
	}
}
