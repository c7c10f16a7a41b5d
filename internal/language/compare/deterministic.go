package compare

import (
	"cmp"
	"context"
	"errors"

	"github.com/zpump/zpump/internal/language/flat"
	"github.com/zpump/zpump/internal/num"
	"github.com/zpump/zpump/ir"
)

// byDeterministic decides the inclusion in a machine without a stack whose counters each word fixes.
func (c *inclusion) byDeterministic(ctx context.Context) (f finding, err error) {
	switch m := c.outer.model; {
	case c.outer.grammar.Counters == 0:
		return finding{}, nil
	case len(m.BoundedCounters()) > 0:
		f, err = c.byComplement(ctx)
	default:
		f, err = c.byEffects(ctx)
	}
	if errors.Is(err, errNondeterministic) {
		return finding{}, nil
	}
	return f, err
}

// byEffects is byDeterministic for integer counters. Whether the outer side has a word then depends
// only on the effect of reading it and on the threads that are left. That pair is the word's vector.
func (c *inclusion) byEffects(ctx context.Context) (finding, error) {
	outer, err := automatonOf(ctx, c.outer.grammar)
	if outer == nil || err != nil {
		return finding{}, err
	}
	r := &tracker{subsets: newSubsets(ctx, outer), counters: c.outer.grammar.Counters, marks: map[string]flat.Mark{}, ends: map[string]flat.Mark{}}
	product, err := flat.Multiply(ctx, c.inner.grammar, r)
	if err = cmp.Or(r.failure(), err); err != nil {
		return finding{}, err
	}
	for id, marks := range product.Vectors {
		product.Vectors[id] = nil
		for _, t := range marks {
			product.Vectors[id] = num.Combine(num.One, product.Vectors[id], t.Coef, r.vectors[t.At])
		}
	}
	return missingVector(ctx, product, r.accepted(), r.counters+len(r.endings))
}

// tracker is a flat.Reader of all words, whose marks stand for vectors. A vector has a coordinate
// for each counter, and then one for each set of threads with which a word can end.
type tracker struct {
	*subsets
	counters    int
	vectors     []flat.Vector // by mark
	endings     [][]thread    // by coordinate after the counters
	marks, ends map[string]flat.Mark
}

func (r *tracker) mark(v flat.Vector) flat.Mark {
	key := v.Key()
	if _, ok := r.marks[key]; !ok {
		r.marks[key], r.vectors = flat.Mark(len(r.vectors)), append(r.vectors, v)
	}
	return r.marks[key]
}

func (r *tracker) Read(from flat.State, a ir.Letter) (flat.State, flat.Mark, bool) {
	m := r.read(from, a)
	return m.to, r.mark(vectorOf(m.effect, num.One)), r.failure() == nil
}

func (r *tracker) End(at flat.State) (flat.Mark, bool) {
	threads := r.subsets.endings(at)
	_, key := keyOf(threads)
	if _, ok := r.ends[key]; !ok {
		r.ends[key], r.endings = r.mark(r.ending(len(r.endings))), append(r.endings, threads)
	}
	return r.ends[key], true
}

func (r *tracker) ending(i int) flat.Vector { return num.Unit(flat.Mark(r.counters+i), num.One) }

func vectorOf(effect ir.Effect, times num.Int) (v flat.Vector) {
	for _, t := range effect {
		v = append(v, num.Term[flat.Mark]{At: flat.Mark(t.At), Coef: t.Coef.Mul(times)})
	}
	return v
}

// accepted returns a grammar of the vectors of accepted words: those that a thread's offset and a silent path bring to zero.
func (r *tracker) accepted() *flat.Product {
	start, less := ir.Nonterminal(len(r.edges)), num.One.Neg()
	g := &ir.Grammar{CFG: ir.CFG{Nonterminals: len(r.edges) + 1, Start: start}}
	p := &flat.Product{Grammar: g}
	add := func(head ir.Nonterminal, v flat.Vector, body ...ir.Symbol) {
		g.Productions, g.Effects = append(g.Productions, ir.Production{Head: head, Body: body}), append(g.Effects, nil)
		p.Vectors = append(p.Vectors, v)
	}
	for i, threads := range r.endings {
		for _, t := range threads {
			add(start, vectorOf(t.offset, less).Add(r.ending(i)), ir.Symbol(t.at))
		}
	}
	for from, edges := range r.edges {
		for _, e := range edges {
			if !r.live[from] {
				add(ir.Nonterminal(from), vectorOf(e.effect, less), ir.Symbol(e.to))
			}
		}
	}
	add(ir.Nonterminal(endState), nil)
	return p
}
