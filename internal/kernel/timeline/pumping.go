package timeline

import (
	"context"
	"errors"
	"math/big"
	"slices"

	"github.com/zpump/zpump/internal/kernel/linear"
	"github.com/zpump/zpump/internal/num"
	"github.com/zpump/zpump/ir"
)

// Pumping is an accepted run that stays accepted, for every n, when each loop
// is inserted n·Times more times and n·Drift is added to Run.Bound.
type Pumping struct {
	Run   ir.Run    `json:"run"`
	Loops []Loop    `json:"loops"`
	Drift []num.Int `json:"drift,omitempty"`
	// Idle lists automata that the rest speaks of the model Without.
	Idle []int `json:"idle,omitempty"`
}

// Loop is the positions of a group's word from Begin up to but not including End.
// Each of the group's automata is in the same state before and after them.
type Loop struct {
	Group int `json:"group"`
	Begin int `json:"begin"`
	End   int `json:"end"`
	Times int `json:"times"`
}

// Trace is an accepted run of an intersection, taken apart.
type Trace struct {
	Moves [][]*Move // by automaton, then by position
	// Steady holds of an effect, with Run.Bound as a drift, only if adding both to
	// the run's values any number of times keeps the model's condition true.
	Steady *ir.Acceptance

	model  *ir.Model
	system *System // only for its limits
}

// NewTrace returns an error unless the intersection m accepts run.
func NewTrace(ctx context.Context, m *ir.Model, run ir.Run) (*Trace, error) {
	if m.Kind != ir.KindIntersection {
		return nil, errNoIntersection
	}
	last, err := m.Replay(run)
	if err != nil {
		return nil, err
	}
	s := &System{System: linear.New(newSize(ctx))}
	t := &Trace{Moves: make([][]*Move, len(m.Automata)), model: m, system: s}
	moveOf, owner := make([]*Move, len(m.Rules)), make([]int, len(m.Rules))
	for a := range m.Automata {
		moves := s.merge(m, a).moves
		for i := range moves {
			for _, id := range moves[i].Rules {
				moveOf[id], owner[id] = &moves[i], a
			}
		}
	}
	for _, id := range run.Rules {
		t.Moves[owner[id]] = append(t.Moves[owner[id]], moveOf[id])
	}
	formula, bound := Restate(m, s.Size)
	if s.Err() != nil {
		return nil, s.Err()
	}
	values := slices.Concat(last, run.Bound, make([]num.Int, bound-len(run.Bound)))
	t.Steady = &ir.Acceptance{
		Formulas: []*ir.Formula{steady(formula, true, values, map[signed]*ir.Formula{})},
		Bound:    make([]string, bound),
	}
	return t, nil
}

// steady returns a condition on a direction under which f holds, or fails, at values and all along that direction.
func steady(f *ir.Formula, holds bool, values []num.Int, memo map[signed]*ir.Formula) *ir.Formula {
	if f.Op == ir.Not {
		return steady(f.Args[0], !holds, values, memo)
	}
	if g, ok := memo[signed{f, holds}]; ok {
		return g
	}
	g := &ir.Formula{Op: ir.Or} // false, until it gets arguments
	memo[signed{f, holds}] = g
	value, change := f.Term.Terms.Dot(values).Add(f.Term.Const), ir.Linear{Terms: f.Term.Terms}
	switch {
	case f.Op == ir.And, f.Op == ir.Or:
		if (f.Op == ir.And) == holds {
			g.Op = ir.And
		}
		for _, arg := range f.Args {
			g.Args = append(g.Args, steady(arg, holds, values, memo))
		}
	case f.Op == ir.Divisible:
		if value.Mod(f.Modulus).IsZero() == holds {
			*g = ir.Formula{Op: ir.Divisible, Term: change, Modulus: f.Modulus}
		}
	case holds != (value.IsZero() || f.Op == ir.AtMost && value.Sign() < 0):
	case f.Op == ir.Equal && holds:
		*g = ir.Formula{Op: ir.Equal, Term: change}
	case value.Sign() > 0:
		*g = ir.Formula{Op: ir.AtMost, Term: ir.Linear{Terms: change.Terms.Scale(num.Of(-1))}}
	default:
		*g = ir.Formula{Op: ir.AtMost, Term: change}
	}
	return g
}

// Follow returns the effect of going once round a loop, and for each of its positions
// the letters that can be read with the same states and effects. The loop may come from a file.
func (t *Trace) Follow(loop Loop) (effect ir.Effect, letters []*big.Int, err error) {
	if loop.Group < 0 || loop.Group >= len(t.model.Groups) {
		return nil, nil, errors.New("there is no such group")
	}
	group := t.model.Groups[loop.Group]
	if loop.Begin < 0 || loop.Begin >= loop.End || loop.End > len(t.Moves[group.First]) {
		return nil, nil, errors.New("the group's word has no such positions")
	}
	for _, moves := range t.Moves[group.First:group.End] {
		if moves[loop.Begin].From != moves[loop.End-1].To {
			return nil, nil, errors.New("an automaton does not come back to its state")
		}
		for i, move := range moves[loop.Begin:loop.End] {
			if !t.system.Size.Grow(1 + len(move.Effect) + len(t.model.Alphabet)/512) {
				return nil, nil, t.system.Err()
			}
			if i == len(letters) {
				letters = append(letters, big.NewInt(-1))
			}
			letters[i].And(letters[i], move.Letters)
			effect = append(effect, move.Effect...)
		}
	}
	return num.Collect(effect), letters, nil
}
