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
		var terms []num.Term[ir.Variable]
		for i, arg := range c.args {
			if c.name == "-" && (i > 0 || len(c.args) == 1) {
				arg.sum = times(arg.sum, num.Of(-1))
			}
			terms, sum.Const = append(terms, arg.sum.Terms...), sum.Const.Add(arg.sum.Const)
			r.steps += len(arg.sum.Terms) / 8
			r.Grow(c.at, r.steps, "parts of terms")
		}
		sum.Terms = num.Collect(terms)
	case "*":
		r.takes(c, intSort, 1, -1)
		sum.Const = num.One
		for _, arg := range c.args {
			sum = r.multiply(c, sum, arg)
		}
	case "div", "mod":
		r.takes(c, intSort, 2, 2)
		quotient, remainder := r.divide(c, c.args[0].sum, c.args[1])
		if sum = quotient; c.name == "mod" {
			sum = remainder
		}
	case "abs":
		r.takes(c, intSort, 1, 1)
		sum = r.chooseSum(r.isPositive(c.args[0].sum), c.args[0].sum, times(c.args[0].sum, num.Of(-1)))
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

func (r *reader) multiply(c *call, product ir.Linear, factor value) ir.Linear {
	if len(product.Terms) == 0 {
		product = times(factor.sum, product.Const)
	} else {
		product = times(product, r.constant(c, factor))
	}
	bits := product.Const.BitLen()
	for _, t := range product.Terms {
		bits = max(bits, t.Coef.BitLen())
	}
	if r.steps += len(product.Terms) / 8; bits/4 > r.Limits.Digits { // a digit is less than 4 bits
		r.Exceed(c.at, r.Limits.Digits, "digits in a number", "max-digits")
	}
	return product
}

// divide returns the quotient and the remainder, which is never negative.
func (r *reader) divide(c *call, a ir.Linear, by value) (quotient, remainder ir.Linear) {
	n := r.constant(c, by)
	switch {
	case n.IsZero():
		r.Fail(by.at, "division by zero is not supported")
	case len(a.Terms) == 0:
		remainder.Const = a.Const.Mod(n.Abs())
		return ir.Linear{Const: a.Const.Sub(remainder.Const).Div(n)}, remainder
	}
	quotient, remainder = r.auxiliary(), r.natural("remainder"+strconv.Itoa(len(r.numbers)))
	r.asserted = append(r.asserted,
		r.atom(ir.Equal, minus(a, plus(times(quotient, n), remainder))), r.isPositive(minus(ir.Linear{Const: n.Abs()}, remainder)))
	return quotient, remainder
}

// chooseSum returns a sum that is yes if the condition holds, and otherwise no.
func (r *reader) chooseSum(condition *formula, yes, no ir.Linear) ir.Linear {
	switch {
	case condition.is(true):
		return yes
	case condition.is(false):
		return no
	}
	sum := r.auxiliary()
	r.asserted = append(r.asserted, r.choose(condition, r.atom(ir.Equal, minus(sum, yes)), r.atom(ir.Equal, minus(sum, no))))
	return sum
}

// order reads a chain of comparisons.
func (r *reader) order(c *call) *formula {
	r.takes(c, intSort, 2, -1)
	var all []*formula
	for i, right := range c.args[1:] {
		excess := minus(c.args[i].sum, right.sum)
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
