package bounding

import (
	"slices"

	"github.com/zpump/zpump/internal/num"
	"github.com/zpump/zpump/ir"
)

// Matches reports whether the word is in e's language.
func (e Expression) Matches(word []ir.Letter) bool {
	reached := make([]bool, len(word)+1)
	reached[0] = true
	e.factors.advance(word, reached)
	return reached[len(word)]
}

// advance marks the positions that p reaches from marked ones, and reports whether any is new.
func (p product) advance(word []ir.Letter, reached []bool) (changed bool) {
	for _, f := range p {
		for n := f.times; n.Sign() > 0 && f.body.advance(word, reached); n = n.Sub(num.One) {
			changed = true
		}
		letters, _ := f.word.Letters(len(word))
		for i, n := 0, len(letters); n > 0 && i+n <= len(word); i++ {
			if reached[i] && !reached[i+n] && slices.Equal(word[i:i+n], letters) {
				reached[i+n], changed = true, true
			}
		}
	}
	return changed
}
