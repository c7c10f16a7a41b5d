package explain

import (
	"context"

	"github.com/zpump/zpump/internal/language"
	"github.com/zpump/zpump/internal/num"
	"github.com/zpump/zpump/internal/search"
	"github.com/zpump/zpump/ir"
)

// Size says how many words a finite language has, and how many letters its shortest and its longest have.
type Size struct{ Words, Shortest, Longest ir.Int }

// size measures a language that f shows to be finite, if it is not empty and that is cheap. Otherwise it returns nil.
func (e *Explainer) size(ctx context.Context, f *search.Finding) *Size {
	const maxLength = 64
	if f.View != nil || len(f.Outcome.Grammar.Productions) > maxSmall {
		return nil
	}
	ctx, cancel := sizeEffort.Start(unobserved(ctx))
	defer cancel()
	var size Size
	length := 0
	for n, err := range language.Count(ctx, e.model, maxLength) {
		if err != nil || length == maxLength {
			return nil
		}
		if n.Sign() > 0 {
			if size.Words.IsZero() {
				size.Shortest = num.Of(length)
			}
			size.Words, size.Longest = size.Words.Add(num.FromBig(n)), num.Of(length)
		}
		length++
	}
	if size.Words.IsZero() {
		return nil
	}
	return &size
}
