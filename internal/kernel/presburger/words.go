package presburger

import (
	"github.com/zpump/zpump/internal/base/cnf"
	"github.com/zpump/zpump/internal/num"
)

// word is a natural number in binary, lowest bit first.
type word []cnf.Lit

func (w word) bit(i int) cnf.Lit {
	if i < len(w) {
		return w[i]
	}
	return bottom
}

func constant(n num.Int) word {
	w := make(word, n.BitLen())
	for i := range w {
		w[i] = flipped(bottom, n.Bit(i))
	}
	return w
}

func (g *gates) freshWord(bits int) word {
	if !g.fits(bits) {
		return nil
	}
	w := make(word, bits)
	for i := range w {
		w[i] = g.fresh(false)
	}
	return w
}

// less returns the literal that says a < b.
func (g *gates) less(a, b word) cnf.Lit {
	out := bottom
	for i := range max(len(a), len(b)) {
		out = g.majority(-a.bit(i), b.bit(i), out)
	}
	return out
}

// summand is coef · value.
type summand struct {
	coef  num.Int
	value word
}

// digit is ±2^shift.
type digit struct {
	shift    int
	negative bool
}

// digits writes n as a sum of few signed powers of two: a run of three or more
// ones in binary becomes a difference.
func digits(n num.Int) []digit {
	var out []digit
	size, negative, carry := n.Abs(), n.Sign() < 0, false
	for i := 0; i <= size.BitLen(); i++ {
		if size.Bit(i) != carry {
			carry = size.Bit(i+1) && (carry || size.Bit(i+2))
			out = append(out, digit{i, negative != carry})
		}
	}
	return out
}

// columns is a sum of bits, of which those at index i count 2^i.
type columns [][]cnf.Lit

func (c *columns) put(w word, shift int) {
	for len(*c) < shift+len(w) {
		*c = append(*c, nil)
	}
	for i, l := range w {
		if l != bottom {
			(*c)[shift+i] = append((*c)[shift+i], l)
		}
	}
}

// sides returns two words whose difference is the sum of the summands less rhs.
func (g *gates) sides(summands []summand, rhs num.Int) (left, right word) {
	var plus, minus columns
	put := func(w word, d digit) {
		if d.negative {
			minus.put(w, d.shift)
		} else {
			plus.put(w, d.shift)
		}
	}
	bits := 0
	for _, s := range summands {
		for _, d := range digits(s.coef) {
			if bits += len(s.value); !g.fits(bits) {
				return nil, nil
			}
			put(s.value, d)
		}
	}
	put(constant(rhs.Abs()), digit{0, rhs.Sign() > 0})
	return g.compress(plus), g.compress(minus)
}

// compress adds up columns. Each is a queue, which keeps the network shallow,
// and the word grows for as long as there are carries.
func (g *gates) compress(c columns) word {
	var out word
	for i := 0; i < len(c) && g.err == nil; i++ {
		queue := word(c[i])
		for len(queue) > 1 {
			sum, carry := g.add(queue[0], queue[1], queue.bit(2))
			queue = append(queue[min(3, len(queue)):], sum)
			c.put(word{carry}, i+1)
		}
		out = append(out, queue.bit(0))
	}
	return out
}
