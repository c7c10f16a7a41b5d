// Package lll finds a short basis for the integer solutions of linear equations. In goes a matrix A.
// Out comes a unimodular change of coordinates: the first few are fixed by A·x, and the others span A's kernel,
// reduced by the method of Lenstra, Lenstra and Lovász.
//
// Floating point chooses the steps, and integers may wrap around on the way. The result is checked exactly.
package lll

import (
	"context"
	"math"
	"math/big"
	"slices"
)

// Basis is a basis of all integer vectors: x is the sum of (Inverse[j]·x) times Vectors[j].
// Row k of the matrix is 0 on the vectors after the first k+1, and all rows are on those from Rank on, unless numbers have grown too large.
type Basis struct {
	Vectors, Inverse [][]int64
	Rank             int
}

// How large entries may grow before they are reduced, and after.
const (
	unreduced = 1 << 12
	largest   = 1 << 50
)

type reducer struct {
	Basis
	scale []float64
	// The Gram-Schmidt form of the kernel's vectors.
	orthogonal, mu [][]float64
	norm           []float64
}

// Solve returns the basis for a matrix, in which entry i of a vector counts scale[i] times towards its length.
// It fails if the numbers grow too large, or ctx ends.
func Solve(ctx context.Context, matrix [][]int64, scale []float64) (Basis, bool) {
	n := len(scale)
	r := &reducer{Basis: Basis{Vectors: square[int64](n), Inverse: square[int64](n)}, scale: scale,
		orthogonal: square[float64](n), mu: square[float64](n), norm: make([]float64, n)}
	for i := range n {
		r.Vectors[i][i], r.Inverse[i][i] = 1, 1
	}
	for k, row := range matrix {
		if r.eliminate(row); k+1 == len(matrix) || magnitude(r.Vectors) > unreduced {
			r.reduce(ctx)
		}
		if ctx.Err() != nil {
			return Basis{}, false
		}
	}
	return r.Basis, r.exact()
}

func square[T int64 | float64](n int) [][]T {
	return slices.Collect(slices.Chunk(make([]T, n*n), max(n, 1)))
}

func magnitude(vectors [][]int64) (most float64) {
	var bits int64
	for _, v := range vectors {
		for _, n := range v {
			bits |= n ^ n>>63
		}
	}
	return float64(bits) + 1
}

// exact reports whether Inverse is the inverse. Modulo 2^64 it always is.
func (r *reducer) exact() bool {
	a, b := magnitude(r.Vectors), magnitude(r.Inverse)
	if a*b*float64(len(r.Vectors)) < 1<<62 {
		return max(a, b) < largest
	}
	var sum, x, y big.Int
	for _, inverse := range r.Inverse {
		for _, vector := range r.Vectors {
			sum.SetInt64(0)
			for i := range vector {
				sum.Add(&sum, x.Mul(x.SetInt64(vector[i]), y.SetInt64(inverse[i])))
			}
			if !sum.IsInt64() || max(a, b) >= largest {
				return false
			}
		}
	}
	return true
}

// subtract takes q times vector j from vector i.
func (r *reducer) subtract(i, j int, q int64) {
	to, from := r.Vectors[i], r.Vectors[j]
	for k, n := range from {
		to[k] -= q * n
	}
	to, from = r.Inverse[j], r.Inverse[i]
	for k, n := range from {
		to[k] += q * n
	}
}

func (r *reducer) swap(i, j int) {
	r.Vectors[i], r.Vectors[j], r.Inverse[i], r.Inverse[j] = r.Vectors[j], r.Vectors[i], r.Inverse[j], r.Inverse[i]
}

// eliminate runs Euclid's algorithm on the row's values at the kernel's vectors, and retires the one that keeps their divisor.
func (r *reducer) eliminate(row []int64) {
	values := make([]int64, len(row))
	for i, a := range row {
		for j := 0; a != 0 && j < len(values); j++ {
			values[j] += a * r.Vectors[j][i]
		}
	}
	for {
		pivot, others := r.smallest(values)
		if pivot < 0 {
			return
		}
		first := r.Rank
		if others == 0 { // the retired vectors follow, which keeps the inverse small
			first = 0
		}
		for j := first; j < len(values); j++ {
			if q := int64(math.Round(float64(values[j]) / float64(values[pivot]))); q != 0 && j != pivot {
				r.subtract(j, pivot, q)
				values[j] -= q * values[pivot]
			}
		}
		if others == 0 {
			r.swap(r.Rank, pivot)
			r.Rank++
			return
		}
	}
}

// smallest returns the shortest of the kernel's vectors with the least value but 0, or -1, and how many others have a value.
func (r *reducer) smallest(values []int64) (best, others int) {
	best, others = -1, -1
	var least, shortest float64
	for j := r.Rank; j < len(values); j++ {
		size := math.Abs(float64(values[j]))
		if size == 0 {
			continue
		}
		if others++; best >= 0 && size > least {
			continue
		}
		length := 0.0
		for i, n := range r.Vectors[j] {
			length += math.Abs(float64(n)) * r.scale[i]
		}
		if best < 0 || size < least || length < shortest {
			best, least, shortest = j, size, length
		}
	}
	return best, others
}
