package zpump

import (
	"context"
	"iter"
	"math/big"

	"github.com/zpump/zpump/internal/language"
)

// Words yields each word of up to maxLength letters once, shortest first and then
// in the order of the alphabet. It finds them as they are asked for, and ends when
// a finite language is used up. An error is the last thing it yields.
func (m *Model) Words(ctx context.Context, maxLength int) iter.Seq2[[]string, error] {
	return m.WordsBetween(ctx, 0, maxLength)
}

// WordsBetween is Words without those of fewer than minLength letters. For no upper limit, maxLength may be math.MaxInt.
func (m *Model) WordsBetween(ctx context.Context, minLength, maxLength int) iter.Seq2[[]string, error] {
	return language.Words(ctx, m.source, minLength, maxLength)
}

// RandomWords yields words without end. Each is drawn anew, uniformly among the distinct words of
// minLength to maxLength letters. If there are none, it yields nothing. The same seed gives the
// same words. An error is the last thing it yields.
func (m *Model) RandomWords(ctx context.Context, minLength, maxLength int, seed uint64) iter.Seq2[[]string, error] {
	return language.Random(ctx, m.source, minLength, maxLength, seed)
}

// Count yields the number of distinct words of 0, 1, 2… letters, up to maxLength.
// It ends early when a finite language is used up, so for an empty one it may
// yield nothing. An error is the last thing it yields.
func (m *Model) Count(ctx context.Context, maxLength int) iter.Seq2[*big.Int, error] {
	return language.Count(ctx, m.source, maxLength)
}

// Total returns the number of distinct words of up to maxLength letters.
func (m *Model) Total(ctx context.Context, maxLength int) (*big.Int, error) {
	return language.Total(ctx, m.source, maxLength)
}
