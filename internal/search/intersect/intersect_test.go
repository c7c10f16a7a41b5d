package intersect

import (
	"context"
	"errors"
	"fmt"
	"io"
	"strings"
	"testing"

	"github.com/zpump/zpump/frontend"
	"github.com/zpump/zpump/internal/base/work"
	"github.com/zpump/zpump/internal/kernel/proof"
	"github.com/zpump/zpump/internal/kernel/slp"
	"github.com/zpump/zpump/internal/search/sat"
	"github.com/zpump/zpump/ir"
)

// parse reads the lines, separated by semicolons, of an intersection over a, b, c with counters x and y.
func parse(t testing.TB, lines string) *ir.Model {
	t.Helper()
	text := strings.ReplaceAll("kind intersection; alphabet a b c; counters x y; group w;"+lines, ";", "\n")
	m, _, err := frontend.Parse(context.Background(), "test.zp", []byte(text), frontend.Options{})
	if err != nil {
		t.Fatal(err)
	}
	return m
}

const (
	// firstA has x letters before its first a, and someA has y letters before some a.
	firstA = "automaton first; start p; final q; p -> p : [b-c] / x+1; p -> q : a; q -> q : [a-c];"
	someA  = "automaton some; start p; final q; p -> p : [a-c] / y+1; p -> q : a; q -> q : [a-c];"
	// countA and countAToo count the a's in x and in y.
	countA    = "automaton one; start p; final p; p -> p : a / x+1; p -> p : [b-c];"
	countAToo = "automaton two; start p; final p; p -> p : a / y+1; p -> p : [b-c];"
	// noAB accepts the words without the factor a b, and hasAB those with it.
	noAB  = "automaton no; start p; final p q; p -> p : [b-c]; p -> q : a; q -> q : a; q -> p : c;"
	hasAB = "automaton has; start p; final r; p -> p : [a-c]; p -> q : a; q -> r : b; r -> r : [a-c];"
)

func TestExamples(t *testing.T) {
	only := func(name, letters string) string {
		return fmt.Sprintf("automaton %s; start p; final p; p -> p : %s / x+1;", name, letters)
	}
	for _, c := range []struct{ name, model, want string }{
		{"the empty word", only("A", "a"), "ε"},
		{"positions", firstA + someA + "accept x = 3 and y = 4", "b^3 a a"},
		{"order of positions", firstA + someA + "accept y < x", "[0 1] disagree"},
		{"far apart", firstA + someA + "accept x = 1000000000000000 and y = x - 1", "[0 1] disagree"},
		{"three labels", only("A", "[a-b]") + only("B", "[b-c]") + only("C", "[ac]") + "accept x > 0", "[0 1 2] disagree"},
		{"separate words", only("A", "a") + "group v; automaton B; start p; final p; p -> p : b / y+1; accept x = 1 and y = 1", "a b"},
		{"lengths", only("A", "a") + only("B", "a") + "accept x mod 2 = 1", "[] disagree"},
		{"counts", countA + countAToo + "accept x mod 2 = 1 and y mod 2 = 0", "[0 1] disagree"},
		{"a factor deep inside a component", noAB + hasAB, "[0 1] share no word"},
		{"a factor and a count", hasAB + strings.Replace(noAB, "q -> p : c;", "q -> p : c; q -> p : b / x+1;", 1) + "accept x = 0", "[0 1] disagree"},
		{"no final state", "automaton A; start p; final q; q -> p : a", "[0] share no word"},
	} {
		m := parse(t, c.model)
		outcome, err := Solve(t.Context(), m, sat.Setup{})
		got := fmt.Sprint(outcome.Automata, map[bool]string{false: " disagree", true: " share no word"}[outcome.Disjoint])
		if outcome.Run != nil {
			got = slp.Of(outcome.Run.Word...).Format(m.Alphabet)
		}
		if err != nil || !strings.Contains(got, c.want) {
			t.Errorf("%s: got %q and %v, want %q", c.name, got, err, c.want)
		}
	}
}

func TestGivesUpRatherThanGuess(t *testing.T) {
	for name, model := range map[string]string{
		"a number beyond the engine": firstA + someA + "accept x = 10000000000000000000000 and y = x - 1",
		"a word too long to write":   firstA + "accept x = 1000000000000000",
	} {
		var exceeded *work.Exceeded
		if outcome, err := Solve(t.Context(), parse(t, model), sat.Setup{}); !errors.As(err, &exceeded) {
			t.Errorf("%s: got %+v and %v", name, outcome, err)
		}
	}
}

func TestPump(t *testing.T) {
	const balanced = "automaton A; start p; final q; p -> p : a / x+2; p -> q : c; q -> q : b / x-1;"
	for _, c := range []struct {
		model    string
		property proof.Property
		want     string
	}{
		{balanced, proof.Infinite, "a^n a^5 c b^2n b^10"},
		{balanced, proof.Universal, "no c c"},
		{firstA + "accept x = 1", proof.Unbounded, "{a | b}^n"},
		{firstA + "accept x = 1", proof.Universal, "^n"},
		{firstA + "automaton any; start p; final p q; p -> q : a; q -> q : a; p -> p : [b-c]; q -> p : [b-c]; accept x = 1", proof.Universal, "^n"},
		{"automaton A; start p; final p; p -> p : a / x+1; accept x <= 100", proof.Infinite, "no a^128"},
	} {
		m := parse(t, c.model)
		outcome, err := Pump(t.Context(), m, proof.Goal{Property: c.property}, sat.Setup{})
		got := "no " + outcome.Missing.Format(m.Alphabet)
		if outcome.Family != nil {
			got = outcome.Family.Text
		}
		if err != nil || !strings.Contains(got, c.want) {
			t.Errorf("got %q and %v, want %q", got, err, c.want)
		}
	}
	if _, err := Pump(t.Context(), parse(t, balanced), proof.Goal{Property: proof.Unbounded}, sat.Setup{}); !errors.Is(err, ErrNoShortcut) {
		t.Errorf("got %v for a bounded, infinite language", err)
	}
}

// indices has n automata. Each finds an a at a later position than the one before.
func indices(t testing.TB, n int) *ir.Model {
	var text, counters, order strings.Builder
	for i := range n {
		fmt.Fprintf(&counters, " i%d", i)
		fmt.Fprintf(&text, "automaton A%d\nstart p\nfinal q\np -> p : [a-b] / i%[1]d+1\np -> q : a\nq -> q : [a-b]\n", i)
		if i > 0 {
			fmt.Fprintf(&order, " and i%d < i%d", i-1, i)
		}
	}
	source := fmt.Sprintf("kind intersection\nalphabet a b\ncounters%s\n%saccept i0 >= 0%s\n", &counters, &text, &order)
	m, _, err := frontend.Parse(context.Background(), "indices.zp", []byte(source), frontend.Options{})
	if err != nil {
		t.Fatal(err)
	}
	return m
}

func TestManyAutomataAndLongChains(t *testing.T) {
	var chain strings.Builder
	for i := range 20_000 {
		fmt.Fprintf(&chain, "q%d -> q%d : [a-b];", i, i+1)
	}
	for length, m := range map[int]*ir.Model{
		100:    indices(t, 100),
		20_000: parse(t, "automaton chain; start q0; final q20000;"+chain.String()+firstA+"accept x = 12345"),
	} {
		if outcome, err := Solve(t.Context(), m, sat.Setup{}); outcome.Run == nil || len(outcome.Run.Word) < length {
			t.Errorf("no word of %d letters: %v", length, err)
		}
	}
}

func TestLimitsAndCancellation(t *testing.T) {
	m := indices(t, 30)
	for size := 1; ; size += 1 + size/4 {
		var exceeded *work.Exceeded
		outcome, err := Solve(work.WithLimits(t.Context(), work.Limits{Size: size}), m, sat.Setup{})
		if outcome.Run != nil {
			break
		}
		if !errors.As(err, &exceeded) {
			t.Fatalf("size %d: got %v, want a limit", size, err)
		}
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := Solve(ctx, m, sat.Setup{}); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v after cancellation", err)
	}
}

type dumper struct {
	work.Observer
	text strings.Builder
}

func (d *dumper) Dump(string) io.Writer { return &d.text }

func TestDump(t *testing.T) {
	d := &dumper{Observer: work.Observe(t.Context())}
	if _, err := Solve(work.WithObserver(t.Context(), d), parse(t, firstA+"accept x = 3"), sat.Setup{}); err != nil {
		t.Fatal(err)
	}
	for _, want := range []string{`automaton "first", length x0`, "stay 1 from 3 to x0", "means x0 - 3 <= 0", "clause [1]"} {
		if !strings.Contains(d.text.String(), want) {
			t.Errorf("no %q in\n%s", want, &d.text)
		}
	}
}

func BenchmarkIndices(b *testing.B) {
	m := indices(b, 200)
	for b.Loop() {
		if _, err := Solve(b.Context(), m, sat.Setup{}); err != nil {
			b.Fatal(err)
		}
	}
}

// impatient is a context that ends once it has been asked a number of times.
type impatient struct {
	context.Context
	polls int
}

func (c *impatient) Err() error {
	if c.polls--; c.polls < 0 {
		return context.Canceled
	}
	return nil
}

// A system that is cut short lacks constraints and has loose ends. No verdict may come of it.
func TestCancellationAtEveryStage(t *testing.T) {
	const n = 300
	for _, back := range []int{0, 1, n} { // self-loops, small components, one component
		m := &ir.Model{Kind: ir.KindIntersection, Alphabet: ir.Alphabet{{Name: "a"}}, Groups: []ir.Group{{End: 1}}}
		for q := range n {
			m.Rules = append(m.Rules, ir.Rule{From: ir.State(q), To: ir.State(q + 1), Word: []ir.Letter{0}})
			if q%2 == 1 {
				m.Rules = append(m.Rules, ir.Rule{From: ir.State(q), To: ir.State(max(q-back, 0)), Word: []ir.Letter{0}})
			}
		}
		m.Automata = []ir.Automaton{{States: make([]string, n+1), Final: []ir.State{n}, End: ir.RuleID(len(m.Rules))}}
		for polls := range 50 {
			outcome, err := Solve(&impatient{t.Context(), polls}, m, sat.Setup{})
			if !errors.Is(err, context.Canceled) && (polls < 10 || outcome.Run == nil) {
				t.Fatalf("rules %d back, %d polls: %+v, %v", back, polls, outcome, err)
			}
		}
	}
}
