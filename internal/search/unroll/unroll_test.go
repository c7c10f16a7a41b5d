package unroll

import (
	"errors"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/zpump/zpump/frontend"
	"github.com/zpump/zpump/internal/base/work"
	"github.com/zpump/zpump/internal/search/sat"
	"github.com/zpump/zpump/internal/testkit/testmodel"
	"github.com/zpump/zpump/ir"
)

// hasWord solves the unrolling, and checks the run that a solution gives.
func hasWord(t *testing.T, m *ir.Model, length int) bool {
	t.Helper()
	u, err := New(t.Context(), m, length)
	if err != nil {
		t.Fatal(err)
	}
	circuit, err := u.System.Blast(t.Context(), 0)
	if err != nil {
		t.Fatal(err)
	}
	outcome, err := sat.Setup{}.Solve(t.Context(), circuit.CNF)
	if err != nil {
		t.Fatal(err)
	}
	if outcome.Model == nil {
		return false
	}
	run := u.Run(circuit, outcome.Model)
	if _, err := m.Replay(run); err != nil || len(run.Word) > length {
		t.Fatalf("length %d: the run %+v is not within it, or is refused: %v", length, run, err)
	}
	return true
}

func TestAgreesWithTheSimulator(t *testing.T) {
	const models = 1500
	found := 0
	for seed := range uint64(models) {
		m, length := testmodel.Intersection(rand.NewPCG(seed, 0)), 1+int(seed/2%4)
		if seed%2 == 0 {
			m = testmodel.Random(rand.NewPCG(seed, 0), ir.KindIntersection)
		}
		words, complete := testmodel.Words(m, length)
		got := hasWord(t, m, length)
		if want := len(words) > 0; got != want && (complete || want) {
			t.Fatalf("seed %d: satisfiable is %v, and the words are %v", seed, got, words)
		}
		if got {
			found++
		}
	}
	if found < models/5 || found > models*4/5 {
		t.Fatalf("%d of %d models have a word", found, models)
	}
}

// counting accepts a^x where the condition holds.
func counting(t *testing.T, condition string) *ir.Model {
	t.Helper()
	text := "kind intersection;alphabet a;counters x;group w;automaton A;start p;final p;p -> p : a / x+1;accept " + condition
	m, _, err := frontend.Parse(t.Context(), "test.zp", []byte(strings.ReplaceAll(text, ";", "\n")), frontend.Options{})
	if err != nil {
		t.Fatal(err)
	}
	return m
}

func TestShortestWordsUnderConditions(t *testing.T) {
	for condition, shortest := range map[string]int{
		"x > 4 and x != 5":                                                               6,
		"x > 1 and not (x mod 3 = 2 or x = 3)":                                           4,
		"linear [3] + [2]":                                                               3,
		"x > 1 and not x mod 1 = 0 or x = 7":                                             7,
		"exists k. x = 2 and k = 1000000*x + 9999":                                       2,
		"exists i, j, k. x > 2 and i = 90*x and j = 90*i and k = 90*j":                   3,
		"exists k. x = 2 and k mod 101 = 100 and k mod 103 = 102 and k mod 107 = 106":    2,
		"exists k, m. x = 2 and 1000*k - 999*m = x and not k mod 7 = 2 and not k <= 999": 2,
	} {
		m := counting(t, condition)
		if hasWord(t, m, shortest-1) || !hasWord(t, m, shortest) {
			t.Errorf("%s: the shortest word should have %d letters", condition, shortest)
		}
	}
}

func TestHugeLengthMeetsTheLimit(t *testing.T) {
	_, err := New(work.WithLimits(t.Context(), work.Limits{Size: 1000}), counting(t, "x > 0"), math.MaxInt)
	if _, ok := errors.AsType[*work.Exceeded](err); !ok {
		t.Errorf("got %v", err)
	}
}
