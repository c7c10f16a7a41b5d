package engine

import (
	"cmp"
	"math"
	"slices"
)

// clause says that one of its bounds holds. The first two are watched.
type clause struct {
	bounds []bound
	step   *step // where it comes from, if a proof is kept
	glue   int32 // of a learnt clause: the levels among its bounds when it was learnt
	used   int32 // the number of conflicts when it last took part in one
}

// watch asks to visit a clause once a side is at least trigger, unless blocker holds.
type watch struct {
	trigger int64
	blocker bound
	clause  *clause
}

type clauses struct {
	given   []*clause // of the system and the theory, if they have several bounds
	learnt  []*clause
	pending []*clause // wait to be inserted
	watches [][]watch // by side
	head    int       // the trail up to here has been propagated through the clauses
}

func (s *Solver) watch(c *clause, b, blocker bound) {
	falsifier := b.not()
	s.watches[falsifier.side] = append(s.watches[falsifier.side], watch{falsifier.least, blocker, c})
}

func (s *Solver) attach(c *clause) {
	if len(c.bounds) > 1 {
		s.watch(c, c.bounds[0], c.bounds[1])
		s.watch(c, c.bounds[1], c.bounds[0])
	}
}

// insert adds a clause at any level. It goes back to where the clause first implies a bound or fails, and reports the latter.
func (s *Solver) insert(c *clause) (fails bool) {
	since := func(b bound) int32 {
		if s.fails(b) {
			return s.levelOf(b.not())
		}
		return math.MaxInt32
	}
	if len(c.bounds) == 0 {
		s.backtrack(0)
		return true
	}
	first, second := since(c.bounds[0]), int32(0)
	if len(c.bounds) > 1 {
		slices.SortStableFunc(c.bounds, func(a, b bound) int { return cmp.Compare(since(b), since(a)) })
		first, second = since(c.bounds[0]), since(c.bounds[1])
		s.given = append(s.given, c)
		s.attach(c)
	}
	if second == math.MaxInt32 || s.holds(c.bounds[0]) && s.levelOf(c.bounds[0]) <= second {
		return false
	}
	if s.backtrack(second); first > second {
		s.assign(c.bounds[0], c, noInequality)
	}
	return first == second
}

// propagateClauses makes the last bound of each clause hold whose others fail. It returns a clause that fails, or nil.
func (s *Solver) propagateClauses() (failed *clause) {
	for ; failed == nil && s.head < len(s.trail); s.head++ {
		e := s.trail[s.head]
		list, kept := s.watches[e.side], 0
		s.work += 2 + 2*len(list)
		for i := 0; i < len(list); i++ {
			w := list[i]
			list[kept] = w
			if kept++; w.trigger > e.least || w.trigger <= e.before || s.holds(w.blocker) {
				continue
			}
			bounds := w.clause.bounds
			if bounds[0].side == e.side.opposite() {
				bounds[0], bounds[1] = bounds[1], bounds[0]
			}
			if list[kept-1].blocker = bounds[0]; s.holds(bounds[0]) {
				continue
			}
			k := 2
			for k < len(bounds) && s.fails(bounds[k]) {
				k++
			}
			if s.work += 4 + k; k < len(bounds) {
				bounds[1], bounds[k] = bounds[k], bounds[1]
				s.watch(w.clause, bounds[1], bounds[0])
				kept--
			} else if s.fails(bounds[0]) {
				failed = w.clause
				kept += copy(list[kept:], list[i+1:])
				break
			} else {
				s.assign(bounds[0], w.clause, noInequality)
			}
		}
		s.watches[e.side] = list[:kept]
	}
	return failed
}

// forget drops the half of the learnt clauses that promises least. One that is the reason for a bound lives on in the trail.
func (s *Solver) forget() {
	const lastingGlue = 2
	slices.SortStableFunc(s.learnt, func(a, b *clause) int {
		return cmp.Or(cmp.Compare(min(a.glue, lastingGlue+1), min(b.glue, lastingGlue+1)), cmp.Compare(b.used, a.used))
	})
	clear(s.learnt[len(s.learnt)/2:])
	s.learnt = s.learnt[:len(s.learnt)/2]
	slices.Reverse(s.learnt)
	for d := range s.watches {
		s.watches[d] = s.watches[d][:0]
	}
	for _, c := range slices.Concat(s.given, s.learnt) {
		s.attach(c)
	}
}
