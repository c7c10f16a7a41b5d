package polytope

import (
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/zpump/zpump/internal/num"
)

func row(most int, coefficients ...int) Row {
	dense := make([]num.Int, len(coefficients))
	for i, c := range coefficients {
		dense[i] = num.Of(c)
	}
	return Row{num.Sparse[Var](dense), num.Of(most)}
}

func TestCountAgainstBruteForce(t *testing.T) {
	const radius = 6
	rnd := rand.New(rand.NewPCG(1, 1))
	for range 300 {
		var rows []Row
		for signs := range 8 { // an octahedron, in which no row bounds a variable by itself
			rows = append(rows, row(radius-rnd.IntN(3), 1-2*(signs&1), 1-signs&2, 1-signs&4/2))
		}
		for range rnd.IntN(4) {
			if r := row(rnd.IntN(15)-6, rnd.IntN(9)-4, rnd.IntN(9)-4, rnd.IntN(3)-1); r.Terms != nil {
				rows = append(rows, r)
			}
		}
		const side = 2*radius + 1
		want := 0
		for i := range side * side * side {
			x := []num.Int{num.Of(i%side - radius), num.Of(i/side%side - radius), num.Of(i/side/side - radius)}
			if !slices.ContainsFunc(rows, func(r Row) bool { return r.Most.Less(r.Terms.Dot(x)) }) {
				want++
			}
		}
		if got, err := Count(t.Context(), rows); err != nil || !got.Equal(num.Of(want)) {
			t.Fatalf("%v: got %v, %v; want %d", rows, got, err, want)
		}
	}
}

func TestCountOfLargeBodies(t *testing.T) {
	const n = 1 << 50
	rows := []Row{row(n, 1, 1, 1), row(0, -1), row(0, 0, -1), row(0, 0, 0, -1), row(9, 0, 0, 0, 0, 2), row(3, 0, 0, 0, 0, -1)}
	want := num.FromBig(new(big.Int).Binomial(n+3, 3)).Mul(num.Of(8))
	if got, err := Count(t.Context(), rows); err != nil || !got.Equal(want) {
		t.Errorf("a simplex times an interval: got %v, %v; want %v", got, err, want)
	}
	if got, err := Count(t.Context(), nil); err != nil || !got.Equal(num.One) {
		t.Errorf("no variable: got %v, %v", got, err)
	}
}
