package lp

import (
	"context"
	"math"

	"github.com/zpump/zpump/internal/kernel/cases"
	"github.com/zpump/zpump/internal/num"
	"github.com/zpump/zpump/internal/solvers/simplex"
	"github.com/zpump/zpump/ir"
)

// manyCounters is the number from which the master's explicit inverse is slower than a sparse program with a column for each production.
const manyCounters = 40

// cancelSparsely is cancel by the floating-point simplex. It rounds what that finds to fractions, and returns nil unless these pass the exact test.
func (c *Cone) cancelSparsely(ctx context.Context, effect ir.Effect) (*cancellation, error) {
	const slice = 1 << 16 // of work between two looks at the context
	g := c.g
	p, counterOf := c.program(effect)
	status, culprit := simplex.Unfinished, simplex.Column(0)
	for status == simplex.Unfinished && p.Pivots < 20*len(counterOf) { // where numbers are large, it may go round in circles
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		status, culprit = p.Solve(p.Work() + slice)
	}
	switch status {
	case simplex.Feasible:
		values := make([]float64, len(g.Productions))
		for id := range values {
			values[id] = max(0, p.Value(simplex.Column(id)))
		}
		rest, factor := fractions[ir.ProductionID](values)
		balanced := len(num.Sparse[ir.Nonterminal](cases.Surplus(g, rest))) == 0
		if factor.Sign() > 0 && balanced && len(g.EffectOf(rest).Add(effect.Scale(factor))) == 0 {
			return &cancellation{rest: rest, factor: factor}, nil
		}
	case simplex.Infeasible:
		weights := make([]float64, g.Counters)
		for _, w := range p.Combination(nil, culprit) {
			if counter := counterOf[w.Row]; counter >= 0 {
				weights[counter] = w.Factor
			}
		}
		face, _ := fractions[ir.Counter](weights)
		sign := num.Of(face.Dot(dense(effect, g.Counters)).Sign())
		face = face.Scale(sign)
		if found, err := c.negativePumps(ctx, dense(face, g.Counters)); err != nil || len(found) == 0 && len(face) > 0 {
			return &cancellation{face: face}, err
		}
	}
	return nil, nil
}

// program asks for a flow over the pumping productions with minus some effect. It also returns each row's counter, or -1.
func (c *Cone) program(effect ir.Effect) (p *simplex.Program, counterOf []ir.Counter) {
	g, p := c.g, new(simplex.Program)
	flow, counters := cases.Equations(g)
	p.Grow(len(g.Productions) + len(flow) + len(counters))
	for id := range g.Productions {
		p.SetBounds(simplex.Column(id), 0, math.Inf(1))
		p.SetCost(simplex.Column(id), 1+float64(id*7919%1009)/10000) // few ties
	}
	for i, equation := range append(flow, counters...) {
		counter, owner := ir.Counter(max(-1, i-len(flow))), simplex.Column(len(g.Productions)+i)
		terms := []simplex.Term{{Column: owner, Coef: 1}}
		for _, t := range equation {
			if c.Pumping[t.At] {
				terms = append(terms, simplex.Term{Column: simplex.Column(t.At), Coef: t.Coef.Float()})
			}
		}
		p.SetBounds(owner, 0, 0)
		if len(terms) > 1 {
			p.AddRow(terms)
			p.SetTotal(simplex.Row(len(counterOf)), -effect.Get(counter).Float())
			counterOf = append(counterOf, counter)
		}
	}
	return p, counterOf
}

// fractions returns values as whole numbers over a common denominator, which is 0 if none shows.
func fractions[K num.Index](values []float64) (num.Vec[K], num.Int) {
	const largest = 1 << 50
	denominator, ok := simplex.Denominator(values, 1<<24)
	var whole num.Vec[K]
	for i, x := range values {
		if x = math.Round(x * denominator); !ok || !(math.Abs(x) < largest) {
			return nil, num.Int{}
		}
		whole = append(whole, num.Unit(K(i), num.Of(int64(x)))...)
	}
	return whole, num.Of(int64(denominator))
}
