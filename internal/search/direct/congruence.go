package direct

import (
	"cmp"
	"context"
	"slices"

	"github.com/zpump/zpump/internal/base/graph"
	"github.com/zpump/zpump/internal/kernel/machine"
	"github.com/zpump/zpump/internal/num"
	"github.com/zpump/zpump/internal/search/effort"
	"github.com/zpump/zpump/internal/search/lattice"
	"github.com/zpump/zpump/ir"
)

// byCongruences looks for places where quantities must have values that no counts of the rules give, even negative
// ones. It tries the query's targets, and the rules with most zero tests among those that fire at most once. Its numbers have any size.
func (q *query) byCongruences(ctx context.Context) error {
	targets := q.targets(machine.Forward)
	of, _ := q.m.Components(q.live)
	var gates []target
	for _, id := range q.live {
		if move := &q.m.Moves[id]; of[move.From] != of[move.To] {
			guard, _ := q.regress(machine.Forward, move, nil)
			if guard = slices.DeleteFunc(guard, func(b machine.Bound) bool { return b.Least != b.Most }); len(guard) > 0 {
				gates = append(gates, target{move.From, guard})
			}
		}
	}
	slices.SortStableFunc(gates, func(a, b target) int { return cmp.Compare(len(b.cube), len(a.cube)) })
	for _, t := range slices.Concat(targets[:min(len(targets), effort.Congruences)], gates[:min(len(gates), effort.Congruences)]) {
		learnt, err := q.congruence(ctx, t)
		if learnt && !q.refuted() {
			err = q.sharpen(ctx)
		}
		if err != nil || q.refuted() {
			return err
		}
	}
	return ErrGaveUp
}

// congruence learns a sum that refutes a target, if the lattice of the rules' effects on the quantities that it fixes gives one.
func (s *solver) congruence(ctx context.Context, t target) (bool, error) {
	m := s.m
	if !s.box.Admits(t.state, t.cube) {
		return false, nil
	}
	fixed, anyFixed := make([]bool, len(m.Domain)), false
	var last ir.Effect
	for q := range machine.Quantity(m.Bounded) {
		if r := s.box.Get(q); r.Least == r.Most {
			fixed[q], last = true, append(last, num.Term[ir.Counter]{At: ir.Counter(q), Coef: num.Of(-r.Least)})
		}
	}
	scope := graph.Reach(m.Edges(machine.Backward, s.live), t.state)
	g := &ir.Grammar{CFG: ir.CFG{Nonterminals: m.States, Start: ir.Nonterminal(s.start())}, Counters: m.Bounded}
	g.Productions, g.Effects = []ir.Production{{Head: ir.Nonterminal(t.state)}}, []ir.Effect{num.Collect(last)}
	for _, id := range s.live {
		if move := &m.Moves[id]; scope[move.To] {
			var effect ir.Effect
			for _, e := range move.Effect {
				if fixed[e.At] {
					effect, anyFixed = append(effect, num.Term[ir.Counter]{At: ir.Counter(e.At), Coef: e.Coef}), true
				}
			}
			g.Productions = append(g.Productions, ir.Production{Head: ir.Nonterminal(move.From), Body: []ir.Symbol{ir.Nonterminal(move.To).Symbol()}})
			g.Effects = append(g.Effects, effect)
		}
	}
	if err := s.pay(ctx, 40*len(g.Productions)); err != nil || !anyFixed || !scope[s.start()] {
		return false, err
	}
	l, err := lattice.New(ctx, g, nil, nil)
	if err != nil {
		return false, err
	}
	row, blocked := l.Obstacle()
	var w weighting
	for _, e := range row.Counters {
		w.weights = append(w.weights, num.Term[machine.Quantity]{At: machine.Quantity(e.At), Coef: e.Coef})
	}
	for _, e := range row.Potentials {
		w.levels = append(w.levels, num.Term[ir.State]{At: ir.State(e.At), Coef: e.Coef})
	}
	return blocked && (s.learnSum(w, row.Modulus, scope, t) || s.learnSum(w.opposite(), row.Modulus, scope, t)), nil
}
