package formula

import (
	"github.com/zpump/zpump/internal/num"
	"github.com/zpump/zpump/internal/syntax/scan"
	"github.com/zpump/zpump/internal/syntax/source"
	"github.com/zpump/zpump/ir"
)

// sum reads products with + and - between them.
func (f *Parser) sum() value {
	at := f.Tok.At
	v := f.product()
	for f.Tok.Kind == '+' || f.Tok.Kind == '-' {
		f.asSum(at, v)
		at = f.Tok.At
		v.constant = v.constant.Add(f.product().constant) // the product takes the operator as its sign
	}
	return v
}

// product reads signs, and then factors of which at most one is not constant.
func (f *Parser) product() value {
	at := f.Tok.At
	v := f.signed()
	for f.Skip('*') {
		f.asSum(at, v)
		at = f.Tok.At
		w := f.asSum(at, f.signed())
		switch {
		case w.start == v.start:
			v = f.scale(w, v.constant)
		case w.start == len(f.terms):
			v = f.scale(v, w.constant)
		default:
			f.Fail(at, "two variables are multiplied here, and a formula must be linear")
		}
	}
	return v
}

func (f *Parser) signed() value {
	if f.Tok.Kind != '+' && f.Tok.Kind != '-' {
		return f.factor()
	}
	negative := false
	for f.Tok.Kind == '+' || f.Tok.Kind == '-' {
		negative = negative != (f.Tok.Kind == '-')
		f.Next()
	}
	at := f.Tok.At
	v := f.asSum(at, f.factor())
	if negative {
		return f.scale(v, num.Of(-1))
	}
	return v
}

// factor reads a number, a variable, a number times a variable without the *, or anything in parentheses.
func (f *Parser) factor() value {
	if f.Tok.Kind == '(' {
		f.descend()
		f.Next()
		v := f.connected()
		f.Expect(')')
		f.depth--
		return v
	}
	if !f.Tok.IsNumber() {
		return f.variable()
	}
	n := f.Natural()
	if f.Tok.Kind == scan.Name && !f.Tok.IsNumber() && (f.meaning(f.Tok.Text) != nil || f.Call != nil && f.Peek().Kind == '(') && !f.atKeyword() {
		return f.scale(f.variable(), n)
	}
	return value{start: len(f.terms), constant: n}
}

func (f *Parser) atKeyword() bool { return f.Dialect == ZP && IsKeyword(&f.Tok) }

func (f *Parser) variable() value {
	if f.atKeyword() {
		f.Expected("a counter or a number (a counter with a keyword's name needs quotes)")
	}
	t := f.Name("a counter or a number")
	v, terms, coefficient := value{start: len(f.terms)}, f.applied(t), num.One
	if digits := scan.LeadingDigits(t.Text); terms == nil && digits > 0 && !t.Quoted {
		rest := t
		rest.Text = t.Text[digits:]
		terms, coefficient = f.applied(rest), f.Decimal(t.At, t.Text[:digits])
	}
	if terms == nil {
		f.Fail(t.At, "%s is not %s%s", source.Show(t.Text), f.Unknown, source.Suggest(t.Text, f.Known))
	}
	f.terms = append(f.terms, terms...)
	f.Grow(t.At, len(f.terms), "terms in a sum")
	return f.scale(v, coefficient)
}

// applied returns what a name that has been read stands for, with its argument if it is a function, or nil.
func (f *Parser) applied(name scan.Token) num.Vec[ir.Variable] {
	if f.Call != nil && f.Tok.Kind == '(' {
		if terms := f.Call(name); terms != nil {
			return terms
		}
	}
	return f.meaning(name.Text)
}

// meaning returns what a name stands for here, or nil.
func (f *Parser) meaning(name string) num.Vec[ir.Variable] {
	if bindings := f.scope[name]; len(bindings) > 0 {
		return num.Unit(bindings[len(bindings)-1], num.One)
	}
	return f.Resolve(name)
}

// scale multiplies the last sum by n.
func (f *Parser) scale(v value, n num.Int) value {
	times := func(a num.Int) num.Int {
		f.Check(f.Tok.At, f.Meter.Tick())
		product := a.Mul(n)
		if product.BitLen()/4 > f.Limits.Digits { // a digit is less than 4 bits
			f.Exceed(f.Tok.At, f.Limits.Digits, "digits in a number", "max-digits")
		}
		return product
	}
	for i := v.start; i < len(f.terms); i++ {
		f.terms[i].Coef = times(f.terms[i].Coef)
	}
	v.constant = times(v.constant)
	return v
}
