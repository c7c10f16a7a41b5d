package explain

import (
	"context"
	"fmt"

	"github.com/zpump/zpump/internal/base/text"
	"github.com/zpump/zpump/internal/language/compare"
)

// Inclusion returns the evidence for one direction of a comparison, given the names of its sides.
func Inclusion(ctx context.Context, a compare.Answer, inner, outer string) Explanation {
	var x Explanation
	switch a.Verdict {
	case compare.Yes:
		x.Reason = proofOf(a.Method, inner, outer)
	case compare.No:
		which := "a word"
		if a.Shortest {
			which = "a shortest word"
		}
		x.Reason, x.Word = fmt.Sprintf("%s of %s that %s lacks", which, inner, outer), &a.Word
		if a.Run != nil {
			_ = (&Explainer{model: a.Inner}).tellRun(&x, *a.Run) // the run has been replayed before
		}
	default:
		x.Reason = "no proof was found"
		if a.Obstacle != nil {
			x.Reason = Failure(ctx, a.Obstacle)
		}
		if a.AgreeUpTo >= 0 {
			x.Reason += fmt.Sprintf("; it holds for words of up to %s", text.Count(a.AgreeUpTo, "letter"))
		}
	}
	x.Reason = text.Printable(x.Reason)
	return x
}

func proofOf(method compare.Method, inner, outer string) string {
	switch method {
	case compare.Regular:
		return fmt.Sprintf("%s is regular, and no word of %s is in its complement", outer, inner)
	case compare.Deterministic:
		return fmt.Sprintf("%s is deterministic, and rejects no word of %s", outer, inner)
	case compare.Bounded:
		return fmt.Sprintf("%s is bounded, and %s has all its exponents", inner, outer)
	}
	return "by induction over the rules of " + inner
}
