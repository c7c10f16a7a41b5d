package direct

import (
	"context"
	"math"
	"slices"

	"github.com/zpump/zpump/internal/base/graph"
	"github.com/zpump/zpump/internal/kernel/machine"
	"github.com/zpump/zpump/internal/num"
	"github.com/zpump/zpump/internal/search/effort"
	"github.com/zpump/zpump/internal/solvers/simplex"
	"github.com/zpump/zpump/ir"
)

// relaxation is the state equation of some rules over the reals: how often each fires, what that adds to
// each quantity, and how much more often it enters each state than it leaves it. It only guides, in floating point.
type relaxation struct {
	*solver
	simplex.Program
	rules []ir.RuleID
	// A row is for a quantity or, from len(m.Domain) on, a state. Its first column has its number, and its total.
	subjects []int
	rowOf    []simplex.Column // by subject; -1 if no rule changes it
	blamed   simplex.Column   // after an infeasible program
}

// newRelaxation returns a program in which the rules cost 1 each, every total is 0, and no count is negative.
func (s *solver) newRelaxation(rules []ir.RuleID) *relaxation {
	m := s.m
	r := &relaxation{solver: s, rules: rules, rowOf: slices.Repeat([]simplex.Column{-1}, len(m.Domain)+m.States)}
	terms := make([][]simplex.Term, len(r.rowOf))
	for i, id := range rules {
		move := &m.Moves[id]
		add := func(subject int, coef float64) {
			if terms[subject] == nil {
				r.rowOf[subject], r.subjects = simplex.Column(len(r.subjects)), append(r.subjects, subject)
				terms[subject] = []simplex.Term{{Column: r.rowOf[subject], Coef: -1}}
			}
			terms[subject] = append(terms[subject], simplex.Term{Column: simplex.Column(i), Coef: coef})
		}
		for _, t := range move.Effect {
			add(int(t.At), t.Coef.Float())
		}
		if move.From != move.To {
			add(len(m.Domain)+int(move.From), -1)
			add(len(m.Domain)+int(move.To), 1)
		}
	}
	r.Grow(len(r.subjects) + len(rules))
	for row, subject := range r.subjects {
		for i := range terms[subject][1:] {
			terms[subject][1+i].Column += simplex.Column(len(r.subjects))
		}
		r.AddRow(terms[subject])
		r.SetBounds(simplex.Column(row), 0, 0)
		s.unpaid += 4 * len(terms[subject])
	}
	for i := range rules {
		r.SetBounds(r.column(i), 0, math.Inf(1))
		r.SetCost(r.column(i), 1)
	}
	return r
}

func (r *relaxation) column(rule int) simplex.Column { return simplex.Column(len(r.subjects) + rule) }

// bound keeps a quantity's total within the values of a range.
func (r *relaxation) bound(q machine.Quantity, values machine.Range) {
	lo, hi := float64(values.Least), float64(values.Most)
	if values.Least == -machine.Infinity {
		lo = math.Inf(-1)
	}
	if values.Most == machine.Infinity {
		hi = math.Inf(1)
	}
	if row := r.rowOf[q]; row >= 0 && lo <= hi { // the simplex takes no empty range
		r.SetBounds(row, lo, hi)
	}
}

// aim makes the counts those of a path from the start to a state, and returns the states from which that can be reached.
func (r *relaxation) aim(state ir.State) []bool {
	scope := graph.Reach(r.m.Edges(machine.Backward, r.rules), state)
	for i, id := range r.rules {
		if scope[r.m.Moves[id].To] {
			r.SetBounds(r.column(i), 0, math.Inf(1))
		} else {
			r.SetBounds(r.column(i), 0, 0)
		}
	}
	for q, row := range r.rowOf[len(r.m.Domain):] {
		if total := 0.0; row >= 0 {
			if ir.State(q) == state {
				total++
			}
			if ir.State(q) == r.start() {
				total--
			}
			r.SetBounds(row, total, total)
		}
	}
	r.unpaid += 2*len(r.rules) + r.m.States
	return scope
}

// solve reports whether the program seems to have a solution, and about how many rules fire in the shortest.
func (r *relaxation) solve(ctx context.Context) (length float64, feasible bool, err error) {
	for status := simplex.Unfinished; status == simplex.Unfinished; {
		before := r.Work()
		status, r.blamed = r.Solve(before + 16*effort.WorkPerStep)
		if err := r.pay(ctx, (r.Work()-before)*effort.BoundsPerStep/effort.WorkPerStep+len(r.subjects)/8); err != nil || status == simplex.Infeasible {
			return 0, false, err
		}
	}
	for _, j := range r.Basis() {
		if int(j) >= len(r.subjects) {
			length += r.Value(j)
		}
	}
	return length, true, nil
}

// weighting is a weight for each quantity and a level for each state.
type weighting struct {
	weights num.Vec[machine.Quantity]
	levels  num.Vec[ir.State]
}

func (w weighting) opposite() weighting {
	return weighting{w.weights.Scale(num.One.Neg()), w.levels.Scale(num.One.Neg())}
}

// reasons returns guesses at whole numbers under which the rows of an infeasible program contradict its bounds.
func (r *relaxation) reasons() []weighting {
	const largestFactor, noise = 1e12, 1e-9
	rows := slices.DeleteFunc(r.Combination(nil, r.blamed), func(w simplex.Weight) bool { return math.Abs(w.Factor) < noise })
	values := make([]float64, len(rows))
	for i, w := range rows {
		values[i] = w.Factor
	}
	factor, ok := simplex.Denominator(values, largestFactor)
	var w weighting
	for _, row := range rows {
		rounded := math.Round(row.Factor * factor)
		if !ok || !(math.Abs(rounded) < 1<<62) {
			return nil
		}
		if n, subject := num.Of(int64(rounded)), r.subjects[row.Row]; subject < len(r.m.Domain) {
			w.weights = append(w.weights, num.Term[machine.Quantity]{At: machine.Quantity(subject), Coef: n})
		} else {
			w.levels = append(w.levels, num.Term[ir.State]{At: ir.State(subject - len(r.m.Domain)), Coef: n})
		}
	}
	w = weighting{num.Collect(w.weights), num.Collect(w.levels)}
	return []weighting{w, w.opposite()}
}

// learnSum learns that no rule into some states raises a weighting, or changes it modulo a number, if that is so and refutes a target.
func (s *solver) learnSum(w weighting, modulus num.Int, scope []bool, t target) bool {
	sum := &machine.Sum{Weights: w.weights, Modulus: modulus}
	for q, inside := range scope {
		if !inside {
			continue
		}
		limit := w.levels.Get(s.start()).Sub(w.levels.Get(ir.State(q)))
		if !modulus.IsZero() {
			limit = limit.Mod(modulus)
		}
		if sum.States = append(sum.States, ir.State(q)); !limit.IsZero() {
			sum.Limits = append(sum.Limits, num.Term[ir.State]{At: ir.State(q), Coef: limit})
		}
	}
	if !s.box.Admits(t.state, t.cube) {
		return true
	}
	if !sum.Refutes(s.box) || sum.Check(s.box) != nil {
		return false
	}
	s.learn(lemma{facts: []*machine.Fact{{Sum: sum}}})
	return true
}
