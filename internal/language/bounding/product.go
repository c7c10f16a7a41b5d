package bounding

import (
	"slices"

	"github.com/zpump/zpump/internal/num"
)

// The operations here may return a larger language than their names say, never a smaller one.

func (p product) stars() (n int) {
	for _, f := range p {
		n += f.stars
	}
	return n
}

// depth returns how many blocks stand one inside another.
func (p product) depth() (n int) {
	for _, f := range p {
		if f.body != nil {
			n = max(n, 1+f.body.depth())
		}
	}
	return n
}

func (f *factor) same(g *factor) bool {
	return f == g || f.key == g.key && f.times.Equal(g.times) && slices.EqualFunc(f.body, g.body, (*factor).same)
}

// covers reports whether it is plain that f matches all that g does.
func (f *factor) covers(g *factor) bool {
	if f.body == nil || f == g {
		return f.key == g.key
	}
	return f.body.covers(product{g}) || g.body != nil && !f.times.Less(g.times) && f.body.covers(g.body)
}

// covers reports whether each factor of q has one of its own in p that covers it, in the same order.
func (p product) covers(q product) bool {
	for _, f := range p {
		if len(q) > 0 && f.covers(q[0]) {
			q = q[1:]
		}
	}
	return len(q) == 0
}

// first returns the starred word that f starts with.
func (f *factor) first() *factor {
	for f.body != nil {
		f = f.body[0]
	}
	return f
}

// last returns the starred word that f ends with.
func (f *factor) last() *factor {
	for f.body != nil {
		f = f.body[len(f.body)-1]
	}
	return f
}

// concat returns p q.
func concat(p, q product) product {
	if len(p) == 0 {
		return q
	}
	if len(q) == 0 {
		return p
	}
	f, g := p[len(p)-1], q[0]
	switch {
	case f.same(g.first()):
		return concat(p[:len(p)-1], q)
	case g.same(f.last()):
		return concat(p, q[1:])
	case f.body != nil && slices.EqualFunc(f.body, g.body, (*factor).same):
		return slices.Concat(p[:len(p)-1], repeat(f.body, f.times.Add(g.times)), q[1:])
	}
	return slices.Concat(p, q)
}

// repeat returns p^times, for times above 0.
func repeat(p product, times num.Int) product {
	switch last := len(p) - 1; {
	case last < 0 || times.Equal(num.One) || last == 0 && p[0].body == nil:
		return p
	case last == 0:
		return repeat(p[0].body, p[0].times.Mul(times))
	case p[0].body == nil && p[0].same(p[last]): // (x y x)^n = (x y)^n x
		return repeat(p[:last], times.Add(num.One))
	}
	return product{{body: p, times: times, stars: p.stars()}}
}

// union returns a short product that covers both p and q, and roughly the steps that this took.
func union(p, q product) (_ product, steps int) {
	const largestTable = 1 << 20
	steps = len(p) + len(q)
	switch {
	case p.covers(q):
		return p, steps
	case q.covers(p):
		return q, steps
	case len(p)*len(q) > largestTable:
		return concat(p, q), steps
	}
	// A shortest common supersequence. shared[i*width+j] factors of p[i:] can stand with one of q[j:].
	width := len(q) + 1
	shared := make([]int32, (len(p)+1)*width)
	for i, f := range slices.Backward(p) {
		for j, g := range slices.Backward(q) {
			at := i*width + j
			if shared[at] = max(shared[at+width], shared[at+1]); f.covers(g) || g.covers(f) {
				shared[at] = shared[at+width+1] + 1
			}
		}
	}
	out := make(product, 0, len(p)+len(q))
	for i, j := 0, 0; i < len(p) || j < len(q); {
		var next *factor
		switch both := i < len(p) && j < len(q); {
		case both && p[i].covers(q[j]):
			next, i, j = p[i], i+1, j+1
		case both && q[j].covers(p[i]):
			next, i, j = q[j], i+1, j+1
		case j == len(q) || both && shared[(i+1)*width+j] >= shared[i*width+j+1]:
			next, i = p[i], i+1
		default:
			next, j = q[j], j+1
		}
		keep := max(0, len(out)-1)
		out = append(out[:keep], concat(out[keep:], product{next})...)
	}
	return out, steps + len(shared)
}
