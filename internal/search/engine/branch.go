package engine

import (
	"math"
	"slices"

	"github.com/zpump/zpump/internal/kernel/linear"
)

// Each function here returns the next decision: a bound that neither holds nor fails.

// distance returns how far the point with its fractions is from meeting b.
func (s *Solver) distance(b bound) float64 {
	v, sign := b.side.variable(), b.side.sign()
	return float64(b.least-sign*s.point[v]) - float64(sign)*s.fraction[v]
}

// mendClause satisfies a clause that the point breaks, by its most active bound or else its nearest.
func (s *Solver) mendClause() (bound, bool) {
	for range s.given {
		if b, found := s.mend(s.given[s.cursor]); found {
			return b, true
		}
		if s.cursor++; s.cursor == len(s.given) {
			s.cursor = 0
		}
	}
	return bound{}, false
}

func (s *Solver) mend(c *clause) (best bound, found bool) {
	for i, b := range c.bounds {
		if s.distance(b) <= 0 {
			s.work += 2 + i
			return best, false
		}
	}
	for _, b := range c.bounds {
		if s.fails(b) || s.holds(b) {
			continue
		}
		mine, other := s.order.Activity(b.side.variable()), s.order.Activity(best.side.variable())
		if !found || mine > other || mine == other && s.distance(b) < s.distance(best) {
			best, found = b, true
		}
	}
	return best, found
}

// sides returns the two bounds that leave out the relaxation's value of v: down and up.
func (s *Solver) sides(v variable) (down, up bound) {
	if down = v.atMost(s.point[v]); s.fraction[v] < 0 {
		down = v.atMost(s.point[v] - 1)
	}
	return down, down.not()
}

// roundUnknown rounds up a fractional unknown: that is where the rows propagate most. It prefers those that are active and nearly there.
func (s *Solver) roundUnknown(r *relaxation) (bound, bool) {
	best, highest := variable(-1), math.Inf(-1)
	for _, v := range s.fractional {
		if s.forms[v] == linear.NoForm {
			_, up := s.sides(v)
			if score := s.order.Activity(v) - s.distance(up); score > highest {
				best, highest = v, score
			}
		}
	}
	if best < 0 {
		return bound{}, false
	}
	down, up := s.sides(best)
	if lo, hi := s.interval(best); lo != unbounded && hi != -unbounded {
		return up, true
	}
	s.splits++
	if b, found := s.split(r, best, s.splits%4 == 0); found {
		return b, true
	}
	if up.least > 1 {
		return down, true
	}
	return up, true
}

// roundCoordinate rounds the last fractional coordinate of the lattice. Along it the solutions are thinnest.
func (s *Solver) roundCoordinate(r *relaxation) (bound, bool) {
	for _, v := range slices.Backward(s.coordinates) {
		if down, up := s.sides(v); s.fraction[v] > 0 {
			return down, true
		} else if s.fraction[v] < 0 {
			return up, true
		}
	}
	return s.roundUnknown(r)
}

// fixActive narrows the most active variable that is not fixed to its value at the point.
func (s *Solver) fixActive() (bound, bool) {
	for ; s.order.Len() > 0; s.order.Pop() {
		if v := s.order.First(); !s.fixed(v) {
			return s.pin(v), true
		}
		s.work += 10
	}
	return bound{}, false
}

// pin narrows a variable towards its value at the point. A wide interval is halved,
// so that a conflict rules out more than one value.
func (s *Solver) pin(v variable) bound {
	const narrow = 16
	lo, hi := s.interval(v)
	at := s.point[v]
	if lo != unbounded && hi != -unbounded && hi-lo > narrow {
		middle := v.atMost(lo + (hi-lo)/2)
		if at > -middle.least {
			return middle.not()
		}
		return middle
	}
	if at < hi {
		return v.atMost(at)
	}
	return v.atLeast(at)
}

// evaluate sets the point's sums from its unknowns, as far as their bounds allow.
func (s *Solver) evaluate() {
	for _, r := range s.rows.rows {
		if v := r.terms[0].side.variable(); r.role&(definition|equation) != 0 && !s.fixed(v) {
			lo, hi := s.interval(v)
			s.point[v] = min(max(s.valueOf(r.terms[1:]).over(1), lo, 1-largest), hi, largest-1)
		}
	}
}

func (s *Solver) valueOf(terms []term) (sum wide) {
	for _, t := range terms {
		sum = sum.plus(t.coef, t.side.sign()*s.point[t.side.variable()])
	}
	s.work += len(terms)
	return sum
}

// mendRow narrows a variable of a row that the point breaks. If there is none, the point is an exact solution of the rows.
// Where all of that row's variables are fixed, propagation has yet to see it, and there is no decision.
func (s *Solver) mendRow() (b bound, found, exact bool) {
	for id, r := range s.rows.rows {
		if r.role&(definition|equation) == 0 || s.valueOf(r.terms) == (wide{}) {
			continue
		}
		for _, t := range slices.Backward(r.terms) {
			if !s.fixed(t.side.variable()) {
				return s.pin(t.side.variable()), true, false
			}
		}
		s.enqueue(inequalityID(2 * id))
		s.enqueue(inequalityID(2*id + 1))
		return bound{}, false, false
	}
	return bound{}, false, true
}
