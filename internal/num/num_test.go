package num

import (
	"math"
	"math/big"
	"math/rand/v2"
	"testing"
)

func TestIntAgreesWithBigAroundOverflow(t *testing.T) {
	var values []*big.Int
	for _, base := range []int64{0, 7, 1 << 31, 3037000500, 1 << 62, math.MaxInt64} {
		for d := int64(-2); d <= 2; d++ {
			v := new(big.Int).Add(big.NewInt(base), big.NewInt(d))
			values = append(values, v, new(big.Int).Neg(v), new(big.Int).Mul(v, v))
		}
	}
	for _, x := range values {
		for _, y := range values {
			a, b := FromBig(x), FromBig(y)
			check := func(op string, got Int, want *big.Int) {
				if !got.Equal(FromBig(want)) || got.String() != want.String() || got.Sign() != want.Sign() {
					t.Fatalf("%v %s %v = %v, want %v", x, op, y, got, want)
				}
			}
			check("+", a.Add(b), new(big.Int).Add(x, y))
			check("-", a.Sub(b), new(big.Int).Sub(x, y))
			check("*", a.Mul(b), new(big.Int).Mul(x, y))
			check("gcd", GCD(a, b), new(big.Int).GCD(nil, nil, x, y))
			if a.Less(b) != (x.Cmp(y) < 0) {
				t.Fatalf("%v < %v is wrong", x, y)
			}
			if y.Sign() > 0 {
				check("div", a.Div(b), new(big.Int).Div(x, y))
				check("div", a.Neg().Div(b.Neg()), new(big.Int).Div(x, y))
				check("mod", a.Mod(b), new(big.Int).Mod(x, y))
			}
		}
	}
}

func TestVecAgreesWithDenseArithmetic(t *testing.T) {
	rnd := rand.New(rand.NewPCG(1, 1))
	random := func() (Vec[int32], [6]int) {
		var terms []Term[int32]
		var dense [6]int
		for range rnd.IntN(9) {
			at, n := rnd.Int32N(6), rnd.IntN(5)-2
			terms, dense[at] = append(terms, Term[int32]{at, Of(n)}), dense[at]+n
		}
		return Collect(terms), dense
	}
	for range 500 {
		v, dv := random()
		w, dw := random()
		a, b := rnd.IntN(5)-2, rnd.IntN(5)-2
		got := Combine(Of(a), v, Of(b), w)
		for i := range dv {
			if !got.Valid(6) || !got.Get(int32(i)).Equal(Of(a*dv[i]+b*dw[i])) {
				t.Fatalf("%d·%v + %d·%v = %v", a, dv, b, dw, got)
			}
		}
	}
}
