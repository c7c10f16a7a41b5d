package simplex

import (
	"slices"

	"github.com/zpump/zpump/internal/base/num"
	"github.com/zpump/zpump/internal/base/work"
)

// pivot makes entering the basic variable of a row, and puts the old one at target.
// After an error the tableau must not be used.
func (t *Tableau) pivot(id int32, entering Var, target num.Int) error {
	r := &t.rows[id]
	leaving, coef := r.basic, r.terms.Get(entering)
	in, out := &t.vars[entering], &t.vars[leaving]
	sign := num.Of(coef.Sign())

	// Solve the row for entering. shift is its change in value, times the new den.
	shift := target.Mul(r.den).Sub(out.value).Mul(sign)
	swap := num.Collect([]num.Term[Var]{{At: entering, Coef: coef.Neg()}, {At: leaving, Coef: r.den.Neg()}})
	t.scratch = num.AppendCombined(t.scratch[:0], sign.Neg(), r.terms, sign.Neg(), swap)
	copy(r.terms, t.scratch)
	r.basic, r.den = entering, coef.Abs()
	in.row, in.value = id, in.value.Mul(r.den).Add(shift)
	out.row, out.value, out.rows = -1, target, append(out.rows, id)
	t.enqueue(entering)

	for _, other := range in.rows {
		if other == id {
			continue
		}
		t.substitute(other, r, shift)
		if t.written += len(t.rows[other].terms); t.Budget > 0 && t.written > t.Budget {
			return &work.Exceeded{What: "steps of the simplex method", Limit: t.Budget}
		}
		if err := t.meter.Grow(t.size, "terms in the simplex tableau"); err != nil {
			return err
		}
	}
	in.rows = in.rows[:0]
	return nil
}

// substitute replaces source's basic variable in a row by source's terms.
func (t *Tableau) substitute(id int32, source *row, shift num.Int) {
	r := &t.rows[id]
	coef := r.terms.Get(source.basic)
	scaled := !source.den.Equal(num.One)
	merged, rest := t.scratch[:0], source.terms
	for _, term := range r.terms {
		for ; len(rest) > 0 && rest[0].At < term.At; rest = rest[1:] {
			merged = t.introduce(merged, id, rest[0], coef)
		}
		if term.At == source.basic {
			continue
		}
		if scaled {
			term.Coef = term.Coef.Mul(source.den)
		}
		if len(rest) > 0 && rest[0].At == term.At {
			term.Coef, rest = term.Coef.Add(rest[0].Coef.Mul(coef)), rest[1:]
			if term.Coef.IsZero() {
				x := &t.vars[term.At]
				x.rows[slices.Index(x.rows, id)] = x.rows[len(x.rows)-1]
				x.rows = x.rows[:len(x.rows)-1]
				continue
			}
		}
		merged = append(merged, term)
	}
	for _, term := range rest {
		merged = t.introduce(merged, id, term, coef)
	}
	t.size += len(merged) - len(r.terms)
	r.terms, t.scratch = append(r.terms[:0], merged...), merged
	r.den = r.den.Mul(source.den)
	basic := &t.vars[r.basic]
	basic.value = basic.value.Mul(source.den).Add(coef.Mul(shift))
	t.reduce(r)
	t.enqueue(r.basic)
}

// introduce appends factor·term to the terms of a row that lacked its variable.
func (t *Tableau) introduce(terms num.Vec[Var], id int32, term num.Term[Var], factor num.Int) num.Vec[Var] {
	x := &t.vars[term.At]
	x.rows = append(x.rows, id)
	return append(terms, num.Term[Var]{At: term.At, Coef: term.Coef.Mul(factor)})
}

// reduce divides a row by the common divisor of its numbers.
func (t *Tableau) reduce(r *row) {
	if r.den.Equal(num.One) {
		return
	}
	if g := num.GCD(r.den, r.terms.Content()); !g.Equal(num.One) {
		basic := &t.vars[r.basic]
		r.den, r.terms, basic.value = r.den.Div(g), r.terms.Div(g), basic.value.Div(g)
	}
}
