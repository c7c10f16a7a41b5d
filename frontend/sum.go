package frontend

import (
	"github.com/zpump/zpump/internal/base/num"
	"github.com/zpump/zpump/ir"
)

// sum reads products with + and - between them.
func (f *formulas) sum() value {
	at := f.tok.at
	v := f.product()
	for f.tok.kind == '+' || f.tok.kind == '-' {
		f.asSum(at, v)
		at = f.tok.at
		v.constant = v.constant.Add(f.product().constant) // the product takes the operator as its sign
	}
	return v
}

// product reads signs, and then factors of which at most one is not constant.
func (f *formulas) product() value {
	at := f.tok.at
	v := f.signed()
	for f.skip('*') {
		f.asSum(at, v)
		at = f.tok.at
		w := f.asSum(at, f.signed())
		switch {
		case w.start == v.start:
			v = f.scale(w, v.constant)
		case w.start == len(f.terms):
			v = f.scale(v, w.constant)
		default:
			f.fail(at, "two variables are multiplied here, and a formula must be linear")
		}
	}
	return v
}

func (f *formulas) signed() value {
	if f.tok.kind != '+' && f.tok.kind != '-' {
		return f.factor()
	}
	negative := false
	for f.tok.kind == '+' || f.tok.kind == '-' {
		negative = negative != (f.tok.kind == '-')
		f.next()
	}
	at := f.tok.at
	v := f.asSum(at, f.factor())
	if negative {
		return f.scale(v, num.Of(-1))
	}
	return v
}

// factor reads a number, a variable, a number times a variable without the *, or anything in parentheses.
func (f *formulas) factor() value {
	if f.tok.kind == '(' {
		f.descend()
		f.next()
		v := f.connected()
		f.expect(')')
		f.depth--
		return v
	}
	if !f.tok.isNumber() {
		return f.variable()
	}
	n := f.natural()
	if f.tok.kind == nameToken && !f.tok.isNumber() && f.meaning(f.tok.text) != nil && !f.atKeyword() {
		return f.scale(f.variable(), n)
	}
	return value{start: len(f.terms), constant: n}
}

func (f *formulas) atKeyword() bool { return f.format == ZP && isFormulaKeyword(&f.tok) }

func (f *formulas) variable() value {
	if f.atKeyword() {
		f.expected("a counter or a number (a counter with a keyword's name needs quotes)")
	}
	t := f.name("a counter or a number")
	v, terms, coefficient := value{start: len(f.terms)}, f.meaning(t.text), num.One
	if digits := leadingDigits(t.text); terms == nil && digits > 0 && !t.quoted {
		terms, coefficient = f.meaning(t.text[digits:]), f.decimal(t.at, t.text[:digits])
	}
	if terms == nil {
		f.fail(t.at, "%s is not %s%s", show(t.text), f.unknown, suggest(t.text, f.known))
	}
	f.terms = append(f.terms, terms...)
	f.grow(t.at, len(f.terms), "terms in a sum")
	return f.scale(v, coefficient)
}

// meaning returns what a name stands for here, or nil.
func (f *formulas) meaning(name string) num.Vec[ir.Variable] {
	if bindings := f.scope[name]; len(bindings) > 0 {
		return num.Unit(bindings[len(bindings)-1], num.One)
	}
	return f.resolve(name)
}

// scale multiplies the last sum by n.
func (f *formulas) scale(v value, n num.Int) value {
	times := func(a num.Int) num.Int {
		f.check(f.tok.at, f.meter.Tick())
		product := a.Mul(n)
		if product.BitLen()/4 > f.limits.Digits { // a digit is less than 4 bits
			f.exceed(f.tok.at, f.limits.Digits, "digits in a number", "max-digits")
		}
		return product
	}
	for i := v.start; i < len(f.terms); i++ {
		f.terms[i].Coef = times(f.terms[i].Coef)
	}
	v.constant = times(v.constant)
	return v
}

// units returns a resolver for counters that are variables of the same number.
func units(counters *names[ir.Counter]) func(string) num.Vec[ir.Variable] {
	return func(name string) num.Vec[ir.Variable] {
		if c, ok := counters.find(name); ok {
			return num.Unit(ir.Variable(c), num.One)
		}
		return nil
	}
}
