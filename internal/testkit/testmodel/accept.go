package testmodel

import (
	"fmt"
	"slices"

	"github.com/zpump/zpump/internal/num"
	"github.com/zpump/zpump/ir"
)

// maxTries caps the values that are tried for a quantified variable.
const maxTries = 500

// satisfied reports whether a run may accept with these last values.
func (s *simulator) satisfied(values []num.Int) bool {
	a := s.m.Accept
	if a == nil {
		return len(num.Sparse[ir.Counter](values)) == 0
	}
	for _, set := range a.Sets {
		rest := num.Sparse[ir.Counter](values).Add(set.Base.Scale(num.Of(-1)))
		if s.isSum(rest, set.Periods, map[string]bool{}) {
			return true
		}
	}
	all := append(slices.Clip(values), make([]num.Int, len(a.Bound))...)
	either := &ir.Formula{Op: ir.Or, Args: a.Formulas}
	if len(a.Bound) == 0 {
		return holds(either, all)
	}
	// Far enough out, the truth of every atom is periodic in one variable.
	far, period := horizon(either, all)
	tries, fits := far.Add(period).Int64()
	if !fits || tries > maxTries || len(a.Bound) > 1 {
		s.complete, tries = false, maxTries
	}
	for k := range tries + 1 {
		if all[len(values)] = num.Of(k); holds(either, all) {
			return true
		}
	}
	return false
}

// isSum reports whether v is a sum of periods. It misses sums that need a negative entry.
func (s *simulator) isSum(v ir.Effect, periods []ir.Effect, tried map[string]bool) bool {
	negative := func(t num.Term[ir.Counter]) bool { return t.Coef.Sign() < 0 }
	for _, p := range periods {
		s.complete = s.complete && !slices.ContainsFunc(p, negative)
	}
	key := fmt.Sprint(v)
	if len(v) == 0 || tried[key] || slices.ContainsFunc(v, negative) {
		return len(v) == 0
	}
	tried[key] = true
	return slices.ContainsFunc(periods, func(p ir.Effect) bool {
		return !slices.ContainsFunc(p, negative) && s.isSum(v.Add(p.Scale(num.Of(-1))), periods, tried)
	})
}

func valueOf(f *ir.Formula, values []num.Int) num.Int {
	return f.Term.Terms.Dot(values).Add(f.Term.Const)
}

// horizon returns more than the size of any term of f, and a multiple of all its moduli.
func horizon(f *ir.Formula, values []num.Int) (far, period num.Int) {
	far, period = valueOf(f, values).Abs().Add(num.One), num.Max(f.Modulus, num.One)
	for _, arg := range f.Args {
		argFar, argPeriod := horizon(arg, values)
		far, period = num.Max(far, argFar), num.LCM(period, argPeriod)
	}
	return far, period
}

func holds(f *ir.Formula, values []num.Int) bool {
	count := 0
	for _, arg := range f.Args {
		if holds(arg, values) {
			count++
		}
	}
	switch f.Op {
	case ir.And:
		return count == len(f.Args)
	case ir.Or:
		return count > 0
	case ir.Not:
		return count == 0
	case ir.Equal:
		return valueOf(f, values).IsZero()
	case ir.AtMost:
		return valueOf(f, values).Sign() <= 0
	}
	return valueOf(f, values).Mod(f.Modulus).IsZero()
}
