package engine

import (
	"math"
	"math/bits"
)

// No number in the engine overflows, since bounds stay below largest in magnitude, as does
// the sum of a row's coefficients, and sums of their products are held in 128 bits.
const (
	largest   = 1 << 61
	unbounded = -2 * largest // the least value of a side that has none
)

// wide is a signed integer of 128 bits.
type wide struct {
	high int64
	low  uint64
}

// plus returns w + a·b.
func (w wide) plus(a, b int64) wide {
	high, low := bits.Mul64(uint64(a), uint64(b))
	low, carry := bits.Add64(w.low, low, 0)
	return wide{w.high + int64(high+carry) - a>>63&b - b>>63&a, low}
}

func (w wide) negative() bool { return w.high < 0 }

// exceeds reports whether w > n, for n ≥ 0.
func (w wide) exceeds(n uint64) bool { return w.high > 0 || w.high == 0 && w.low > n }

func (w wide) negated() wide {
	low, borrow := bits.Sub64(0, w.low, 0)
	return wide{-w.high - int64(borrow), low}
}

// over returns w/d rounded down, for d > 0. Past twice largest in magnitude, it returns that with the right sign.
func (w wide) over(d int64) int64 {
	if w.negative() {
		return -w.negated().plus(1, d-1).over(d)
	}
	if w.high >= d {
		return 2 * largest
	}
	q := w.low
	if d > 1 {
		q, _ = bits.Div64(uint64(w.high), w.low, uint64(d))
	}
	return int64(min(q, 2*largest))
}

func (w wide) float() float64 {
	if w.negative() {
		return -w.negated().float()
	}
	return math.Ldexp(float64(w.high), 64) + float64(w.low)
}

// product returns a·b for a, b ≥ 0, or the largest uint64 if that is less.
func product(a, b int64) uint64 {
	if high, low := bits.Mul64(uint64(a), uint64(b)); high == 0 {
		return low
	}
	return math.MaxUint64
}

func abs(n int64) int64 { return max(n, -n) }

func gcd(a, b int64) int64 {
	for b != 0 {
		a, b = b, a%b
	}
	return abs(a)
}
