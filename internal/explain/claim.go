package explain

import (
	"math/big"
	"slices"

	"github.com/zpump/zpump/internal/num"
	"github.com/zpump/zpump/ir"
)

// claim compares a linear form in the last values of the counters with a number.
type claim struct {
	form     ir.Effect
	relation relation
	value    num.Int
	modulus  num.Int // of a congruence; positive
}

type relation uint8

const (
	equal relation = iota
	unequal
	atMost
	congruent
	incongruent
)

func negated(form ir.Effect) ir.Effect { return form.Scale(num.One.Neg()) }

func atLeast(form ir.Effect, value num.Int) claim {
	return claim{form: negated(form), relation: atMost, value: value.Neg()}
}

func (c claim) equals(d claim) bool {
	return c.form.Equal(d.form) && c.relation == d.relation && c.value.Equal(d.value) && c.modulus.Equal(d.modulus)
}

// halves returns the claims that c's form is below its value, and above it.
func (c claim) halves() (below, above claim) {
	return claim{form: c.form, relation: atMost, value: c.value.Sub(num.One)}, atLeast(c.form, c.value.Add(num.One))
}

// holdsAt reports whether c holds where its form has the value n.
func (c claim) holdsAt(n num.Int) bool {
	switch excess := n.Sub(c.value); c.relation {
	case atMost:
		return excess.Sign() <= 0
	case equal, unequal:
		return excess.IsZero() == (c.relation == equal)
	default:
		return excess.Mod(c.modulus).IsZero() == (c.relation == congruent)
	}
}

// factor returns the number that c's form is of its primitive.
func (c claim) factor() num.Int { return c.form.Content().Mul(num.Of(c.form[0].Coef.Sign())) }

// primitive returns c's form, which is not zero, in lowest terms and with a positive first coefficient.
func (c claim) primitive() ir.Effect { return c.form.Div(c.factor()) }

// maxValuesTried is the number of values after which claims that exclude single ones are taken to leave some.
const maxValuesTried = 32

// contradict reports whether claims with one primitive form are seen to leave it no value.
func contradict(claims []claim) bool {
	var lower, upper []num.Int
	residue, period := num.Int{}, num.One
	for _, c := range claims {
		k := c.factor()
		if c.relation == equal || c.relation == atMost && k.Sign() < 0 {
			lower = append(lower, c.value.CeilDiv(k))
		}
		if c.relation == equal || c.relation == atMost && k.Sign() > 0 {
			upper = append(upper, c.value.Div(k))
		}
		if c.relation == congruent {
			times, every, ok := solveCongruence(k.Mul(period), c.value.Sub(k.Mul(residue)), c.modulus)
			if !ok {
				return true
			}
			residue, period = residue.Add(times.Mul(period)), period.Mul(every)
		}
	}
	fails := func(c claim, n num.Int) bool { return !c.holdsAt(c.factor().Mul(n)) }
	if slices.ContainsFunc(claims, func(c claim) bool {
		return c.relation == incongruent && c.factor().Mul(period).Mod(c.modulus).IsZero() && fails(c, residue)
	}) {
		return true
	}
	if lower == nil || upper == nil {
		return false
	}
	least, most := slices.MaxFunc(lower, num.Int.Cmp), slices.MinFunc(upper, num.Int.Cmp)
	n := least.Add(residue.Sub(least).Mod(period))
	for range maxValuesTried {
		if most.Less(n) {
			return true
		}
		if !slices.ContainsFunc(claims, func(c claim) bool { return fails(c, n) }) {
			break
		}
		n = n.Add(period)
	}
	return false
}

// solveCongruence returns the x with a·x ≡ b (mod modulus), as one of them and their distance.
func solveCongruence(a, b, modulus num.Int) (x, every num.Int, ok bool) {
	inverse := new(big.Int)
	gcd := num.FromBig(new(big.Int).GCD(inverse, nil, a.Mod(modulus).Big(), modulus.Big()))
	every = modulus.Div(gcd)
	return num.FromBig(inverse).Mul(b.Div(gcd)).Mod(every), every, b.Mod(gcd).IsZero()
}
