package flat

import (
	"context"
	"slices"

	"github.com/zpump/zpump/internal/base/work"
	"github.com/zpump/zpump/internal/num"
	"github.com/zpump/zpump/ir"
)

type (
	// State is a state of a Reader. The start is 0.
	State int32
	// Mark names edges or ends of a Reader that are counted together.
	Mark int32
	// Vector says how often each mark is passed.
	Vector = num.Vec[Mark]
)

// NoMark is the mark of what is not counted.
const NoMark Mark = -1

// Reader is a deterministic automaton with marks. It may make its states as they are asked for.
type Reader interface {
	// Read follows the edge for a letter, or reports that there is none.
	Read(from State, a ir.Letter) (to State, mark Mark, ok bool)
	// End reports whether a word may end in a state.
	End(at State) (mark Mark, ok bool)
}

// Product has one derivation for each derivation of a grammar whose word a Reader accepts,
// with the same word, effect and guards.
type Product struct {
	// Grammar is trimmed and has no Source. It is right-linear if the given grammar is.
	Grammar *ir.Grammar
	// Vectors says, by production, which marks the Reader passes on the letters of its body.
	Vectors []Vector
}

// Vector returns the vector of a derivation's word, or what a flow adds to it.
func (p *Product) Vector(x ir.Counts) Vector {
	var terms Vector
	for _, t := range x {
		terms = append(terms, p.Vectors[t.At].Scale(t.Coef)...)
	}
	return num.Collect(terms)
}

// Multiply returns the product of g with r. It builds only the triples of a state, a
// nonterminal and a state that an Earley parser would meet, so its size does not depend on the lengths of words.
func Multiply(ctx context.Context, g *ir.Grammar, r Reader) (*Product, error) {
	m := &multiplier{
		from: g, reader: r, byHead: g.ByHead().Of, calls: map[goal]*call{}, names: map[position]ir.Nonterminal{},
		out: &ir.Grammar{CFG: ir.CFG{Alphabet: g.Alphabet}, Counters: g.Counters, Guesses: g.Guesses},
	}
	m.out.Start = m.call(goal{g.Start, 0, true}).whole
	for meter, met := work.NewMeter(ctx), 0; len(m.todo) > 0; met++ {
		if err := meter.Grow(max(met, len(m.todo), len(m.vectors)), "productions"); err != nil {
			return nil, err
		}
		it := m.todo[len(m.todo)-1]
		m.todo = m.todo[:len(m.todo)-1]
		m.advance(it)
	}
	trimmed := *m.out.Select(m.out.Useful(nil))
	p := &Product{Grammar: &trimmed, Vectors: make([]Vector, len(trimmed.Productions))}
	for id := range p.Vectors {
		p.Vectors[id] = m.vectors[trimmed.Original(ir.ProductionID(id))]
	}
	trimmed.Origin, trimmed.NonterminalOrigin = nil, nil
	return p, nil
}

// multiplier is the work of Multiply.
type multiplier struct {
	from   *ir.Grammar
	byHead func(ir.Nonterminal) []ir.ProductionID
	reader Reader
	calls  map[goal]*call
	names  map[position]ir.Nonterminal // of a part of a body or, with NoProduction, of a whole one
	todo   []item

	out     *ir.Grammar
	vectors []Vector
}

// goal is a nonterminal whose word starts in a state.
type goal struct {
	of    ir.Nonterminal
	start State
	// last says that nothing follows in the whole derivation. Then the state at
	// the end need not be named, so a right-linear grammar needs pairs and no triples.
	last bool
}

// call is what is known of a goal.
type call struct {
	goal
	whole   ir.Nonterminal // for a last goal
	ends    []ending       // for another
	waiting []item
}

// ending is the nonterminal of the product for a goal's words that end in a state.
type ending struct {
	at State
	as ir.Nonterminal
}

// position is a place in a production of a goal, and the state there.
type position struct {
	call       *call
	production ir.ProductionID
	dot        int
	at         State
}

// item is a position, and what stands for the body up to there.
type item struct {
	position
	body     []ir.Symbol
	children int    // in body
	marks    Vector // on the letters of body, not yet collected
}

func (m *multiplier) call(g goal) *call {
	c := m.calls[g]
	if c == nil {
		c = &call{goal: g}
		if m.calls[g] = c; g.last {
			c.whole = m.fresh()
		}
		for _, id := range slices.Backward(m.byHead(g.of)) {
			m.todo = append(m.todo, item{position: position{c, id, 0, g.start}})
		}
	}
	return c
}

// advance reads the letters that come next in it, and acts on what follows them.
func (m *multiplier) advance(it item) {
	body := m.from.Productions[it.production].Body
	it.body, it.marks = slices.Clip(it.body), slices.Clone(it.marks)
	for ; it.dot < len(body) && body[it.dot].IsLetter(); it.dot++ {
		to, mark, ok := m.reader.Read(it.at, body[it.dot].Letter())
		if !ok {
			return
		}
		it.at, it.body = to, append(it.body, body[it.dot])
		it.pass(mark)
	}
	switch {
	case it.dot == len(body) && it.call.last:
		if mark, ok := m.reader.End(it.at); ok {
			it.pass(mark)
			m.emit(it.call.whole, it, it.production)
		}
	case it.dot == len(body):
		as, fresh := m.name(position{it.call, ir.NoProduction, 0, it.at})
		if m.emit(as, it, it.production); fresh {
			it.call.ends = append(it.call.ends, ending{it.at, as})
			for _, caller := range it.call.waiting {
				m.resume(caller, ending{it.at, as})
			}
		}
	case it.children > 1: // a third child would multiply the productions once more
		as, fresh := m.name(it.position)
		if m.emit(as, it, ir.NoProduction); fresh {
			m.todo = append(m.todo, item{position: it.position, body: []ir.Symbol{as.Symbol()}, children: 1})
		}
	case it.dot == len(body)-1 && it.call.last:
		it.body = append(it.body, m.call(goal{body[it.dot].Nonterminal(), it.at, true}).whole.Symbol())
		m.emit(it.call.whole, it, it.production)
	default:
		child := m.call(goal{body[it.dot].Nonterminal(), it.at, false})
		child.waiting = append(child.waiting, it)
		for _, end := range child.ends {
			m.resume(it, end)
		}
	}
}

func (it *item) pass(mark Mark) {
	if mark != NoMark {
		it.marks = append(it.marks, num.Term[Mark]{At: mark, Coef: num.One})
	}
}

// resume moves an item past a child.
func (m *multiplier) resume(it item, child ending) {
	it.dot, it.at, it.children = it.dot+1, child.at, it.children+1
	it.body = append(slices.Clip(it.body), child.as.Symbol())
	m.todo = append(m.todo, it)
}

func (m *multiplier) name(p position) (as ir.Nonterminal, fresh bool) {
	as, known := m.names[p]
	if !known {
		as = m.fresh()
		m.names[p] = as
	}
	return as, !known
}

func (m *multiplier) fresh() ir.Nonterminal {
	m.out.Nonterminals++
	return ir.Nonterminal(m.out.Nonterminals - 1)
}

// emit adds a production for an item, with the effect and guard of like unless that is NoProduction.
func (m *multiplier) emit(head ir.Nonterminal, it item, like ir.ProductionID) {
	out, last := m.out, len(m.vectors)
	out.Productions, out.Effects = append(out.Productions, ir.Production{Head: head, Body: it.body}), append(out.Effects, nil)
	m.vectors = append(m.vectors, num.Collect(it.marks))
	if m.from.Guards != nil {
		out.Guards = append(out.Guards, nil)
	}
	if like == ir.NoProduction {
		return
	}
	if out.Effects[last] = m.from.Effects[like]; m.from.Guards != nil {
		out.Guards[last] = m.from.Guards[like]
	}
}
