// Package work carries what every stage needs besides its input: the size
// limits, a prompt way to notice cancellation, and an observer of progress.
// They travel in the context, so that one call's settings reach every stage.
package work

import (
	"context"
	"fmt"
	"io"
)

// Limits bounds what is read and built. A zero field means its default.
type Limits struct {
	FileBytes int // bytes in one input file
	Nesting   int // depth of parentheses, formulas and XML elements
	Digits    int // decimal digits in one number of a model
	Reversals int // the reversal bound of a model
	Size      int // productions, transitions, subsets or clauses in any one thing that is built
}

// Defaults are far above real use, and keep a run under about 2 GB of memory.
var Defaults = Limits{FileBytes: 128 << 20, Nesting: 1000, Digits: 10_000, Reversals: 10_000, Size: 4_000_000}

// Exceeded is the error for reaching a limit. It makes an answer unknown, never yes or no.
type Exceeded struct {
	What  string // what grew too large, in the plural: "productions"
	Limit int
	Flag  string // the command's flag that raises the limit, or ""
}

func (e *Exceeded) Error() string {
	text := fmt.Sprintf("more than %d %s", e.Limit, e.What)
	if e.Flag != "" {
		text += " (raise the limit with --" + e.Flag + ")"
	}
	return text
}

// Observer hears of a run's progress. Its methods may be called from several goroutines.
type Observer interface {
	// Stage says that the named stage starts and the one before it has ended.
	Stage(name string)
	// Count adds n to a named total, such as "clauses".
	Count(name string, n int)
	// Peak raises a named maximum, such as "width", to n.
	Peak(name string, n int)
	// Dump returns where to print the named stage's output, or nil.
	Dump(stage string) io.Writer
}

type (
	limitsKey   struct{}
	observerKey struct{}
)

// WithLimits returns a context that carries l.
func WithLimits(ctx context.Context, l Limits) context.Context {
	fill := func(field *int, fallback int) {
		if *field <= 0 {
			*field = fallback
		}
	}
	outer := LimitsOf(ctx)
	fill(&l.FileBytes, outer.FileBytes)
	fill(&l.Nesting, outer.Nesting)
	fill(&l.Digits, outer.Digits)
	fill(&l.Reversals, outer.Reversals)
	fill(&l.Size, outer.Size)
	return context.WithValue(ctx, limitsKey{}, l)
}

// LimitsOf returns the limits in force, with no zero field.
func LimitsOf(ctx context.Context) Limits {
	if l, ok := ctx.Value(limitsKey{}).(Limits); ok {
		return l
	}
	return Defaults
}

// WithObserver returns a context that carries o.
func WithObserver(ctx context.Context, o Observer) context.Context {
	return context.WithValue(ctx, observerKey{}, o)
}

// Observe returns the context's observer, or one that ignores everything.
func Observe(ctx context.Context) Observer {
	if o, ok := ctx.Value(observerKey{}).(Observer); ok {
		return o
	}
	return deaf{}
}

type deaf struct{}

func (deaf) Stage(string)          {}
func (deaf) Count(string, int)     {}
func (deaf) Peak(string, int)      {}
func (deaf) Dump(string) io.Writer { return nil }

// Meter polls a context cheaply enough for inner loops. It serves one goroutine.
type Meter struct {
	ctx   context.Context
	size  int
	ticks uint
	growth
}

// NewMeter returns a meter for ctx and its limits.
func NewMeter(ctx context.Context) *Meter { return &Meter{ctx: ctx, size: LimitsOf(ctx).Size} }

// Tick returns the context's error, looking at it once in 256 calls.
func (m *Meter) Tick() error {
	if m.ticks++; m.ticks%256 != 0 {
		return nil
	}
	return m.ctx.Err()
}

// Grow is Tick for a loop that builds something, which now has n of what.
// It also fails while there is still memory, if the next growth of the loop's lists would find none.
func (m *Meter) Grow(n int, what string) error {
	if n > m.size {
		return &Exceeded{What: what, Limit: m.size, Flag: "max-size"}
	}
	if m.items++; m.items%itemsPerLook == 0 {
		if err := m.lookAhead(); err != nil {
			return err
		}
	}
	return m.Tick()
}

// Total is the size so far of something that is built in many places. It keeps the first
// limit or cancellation that it meets, and from then on what is built is worthless.
type Total struct {
	meter *Meter
	what  string
	n     int
	err   error
}

// NewTotal returns a total of no items, under ctx and its limits. what names the items, in the plural.
func NewTotal(ctx context.Context, what string) *Total {
	return &Total{meter: NewMeter(ctx), what: what}
}

// Grow accounts for n more items, and reports whether building may go on.
func (t *Total) Grow(n int) bool {
	if t.n += n; t.err == nil {
		t.err = t.meter.Grow(t.n, t.what)
	}
	return t.err == nil
}

// Err returns why Grow has refused, or nil.
func (t *Total) Err() error { return t.err }
