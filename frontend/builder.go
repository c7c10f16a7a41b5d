package frontend

import (
	"slices"

	"github.com/zpump/zpump/internal/base/num"
	"github.com/zpump/zpump/ir"
)

// builder assembles a model for the reader of any format.
// Until finish, the letters in rules and productions are labels (see labels).
type builder struct {
	*source
	model        ir.Model
	labels       labels
	counters     names[ir.Counter]
	stack        names[ir.StackSymbol]
	nonterminals names[ir.Nonterminal]

	automaton ir.Automaton // the one being read; endAutomaton completes it
	states    names[ir.State]

	words   slab[ir.Letter]
	bodies  slab[ir.Symbol]
	ops     slab[ir.Op]
	effects slab[num.Term[ir.Counter]]
}

func newBuilder(s *source, alphabet []string) *builder {
	b := &builder{source: s}
	for _, entry := range alphabet {
		b.declareOption(entry)
	}
	return b
}

// state returns the current automaton's state that t names.
func (b *builder) state(t *token) ir.State {
	q := b.states.of(t.text)
	b.grow(t.at, int(q), "states")
	return q
}

// addRule adds r to the current automaton, with its own copies of the word, operations and effect.
func (b *builder) addRule(at int, r ir.Rule) {
	b.grow(at, len(b.model.Rules)+1, "transitions")
	r.Word, r.Ops, r.Effect = b.words.keep(r.Word), b.ops.keep(r.Ops), b.effects.keep(r.Effect)
	b.model.Rules = append(b.model.Rules, r)
}

// addProduction adds a production, with its own copies of the body and effect.
func (b *builder) addProduction(at int, p ir.SourceProduction) {
	b.grow(at, len(b.model.Productions)+1, "productions")
	p.Body, p.Effect = b.bodies.keep(p.Body), b.effects.keep(p.Effect)
	b.model.Productions = append(b.model.Productions, p)
}

// endAutomaton adds the current automaton to the model, and starts an empty one.
func (b *builder) endAutomaton() {
	a := b.automaton
	slices.Sort(a.Final)
	a.Final, a.States, a.End = slices.Compact(a.Final), b.states.finish(), ir.RuleID(len(b.model.Rules))
	b.model.Automata = append(b.model.Automata, a)
	b.automaton, b.states = ir.Automaton{First: a.End}, names[ir.State]{}
}

// finish returns the model, with letters in place of labels.
func (b *builder) finish() *ir.Model {
	b.resolveLabels()
	m := b.model
	m.Counters, m.Stack, m.Nonterminals = b.counters.finish(), b.stack.finish(), b.nonterminals.finish()
	return &m
}

// slab stores many short slices in few allocations.
type slab[T any] struct{ chunk []T }

// keep returns a copy of items, or nil if there are none.
func (s *slab[T]) keep(items []T) []T {
	if len(items) == 0 {
		return nil
	}
	if len(s.chunk)+len(items) > cap(s.chunk) {
		s.chunk = make([]T, 0, max(len(items), min(2*cap(s.chunk)+32, 1<<14)))
	}
	start := len(s.chunk)
	s.chunk = append(s.chunk, items...)
	return slices.Clip(s.chunk[start:])
}
