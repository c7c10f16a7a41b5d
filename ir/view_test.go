package ir_test

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/zpump/zpump/internal/testkit/testmodel"
	"github.com/zpump/zpump/ir"
)

// Certificates may name any view, not only those that the prover would choose.
func TestViewsErrOnTheSafeSide(t *testing.T) {
	rnd, larger, smaller := rand.New(rand.NewPCG(9, 10)), 0, 0
	for i := range 1000 {
		m, run := straightLine(rnd)
		_, err := m.Replay(run)
		words, accepted := [][]ir.Letter{nil}, []bool{err == nil}
		if i%4 == 0 {
			m = testmodel.Random(rnd, []ir.Kind{ir.KindRBCA, ir.KindPRBCA}[rnd.IntN(2)])
			words, accepted = [][]ir.Letter{nil, {0}, {1}, {0, 1}, {1, 1, 0}}, nil
			whole := lower(t, m, ir.Modes)
			for _, word := range words {
				accepted = append(accepted, derives(t, whole, word))
			}
		}
		all := m.BoundedCounters()
		if len(all) == 0 {
			continue
		}
		rnd.Shuffle(len(all), func(i, j int) { all[i], all[j] = all[j], all[i] })
		confined := ir.View{Tracked: all, Modes: [][]int32{{-1}}}
		for range 6 {
			confined.Modes = append(confined.Modes, []int32{rnd.Int32N(7)})
		}
		for _, view := range []ir.View{{Tracked: all[:rnd.IntN(len(all)+1)]}, confined} {
			g, _, err := view.Lower(t.Context(), m)
			if err != nil {
				t.Fatal(err)
			}
			checkShape(t, g)
			for j, word := range words {
				// A derivation of a partial view is no run, so none is replayed.
				switch _, got := derivation(t, g, word); {
				case got == accepted[j]:
				case got && len(view.Tracked) < len(all):
					larger++
				case !got && view.Modes != nil:
					smaller++
				default:
					t.Fatalf("view %+v, word %v: derived %t\n%s", view, word, got, textOf(m))
				}
			}
		}
	}
	if min(larger, smaller) < 20 {
		t.Errorf("views only gained %d words and lost %d", larger, smaller)
	}
}

func TestViewsThatDoNotFitAreRefused(t *testing.T) {
	m := parse(t, "kind rbca; counters x y unused; start p; final p; p -> p : a / inc x, inc y; p -> p : b / dec x, dec y")
	for _, view := range []ir.View{
		{Tracked: []ir.Counter{-1}},
		{Tracked: []ir.Counter{2}},
		{Tracked: slices.Repeat([]ir.Counter{0}, 2)},
		{Modes: [][]int32{{1}}},
		{Tracked: []ir.Counter{0, 1}, Modes: [][]int32{{1}, {1, 1}}},
	} {
		if _, _, err := view.Lower(t.Context(), m); err == nil {
			t.Errorf("view %+v was lowered", view)
		}
	}
}
