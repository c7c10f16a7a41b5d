package ir_test

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"github.com/zpump/zpump/internal/base/graph"
	"github.com/zpump/zpump/internal/base/work"
	"github.com/zpump/zpump/internal/num"
	"github.com/zpump/zpump/internal/testkit/testmodel"
	"github.com/zpump/zpump/ir"
)

var routes = []ir.Route{ir.Modes, ir.Segments}

func TestLowerAgreesWithTheSimulator(t *testing.T) {
	for _, kind := range testmodel.Kinds {
		t.Run(string(kind), func(t *testing.T) {
			rnd, found, models := rand.New(rand.NewPCG(1, 2)), 0, 40
			if kind == ir.KindRBCA || kind == ir.KindPRBCA {
				models = 200
			}
			for range models {
				m := testmodel.Random(rnd, kind)
				found += compare(t, lower(t, m, ir.Modes), 3)
				if kind == ir.KindRBCA || kind == ir.KindPRBCA && m.Reversals*len(m.Counters) <= 3 {
					compare(t, lower(t, m, ir.Segments), 2)
				}
			}
			if found < models/4 {
				t.Errorf("only %d words in all models", found)
			}
		})
	}
}

// straightLine returns a machine with one way through it, which seldom blocks, and that way.
func straightLine(rnd *rand.Rand) (m *ir.Model, run ir.Run) {
	counters := max(1, rnd.IntN(8)-2)
	m = &ir.Model{Kind: ir.KindRBCA, Counters: slices.Repeat([]string{"x"}, counters), Reversals: rnd.IntN(6)}
	kinds := append([]ir.OpKind{ir.Inc, ir.Dec, ir.Dec}, []ir.OpKind{ir.Zero, ir.NonZero}[rnd.IntN(2):1+rnd.IntN(2)]...)
	values := make([]int, counters)
	add := func(kind ir.OpKind, c int) {
		if n := len(m.Rules); n == 0 || rnd.IntN(2) == 0 {
			m.Rules, run.Rules = append(m.Rules, ir.Rule{From: ir.State(n), To: ir.State(n + 1)}), append(run.Rules, ir.RuleID(n))
		}
		last := &m.Rules[len(m.Rules)-1]
		last.Ops = append(last.Ops, ir.Op{Kind: kind, Counter: ir.Counter(c)})
		values[c] += map[ir.OpKind]int{ir.Inc: 1, ir.Dec: -1}[kind]
	}
	for range 1 + rnd.IntN(12) {
		kind, c := kinds[rnd.IntN(len(kinds))], rnd.IntN(counters)
		if blocks := (kind == ir.Zero) != (values[c] == 0); blocks && rnd.IntN(10) > 0 {
			kind = ir.Inc
		}
		add(kind, c)
	}
	if rnd.IntN(2) == 0 {
		m.Accept = &ir.Acceptance{Formulas: []*ir.Formula{{Op: ir.And}}}
	}
	for c := range values {
		for m.Accept == nil && values[c] > 0 && rnd.IntN(20) > 0 {
			add(ir.Dec, c)
		}
	}
	n := len(m.Rules)
	m.Automata = []ir.Automaton{{States: slices.Repeat([]string{"q"}, n+1), Final: []ir.State{ir.State(n)}, End: ir.RuleID(n)}}
	return m, run
}

func TestLowerAgreesWithReplayOnStraightLines(t *testing.T) {
	rnd, accepted := rand.New(rand.NewPCG(3, 4)), 0
	for range 1500 {
		m, run := straightLine(rnd)
		_, err := m.Replay(run)
		for _, route := range routes {
			if got := derives(t, lower(t, m, route), nil); got != (err == nil) {
				t.Fatalf("route %s accepts: %t; replay: %v\n%s", route, got, err, textOf(m))
			}
		}
		if err == nil {
			accepted++
		}
	}
	if accepted < 300 || accepted > 1200 {
		t.Errorf("%d programs accept", accepted)
	}
}

func TestLowerOnDelicateModels(t *testing.T) {
	const x = "alphabet a b; counters x y; start p; final f;"
	var wide string
	for i := range 20 {
		wide += fmt.Sprintf("; accept x + %d*y = %d", i+2, 2*i+5)
	}
	for name, c := range map[string]struct {
		text  string
		words int // of at most 4 letters
	}{
		"nz after the last decrement": {"kind rbca;" + x + "p -> p : a / inc x; p -> q; q -> q : b / dec x; q -> f / nz x", 0},
		"an even bound is one less":   {"kind rbca; reversals 2;" + x + "p -> f; f -> f : a / inc x; f -> f : b / dec x", 3},
		"a last rising phase":         {"kind rbca; reversals 2;" + x + "p -> q : a b / inc x, dec x; q -> f : a / inc x; accept x = 1", 1},
		"falling and still positive":  {"kind rbca;" + x + "p -> p : a / inc x; p -> f : b / dec x, nz x; accept true", 2},
		"no carry through zero":       {"kind rbca; reversals 3;" + x + "p -> p : a / inc x; p -> q : b / dec x, zero x, inc x; q -> f; f -> f : b / dec x", 1},
		"two counters in one rule":    {"kind rbca; reversals 3;" + x + "p -> f; f -> f : a / inc x, inc y; f -> f : b / nz y, dec x, dec y", 4},
		"pops and pushes in one rule": {"kind prbca;" + x + "p -> q / push A, push B, push A; q -> q : a / pop A, pop B, push B, inc x; q -> f : b / push B, pop B, pop B, pop A, dec x", 1},
		"not a multiple":              {"kind parikh;" + x + "p -> f; f -> f : a / x+1; accept not (x + 1 mod 4 = 0)", 4},
		"one term twice":              {"kind parikh;" + x + "p -> f; f -> f : a / x+1; accept x != 2 and (x < 1 or x > 1) and x <= 3", 2},
		"a wide choice":               {"kind parikh;" + x + "p -> p : a / x+1; p -> f; f -> f : b / y+1" + wide, 2},
	} {
		t.Run(name, func(t *testing.T) {
			for _, route := range routes {
				if got := compare(t, lower(t, parse(t, c.text), route), 4); got != c.words {
					t.Errorf("route %s: %d words, want %d", route, got, c.words)
				}
			}
		})
	}
}

func TestLowerIsDeterministic(t *testing.T) {
	rnd := rand.New(rand.NewPCG(5, 6))
	for i := range 200 {
		m := testmodel.Random(rnd, testmodel.Kinds[i%len(testmodel.Kinds)])
		for _, route := range routes {
			g, h := *lower(t, m, route), *lower(t, m, route)
			if g.Source, h.Source = nil, nil; !reflect.DeepEqual(g, h) {
				t.Fatalf("route %s gives two grammars\n%s", route, textOf(m))
			}
		}
	}
}

func TestAutomaticRoute(t *testing.T) {
	counters, relay := "counters c40", "kind rbca; start q; final r40; q -> q : a / inc c0; q -> r0; r40 -> r40 / dec c40"
	for i := range 40 {
		counters += fmt.Sprint(" c", i)
		relay += fmt.Sprintf("; r%d -> r%[1]d : b / dec c%[1]d, inc c%d; r%[1]d -> r%[2]d / zero c%[1]d", i, i+1)
	}
	withStack := workers(t, 7, 3)
	withStack.Kind, withStack.Stack = ir.KindPRBCA, []string{"A"}
	withStack.Rules[0].Ops = append(withStack.Rules[0].Ops, ir.Op{Kind: ir.Push})
	withStack.Rules[2].Ops = append(withStack.Rules[2].Ops, ir.Op{Kind: ir.Pop})
	for _, c := range []struct {
		m    *ir.Model
		want ir.Route
		most int // productions
	}{
		{workers(t, 3, 3), ir.Modes, 2500},
		{workers(t, 12, 3), ir.Segments, 10_000},
		{withStack, ir.Segments, 150_000},
		{parse(t, relay+";"+counters), ir.Modes, 1000},
	} {
		if g := lower(t, c.m, ir.Automatic); g.Source.Route != c.want || len(g.Productions) > c.most {
			t.Errorf("%d counters: route %s with %d productions", len(c.m.Counters), g.Source.Route, len(g.Productions))
		}
	}
}

// The linear passes ignore guards, so the graph itself must show that such rules cannot repeat.
func TestRulesThatChangeAModeLieOnNoCycleOfSegments(t *testing.T) {
	m := parse(t, `kind rbca; counters x y; reversals 5; start q; final q; q -> q : a / inc x, inc y; q -> q : a / dec x, dec y;
		q -> q : b / zero x, inc x; q -> q : b / inc y, dec x, inc x; q -> q : b / inc y, dec x, zero x`)
	g := lower(t, m, ir.Segments)
	component, _ := graph.Components(g.Successors(nil))
	for _, p := range g.Productions {
		if slices.Contains(p.Body, ir.Letter(1).Symbol()) && component[p.Head] == component[p.Body[1]] {
			t.Fatalf("b is read on a cycle at %s", g.Source.Name(p.Head))
		}
	}
}

// chain returns a machine of n rules in a row, which do ops in turn.
func chain(kind ir.Kind, n int, ops ...ir.OpKind) *ir.Model {
	m := &ir.Model{Kind: kind, Alphabet: ir.Alphabet{{Name: "a"}}, Counters: []string{"x"}, Stack: []string{"A"}, Reversals: 1}
	m.Automata = []ir.Automaton{{States: slices.Repeat([]string{"q"}, n+1), Final: []ir.State{ir.State(n)}, End: ir.RuleID(n)}}
	for i := range n {
		r := ir.Rule{From: ir.State(i), To: ir.State(i + 1), Word: []ir.Letter{0}}
		if ops == nil {
			r.Effect = num.Unit[ir.Counter](0, num.Of(1-i%2*2))
		} else {
			r.Ops = []ir.Op{{Kind: ops[i*len(ops)/n]}}
		}
		m.Rules = append(m.Rules, r)
	}
	return m
}

func TestLongChainsStayLinear(t *testing.T) {
	const n = 20_000
	for _, m := range []*ir.Model{chain(ir.KindZVASS, n), chain(ir.KindRBCA, n, ir.Inc, ir.Dec), chain(ir.KindPDA, n, ir.Push, ir.Pop)} {
		if got := len(lower(t, m, ir.Automatic).Productions); got < n || got > 2*n {
			t.Errorf("%s: %d productions", m.Kind, got)
		}
	}
}

func TestLimitsGiveErrorsAndNeverAnotherGrammar(t *testing.T) {
	rnd := rand.New(rand.NewPCG(7, 8))
	for i := range 900 {
		m, route := testmodel.Random(rnd, testmodel.Kinds[i%len(testmodel.Kinds)]), routes[rnd.IntN(2)]
		g, err := ir.Lower(work.WithLimits(t.Context(), work.Limits{Size: 1 + rnd.IntN(1<<rnd.IntN(9))}), m, route)
		if _, exceeded := errors.AsType[*work.Exceeded](err); exceeded {
			continue
		}
		if want := lower(t, m, route); err != nil || !reflect.DeepEqual(g.CFG, want.CFG) || !reflect.DeepEqual(g.Effects, want.Effects) {
			t.Fatalf("route %s under a limit: %v\n%s", route, err, textOf(m))
		}
	}
	small := work.WithLimits(t.Context(), work.Limits{Size: 20_000})
	for _, route := range routes {
		if _, err := ir.Lower(small, workers(t, 40, 10_000), route); !errors.As(err, new(*work.Exceeded)) {
			t.Errorf("route %s: got %v, want a limit", route, err)
		}
	}
	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := ir.Lower(cancelled, workers(t, 3, 3), ir.Modes); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v, want cancellation", err)
	}
	if _, err := ir.Lower(t.Context(), workers(t, 1, 1), "scenic"); err == nil {
		t.Error("an unknown route was taken")
	}
}

func BenchmarkLower(b *testing.B) {
	for _, c := range []struct {
		name string
		m    *ir.Model
	}{
		{"zvass", chain(ir.KindZVASS, 120_000)},
		{"pda", chain(ir.KindPDA, 120_000, ir.Push, ir.Pop)},
		{"workers", workers(b, 12, 3)},
	} {
		b.Run(c.name, func(b *testing.B) {
			for b.Loop() {
				lower(b, c.m, ir.Automatic)
			}
		})
	}
}
