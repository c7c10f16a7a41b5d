package engine

import (
	"context"
	"math/bits"
)

// The lengths of the first turn in work, and of the shortest run between restarts in conflicts.
const (
	firstTurn   = 30_000
	restartUnit = 50
)

// favour is how many times as long the turns are of the likelier kind of strategy: conflicts on binary variables, a relaxation on others.
const favour = 5

// strategy is a way to choose decisions. All share the learnt clauses.
type strategy struct {
	// relaxation guides it. Without one it follows the conflicts alone, as a SAT solver does.
	relaxation *relaxation
	round      func(*relaxation) (bound, bool)
	// prepare must report success before its first turn. It is nil from then on.
	prepare func(context.Context) bool
}

// newStrategies lists those that take turns of equal and growing work, since none can tell in advance whether it suits a system.
func (s *Solver) newStrategies() []strategy {
	return []strategy{
		{relaxation: &relaxation{roles: definition | equation}, round: s.roundUnknown},
		{relaxation: &relaxation{roles: definition | lattice}, round: s.roundCoordinate, prepare: s.reformulate},
		{},
	}
}

// schedule says when to restart, and with which strategy.
type schedule struct {
	strategy
	strategies  []strategy
	turns       int
	turnLength  int
	turnEnd     int // in work
	restarts    int
	nextRestart int     // in conflicts
	capacity    int     // for learnt clauses, beyond the first few thousand
	noise       float64 // added to the costs
	overflowed  bool    // a bound has been too large to assign in this turn
	overflows   int     // turns in which that was so
	hopeless    bool    // there will be no lattice

	guided bool // the relaxation has set the point
	exact  bool // the point satisfies the rows
}

// restart takes back all decisions if that is due, and reports whether it has.
func (s *Solver) restart(ctx context.Context) bool {
	if s.work < s.turnEnd && s.conflicts < s.nextRestart {
		return false
	}
	if s.level() > 0 {
		s.backtrack(0)
		return true
	}
	if s.work >= s.turnEnd {
		s.nextTurn(ctx)
	} else if s.noise = 1; s.relaxation != nil {
		for _, v := range s.relaxation.columns {
			s.setCost(s.relaxation, v)
		}
		s.relaxation.solved = false
	}
	s.restarts++
	s.nextRestart = s.conflicts + restartUnit*luby(s.restarts)
	if len(s.learnt) > 2000+s.capacity {
		s.capacity += 200
		s.forget()
	}
	return true
}

// nextTurn hands over to the next strategy that applies. There must be no decision.
func (s *Solver) nextTurn(ctx context.Context) {
	if s.overflowed { // mostly bounds that chase each other in a part with no solution, which the simplex will refute
		if s.overflowed, s.overflows = false, s.overflows+1; s.overflows > 2*len(s.strategies) {
			s.err = ErrTooLarge
		}
	}
	if s.turns == 0 {
		s.noise, s.turnLength = 0.1, firstTurn+50*s.work
	}
	for applies := false; !applies; s.turns++ {
		at := s.turns % len(s.strategies)
		if at == 0 && s.turns > 0 {
			s.turnLength += s.turnLength / 2
		}
		if next := &s.strategies[at]; next.prepare != nil && next.prepare(ctx) {
			next.prepare = nil
			return // its turn begins once that has been propagated
		}
		s.strategy, applies = s.strategies[at], s.strategies[at].prepare == nil
	}
	roles := definition | equation
	if r := s.relaxation; r != nil {
		roles |= r.roles
		for _, v := range r.columns {
			s.setBounds(r, v)
		}
	}
	s.use(roles)
	s.measureReach()
	s.turnEnd = s.work + s.turnLength
	if s.turns > len(s.strategies) && (s.relaxation == nil) == s.MostlyBinary() {
		s.turnEnd += (favour - 1) * s.turnLength
	}
}

// MostlyBinary reports whether nearly all unknowns and truth values have at most two values.
func (s *Solver) MostlyBinary() bool {
	wider := 0
	for v := range variable(s.system.Unknowns) {
		if lo, negated := s.root[v.side()], s.root[v.side().opposite()]; lo == unbounded || lo+negated < -1 {
			wider++
		}
	}
	return 10*wider <= s.system.Unknowns+len(s.truths)
}

// luby returns term i of the sequence 1 1 2 1 1 2 4 1 …, from i = 1.
func luby(i int) int {
	for i&(i+1) != 0 {
		i -= 1<<(bits.Len(uint(i))-1) - 1
	}
	return (i + 1) / 2
}
