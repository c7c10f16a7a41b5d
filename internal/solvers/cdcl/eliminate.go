package cdcl

import (
	"cmp"
	"context"
	"slices"

	"github.com/zpump/zpump/internal/base/cnf"
	"github.com/zpump/zpump/internal/base/work"
)

// Bounds that keep elimination close to linear time.
const (
	maxRounds    = 4
	maxPairs     = 400 // of clauses to resolve for one variable
	maxResolvent = 24  // literals
)

// eliminator replaces the clauses of a variable by their resolvents where that
// makes no more clauses. This removes the copies and small gates that an encoding
// wraps around the real problem. No clause or assumption may be added afterwards.
type eliminator struct {
	s           *Solver
	occurrences [][]ref // by literal: the clauses that are not learnt, and some garbage
	gone        []bool  // by variable
	resolvents  []lit   // each ends in noLit
	removed     []lit   // clauses that a model must be mended for: each is its pivot, the other literals and noLit
}

// eliminate runs an eliminator. After an error the solver is of no more use.
func (s *Solver) eliminate(ctx context.Context) (*eliminator, error) {
	e := &eliminator{s: s, occurrences: make([][]ref, len(s.values)), gone: make([]bool, len(s.origins))}
	s.backtrack(0)
	if s.propagate() != noRef {
		s.refute()
		return e, nil
	}
	s.compact()
	for c := firstRef; int(c) < len(s.arena); c = s.arena.next(c) {
		if !s.arena.learnt(c) {
			e.index(c)
		}
	}
	meter := work.NewMeter(ctx)
	for round, progress := 0, true; round < maxRounds && progress; round++ {
		progress = false
		for _, l := range e.candidates() {
			if err := meter.Tick(); err != nil {
				return nil, err
			}
			progress = e.try(l) || progress
		}
	}
	e.finish()
	return e, nil
}

func (e *eliminator) index(c ref) {
	for _, l := range e.s.arena.lits(c) {
		e.occurrences[l] = append(e.occurrences[l], c)
	}
}

// live drops the garbage from a literal's clauses, and returns them.
func (e *eliminator) live(l lit) []ref {
	e.occurrences[l] = slices.DeleteFunc(e.occurrences[l], e.s.arena.garbage)
	return e.occurrences[l]
}

// candidates returns a literal of each open variable, the cheapest first.
func (e *eliminator) candidates() []lit {
	var list []lit
	pairs := make([]int, len(e.gone))
	for l := toLit(1); int(l) < len(e.occurrences); l += 2 {
		if v := l.variable(); !e.gone[v] && e.s.values[l] == Unassigned {
			if pairs[v] = len(e.live(l)) * len(e.live(l.not())); pairs[v] <= maxPairs {
				list = append(list, l)
			}
		}
	}
	slices.SortFunc(list, func(a, b lit) int {
		return cmp.Or(pairs[a.variable()]-pairs[b.variable()], cmp.Compare(b, a))
	})
	return list
}

// try eliminates pivot's variable if that is within the bounds.
func (e *eliminator) try(pivot lit) bool {
	s := e.s
	positive, negative := e.live(pivot), e.live(pivot.not())
	if len(positive)*len(negative) > maxPairs {
		return false
	}
	e.resolvents = e.resolvents[:0]
	room := len(positive) + len(negative)
	for _, c := range positive {
		for _, d := range negative {
			if len(s.arena.lits(c))+len(s.arena.lits(d))-2 > maxResolvent {
				return false
			}
			// A unit has no place in the arena. The search finds it soon enough.
			if size := e.resolve(c, d, pivot); size == 1 || size > 0 && room == 0 {
				return false
			} else if size > 0 {
				room--
			}
		}
	}
	for rest := e.resolvents; len(rest) > 0; {
		end := slices.Index(rest, noLit)
		s.proof.add(rest[:end])
		e.index(s.store(rest[:end], 0))
		rest = rest[end+1:]
	}
	for _, c := range positive {
		e.removed = append(e.removed, pivot)
		for _, l := range s.arena.lits(c) {
			if l != pivot {
				e.removed = append(e.removed, l)
			}
		}
		e.removed = append(e.removed, noLit)
		s.arena.discard(c)
	}
	for _, c := range negative {
		s.arena.discard(c)
	}
	e.gone[pivot.variable()] = true
	return true
}

// resolve appends the resolvent of c and d to e.resolvents and returns its size.
// For a tautology it appends nothing and returns 0.
func (e *eliminator) resolve(c, d ref, pivot lit) int {
	start, first := len(e.resolvents), e.s.arena.lits(c)
	for _, l := range e.s.arena.lits(d) {
		if l == pivot.not() || slices.Contains(first, l) {
			continue
		}
		if slices.Contains(first, l.not()) {
			e.resolvents = e.resolvents[:start]
			return 0
		}
		e.resolvents = append(e.resolvents, l)
	}
	for _, l := range first {
		if l != pivot {
			e.resolvents = append(e.resolvents, l)
		}
	}
	e.resolvents = append(e.resolvents, noLit)
	return len(e.resolvents) - start - 1
}

// finish clears the eliminated variables out of the solver, and makes them false.
func (e *eliminator) finish() {
	s := e.s
	for c := firstRef; int(c) < len(s.arena); c = s.arena.next(c) {
		if slices.ContainsFunc(s.arena.lits(c), func(l lit) bool { return e.gone[l.variable()] }) {
			s.arena.discard(c)
		}
	}
	s.compact()
	for v, gone := range e.gone {
		if gone {
			s.assign(toLit(-cnf.Lit(v)), noRef)
		}
	}
	e.occurrences = nil
}

// mend turns a model of the remaining clauses into one of all: last eliminated
// first, a variable becomes true if one of its removed clauses needs that.
func (e *eliminator) mend(model cnf.Assignment) {
	for end := len(e.removed) - 1; end > 0; {
		start, holds := end, false
		for ; start > 0 && e.removed[start-1] != noLit; start-- {
			holds = holds || model.Holds(e.removed[start-1].external())
		}
		if !holds {
			model[e.removed[start].variable()] = true
		}
		end = start - 1
	}
}
