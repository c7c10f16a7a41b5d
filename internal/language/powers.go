package language

import (
	"context"
	"fmt"

	"github.com/zpump/zpump/internal/num"
	"github.com/zpump/zpump/internal/syntax/notation"
)

const (
	// longWord is the length from which a question of emptiness is quicker than reading the word.
	longWord = 100_000
	// longPower is the length from which a power in such a word is counted, not written out.
	longPower = 64
)

// loop says that the letters of a pattern's prefix from start to below end come again so many more times.
type loop struct {
	start, end int
	again      num.Int
}

// AcceptsPowers is Accepts for a word that may be far too long to write out.
func (l *Language) AcceptsPowers(ctx context.Context, word notation.Word) (bool, error) {
	if l.reader == nil || word.Len().Less(num.Of(longWord)) {
		letters, err := word.Spell(ctx)
		if err != nil {
			return false, fmt.Errorf("the word must be written out for this model: %w", err)
		}
		return l.Accepts(ctx, notation.Numbers(letters))
	}
	var p pattern
	for _, power := range word {
		start, short := len(p.prefix), notation.Word{power}
		if num.Of(longPower).Less(short.Len()) && !power.Times.Equal(num.One) {
			short[0].Times = num.One
			p.loops = append(p.loops, loop{start, start + len(power.Letters), power.Times.Sub(num.One)})
		}
		letters, err := short.Spell(ctx)
		if err != nil {
			return false, err
		}
		p.prefix = append(p.prefix, notation.Numbers(letters)...)
	}
	if p.loops == nil {
		return l.Accepts(ctx, p.prefix)
	}
	return l.has(ctx, p)
}
