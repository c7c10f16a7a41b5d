package engine

import (
	"math"

	"github.com/zpump/zpump/internal/kernel/linear"
	"github.com/zpump/zpump/internal/num"
	"github.com/zpump/zpump/internal/solvers/simplex"
)

// This file turns what the simplex suggests into exact facts. Any integer weights on
// the rows give an identity, so poor weights can only give a useless one.

// combination is the scratch space for a weighted sum of rows.
type combination struct {
	coefs    []int64 // by variable; all 0 between uses
	present  []variable
	combined []term
	factors  []float64
}

// refute sets the conflict if the rows, summed as for a basic column, break the bounds.
func (s *Solver) refute(r *relaxation, culprit simplex.Column) bool {
	s.weights = r.program.Combination(s.weights[:0], culprit)
	for _, scale := range s.scales(r) {
		terms := s.combine(r, scale)
		for flip := range side(2) {
			if s.breaks(terms, flip) {
				s.fail(terms, flip)
				return true
			}
		}
	}
	return false
}

// breaks reports whether the bounds make a sum of terms positive.
func (s *Solver) breaks(terms []term, flip side) bool {
	var sum wide
	for _, t := range terms {
		least := s.least[t.side^flip]
		if least == unbounded {
			return false
		}
		sum = sum.plus(t.coef, least)
	}
	return sum.exceeds(0)
}

// scales returns factors to try on the weights before they are rounded, none so large that a sum could overflow.
// The first is their common denominator, if one shows: only that cancels a variable that has no bounds.
func (s *Solver) scales(r *relaxation) []float64 {
	size, ones := 0.0, 0.0
	s.factors = s.factors[:0]
	for _, w := range s.weights {
		row := 0.0
		for _, t := range s.rows.rows[r.rows[w.Row]].terms {
			row += float64(t.coef)
		}
		s.factors = append(s.factors, w.Factor)
		size, ones = size+row*math.Abs(w.Factor), ones+row
	}
	most := (largest/2 - ones) / size
	if !(most > 0) {
		return nil
	}
	fine := math.Ldexp(1, min(math.Ilogb(most), 52))
	if denominator, ok := simplex.Denominator(s.factors, min(most, 1<<36)); ok {
		return []float64{denominator, fine}
	}
	return []float64{fine}
}

// combine sums the rows under the weights, scaled and rounded. The result lasts until the next call.
func (s *Solver) combine(r *relaxation, scale float64) []term {
	s.coefs, s.present, s.combined = extend(s.coefs, len(s.point)), s.present[:0], s.combined[:0]
	for _, w := range s.weights {
		weight := int64(math.Round(w.Factor * scale))
		if weight == 0 {
			continue
		}
		terms := s.rows.rows[r.rows[w.Row]].terms
		for _, t := range terms {
			v := t.side.variable()
			if s.coefs[v] == 0 {
				s.present = append(s.present, v)
			}
			s.coefs[v] += weight * t.side.sign() * t.coef
		}
		s.work += 3 * len(terms)
	}
	for _, v := range s.present {
		if s.coefs[v] != 0 {
			s.combined, s.coefs[v] = append(s.combined, signed(v, s.coefs[v])), 0
		}
	}
	return s.combined
}

// split returns a decision on a new sum that the relaxation's solution makes fractional, from the row of a fractional variable.
// Without bounds, branching on variables alone need not end. If the row cannot hold in integers, given the
// fixed variables, the sum says why. Failing that, with cut set, it is the sum behind the row's Gomory cut.
func (s *Solver) split(r *relaxation, v variable, cut bool) (bound, bool) {
	const smallest = 128 // a larger denominator comes from earlier cuts, and would lead to larger ones still
	s.weights = r.program.Combination(s.weights[:0], simplex.Column(v))
	scales := s.scales(r)
	if len(scales) < 2 {
		return bound{}, false
	}
	terms, divisor := s.combine(r, scales[0]), int64(0)
	var constant num.Int
	for _, t := range terms {
		if s.fixed(t.side.variable()) {
			constant = constant.Add(num.Of(t.coef).Mul(num.Of(s.least[t.side])))
		} else {
			divisor = gcd(divisor, t.coef)
		}
	}
	if divisor == 0 || constant.Mod(num.Of(divisor)).IsZero() {
		if divisor = int64(scales[0]); !cut || divisor > smallest {
			return bound{}, false
		}
	}
	var sum linear.Sum
	for _, t := range terms {
		if u := t.side.variable(); !s.fixed(u) {
			sum.Gather(num.Of((t.coef+divisor/2)/divisor*t.side.sign()), linear.Sum{Terms: s.meaning(u)})
		}
	}
	return s.around(sum.Collected().Terms)
}

// around returns a decision that leaves out the value which some terms have in the relaxation's solution, if that is fractional.
func (s *Solver) around(terms num.Vec[linear.Unknown]) (bound, bool) {
	const widest = 30 // bits
	if len(terms) == 0 {
		return bound{}, false
	}
	form, _ := s.system.Form(terms)
	var whole wide
	rest := 0.0
	for _, t := range s.system.Forms[form] {
		coef, _ := t.Coef.Int64()
		if t.Coef.BitLen() > widest {
			return bound{}, false
		}
		whole, rest = whole.plus(coef, s.point[t.At]), rest+float64(coef)*s.fraction[t.At]
	}
	if math.Abs(rest-math.Round(rest)) < 100*integrality {
		return bound{}, false
	}
	b := s.sum(form, definition).atMost(whole.over(1) + int64(math.Floor(rest)))
	if b.least > 0 { // towards 0
		b = b.not()
	}
	return b, abs(b.least) < largest && !s.holds(b) && !s.fails(b)
}
