package semilinear

import (
	"slices"

	"github.com/zpump/zpump/internal/base/work"
	"github.com/zpump/zpump/internal/num"
	"github.com/zpump/zpump/ir"
)

// system is linear constraints over the integers, with one solution. The variables from visible on are to be projected away.
type system struct {
	visible   ir.Variable
	equations []ir.Linear // = 0
	bounds    []ir.Linear // ≤ 0
	solution  []num.Int   // by variable
}

// maxShadow is the most bounds that one elimination may add.
const maxShadow = 32

// project returns atoms over the visible variables. They hold for the solution, and
// whatever satisfies them extends to a solution. One system has finitely many such projections.
//
// This is Pugh's Omega test, in which the solution picks one of the cases at each step.
func (s *system) project(size *work.Total) ([]*ir.Formula, error) {
	var atoms []*ir.Formula
	for size.Grow(1 + (len(s.equations)+len(s.bounds))/64) {
		if last := len(s.equations) - 1; last >= 0 {
			e := s.equations[last]
			s.equations = s.equations[:last]
			atoms = append(atoms, s.solve(e)...)
			continue
		}
		if s.tighten(); s.pinched() {
			continue
		}
		x, ok := s.cheapest()
		if !ok {
			for _, b := range s.bounds {
				atoms = append(atoms, &ir.Formula{Op: ir.AtMost, Term: b})
			}
			return atoms, nil
		}
		s.eliminate(x)
	}
	return nil, size.Err()
}

// hidden returns the terms of a row that are to be projected away.
func (s *system) hidden(row ir.Linear) num.Vec[ir.Variable] {
	first := slices.IndexFunc(row.Terms, func(t num.Term[ir.Variable]) bool { return t.At >= s.visible })
	if first < 0 {
		return nil
	}
	return row.Terms[first:]
}

func combine(a num.Int, p ir.Linear, b num.Int, q ir.Linear) ir.Linear {
	return ir.Linear{Terms: num.Combine(a, p.Terms, b, q.Terms), Const: a.Mul(p.Const).Add(b.Mul(q.Const))}
}

func (s *system) value(row ir.Linear) num.Int { return row.Terms.Dot(s.solution).Add(row.Const) }

// rewrite replaces each row that has x, with coefficient c, by scale·row + c·change.
func (s *system) rewrite(x ir.Variable, scale num.Int, change ir.Linear) {
	for _, rows := range [][]ir.Linear{s.equations, s.bounds} {
		for i, row := range rows {
			if c := row.Terms.Get(x); !c.IsZero() {
				rows[i] = combine(scale, row, c, change)
			}
		}
	}
}

// solve takes one step on an equation that has left the system, and returns what it demands of the visible variables.
func (s *system) solve(e ir.Linear) []*ir.Formula {
	if len(e.Terms) == 0 {
		return nil
	}
	content := e.Terms.Content() // it divides the constant, since there is a solution
	e = ir.Linear{Terms: e.Terms.Div(content), Const: e.Const.Div(content)}
	hidden := s.hidden(e)
	if hidden == nil {
		// The equation is part of the result, so it may simplify the rest.
		if t := e.Terms[len(e.Terms)-1]; t.Coef.Abs().Equal(num.One) {
			s.rewrite(t.At, num.One, combine(t.Coef.Neg(), e, num.Int{}, ir.Linear{}))
		}
		return []*ir.Formula{{Op: ir.Equal, Term: e}}
	}
	pivot := slices.MinFunc(hidden, func(p, q num.Term[ir.Variable]) int { return p.Coef.Abs().Cmp(q.Coef.Abs()) })
	x, a := pivot.At, pivot.Coef
	switch {
	case a.Abs().Equal(num.One):
		s.rewrite(x, num.One, combine(a.Neg(), e, num.Int{}, ir.Linear{}))
		return nil
	case len(hidden) == 1:
		s.rewrite(x, a.Abs(), combine(num.Of(-a.Sign()), e, num.Int{}, ir.Linear{}))
		return []*ir.Formula{multipleOf(a.Abs(), e)}
	}
	// A step of Euclid's algorithm: x + shift is the new x, which leaves the other coefficients below a.
	var shift num.Vec[ir.Variable]
	for _, t := range hidden {
		if q := t.Coef.Div(a); t.At != x && !q.IsZero() {
			shift = append(shift, num.Term[ir.Variable]{At: t.At, Coef: q})
		}
	}
	s.solution[x] = s.solution[x].Add(shift.Dot(s.solution))
	s.equations = append(s.equations, e)
	s.rewrite(x, num.One, ir.Linear{Terms: shift.Scale(num.One.Neg())})
	return nil
}

// multipleOf returns the congruence that a term is a multiple of m, with all numbers below m.
func multipleOf(m num.Int, term ir.Linear) *ir.Formula {
	f := &ir.Formula{Op: ir.Divisible, Term: ir.Linear{Const: term.Const.Mod(m)}, Modulus: m}
	for _, t := range term.Terms {
		f.Term.Terms = append(f.Term.Terms, num.Unit(t.At, t.Coef.Mod(m))...)
	}
	return f
}

// pinched looks for two bounds that leave a term one value, and adds that as an equation. The bounds must be tightened.
func (s *system) pinched() bool {
	tight := map[string]bool{} // the terms of the bounds that the solution meets
	for i, b := range s.bounds {
		if !s.value(b).IsZero() {
			continue
		}
		if opposite := b.Terms.Scale(num.One.Neg()); tight[opposite.Key()] {
			s.equations = append(s.equations, b)
			s.bounds = slices.DeleteFunc(slices.Delete(s.bounds, i, i+1), func(other ir.Linear) bool { return other.Terms.Equal(opposite) })
			return true
		}
		tight[b.Terms.Key()] = true
	}
	return false
}

// tighten divides each bound by its content, and keeps the strongest of those with equal terms.
func (s *system) tighten() {
	var kept []ir.Linear
	index := map[string]int{}
	for _, b := range s.bounds {
		if len(b.Terms) == 0 {
			continue
		}
		content := b.Terms.Content()
		b = ir.Linear{Terms: b.Terms.Div(content), Const: b.Const.CeilDiv(content)}
		key := b.Terms.Key()
		if i, ok := index[key]; ok {
			kept[i].Const = num.Max(kept[i].Const, b.Const)
		} else {
			index[key], kept = len(kept), append(kept, b)
		}
	}
	s.bounds = kept
}

// cheapest returns the hidden variable whose elimination leaves the fewest bounds.
func (s *system) cheapest() (best ir.Variable, ok bool) {
	sides := make([][2]int, len(s.solution))
	for _, b := range s.bounds {
		for _, t := range s.hidden(b) {
			sides[t.At][(1+t.Coef.Sign())/2]++
		}
	}
	growth := func(x ir.Variable) int { return sides[x][0]*sides[x][1] - sides[x][0] - sides[x][1] }
	for x := s.visible; int(x) < len(sides); x++ {
		if sides[x] != [2]int{} && (!ok || growth(x) < growth(best)) {
			best, ok = x, true
		}
	}
	return best, ok
}

// eliminate replaces the bounds on x by their dark shadow, if the solution lies in that. Otherwise it adds an equation for x.
func (s *system) eliminate(x ir.Variable) {
	var lower, upper, rest []ir.Linear
	for _, b := range s.bounds {
		switch b.Terms.Get(x).Sign() {
		case -1:
			lower = append(lower, b)
		case 1:
			upper = append(upper, b)
		default:
			rest = append(rest, b)
		}
	}
	if len(lower)*len(upper) > len(lower)+len(upper)+maxShadow {
		s.pin(x, lower)
		return
	}
	for _, l := range lower {
		for _, u := range upper {
			// An integer lies between L/a and U/b if a·U − b·L ≥ (a−1)(b−1).
			a, b := l.Terms.Get(x).Neg(), u.Terms.Get(x)
			shadow := combine(b, l, a, u)
			shadow.Const = shadow.Const.Add(a.Sub(num.One).Mul(b.Sub(num.One)))
			if s.value(shadow).Sign() > 0 {
				s.pin(x, lower)
				return
			}
			rest = append(rest, shadow)
		}
	}
	s.bounds = rest
}

// pin lowers x in the solution as far as its lower bounds allow, and demands
// that the one which stops it keeps its slack. That is below its coefficient.
func (s *system) pin(x ir.Variable, lower []ir.Linear) {
	room := func(l ir.Linear) num.Int { return s.value(l).Div(l.Terms.Get(x)) }
	tight := slices.MinFunc(lower, func(p, q ir.Linear) int { return room(p).Cmp(room(q)) })
	s.solution[x] = s.solution[x].Sub(room(tight))
	tight.Const = tight.Const.Sub(s.value(tight))
	s.equations = append(s.equations, tight)
}
