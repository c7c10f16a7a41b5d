package bounding

import (
	"context"

	"github.com/zpump/zpump/internal/kernel/cases"
	"github.com/zpump/zpump/internal/kernel/proof"
	"github.com/zpump/zpump/internal/kernel/slp"
	"github.com/zpump/zpump/internal/num"
)

// Rare marks the productions of c that have a cost, and bounds how often a derivation uses them in all.
func Rare(c *cases.Case) (marks []bool, total num.Int) {
	marks = c.Free()
	for id, free := range marks {
		if marks[id] = !free; !free {
			total = num.Max(total, c.Budget.Div(c.Cost[id]))
		}
	}
	return marks, total
}

// OfCases returns an expression that matches the words of all the cases. Their free pumps must commute.
func OfCases(ctx context.Context, leaves []proof.Leaf) (Expression, error) {
	parts := make([]Expression, len(leaves))
	for i, leaf := range leaves {
		marks, total := Rare(leaf.Case)
		var err error
		if parts[i], err = Of(ctx, &leaf.Case.Grammar.CFG, marks, total); err != nil {
			return Expression{}, err
		}
	}
	return Union(parts...), nil
}

// Stars lists w1, …, wn with no block written out more than so many times.
// If that has cut a block short, whole is false, and the list matches less than e does.
func (e Expression) Stars(times int) (words []slp.Word, whole bool) {
	whole = true
	var write func(product)
	write = func(p product) {
		for _, f := range p {
			if f.body == nil {
				words = append(words, f.word)
				continue
			}
			n, _ := num.Min(f.times, num.Of(times)).Int64()
			whole = whole && f.times.Equal(num.Of(n))
			for range n {
				write(f.body)
			}
		}
	}
	write(e.factors)
	return words, whole
}
