package slp

import (
	"github.com/zpump/zpump/internal/num"
	"github.com/zpump/zpump/ir"
)

// Substitute returns w with a word in place of each letter.
func (w Word) Substitute(image func(ir.Letter) Word) Word {
	return evaluate(w, image, func(u, v Word) Word { return Concat(u, v) }, Word.Power)
}

// Weigh returns the sum of the weights of w's letters.
func (w Word) Weigh(weights []num.Int) num.Int {
	return evaluate(w, func(a ir.Letter) num.Int { return weights[a] }, num.Int.Add, num.Int.Mul)
}

// evaluate maps w into a monoid whose unit is the zero T, node by node.
func evaluate[T any](w Word, letter func(ir.Letter) T, join func(T, T) T, repeat func(T, num.Int) T) T {
	order, _ := nodes(w)
	values := make(map[Word]T, len(order))
	for _, n := range order {
		var value T
		switch {
		case n.letters != nil:
			for _, a := range n.letters {
				value = join(value, letter(a))
			}
		case n.isPower():
			value = repeat(values[n.left], n.times())
		default:
			value = join(values[n.left], values[n.right])
		}
		values[n] = value
	}
	return values[w]
}
