package unroll

import (
	"github.com/zpump/zpump/internal/base/cnf"
	"github.com/zpump/zpump/internal/kernel/presburger"
	"github.com/zpump/zpump/internal/kernel/timeline"
	"github.com/zpump/zpump/internal/num"
	"github.com/zpump/zpump/ir"
)

// accept adds the acceptance condition.
func (u *Unrolling) accept() {
	formula, quantified := timeline.Restate(u.model, u.size)
	limit := u.smallSolution(formula, quantified)
	for range quantified {
		u.bound = append(u.bound, u.System.SmallNat("quantified", limit))
	}
	u.require(u.System.True(), formula, true)
}

// smallSolution returns a bound that loses no run if all quantified variables keep to it.
//
// For a given run, the formula comes down to inequalities A y ≤ b in k integers: the quantified
// variables, and a quotient for each congruence. A solution is a mean of vertices plus multiples of at most k
// rays, whose entries are within the largest minor of (A b). Taking whole rays away leaves a solution within k+1 times that minor.
// Expanded along b, the minor is at most k+1 times the largest entry of b, times the k-th power of the largest norm of a row of A.
func (u *Unrolling) smallSolution(formula *ir.Formula, k int) num.Int {
	norm, entry := num.One, num.One
	for todo := []*ir.Formula{formula}; len(todo) > 0 && u.size.Grow(1); todo = todo[1:] {
		f := todo[0]
		todo = append(todo, f.Args...)
		var a, b num.Int
		for _, t := range f.Term.Terms {
			if int(t.At) < len(u.reach) {
				b = b.Add(t.Coef.Abs().Mul(u.reach[t.At]))
			} else {
				a = a.Add(t.Coef.Abs())
			}
		}
		if a.IsZero() {
			continue
		}
		if f.Op == ir.Divisible {
			a, b, k = a.Add(f.Modulus), b.Add(f.Modulus), k+1
		}
		norm, entry = num.Max(norm, a), num.Max(entry, b.Add(f.Term.Const.Abs()).Add(num.One))
	}
	limit := entry.Mul(num.Of(k + 1)).Mul(num.Of(k + 1))
	for i := 0; i < k && u.size.Grow(limit.BitLen()/64); i++ {
		limit = limit.Mul(norm)
	}
	return limit
}

// require says that f holds, or that it fails, if when is true.
func (u *Unrolling) require(when cnf.Lit, f *ir.Formula, holds bool) {
	if !u.size.Grow(1) {
		return
	}
	s := u.System
	left, right := u.expand(f.Term.Terms), f.Term.Const.Neg()
	exceeds := func(when cnf.Lit) { s.AtMost(when, left.Scale(num.Of(-1)), right.Add(num.One).Neg()) }
	switch {
	case f.Op == ir.Not:
		u.require(when, f.Args[0], !holds)
	case f.Op == ir.And && holds, f.Op == ir.Or && !holds, len(f.Args) == 1:
		for _, arg := range f.Args {
			u.require(when, arg, holds)
		}
	case f.Op == ir.And, f.Op == ir.Or:
		one := []cnf.Lit{when.Not()}
		for _, arg := range f.Args {
			one = append(one, s.Bool("branch").Not())
			u.require(one[len(one)-1], arg, holds)
		}
		u.clause(one...)
	case f.Op == ir.AtMost && holds:
		s.AtMost(when, left, right)
	case f.Op == ir.AtMost:
		exceeds(when)
	case f.Op == ir.Equal && holds:
		s.Equal(when, left, right)
	case f.Op == ir.Equal:
		below, above := s.Bool("below").Not(), s.Bool("above").Not()
		u.clause(when.Not(), below, above)
		s.AtMost(below, left, right.Sub(num.One))
		exceeds(above)
	case holds:
		s.Congruent(when, left, right, f.Modulus)
	case f.Modulus.Equal(num.One):
		u.clause(when.Not())
	default:
		rest := s.Nat("remainder less one", f.Modulus.Sub(num.Of(2)))
		s.Congruent(when, left.Add(num.Unit(rest, num.Of(-1))), right.Add(num.One), f.Modulus)
	}
}

// expand writes a sum of counters and quantified variables in the variables of the system.
func (u *Unrolling) expand(sum num.Vec[ir.Variable]) terms {
	var all terms
	for _, t := range sum {
		if i := int(t.At) - len(u.counters); i >= 0 {
			all = append(all, num.Term[presburger.Var]{At: u.bound[i], Coef: t.Coef})
		} else if u.size.Grow(len(u.counters[t.At])) {
			all = append(all, u.counters[t.At].Scale(t.Coef)...)
		}
	}
	return num.Collect(all)
}
