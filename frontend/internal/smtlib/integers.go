package smtlib

import (
	"strconv"

	"github.com/zpump/zpump/internal/num"
	"github.com/zpump/zpump/internal/syntax/source"
	"github.com/zpump/zpump/ir"
)

// Until the model is written, the variables of a sum are unknowns. From 0 up these are
// reader.numbers, and from -1 down the lengths of reader.strings. All are natural numbers.

func (x *stringVariable) length() ir.Linear {
	return ir.Linear{Terms: num.Unit(^ir.Variable(x.index), num.One)}
}

// natural adds an unknown.
func (r *reader) natural(name string) ir.Linear {
	r.numbers = append(r.numbers, name)
	return ir.Linear{Terms: num.Unit(ir.Variable(len(r.numbers)-1), num.One)}
}

// integer adds two unknowns, and returns their difference.
func (r *reader) integer(plus, less string) ir.Linear { return minus(r.natural(plus), r.natural(less)) }

// auxiliary returns an integer that the script does not name.
func (r *reader) auxiliary() ir.Linear {
	n := strconv.Itoa(len(r.numbers))
	return r.integer("plus"+n, "minus"+n)
}

func plus(a, b ir.Linear) ir.Linear {
	return ir.Linear{Terms: a.Terms.Add(b.Terms), Const: a.Const.Add(b.Const)}
}

func minus(a, b ir.Linear) ir.Linear { return plus(a, times(b, num.Of(-1))) }

func times(a ir.Linear, n num.Int) ir.Linear {
	return ir.Linear{Terms: a.Terms.Scale(n), Const: a.Const.Mul(n)}
}

// define asserts what an unknown that the reader adds stands for.
func (r *reader) define(at int, f *formula) {
	r.asserted, r.defining = append(r.asserted, f), r.defining+f.size
	r.Grow(at, partCost*r.defining, "parts of formulas")
}

func (r *reader) numeral(at int, digits string) num.Int {
	n := r.Decimal(at, digits)
	r.spend(at, len(digits)/charsPerStep)
	return n
}

// isPositive says that a ≥ 1.
func (r *reader) isPositive(a ir.Linear) *formula {
	return r.atom(ir.AtMost, minus(ir.Linear{Const: num.One}, a))
}

// constant returns an argument that c needs to be a number.
func (r *reader) constant(c *call, v value) num.Int {
	if len(r.as(intSort, v).sum.Terms) > 0 {
		r.Fail(v.at, "this argument of %s must be a constant, since only linear arithmetic is supported", source.Show(c.name))
	}
	return v.sum.Const
}

func (r *reader) applyInt(c *call) (value, bool) {
	var sum ir.Linear
	switch c.name {
	case "+", "-":
		r.takes(c, intSort, 1, -1)
		sum = r.total(c, func(i int) ir.Linear {
			if c.name == "-" && (i > 0 || len(c.args) == 1) {
				return times(c.args[i].sum, num.Of(-1))
			}
			return c.args[i].sum
		})
	case "*":
		r.takes(c, intSort, 1, -1)
		sum.Const = num.One
		for _, arg := range c.args {
			sum = r.multiply(c, sum, arg)
		}
	case "div":
		r.takes(c, intSort, 2, -1)
		sum = c.args[0].sum
		for _, arg := range c.args[1:] {
			sum, _ = r.divide(c, sum, arg)
		}
	case "mod":
		r.takes(c, intSort, 2, 2)
		_, sum = r.divide(c, c.args[0].sum, c.args[1])
	case "abs":
		r.takes(c, intSort, 1, 1)
		sum = r.chooseSum(c, r.isPositive(c.args[0].sum), c.args[0].sum, times(c.args[0].sum, num.Of(-1)))
	case "divisible":
		if r.takes(c, intSort, 1, 1); len(c.indices) != 1 {
			return value{}, false
		}
		_, remainder := r.divide(c, c.args[0].sum, r.eval(&c.indices[0]))
		return truthValue(r.atom(ir.Equal, remainder)), true
	case "<", "<=", ">", ">=":
		return truthValue(r.order(c)), true
	default:
		return value{}, false
	}
	return intValue(sum), true
}

// weigh returns a sum that has been computed, once its numbers and the work on it are within the limits.
func (r *reader) weigh(at int, sum ir.Linear) ir.Linear {
	most, all := sum.Const.BitLen(), sum.Const.BitLen()
	for _, t := range sum.Terms {
		most, all = max(most, t.Coef.BitLen()), all+t.Coef.BitLen()
	}
	if most/4 > r.Limits.Digits { // a digit is less than 4 bits
		r.Exceed(at, r.Limits.Digits, "digits in a number", "max-digits")
	}
	r.spend(at, len(sum.Terms)/termsPerStep+all/bitsPerStep)
	return sum
}

// total adds up a sum for each argument of c.
func (r *reader) total(c *call, of func(arg int) ir.Linear) (sum ir.Linear) {
	var terms []num.Term[ir.Variable]
	for i := range c.args {
		part := r.weigh(c.at, of(i))
		terms, sum.Const = append(terms, part.Terms...), sum.Const.Add(part.Const)
		r.Grow(c.at, len(terms), "parts of terms")
	}
	sum.Terms = num.Collect(terms)
	return sum
}

func (r *reader) multiply(c *call, product ir.Linear, factor value) ir.Linear {
	if len(product.Terms) == 0 {
		return r.weigh(c.at, times(factor.sum, product.Const))
	}
	return r.weigh(c.at, times(product, r.constant(c, factor)))
}

// divide returns the quotient and the remainder, which is never negative.
func (r *reader) divide(c *call, a ir.Linear, by value) (quotient, remainder ir.Linear) {
	n := r.constant(c, by)
	r.weigh(c.at, a)
	switch {
	case n.IsZero():
		r.Fail(by.at, "division by zero is not supported")
	case len(a.Terms) == 0:
		remainder.Const = a.Const.Mod(n.Abs())
		return ir.Linear{Const: a.Const.Sub(remainder.Const).Div(n)}, remainder
	}
	quotient, remainder = r.auxiliary(), r.natural("remainder"+strconv.Itoa(len(r.numbers)))
	r.define(c.at, r.atom(ir.Equal, minus(a, plus(times(quotient, n), remainder))))
	r.define(c.at, r.isPositive(minus(ir.Linear{Const: n.Abs()}, remainder)))
	return quotient, remainder
}

// chooseSum returns a sum that is yes if the condition holds, and otherwise no.
func (r *reader) chooseSum(c *call, condition *formula, yes, no ir.Linear) ir.Linear {
	switch {
	case condition.is(true):
		return yes
	case condition.is(false):
		return no
	}
	sum := r.auxiliary()
	r.define(c.at, r.choose(condition, r.atom(ir.Equal, minus(sum, yes)), r.atom(ir.Equal, minus(sum, no))))
	return sum
}

// order reads a chain of comparisons.
func (r *reader) order(c *call) *formula {
	r.takes(c, intSort, 2, -1)
	var all []*formula
	for i, right := range c.args[1:] {
		excess := r.weigh(c.at, minus(c.args[i].sum, right.sum))
		if c.name[0] == '>' {
			excess = times(excess, num.Of(-1))
		}
		if len(c.name) == 1 {
			excess.Const = excess.Const.Add(num.One)
		}
		all = append(all, r.atom(ir.AtMost, excess))
	}
	return r.and(all...)
}
