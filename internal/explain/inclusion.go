package explain

import (
	"context"
	"fmt"

	"github.com/zpump/zpump/internal/base/text"
	"github.com/zpump/zpump/internal/language/compare"
	"github.com/zpump/zpump/internal/syntax/notation"
)

// BoundOnInclusion names a bound on reversals that may decide one direction of a comparison, and is "" if none can.
func BoundOnInclusion(ctx context.Context, a compare.Answer, inner, outer string) string {
	var side, bound string
	switch letters, short := a.Word.Letters(SecondLook.Size); {
	case a.Verdict != compare.No:
		side, bound = inner, Bound(a.Inner)
	case short:
		side, bound = outer, BoundOnWord(ctx, a.Outer, notation.Of(letters))
	default:
		side, bound = outer, Bound(a.Outer)
	}
	if bound == "" {
		return ""
	}
	return text.Printable("in " + side + ", " + bound)
}

// Inclusion words in one line why one direction of a comparison has its verdict, given the names of its sides.
func Inclusion(ctx context.Context, a compare.Answer, inner, outer string) string {
	reason := "no proof was found"
	switch {
	case a.Verdict == compare.Yes:
		reason = proofOf(a.Method, inner, outer)
	case a.Verdict == compare.No && a.Shortest:
		reason = fmt.Sprintf("a shortest word of %s that %s lacks", inner, outer)
	case a.Verdict == compare.No:
		reason = fmt.Sprintf("a word of %s that %s lacks", inner, outer)
	case a.Obstacle != nil:
		reason = Failure(ctx, a.Obstacle)
	}
	if a.Untested {
		reason += "; it is too long to test again"
	}
	if a.Verdict == compare.Unknown && a.AgreeUpTo >= 0 {
		reason += "; it holds for words of up to " + text.Count(a.AgreeUpTo, "letter")
	}
	return text.Printable(reason)
}

func proofOf(method compare.Method, inner, outer string) string {
	switch method {
	case compare.Identical:
		return "the two have the same rules"
	case compare.Regular:
		return fmt.Sprintf("%s is regular, and no word of %s is in its complement", outer, inner)
	case compare.Deterministic:
		return fmt.Sprintf("%s is deterministic, and rejects no word of %s", outer, inner)
	case compare.Emptiness:
		return inner + " has no word"
	case compare.Bounded:
		return fmt.Sprintf("%s is bounded, and %s has all its exponents", inner, outer)
	}
	return "by induction over the rules of " + inner
}
