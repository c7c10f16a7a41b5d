// Package simplex decides, exactly and incrementally, whether bounds on linear
// forms have a rational solution. It is the method of Dutertre and de Moura:
// bounds are asserted and retracted in stack order, and the tableau stays.
//
// Bounds are integers and every non-basic variable sits at an integer, so a row
// needs one denominator and no other fractions occur.
package simplex

import (
	"slices"

	"github.com/zpump/zpump/internal/base/cnf"
	"github.com/zpump/zpump/internal/base/num"
	"github.com/zpump/zpump/internal/base/work"
)

// Var is an unknown or a linear form in unknowns.
type Var int32

// Side says which of a variable's two bounds is meant.
type Side uint8

// The sides.
const (
	Lower Side = iota
	Upper
)

// Conflict lists asserted bounds by their reasons, with positive multipliers.
// Read as x ≤ upper and -x ≤ -lower, their weighted sum says 0 ≤ a negative number.
type Conflict []num.Term[cnf.Lit]

type bound struct {
	limit  num.Int
	reason cnf.Lit // 0 if there is no bound
}

type variable struct {
	bounds [2]bound
	value  num.Int // of a basic variable: times its row's den
	row    int32   // -1 unless basic
	rows   []int32 // the rows whose terms have it
	queued bool
}

// row says den·basic = terms, over non-basic variables, with den > 0.
type row struct {
	basic Var
	den   num.Int
	terms num.Vec[Var]
}

type change struct {
	v    Var
	side Side
	old  bound
}

// Tableau is a set of variables with bounds and a candidate solution.
type Tableau struct {
	// Budget, if positive, is the number of terms that pivots may write before Check gives up.
	Budget int

	written int
	meter   *work.Meter
	vars    []variable
	rows    []row
	size    int // terms in all rows
	trail   []change
	suspect []Var // includes every basic variable that is out of bounds
	scratch num.Vec[Var]
}

// New returns a tableau with the unbounded variables 0 to unknowns-1.
func New(meter *work.Meter, unknowns int) *Tableau {
	t := &Tableau{meter: meter, vars: make([]variable, unknowns)}
	for v := range t.vars {
		t.vars[v].row = -1
	}
	return t
}

// Define returns a new unbounded variable that always equals form.
func (t *Tableau) Define(form num.Vec[Var]) Var {
	v, id := Var(len(t.vars)), int32(len(t.rows))
	r := row{basic: v, den: num.One}
	for _, term := range form {
		_, den := t.Value(term.At)
		r.den = num.LCM(r.den, den)
	}
	for _, term := range form {
		den, terms := num.One, num.Unit(term.At, num.One)
		if at := t.vars[term.At].row; at >= 0 {
			den, terms = t.rows[at].den, t.rows[at].terms
		}
		r.terms = num.AppendCombined(r.terms, term.Coef.Mul(r.den.Div(den)), terms, num.One, nil)
	}
	r.terms = num.Collect(r.terms)
	var value num.Int
	for _, term := range r.terms {
		x := &t.vars[term.At]
		x.rows, value = append(x.rows, id), value.Add(term.Coef.Mul(x.value))
	}
	t.vars, t.rows = append(t.vars, variable{value: value, row: id}), append(t.rows, r)
	t.size += len(r.terms)
	t.reduce(&t.rows[id])
	return v
}

// Value returns v's value in the candidate solution as a fraction with a positive denominator.
func (t *Tableau) Value(v Var) (numerator, denominator num.Int) {
	x := &t.vars[v]
	if x.row < 0 {
		return x.value, num.One
	}
	return x.value, t.rows[x.row].den
}

// Compare returns the sign of v's value minus n.
func (t *Tableau) Compare(v Var, n num.Int) int {
	value, den := t.Value(v)
	return value.Cmp(n.Mul(den))
}

// Mark returns a point for Retract to go back to.
func (t *Tableau) Mark() int { return len(t.trail) }

// Retract takes back the bounds asserted since mark.
func (t *Tableau) Retract(mark int) {
	for _, c := range slices.Backward(t.trail[mark:]) {
		t.vars[c.v].bounds[c.side] = c.old
	}
	t.trail = t.trail[:mark]
}

// Assert bounds v from one side. If v's other bound forbids that, it changes
// nothing and returns the conflict. reason must not be 0.
func (t *Tableau) Assert(v Var, side Side, limit num.Int, reason cnf.Lit) Conflict {
	x := &t.vars[v]
	if old := x.bounds[side]; old.reason != 0 && !side.beyond(old.limit.Cmp(limit)) {
		return nil
	}
	if other := x.bounds[1-side]; other.reason != 0 && side.beyond(other.limit.Cmp(limit)) {
		return Conflict{{At: reason, Coef: num.One}, {At: other.reason, Coef: num.One}}
	}
	t.trail = append(t.trail, change{v, side, x.bounds[side]})
	x.bounds[side] = bound{limit, reason}
	if x.row >= 0 {
		t.enqueue(v)
	} else if side.beyond(x.value.Cmp(limit)) {
		t.move(v, limit)
	}
	return nil
}

// beyond reports whether a value that compares so with a bound on this side breaks it.
func (s Side) beyond(order int) bool { return s == Lower && order < 0 || s == Upper && order > 0 }

// along returns the side of a term's variable that limits side s of the term.
func (s Side) along(coef num.Int) Side {
	if coef.Sign() < 0 {
		return 1 - s
	}
	return s
}

func (t *Tableau) enqueue(v Var) {
	if x := &t.vars[v]; !x.queued && (x.bounds[Lower].reason != 0 || x.bounds[Upper].reason != 0) {
		x.queued, t.suspect = true, append(t.suspect, v)
	}
}

// move sets a non-basic variable.
func (t *Tableau) move(v Var, to num.Int) {
	x := &t.vars[v]
	step := to.Sub(x.value)
	x.value = to
	for _, id := range x.rows {
		r := &t.rows[id]
		basic := &t.vars[r.basic]
		basic.value = basic.value.Add(r.terms.Get(v).Mul(step))
		t.enqueue(r.basic)
	}
}

// blandAfter is the number of pivots in one Check after which the choice of
// sparse columns gives way to Bland's rule, which cannot cycle.
const blandAfter = 200

// Check moves the candidate solution within all bounds, or returns a conflict.
func (t *Tableau) Check() (Conflict, error) {
	for pivots := 0; ; pivots++ {
		v, side := t.violated()
		if v < 0 {
			return nil, nil
		}
		id := t.vars[v].row
		entering := Var(-1)
		for _, term := range t.rows[id].terms {
			x := &t.vars[term.At]
			if b := x.bounds[(1 - side).along(term.Coef)]; b.reason != 0 && b.limit.Equal(x.value) {
				continue
			}
			if entering < 0 || pivots < blandAfter && len(x.rows) < len(t.vars[entering].rows) {
				entering = term.At
			}
		}
		if entering < 0 {
			return t.explain(&t.rows[id], side), nil
		}
		if err := t.pivot(id, entering, t.vars[v].bounds[side].limit); err != nil {
			return nil, err
		}
	}
}

// violated returns the least basic variable that breaks a bound, or -1.
func (t *Tableau) violated() (least Var, broken Side) {
	least = -1
	kept := t.suspect[:0]
	for _, v := range t.suspect {
		x := &t.vars[v]
		x.queued = false
		for side, b := range x.bounds {
			if b.reason != 0 && Side(side).beyond(t.Compare(v, b.limit)) {
				x.queued, kept = true, append(kept, v)
				if least < 0 || v < least {
					least, broken = v, Side(side)
				}
			}
		}
	}
	t.suspect = kept
	return least, broken
}

// explain returns the conflict of a row whose terms cannot bring it back to one side's bound.
func (t *Tableau) explain(r *row, side Side) Conflict {
	c := append(make(Conflict, 0, len(r.terms)+1), num.Term[cnf.Lit]{At: t.vars[r.basic].bounds[side].reason, Coef: r.den})
	for _, term := range r.terms {
		c = append(c, num.Term[cnf.Lit]{At: t.vars[term.At].bounds[(1 - side).along(term.Coef)].reason, Coef: term.Coef.Abs()})
	}
	return c
}

// cutBits keeps cuts from being made of earlier cuts, with ever larger numbers.
const cutBits = 7

// Split returns a form with integer coefficients whose value is not an integer,
// given a variable v with such a value. Branching on v alone need not end, so if v's
// row cannot hold in integers, given the fixed variables, the form says why. Failing
// that it is v or, with cut set, the part of the row that a Gomory cut comes from.
func (t *Tableau) Split(v Var, cut bool) num.Vec[Var] {
	r := &t.rows[t.vars[v].row]
	loose, rounded := num.Unit(v, r.den.Neg()), num.Unit(v, num.One)
	var value num.Int // of the fixed terms, which is minus that of the others
	for _, term := range r.terms {
		x := &t.vars[term.At]
		if lo, hi := x.bounds[Lower], x.bounds[Upper]; lo.reason != 0 && hi.reason != 0 && lo.limit.Equal(hi.limit) {
			value = value.Add(term.Coef.Mul(x.value))
			continue
		}
		nearest := term.Coef.Add(r.den.Div(num.Of(2))).Div(r.den)
		loose, rounded = append(loose, term), append(rounded, num.Term[Var]{At: term.At, Coef: nearest.Neg()})
	}
	if g := loose.Content(); !value.Mod(g).IsZero() {
		return num.Collect(loose.Div(g))
	}
	if cut && r.den.BitLen() <= cutBits {
		return num.Collect(rounded)
	}
	return num.Unit(v, num.One)
}
