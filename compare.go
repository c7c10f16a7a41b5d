package zpump

import (
	"context"
	"fmt"
	"slices"
	"strings"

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
	// Ignored names what may make two parsers differ where their rules agree: "conflicts and precedence", "predicates",
	// "lexer rules" or "error rules". The verdicts are about the rules alone, and may then be false of the parsers.
	Ignored []string `json:"-"`
	// Caveats lists what the verdicts may rest on.
	Caveats []Caveat `json:"-"`
	// Warnings has the differences between the alphabets that look like typing errors on the right, and a line on Ignored.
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
// [Model.Align] first gives patterns and restrictions one reading for both.
// The same call always gives the same result, unless it is cut short: the end of ctx makes the open answers Unknown.
func (m *Model) Compare(ctx context.Context, right *Model, options CompareOptions) *Comparison {
	subset, superset := compare.Models(ctx, m.source, right.source, options.MaxLength)
	c := &Comparison{Ignored: ignoredDifferences(m, right)}
	a, b := *m, *right
	if a.name == b.name {
		a.name, b.name = "the first "+a.name, "the second "+b.name
	}
	c.Subset, c.Superset = c.inclusion(ctx, &a, &b, subset), c.inclusion(ctx, &b, &a, superset)
	for _, caveat := range slices.Concat(m.caveatsOfReading(), right.caveatsOfReading()) { // a lexer bears only if it is in Ignored
		if caveat.Cause != Lexer && !slices.Contains(c.Caveats, caveat) {
			c.Caveats = append(c.Caveats, caveat)
		}
	}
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
	for _, slip := range compare.Slips(m.name, m.letters, right.letters) {
		c.Warnings = append(c.Warnings, text.Printable(fmt.Sprintf("%s: warning: %s", right.name, slip)))
	}
	for _, side := range []*Model{m, right} {
		if side.mayBeSum && c.Equal.Verdict == No {
			c.Warnings = append(c.Warnings, text.Printable(side.name)+`: warning: + is read as "once or more", as in Go; for the union of textbooks, write |`)
		}
	}
	if c.Ignored != nil {
		c.Warnings = append(c.Warnings, text.Printable(fmt.Sprintf("%s: warning: its parser may differ from that of %s by %s, which the comparison ignores",
			right.name, m.name, strings.Join(c.Ignored, " and by "))))
	}
	return c
}

// inclusion tells the answer to whether inner lies in outer, and notes a bound on reversals that it may rest on.
func (c *Comparison) inclusion(ctx context.Context, inner, outer *Model, a compare.Answer) Inclusion {
	in := Inclusion{
		Verdict: [...]Verdict{compare.Unknown: Unknown, compare.Yes: Yes, compare.No: No}[a.Verdict],
		Method:  string(a.Method), Reason: explain.Inclusion(ctx, a, inner.name, outer.name), Shortest: a.Shortest,
	}
	if bound := explain.BoundOnInclusion(ctx, a, inner.name, outer.name); bound != "" {
		in.Reason, c.Caveats = in.Reason+"; "+bound, append(c.Caveats, Caveat{Reversals, bound})
	}
	if a.Verdict == compare.No {
		in.Word = new(wordOf(a.Inner.Alphabet, a.Word))
	}
	if a.Run != nil && !inner.source.Original().Remarks.Pattern {
		in.Derivation = (&Model{source: a.Inner}).derivationOf(*a.Run, nil)
	}
	if a.Verdict == compare.Unknown && a.AgreeUpTo >= 0 {
		in.AgreeUpTo = &a.AgreeUpTo
	}
	return in
}
