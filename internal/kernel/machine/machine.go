// Package machine has the arguments about a machine with counters that speak of its own rules, and their
// checks. They need no lowering and no product. In go a model, and a [Scheme] of runs with loops or
// a [Proof] by invariants; out comes nil, or the part that fails.
//
// The invariants see the stack only as the number of each symbol on it.
package machine

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/zpump/zpump/internal/base/graph"
	"github.com/zpump/zpump/internal/base/work"
	"github.com/zpump/zpump/internal/num"
	"github.com/zpump/zpump/ir"
)

// Quantity is a number that a configuration has. The model's counters come first, and then the stack symbols, for
// how often each is on the stack. Those are the ones that cubes bound. Sums may also weigh two more for each
// counter: the rises, and the ends of falls, that the rules so far have shown by their own operations.
type Quantity int32

// Machine is a model with a summary of each rule.
type Machine struct {
	Model  *ir.Model
	States int
	Moves  []Move // by rule
	// Domain has the values that each quantity can have at all. Cubes bound the first Bounded of them.
	Domain  []Range
	Bounded int

	ends     [2]Ends                             // by direction
	arriving [2]graph.Lists[ir.State, ir.RuleID] // by direction, without self-loops
	looping  graph.Lists[Quantity, ir.RuleID]    // the self-loops that touch each quantity
	phases   Phases                              // that the reversal bound allows
	wraps    bool                                // the last round stands for all later ones too
}

// Direction is the way in which an invariant is inductive.
type Direction uint8

// The directions.
const (
	Forward  Direction = iota // it holds at the start, and rules keep it
	Backward                  // it holds at acceptance, and rules keep it when they are undone
)

// Ends has all the configurations in which runs begin, or all in which they are accepted: those in one of the states and one of the cubes.
type Ends struct {
	States []ir.State
	Cubes  []Cube
}

var errNoMachine = errors.New("the model is not a single machine")

// New summarizes the rules of a model.
func New(ctx context.Context, model *ir.Model) (*Machine, error) {
	if model.Kind.IsGrammar() || model.Kind == ir.KindIntersection {
		return nil, errNoMachine
	}
	a, counters := model.Automata[0], len(model.Counters)
	m := &Machine{Model: model, States: len(a.States), Bounded: counters + len(model.Stack)}
	m.phases, m.wraps = allowedPhases(model.Reversals)
	rises, falls := int64(model.Reversals/2+1), int64(model.Reversals-model.Reversals/2)
	m.Domain = slices.Concat(
		slices.Repeat([]Range{{unphased, -Infinity, Infinity}}, counters), slices.Repeat([]Range{{unphased, 0, Infinity}}, len(model.Stack)),
		slices.Repeat([]Range{{unphased, 0, min(rises, Infinity)}}, counters), slices.Repeat([]Range{{unphased, 0, min(falls, Infinity)}}, counters))
	for _, c := range model.BoundedCounters() {
		m.Domain[c] = Range{m.phases, 0, Infinity}
	}
	meter := work.NewMeter(ctx)
	m.Moves = make([]Move, len(model.Rules))
	for id := range m.Moves {
		if err := meter.Tick(); err != nil {
			return nil, err
		}
		if slices.ContainsFunc(model.Rules[id].Effect, func(t num.Term[ir.Counter]) bool { return m.Domain[t.At].Phased() }) {
			return nil, errors.New("a counter has both operations and effects")
		}
		m.Moves[id] = m.Compose(ir.RuleID(id))
	}
	start := make(Cube, m.Bounded)
	for q := range start {
		start[q] = Bound{Quantity(q), m.Domain[q].Meet(Range{1 | unphased, 0, 0})}
	}
	m.ends = [2]Ends{{[]ir.State{a.Start}, []Cube{start}}, {slices.Compact(slices.Sorted(slices.Values(a.Final))), m.accepting()}}
	m.index()
	return m, nil
}

func (m *Machine) index() {
	for d := range m.arriving {
		m.arriving[d] = graph.Group(m.States, func(add func(ir.State, ir.RuleID)) {
			for id := range m.Moves {
				if from, to := m.Moves[id].Span(Direction(d)); from != to {
					add(to, ir.RuleID(id))
				}
			}
		})
	}
	m.looping = graph.Group(m.Bounded, func(add func(Quantity, ir.RuleID)) {
		for id := range m.Moves {
			if move := &m.Moves[id]; move.From == move.To {
				for _, t := range move.Touches {
					add(t.Quantity, ir.RuleID(id))
				}
			}
		}
	})
}

// Ends returns where an invariant of a direction must hold to begin with.
func (m *Machine) Ends(d Direction) Ends { return m.ends[d] }

// AtEnd reports whether a cube in a state has a configuration of Ends(d).
func (m *Machine) AtEnd(d Direction, state ir.State, c Cube) bool {
	_, found := slices.BinarySearch(m.ends[d].States, state)
	return found && slices.ContainsFunc(m.ends[d].Cubes, c.Overlaps)
}

// Entering appends the rules that may lead, in a direction, into a cube in a state from outside it.
func (m *Machine) Entering(rules []ir.RuleID, d Direction, state ir.State, c Cube) []ir.RuleID {
	first := len(rules)
	for _, b := range c {
		for _, id := range m.looping.Of(b.Quantity) {
			if move := &m.Moves[id]; move.From == state && move.Touch(b.Quantity).mayEnter(d, b.Range) {
				rules = append(rules, id)
			}
		}
	}
	slices.Sort(rules[first:])
	return append(rules[:first+len(slices.Compact(rules[first:]))], m.arriving[d].Of(state)...)
}

// Components returns the strongly connected components of the states under some rules, as graph.Components does.
func (m *Machine) Components(rules []ir.RuleID) ([]graph.Component, int) {
	return graph.Components(m.Edges(Forward, rules))
}

// Edges returns the states that some rules lead to from each state, in a direction.
func (m *Machine) Edges(d Direction, rules []ir.RuleID) graph.Lists[ir.State, ir.State] {
	return graph.Group(m.States, func(add func(ir.State, ir.State)) {
		for _, id := range rules {
			if from, to := m.Moves[id].Span(d); from != to {
				add(from, to)
			}
		}
	})
}

// describe names a rule in a message.
func (m *Machine) describe(id ir.RuleID) string {
	r, names := &m.Model.Rules[id], m.Model.Automata[0].States
	return fmt.Sprintf("a rule from %q to %q", names[r.From], names[r.To])
}

func (m *Machine) hasState(q ir.State) bool { return 0 <= q && int(q) < m.States }

func (m *Machine) hasRule(id ir.RuleID) bool { return 0 <= id && int(id) < len(m.Moves) }

// mostCubes is the number past which a part of the acceptance condition is left out of its cubes, which only makes them larger.
const mostCubes = 64

// accepting returns cubes that have all accepted values. They keep what the condition says of single counters.
func (m *Machine) accepting() []Cube {
	counters := Quantity(len(m.Model.Counters))
	accept := m.Model.Accept
	if accept == nil {
		accept = &ir.Acceptance{Sets: []ir.LinearSet{{}}}
	}
	cubes := m.cubesOf(&ir.Formula{Op: ir.Or, Args: accept.Formulas}, true)
	for _, set := range accept.Sets[:min(len(accept.Sets), mostCubes)] {
		free := make([]bool, counters)
		for _, period := range set.Periods {
			for _, t := range period {
				free[t.At] = true
			}
		}
		var c Cube
		for q := range counters {
			if n := set.Base.Get(ir.Counter(q)); !free[q] {
				c = append(c, Bound{q, AtLeast(n).Meet(AtMost(n))})
			}
		}
		cubes = append(cubes, c)
	}
	if len(accept.Sets) > mostCubes {
		cubes = []Cube{nil}
	}
	var stack Cube
	for q := counters; int(q) < m.Bounded; q++ {
		stack = append(stack, Bound{q, AtMost(num.Int{})})
	}
	return m.conjoin(cubes, []Cube{stack})
}

// cubesOf returns cubes that have all values for which a formula has a truth value.
func (m *Machine) cubesOf(f *ir.Formula, holds bool) (cubes []Cube) {
	switch {
	case f.Op == ir.Not:
		return m.cubesOf(f.Args[0], !holds)
	case f.Op != ir.And && f.Op != ir.Or:
		return m.cubesOfAtom(f, holds)
	case (f.Op == ir.Or) == holds:
		for _, arg := range f.Args {
			cubes = append(cubes, m.cubesOf(arg, holds)...)
		}
		return cubes
	}
	var single Cube // the parts with one cube, gathered so that a long conjunction takes linear time
	cubes = []Cube{nil}
	for _, arg := range f.Args {
		if more := m.cubesOf(arg, holds); len(more) == 1 {
			single = append(single, more[0]...)
		} else if len(cubes) == 1 || len(cubes)*len(more) <= mostCubes {
			cubes = m.conjoin(cubes, more)
		}
	}
	return m.conjoin(cubes, []Cube{single})
}

func (m *Machine) cubesOfAtom(f *ir.Formula, holds bool) []Cube {
	terms := f.Term.Terms
	if len(terms) != 1 || int(terms[0].At) >= len(m.Model.Counters) || f.Op == ir.Divisible {
		return []Cube{nil}
	}
	// atMost returns the range in which sign·term + offset ≤ 0.
	atMost := func(sign, offset int) Range {
		coef, rest := terms[0].Coef.Mul(num.Of(sign)), f.Term.Const.Mul(num.Of(sign)).Add(num.Of(offset))
		if coef.Sign() > 0 {
			return AtMost(rest.Neg().Div(coef))
		}
		return AtLeast(rest.CeilDiv(coef.Neg()))
	}
	q := Quantity(terms[0].At)
	switch {
	case f.Op == ir.AtMost && holds:
		return []Cube{{{q, atMost(1, 0)}}}
	case f.Op == ir.AtMost:
		return []Cube{{{q, atMost(-1, 1)}}}
	case holds:
		return []Cube{{{q, atMost(1, 0).Meet(atMost(-1, 0))}}}
	}
	return []Cube{{{q, atMost(1, 1)}}, {{q, atMost(-1, 1)}}}
}

// conjoin returns the intersections of two lists of cubes, but for the empty ones.
func (m *Machine) conjoin(left, right []Cube) (cubes []Cube) {
	for _, a := range left {
		for _, b := range right {
			if c, ok := m.Cube(slices.Concat(a, b)); ok {
				cubes = append(cubes, c)
			}
		}
	}
	return cubes
}
