package machine

import (
	"cmp"
	"slices"

	"github.com/zpump/zpump/internal/num"
	"github.com/zpump/zpump/ir"
)

// Move is what a path of rules does, in one piece.
type Move struct {
	From, To ir.State
	Touches  []Touch // in the order of their quantities
	Effect   num.Vec[Quantity]
	// It takes Pops off the stack, the first of them first, and then puts Pushes on it, the last on top.
	Pops, Pushes []ir.StackSymbol
	// Never says that it cannot fire in any configuration.
	Never bool
}

// Touch is what a move does to one quantity.
type Touch struct {
	Quantity Quantity
	Needs    Range // before the move; its values are exact
	Change   num.Int
	// Stays has the phases in which the move can leave it.
	Stays Phases
	// First is 1 or -1 if it updates a reversal-bounded counter, by the first update. Turns counts the reversals after that.
	First, Turns int

	ops    []ir.OpKind // with no repeats, if it is such a counter
	domain Range
	wraps  bool
}

// Span returns where a move begins and ends in a direction.
func (move *Move) Span(d Direction) (from, to ir.State) {
	if d == Backward {
		return move.To, move.From
	}
	return move.From, move.To
}

// Touch returns what the move does to a quantity, or nil.
func (move *Move) Touch(q Quantity) *Touch {
	lo, hi := 0, len(move.Touches)
	for lo < hi {
		if mid := (lo + hi) / 2; move.Touches[mid].Quantity < q {
			lo = mid + 1
		} else {
			hi = mid
		}
	}
	if lo == len(move.Touches) || move.Touches[lo].Quantity != q {
		return nil
	}
	return &move.Touches[lo]
}

// Undoes reports whether some pops take off exactly what some pushes put on.
func Undoes(pops, pushes []ir.StackSymbol) bool {
	for i := range min(len(pops), len(pushes)) {
		if pops[i] != pushes[len(pushes)-1-i] {
			return false
		}
	}
	return len(pops) == len(pushes)
}

// Steady reports whether the move can leave all phases as they are. Only such moves can fire unboundedly often in a run.
func (move *Move) Steady() bool {
	return !move.Never && !slices.ContainsFunc(move.Touches, func(t Touch) bool { return t.Stays == 0 })
}

// update is an operation on one quantity, or a change of an integer counter.
type update struct {
	quantity Quantity
	op       ir.OpKind
	by       num.Int // of an integer counter, and then not 0
}

// Compose returns the move of some rules, at least one, which fire in their order.
func (m *Machine) Compose(rules ...ir.RuleID) Move {
	first, symbols := &m.Model.Rules[rules[0]], Quantity(len(m.Model.Counters))
	move := Move{From: first.From, To: first.From}
	updates := make([]update, 0, len(first.Ops)+len(first.Effect))
	for _, id := range rules {
		r := &m.Model.Rules[id]
		move.Never, move.To = move.Never || r.From != move.To, r.To
		for _, op := range r.Ops {
			u, top := update{quantity: Quantity(op.Counter), op: op.Kind}, len(move.Pushes)-1
			switch {
			case op.Kind == ir.Push:
				u, move.Pushes = update{quantity: symbols + Quantity(op.Symbol), op: ir.Inc}, append(move.Pushes, op.Symbol)
			case op.Kind != ir.Pop:
			case top < 0:
				u, move.Pops = update{quantity: symbols + Quantity(op.Symbol), op: ir.Dec}, append(move.Pops, op.Symbol)
			default:
				u = update{quantity: symbols + Quantity(op.Symbol), op: ir.Dec}
				move.Never, move.Pushes = move.Never || move.Pushes[top] != op.Symbol, move.Pushes[:top]
			}
			updates = append(updates, u)
		}
		for _, t := range r.Effect {
			updates = append(updates, update{quantity: Quantity(t.At), by: t.Coef})
		}
	}
	slices.SortStableFunc(updates, func(a, b update) int { return cmp.Compare(a.quantity, b.quantity) })
	for len(updates) > 0 {
		n := 1
		for n < len(updates) && updates[n].quantity == updates[0].quantity {
			n++
		}
		t := m.touch(updates[:n])
		move.Touches, move.Never, updates = append(move.Touches, t), move.Never || t.Needs.Empty(), updates[n:]
		move.Effect = append(move.Effect, num.Term[Quantity]{At: t.Quantity, Coef: t.Change})
		if rises, falls := t.rounds(); rises+falls > 0 {
			at := Quantity(m.Bounded) + t.Quantity
			move.Effect = append(move.Effect, num.Term[Quantity]{At: at, Coef: num.Of(rises)}, num.Term[Quantity]{At: at + symbols, Coef: num.Of(falls)})
		}
	}
	move.Effect = num.Collect(move.Effect)
	return move
}

// touch sums up the updates of one quantity.
func (m *Machine) touch(updates []update) Touch {
	t := Touch{Quantity: updates[0].quantity, domain: m.Domain[updates[0].quantity], wraps: m.wraps}
	t.Needs, t.Stays = t.domain, t.domain.Phases
	change, last := int64(0), 0
	for _, u := range updates {
		if !u.by.IsZero() {
			t.Change = t.Change.Add(u.by)
			continue
		}
		step, stays := 0, Rising|Falling
		switch u.op {
		case ir.Inc:
			step, stays = 1, Rising
		case ir.Dec:
			step, stays = -1, Falling
		case ir.Zero:
			t.Needs.Least, t.Needs.Most, stays = max(t.Needs.Least, -change), min(t.Needs.Most, -change), Resting
		}
		if u.op == ir.Dec || u.op == ir.NonZero {
			t.Needs.Least = max(t.Needs.Least, 1-change)
		}
		if change += int64(step); !t.domain.Phased() {
			continue
		}
		if step*last < 0 {
			t.Turns++
		}
		t.First, last, t.Stays = cmp.Or(t.First, step), cmp.Or(step, last), t.Stays&stays
		if len(t.ops) == 0 || t.ops[len(t.ops)-1] != u.op {
			t.ops = append(t.ops, u.op)
		}
	}
	t.Change = t.Change.Add(num.Of(change))
	t.Needs = t.Needs.Meet(Range{t.phasesBefore(t.domain.Phases), t.Needs.Least, Infinity})
	return t
}

// rounds counts the rises that the operations show to begin, and the falls that they show to end.
func (t *Touch) rounds() (rises, falls int) {
	last := ir.NonZero
	for _, op := range t.ops {
		if op == ir.Inc && (last == ir.Dec || last == ir.Zero) {
			rises++
		}
		if last == ir.Dec && (op == ir.Inc || op == ir.Zero) {
			falls++
		}
		if op != ir.NonZero {
			last = op
		}
	}
	return rises, falls
}

// Across returns what becomes of a range in a direction: after the move, or else before it. The result may have more.
func (t *Touch) Across(d Direction, r Range) Range {
	if d == Forward {
		r = r.Meet(t.Needs)
	} else {
		r = r.Meet(t.domain)
	}
	change, small := t.Change.Int64()
	switch {
	case r.Empty():
		return r
	case !small || change < -largest || change > largest:
		return t.domain
	case d == Forward:
		r.Phases = t.phasesAfter(r.Phases)
		return r.shift(change).Meet(t.domain)
	}
	r.Phases = t.phasesBefore(r.Phases)
	return r.shift(-change).Meet(t.Needs)
}

// Guard returns the range in which the move can be taken in a direction.
func (t *Touch) Guard(d Direction) Range {
	if d == Forward {
		return t.Needs
	}
	return t.Across(Forward, t.Needs)
}

// Staying returns the range in which the move can fire and leave the phase as it is.
func (t *Touch) Staying() Range { return t.Needs.Meet(Range{t.Stays, -Infinity, Infinity}) }

// mayEnter reports whether the move may lead into a range from outside it, in a direction.
func (t *Touch) mayEnter(d Direction, r Range) bool {
	before := t.Across(d.Opposite(), r)
	return !before.Empty() && !before.Within(r)
}

// Opposite returns the other direction.
func (d Direction) Opposite() Direction { return 1 - d }

func (t *Touch) phasesAfter(p Phases) Phases {
	for _, op := range t.ops {
		switch op {
		case ir.Inc:
			if t.wraps && p&lastRound != 0 {
				p |= lastRound & Rising
			}
			p = (p | (p&Resting)<<1 | (p&Falling)<<2) & Rising
		case ir.Dec:
			p = (p | (p&Rising)<<1) & Falling
			p |= p << 1
		case ir.Zero:
			p &= Resting
		default:
			p &^= Resting
		}
		p &= t.domain.Phases
	}
	return p
}

func (t *Touch) phasesBefore(p Phases) Phases {
	for _, op := range slices.Backward(t.ops) {
		switch op {
		case ir.Inc:
			if p &= Rising; t.wraps && p&lastRound != 0 {
				p |= lastRound | p>>1 | p>>2
			} else {
				p |= p>>1 | p>>2
			}
		case ir.Dec:
			p = (p | (p&Resting)>>1) & Falling
			p |= p >> 1
		case ir.Zero:
			p &= Resting
		default:
			p &^= Resting
		}
	}
	return p
}
