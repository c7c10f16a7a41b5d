package machine

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/zpump/zpump/internal/base/cnf"
	"github.com/zpump/zpump/internal/base/graph"
	"github.com/zpump/zpump/internal/base/work"
	"github.com/zpump/zpump/internal/kernel/linear"
	"github.com/zpump/zpump/internal/kernel/timeline"
	"github.com/zpump/zpump/internal/num"
	"github.com/zpump/zpump/ir"
)

// Count shows that no accepting run has a configuration of a cube in a state. It refutes the
// system that the numbers of times that its rules fire would solve, with premises and siphons as lemmas.
type Count struct {
	State ir.State `json:"state"`
	Cube  Cube     `json:"cube,omitempty"`
	// Dead lists, in order, rules that the facts do not allow.
	Dead     []ir.RuleID `json:"dead,omitempty"`
	Premises []Premise   `json:"premises,omitempty"`
	Siphons  [][]Place   `json:"siphons,omitempty"`
	linear.Refutation
}

// Premise is a cube that the facts exclude where a leg ends, if it ends in a state.
type Premise struct {
	Leg   int      `json:"leg,omitempty"`
	State ir.State `json:"state"`
	Cube  Cube     `json:"cube,omitempty"`
}

// Place is something that a run must have reached before it can use it: a state in
// the first leg, one in the second, or a positive value of a natural quantity, in this order.
type Place int32

// System constrains how often each rule fires in the two legs of a run: up to a configuration of the cube, and from there to acceptance.
// If the cube has the start, the first leg is empty. The system is of linear size in the rules, but for its sums.
type System struct {
	*linear.System
	Steps []Step
	Legs  [2]Leg
	Bound []linear.Sum // the values of ir.Run.Bound
	Start Place

	m *Machine
}

// Step is a rule in one leg or, with ir.NoRule, the passage from the first leg to the second.
type Step struct {
	Leg          int
	Rule         ir.RuleID
	Times        linear.Unknown
	Needs, Marks []Place // the first of each is a state
}

// Leg has what holds where a leg ends.
type Leg struct {
	Ends map[ir.State]linear.Sum // 1 for the state in which it does
	// Values is by quantity. Ups and Downs count the rules so far that increment and decrement it.
	Values, Ups, Downs []linear.Sum
}

// PlaceOf returns the place of a quantity.
func (m *Machine) PlaceOf(q Quantity) Place { return Place(2*m.States) + Place(q) }

// System returns the system for runs through a cube in a state that fire only some rules.
func (m *Machine) System(ctx context.Context, rules []ir.RuleID, state ir.State, c Cube) (*System, error) {
	start, final := m.ends[Forward].States[0], m.ends[Backward].States
	s := &System{System: linear.New(work.NewTotal(ctx, "terms in the counts of rules")), m: m, Start: Place(start)}
	at := Leg{Values: make([]linear.Sum, len(m.Domain)), Ups: make([]linear.Sum, m.Bounded), Downs: make([]linear.Sum, m.Bounded)}
	at.Ends = map[ir.State]linear.Sum{state: linear.Constant(1)}
	if state != start || slices.ContainsFunc(c, func(b Bound) bool { return !m.ends[Forward].Cubes[0][b.Quantity].Within(b.Range) }) {
		s.leg(0, &at, rules, start, []ir.State{state})
	}
	s.Legs[0] = at.snapshot()
	for _, b := range c {
		for _, clause := range s.outside(0, b.Quantity, b.Range, true) {
			s.Clause(clause)
		}
	}
	passage := s.step(0, ir.NoRule, []Place{Place(state)}, []Place{Place(m.States) + Place(state)})
	s.Zero(passage.Minus(linear.Constant(1)))
	at.Ends = map[ir.State]linear.Sum{}
	for _, q := range final {
		at.Ends[q] = s.natural()
	}
	s.leg(1, &at, rules, state, final)
	s.Legs[1] = at.snapshot()
	counters, last := len(m.Model.Counters), s.Legs[1].Values
	for q := counters; q < len(m.Domain); q++ {
		if q < m.Bounded {
			s.Zero(last[q])
		} else {
			s.Clause(s.atMost(last[q], m.Domain[q].Most))
		}
	}
	s.Bound = timeline.Accept(s.System, m.Model, slices.Clone(last[:counters]))
	return s, s.Err()
}

func (l *Leg) snapshot() Leg {
	collect := func(sums []linear.Sum) []linear.Sum {
		sums = slices.Clone(sums)
		for i := range sums {
			sums[i] = collected(sums[i])
		}
		return sums
	}
	return Leg{l.Ends, collect(l.Values), collect(l.Ups), collect(l.Downs)}
}

func collected(a linear.Sum) linear.Sum {
	return linear.Sum{Terms: slices.Clone(a.Terms), Const: a.Const}.Collected()
}

func (s *System) natural() linear.Sum {
	x := s.Unknown()
	s.Clause(s.atLeast(x, 0))
	return x
}

func (s *System) atMost(a linear.Sum, n int64) cnf.Lit {
	if n == Infinity {
		return linear.True
	}
	return s.NonPositive(a.Minus(linear.Sum{Const: num.Of(n)}))
}

func (s *System) atLeast(a linear.Sum, n int64) cnf.Lit {
	if n == -Infinity {
		return linear.True
	}
	return s.atMost(a, n-1).Not()
}

func (s *System) step(leg int, id ir.RuleID, needs, marks []Place) linear.Sum {
	x := s.natural()
	s.Steps = append(s.Steps, Step{leg, id, x.Terms[0].At, needs, marks})
	return x
}

// leg adds the counts of a path from a state to one of some others, and adds their effects to at.
//
// It takes the components of the states in an order in which every path does. So the effects of the rules before
// a point of that order are those of a part of the path, and a rule that leaves a component fires at such a point.
func (s *System) leg(leg int, at *Leg, rules []ir.RuleID, from ir.State, to []ir.State) {
	m := s.m
	after, before := graph.Reach(m.Edges(Forward, rules), from), graph.Reach(m.Edges(Backward, rules), to...)
	rules = slices.DeleteFunc(slices.Clone(rules), func(id ir.RuleID) bool { return !after[m.Moves[id].From] || !before[m.Moves[id].To] })
	of, _ := m.Components(rules)
	point := func(id ir.RuleID) int { // falls along a path, and is even where a component is left
		if move := &m.Moves[id]; of[move.From] == of[move.To] {
			return 2*int(of[move.From]) + 1
		}
		return 2 * int(of[m.Moves[id].From])
	}
	slices.SortStableFunc(rules, func(a, b ir.RuleID) int { return cmp.Compare(point(b), point(a)) })
	flow := make([]linear.Sum, m.States)
	for len(rules) > 0 && s.Size.Grow(1) {
		n := 1
		for n < len(rules) && point(rules[n]) == point(rules[0]) {
			n++
		}
		s.together(leg, at, flow, rules[:n], point(rules[0])%2 == 0)
		rules = rules[n:]
	}
	flow[from].Const = num.One
	for q, balance := range flow {
		s.Zero(balance.Collected().Minus(at.Ends[ir.State(q)]))
	}
}

// together counts the rules inside a component, or those that leave it.
func (s *System) together(leg int, at *Leg, flow []linear.Sum, rules []ir.RuleID, leave bool) {
	m, first := s.m, len(s.Steps)
	raised, reduced := map[Quantity]bool{}, map[Quantity]bool{} // by another rule, before one of these fires
	for _, id := range rules {
		for _, t := range m.Moves[id].Effect {
			raised[t.At], reduced[t.At] = raised[t.At] || !leave && t.Coef.Sign() > 0, reduced[t.At] || !leave && t.Coef.Sign() < 0
		}
	}
	for _, id := range rules {
		move := &m.Moves[id]
		needs, marks := []Place{Place(leg*m.States) + Place(move.From)}, []Place{Place(leg*m.States) + Place(move.To)}
		for _, t := range move.Touches {
			if t.Needs.Least > 0 {
				needs = append(needs, m.PlaceOf(t.Quantity))
			} else if t.Needs.Least == 0 && t.Change.Sign() > 0 {
				marks = append(marks, m.PlaceOf(t.Quantity))
			}
		}
		unused := s.atMost(s.step(leg, id, needs, marks), 0)
		for _, t := range move.Touches {
			q := t.Quantity
			if t.Needs.Least > 0 && !raised[q] {
				s.Clause(unused, s.atLeast(s.soFar(at.Values[q]), t.Needs.Least))
			}
			if t.Needs.Most < Infinity && !reduced[q] {
				s.Clause(unused, s.atMost(s.soFar(at.Values[q]), t.Needs.Most))
			}
			if t.First > 0 && m.Model.Reversals < 2 {
				s.Clause(unused, s.atMost(s.soFar(at.Downs[q]), 0))
			}
		}
	}
	var lowered []Quantity
	for _, step := range s.Steps[first:] {
		move, x := &m.Moves[step.Rule], linear.Sum{Terms: num.Unit(step.Times, num.One)}
		flow[move.From].Gather(num.Of(-1), x)
		flow[move.To].Gather(num.One, x)
		for _, t := range move.Effect {
			if at.Values[t.At].Gather(t.Coef, x); t.Coef.Sign() < 0 && m.Domain[t.At].Least == 0 && !leave {
				lowered = append(lowered, t.At)
			}
		}
		for _, t := range move.Touches {
			if t.First > 0 || t.Turns > 0 {
				at.Ups[t.Quantity].Gather(num.One, x)
			}
			if t.First < 0 || t.Turns > 0 {
				at.Downs[t.Quantity].Gather(num.One, x)
			}
		}
	}
	slices.Sort(lowered)
	for _, q := range slices.Compact(lowered) {
		s.Clause(s.atLeast(s.soFar(at.Values[q]), 0))
	}
}

// soFar returns a copy of a sum that is still being gathered.
func (s *System) soFar(a linear.Sum) linear.Sum {
	if !s.Size.Grow(len(a.Terms)) {
		return linear.Sum{}
	}
	return collected(a)
}

// outside returns literals of which one holds if a quantity is outside a range where a leg ends.
// With inside, it returns literals that all hold if it is inside.
func (s *System) outside(leg int, q Quantity, r Range, inside bool) (lits []cnf.Lit) {
	at, domain := &s.Legs[leg], s.m.Domain[q]
	value := at.Values[q]
	if r.Least > domain.Least {
		lits = append(lits, s.atLeast(value, r.Least).Not())
	}
	if r.Most < domain.Most {
		lits = append(lits, s.atMost(value, r.Most).Not())
	}
	// Counts tell phases 0 and 1 from the later ones, and values tell the rests.
	rest := domain.Meet(Range{AnyPhase, r.Least, r.Most}).Phases &^ r.Phases
	switch {
	case !domain.Phased():
	case inside:
		if r.Phases == 1 {
			lits = append(lits, s.atLeast(at.Ups[q], 1))
		}
		if r.Phases&^3 == 0 {
			lits = append(lits, s.atLeast(at.Downs[q], 1))
		}
		if r.Phases&1 == 0 {
			lits = append(lits, s.atMost(at.Ups[q], 0))
		}
		if r.Phases&3 == 0 {
			lits = append(lits, s.atMost(at.Downs[q], 0))
		}
	default:
		if rest&2 != 0 {
			lits = append(lits, s.atMost(at.Downs[q], 0))
		} else if rest&1 != 0 {
			lits = append(lits, s.atMost(at.Ups[q], 0))
		}
		if rest&^3 != 0 {
			lits = append(lits, s.atLeast(at.Downs[q], 1))
		}
	}
	for i := 0; inside && i < len(lits); i++ {
		lits[i] = lits[i].Not()
	}
	return lits
}

// Exclude returns the clause of a premise. Its leg must be able to end in its state.
func (s *System) Exclude(p Premise) []cnf.Lit {
	clause := []cnf.Lit{s.atMost(s.Legs[p.Leg].Ends[p.State], 0)}
	for _, b := range p.Cube {
		clause = append(clause, s.outside(p.Leg, b.Quantity, b.Range, false)...)
	}
	return clause
}

// Siphon returns the clause that no step needs one of some places, or else a step that needs none of them marks one.
// They must be in order, and without Start.
func (s *System) Siphon(places []Place) []cnf.Lit {
	in := func(p Place) bool {
		_, found := slices.BinarySearch(places, p)
		return found
	}
	var needing, marking linear.Sum
	for _, step := range s.Steps {
		if x := (num.Term[linear.Unknown]{At: step.Times, Coef: num.One}); slices.ContainsFunc(step.Needs, in) {
			needing.Terms = append(needing.Terms, x)
		} else if slices.ContainsFunc(step.Marks, in) {
			marking.Terms = append(marking.Terms, x)
		}
	}
	return []cnf.Lit{s.atMost(needing, 0), s.atLeast(marking, 1)}
}

// CheckPremises returns an error unless the facts of b exclude the dead rules and the premises. Otherwise it returns the other rules.
func (c *Count) CheckPremises(b *Box) (live []ir.RuleID, err error) {
	dead := c.Dead
	for id := range ir.RuleID(len(b.m.Moves)) {
		if len(dead) == 0 || dead[0] != id {
			live = append(live, id)
		} else if dead = dead[1:]; b.Allows(&b.m.Moves[id]) {
			return nil, fmt.Errorf("%s is not shown to be dead", b.m.describe(id))
		}
	}
	if len(dead) > 0 {
		return nil, errors.New("the dead rules are not rules in order")
	}
	for i, p := range c.Premises {
		cube, err := b.m.readCube(p.Cube)
		if err != nil || !slices.Equal(cube, p.Cube) || p.Leg < 0 || p.Leg > 1 || !b.m.hasState(p.State) || b.Admits(p.State, cube) {
			return nil, fmt.Errorf("premise %d is not shown to hold", i+1)
		}
	}
	return live, nil
}

// check returns the cube that c excludes, if it does.
func (c *Count) check(ctx context.Context, b *Box) (Cube, error) {
	cube, err := b.m.readCube(c.Cube)
	if err != nil || !b.m.hasState(c.State) {
		return nil, cmp.Or(err, errors.New("the state is not the model's"))
	}
	live, err := c.CheckPremises(b)
	if err != nil {
		return nil, err
	}
	s, err := b.m.System(ctx, live, c.State, cube)
	if err != nil {
		return nil, err
	}
	return cube, c.Check(ctx, s.System, func(f *cnf.Formula) error {
		for _, p := range c.Premises {
			if err := cmp.Or(s.Err(), ctx.Err()); err != nil {
				return err
			}
			f.Add(s.Exclude(p)...)
		}
		for i, places := range c.Siphons {
			if err := cmp.Or(s.Err(), ctx.Err()); err != nil {
				return err
			}
			if !slices.IsSorted(places) || slices.Contains(places, s.Start) {
				return fmt.Errorf("siphon %d: not places in order, without the start", i+1)
			}
			f.Add(s.Siphon(places)...)
		}
		return nil
	})
}
