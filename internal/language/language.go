// Package language tests, lists and counts the words of a model, exactly.
//
// It reads words letter by letter and keeps the set of configurations that the
// model's grammar can be in; prefixes with equal sets are treated as one. Where
// a set would be infinite or too large, it asks instead whether the model has
// any word of a given pattern, which is a question of emptiness.
package language

import (
	"context"
	"errors"

	"github.com/zpump/zpump/internal/base/work"
	"github.com/zpump/zpump/internal/search/prover"
	"github.com/zpump/zpump/ir"
)

// pattern stands for the words that start with prefix and have from least to most further letters.
type pattern struct {
	prefix      []ir.Letter
	least, most int
}

// endless is the most of a pattern that has no upper limit.
const endless = -1

// language is the state of one call. It serves one goroutine.
type language struct {
	ctx   context.Context
	meter *work.Meter
	model *ir.Model
	// reader is nil for an intersection whose product is not built.
	reader *reader
}

// The sizes up to which an intersection is multiplied out, and to which modes are
// preferred to segments. Both can be read letter by letter, and their alternatives cannot.
const (
	maxProduct = 20_000
	maxModes   = 100_000
)

func open(ctx context.Context, m *ir.Model) (*language, error) {
	l := &language{ctx: ctx, meter: work.NewMeter(ctx), model: m}
	within := func(size int) context.Context {
		return work.WithLimits(ctx, work.Limits{Size: min(size, work.LimitsOf(ctx).Size)})
	}
	lowering := ctx
	if m.Kind == ir.KindIntersection {
		lowering = within(maxProduct)
	}
	g, err := ir.Lower(lowering, m, ir.Automatic)
	if exceeded(err) && m.Kind == ir.KindIntersection {
		return l, nil
	}
	if err != nil {
		return nil, err
	}
	if g.Source.Route == ir.Segments {
		if modes, err := ir.Lower(within(maxModes), m, ir.Modes); err == nil {
			g = modes
		}
	}
	l.reader, err = newReader(ctx, g)
	return l, err
}

func exceeded(err error) bool {
	_, ok := errors.AsType[*work.Exceeded](err)
	return ok
}

// has reports whether some word of the language fits p.
func (l *language) has(ctx context.Context, p pattern) (bool, error) {
	if err := ctx.Err(); err != nil {
		return false, err
	}
	if l.reader == nil {
		return intersectionHas(ctx, l.model, p)
	}
	g, err := restrict(ctx, l.reader.grammar, p)
	if err != nil {
		return false, err
	}
	return prover.Nonempty(ctx, g)
}

// Accepts reports whether word is in the language of m.
func Accepts(ctx context.Context, m *ir.Model, word []ir.Letter) (bool, error) {
	l, err := open(ctx, m)
	if err != nil {
		return false, err
	}
	return l.accepts(word)
}

func (l *language) accepts(word []ir.Letter) (bool, error) {
	if l.reader == nil {
		return l.has(l.ctx, pattern{prefix: word})
	}
	set, err := l.reader.start()
	for i := 0; i < len(word) && err == nil && len(set) > 0; i++ {
		set, err = l.reader.step(set, word[i])
	}
	switch {
	case errors.Is(err, errUnwieldy):
		return l.has(l.ctx, pattern{prefix: word})
	case err != nil:
		return false, err
	}
	return l.reader.accepting(set)
}
