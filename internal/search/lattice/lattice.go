// Package lattice reasons about the productions of a Z-grammar that may be used
// any integer number of times, even a negative one. Their effects then form a
// lattice, and what is left for the other productions is a few equations and congruences.
package lattice

import (
	"context"
	"iter"
	"slices"

	"github.com/zpump/zpump/internal/base/work"
	"github.com/zpump/zpump/internal/kernel/cases"
	"github.com/zpump/zpump/internal/num"
	"github.com/zpump/zpump/ir"
)

// Lattice is the set of effects of integer flows over the free productions.
//
// One chosen tree for each nonterminal takes care of the flow equations: a
// production, plus its children's trees, less its head's tree, is a flow, and
// these flows generate all.
type Lattice struct {
	// Forms say when an effect is in the lattice: when each of these rows, which have no potentials, is 0 on it.
	Forms []cases.Row

	g       *ir.Grammar
	first   []ir.ProductionID // starts each nonterminal's tree
	order   []ir.Nonterminal  // the nonterminals that have a tree, children first
	leaves  []ir.Nonterminal
	tree    []ir.Effect // the effect of each nonterminal's tree
	touched []bool      // the counters that a free production moves
	basis   basis
}

// New returns the lattice of the productions marked free; nil marks all. By these
// productions, each of their nonterminals must derive either a word or exactly
// one leaf, and a production's children must lead to the same leaf as its head.
func New(ctx context.Context, g *ir.Grammar, free []bool, leaves []ir.Nonterminal) (*Lattice, error) {
	l := &Lattice{g: g, leaves: leaves, tree: make([]ir.Effect, g.Nonterminals), touched: make([]bool, g.Counters),
		basis: basis{rows: make([]generator, g.Counters)}}
	l.first, l.order = g.Productive(free, leaves...)
	rank := 0
	for id, effect := range g.Effects {
		if free == nil || free[id] {
			for _, t := range effect {
				if !l.touched[t.At] {
					l.touched[t.At], rank = true, rank+1
				}
			}
		}
	}
	meter, terms := work.NewMeter(ctx), 0
	for _, x := range l.order[len(leaves):] {
		l.tree[x] = g.Effects[l.first[x]]
		for _, child := range g.Productions[l.first[x]].Children() {
			l.tree[x] = l.tree[x].Add(l.tree[child])
		}
		if len(g.Effects[l.first[x]]) > 0 {
			terms += len(l.tree[x]) / 8
		}
		if err := meter.Grow(terms, "blocks of lattice entries"); err != nil {
			return nil, err
		}
	}
	var cycle, spare ir.Effect
	for id := range loopsFirst(g, free) {
		p := g.Productions[id]
		if l.basis.units == rank {
			break // the lattice has every vector
		}
		if l.first[p.Head] == id {
			continue
		}
		if err := meter.Tick(); err != nil {
			return nil, err
		}
		cycle = append(cycle[:0], g.Effects[id]...)
		head := l.tree[p.Head]
		for _, x := range p.Children() {
			if shared(head, l.tree[x]) {
				head = nil
			} else {
				cycle, spare = num.AppendCombined(spare[:0], num.One, cycle, num.One, l.tree[x]), cycle
			}
		}
		cycle, spare = num.AppendCombined(spare[:0], num.One, cycle, num.One.Neg(), head), cycle
		if !l.basis.contains(cycle) {
			if err := l.basis.insert(ctx, generator{slices.Clone(cycle), num.Unit(id, num.One)}); err != nil {
				return nil, err
			}
		}
	}
	l.Forms = l.basis.forms()
	return l, nil
}

// loopsFirst yields the marked productions (nil: all), starting with those that are a pump by themselves.
// Witnesses that are built from the earliest ones are then short.
func loopsFirst(g *ir.Grammar, marked []bool) iter.Seq[ir.ProductionID] {
	return func(yield func(ir.ProductionID) bool) {
		for _, loops := range []bool{true, false} {
			for id, p := range g.Productions {
				if (marked == nil || marked[id]) && slices.Contains(p.Body, p.Head.Symbol()) == loops && !yield(ir.ProductionID(id)) {
					return
				}
			}
		}
	}
}

// shared reports whether two vectors are the same storage, which is a quick way to know that they are equal.
func shared(v, w ir.Effect) bool { return len(v) == len(w) && (len(v) == 0 || &v[0] == &w[0]) }

// row gives a form the potentials that make every free production's value 0.
func (l *Lattice) row(form cases.Row) cases.Row {
	weights := make([]num.Int, l.g.Counters)
	form.Counters.AddTo(weights, num.One)
	for x, effect := range l.tree {
		if v := form.Reduce(effect.Dot(weights)); !v.IsZero() {
			form.Potentials = append(form.Potentials, num.Term[ir.Nonterminal]{At: ir.Nonterminal(x), Coef: v})
		}
	}
	return form
}

// Obstacle returns a row that no derivation satisfies, if there is one. All productions must be free.
func (l *Lattice) Obstacle() (cases.Row, bool) {
	effect := make([]num.Int, l.g.Counters)
	l.tree[l.g.Start].AddTo(effect, num.One)
	for _, form := range l.Forms {
		if !form.Reduce(form.Counters.Dot(effect)).IsZero() {
			return l.row(form), true
		}
	}
	return cases.Row{}, false
}

// Rows returns the combinations of the grammar's equations in which all free productions
// vanish, but for the single equations that no free production occurs in. Counts of
// the other productions satisfy both exactly if Complete succeeds on them.
func (l *Lattice) Rows() []cases.Row {
	var rows []cases.Row
	for _, form := range l.Forms {
		if l.touched[form.Counters[0].At] {
			rows = append(rows, l.row(form))
		}
	}
	leaf := slices.Repeat([]int{-1}, l.g.Nonterminals)
	members := make([][]num.Term[ir.Nonterminal], len(l.leaves))
	for i, x := range l.order {
		if i < len(l.leaves) {
			leaf[x] = i
		} else {
			for _, child := range l.g.Productions[l.first[x]].Children() {
				leaf[x] = max(leaf[x], leaf[child])
			}
		}
		if leaf[x] >= 0 {
			members[leaf[x]] = append(members[leaf[x]], num.Term[ir.Nonterminal]{At: x, Coef: num.One})
		}
	}
	for _, component := range members {
		if len(component) > 1 {
			rows = append(rows, cases.Row{Combination: cases.Combination{Potentials: num.Collect(component)}})
		}
	}
	return rows
}

// Complete adds integer counts of free productions to z so that all equations of a complete derivation hold, if it can.
func (l *Lattice) Complete(z ir.Counts) (ir.Counts, bool) {
	z, ok := l.balance(z)
	if !ok {
		return nil, false
	}
	flows, ok := l.basis.solve(l.g.EffectOf(z).Scale(num.One.Neg()))
	if !ok || len(flows) == 0 {
		return z, ok
	}
	return l.balance(z.Add(flows))
}

// balance adds chosen trees to z so that its flow equations hold, if it can.
func (l *Lattice) balance(z ir.Counts) (ir.Counts, bool) {
	surplus := cases.Surplus(l.g, z)
	surplus[l.g.Start] = surplus[l.g.Start].Add(num.One)
	var added []num.Term[ir.ProductionID]
	for _, x := range slices.Backward(l.order[len(l.leaves):]) {
		if n := surplus[x]; !n.IsZero() {
			added, surplus[x] = append(added, num.Term[ir.ProductionID]{At: l.first[x], Coef: n}), num.Int{}
			for _, child := range l.g.Productions[l.first[x]].Children() {
				surplus[child] = surplus[child].Add(n)
			}
		}
	}
	return z.Add(num.Collect(added)), len(num.Sparse[ir.Nonterminal](surplus)) == 0
}
