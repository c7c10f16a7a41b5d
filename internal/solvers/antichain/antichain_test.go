package antichain

import (
	"context"
	"errors"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/zpump/zpump/internal/base/work"
	"github.com/zpump/zpump/internal/kernel/factors"
	"github.com/zpump/zpump/internal/testkit/testgrammar"
	"github.com/zpump/zpump/ir"
)

func random(rnd *rand.Rand, states, letters, transitions int) *factors.Automaton {
	g := &ir.CFG{Alphabet: testgrammar.Alphabet(letters), Nonterminals: states}
	for x := range ir.Nonterminal(states) {
		testgrammar.Add(g, x)
	}
	for range transitions {
		body := []ir.Symbol{ir.Letter(rnd.IntN(letters)).Symbol(), ir.Nonterminal(rnd.IntN(states)).Symbol()}
		if rnd.IntN(10) == 0 {
			body = body[1:]
		}
		testgrammar.Add(g, ir.Nonterminal(rnd.IntN(states)), body...)
	}
	return factors.Around(g)
}

// shortestMissing is the subset construction. It returns -1 if no word is missing.
func shortestMissing(a *factors.Automaton) int {
	all := uint(1)<<a.States - 1
	distance := map[uint]int{all: 0}
	for queue := []uint{all}; len(queue) > 0; queue = queue[1:] {
		if queue[0] == 0 {
			return distance[0]
		}
		set, next := queue[0], make([]uint, a.Letters)
		for range a.States {
			for _, t := range a.Transitions {
				if reached := set >> t.From & 1 << t.To; t.Letter == factors.Silent {
					set |= reached
				} else {
					next[t.Letter] |= reached
				}
			}
		}
		for _, set := range next {
			if _, ok := distance[set]; !ok {
				distance[set], queue = distance[queue[0]]+1, append(queue, set)
			}
		}
	}
	return -1
}

func TestAgainstSubsets(t *testing.T) {
	rnd := rand.New(rand.NewPCG(1, 1))
	searched := 0
	for range 5000 {
		states, letters := 1+rnd.IntN(9), 1+rnd.IntN(3)
		a := random(rnd, states, letters, rnd.IntN(2*states*letters+1))
		want := shortestMissing(a)
		if want < 0 && completeStates(a) == nil {
			searched++
		}
		check := func(missing []ir.Letter, closed [][]int32, err error) int {
			if err == nil && closed != nil {
				err = a.CheckClosed(t.Context(), closed)
			}
			if err != nil || (closed != nil) != (want < 0) || closed == nil && has(t, a, missing) {
				t.Fatalf("%v: missing %v, closed %v, %v; want length %d", a.Transitions, missing, closed, err, want)
			}
			return len(missing)
		}
		if got := check(Search(t.Context(), a)); want >= 0 && got != want {
			t.Fatalf("%v: a missing word of %d letters, want %d", a.Transitions, got, want)
		}
		check(search(t.Context(), a, 0))
		if want >= 0 && a.CheckClosed(t.Context(), [][]int32{a.All()[:1+rnd.IntN(a.States)], {0}}) == nil {
			t.Fatalf("%v: a false proof passed", a.Transitions)
		}
	}
	if searched < 100 {
		t.Errorf("only %d universal samples needed a search", searched)
	}
}

func TestNoLettersOrNoStates(t *testing.T) {
	a := factors.Around(testgrammar.Parse("S:"))
	if _, closed, err := Search(t.Context(), a); err != nil || a.CheckClosed(t.Context(), closed) != nil {
		t.Errorf("the empty alphabet: %v, %v", closed, err)
	}
	a = factors.Around(testgrammar.Parse("S:S"))
	if missing, closed, err := Search(t.Context(), a); err != nil || closed != nil || len(missing) != 0 || has(t, a, nil) {
		t.Errorf("the empty language: %v, %v, %v", missing, closed, err)
	}
}

func TestLongMissingWord(t *testing.T) {
	const n = 300 // a cycle on a and b, but for one step on a alone
	g := testgrammar.Parse("S: S:aT T:bU")
	for x := ir.Nonterminal(1); x < n; x++ {
		testgrammar.Add(g, x, ir.Letter(0).Symbol(), ((x + 1) % n).Symbol())
		testgrammar.Add(g, x, ir.Letter(1).Symbol(), ((x + 1) % n).Symbol())
	}
	a := factors.Around(g)
	missing, _, err := Search(t.Context(), a)
	if err != nil || !slices.Equal(missing, slices.Repeat([]ir.Letter{1}, n)) {
		t.Errorf("missing %v, %v", missing, err)
	}
}

func TestLimits(t *testing.T) {
	a := random(rand.New(rand.NewPCG(2, 2)), 2000, 2, 7000)
	var exceeded *work.Exceeded
	if _, closed, err := Search(work.WithLimits(t.Context(), work.Limits{Size: 1000}), a); !errors.As(err, &exceeded) || closed != nil {
		t.Errorf("past the size limit: %v", err)
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, _, err := Search(ctx, a); !errors.Is(err, context.Canceled) {
		t.Errorf("with an ended context: %v", err)
	}
}

func has(t *testing.T, a *factors.Automaton, word []ir.Letter) bool {
	t.Helper()
	found, err := a.Has(t.Context(), word)
	if err != nil {
		t.Fatal(err)
	}
	return found
}

func TestGlanceAgreesWithSubsets(t *testing.T) {
	rnd := rand.New(rand.NewPCG(2, 2))
	for range 200 {
		a := random(rnd, 1+rnd.IntN(5), 2, rnd.IntN(14))
		missing, found := Glance(t.Context(), a)
		if has, _ := a.Has(t.Context(), missing); found != (shortestMissing(a) >= 0) || found && has {
			t.Fatalf("got %v, %v for %v", missing, found, a.Transitions)
		}
	}
}
