package language

import (
	"cmp"
	"context"
	"iter"
	"math"
	"math/big"

	"github.com/zpump/zpump/internal/base/work"
	"github.com/zpump/zpump/internal/language/slice"
	"github.com/zpump/zpump/ir"
)

// Slices yields the slice of m for each length from lo to hi, empty ones too. It may
// end early when no word of up to hi letters is left. An error is the last thing it yields.
func Slices(ctx context.Context, m *ir.Model, lo, hi int) iter.Seq2[slice.Slice, error] {
	return explore(ctx, m, func(l *Language, yield func(slice.Slice) bool) error {
		return slicing(max(lo, 0), min(hi, l.longest(), never-1)).run(l, yield)
	})
}

// Words yields the words of lo to hi letters, shortest first and then in the order
// of the alphabet. If that has classes, characters go by their codes.
// If hi is math.MaxInt, there is no upper limit. An error is the last thing it yields.
func Words(ctx context.Context, m *ir.Model, lo, hi int) iter.Seq2[[]string, error] {
	return explore(ctx, m, func(l *Language, yield func([]string) bool) error {
		more := true
		err := listing(max(lo, 0), l.spellable(hi)).run(l, func(word []string) bool {
			more = yield(word)
			return more
		})
		if err != nil || !more {
			return err
		}
		return l.checkSpellable(lo, hi)
	})
}

// spellable lowers hi to the most letters of a word that can be written out.
func (l *Language) spellable(hi int) int {
	return min(hi, l.longest(), work.LimitsOf(l.ctx).Size, never-1)
}

// checkSpellable returns an error if some word of lo to hi letters is too long to write out.
func (l *Language) checkSpellable(lo, hi int) error {
	limit := l.spellable(hi)
	if lo > hi || limit == hi || limit == l.longest() {
		return nil
	}
	p := pattern{least: max(lo, limit+1), most: hi}
	if hi == math.MaxInt {
		p.most = endless
	}
	if ok, err := l.has(l.ctx, p); !ok {
		return err
	}
	return &work.Exceeded{What: "letters in a word", Limit: limit, Flag: "max-size"}
}

// Count yields the number of words of each length from 0 to maxLength. It ends
// early once it is sure that no word is left. That is after the longest word, or
// at once for an empty language, unless the proof is hard: then zeros come first.
// They are as many on every run. An error is the last thing it yields.
func Count(ctx context.Context, m *ir.Model, maxLength int) iter.Seq2[*big.Int, error] {
	return explore(ctx, m, func(l *Language, yield func(*big.Int) bool) error { return l.count(maxLength, yield) })
}

// Total returns the number of words of up to maxLength letters.
// For all the words of a finite language, that may be math.MaxInt.
func Total(ctx context.Context, m *ir.Model, maxLength int) (*big.Int, error) {
	total := new(big.Int)
	for n, err := range Count(ctx, m, maxLength) {
		if err != nil {
			return nil, err
		}
		total.Add(total, n)
	}
	return total, nil
}

// explore makes an iterator of a walk through the language of m.
func explore[T any](ctx context.Context, m *ir.Model, walk func(*Language, func(T) bool) error) iter.Seq2[T, error] {
	return func(yield func(T, error) bool) {
		l, err := Open(ctx, m)
		if err == nil {
			err = walk(l, func(item T) bool { return yield(item, nil) })
		}
		if err != nil {
			var none T
			yield(none, err)
		}
	}
}

// maxGap is the most zeros that count holds back.
const maxGap = 1 << 16

// count is Count. It holds zeros back until it is known whether a word comes after them.
func (l *Language) count(maxLength int, yield func(*big.Int) bool) error {
	longest, adviser := l.longest(), newAdviser(l)
	length, told, gap := -1, 0, longGap
	var failure error
	err := counting(min(maxLength, longest)).run(l, func(words *big.Int) bool {
		switch length++; {
		case words.Sign() > 0:
			gap = longGap
		case length == longest:
			return false
		case length-told < gap && length < maxLength:
			return true
		case !l.plain():
			var h hint
			if h, failure = adviser.consult(pattern{least: length, most: endless}); h == none || failure != nil {
				return false
			}
			gap = min(2*gap, maxGap)
		}
		for ; told < length; told++ {
			if !yield(new(big.Int)) {
				return false
			}
		}
		told++
		return yield(words)
	})
	return cmp.Or(err, failure)
}
