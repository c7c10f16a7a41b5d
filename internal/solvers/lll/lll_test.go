package lll

import (
	"context"
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"
)

func dot(a, b []int64) *big.Int {
	sum := new(big.Int)
	for i := range a {
		sum.Add(sum, new(big.Int).Mul(big.NewInt(a[i]), big.NewInt(b[i])))
	}
	return sum
}

func randomMatrix(rnd *rand.Rand, rows, columns int, most int64) [][]int64 {
	matrix := make([][]int64, rows)
	for k := range matrix {
		for range columns {
			matrix[k] = append(matrix[k], rnd.Int64N(2*most+1)-most)
		}
	}
	return matrix
}

func ones(n int) []float64 { return slices.Repeat([]float64{1}, n) }

// unimodular reports whether b's two integer matrices undo each other.
func unimodular(b Basis) bool {
	for i, inverse := range b.Inverse {
		for j, vector := range b.Vectors {
			if product := dot(inverse, vector); i == j && product.Cmp(big.NewInt(1)) != 0 || i != j && product.Sign() != 0 {
				return false
			}
		}
	}
	return true
}

func TestBasisSplitsOffTheKernel(t *testing.T) {
	rnd := rand.New(rand.NewPCG(1, 1))
	for range 500 {
		n := 1 + rnd.IntN(10)
		matrix := randomMatrix(rnd, 1+rnd.IntN(4), n, 1<<rnd.IntN(7))
		matrix = append(matrix, matrix[0])
		b, ok := Solve(t.Context(), matrix, ones(n))
		if !ok || len(b.Vectors) != n || !unimodular(b) {
			t.Fatalf("%v: got %v, %v", matrix, b, ok)
		}
		// If the first row that sees a vector comes later each time, those before Rank are independent, and the others span the kernel.
		last := -1
		for j, v := range b.Vectors {
			first := slices.IndexFunc(matrix, func(row []int64) bool { return dot(row, v).Sign() != 0 })
			if j < b.Rank && first <= last || j >= b.Rank && first >= 0 {
				t.Fatalf("%v: row %d is the first to see vector %d of %v", matrix, first, j, b)
			}
			last = first
		}
	}
}

// With large random coefficients, every vector of the kernel but the planted one is long.
func TestFindsAPlantedShortVector(t *testing.T) {
	rnd := rand.New(rand.NewPCG(2, 2))
	for range 100 {
		n := 3 + rnd.IntN(4)
		planted, matrix := randomMatrix(rnd, 1, n, 2)[0], randomMatrix(rnd, 1, n, 1<<36)
		planted[0], matrix[0][0] = 1, 0
		matrix[0][0] = -dot(matrix[0], planted).Int64()
		b, ok := Solve(t.Context(), matrix, ones(n))
		if !ok || dot(matrix[0], b.Vectors[1]).Sign() != 0 || dot(b.Vectors[1], b.Vectors[1]).Cmp(dot(planted, planted)) > 0 {
			t.Fatalf("%v: got %v, %v, and not %v", matrix, b, ok, planted)
		}
	}
}

func TestWrappedNumbersGiveNoFalseInverse(t *testing.T) {
	rnd, seen := rand.New(rand.NewPCG(3, 3)), map[bool]int{}
	for range 300 {
		n := 2 + rnd.IntN(6)
		matrix := randomMatrix(rnd, 1+rnd.IntN(n), n, 1<<(10+rnd.IntN(51)))
		b, ok := Solve(t.Context(), matrix, ones(n))
		if seen[ok]++; ok && !unimodular(b) {
			t.Fatalf("%v: got %v", matrix, b)
		}
	}
	if min(seen[false], seen[true]) < 30 {
		t.Errorf("the matrices are one-sided: %v", seen)
	}
}

func TestFailsOnceCancelled(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, ok := Solve(ctx, [][]int64{{3, 5, 7}}, ones(3)); ok {
		t.Error("it has not noticed")
	}
}
