package language

import (
	"cmp"
	"context"
	"math/big"

	"github.com/zpump/zpump/internal/language/slice"
	"github.com/zpump/zpump/ir"
)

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
		func(a *automaton, yield func(slice.Slice) bool) error { return newTraversal(a).build(lo, hi, yield) },
		func(_ context.Context, s slice.Slice, yield func(slice.Slice) bool) (bool, error) {
			return yield(s), nil
		},
	}
}

func listing(lo, hi int) task[[]string] {
	return task[[]string]{lo, hi,
		func(a *automaton, yield func([]string) bool) error { return newTraversal(a).list(lo, hi, yield) },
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
	return race(l.ctx, t.methods(l), yield)
}

// methods sets configurations against slices from the bottom up or, where there is no grammar, against questions.
func (t task[T]) methods(l *Language) []method[T] {
	switch {
	case l.reader != nil:
		return []method[T]{t.bySets(l), t.bottomUp(l)}
	case l.model.Kind == ir.KindIntersection:
		return []method[T]{t.bySets(l), t.byQuestions(l)}
	}
	return []method[T]{t.byQuestions(l)}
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
