package ir

import (
	"fmt"
	"maps"
	"slices"

	"github.com/zpump/zpump/internal/base/cnf"
)

// modeBits makes the guessed bits of the route Segments, and the clauses that give them meaning.
//
// At most one mode of a counter is true in a segment. The first segment's is
// known, and the guards of the piece that leaves a segment make one true in the
// next. Any other bit only implies what it stands for. Methods that return a
// guard return none where it always holds.
type modeBits struct {
	r      *segmentRoute
	slots  map[[2]int]*slot
	shared map[string]cnf.Lit // by meaning
}

// slot is one counter in one segment.
type slot struct {
	modes []mode    // those that it can have, sorted
	bits  []cnf.Lit // by index into modes; nil if there is only one
}

func (s *slot) bit(m mode) cnf.Lit {
	i, _ := slices.BinarySearch(s.modes, m)
	return s.bits[i]
}

// unless returns a clause's way to say "in mode m".
func (s *slot) unless(m mode) []cnf.Lit {
	if s.bits == nil {
		return nil
	}
	return []cnf.Lit{s.bit(m).Not()}
}

func newModeBits(r *segmentRoute) *modeBits {
	g := &modeBits{r: r, slots: map[[2]int]*slot{}, shared: map[string]cnf.Lit{}}
	for _, counter := range r.c.counters {
		for counter.zeroTested && len(counter.carries) < counter.falls && r.b.grow(1) {
			counter.carries = append(counter.carries, g.fresh())
		}
	}
	return g
}

func (g *modeBits) fresh() cnf.Lit { return g.r.b.g.Guesses.NewVar().Lit() }

func (g *modeBits) clause(lits ...cnf.Lit) {
	if g.r.b.grow(1 + len(lits)/32) {
		g.r.b.g.Guesses.Add(lits...)
	}
}

// define returns the bit with a meaning. The first time, it has implied add the clauses for its negation.
func (g *modeBits) define(meaning string, implied func(unless cnf.Lit)) []cnf.Lit {
	bit, ok := g.shared[meaning]
	if !ok {
		bit = g.fresh()
		g.shared[meaning] = bit
		implied(bit.Not())
	}
	return []cnf.Lit{bit}
}

func (g *modeBits) at(segment, counter int) *slot {
	if s, ok := g.slots[[2]int{segment, counter}]; ok {
		return s
	}
	earliest := g.r.earliest[counter]
	s := &slot{modes: slices.DeleteFunc(slices.Sorted(maps.Keys(earliest)), func(m mode) bool { return earliest[m] > segment })}
	g.slots[[2]int{segment, counter}] = s
	if g.r.b.spend(1); len(s.modes) == 1 {
		return s
	}
	var group []cnf.Lit // at most one of these holds, and one does if an earlier mode does
	for _, m := range s.modes {
		if len(group) == 4 { // sum them up, to keep the clauses linear in the modes
			sum := g.fresh()
			for _, l := range group {
				g.clause(l.Not(), sum)
			}
			group = []cnf.Lit{sum}
		}
		bit := g.fresh()
		for _, l := range group {
			g.clause(l.Not(), bit.Not())
		}
		group, s.bits = append(group, bit), append(s.bits, bit)
		if c := g.r.c.counters[counter]; c.zeroTested && m.stage() == resting && m.round() > 0 {
			g.clause(bit.Not(), c.carries[m.round()-1].Not())
		}
	}
	if before := g.slots[[2]int{segment - 1, counter}]; before != nil {
		// The guards imply these along the run. They let a solver see it before it has chosen the run.
		for _, m := range before.modes {
			clause := append(before.unless(m), s.bit(m))
			for _, next := range g.r.onward[counter][m] {
				clause = append(clause, s.bit(next))
			}
			g.clause(clause...)
		}
	}
	return s
}

// oneOf returns a guard for: the counter has one of the modes, which are some of its slot's.
func (g *modeBits) oneOf(segment, counter int, modes []mode) []cnf.Lit {
	s := g.at(segment, counter)
	switch len(modes) {
	case len(s.modes):
		return nil
	case 1:
		return []cnf.Lit{s.bit(modes[0])}
	}
	return g.define(fmt.Sprint("one of", segment, counter, modes), func(unless cnf.Lit) {
		clause := []cnf.Lit{unless}
		for _, m := range modes {
			clause = append(clause, s.bit(m))
		}
		g.clause(clause...)
	})
}

// startsIn returns a guard for: the counter has the mode that one of the paths starts from.
func (g *modeBits) startsIn(segment, counter int, paths []path) []cnf.Lit {
	var modes []mode
	for _, way := range paths {
		modes = append(modes, way.from)
	}
	return g.oneOf(segment, counter, slices.Compact(modes))
}

// follows returns a guard for: the counter takes one of the paths from this segment to the next.
// They have one effect, so no two start from the same mode.
func (g *modeBits) follows(segment, counter int, paths []path) []cnf.Lit {
	here, next := g.at(segment, counter), g.at(segment+1, counter)
	starts := g.startsIn(segment, counter, paths)
	if next.bits == nil {
		return starts
	}
	if !slices.ContainsFunc(paths, func(way path) bool { return way.to != paths[0].to }) {
		return append(starts, next.bit(paths[0].to))
	}
	return g.define(fmt.Sprint("follows", segment, counter, paths), func(unless cnf.Lit) {
		for _, l := range starts {
			g.clause(unless, l)
		}
		for _, way := range paths {
			g.clause(append(here.unless(way.from), unless, next.bit(way.to))...)
		}
	})
}

// keepBut returns a guard for: the counters from lo up to hi, but for the sorted
// ones given, have the same mode in the next segment. Halving the range lets all
// the rules of a segment share most clauses.
func (g *modeBits) keepBut(segment, lo, hi int, updated []int) []cnf.Lit {
	switch {
	case len(updated) == hi-lo || g.r.b.err != nil:
		return nil
	case hi-lo == 1:
		return g.keeps(segment, lo)
	}
	middle := (lo + hi) / 2
	split, _ := slices.BinarySearch(updated, middle)
	halves := func() []cnf.Lit {
		return append(g.keepBut(segment, lo, middle, updated[:split]), g.keepBut(segment, middle, hi, updated[split:])...)
	}
	if len(updated) > 0 && hi-lo < len(g.r.c.counters) {
		return halves() // few rules would share a bit for this
	}
	return g.define(fmt.Sprint("keep but", segment, lo, hi, updated), func(unless cnf.Lit) {
		for _, l := range halves() {
			g.clause(unless, l)
		}
	})
}

// keeps returns a guard for: the counter has the same mode in the next segment.
func (g *modeBits) keeps(segment, counter int) []cnf.Lit {
	here, next := g.at(segment, counter), g.at(segment+1, counter)
	if here.bits == nil {
		return g.oneOf(segment+1, counter, here.modes)
	}
	return g.define(fmt.Sprint("keeps", segment, counter), func(unless cnf.Lit) {
		for i, m := range here.modes {
			g.clause(unless, here.bits[i].Not(), next.bit(m))
		}
	})
}

// ending returns a guard for: the run may accept in this segment.
func (g *modeBits) ending(segment int) (guard []cnf.Lit) {
	for i, counter := range g.r.c.counters {
		if g.r.b.err != nil {
			break
		}
		modes := slices.DeleteFunc(slices.Clone(g.at(segment, i).modes), func(m mode) bool { return !counter.mayEnd(g.r.c.model, m) })
		guard = append(guard, g.oneOf(segment, i, modes)...)
	}
	return guard
}
