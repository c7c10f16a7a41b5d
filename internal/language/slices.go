package language

import (
	"cmp"
	"context"
	"iter"
	"math/big"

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
// An error is the last thing it yields.
func Words(ctx context.Context, m *ir.Model, lo, hi int) iter.Seq2[[]string, error] {
	return explore(ctx, m, func(l *Language, yield func([]string) bool) error {
		return listing(max(lo, 0), min(hi, l.longest(), never-1)).run(l, yield)
	})
}

// Count yields the number of words of each length from 0 to maxLength. It ends
// early once it is sure that no word is left. That is after the longest word, or
// at once for an empty language, unless the proof is hard: then zeros come first.
// An error is the last thing it yields.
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

// task is a sequence that is to be drawn from the words of lo to hi letters, and the two ways to do so.
type task[T any] struct {
	lo, hi int
	// fromAutomaton yields all the items.
	fromAutomaton func(a *automaton, yield func(T) bool) error
	// fromSlice yields the items for one length, and reports whether to go on.
	fromSlice func(ctx context.Context, s slice.Slice, yield func(T) bool) (bool, error)
}

func slicing(lo, hi int) task[slice.Slice] {
	return task[slice.Slice]{lo, hi,
		func(a *automaton, yield func(slice.Slice) bool) error { return newSearch(a).build(lo, hi, yield) },
		func(_ context.Context, s slice.Slice, yield func(slice.Slice) bool) (bool, error) {
			return yield(s), nil
		},
	}
}

func listing(lo, hi int) task[[]string] {
	return task[[]string]{lo, hi,
		func(a *automaton, yield func([]string) bool) error { return newSearch(a).list(lo, hi, yield) },
		func(ctx context.Context, s slice.Slice, yield func([]string) bool) (bool, error) {
			return s.List(ctx, yield)
		},
	}
}

func counting(hi int) task[*big.Int] {
	return task[*big.Int]{0, hi,
		func(a *automaton, yield func(*big.Int) bool) error { return a.sweep(hi, yield) },
		func(ctx context.Context, s slice.Slice, yield func(*big.Int) bool) (bool, error) {
			n, err := s.Count(ctx)
			return err == nil && yield(n), err
		},
	}
}

func (t task[T]) run(l *Language, yield func(T) bool) error {
	if t.lo > t.hi {
		return nil
	}
	return race(l.ctx, wallClock(), t.methods(l), yield)
}

// methods sets configurations against slices from the bottom up or, where there is no grammar, against questions.
func (t task[T]) methods(l *Language) []method[T] {
	if l.reader == nil {
		return []method[T]{t.bySets(l), t.byQuestions(l)}
	}
	return []method[T]{t.bySets(l), t.bottomUp(l)}
}

func (t task[T]) bySets(l *Language) method[T] { return t.byMachine(l, (*Language).machine) }

func (t task[T]) byQuestions(l *Language) method[T] {
	return t.byMachine(l, func(*Language) machine { return nil })
}

func (t task[T]) byMachine(l *Language, of func(*Language) machine) method[T] {
	return func(ctx context.Context, yield func(T) bool) error {
		own := l.under(ctx)
		a, err := newAutomaton(own, of(own))
		if err != nil {
			return err
		}
		return t.fromAutomaton(a, yield)
	}
}

func (t task[T]) bottomUp(l *Language) method[T] {
	return func(ctx context.Context, yield func(T) bool) error {
		g, err := l.under(ctx).reader.valued()
		if err != nil {
			return err
		}
		var failure error
		err = g.Slices(ctx, t.lo, t.hi, func(s slice.Slice) (more bool) {
			more, failure = t.fromSlice(ctx, s, yield)
			return more
		})
		return cmp.Or(err, failure)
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
