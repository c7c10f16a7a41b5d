package linear

import (
	"fmt"

	"github.com/zpump/zpump/internal/num"
)

// Unknown is an integer variable of a System.
type Unknown int32

// Sum is Terms + Const.
type Sum struct {
	Terms num.Vec[Unknown] `json:"terms"`
	Const num.Int          `json:"const"`
}

// Constant returns n as a sum.
func Constant(n int) Sum { return Sum{Const: num.Of(n)} }

// Plus returns a + b.
func (a Sum) Plus(b Sum) Sum { return Sum{a.Terms.Add(b.Terms), a.Const.Add(b.Const)} }

// Minus returns a - b.
func (a Sum) Minus(b Sum) Sum {
	if len(b.Terms) > 0 {
		a.Terms = num.Combine(num.One, a.Terms, num.Of(-1), b.Terms)
	}
	return Sum{a.Terms, a.Const.Sub(b.Const)}
}

// Gather adds n·b to a, and leaves a's terms for Collected to order.
func (a *Sum) Gather(n num.Int, b Sum) {
	for _, t := range b.Terms {
		a.Terms = append(a.Terms, num.Term[Unknown]{At: t.At, Coef: t.Coef.Mul(n)})
	}
	a.Const = a.Const.Add(b.Const.Mul(n))
}

// Collected returns a with its terms summed and in order. It reuses their storage.
func (a Sum) Collected() Sum { return Sum{num.Collect(a.Terms), a.Const} }

// Value returns a's value, given those of the unknowns.
func (a Sum) Value(values []num.Int) num.Int { return a.Terms.Dot(values).Add(a.Const) }

// String returns a in the style of "x1 - 2*x4 + 3".
func (a Sum) String() string {
	var text []byte
	add := func(n num.Int, name string) {
		switch {
		case len(text) > 0 && n.Sign() < 0:
			text = append(text, " - "...)
		case len(text) > 0:
			text = append(text, " + "...)
		case n.Sign() < 0:
			text = append(text, '-')
		}
		if name == "" {
			text = n.Abs().Append(text)
		} else if !n.Abs().Equal(num.One) {
			text = append(n.Abs().Append(text), '*')
		}
		text = append(text, name...)
	}
	for _, t := range a.Terms {
		add(t.Coef, fmt.Sprint("x", t.At))
	}
	if len(text) == 0 || !a.Const.IsZero() {
		add(a.Const, "")
	}
	return string(text)
}
