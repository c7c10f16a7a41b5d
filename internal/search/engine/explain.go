package engine

import (
	"cmp"
	"math"
	"slices"
)

// explanation is the scratch space in which reasons are turned into bounds.
type explanation struct {
	conflict     []bound // cannot all hold
	conflictStep *step
	premises     []premise
}

// premise is a term's bound in the making. Cost is what the sum loses if it falls back to the bound at the root.
type premise struct {
	bound
	coef int64
	cost uint64
}

func (s *Solver) failClause(c *clause) {
	s.conflict, s.conflictStep, c.used = s.conflict[:0], c.step, int32(s.conflicts)
	for _, b := range c.bounds {
		s.conflict = append(s.conflict, b.not())
	}
}

// fail sets the conflict from an inequality, terms ≤ 0 with each side flipped, that the bounds break.
func (s *Solver) fail(terms []term, flip side) {
	s.conflict, s.conflictStep = s.contradict(s.conflict[:0], terms, flip, eventID(len(s.trail)), bound{side: -1})
}

// explain appends bounds that held before an event, and imply b, which the event made true. It also returns the step that says so.
func (s *Solver) explain(out []bound, at eventID, b bound) ([]bound, *step) {
	e := &s.trail[at]
	if e.clause == nil {
		return s.contradict(out, s.rows.rows[e.inequality.row()].terms, e.inequality.flip(), at, b.not())
	}
	e.clause.used = int32(s.conflicts)
	for _, other := range e.clause.bounds {
		if other.side != e.side {
			out = append(out, other.not())
		}
	}
	s.work += len(e.clause.bounds)
	return out, e.clause.step
}

// contradict appends bounds from before an event that, with a supposed one, make a sum of terms positive.
// They are as few and as weak as the excess allows. Those at the root are left out, unless a proof is kept.
func (s *Solver) contradict(out []bound, terms []term, flip side, before eventID, supposed bound) ([]bound, *step) {
	excess, premises := wide{}.plus(-1, 1), s.premises[:0]
	var record *step
	if s.logging {
		record = new(step)
	}
	for _, t := range terms {
		of := t.side ^ flip
		if of == supposed.side {
			excess = excess.plus(t.coef, supposed.least)
			record.weigh(supposed, t.coef)
			continue
		}
		least, root := s.leastBefore(of, before), s.root[of]
		switch excess = excess.plus(t.coef, least); {
		case least > root && root == unbounded:
			premises = append(premises, premise{bound{of, least}, t.coef, math.MaxUint64})
		case least > root:
			premises = append(premises, premise{bound{of, least}, t.coef, product(t.coef, least-root)})
		case s.logging && !s.goesWithoutSaying(bound{of, least}):
			premises = append(premises, premise{bound{of, least}, t.coef, 0})
		}
	}
	s.premises, s.work = premises, s.work+3*len(terms)
	spare := uint64(excess.over(1))
	if spare > 0 {
		slices.SortFunc(premises, func(a, b premise) int { return cmp.Compare(a.cost, b.cost) })
	}
	for _, p := range premises {
		if p.cost > spare {
			drop := min(spare/uint64(p.coef), uint64(p.least+largest-1))
			p.least, spare = p.least-int64(drop), spare-drop*uint64(p.coef)
		} else {
			p.least, spare = min(p.least, s.root[p.side]), spare-p.cost
			if !s.logging || s.goesWithoutSaying(p.bound) {
				continue
			}
		}
		out = append(out, p.bound)
		record.weigh(p.bound, p.coef)
	}
	if s.logging {
		s.logged += len(record.bounds)
	}
	return out, record
}

// goesWithoutSaying reports whether b only says that a natural number is not negative.
func (s *Solver) goesWithoutSaying(b bound) bool {
	return s.system.Naturals && b.least <= 0 && b.side&1 == 0 && int(b.side.variable()) < s.system.Unknowns
}
