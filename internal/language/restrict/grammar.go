package restrict

import (
	"slices"

	"github.com/zpump/zpump/internal/base/graph"
	"github.com/zpump/zpump/ir"
)

// The product with a grammar is the triple construction of Bar-Hillel, Perles and Shamir.
// It runs Earley's parser on the automaton, and then writes the parse forest out as a grammar.

// goal is a nonterminal that is to be derived from a state of the filter.
type goal struct {
	of   ir.Nonterminal
	from ir.State
	// last says that nothing follows it in the word. Then it ends in the state accepted,
	// so that a right-linear grammar needs only pairs, and stays right-linear.
	last bool
}

// accepted stands for every final state.
const accepted ir.State = -1

// call is what is known of a goal.
type call struct {
	goal
	spans   []*span
	waiting []*item // have it next in their bodies
}

// span is a goal with a state in which it can end: a nonterminal of the product.
type span struct {
	of       ir.Nonterminal
	to       ir.State
	complete []*item
}

// place is a production of a goal, matched up to dot with the filter in some state.
type place struct {
	call       *call
	production ir.RuleID // NoRule in the key of a span
	dot        int32
	at         ir.State
}

// item is a place with all the ways to reach it. At the start of a body it has none.
type item struct {
	place
	ways []way
}

// way leads from an item past one nonterminal, or else past all the letters that come next.
type way struct {
	before *item
	child  *span
	effect ir.Effect // of the letters
}

type parser struct {
	*builder
	f      *filter
	byHead graph.Lists[ir.Nonterminal, ir.RuleID]
	calls  map[goal]*call
	items  map[place]*item
	spans  map[place]*span
	todo   []*item

	heads     map[*span]ir.Nonterminal
	prefixes  map[*item]ir.Nonterminal // of items with several ways
	unwritten []func()
}

func (b *builder) multiplyGrammar(f *filter) {
	p := &parser{
		builder: b, f: f, calls: map[goal]*call{}, items: map[place]*item{}, spans: map[place]*span{},
		heads: map[*span]ir.Nonterminal{}, prefixes: map[*item]ir.Nonterminal{},
	}
	p.byHead = graph.Group(len(b.m.Nonterminals), func(add func(ir.Nonterminal, ir.RuleID)) {
		for id, production := range b.m.Productions {
			add(production.Head, ir.RuleID(id))
		}
	})
	// With one state, and that final, telling last goals apart would only double the grammar.
	start := p.call(goal{b.m.Start, f.Start, len(f.States) > 1 || !f.final[0]})
	for i := 0; i < len(p.todo) && b.size.Grow(0); i++ {
		p.advance(p.todo[i])
	}
	whole := &span{of: b.m.Start}
	if len(start.spans) > 0 {
		whole = start.spans[0]
	}
	b.out.Start = p.head(whole)
	for i := 0; i < len(p.unwritten) && b.size.Grow(0); i++ {
		p.unwritten[i]()
	}
}

func (p *parser) call(g goal) *call {
	c := p.calls[g]
	if c == nil {
		c = &call{goal: g}
		p.calls[g] = c
		for _, id := range p.byHead.Of(g.of) {
			p.todo = append(p.todo, &item{place: place{c, id, 0, g.from}})
		}
		p.size.Grow(len(p.byHead.Of(g.of)))
	}
	return c
}

// advance acts on what follows the dot of a new item.
func (p *parser) advance(it *item) {
	rest := p.m.Productions[it.production].Body[it.dot:]
	switch {
	case len(rest) == 0:
		p.complete(it)
	case rest[0].IsLetter():
		var word []ir.Letter
		for len(word) < len(rest) && rest[len(word)].IsLetter() {
			word = append(word, rest[len(word)].Letter())
		}
		for _, passage := range p.f.read(it.at, word) {
			p.reach(len(word), passage.to, way{before: it, effect: passage.effect})
		}
	default:
		c := p.call(goal{rest[0].Nonterminal(), it.at, it.call.last && len(rest) == 1})
		c.waiting = append(c.waiting, it)
		for _, s := range c.spans {
			p.reach(1, s.to, way{before: it, child: s})
		}
	}
}

// reach records a way that passes so many symbols and ends in a state.
func (p *parser) reach(symbols int, to ir.State, w way) {
	at := place{w.before.call, w.before.production, w.before.dot + int32(symbols), to}
	it := p.items[at]
	if it == nil {
		it = &item{place: at}
		p.items[at], p.todo = it, append(p.todo, it)
	}
	it.ways = append(it.ways, w)
	p.size.Grow(1)
}

func (p *parser) complete(it *item) {
	c, to := it.call, it.at
	if c.last {
		if to != accepted && !p.f.final[to] {
			return
		}
		to = accepted
	}
	key := place{call: c, production: ir.NoRule, at: to}
	s := p.spans[key]
	if s == nil {
		s = &span{of: c.of, to: to}
		p.spans[key], c.spans = s, append(c.spans, s)
		for _, caller := range c.waiting {
			p.reach(1, to, way{before: caller, child: s})
		}
	}
	s.complete = append(s.complete, it)
}

// nonterminal adds one with the name of like, whose productions write adds later.
func (p *parser) nonterminal(like ir.Nonterminal, write func(ir.Nonterminal)) ir.Nonterminal {
	x := ir.Nonterminal(len(p.out.Nonterminals))
	p.out.Nonterminals = append(p.out.Nonterminals, p.m.Nonterminals[like])
	p.unwritten = append(p.unwritten, func() { write(x) })
	return x
}

// head returns the nonterminal of a span.
func (p *parser) head(s *span) ir.Nonterminal {
	x, ok := p.heads[s]
	if !ok {
		x = p.nonterminal(s.of, func(x ir.Nonterminal) {
			slices.SortStableFunc(s.complete, func(a, b *item) int { return int(a.production - b.production) })
			for _, it := range s.complete {
				p.write(x, it, it.production)
			}
		})
		p.heads[s] = x
	}
	return x
}

// prefix returns the nonterminal that derives an item's body up to its dot.
func (p *parser) prefix(it *item) ir.Nonterminal {
	x, ok := p.prefixes[it]
	if !ok {
		x = p.nonterminal(it.call.of, func(x ir.Nonterminal) { p.write(x, it, ir.NoRule) })
		p.prefixes[it] = x
	}
	return x
}

// write adds a production of head for each way to an item. They fire origin, unless that is NoRule.
func (p *parser) write(head ir.Nonterminal, it *item, origin ir.RuleID) {
	var like ir.SourceProduction
	if origin != ir.NoRule {
		like = p.m.Productions[origin]
	}
	like.Head = head
	if it.dot == 0 {
		p.addProduction(origin, like)
	}
	for _, w := range it.ways {
		production := like
		production.Body = nil // backwards at first
		for end := it.dot; ; end, w = w.before.dot, w.before.ways[0] {
			if w.child != nil {
				production.Body = append(production.Body, p.head(w.child).Symbol())
			} else {
				for _, s := range slices.Backward(p.m.Productions[it.production].Body[w.before.dot:end]) {
					production.Body = append(production.Body, s)
				}
				production.Effect = production.Effect.Add(w.effect)
			}
			if len(w.before.ways) != 1 {
				break
			}
		}
		if w.before.dot > 0 {
			production.Body = append(production.Body, p.prefix(w.before).Symbol())
		}
		slices.Reverse(production.Body)
		p.addProduction(origin, production)
	}
}
