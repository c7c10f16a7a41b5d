// Package polytope counts the integer points of a bounded polyhedron. In go linear
// inequalities; out comes the number of their solutions, exactly.
//
// It chooses the variables' binary digits from the top, and merges the choices that leave each row the
// same room. So the work grows with the coefficients and with the rows that share variables, but only
// with the digits of the bounds: x + y ≤ 10^30 takes a few hundred steps.
package polytope

import (
	"cmp"
	"context"
	"slices"

	"github.com/zpump/zpump/internal/base/graph"
	"github.com/zpump/zpump/internal/base/work"
	"github.com/zpump/zpump/internal/num"
)

// Var is an integer variable of either sign.
type Var int32

// Row is the inequality Terms ≤ Most. It has at least one term.
type Row struct {
	Terms num.Vec[Var]
	Most  num.Int
}

// Count returns the number of solutions over the variables that the rows mention. Their rational solutions must be bounded.
func Count(ctx context.Context, rows []Row) (num.Int, error) {
	variables := 0
	for _, r := range rows {
		variables = max(variables, int(r.Terms[len(r.Terms)-1].At)+1)
	}
	component, count := graph.Components(graph.Group(variables, func(add func(Var, Var)) {
		for _, r := range rows {
			for i, t := range r.Terms {
				add(t.At, r.Terms[(i+1)%len(r.Terms)].At)
			}
		}
	}))
	independent := make([][]Row, count)
	for _, r := range rows {
		k := component[r.Terms[0].At]
		independent[k] = append(independent[k], r)
	}
	total := num.One
	for _, rows := range independent {
		n, err := byDigits(ctx, rows, ranges(rows))
		if err != nil {
			return num.Int{}, err
		}
		total = total.Mul(n)
	}
	return total, nil
}

// span is the integers from low to high.
type span struct{ low, high num.Int }

// ranges returns a range for each variable that has all its values. They start from Cramer's
// bound on a vertex, and each row then narrows them a few times.
func ranges(rows []Row) map[Var]span {
	spans := map[Var]span{}
	var coefficient, constant num.Int
	for _, r := range rows {
		constant = num.Max(constant, r.Most.Abs())
		for _, t := range r.Terms {
			spans[t.At], coefficient = span{}, num.Max(coefficient, t.Coef.Abs())
		}
	}
	far := num.Pow2(constant.BitLen() + len(spans)*coefficient.Mul(num.Of(len(spans))).BitLen())
	for x := range spans {
		spans[x] = span{far.Neg(), far}
	}
	least := func(t num.Term[Var]) num.Int {
		return num.Min(t.Coef.Mul(spans[t.At].low), t.Coef.Mul(spans[t.At].high))
	}
	const rounds = 16
	for range rounds {
		for _, r := range rows {
			room := r.Most
			for _, t := range r.Terms {
				room = room.Sub(least(t))
			}
			for _, t := range r.Terms {
				s, reach := spans[t.At], num.Max(room, num.Int{}).Div(t.Coef.Abs())
				if t.Coef.Sign() > 0 {
					s.high = num.Min(s.high, s.low.Add(reach))
				} else {
					s.low = num.Max(s.low, s.high.Sub(reach))
				}
				spans[t.At] = s
			}
		}
	}
	return spans
}

// digit is one bit of a variable's distance from the low end of its range.
type digit struct {
	of  Var
	bit int
}

// choices is some settings of the digits so far that leave the same room in each row.
type choices struct {
	room  []num.Int // at most what the other digits can add, since more makes no difference
	count num.Int
}

func byDigits(ctx context.Context, rows []Row, spans map[Var]span) (num.Int, error) {
	var digits []digit
	for x, s := range spans {
		for bit := range s.high.Sub(s.low).BitLen() {
			digits = append(digits, digit{x, bit})
		}
	}
	slices.SortFunc(digits, func(a, b digit) int { return cmp.Or(b.bit-a.bit, int(a.of-b.of)) })
	// rest has, by row, the least and the most that the digits still to come can add.
	room, rest := make([]num.Int, len(rows)), make([]span, len(rows))
	for i, r := range rows {
		room[i] = r.Most
		for _, t := range r.Terms {
			s := spans[t.At]
			room[i] = room[i].Sub(t.Coef.Mul(s.low))
			rest[i].widen(t.Coef.Mul(num.Pow2(s.high.Sub(s.low).BitLen()).Sub(num.One)), num.One)
		}
		if room[i].Less(rest[i].low) {
			return num.Int{}, nil
		}
	}
	layer, meter, adds := []choices{{room, num.One}}, work.NewMeter(ctx), make([]num.Int, len(rows))
	for _, d := range digits {
		for i, r := range rows {
			adds[i] = r.Terms.Get(d.of).Mul(num.Pow2(d.bit))
			rest[i].widen(adds[i], num.One.Neg())
		}
		var err error
		if layer, err = choose(meter, layer, adds, rest); err != nil || layer == nil {
			return num.Int{}, err
		}
	}
	return layer[0].count, nil
}

// widen adds times·n to the end of s that has the sign of n.
func (s *span) widen(n, times num.Int) {
	if n.Sign() < 0 {
		s.low = s.low.Add(n.Mul(times))
	} else {
		s.high = s.high.Add(n.Mul(times))
	}
}

// choose sets one more digit both ways, and drops the choices that no later digits can repair.
func choose(meter *work.Meter, layer []choices, adds []num.Int, rest []span) (next []choices, err error) {
	index, room := map[string]int{}, make([]num.Int, len(adds))
	var key []byte
	for _, c := range layer {
		if err := meter.Grow(len(next)*len(adds), "partial sums in counting the points of a polytope"); err != nil {
			return nil, err
		}
		for _, set := range []num.Int{{}, num.One} {
			fits := true
			for i := range room {
				room[i] = num.Min(c.room[i].Sub(adds[i].Mul(set)), rest[i].high)
				fits = fits && !room[i].Less(rest[i].low)
			}
			if !fits {
				continue
			}
			key = key[:0]
			for _, n := range room {
				key = append(n.Append(key), ' ')
			}
			if i, known := index[string(key)]; known {
				next[i].count = next[i].count.Add(c.count)
			} else {
				index[string(key)], next = len(next), append(next, choices{slices.Clone(room), c.count})
			}
		}
	}
	return next, nil
}
