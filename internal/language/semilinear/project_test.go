package semilinear

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/zpump/zpump/internal/base/work"
	"github.com/zpump/zpump/internal/num"
	"github.com/zpump/zpump/ir"
)

// TestProjectionsLieInTheSet projects sums of random periods in the plane, each used 0 to 3 times, so that brute force can list the set.
func TestProjectionsLieInTheSet(t *testing.T) {
	const most, far = 3, 40
	rnd, wide := rand.New(rand.NewPCG(15, 2)), 0
	for range 300 {
		sums, point := map[[2]int]bool{{}: true}, [2]int{}
		sys := &system{visible: 2, solution: make([]num.Int, 2), equations: []ir.Linear{
			{Terms: num.Unit[ir.Variable](0, num.Of(-1))}, {Terms: num.Unit[ir.Variable](1, num.Of(-1))},
		}}
		for range 1 + rnd.IntN(5) {
			period, times, x := [2]int{rnd.IntN(9) - 3, rnd.IntN(7) - 3}, rnd.IntN(most+1), ir.Variable(len(sys.solution))
			for i, n := range period {
				sys.equations[i].Terms = sys.equations[i].Terms.Add(num.Unit(x, num.Of(n)))
				point[i] += times * n
			}
			sys.solution = append(sys.solution, num.Of(times))
			sys.bounds = append(sys.bounds, ir.Linear{Terms: num.Unit(x, num.Of(-1))}, ir.Linear{Terms: num.Unit(x, num.One), Const: num.Of(-most)})
			more := map[[2]int]bool{}
			for sum := range sums {
				for k := range most + 1 {
					more[[2]int{sum[0] + k*period[0], sum[1] + k*period[1]}] = true
				}
			}
			sums = more
		}
		sys.solution[0], sys.solution[1] = num.Of(point[0]), num.Of(point[1])
		piece, err := sys.project(work.NewTotal(t.Context(), "steps"))
		has := func(p [2]int) bool {
			return !slices.ContainsFunc(piece, func(atom *ir.Formula) bool { return !holds(atom, []num.Int{num.Of(p[0]), num.Of(p[1])}) })
		}
		if err != nil || !has(point) {
			t.Fatalf("the piece lacks its own point %v: %v", point, err)
		}
		for i := range 4 * far * far {
			if p := [2]int{i%(2*far) - far, i/(2*far) - far}; has(p) && !sums[p] {
				t.Fatalf("the piece around %v has %v, which is not in the set", point, p)
			} else if has(p) {
				wide++
			}
		}
	}
	if wide < 3000 {
		t.Errorf("the pieces have only %d points", wide)
	}
}
