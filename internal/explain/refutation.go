package explain

import (
	"context"

	"github.com/zpump/zpump/internal/kernel/proof"
	"github.com/zpump/zpump/internal/kernel/slp"
	"github.com/zpump/zpump/internal/search"
)

// why gives the reason that the language lacks f's property.
func (e *Explainer) why(ctx context.Context, f *search.Finding) reason {
	switch {
	case f.From != nil:
		return implied{question: proof.Questions[f.Source().Property]}
	case f.Property == proof.Nonempty, f.Machine != nil && f.Machine.Proof.Pumps == nil:
		return e.emptiness(ctx, f)
	case f.Intersection != nil:
		return shortFactors{f.Intersection.Scope.MinLength, f.Intersection.Scope.Letter}
	}
	pumps := lackingPumps{f.Property, e.pumpsMeant()}
	if len(e.model.BoundedCounters()) > 0 {
		pumps.meant = repeatablePumps // two that can be canceled may still not take turns
	} else if steps := f.Outcome.Steps; len(steps) == 1 && steps[0].Rule == proof.Pumps && f.Enough == nil {
		pumps.meant = allPumps
	}
	if f.Enough != nil {
		return withinBound{noEnoughLetter{pumps}}
	}
	return withinBound{pumps}
}

// refutation adds the evidence that the language lacks f's property.
func (e *Explainer) refutation(ctx context.Context, x *Explanation, f *search.Finding) {
	source := f.Source()
	if source.Machine != nil {
		x.Invariant = e.invariant(source.Machine)
	}
	if source.Property == proof.Nonempty {
		if f.Property == proof.Universal {
			x.Missing = &slp.Word{}
		}
		return
	}
	if source.Intersection != nil {
		if missing := source.Intersection.Missing; f.Property == proof.Universal && !missing.IsEmpty() {
			x.Missing = &missing
		}
		return
	}
	if source.Machine != nil || len(source.Outcome.Grammar.Productions) > maxCovered {
		return
	}
	switch f.Property {
	case proof.Infinite:
		x.Size = e.size(ctx, source)
		e.sized = x.Size != nil
	case proof.Unbounded:
		x.Expression = e.expression(ctx, source)
	case proof.Universal:
		if missing, found := e.missing(ctx, source); found {
			x.Missing = &missing
		}
	}
}
