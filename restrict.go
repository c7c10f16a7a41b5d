package zpump

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"github.com/zpump/zpump/frontend"
	"github.com/zpump/zpump/internal/language/restrict"
	"github.com/zpump/zpump/internal/syntax/source"
)

// Restrictions keep only some of a model's words: those that meet them all.
type Restrictions struct {
	// Where has formulas as in accept lines, over length, count(LETTER) and count([CLASS]),
	// such as "count(JOIN) = 3 and length <= 40".
	Where []string
	// Matching has regular expressions that the whole word must match, and Avoiding some that it must not.
	Matching, Avoiding []string
	// AllowMissing makes it a warning, and no error, to count a letter that the model lacks.
	// It is for giving the same formula to models with different alphabets.
	AllowMissing bool
}

func (r Restrictions) isEmpty() bool { return len(r.Where)+len(r.Matching)+len(r.Avoiding) == 0 }

// Restrict returns the model of m's words that meet the restrictions, over the same alphabet. Its evidence
// uses m's names and lines. Its certificates hold for the same restrictions of the same model, given in one call.
// A fault in a restriction is a *frontend.Diagnostic.
func (m *Model) Restrict(ctx context.Context, r Restrictions) (*Model, error) {
	return m.restrict(ctx, r, "--")
}

// restrict is Restrict for the flags whose names start with a prefix.
func (m *Model) restrict(ctx context.Context, r Restrictions, prefix string) (_ *Model, err error) {
	defer func() {
		if d, ok := errors.AsType[*source.Diagnostic](err); ok {
			err = (*frontend.Diagnostic)(d)
		}
	}()
	restricted := *m
	if !r.isEmpty() {
		restricted.unrestricted, restricted.reread = cmp.Or(m.unrestricted, m.source), nil
	}
	restricted.warnings = slices.Clone(m.warnings)
	note := func(warnings []source.Diagnostic) {
		for _, warning := range warnings {
			restricted.warnings = append(restricted.warnings, warning.Error())
		}
	}
	// Sorted, so that a certificate does not depend on the order of the flags.
	var patterns []restrict.Pattern
	for _, text := range slices.Sorted(slices.Values(r.Matching)) {
		patterns = append(patterns, restrict.Pattern{Name: prefix + "matching", Text: text})
	}
	for _, text := range slices.Sorted(slices.Values(r.Avoiding)) {
		patterns = append(patterns, restrict.Pattern{Name: prefix + "avoiding", Text: text, Avoid: true})
	}
	for _, text := range slices.Sorted(slices.Values(r.Where)) {
		condition, warnings, err := restrict.ParseCondition(ctx, prefix+"where", text, m.source.Alphabet, r.AllowMissing)
		if err != nil {
			return nil, err
		}
		note(warnings)
		if restricted.source, err = restrict.Where(ctx, restricted.source, condition); err != nil {
			return nil, err
		}
	}
	if patterns != nil {
		var warnings []source.Diagnostic
		if restricted.source, warnings, err = restrict.Matching(ctx, restricted.source, patterns...); err != nil {
			return nil, err
		}
		note(warnings)
	}
	return &restricted, nil
}
