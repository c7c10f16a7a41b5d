package lll

import (
	"context"
	"math"
)

// reduce shortens the kernel's vectors, and the retired ones by them. Large entries cost precision, so it repeats while there were some.
func (r *reducer) reduce(ctx context.Context) {
	const passes, precise = 4, 1 << 16
	for range passes {
		large := magnitude(r.Vectors) > precise
		for j := r.Rank; j < len(r.Vectors); j++ {
			r.project(j, j)
		}
		for j := range r.Rank {
			r.project(j, len(r.Vectors))
			r.shorten(j, len(r.Vectors))
		}
		r.lovasz(ctx)
		if !large {
			break
		}
	}
}

// project sets vector j's coefficients along the orthogonal vectors before end, and what is left of it.
func (r *reducer) project(j, end int) {
	rest := r.orthogonal[j]
	for i, n := range r.Vectors[j] {
		rest[i] = float64(n) * r.scale[i]
	}
	for k := r.Rank; k < end; k++ {
		mu := inner(rest, r.orthogonal[k]) / r.norm[k]
		if r.mu[j][k] = mu; mu != 0 {
			for i, x := range r.orthogonal[k] {
				rest[i] -= mu * x
			}
		}
	}
	r.norm[j] = max(inner(rest, rest), 1e-100)
}

func inner(a, b []float64) (sum float64) {
	for i, x := range a {
		sum += x * b[i]
	}
	return sum
}

// shorten brings vector j's coefficients before end within a half.
func (r *reducer) shorten(j, end int) {
	for k := end - 1; k >= r.Rank; k-- {
		r.shortenBy(j, k)
	}
}

func (r *reducer) shortenBy(j, k int) {
	if size := math.Abs(r.mu[j][k]); size > 0.51 && size < largest {
		q := math.Round(r.mu[j][k])
		r.subtract(j, k, int64(q))
		r.mu[j][k] -= q
		mine := r.mu[j][r.Rank:k]
		for i, mu := range r.mu[k][r.Rank:k] {
			mine[i] -= q * mu
		}
	}
}

// lovasz swaps neighbours until no orthogonal vector is much shorter than the one before.
func (r *reducer) lovasz(ctx context.Context) {
	const delta = 0.99
	n, mu, norm := len(r.Vectors), r.mu, r.norm
	for k, steps := r.Rank+1, 0; k < n && steps < 200*n*n && (steps%1024 != 0 || ctx.Err() == nil); steps++ {
		r.shortenBy(k, k-1)
		m := mu[k][k-1]
		joint := norm[k] + m*m*norm[k-1]
		if !(joint < delta*norm[k-1]) {
			r.shorten(k, k-1)
			k++
			continue
		}
		r.swap(k, k-1)
		mu[k], mu[k-1] = mu[k-1], mu[k]
		turned := m * norm[k-1] / joint
		mu[k][k-1], norm[k], norm[k-1] = turned, norm[k-1]*norm[k]/joint, joint
		for _, row := range mu[k+1:] {
			row[k], row[k-1] = row[k-1]-m*row[k], row[k]
			row[k-1] += turned * row[k]
		}
		k = max(k-1, r.Rank+1)
	}
}
