package cdcl

import "github.com/zpump/zpump/internal/base/cnf"

// phases holds the values that decisions give. They start false.
type phases struct {
	saved      []bool  // by variable: its last value
	target     []Truth // by variable: its value on the longest recent trail without a conflict
	targetSize int
}

func (p *phases) grow(n int) { p.saved, p.target = extend(p.saved, n), extend(p.target, n) }

// aim takes a trail without a conflict as the target, if it is the longest.
func (p *phases) aim(trail []lit) {
	if len(trail) <= p.targetSize {
		return
	}
	p.targetSize = len(trail)
	for _, l := range trail {
		p.target[l.variable()] = True - 2*Truth(l&1)
	}
}

func (p *phases) forgetTarget() {
	clear(p.target)
	p.targetSize = 0
}

// nextVar returns the most active unassigned variable. There must be one.
func (s *Solver) nextVar() cnf.Var {
	for s.values[toLit(s.order.First().Lit())] != Unassigned {
		s.order.Pop()
	}
	return s.order.First()
}

// choose returns the literal to decide.
func (s *Solver) choose() lit {
	v := s.nextVar()
	phase := Unassigned
	if s.schedule.stable {
		phase = s.phases.target[v]
	}
	if phase == True || phase == Unassigned && s.phases.saved[v] {
		return toLit(v.Lit())
	}
	return toLit(v.Lit()).not()
}

// decide opens a level with l. If l already holds, the level stays empty.
func (s *Solver) decide(l lit) {
	s.levels = append(s.levels, len(s.trail))
	if s.values[l] == Unassigned {
		s.assign(l, noRef)
	}
}
