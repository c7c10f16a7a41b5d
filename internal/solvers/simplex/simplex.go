// Package simplex looks for a cheap real solution of linear equations within bounds, by the
// sparse dual simplex method. In go rows, bounds and costs, which may all change between two
// calls of Solve. Out comes a point, or weights under which the rows contradict the bounds.
//
// It computes in floating point, so both are only suggestions. The costs only steer the search:
// where one would make the program unbounded or stall it, it is shifted.
package simplex

import (
	"math"
	"math/rand/v2"
	"slices"
)

// Column is a variable, and Row an equation. Both are counted from 0.
type (
	Column int32
	Row    int32
)

// Term is one summand of a row.
type Term struct {
	Column Column
	Coef   float64
}

// Weight is the factor of one row in a sum of rows.
type Weight struct {
	Row    Row
	Factor float64
}

// Tolerance is how far a value may lie outside its bounds.
const Tolerance = 1e-7

const nonbasic = -1

type column struct {
	lo, hi, value float64
	reduced       float64 // the reduced cost
	place         int32   // in the basis, or nonbasic
	suspect       bool    // it is in Program.suspects
	weight        float64 // of a basic column: about the squared length of its row of the inverse
	cost          float64 // as shifted
}

// Program is a linear program with the basis at which its last search ended. The zero value has no rows or columns.
type Program struct {
	columns []column
	entries [][]entry // by column
	rows    [][]Term
	totals  []float64
	owners  []Column // by row; they form a triangular basis

	basis       []Column
	factors     factors
	elimination elimination
	stale       bool     // the factors and what follows from them must be computed anew
	suspects    []Column // has every basic column that is out of bounds
	moved       vector   // by row: the effect of nonbasic columns' moves that the basic ones have yet to follow

	pivoting
	random rand.PCG
	// Pivots counts the changes of basis so far.
	Pivots int
}

// Work measures the time spent so far, in entries touched.
func (p *Program) Work() int { return p.factors.work }

// Grow makes n columns exist. New ones are unbounded and cost nothing.
func (p *Program) Grow(n int) {
	p.columns, p.entries = slices.Grow(p.columns, max(0, n-len(p.columns))), slices.Grow(p.entries, max(0, n-len(p.entries)))
	for block := make([]entry, 3*max(0, n-len(p.columns))); len(block) > 0; block = block[3:] {
		p.columns = append(p.columns, column{lo: math.Inf(-1), hi: math.Inf(1), place: nonbasic, weight: 1})
		p.entries = append(p.entries, block[:0:3])
	}
}

// AddRow adds the equation terms = 0, and keeps the slice. Its first column must occur in no earlier row.
func (p *Program) AddRow(terms []Term) {
	row, owner := int32(len(p.rows)), terms[0].Column
	for _, t := range terms {
		p.entries[t.Column] = append(p.entries[t.Column], entry{row, t.Coef})
	}
	p.rows, p.totals, p.owners, p.basis = append(p.rows, terms), append(p.totals, 0), append(p.owners, owner), append(p.basis, owner)
	p.columns[owner].place, p.stale = row, true
}

// SetTotal makes a row say terms = total.
func (p *Program) SetTotal(row Row, total float64) { p.totals[row], p.stale = total, true }

// SetCost sets a column's cost, cut down to a size at which sums of costs stay finite.
func (p *Program) SetCost(j Column, cost float64) {
	const dearest = 1e100
	p.columns[j].cost, p.stale = min(max(cost, -dearest), dearest), true
}

// SetBounds sets a column's bounds, which may be infinite.
func (p *Program) SetBounds(j Column, lo, hi float64) {
	c := &p.columns[j]
	if c.lo == lo && c.hi == hi {
		return
	}
	switch c.lo, c.hi = lo, hi; {
	case p.stale:
	case c.place == nonbasic:
		p.seat(j)
	default:
		p.watch(j)
	}
}

// Translate takes by from a column's value, for a caller who is about to do so with its bounds and the totals.
func (p *Program) Translate(j Column, by float64) {
	p.columns[j].value, p.stale = p.columns[j].value-by, true
}

// Value returns a column's value at the point where Solve has ended.
func (p *Program) Value(j Column) float64 { return p.columns[j].value }

// Basis returns the basic columns. All others are at a bound, or where an earlier bound has left them. The caller must not change it.
func (p *Program) Basis() []Column { return p.basis }

// Combination appends the weights under which the rows sum to an equation that has a basic column with the coefficient 1, and no other.
func (p *Program) Combination(weights []Weight, j Column) []Weight {
	p.invertRow(p.columns[j].place)
	for _, at := range p.inverse.index {
		weights = append(weights, Weight{Row(at), p.inverse.value[at]})
	}
	return weights
}

// seat puts a nonbasic column at the bound that its reduced cost points to. Without that bound, it shifts the cost.
func (p *Program) seat(j Column) {
	c := &p.columns[j]
	to := min(max(c.value, c.lo), c.hi)
	switch {
	case c.reduced > dualTolerance && !math.IsInf(c.lo, 0):
		to = c.lo
	case c.reduced < -dualTolerance && !math.IsInf(c.hi, 0):
		to = c.hi
	default:
		c.cost, c.reduced = c.cost-c.reduced, 0
	}
	p.move(j, to)
}

// move sets a nonbasic column. The basic ones follow at the next call of follow.
func (p *Program) move(j Column, to float64) {
	if step := to - p.columns[j].value; step != 0 {
		for _, e := range p.entries[j] {
			p.moved.add(e.at, step*e.value)
		}
		p.columns[j].value = to
	}
}

func (p *Program) follow() {
	if len(p.moved.index) > 0 {
		p.factors.solve(&p.moved, false)
		p.step(&p.moved, 1)
		p.moved.clear()
	}
}

// step takes length·direction from the basic columns.
func (p *Program) step(direction *vector, length float64) {
	for _, at := range direction.index {
		j := p.basis[at]
		p.columns[j].value -= length * direction.value[at]
		p.watch(j)
	}
	p.factors.work += 2 * len(direction.index)
}

func (p *Program) watch(j Column) {
	if c := &p.columns[j]; !c.suspect && (c.value < c.lo-Tolerance || c.value > c.hi+Tolerance) {
		c.suspect, p.suspects = true, append(p.suspects, j)
	}
}

// refresh factors the basis, and computes the reduced costs and the values from scratch.
// It reports false if not even the rows' first columns are a basis.
func (p *Program) refresh() bool {
	n, before := len(p.rows), p.Work()
	for !p.elimination.factor(&p.factors, n, func(i int) []entry { return p.entries[p.basis[i]] }) {
		if p.factors.work += 8 * n; slices.Equal(p.basis, p.owners) {
			p.stale = true
			return false
		}
		for _, j := range p.basis {
			p.columns[j].place, p.columns[j].weight = nonbasic, 1
			p.columns[j].value = math.Round(p.columns[j].value)
		}
		copy(p.basis, p.owners)
	}
	for i, j := range p.basis {
		p.columns[j].place = p.elimination.pivotRow[i]
	}
	for _, v := range []*vector{&p.moved, &p.inverse, &p.direction, &p.overlap} {
		v.value, v.index = resize(v.value, n), v.index[:0]
	}
	p.tableau.value, p.tableau.index, p.suspects = resize(p.tableau.value, len(p.columns)), p.tableau.index[:0], p.suspects[:0]
	for j := range p.columns {
		if c := &p.columns[j]; c.place != nonbasic {
			p.basis[c.place], c.value, c.reduced, c.suspect = Column(j), 0, 0, false
			p.inverse.add(c.place, c.cost)
		}
	}
	p.factors.solveTransposed(&p.inverse, -1)
	for j, entries := range p.entries {
		c := &p.columns[j]
		if c.place != nonbasic {
			continue
		}
		c.reduced, c.suspect = c.cost, false
		for _, e := range entries {
			c.reduced -= e.value * p.inverse.value[e.at]
			if c.value != 0 {
				p.moved.add(e.at, c.value*e.value)
			}
		}
		p.seat(Column(j))
		p.factors.work += 4 + len(entries)
	}
	for row, total := range p.totals {
		if total != 0 {
			p.moved.add(int32(row), -total)
		}
	}
	p.follow()
	for _, j := range p.basis {
		p.watch(j)
	}
	p.stale, p.factors.cost = false, p.Work()-before
	return true
}
