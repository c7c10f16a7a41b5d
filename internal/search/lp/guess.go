package lp

import (
	"context"
	"math"
	"slices"

	"github.com/zpump/zpump/internal/num"
	"github.com/zpump/zpump/ir"
)

// The simplex method ends on the rim of the valid weights, after many searches
// and with weights that prune little. On a large grammar with few counters it
// pays to guess weights near the middle first. Floating point only makes the
// guess: an exact search decides whether it is valid.
const (
	guessProductions = 100 // at least
	guessCounters    = 16  // at most
	guessBits        = 16  // in the largest weight
	leastFit         = 0.1 // the share of the lengths' variation that the guess must explain
)

// guessFace returns weights that make no pump negative and some positive, or nil.
// With weights, the forest's values are those of the cheapest trees under them.
func (c *Cone) guessFace(ctx context.Context, pumping []ir.ProductionID) (ir.Effect, error) {
	if len(pumping) < guessProductions || c.g.Counters > guessCounters || c.g.Counters == 0 {
		return nil, nil
	}
	face := c.regress(pumping)
	var cuts []ir.Effect // orthogonal to each other and to the face
	for len(face) > 0 {
		found, err := c.negativePumps(ctx, dense(face, c.g.Counters))
		if err != nil {
			return nil, err
		}
		if len(found) == 0 {
			if !slices.ContainsFunc(pumping, func(id ir.ProductionID) bool { return !c.forest.tight(id) }) {
				break
			}
			return face, nil
		}
		// A short pump that is negative is most likely one that can be canceled, and then must weigh exactly 0.
		c.columns = append(c.columns, found...)
		cut := c.g.EffectOf(slices.MinFunc(found, func(a, b column) int { return len(a.counts) - len(b.counts) }).counts)
		for _, earlier := range cuts {
			cut = reject(cut, earlier, c.g.Counters)
		}
		face, cuts = reject(face, cut, c.g.Counters), append(cuts, cut)
	}
	return nil, nil
}

func dense(v ir.Effect, size int) []num.Int {
	entries := make([]num.Int, size)
	v.AddTo(entries, num.One)
	return entries
}

// reject returns a positive multiple of the part of v that is orthogonal to w.
func reject(v, w ir.Effect, size int) ir.Effect {
	entries := dense(w, size)
	rest := num.Combine(w.Dot(entries), v, v.Dot(entries).Neg(), w)
	return rest.Div(num.Max(rest.Content(), num.One))
}

// regress returns the weights under which a flow's effect best predicts its
// length, by least squares over the flows that a spanning forest closes. It returns nil if they predict little.
func (c *Cone) regress(pumping []ir.ProductionID) ir.Effect {
	g, d := c.g, c.g.Counters+1 // the last coordinate is the length
	trees := make([]float64, d*g.Nonterminals)
	measure := func(id ir.ProductionID, sum []float64) {
		clear(sum)
		sum[d-1] = 1
		for _, t := range g.Effects[id] {
			sum[t.At] = t.Coef.Float()
		}
		for _, x := range g.Productions[id].Children() {
			for i, v := range trees[int(x)*d:][:d] {
				sum[i] += v
			}
		}
	}
	f := c.searcher()
	for _, x := range f.order {
		if id := f.nodes[x].choice; id != ir.NoProduction {
			measure(id, trees[int(x)*d:][:d])
		}
	}
	moments, flow := make([]float64, d*d), make([]float64, d)
	for _, id := range pumping {
		measure(id, flow)
		for i, v := range trees[int(g.Productions[id].Head)*d:][:d] {
			flow[i] -= v
		}
		for i, u := range flow {
			for j, v := range flow {
				moments[i*d+j] += float64(u * v) // the conversion forbids fused arithmetic, which differs between machines
			}
		}
	}
	return solveNormal(moments, d)
}

// solveNormal solves the normal equations, whose right side is the last column, by Gauss-Jordan elimination.
func solveNormal(m []float64, d int) ir.Effect {
	total, weights, largest := m[d*d-1], make([]float64, d-1), 0.0
	for k := range d - 1 {
		m[k*d+k] += float64(1e-9*m[k*d+k]) + 1e-9 // keeps dependent counters solvable
	}
	for k := range d - 1 {
		for i := range d {
			if factor := m[i*d+k] / m[k*d+k]; i != k {
				for j := range d {
					m[i*d+j] -= float64(factor * m[k*d+j])
				}
			}
		}
	}
	for k := range weights {
		weights[k] = m[k*d+d-1] / m[k*d+k]
		largest = max(largest, math.Abs(weights[k]))
	}
	if usable := m[d*d-1] < (1-leastFit)*total && largest > 0 && largest < math.MaxFloat64; !usable {
		return nil
	}
	rounded := make([]num.Int, d-1)
	for k, w := range weights {
		rounded[k] = num.Of(int64(math.Round(w / largest * (1 << guessBits))))
	}
	return num.Sparse[ir.Counter](rounded)
}
