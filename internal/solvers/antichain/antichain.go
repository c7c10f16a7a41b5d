// Package antichain decides whether an automaton has every word as a factor.
// The problem is PSPACE-complete, so the search may reach a limit.
package antichain

import (
	"context"
	"slices"
	"sort"

	"github.com/zpump/zpump/internal/base/graph"
	"github.com/zpump/zpump/internal/base/work"
	"github.com/zpump/zpump/internal/kernel/factors"
	"github.com/zpump/zpump/ir"
)

const (
	// shortWork is the work spent on finding a shortest missing word, and about
	// what may be spent on trimming a longer one.
	shortWork = 1 << 21
	// A unit of the size limit pays for so much work, or so many stored states.
	workPerUnit, statesPerUnit = 256, 16
)

// Search returns a word that a lacks, or else the sets of states that
// a.CheckClosed takes as proof that there is none. closed is nil unless a has every word.
func Search(ctx context.Context, a *factors.Automaton) (missing []ir.Letter, closed [][]int32, err error) {
	if a.States == 0 {
		return []ir.Letter{}, nil, nil
	}
	if closed := completeStates(a); closed != nil {
		return nil, closed, nil
	}
	return search(ctx, a, shortWork)
}

// Glance is Search with the work of a few passes over a. It reports whether it found a missing word.
func Glance(ctx context.Context, a *factors.Automaton) (missing []ir.Letter, found bool) {
	const subsets = 2000
	missing, closed, err := Search(work.WithLimits(ctx, work.Limits{Size: subsets + len(a.Transitions)/12}), a)
	return missing, err == nil && closed == nil
}

// search goes breadth first for the given amount of work, and then descends.
//
// If a has every word, no word empties a set that some word reaches from all
// states. So any such set may replace all others as the place to search from,
// and the search starts again from each set that is smaller than its start.
func search(ctx context.Context, a *factors.Automaton, breadth int) (missing []ir.Letter, closed [][]int32, err error) {
	s := &searcher{a: a, ctx: ctx, meter: work.NewMeter(ctx), stepper: a.NewStepper(), family: &factors.Family{}}
	start := &subset{states: a.All()}
	s.restart(start, func(x, y **subset) bool { return (*x).number < (*y).number })
	smallest := start
	for descending := false; s.open.Len() > 0; {
		least, err := s.expand(s.open.Pop())
		if err != nil {
			return nil, nil, err
		}
		if least != nil && len(least.states) == 0 {
			return s.trim(least.word()), nil, nil
		}
		if least != nil && len(least.states) < len(smallest.states) {
			smallest = least
		}
		if descending && smallest != start || !descending && s.work() > breadth {
			start, descending = smallest, true
			s.restart(start, smallerFirst)
		}
	}
	return nil, s.minimal(), nil
}

// subset is the set of states that a word reaches.
type subset struct {
	states []int32
	*path
	number int
}

// path is a word, as its last letter and the rest. nil is the empty word.
type path struct {
	rest   *path
	letter ir.Letter
}

func (p *path) word() (word []ir.Letter) {
	for ; p != nil; p = p.rest {
		word = append(word, p.letter)
	}
	slices.Reverse(word)
	return word
}

func smallerFirst(x, y **subset) bool {
	if n, m := len((*x).states), len((*y).states); n != m {
		return n < m
	}
	return (*x).number < (*y).number
}

type searcher struct {
	a       *factors.Automaton
	ctx     context.Context
	meter   *work.Meter
	stepper *factors.Stepper
	spent   int // work other than the stepper's and the family's

	// Since the last restart:
	family *factors.Family
	found  [][]int32
	stored int
	open   graph.Heap[*subset]
}

func (s *searcher) work() int { return s.spent + s.stepper.Work + s.family.Work }

func (s *searcher) restart(from *subset, order func(x, y **subset) bool) {
	s.spent += s.family.Work + s.a.States
	s.family = s.a.NewFamily()
	s.found, s.stored, s.open = nil, 0, graph.Heap[*subset]{Less: order}
	s.add(from)
}

func (s *searcher) add(x *subset) {
	x.number = len(s.found)
	s.found, s.stored = append(s.found, x.states), s.stored+statesPerUnit+len(x.states)
	s.family.Add(x.states)
	s.open.Push(x)
}

// expand adds the successors of x that include no known set, and returns the
// smallest, or nil. It stops at an empty one.
func (s *searcher) expand(x *subset) (least *subset, err error) {
	s.stepper.From(x.states)
	for letter := range ir.Letter(s.a.Letters) {
		states := s.stepper.Read(letter)
		if len(states) == 0 {
			return &subset{path: &path{x.path, letter}}, nil
		}
		if s.spent += len(states); !s.family.HasSubsetOf(states) {
			next := &subset{states: slices.Clone(states), path: &path{x.path, letter}}
			if s.add(next); least == nil || len(states) < len(least.states) {
				least = next
			}
		}
		if err := s.meter.Grow(max(s.stored/statesPerUnit, s.work()/workPerUnit), "steps in the search for a missing factor"); err != nil {
			return nil, err
		}
	}
	return least, s.ctx.Err()
}

// minimal returns the found sets that include no other. It is about as much work as finding them.
func (s *searcher) minimal() (closed [][]int32) {
	slices.SortStableFunc(s.found, func(x, y []int32) int { return len(x) - len(y) })
	family := s.a.NewFamily()
	for _, set := range s.found {
		if s.ctx.Err() != nil {
			return s.found
		}
		if !family.HasSubsetOf(set) {
			family.Add(set)
			slices.Sort(set)
			closed = append(closed, set)
		}
	}
	return closed
}

// trim drops the letters at the start of a missing word that it can do without.
func (s *searcher) trim(word []ir.Letter) []ir.Letter {
	if len(word)*(s.a.States+len(s.a.Transitions)) > 8*shortWork {
		return word
	}
	return word[sort.Search(len(word), func(i int) bool {
		has, err := s.a.Has(s.ctx, word[i+1:])
		return has || err != nil
	}):]
}
