package num

import (
	"cmp"
	"slices"
	"strconv"
)

// Index is the type of a vector's coordinates: counters, productions, variables.
type Index interface{ ~int32 }

// Term is one coordinate of a sparse vector.
type Term[K Index] struct {
	At   K
	Coef Int
}

// Vec is a sparse vector: non-zero terms in increasing order of coordinate.
// Operations never change their operands, so vectors may be shared.
type Vec[K Index] []Term[K]

// Unit returns the vector that is n at one coordinate.
func Unit[K Index](at K, n Int) Vec[K] {
	if n.IsZero() {
		return nil
	}
	return Vec[K]{{at, n}}
}

// Collect sums terms given in any order. It reuses their storage.
func Collect[K Index](terms []Term[K]) Vec[K] {
	slices.SortFunc(terms, func(a, b Term[K]) int { return cmp.Compare(a.At, b.At) })
	out := terms[:0]
	for i := 0; i < len(terms); {
		sum := terms[i]
		for i++; i < len(terms) && terms[i].At == sum.At; i++ {
			sum.Coef = sum.Coef.Add(terms[i].Coef)
		}
		if !sum.Coef.IsZero() {
			out = append(out, sum)
		}
	}
	return out
}

// Sparse returns the non-zero entries of a dense vector.
func Sparse[K Index](dense []Int) Vec[K] {
	var v Vec[K]
	for i, n := range dense {
		if !n.IsZero() {
			v = append(v, Term[K]{K(i), n})
		}
	}
	return v
}

// Key returns a text that two vectors share exactly if they are equal.
func (v Vec[K]) Key() string {
	text := make([]byte, 0, 64)
	for _, t := range v {
		text = append(strconv.AppendInt(text, int64(t.At), 36), ':')
		text = append(t.Coef.Append(text), ' ')
	}
	return string(text)
}

// Valid reports whether v, which may come from a file, is well formed with coordinates below size.
func (v Vec[K]) Valid(size int) bool {
	for i, t := range v {
		if t.At < 0 || int(t.At) >= size || t.Coef.IsZero() || i > 0 && v[i-1].At >= t.At {
			return false
		}
	}
	return true
}

// Get returns one coordinate.
func (v Vec[K]) Get(at K) Int {
	if i, ok := slices.BinarySearchFunc(v, at, func(t Term[K], at K) int { return cmp.Compare(t.At, at) }); ok {
		return v[i].Coef
	}
	return Int{}
}

// Equal reports whether v = w.
func (v Vec[K]) Equal(w Vec[K]) bool {
	return slices.EqualFunc(v, w, func(a, b Term[K]) bool { return a.At == b.At && a.Coef.Equal(b.Coef) })
}

// Add returns v + w.
func (v Vec[K]) Add(w Vec[K]) Vec[K] {
	switch {
	case len(w) == 0:
		return v
	case len(v) == 0:
		return w
	}
	return Combine(One, v, One, w)
}

// Scale returns n·v.
func (v Vec[K]) Scale(n Int) Vec[K] { return Combine(n, v, One, nil) }

// Combine returns a·v + b·w.
func Combine[K Index](a Int, v Vec[K], b Int, w Vec[K]) Vec[K] {
	return AppendCombined(make(Vec[K], 0, len(v)+len(w)), a, v, b, w)
}

// AppendCombined appends the terms of a·v + b·w to out, which must not overlap v or w.
func AppendCombined[K Index](out Vec[K], a Int, v Vec[K], b Int, w Vec[K]) Vec[K] {
	for len(v) > 0 || len(w) > 0 {
		var t Term[K]
		switch {
		case len(w) == 0 || len(v) > 0 && v[0].At < w[0].At:
			t, v = Term[K]{v[0].At, a.Mul(v[0].Coef)}, v[1:]
		case len(v) == 0 || w[0].At < v[0].At:
			t, w = Term[K]{w[0].At, b.Mul(w[0].Coef)}, w[1:]
		default:
			t, v, w = Term[K]{v[0].At, a.Mul(v[0].Coef).Add(b.Mul(w[0].Coef))}, v[1:], w[1:]
		}
		if !t.Coef.IsZero() {
			out = append(out, t)
		}
	}
	return out
}

// Dot returns the product of v with a dense vector.
func (v Vec[K]) Dot(dense []Int) Int {
	var sum Int
	for _, t := range v {
		sum = sum.Add(t.Coef.Mul(dense[t.At]))
	}
	return sum
}

// AddTo adds n·v to a dense vector.
func (v Vec[K]) AddTo(dense []Int, n Int) {
	for _, t := range v {
		dense[t.At] = dense[t.At].Add(n.Mul(t.Coef))
	}
}

// Content returns the greatest common divisor of v's entries, 0 for the zero vector.
func (v Vec[K]) Content() Int {
	var g Int
	for _, t := range v {
		if g = GCD(g, t.Coef); g.Equal(One) {
			break
		}
	}
	return g
}

// Div returns v / n. n must divide every entry.
func (v Vec[K]) Div(n Int) Vec[K] {
	out := make(Vec[K], len(v))
	for i, t := range v {
		out[i] = Term[K]{t.At, t.Coef.Div(n)}
	}
	return out
}
