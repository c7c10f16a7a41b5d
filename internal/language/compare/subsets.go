package compare

import (
	"cmp"
	"context"
	"encoding/binary"
	"errors"
	"slices"

	"github.com/zpump/zpump/internal/base/work"
	"github.com/zpump/zpump/internal/language/flat"
	"github.com/zpump/zpump/internal/num"
	"github.com/zpump/zpump/ir"
)

// errNondeterministic says that the word read so far does not fix the counters' values.
var errNondeterministic = errors.New("the machine is not deterministic")

// maxDelays is how often one set of states may come up with other offsets. Past that the runs are taken to drift apart.
const maxDelays = 16

// threadsPerState is how many threads count as one state towards the size limit.
const threadsPerState = 8

// subsets makes an automaton deterministic as far as it is read, by Mohri's construction: a move has
// the effect of one run, and the state holds by how much the others differ. The empty set is a state too.
// After an error, its moves are worthless.
type subsets struct {
	*automaton
	sets    []subset
	numbers map[string]flat.State
	delays  map[string]int
	size    *work.Total
	err     error
}

// thread is the runs that are in one state, and their effect less that of the moves so far.
type thread struct {
	at     ir.State
	offset ir.Effect
}

type subset struct {
	threads []thread // sorted; each has an edge with a letter, or is not live
	moves   map[ir.Letter]move
}

type move struct {
	to     flat.State
	effect ir.Effect
}

// newSubsets returns the construction at its start, which is state 0.
func newSubsets(ctx context.Context, a *automaton) *subsets {
	s := &subsets{automaton: a, numbers: map[string]flat.State{}, delays: map[string]int{}, size: work.NewTotal(ctx, "states in subsets of an automaton")}
	s.number(s.close([]thread{{at: startState}}))
	return s
}

// failure returns the first error.
func (s *subsets) failure() error { return cmp.Or(s.err, s.size.Err()) }

// read returns the move from a state on a letter.
func (s *subsets) read(from flat.State, a ir.Letter) move {
	m, known := s.sets[from].moves[a]
	if known || s.failure() != nil {
		return m
	}
	var next []thread
	for _, t := range s.sets[from].threads {
		for _, e := range s.reading(t.at, a) {
			next = append(next, thread{e.to, t.offset.Add(e.effect)})
		}
	}
	s.size.Grow(len(s.sets[from].threads) / threadsPerState)
	if next = s.close(next); len(next) > 0 {
		m.effect = next[0].offset
	}
	for i := range next {
		next[i].offset = num.Combine(num.One, next[i].offset, num.One.Neg(), m.effect)
	}
	m.to = s.number(next)
	s.sets[from].moves[a] = m
	return m
}

// close follows the silent edges of live states.
func (s *subsets) close(todo []thread) (threads []thread) {
	offsets := map[ir.State]ir.Effect{}
	for ; len(todo) > 0; todo = todo[1:] {
		t := todo[0]
		if !s.live[t.at] {
			threads = append(threads, t)
			continue
		}
		if offset, seen := offsets[t.at]; seen {
			if !offset.Equal(t.offset) {
				s.err = errNondeterministic
			}
			continue
		}
		offsets[t.at] = t.offset
		silents := s.reading(t.at, silent)
		for _, e := range silents {
			todo = append(todo, thread{e.to, t.offset.Add(e.effect)})
		}
		if len(silents) < len(s.edges[t.at]) {
			threads = append(threads, t)
		}
	}
	s.size.Grow(1 + len(offsets)/threadsPerState)
	order := func(p, q thread) int {
		if p.at != q.at || p.offset.Equal(q.offset) {
			return cmp.Compare(p.at, q.at)
		}
		return cmp.Compare(p.offset.Key(), q.offset.Key())
	}
	slices.SortFunc(threads, order)
	return slices.CompactFunc(threads, func(p, q thread) bool { return order(p, q) == 0 })
}

func (s *subsets) number(threads []thread) flat.State {
	states, key := keyOf(threads)
	n, known := s.numbers[key]
	if !known {
		n = flat.State(len(s.sets))
		s.numbers[key], s.sets = n, append(s.sets, subset{threads, map[ir.Letter]move{}})
		if s.delays[states]++; s.delays[states] > maxDelays {
			s.err = errNondeterministic
		}
	}
	return n
}

// keyOf returns a text for the states of some threads, and one for the threads with their offsets.
func keyOf(threads []thread) (states, whole string) {
	key := binary.AppendUvarint(nil, uint64(len(threads)))
	for _, t := range threads {
		key = binary.AppendUvarint(key, uint64(t.at))
	}
	n := len(key)
	for _, t := range threads {
		offset := t.offset.Key()
		key = append(binary.AppendUvarint(key, uint64(len(offset))), offset...)
	}
	whole = string(key)
	return whole[:n], whole
}

// endings returns the threads of a state that read no more. Without counters, each means that the state accepts.
func (s *subsets) endings(at flat.State) []thread {
	return slices.DeleteFunc(slices.Clone(s.sets[at].threads), func(t thread) bool { return s.live[t.at] })
}
