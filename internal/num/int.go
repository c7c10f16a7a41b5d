// Package num provides exact integers and sparse integer vectors.
package num

import (
	"cmp"
	"math"
	"math/big"
	"math/bits"
	"strconv"
)

// Int is an immutable integer of any size. The zero value is 0.
// Values that fit a machine word cost no allocation, and every operation
// checks for overflow and falls back on math/big.
type Int struct {
	_     [0]func() // forbids ==, which would compare pointers
	small int64     // the value if large is nil; never math.MinInt64, so negation is safe
	large *big.Int  // set exactly when the value does not fit small
}

// One is the integer 1.
var One = Int{small: 1}

// Of returns n as an Int.
func Of[T ~int | ~int32 | ~int64](n T) Int {
	if int64(n) == math.MinInt64 {
		return Int{large: big.NewInt(math.MinInt64)}
	}
	return Int{small: int64(n)}
}

// FromBig returns b as an Int. The caller must not change b afterwards.
func FromBig(b *big.Int) Int {
	if b.IsInt64() {
		return Of(b.Int64())
	}
	return Int{large: b}
}

// Parse reads a decimal integer with an optional sign.
func Parse(s string) (Int, bool) {
	if n, err := strconv.ParseInt(s, 10, 64); err == nil {
		return Of(n), true
	}
	if len(s) > directDigits {
		return parseHalves(s)
	}
	b, ok := new(big.Int).SetString(s, 10)
	if !ok {
		return Int{}, false
	}
	return FromBig(b), true
}

// directDigits is the length up to which math/big's quadratic parser is the faster.
const directDigits = 4000

func parseHalves(s string) (Int, bool) {
	half := len(s) / 2
	high, highOK := Parse(s[:half])
	low, lowOK := Parse("+" + s[half:]) // refuses a sign in the middle
	if s[0] == '-' {
		low = low.Neg()
	}
	shift := new(big.Int).Exp(big.NewInt(10), big.NewInt(int64(len(s)-half)), nil)
	return high.Mul(FromBig(shift)).Add(low), highOK && lowOK
}

// Pow2 returns 2^n.
func Pow2(n int) Int {
	if n < 63 {
		return Int{small: 1 << n}
	}
	return Int{large: new(big.Int).Lsh(big.NewInt(1), uint(n))}
}

// Big returns a's value. The caller must not change the result.
func (a Int) Big() *big.Int {
	if a.large != nil {
		return a.large
	}
	return big.NewInt(a.small)
}

// Int64 returns a's value and whether it fits.
func (a Int) Int64() (int64, bool) { return a.small, a.large == nil }

// Float returns a rounded, for use as a guide only.
func (a Int) Float() float64 {
	if a.large == nil {
		return float64(a.small)
	}
	f, _ := a.large.Float64()
	return f
}

// IsZero reports whether a is 0.
func (a Int) IsZero() bool { return a.small == 0 && a.large == nil }

// Sign returns -1, 0 or 1.
func (a Int) Sign() int {
	if a.large != nil {
		return a.large.Sign()
	}
	return int(a.small>>63) | int(uint64(-a.small)>>63)
}

// Cmp returns the sign of a - b.
func (a Int) Cmp(b Int) int {
	if a.large == nil && b.large == nil {
		return cmp.Compare(a.small, b.small)
	}
	return a.Big().Cmp(b.Big())
}

// Less reports whether a < b.
func (a Int) Less(b Int) bool {
	if a.large == b.large {
		return a.small < b.small
	}
	return a.Cmp(b) < 0
}

// Equal reports whether a = b.
func (a Int) Equal(b Int) bool { return a.Cmp(b) == 0 }

// Neg returns -a.
func (a Int) Neg() Int {
	if a.large == nil {
		return Int{small: -a.small}
	}
	return Int{large: new(big.Int).Neg(a.large)}
}

// Abs returns |a|.
func (a Int) Abs() Int {
	if a.Sign() < 0 {
		return a.Neg()
	}
	return a
}

// Add returns a + b.
func (a Int) Add(b Int) Int {
	if s := a.small + b.small; a.large == nil && b.large == nil && (s^a.small)&(s^b.small) >= 0 && s != math.MinInt64 {
		return Int{small: s}
	}
	return FromBig(new(big.Int).Add(a.Big(), b.Big()))
}

// Sub returns a - b.
func (a Int) Sub(b Int) Int { return a.Add(b.Neg()) }

// Mul returns a · b.
func (a Int) Mul(b Int) Int {
	if a.large == nil && b.large == nil {
		if hi, lo := bits.Mul64(magnitude(a.small), magnitude(b.small)); hi == 0 && lo <= math.MaxInt64 {
			return Int{small: a.small * b.small}
		}
	}
	return FromBig(new(big.Int).Mul(a.Big(), b.Big()))
}

// Div returns a / b rounded down. b must not be 0.
func (a Int) Div(b Int) Int {
	if a.large == nil && b.large == nil {
		q := a.small / b.small
		if q*b.small != a.small && (a.small < 0) != (b.small < 0) {
			q--
		}
		return Int{small: q}
	}
	q, r := new(big.Int).QuoRem(a.Big(), b.Big(), new(big.Int))
	if r.Sign() != 0 && r.Sign() != b.Sign() {
		q.Sub(q, big.NewInt(1))
	}
	return FromBig(q)
}

// CeilDiv returns a / b rounded up. b must not be 0.
func (a Int) CeilDiv(b Int) Int { return a.Neg().Div(b).Neg() }

// Mod returns a - b·(a Div b), which lies in [0, b) for positive b.
func (a Int) Mod(b Int) Int { return a.Sub(a.Div(b).Mul(b)) }

// BitLen returns the number of bits of |a|.
func (a Int) BitLen() int {
	if a.large != nil {
		return a.large.BitLen()
	}
	return bits.Len64(magnitude(a.small))
}

// Bit reports whether bit i of a non-negative a is set.
func (a Int) Bit(i int) bool {
	if a.large != nil {
		return a.large.Bit(i) == 1
	}
	return a.small>>i&1 == 1
}

// GCD returns the non-negative greatest common divisor; GCD(0, 0) is 0.
func GCD(a, b Int) Int {
	if a.large != nil || b.large != nil {
		return FromBig(new(big.Int).GCD(nil, nil, a.Big(), b.Big()))
	}
	x, y := magnitude(a.small), magnitude(b.small)
	for y != 0 {
		x, y = y, x%y
	}
	return Int{small: int64(x)}
}

// LCM returns the least common multiple of two positive integers.
func LCM(a, b Int) Int { return a.Div(GCD(a, b)).Mul(b) }

// Min returns the smaller of a and b.
func Min(a, b Int) Int {
	if b.Less(a) {
		return b
	}
	return a
}

// Max returns the larger of a and b.
func Max(a, b Int) Int {
	if a.Less(b) {
		return b
	}
	return a
}

// Append appends a in decimal.
func (a Int) Append(to []byte) []byte {
	if a.large != nil {
		return a.large.Append(to, 10)
	}
	return strconv.AppendInt(to, a.small, 10)
}

// String returns a in decimal.
func (a Int) String() string { return string(a.Append(nil)) }

func magnitude(n int64) uint64 {
	if n < 0 {
		return uint64(-n)
	}
	return uint64(n)
}
