package cdcl

import (
	"cmp"
	"slices"
)

// The tiers of learnt clauses, by glue.
const (
	coreGlue   = 2 // kept for good
	middleGlue = 6 // survives two reductions unused; any other clause survives one
)

// reduce forgets the worse part of the learnt clauses that have not been useful
// lately. It goes back to the root, where no clause is needed as a reason.
func (s *Solver) reduce() {
	s.backtrack(0)
	s.schedule.reduced(s.conflicts)
	a := s.arena
	idle := s.learnts[:0] // compact makes the list anew
	for _, c := range s.learnts {
		switch {
		case a.glue(c) <= coreGlue:
		case a.life(c) > 0:
			a[c+infoWord] -= 1 << lifeShift
		default:
			idle = append(idle, c)
		}
	}
	slices.SortFunc(idle, func(c, d ref) int {
		return cmp.Or(a.glue(d)-a.glue(c), len(a.lits(d))-len(a.lits(c)), cmp.Compare(c, d))
	})
	for _, c := range idle[:len(idle)*3/4] {
		a.discard(c)
	}
	s.compact()
}

// compact rebuilds the arena and the watch lists without garbage, satisfied
// clauses and false literals. The solver must be at the root, with nothing to propagate.
func (s *Solver) compact() {
	for i := s.swept; i < len(s.trail); i++ {
		if from := &s.origins[s.trail[i].variable()]; from.reason != noRef {
			from.reason = noRef
			s.proof.add(s.trail[i : i+1]) // its reason is about to go
		}
	}
	s.swept = len(s.trail)
	for l := range s.watches {
		s.watches[l] = s.watches[l][:0]
	}
	old := s.arena
	s.arena, s.learnts = s.arena[:firstRef], s.learnts[:0]
	for next := firstRef; int(next) < len(old); {
		c := next
		next = old.next(c)
		lits := old.lits(c)
		open, drop := s.scratch[:0], old.garbage(c)
		for i := 0; i < len(lits) && !drop; i++ {
			drop = s.values[lits[i]] == True
			if s.values[lits[i]] == Unassigned {
				open = append(open, lits[i])
			}
		}
		s.scratch = open
		if drop {
			s.proof.delete(lits)
			continue
		}
		if len(open) < len(lits) {
			s.proof.add(open)
			s.proof.delete(lits)
		}
		s.store(open, old[c+infoWord]) // overwrites only clauses already read
	}
}
