package cdcl

import (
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

// insert adds a clause of distinct literals, while there is no decision.
func (s *Solver) insert(lits []lit) {
	open := 0
	for i, l := range lits {
		switch s.values[l] {
		case True:
			return
		case Unassigned:
			if open < 2 {
				lits[open], lits[i] = l, lits[open]
			}
			open++
		}
	}
	switch open {
	case 0:
		s.refute()
	case 1:
		s.assign(lits[0], noRef)
	default:
		s.store(lits, 0)
	}
}
