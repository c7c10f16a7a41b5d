package cdcl

import "github.com/zpump/zpump/internal/base/cnf"

// mark is a variable's state during conflict analysis. Between analyses all are unmarked.
type mark uint8

const (
	unmarked mark = iota
	seen          // its literal is in the learnt clause, or has been resolved away
	implied       // its literal follows from the learnt clause's others
	needed        // it does not
)

// maxDepth bounds the recursion of clause minimisation.
const maxDepth = 200

// analysis is the scratch space of conflict analysis.
type analysis struct {
	marks  []mark // by variable
	marked []cnf.Var
	learnt []lit
	stamps []uint64 // by level: equal to stamp if the last call of glue met that level
	stamp  uint64
}

func (a *analysis) set(v cnf.Var, m mark) {
	a.marks[v] = m
	a.marked = append(a.marked, v)
}

func (a *analysis) clear() {
	for _, v := range a.marked {
		a.marks[v] = unmarked
	}
	a.marked = a.marked[:0]
}

// learn derives a clause from a conflict above the root, backjumps, and assigns
// the literal that the clause then implies.
func (s *Solver) learn(conflict ref) {
	lits := s.resolve(conflict)
	glue := s.glue(lits)
	lits = s.minimize(lits)
	s.analysis.clear()
	s.order.Decay(s.schedule.decay())
	s.schedule.record(glue)
	s.proof.add(lits)
	if len(lits) == 1 {
		s.backtrack(0)
		s.assign(lits[0], noRef)
		return
	}
	for i := 2; i < len(lits); i++ {
		if s.levelOf(lits[i]) > s.levelOf(lits[1]) {
			lits[1], lits[i] = lits[i], lits[1]
		}
	}
	s.backtrack(s.levelOf(lits[1]))
	s.assign(lits[0], s.store(lits, learntInfo(glue)))
}

// resolve returns the clause of the first unique implication point. Its first
// literal is the only one of the present level.
func (s *Solver) resolve(c ref) []lit {
	a := &s.analysis
	lits := append(a.learnt[:0], noLit)
	open, next := 0, len(s.trail)
	for {
		s.touch(c)
		for _, l := range s.arena.lits(c) {
			v := l.variable()
			if a.marks[v] != unmarked || s.origins[v].level == 0 {
				continue
			}
			a.set(v, seen)
			s.order.Bump(v, 1)
			if s.origins[v].level == s.level() {
				open++
			} else {
				lits = append(lits, l)
			}
		}
		for next--; a.marks[s.trail[next].variable()] == unmarked; {
			next--
		}
		if open--; open == 0 {
			lits[0] = s.trail[next].not()
			a.learnt = lits
			return lits
		}
		c = s.origins[s.trail[next].variable()].reason
	}
}

// touch notes that a clause took part in a conflict, and lowers its glue if it can.
func (s *Solver) touch(c ref) {
	if glue := s.arena.glue(c); glue > coreGlue {
		s.arena[c+infoWord] = learntInfo(min(glue, s.glue(s.arena.lits(c))))
	}
}

// glue counts the levels among lits, and stamps them. An unassigned literal counts as a level.
func (s *Solver) glue(lits []lit) int {
	a := &s.analysis
	if short := len(s.levels) + 1 - len(a.stamps); short > 0 {
		a.stamps = extend(a.stamps, short)
	}
	a.stamp++
	n := 0
	for _, l := range lits {
		if s.values[l] == Unassigned {
			n++
		} else if level := s.levelOf(l); a.stamps[level] != a.stamp {
			a.stamps[level] = a.stamp
			n++
		}
	}
	return n
}

// minimize drops the literals that the others imply. The clause's levels must be stamped.
func (s *Solver) minimize(lits []lit) []lit {
	kept := lits[:1]
	for _, l := range lits[1:] {
		if !s.redundant(l.variable(), 0) {
			kept = append(kept, l)
		}
	}
	return kept
}

// redundant reports whether every path back from v's reason ends in the learnt clause.
func (s *Solver) redundant(v cnf.Var, depth int) bool {
	a := &s.analysis
	from := s.origins[v]
	if from.reason == noRef || a.stamps[from.level] != a.stamp || depth > maxDepth {
		return false
	}
	for _, l := range s.arena.lits(from.reason) {
		u := l.variable()
		switch m := a.marks[u]; {
		case u == v || m == seen || m == implied || s.origins[u].level == 0:
		case m == needed:
			return false
		case s.redundant(u, depth+1):
			a.set(u, implied)
		default:
			a.set(u, needed)
			return false
		}
	}
	return true
}

// blame returns a false assumption together with the assumptions that made it false.
func (s *Solver) blame(failed lit) []cnf.Lit {
	a := &s.analysis
	core := []cnf.Lit{failed.external()}
	a.set(failed.variable(), seen)
	for i := len(s.trail) - 1; i >= 0 && s.levelOf(s.trail[i]) > 0; i-- {
		v := s.trail[i].variable()
		switch reason := s.origins[v].reason; {
		case a.marks[v] == unmarked:
		case reason == noRef:
			core = append(core, s.trail[i].external())
		default:
			for _, l := range s.arena.lits(reason) {
				a.set(l.variable(), seen)
			}
		}
	}
	a.clear()
	return core
}
