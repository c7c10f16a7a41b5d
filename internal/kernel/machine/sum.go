package machine

import (
	"errors"
	"fmt"
	"slices"

	"github.com/zpump/zpump/internal/num"
	"github.com/zpump/zpump/ir"
)

// Sum is an invariant: in each of some states, a weighted sum of quantities is at most that
// state's limit or, with a modulus, congruent to it. It says nothing of the other states.
type Sum struct {
	Weights num.Vec[Quantity] `json:"weights"`
	Modulus num.Int           `json:"modulus,omitzero"`
	States  []ir.State        `json:"states"` // in order
	Limits  num.Vec[ir.State] `json:"limits"`
}

// Covers reports whether the sum speaks of a state.
func (s *Sum) Covers(state ir.State) bool {
	_, found := slices.BinarySearch(s.States, state)
	return found
}

// keeps reports whether a value is within a limit.
func (s *Sum) keeps(value, limit num.Int) bool {
	if s.Modulus.IsZero() {
		return !limit.Less(value)
	}
	return value.Sub(limit).Mod(s.Modulus).IsZero()
}

// brokenBy reports whether no configuration of a box keeps the sum. total is a lower bound on its terms other than the given ones.
func (s *Sum) brokenBy(b *Box, total num.Int, terms num.Vec[Quantity]) bool {
	if !s.Covers(b.state) {
		return false
	}
	for _, t := range terms {
		r := b.Get(t.At)
		value := r.Least
		if t.Coef.Sign() < 0 {
			value = r.Most
		}
		if b.Work++; value == Infinity || value == -Infinity || !s.Modulus.IsZero() && r.Least != r.Most {
			return false
		}
		total = total.Add(t.Coef.Mul(num.Of(value)))
	}
	return !s.keeps(total, s.Limits.Get(b.state))
}

// Refutes reports whether no configuration of a box keeps the sum.
func (s *Sum) Refutes(b *Box) bool { return s.brokenBy(b, num.Int{}, s.Weights) }

// Check returns an error unless the sum holds at the start, and is kept by every rule that the box's facts allow.
func (s *Sum) Check(b *Box) error {
	m := b.m
	if !s.Weights.Valid(len(m.Domain)) || !s.Limits.Valid(m.States) || s.Modulus.Sign() < 0 ||
		!slices.IsSorted(s.States) || slices.ContainsFunc(s.States, func(q ir.State) bool { return !m.hasState(q) }) {
		return errors.New("the sum does not fit the model")
	}
	if start := m.ends[Forward].States[0]; s.Covers(start) && !s.keeps(num.Int{}, s.Limits.Get(start)) {
		return errors.New("the sum does not hold at the start")
	}
	weights := make([]num.Int, len(m.Domain))
	s.Weights.AddTo(weights, num.One)
	for id := range m.Moves {
		move := &m.Moves[id]
		if b.Work += len(move.Effect); !s.Covers(move.To) {
			continue
		}
		kept := s.Covers(move.From) && s.keeps(s.Limits.Get(move.From).Add(move.Effect.Dot(weights)), s.Limits.Get(move.To))
		if !kept && b.Allows(move) {
			return fmt.Errorf("%s does not keep the sum", m.describe(ir.RuleID(id)))
		}
	}
	return nil
}
