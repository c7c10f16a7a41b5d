package parsetree

import (
	"context"

	"github.com/zpump/zpump/internal/kernel/slp"
	"github.com/zpump/zpump/internal/search"
)

// Witness returns a word of the language. f must be a finding that the language is not empty,
// and must not follow from one on another property.
func Witness(ctx context.Context, f *search.Finding) (slp.Word, error) {
	if f = f.Source(); f.Run != nil {
		return slp.Of(f.Run.Word...), nil
	}
	if f.Machine != nil {
		return f.Machine.Word(), nil
	}
	tree, err := New(ctx, f.Outcome.Grammar, f.Outcome.Example.Derivation)
	if err != nil {
		return slp.Word{}, err
	}
	return tree.Word(), nil
}
