package explain

import (
	"context"
	"errors"

	"github.com/zpump/zpump/internal/kernel/proof"
	"github.com/zpump/zpump/internal/language/flat"
	"github.com/zpump/zpump/internal/language/parsetree"
	"github.com/zpump/zpump/internal/search"
	"github.com/zpump/zpump/ir"
)

// maxSampled is the most letters in a sampled word, so that its positions fit a uint64.
const maxSampled = 63

// sample is some words of a grammar. Short evidence is guessed to fit the sample, and then
// put to an exact test. That either proves it, or adds a word that the next guess must fit too.
type sample struct {
	g     *ir.Grammar
	words [][]ir.Letter
}

var errLongWord = errors.New("the word is too long for the sample")

// avoids reports whether the reader accepts no word of the grammar. Otherwise it adds
// such a word to the sample, or else returns errLongWord. After any other error the answer is not known.
func (s *sample) avoids(ctx context.Context, r flat.Reader) (bool, error) {
	product, err := flat.Multiply(ctx, s.g, r)
	if err != nil {
		return false, err
	}
	g := product.Grammar
	if len(g.Productions) == 0 {
		return true, nil
	}
	outcome, err := search.Derive(ctx, g, proof.Goal{})
	if err != nil || outcome.Example == nil {
		return err == nil, err
	}
	derivation := outcome.Example.Derivation
	if totalCost(g, derivation) > letterCost*maxSampled {
		derivation = newShrinker(ctx, g, outcome.Example.Witness).word()
	}
	tree, err := parsetree.New(ctx, g, derivation)
	if err != nil {
		return false, err
	}
	word, short := tree.Word().Letters(maxSampled)
	if !short {
		return false, errLongWord
	}
	s.words = append(s.words, word)
	return false, nil
}

// isTiny reports whether f is about the whole of a model that is small enough for guesses.
func isTiny(f *search.Finding) bool {
	return f.Outcome != nil && f.View == nil && len(f.Outcome.Grammar.Productions) <= maxTiny
}

// sampleOf returns the sample that the answers about f's grammar share, or nil if the model is too large for guesses.
func (e *Explainer) sampleOf(f *search.Finding) *sample {
	g := f.Outcome.Grammar
	if !isTiny(f) {
		return nil
	}
	if e.sample == nil || e.sample.g != g {
		e.sample = &sample{g: g}
	}
	return e.sample
}
