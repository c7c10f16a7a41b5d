// Package bounding finds, for a bounded language, words w1, …, wn such that the
// language lies in w1* … wn*.
package bounding

import (
	"encoding/binary"
	"strings"

	"github.com/zpump/zpump/internal/kernel/slp"
	"github.com/zpump/zpump/internal/num"
	"github.com/zpump/zpump/ir"
)

// Expression is a product of starred words, in which a block may be repeated.
// The zero value matches only the empty word, which every expression matches.
type Expression struct{ factors product }

// product is a concatenation of factors. It is never changed once it is made.
type product []*factor

// factor is word*, or else a body so many times.
type factor struct {
	word  slp.Word
	key   key
	body  product
	times num.Int
	stars int // in the printed form
}

// key is the same for two starred words only if they are equal.
type key struct {
	letters string
	long    slp.Word // if there are too many letters
}

func star(w slp.Word) *factor {
	const longest = 1 << 12
	letters, ok := w.Letters(longest)
	if !ok {
		return &factor{word: w, key: key{long: w}, stars: 1}
	}
	return &factor{word: w, key: keyOf(letters), stars: 1}
}

func keyOf(letters []ir.Letter) key {
	text := make([]byte, 0, 32)
	for _, a := range letters {
		text = binary.AppendUvarint(text, uint64(a))
	}
	return key{letters: string(text)}
}

// Union returns an expression that matches all that any of the given ones does.
func Union(expressions ...Expression) Expression {
	var all product
	for _, e := range expressions {
		all, _ = union(all, e.factors)
	}
	return Expression{all}
}

// Format prints e for people: "a* (b c)* (a* b*)^13". Long words are compressed as slp prints them.
func (e Expression) Format(alphabet ir.Alphabet) string {
	if len(e.factors) == 0 {
		return slp.Word{}.Format(alphabet)
	}
	texts, definitions := slp.FormatAll(alphabet, e.factors.words(nil)...)
	var format func(product) string
	format = func(p product) string {
		parts := make([]string, len(p))
		for i, f := range p {
			switch {
			case f.body != nil:
				parts[i] = "(" + format(f.body) + ")^" + f.times.String()
			case f.word.Len().Equal(num.One):
				parts[i], texts = texts[0]+"*", texts[1:]
			default:
				parts[i], texts = "("+texts[0]+")*", texts[1:]
			}
		}
		return strings.Join(parts, " ")
	}
	return format(e.factors) + slp.Where(definitions)
}

// words appends the starred words in the order in which they are printed.
func (p product) words(out []slp.Word) []slp.Word {
	for _, f := range p {
		if out = f.body.words(out); f.body == nil {
			out = append(out, f.word)
		}
	}
	return out
}
