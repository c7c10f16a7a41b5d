package ir

import (
	"context"
	"errors"
	"math"
	"slices"

	"github.com/zpump/zpump/internal/base/cnf"
	"github.com/zpump/zpump/internal/base/work"
	"github.com/zpump/zpump/internal/num"
)

// errTooManyModes says that the route Modes has used up its budget.
var errTooManyModes = errors.New("too many modes")

const noNonterminal Nonterminal = -1

// builder collects a grammar: first the machine's part, then the ending that
// every derivation runs once, after the machine.
//
// Until finish, the grammar's first counters are those of the model, and hold their values.
type builder struct {
	model   *Model
	g       *Grammar
	bounded []*boundedCounter
	slack   Effect      // of a loop that a View adds to the ending
	end     Nonterminal // where the machine's part hands over, if it needs an ending

	// The first nonterminals have the model's own names. The other names are made on demand.
	ownNames []string
	more     []meaning

	symbols []Symbol // spare room for bodies

	meter  *work.Meter
	size   int   // of the grammar so far
	effort int   // spent on the search for useful nonterminals
	budget int   // for effort
	err    error // the first failure; from then on nothing is added
}

// meaning is what a nonterminal that the lowering makes stands for.
type meaning struct {
	name     func() string
	memories []memory // those that it starts and ends with
}

// label is what a production carries besides its symbols.
type label struct {
	effect Effect
	guard  []cnf.Lit
	steps  []Step
}

func newBuilder(ctx context.Context, m *Model) *builder {
	source := &Source{Model: m, Route: Modes, Counters: slices.Clone(m.Counters)}
	return &builder{
		model: m, g: &Grammar{CFG: CFG{Alphabet: m.Alphabet}, Source: source},
		end: noNonterminal, meter: work.NewMeter(ctx), budget: math.MaxInt,
	}
}

// grow notes that the grammar gets larger by about n productions, and reports whether to go on.
func (b *builder) grow(n int) bool {
	if b.size += n; b.err == nil {
		b.err = b.meter.Grow(b.size, "productions")
	}
	return b.err == nil
}

// spend notes n steps of search that take memory, and reports whether to go on.
func (b *builder) spend(n int) bool {
	switch b.effort += n; {
	case b.err != nil:
	case b.effort > b.budget:
		b.err = errTooManyModes
	default:
		b.err = b.meter.Grow(b.effort, "states and transitions")
	}
	return b.err == nil
}

// adopt starts the grammar with a nonterminal for each name, and room for so many productions.
func (b *builder) adopt(names []string, start Nonterminal, productions int) {
	g := b.g
	b.ownNames, g.Nonterminals, g.Start = names, len(names), start
	g.Productions = make([]Production, 0, productions)
	g.Effects = make([]Effect, 0, productions)
	g.Source.Steps = make([][]Step, 0, productions)
}

func (b *builder) nonterminal(name func() string, memories ...memory) Nonterminal {
	b.more = append(b.more, meaning{name, memories})
	b.g.Nonterminals++
	return Nonterminal(b.g.Nonterminals - 1)
}

func (b *builder) named(name string) Nonterminal {
	return b.nonterminal(func() string { return name })
}

// ending returns the nonterminal that derives the ending.
func (b *builder) ending() Nonterminal {
	if b.end == noNonterminal {
		b.end = b.named("accept")
	}
	return b.end
}

func (b *builder) counter(name string) Counter {
	b.g.Source.Counters = append(b.g.Source.Counters, name)
	return Counter(len(b.g.Source.Counters) - 1)
}

// add adds head → body and returns its number.
func (b *builder) add(head Nonterminal, l label, body ...Symbol) ProductionID {
	b.write(head, l, nil, body)
	return ProductionID(len(b.g.Productions) - 1)
}

// read adds head → w rest for each word w that r can read.
func (b *builder) read(head Nonterminal, r *Rule, l label, rest ...Symbol) {
	if len(r.OneOf) == 0 {
		b.write(head, l, r.Word, rest)
	}
	for i := range r.OneOf {
		b.write(head, l, r.OneOf[i:i+1], rest)
	}
}

func (b *builder) write(head Nonterminal, l label, word []Letter, rest []Symbol) {
	n := len(word) + len(rest)
	if !b.grow(1 + n/32) {
		return
	}
	if len(b.symbols) < n {
		b.symbols = make([]Symbol, max(n, min(b.size, 1<<14)))
	}
	body := b.symbols[:n:n]
	b.symbols = b.symbols[n:]
	for i, a := range word {
		body[i] = a.Symbol()
	}
	copy(body[len(word):], rest)
	g := b.g
	g.Productions = append(g.Productions, Production{head, body})
	g.Effects, g.Source.Steps = append(g.Effects, l.effect), append(g.Source.Steps, l.steps)
	if g.Guesses != nil {
		g.Guards = append(g.Guards, l.guard)
	}
}

// finish trims the machine's part, adds the ending and drops unused counters.
func (b *builder) finish() (*Grammar, error) {
	if b.end != noNonterminal {
		b.add(b.end, label{}) // stands for the ending while trimming
	}
	if b.err != nil {
		return nil, b.err
	}
	b.keep(b.g.Useful(nil))
	if g := b.g; b.end != noNonterminal && len(g.Productions) > 0 {
		last := len(g.Productions) - 1
		b.end = g.Productions[last].Head
		g.Productions, g.Effects, g.Source.Steps = g.Productions[:last], g.Effects[:last], g.Source.Steps[:last]
		if g.Guesses != nil {
			g.Guards = g.Guards[:last]
		}
		signs := b.signs()
		b.addCarries(signs)
		if !b.addAcceptance(signs) {
			b.keep(make([]bool, len(g.Productions)))
		}
	}
	b.dropUnusedCounters()
	if b.err != nil {
		return nil, b.err
	}
	own, more := b.ownNames, b.more
	b.g.Source.Name = func(x Nonterminal) string {
		if int(x) < len(own) {
			return own[x]
		}
		return more[int(x)-len(own)].name()
	}
	return b.g, nil
}

// keep drops the productions that are not marked, as if they had never been added.
func (b *builder) keep(marked []bool) {
	g := b.g.Select(marked)
	if g == b.g {
		return
	}
	steps := g.Source.Steps
	for id, old := range g.Origin {
		steps[id] = steps[old]
	}
	own := make([]string, 0, min(len(b.ownNames), g.Nonterminals))
	var more []meaning
	for _, old := range g.NonterminalOrigin {
		if int(old) < len(b.ownNames) {
			own = append(own, b.ownNames[old])
		} else {
			more = append(more, b.more[int(old)-len(b.ownNames)])
		}
	}
	g.Source.Steps, g.Origin, g.NonterminalOrigin = steps[:len(g.Productions)], nil, nil
	b.g, b.ownNames, b.more = g, own, more
}

// directions is a set of the ways in which something moves.
type directions struct{ up, down bool }

func (d directions) moves() bool { return d.up || d.down }

// signs says how the productions so far move each counter.
func (b *builder) signs() []directions {
	signs := make([]directions, len(b.g.Source.Counters))
	for _, e := range b.g.Effects {
		for _, t := range e {
			if t.Coef.Sign() > 0 {
				signs[t.At].up = true
			} else {
				signs[t.At].down = true
			}
		}
	}
	return signs
}

// substitute replaces each counter c by columns[c] in the effects of the first n productions.
func (b *builder) substitute(n int, columns []Effect) {
	for id, e := range b.g.Effects[:n] {
		size := 0
		for _, t := range e {
			size += len(columns[t.At])
		}
		if !b.grow(max(size-len(e), 0) / 4) {
			return
		}
		terms := make(Effect, 0, size)
		for _, t := range e {
			for _, u := range columns[t.At] {
				terms = append(terms, num.Term[Counter]{At: u.At, Coef: u.Coef.Mul(t.Coef)})
			}
		}
		b.g.Effects[id] = num.Collect(terms)
	}
}

func (b *builder) dropUnusedCounters() {
	source := b.g.Source
	var names []string
	columns := make([]Effect, len(source.Counters))
	for c, sign := range b.signs() {
		if sign.moves() {
			columns[c] = num.Unit(Counter(len(names)), num.One)
			names = append(names, source.Counters[c])
		}
	}
	if len(names) < len(source.Counters) {
		b.substitute(len(b.g.Effects), columns)
	}
	source.Counters, b.g.Counters = names, len(names)
}
