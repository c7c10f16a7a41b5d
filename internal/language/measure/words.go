package measure

import (
	"context"

	"github.com/zpump/zpump/internal/base/num"
	"github.com/zpump/zpump/internal/kernel/proof"
	"github.com/zpump/zpump/internal/language"
	"github.com/zpump/zpump/internal/language/measure/optimum"
)

// Words returns the number of distinct words. A class counts as its characters.
func (m *Measurer) Words(ctx context.Context) Result {
	switch infinite, err := m.has(ctx, proof.Infinite); {
	case err != nil:
		return unknown(ctx, err)
	case infinite:
		return Result{Kind: Infinite}
	}
	longest := m.Optimum(ctx, optimum.Longest())
	switch longest.Kind {
	case None:
		return exact(num.Int{})
	case Unknown:
		return unknown(ctx, longest.Err)
	}
	n, _ := longest.Number.Int64()
	var total num.Int
	for count, err := range language.Count(ctx, m.searcher.Model(), int(n)) {
		if err != nil {
			return unknown(ctx, err)
		}
		total = total.Add(num.FromBig(count))
	}
	return exact(total)
}
