// Package lp does the exact linear programming on Z-grammars: which productions
// are cancelable, and how often the others can be used.
//
// Counters are few and grammars are large, so each program has one row for each
// counter and one column for each pump or derivation tree. A shortest-path
// search finds the columns that matter. All arithmetic is on integers.
// With many counters, the sparse simplex suggests the answer first.
package lp

import (
	"context"
	"slices"

	"github.com/zpump/zpump/internal/num"
	"github.com/zpump/zpump/ir"
)

// rowID is a row of a master program.
type rowID int32

// column is a variable of a master program. It is never negative.
type column struct {
	entries num.Vec[rowID]
	gain    num.Int
	counts  ir.Counts // the pump or tree that it stands for
}

// line is the rational vector (inverse, value) / scale, with scale > 0.
type line struct {
	inverse      num.Vec[rowID]
	value, scale num.Int
}

// artificial stands in the basis for a row's artificial variable. These never come back once they leave.
const artificial = -1

// master maximises the columns' gain subject to "the columns sum to the target",
// by the revised simplex method with an explicit sparse inverse of the basis.
type master struct {
	columns []column
	basis   []int
	lines   []line // by row: the inverse's row, and the basic variable's value
	// dual is the dual solution and the objective's value. Until the program is
	// known to be feasible, the objective is minus the sum of the artificial variables.
	dual     line
	feasible bool
	scratch  []num.Int
}

// pricer returns columns that improve on the dual solution, or none if there is none.
// A column improves if weights·entries < reward·gain.
type pricer func(weights []num.Int, reward num.Int) ([]column, error)

func newMaster(target []num.Int, columns []column) *master {
	m := &master{columns: columns, dual: line{scale: num.One}, scratch: make([]num.Int, len(target))}
	for i, b := range target {
		sign := num.One
		if b.Sign() < 0 {
			sign = sign.Neg()
		}
		m.basis = append(m.basis, artificial)
		m.lines = append(m.lines, line{num.Unit(rowID(i), sign), b.Abs(), num.One})
		m.dual.inverse = append(m.dual.inverse, num.Term[rowID]{At: rowID(i), Coef: sign.Neg()})
		m.dual.value = m.dual.value.Sub(b.Abs())
	}
	return m
}

// satisfy looks for a feasible solution. If there is none, the last weights given to price prove it.
func (m *master) satisfy(ctx context.Context, price pricer) (bool, error) {
	if err := m.maximise(ctx, price); err != nil || m.dual.value.Sign() < 0 {
		return false, err
	}
	m.feasible, m.dual = true, line{scale: num.One}
	for i, j := range m.basis {
		if j != artificial {
			l := m.lines[i]
			m.dual = mix(m.dual, l.scale, l, m.dual.scale.Mul(m.columns[j].gain))
		}
	}
	return true, nil
}

// maximise pivots until price has no more columns. The objective must be bounded.
func (m *master) maximise(ctx context.Context, price pricer) error {
	// The best column is tried first. After this many pivots without progress,
	// Bland's rule takes over, which cannot cycle.
	patience := 20 + 2*len(m.lines)
	weights := make([]num.Int, len(m.lines))
	for stalled := 0; m.feasible || m.dual.value.Sign() < 0; {
		if err := ctx.Err(); err != nil {
			return err
		}
		clear(weights)
		m.dual.inverse.AddTo(weights, num.One)
		var reward, best num.Int
		if m.feasible {
			reward = m.dual.scale
		}
		entering := -1
		for j, c := range m.columns {
			if slack := c.entries.Dot(weights).Sub(reward.Mul(c.gain)); slack.Less(best) {
				if entering, best = j, slack; stalled > patience {
					break
				}
			}
		}
		if entering < 0 {
			more, err := price(weights, reward)
			if len(more) == 0 {
				return err
			}
			m.columns = append(m.columns, more...)
		} else if stalled++; m.pivot(entering, best) {
			stalled = 0
		}
	}
	return nil
}

// pivot brings a column with the given negative slack into the basis, and reports whether the objective rose.
func (m *master) pivot(entering int, slack num.Int) bool {
	entries := m.columns[entering].entries
	entries.AddTo(m.scratch, num.One)
	rate := make([]num.Int, len(m.lines))
	for i, l := range m.lines {
		rate[i] = l.inverse.Dot(m.scratch)
	}
	entries.AddTo(m.scratch, num.One.Neg())

	r := -1
	for i, l := range m.lines {
		if m.feasible && m.basis[i] == artificial && !rate[i].IsZero() {
			r = i // it is at 0 and must not move either way
			break
		}
		if rate[i].Sign() <= 0 {
			continue
		}
		if r < 0 {
			r = i
		} else if c := l.value.Mul(rate[r]).Cmp(m.lines[r].value.Mul(rate[i])); c < 0 || c == 0 && m.basis[i] < m.basis[r] {
			r = i
		}
	}
	pivot := m.lines[r]
	if pivot.scale = rate[r].Abs(); rate[r].Sign() < 0 {
		pivot.inverse = pivot.inverse.Scale(num.One.Neg())
	}
	for i, l := range m.lines {
		if i != r && !rate[i].IsZero() {
			m.lines[i] = mix(l, pivot.scale, pivot, rate[i].Neg())
		}
	}
	m.dual = mix(m.dual, pivot.scale, pivot, slack.Neg())
	m.lines[r], m.basis[r] = pivot, entering
	return !pivot.value.IsZero()
}

// mix returns (a·u + b·v) / (a·u.scale) in lowest terms, where u and v stand for their numerators and a > 0.
func mix(u line, a num.Int, v line, b num.Int) line {
	w := line{num.Combine(a, u.inverse, b, v.inverse), a.Mul(u.value).Add(b.Mul(v.value)), a.Mul(u.scale)}
	g := num.GCD(w.value, w.scale)
	for i := 0; i < len(w.inverse) && !g.Equal(num.One); i++ {
		g = num.GCD(g, w.inverse[i].Coef)
	}
	if g.Equal(num.One) {
		return w
	}
	return line{w.inverse.Div(g), w.value.Div(g), w.scale.Div(g)}
}

// solution returns the sum of the basic columns' counts, times the least factor that makes it whole, and that factor.
func (m *master) solution() (ir.Counts, num.Int) {
	factor := num.One
	for _, l := range m.lines {
		factor = num.LCM(factor, l.scale.Div(num.GCD(l.scale, l.value)))
	}
	var sum []num.Term[ir.ProductionID]
	for i, l := range m.lines {
		if m.basis[i] != artificial {
			sum = append(sum, m.columns[m.basis[i]].counts.Scale(l.value.Mul(factor).Div(l.scale))...)
		}
	}
	return slices.Clip(num.Collect(sum)), factor
}
