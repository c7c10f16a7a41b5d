package flat

import (
	"cmp"
	"context"
	"encoding/binary"
	"fmt"
	"maps"
	"slices"

	"github.com/zpump/zpump/internal/base/work"
	"github.com/zpump/zpump/ir"
)

// place is a position in an expression: so many letters into a copy of one of its words.
// At offset 0, a copy of that word or of any later one may start.
type place struct{ word, offset int }

// expression is w1* … wn*.
type expression struct {
	words  [][]ir.Letter
	first  []int         // by word: the first that is equal to it
	copies map[int][]int // by first: all that are equal to it
}

func newExpression(words [][]ir.Letter) *expression {
	e := &expression{copies: map[int][]int{}}
	known := map[string]int{}
	for _, w := range words {
		if len(w) == 0 {
			continue
		}
		key, i := fmt.Sprint(w), len(e.words)
		if _, ok := known[key]; !ok {
			known[key] = i
		}
		e.words, e.first, e.copies[known[key]] = append(e.words, w), append(e.first, known[key]), append(e.copies[known[key]], i)
	}
	return e
}

// successors returns the places after each letter that can be read from some places.
func (e *expression) successors(places []place) map[ir.Letter][]place {
	next := map[ir.Letter][]place{}
	read := func(p place) {
		w := e.words[p.word]
		next[w[p.offset]] = append(next[w[p.offset]], place{p.word, (p.offset + 1) % len(w)})
	}
	for _, p := range places {
		if p.offset > 0 {
			read(p)
			continue
		}
		for _, copies := range e.copies {
			if i, _ := slices.BinarySearch(copies, p.word); i < len(copies) {
				read(place{copies[i], 0})
			}
		}
	}
	for a, places := range next {
		next[a] = e.earliest(places)
	}
	return next
}

// earliest sorts places by offset, and drops each for which an earlier place reads all that it does.
func (e *expression) earliest(places []place) []place {
	kind := func(p place) int {
		if p.offset == 0 {
			return 0
		}
		return e.first[p.word]
	}
	slices.SortFunc(places, func(p, q place) int { return cmp.Or(p.offset-q.offset, kind(p)-kind(q), p.word-q.word) })
	return slices.CompactFunc(places, func(p, q place) bool { return p.offset == q.offset && kind(p) == kind(q) })
}

// determinize is the subset construction on places.
func determinize(ctx context.Context, words [][]ir.Letter) ([]state, error) {
	e, size := newExpression(words), work.NewTotal(ctx, "states and edges in the automaton of a bounded expression")
	var sets [][]place
	index := map[string]State{}
	visit := func(places []place) State {
		var key []byte
		for _, p := range places {
			key = appendPair(key, p.word, p.offset)
		}
		q, known := index[string(key)]
		if !known {
			q = State(len(sets))
			index[string(key)], sets = q, append(sets, places)
		}
		return q
	}
	var states []state
	for visit([]place{{}}); len(states) < len(sets); {
		places := sets[len(states)]
		s, next := state{final: places[0].offset == 0}, e.successors(places)
		for _, a := range slices.Sorted(maps.Keys(next)) {
			s.edges = append(s.edges, edge{letter: a, to: visit(next[a])})
		}
		if states = append(states, s); !size.Grow(len(places) + len(s.edges)) {
			return nil, size.Err()
		}
	}
	return states, nil
}

// minimize merges equivalent states by Moore's refinement. State 0 stays the start.
func minimize(ctx context.Context, states []state) ([]state, error) {
	meter, class := work.NewMeter(ctx), make([]State, len(states))
	var key []byte
	for before := 0; ; {
		index, refined := map[string]State{}, make([]State, len(states))
		var merged []state
		for q, s := range states {
			if key = append(key[:0], 0); s.final {
				key[0] = 1
			}
			for _, e := range s.edges {
				key = appendPair(key, int(e.letter), int(class[e.to]))
			}
			c, known := index[string(key)]
			if !known {
				c = State(len(merged))
				index[string(key)], merged = c, append(merged, s)
			}
			refined[q] = c
			if err := meter.Tick(); err != nil {
				return nil, err
			}
		}
		if class = refined; len(merged) > before {
			before = len(merged)
			continue
		}
		for _, s := range merged {
			for i, e := range s.edges {
				s.edges[i].to = class[e.to]
			}
		}
		return merged, nil
	}
}

func appendPair(key []byte, a, b int) []byte {
	return binary.AppendUvarint(binary.AppendUvarint(key, uint64(a)), uint64(b))
}
