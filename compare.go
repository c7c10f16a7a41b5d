package zpump

import (
	"context"
	"fmt"

	"github.com/zpump/zpump/frontend"
	"github.com/zpump/zpump/internal/base/text"
	"github.com/zpump/zpump/internal/explain"
	"github.com/zpump/zpump/internal/language/compare"
)

// CompareOptions says how far Compare looks for a difference where it finds no proof.
type CompareOptions struct {
	// MaxLength, if positive, is the length up to which all words are compared, however long that takes.
	// Otherwise a fixed effort decides.
	MaxLength int
}

// Comparison says how the language of one model, the left, stands to that of another, the right.
type Comparison struct {
	Subset   Inclusion `json:"subset"`   // every word of the left is in the right
	Superset Inclusion `json:"superset"` // every word of the right is in the left
	Equal    Inclusion `json:"equal"`    // both; it has no evidence of its own
	// Warnings has the differences between the alphabets that look like typing errors on the right.
	Warnings []string `json:"-"`
}

// Inclusion says whether one language lies in another. Its verdict is Yes, No or Unknown.
type Inclusion struct {
	Verdict Verdict `json:"verdict"`
	// Method is what gave a definite verdict: "identical", "regular", "deterministic", "bounded", "induction", "slices" or "sentences".
	Method string `json:"method,omitempty"`
	// Reason is one line on why the verdict holds or, for Unknown, on what stopped the search.
	Reason string `json:"reason,omitempty"`

	// Word is, for No, in the one language and not in the other. Shortest says that no shorter word is.
	Word     *Word `json:"word,omitempty"`
	Shortest bool  `json:"shortest,omitempty"`
	// Derivation is how the side that has Word accepts it. It is left out for a pattern, and for a word of over 2,000 letters.
	Derivation Derivation `json:"run,omitempty"`

	// AgreeUpTo is, for Unknown, a length up to which the inclusion holds. It is nil if not even the empty word was tried.
	AgreeUpTo *int `json:"agree_up_to,omitempty"`
}

// Compare sets the model's language against another's. Letters are matched by name, over the union of the alphabets.
// The same call always gives the same result, unless it is cut short: the end of ctx makes the open answers Unknown.
func (m *Model) Compare(ctx context.Context, right *Model, options CompareOptions) *Comparison {
	subset, superset := compare.Models(ctx, m.source, right.source, options.MaxLength)
	c := &Comparison{Subset: m.within(ctx, right, subset), Superset: right.within(ctx, m, superset)}
	switch {
	case c.Subset.Verdict == No || c.Superset.Verdict == No:
		c.Equal.Verdict = No
	case c.Subset.Verdict == Yes && c.Superset.Verdict == Yes:
		c.Equal.Verdict = Yes
	default:
		c.Equal.Verdict = Unknown
		if agreed := min(subset.AgreeUpTo, superset.AgreeUpTo); agreed >= 0 {
			c.Equal.AgreeUpTo = &agreed
		}
	}
	for _, slip := range compare.Slips(m.name, m.source.Alphabet, right.source.Alphabet) {
		c.Warnings = append(c.Warnings, text.Printable(fmt.Sprintf("%s: warning: %s", right.name, slip)))
	}
	return c
}

// within tells the answer to whether m lies in outer.
func (m *Model) within(ctx context.Context, outer *Model, a compare.Answer) Inclusion {
	in := Inclusion{
		Verdict: [...]Verdict{compare.Unknown: Unknown, compare.Yes: Yes, compare.No: No}[a.Verdict],
		Method:  string(a.Method), Reason: explain.Inclusion(ctx, a, m.name, outer.name), Shortest: a.Shortest,
	}
	if a.Verdict == compare.No {
		in.Word = new(wordOf(a.Inner.Alphabet, a.Word))
	}
	if a.Run != nil && m.format != frontend.Regex {
		in.Derivation = (&Model{source: a.Inner}).derivationOf(*a.Run, nil)
	}
	if a.Verdict == compare.Unknown && a.AgreeUpTo >= 0 {
		in.AgreeUpTo = &a.AgreeUpTo
	}
	return in
}
