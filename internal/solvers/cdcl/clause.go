package cdcl

import (
	"math"
	"slices"

	"github.com/zpump/zpump/internal/base/cnf"
	"github.com/zpump/zpump/internal/base/work"
)

// arena holds all clauses back to back, each a header and then its literals.
// The first two literals of a clause are watched.
type arena []lit

// ref is the index of a clause's header in the arena.
type ref uint32

const (
	noRef ref = iota // the arena's first word is unused
	firstRef
)

// The words of a header.
const (
	sizeWord   = iota
	resumeWord // where the last search for a new watch ended
	infoWord
	headerWords
)

// The fields of a header's infoWord.
const (
	learntBit  = 1 << 0 // the clause may be forgotten
	garbageBit = 1 << 1
	lifeShift  = 2 // two bits: how many more reductions the clause survives unused
	lifeMask   = 3 << lifeShift
	glueShift  = 4 // the rest: how many decision levels its literals span (LBD)
)

// maxWords keeps every ref well below binaryBit.
const maxWords = 1 << 30

func (a arena) check() error {
	if len(a) > maxWords {
		return &work.Exceeded{What: "literals in the SAT solver", Limit: maxWords}
	}
	return nil
}

func (a arena) lits(c ref) []lit {
	return a[c+headerWords : c+headerWords+ref(a[c+sizeWord])]
}

func (a arena) next(c ref) ref     { return c + headerWords + ref(a[c+sizeWord]) }
func (a arena) learnt(c ref) bool  { return a[c+infoWord]&learntBit != 0 }
func (a arena) discard(c ref)      { a[c+infoWord] |= garbageBit }
func (a arena) garbage(c ref) bool { return a[c+infoWord]&garbageBit != 0 }
func (a arena) glue(c ref) int     { return int(a[c+infoWord] >> glueShift) }
func (a arena) life(c ref) int     { return int(a[c+infoWord] & lifeMask >> lifeShift) }

// learntInfo returns the infoWord of a learnt clause that has just been useful.
func learntInfo(glue int) lit {
	life := lit(1)
	if glue <= middleGlue {
		life = 2
	}
	return lit(glue)<<glueShift | life<<lifeShift | learntBit
}

// watch is an entry in a literal's watch list.
type watch struct {
	blocker lit // another literal of the clause: while it is true, the clause needs no visit
	clause  ref // with binaryBit if the blocker is the only other literal
}

const binaryBit ref = 1 << 31

// store copies a clause of two or more literals to the arena, and watches it.
func (s *Solver) store(lits []lit, info lit) ref {
	c := ref(len(s.arena))
	s.arena = append(append(s.arena, lit(len(lits)), 2, info), lits...)
	if info&learntBit != 0 && len(lits) > 2 {
		s.learnts = append(s.learnts, c)
	}
	tagged := c
	if len(lits) == 2 {
		tagged |= binaryBit
	}
	s.watches[lits[0]] = append(s.watches[lits[0]], watch{lits[1], tagged})
	s.watches[lits[1]] = append(s.watches[lits[1]], watch{lits[0], tagged})
	return c
}

// makeRoom allocates at once the memory that loading f would take in many small steps.
func (s *Solver) makeRoom(f *cnf.Formula) {
	occurrences := make([]int32, len(s.watches))
	total := 0
	for clause := range f.Clauses() {
		total += len(clause)
		for _, l := range clause {
			occurrences[toLit(l)]++
		}
	}
	s.arena = slices.Grow(s.arena, total+headerWords*f.Len())
	s.trail = slices.Grow(s.trail, f.Vars)
	slab := make([]watch, total)
	for l, n := range occurrences {
		if cap(s.watches[l]) == 0 {
			s.watches[l], slab = slab[:0:n], slab[n:]
		}
	}
}

// insert adds a clause of distinct literals under any assignment. It backtracks
// to where the clause would first have propagated or been false, and returns the
// clause if it is then in conflict.
func (s *Solver) insert(lits []lit, forgettable bool) (conflict ref) {
	for i := range min(2, len(lits)) {
		best := i
		for j := i + 1; j < len(lits) && s.values[lits[best]] != True; j++ {
			if s.fitness(lits[j]) > s.fitness(lits[best]) {
				best = j
			}
		}
		lits[i], lits[best] = lits[best], lits[i]
	}
	if len(lits) == 0 || s.fixed(lits[0].not()) {
		s.refute()
		return noRef
	}
	first := lits[0]
	if s.fixed(first) {
		return noRef
	}
	if len(lits) == 1 {
		s.backtrack(0)
		s.assign(first, noRef)
		return noRef
	}
	var info lit
	if forgettable {
		info = learntInfo(s.glue(lits))
	}
	c := s.store(lits, info)
	if s.values[lits[1]] != False {
		return noRef
	}
	level := s.levelOf(lits[1])
	if s.values[first] == True && s.levelOf(first) <= level {
		return noRef
	}
	s.backtrack(level)
	if s.values[first] == False {
		return c
	}
	s.assign(first, c)
	return noRef
}

// fitness ranks literals as watches: true, unassigned, and then false by falling level.
func (s *Solver) fitness(l lit) int32 {
	if s.values[l] == False {
		return s.levelOf(l)
	}
	return math.MaxInt32 - 1 + int32(s.values[l])
}

// fixed reports whether l is true whatever the decisions.
func (s *Solver) fixed(l lit) bool { return s.values[l] == True && s.levelOf(l) == 0 }
