package encode

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/zpump/zpump/internal/base/cnf"
	"github.com/zpump/zpump/internal/base/graph"
	"github.com/zpump/zpump/internal/base/work"
	"github.com/zpump/zpump/internal/kernel/cases"
	"github.com/zpump/zpump/internal/kernel/presburger"
	"github.com/zpump/zpump/internal/num"
	"github.com/zpump/zpump/ir"
)

// Relaxation is a system that every derivation of a case satisfies. It counts
// only the productions that have a cost, each below its proven bound, and knows
// of the free ones only whether they are used.
//
// With all the rows that the free productions' lattice leaves, a solution that
// can reach every free production extends to a derivation.
type Relaxation struct {
	System *presburger.System

	c       *cases.Case
	free    []bool
	count   []presburger.Var // by production, unless it is free
	used    []cnf.Lit        // by production
	pumped  []cnf.Lit        // by production, if there are rejected sets
	guesses guesses
}

// Relax encodes a case that has costs. It takes the grammar's equations that no
// free production occurs in, and the given rows, in which all must vanish.
//
// With rejected sets, it is satisfied only by the derivations that contain a flow of effect zero
// which lies inside none of them. A language whose pumps in each set lack a property needs such a flow to have it.
func Relax(ctx context.Context, c *cases.Case, rows []cases.Row, rejected []cases.Set) (*Relaxation, error) {
	if c.Cost == nil {
		return nil, errors.New("the case has no bounds")
	}
	bounds, err := c.Bounds(ctx)
	if err != nil {
		return nil, err
	}
	g, s := c.Grammar, presburger.New()
	r := &Relaxation{System: s, c: c, free: c.Free(), count: make([]presburger.Var, len(bounds)), used: make([]cnf.Lit, len(bounds))}
	for id := range g.Productions {
		if r.free[id] {
			r.used[id] = s.Bool(fmt.Sprint("used", id))
		} else {
			r.count[id] = s.Nat(fmt.Sprint("x", id), bounds[id])
			r.used[id] = s.Positive(r.count[id])
		}
	}
	for _, need := range c.Needs {
		some := make([]cnf.Lit, len(need))
		for i, id := range need {
			some[i] = r.used[id]
		}
		s.Clause(some...)
	}
	if len(rejected) > 0 {
		if err := r.pump(ctx, rejected); err != nil {
			return nil, err
		}
	}
	r.guesses = newGuesses(s, s.True(), g)
	r.guesses.guard(r.used)
	r.connect()
	return r, r.equations(ctx, rows)
}

// Decode returns the counts of the productions that have a cost, and the guessed bits.
func (r *Relaxation) Decode(circuit *presburger.Circuit, a cnf.Assignment) (ir.Counts, cnf.Assignment) {
	var z ir.Counts
	for id, free := range r.free {
		if !free {
			z = append(z, num.Unit(ir.ProductionID(id), circuit.Value(a, r.count[id]))...)
		}
	}
	return z, r.guesses.decode(a)
}

// connect says that used productions are reached from the start. A free
// production with no guard can always be taken, so its cycles count as one node.
func (r *Relaxation) connect() {
	g, s := r.c.Grammar, r.System
	open := slices.Clone(r.free)
	for id, guard := range g.Guards {
		open[id] = open[id] && len(guard) == 0
	}
	node, count := graph.Components(g.Successors(open))
	reached := make([]cnf.Lit, count)
	for k := range reached {
		if reached[k] = s.True(); graph.Component(k) != node[g.Start] {
			reached[k] = s.Bool(fmt.Sprint("reached", k))
		}
	}
	var edges []presburger.Edge
	for id, p := range g.Productions {
		s.Clause(r.used[id].Not(), reached[node[p.Head]])
		on := r.used[id]
		if open[id] {
			on = s.True()
		}
		for _, x := range p.Children() {
			if node[x] != node[p.Head] {
				s.Clause(r.used[id].Not(), reached[node[x]])
				edges = append(edges, presburger.Edge{From: int32(node[p.Head]), To: int32(node[x]), On: on})
			}
		}
	}
	s.Rooted(reached, int32(node[g.Start]), edges)
}

func (r *Relaxation) equations(ctx context.Context, rows []cases.Row) error {
	g := r.c.Grammar
	flow, counters := cases.Equations(g)
	for i, terms := range slices.Concat(flow, counters) {
		var total num.Int
		if i == int(g.Start) {
			total = num.One.Neg()
		}
		if !r.equate(terms, total, num.Int{}) {
			r.support(r.used, terms, total)
			if r.pumped != nil {
				r.support(r.pumped, terms, num.Int{})
			}
		}
	}
	size := work.NewTotal(ctx, "terms in equations")
	for i, row := range rows {
		terms, err := row.Terms(g, flow, counters, size)
		if err := cmp.Or(err, ctx.Err()); err != nil {
			return err
		}
		if !r.equate(terms, row.Reduce(row.Total(g)), row.Modulus.Abs()) {
			return fmt.Errorf("a free production does not vanish in row %d", i)
		}
	}
	return nil
}

// equate adds "terms = total", modulo modulus unless that is 0. It fails if a term is of a free production.
func (r *Relaxation) equate(terms ir.Counts, total, modulus num.Int) bool {
	row := make(num.Vec[presburger.Var], len(terms))
	for i, t := range terms {
		if r.free[t.At] {
			return false
		}
		row[i] = num.Term[presburger.Var]{At: r.count[t.At], Coef: t.Coef}
	}
	if s := r.System; modulus.IsZero() {
		s.Equal(s.True(), row, total)
	} else {
		s.Congruent(s.True(), row, total, modulus)
	}
	return true
}

// support adds what "terms = total" says about which productions are used, for a total
// of 0 or -1: a used positive term needs a used negative one, and the other way round.
func (r *Relaxation) support(used []cnf.Lit, terms ir.Counts, total num.Int) {
	s := r.System
	active := s.True()
	if total.IsZero() {
		active = s.Bool("active")
	}
	positive, negative := []cnf.Lit{active.Not()}, []cnf.Lit{active.Not()}
	for _, t := range terms {
		if s.Clause(used[t.At].Not(), active); t.Coef.Sign() > 0 {
			positive = append(positive, used[t.At])
		} else {
			negative = append(negative, used[t.At])
		}
	}
	if s.Clause(negative...); total.IsZero() {
		s.Clause(positive...)
	}
}

// pump adds the support of a flow of effect zero that the derivation contains, and that lies inside none of the rejected sets.
func (r *Relaxation) pump(ctx context.Context, rejected []cases.Set) error {
	s, meter, size := r.System, work.NewMeter(ctx), 0
	r.pumped = slices.Repeat([]cnf.Lit{s.True().Not()}, len(r.free))
	for _, id := range cases.Marked(r.free) {
		r.pumped[id] = s.Bool(fmt.Sprint("pumped", id))
		s.Clause(r.pumped[id].Not(), r.used[id])
	}
	for _, set := range rejected {
		inside, err := r.c.Mark(set)
		if err != nil {
			return err
		}
		var outside []cnf.Lit
		for id, free := range r.free {
			if free && !inside[id] {
				outside = append(outside, r.pumped[id])
			}
		}
		s.Clause(outside...)
		size += len(outside)
		if err := cmp.Or(meter.Grow(size, "productions outside rejected sets"), ctx.Err()); err != nil {
			return err
		}
	}
	return nil
}

// Pumped marks the productions that a solution puts in the flow. There must be a rejected set.
func (r *Relaxation) Pumped(a cnf.Assignment) []bool {
	marks := make([]bool, len(r.pumped))
	for id, l := range r.pumped {
		marks[id] = a.Holds(l)
	}
	return marks
}
