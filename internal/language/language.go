// Package language tests, derives, lists, counts and samples the words of a model, exactly.
//
// Open gives a Language, which says whether it has a word and by which run. Slices gives
// the words of each length as a decision diagram; Words, Count, Total and Random give what
// their names say. There are three methods behind these:
//
//   - Read words letter by letter, and keep the set of configurations that the model can be
//     in. Prefixes with equal sets are one state of a deterministic automaton, built as needed.
//   - Ask whether any word fits a pattern, which is a question of emptiness. This stands in
//     where a set would be infinite or too large, and cuts off searches that lead nowhere.
//   - Build the slices of each nonterminal from the bottom up, as package slice does.
//
// Each is exponentially better than the others on some models, so two take turns: see race.
package language

import (
	"context"
	"errors"

	"github.com/zpump/zpump/internal/base/work"
	"github.com/zpump/zpump/internal/language/slice"
	"github.com/zpump/zpump/internal/search"
	"github.com/zpump/zpump/internal/search/effort"
	"github.com/zpump/zpump/ir"
)

// pattern stands for the words that start with prefix and have from least to most further letters.
type pattern struct {
	prefix      []ir.Letter
	least, most int
	loops       []loop // in the prefix, from left to right; only a reader's grammar can be held against these
}

const (
	// endless is the most of a pattern that has no upper limit.
	endless = -1
	// never is the cap on lengths.
	never = slice.Never
)

// job is what the parts of one computation share.
type job struct {
	ctx    context.Context
	meter  *work.Meter
	effort int // the configurations met lately, and questionEffort for each question
}

func newJob(ctx context.Context) *job { return &job{ctx: ctx, meter: work.NewMeter(ctx)} }

// Language is a model that is ready for questions about its words. It serves one goroutine.
type Language struct {
	*job
	model *ir.Model
	// reader is nil for an intersection whose product is not built, and for a machine with too many modes.
	reader *reader
}

// The sizes up to which an intersection is multiplied out, and to which modes are
// preferred to segments, which cannot be read letter by letter, or with many counters to questions.
const (
	maxProduct = 20_000
	maxModes   = 100_000
)

// Open prepares m. It pays to keep the result when there are many words to test.
func Open(ctx context.Context, m *ir.Model) (*Language, error) {
	l := &Language{job: newJob(ctx), model: m}
	lowering, route := ctx, ir.Automatic
	if m.Kind == ir.KindIntersection {
		lowering = work.WithSize(ctx, maxProduct)
	} else if len(m.BoundedCounters()) > effort.FewBounded {
		lowering, route = work.WithSize(ctx, maxModes), ir.Modes
	}
	g, err := ir.Lower(lowering, m, route)
	if exceeded(err) && lowering != ctx {
		return l, nil
	}
	if err != nil {
		return nil, err
	}
	if g.Source.Route == ir.Segments {
		if modes, err := ir.Lower(work.WithSize(ctx, maxModes), m, ir.Modes); err == nil {
			g = modes
		}
	}
	l.reader, err = newReader(l.job, g)
	return l, err
}

// under returns l for another computation, which has a context and configurations of its own.
func (l *Language) under(ctx context.Context) *Language {
	own := &Language{job: newJob(ctx), model: l.model}
	if l.reader != nil {
		own.reader = l.reader.fresh(own.job)
	}
	return own
}

func exceeded(err error) bool {
	_, ok := errors.AsType[*work.Exceeded](err)
	return ok
}

// has reports whether some word of the language fits p.
func (l *Language) has(ctx context.Context, p pattern) (bool, error) {
	if err := ctx.Err(); err != nil {
		return false, err
	}
	switch {
	case l.model.Kind == ir.KindIntersection && l.reader == nil:
		return intersectionHas(ctx, l.model, p)
	case l.reader == nil:
		return machineHas(ctx, l.model, p)
	}
	r, err := l.reader.restrict(ctx, p, false)
	if err != nil {
		return false, err
	}
	return search.Nonempty(ctx, r.Grammar)
}

// Accepts reports whether word is in the language of m.
func Accepts(ctx context.Context, m *ir.Model, word []ir.Letter) (bool, error) {
	l, err := Open(ctx, m)
	if err != nil {
		return false, err
	}
	return l.Accepts(ctx, word)
}

// Accepts reports whether word is in the language.
func (l *Language) Accepts(ctx context.Context, word []ir.Letter) (bool, error) {
	l = l.under(ctx)
	accepted, err := l.read(word)
	if errors.Is(err, errUnwieldy) {
		return l.has(ctx, pattern{prefix: word})
	}
	return accepted, err
}

// read is Accepts by sets of configurations.
func (l *Language) read(word []ir.Letter) (bool, error) {
	m, peek := l.machine(), func(int) {}
	if m == nil {
		return false, errUnwieldy
	}
	if r := l.reader; r != nil {
		peek = func(i int) { r.ahead = letterAt(word, i) }
	}
	peek(0)
	set, err := m.start()
	for i := 0; i < len(word) && err == nil && len(set) > 0; i++ {
		peek(i + 1)
		set, err = m.step(set, word[i])
	}
	if err != nil {
		return false, err
	}
	return m.accepting(set)
}

// machine turns prefixes into sets of configurations. Its start and step may return errUnwieldy.
type machine interface {
	start() (configSet, error)
	step(configSet, ir.Letter) (configSet, error)
	// accepting reports whether the prefix that led to a set is a word of the language.
	accepting(configSet) (bool, error)
	// fewestLetters returns a lower bound on the letters that a configuration still reads.
	fewestLetters(config) int
}

// machine returns nil if there are only questions.
func (l *Language) machine() machine {
	switch {
	case l.reader != nil:
		return l.reader
	case l.model.Kind == ir.KindIntersection:
		return newLockstep(l.job, l.model)
	}
	return nil
}

// plain reports whether the grammar has no counters and no guesses. Then every configuration leads to a word.
func (l *Language) plain() bool {
	return l.reader != nil && l.reader.grammar.Counters == 0 && l.reader.grammar.Guesses == nil
}

// longest returns a bound on the length of words, which is exact if the language is plain, or never.
func (l *Language) longest() int {
	if l.reader == nil {
		return never
	}
	return slice.Longest(&l.reader.grammar.CFG)
}
