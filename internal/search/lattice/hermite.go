package lattice

import (
	"context"

	"github.com/zpump/zpump/internal/kernel/cases"
	"github.com/zpump/zpump/internal/num"
	"github.com/zpump/zpump/ir"
)

// generator is a vector of the lattice, with the productions whose flows sum to it.
type generator struct {
	effect ir.Effect
	uses   ir.Counts
}

// minus returns g - n·h.
func (g generator) minus(n num.Int, h generator) generator {
	if n.IsZero() {
		return g
	}
	return generator{num.Combine(num.One, g.effect, n.Neg(), h.effect), num.Combine(num.One, g.uses, n.Neg(), h.uses)}
}

// basis is a lattice basis in Hermite form.
type basis struct {
	rows    []generator // by the counter of their first entry, which is positive
	units   int         // how many first entries are 1
	scratch [2]ir.Effect
}

func (b *basis) pivot(c ir.Counter) num.Int {
	if len(b.rows[c].effect) == 0 {
		return num.Int{}
	}
	return b.rows[c].effect[0].Coef
}

// contains is solve without the bookkeeping or any allocation: most vectors add nothing.
func (b *basis) contains(v ir.Effect) bool {
	for i := 0; len(v) > 0; i ^= 1 {
		pivot := b.pivot(v[0].At)
		if pivot.IsZero() || !v[0].Coef.Mod(pivot).IsZero() {
			return false
		}
		b.scratch[i] = num.AppendCombined(b.scratch[i][:0], num.One, v, v[0].Coef.Div(pivot).Neg(), b.rows[v[0].At].effect)
		v = b.scratch[i]
	}
	return true
}

// solve returns the productions whose flows sum to v, if v is in the lattice.
func (b *basis) solve(v ir.Effect) (ir.Counts, bool) {
	rest := b.reduce(generator{effect: v}, 0)
	return rest.uses.Scale(num.One.Neg()), len(rest.effect) == 0
}

// reduce makes each entry of g from index from on smaller than its counter's pivot.
func (b *basis) reduce(g generator, from int) generator {
	for i := from; i < len(g.effect); {
		t := g.effect[i]
		if pivot := b.pivot(t.At); !pivot.IsZero() {
			g = g.minus(t.Coef.Div(pivot), b.rows[t.At])
		}
		if i < len(g.effect) && g.effect[i].At == t.At {
			i++
		}
	}
	return g
}

// insert extends the lattice by g, by Euclid's algorithm on each counter in turn.
func (b *basis) insert(ctx context.Context, g generator) error {
	for g = b.reduce(g, 0); len(g.effect) > 0; g = b.reduce(g, 0) {
		if err := ctx.Err(); err != nil {
			return err
		}
		if g.effect[0].Coef.Sign() < 0 {
			g = generator{}.minus(num.One, g)
		}
		c := g.effect[0].At
		if g.effect[0].Coef.Equal(num.One) {
			b.units++
		}
		g, b.rows[c] = b.rows[c], b.reduce(g, 1)
	}
	return nil
}

// forms solves "v is an integer combination of the rows" counter by counter.
// Each row's multiplier is a linear form in v over a denominator, which gives a
// congruence; each counter without a row gives an equation.
func (b *basis) forms() []cases.Row {
	type fraction struct {
		form        ir.Effect
		denominator num.Int
	}
	// rest[c] is entry c of v less the multiples of the rows found so far.
	rest := make([]fraction, len(b.rows))
	for c := range rest {
		rest[c] = fraction{num.Unit(ir.Counter(c), num.One), num.One}
		if len(b.rows[c].effect) > 1 {
			b.rows[c] = b.reduce(b.rows[c], 1)
		}
	}
	var forms []cases.Row
	for c, row := range b.rows {
		if len(row.effect) == 0 {
			form := rest[c].form
			forms = append(forms, cases.Row{Combination: cases.Combination{Counters: form.Div(form.Content())}})
			continue
		}
		multiplier := fraction{rest[c].form, rest[c].denominator.Mul(row.effect[0].Coef)}
		if !row.effect[0].Coef.Equal(num.One) {
			congruence := cases.Row{Modulus: multiplier.denominator}
			for _, t := range multiplier.form {
				congruence.Counters = append(congruence.Counters, num.Unit(t.At, congruence.Reduce(t.Coef))...)
			}
			forms = append(forms, congruence)
		}
		for _, t := range row.effect[1:] {
			r := rest[t.At]
			form := num.Combine(multiplier.denominator, r.form, t.Coef.Mul(r.denominator).Neg(), multiplier.form)
			denominator := r.denominator.Mul(multiplier.denominator)
			common := num.GCD(form.Content(), denominator)
			rest[t.At] = fraction{form.Div(common), denominator.Div(common)}
		}
	}
	return forms
}
