package engine

import "github.com/zpump/zpump/internal/kernel/linear"

// variable is an unknown of the system, one of its truth values as 0 or 1, or the value of one of its forms.
// The unknowns come first, under their own numbers.
type variable int32

// side is a variable, as twice its number, or its negation, as one more.
// So every bound is a lower bound on a side.
type side int32

func (v variable) side() side     { return side(2 * v) }
func (d side) variable() variable { return variable(d >> 1) }
func (d side) opposite() side     { return d ^ 1 }
func (d side) sign() int64        { return 1 - 2*int64(d&1) }

// bound says side ≥ least. It is the engine's only kind of literal.
type bound struct {
	side  side
	least int64
}

func (v variable) atLeast(n int64) bound { return bound{v.side(), n} }
func (v variable) atMost(n int64) bound  { return bound{v.side().opposite(), -n} }
func (b bound) not() bound               { return bound{b.side.opposite(), 1 - b.least} }

// eventID is an index into the trail.
type eventID int32

const noEvent eventID = -1

// event is the tightening of a bound, with its reason: a clause, an inequality, or neither for a decision.
type event struct {
	bound
	before     int64   // the side's least value until then
	previous   eventID // on the same side
	level      int32
	inequality inequalityID
	clause     *clause
}

// domains holds the bounds of all variables, and how they came about.
type domains struct {
	least  []int64   // by side
	root   []int64   // by side: its least value before any decision
	latest []eventID // by side
	// useful is, by side, the least bound that a row should bother to assign. Of a sum, only bounds that falsify a literal are.
	useful []int64
	// point has a value within its bounds for each variable. It is the candidate solution, and keeps the values of earlier ones.
	point  []int64
	forms  []linear.FormID // by variable: what it is the value of, if it is a sum
	trail  []event
	levels []eventID // the decision of each level
}

func (s *Solver) newVariable(form linear.FormID, lo, hi int64) variable {
	v := variable(len(s.point))
	s.least, s.root, s.latest = append(s.least, lo, -hi), append(s.root, lo, -hi), append(s.latest, noEvent, noEvent)
	s.point, s.forms, s.fraction = append(s.point, 0), append(s.forms, form), append(s.fraction, 0)
	s.watches, s.occurrences, s.tightenings = append(s.watches, nil, nil), extend(s.occurrences, len(s.point)), append(s.tightenings, tally{})
	s.isTouched = append(s.isTouched, false)
	s.order.Grow(1)
	useful := int64(largest)
	if form == linear.NoForm {
		s.order.Push(v)
		useful = unbounded
	}
	s.useful = append(s.useful, useful, useful)
	return v
}

func (d *domains) level() int32 { return int32(len(d.levels)) }

func (d *domains) holds(b bound) bool { return d.least[b.side] >= b.least }
func (d *domains) fails(b bound) bool { return d.least[b.side.opposite()] > -b.least }

// interval returns v's bounds. A missing one has the magnitude of unbounded.
func (d *domains) interval(v variable) (lo, hi int64) {
	return d.least[v.side()], -d.least[v.side().opposite()]
}

func (d *domains) fixed(v variable) bool { return d.least[v.side()]+d.least[v.side().opposite()] == 0 }

// constant reports whether v is fixed before any decision.
func (d *domains) constant(v variable) bool { return d.root[v.side()]+d.root[v.side().opposite()] == 0 }

// leastBefore returns a side's least value before an event.
func (d *domains) leastBefore(of side, at eventID) int64 {
	least := d.least[of]
	for e := d.latest[of]; e >= at; e = d.trail[e].previous {
		least = d.trail[e].before
	}
	return least
}

// cause returns the first event since which b holds, or noEvent if it always has.
func (d *domains) cause(b bound) eventID {
	e := d.latest[b.side]
	for e != noEvent && d.trail[e].before >= b.least {
		e = d.trail[e].previous
	}
	return e
}

// levelOf returns the level since which b holds.
func (d *domains) levelOf(b bound) int32 {
	if d.root[b.side] >= b.least {
		return 0
	}
	return d.trail[d.cause(b)].level
}

// assign makes b hold, which neither holds nor fails.
func (s *Solver) assign(b bound, c *clause, reason inequalityID) {
	before, v := s.least[b.side], b.side.variable()
	s.trail = append(s.trail, event{b, before, s.latest[b.side], s.level(), reason, c})
	s.least[b.side], s.latest[b.side] = b.least, eventID(len(s.trail)-1)
	if len(s.levels) == 0 {
		s.root[b.side] = b.least
	}
	if b.side.sign()*s.point[v] < b.least {
		s.point[v] = b.side.sign() * b.least
	}
	s.shift(b.side, before, b.least)
}

func (s *Solver) decide(b bound) {
	if abs(b.least) >= largest-1 {
		s.err = ErrTooLarge
		return
	}
	s.levels = append(s.levels, eventID(len(s.trail)))
	s.assign(b, nil, noInequality)
}

// backtrack undoes the events above a level.
func (s *Solver) backtrack(level int32) {
	if s.level() <= level {
		return
	}
	keep := int(s.levels[level])
	for i := len(s.trail) - 1; i >= keep; i-- {
		e := &s.trail[i]
		s.least[e.side], s.latest[e.side] = e.before, e.previous
		s.shift(e.side, e.least, e.before)
		if v := e.side.variable(); s.forms[v] == linear.NoForm {
			s.order.Push(v)
		}
	}
	s.trail, s.levels, s.head = s.trail[:keep], s.levels[:level], min(s.head, keep)
	s.requeue()
}
