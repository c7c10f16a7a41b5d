package ir

import (
	"encoding/binary"
	"math"
	"slices"
	"strings"

	"github.com/zpump/zpump/internal/base/graph"
	"github.com/zpump/zpump/internal/num"
)

// retired stands for the mode of a counter that no later rule touches.
const retired mode = -1

// modeRoute remembers the modes of all counters. A memory is an index into vectors.
type modeRoute struct {
	b       *builder
	c       *control
	vectors [][]mode
	index   map[string]memory
	key     []byte

	// A View confines the counters at these places to a sorted list of modes.
	confined []int
	allowed  [][]int32

	// Components only get lower along a run, so a counter retires below the lowest that touches it.
	component []graph.Component // by state
	lowest    []graph.Component // by counter
}

func newModeRoute(b *builder, c *control) *modeRoute {
	r := &modeRoute{b: b, c: c, index: map[string]memory{}}
	r.component, _ = graph.Components(graph.Group(c.states(), func(add func(State, State)) {
		for _, p := range c.pieces {
			add(p.from, p.to)
		}
	}))
	r.component[c.exit] = -1
	r.lowest = slices.Repeat([]graph.Component{math.MaxInt32}, len(c.counters))
	for _, p := range c.pieces {
		for _, t := range p.touches {
			r.lowest[t.counter] = min(r.lowest[t.counter], r.component[p.from])
		}
	}
	start := make([]mode, len(c.counters))
	for i, counter := range c.counters {
		if start[i] = counter.start(); counter.forgotten {
			start[i] = retired
		}
	}
	r.intern(start)
	return r
}

// modesBudget is the effort after which Automatic gives up on Modes: a constant
// and a multiple of the size that Segments would have. Certificates name the
// route that was taken, so they do not depend on these numbers.
func modesBudget(c *control) int {
	segments, perSegment, pushes := 1, 0, 0
	for _, counter := range c.counters {
		segments += int(stages) * counter.rises
	}
	for _, p := range c.pieces {
		perSegment, pushes = perSegment+1, pushes+len(p.push)
		for _, t := range p.touches {
			perSegment += c.counters[t.counter].rises
		}
	}
	n := num.Of(segments)
	size := n.Mul(num.Of(perSegment))
	if c.hasStack { // a triple also has a last segment, and a push one in between
		size = n.Mul(size).Add(n.Mul(n).Mul(n).Mul(num.Of(pushes)).Div(num.Of(3))).Div(num.Of(2))
	}
	estimate, _ := num.Min(size, num.Pow2(28)).Int64()
	// While Segments may fit the default size limit, give up before reaching that.
	return 50_000 + int(min(4*estimate, max(estimate, 3_000_000)))
}

func (r *modeRoute) intern(modes []mode) memory {
	r.key = r.key[:0]
	for _, m := range modes {
		r.key = binary.AppendVarint(r.key, int64(m))
	}
	at, ok := r.index[string(r.key)]
	if !ok {
		at = memory(len(r.vectors))
		r.index[string(r.key)], r.vectors = at, append(r.vectors, slices.Clone(modes))
		r.b.spend(len(modes) / 32)
	}
	return at
}

func (r *modeRoute) confine(places []int, allowed [][]int32) {
	r.confined, r.allowed = places, slices.SortedFunc(slices.Values(allowed), slices.Compare)
}

func (r *modeRoute) allows(modes []mode) bool {
	if r.confined == nil {
		return true
	}
	_, found := slices.BinarySearchFunc(r.allowed, project(modes, r.confined), slices.Compare)
	return found
}

// fire has a move for each choice of a path for every touched counter.
func (r *modeRoute) fire(id pieceID, at memory) []move {
	p := &r.c.pieces[id]
	if len(p.touches) == 0 && r.component[p.from] == r.component[p.to] {
		return []move{{to: at}}
	}
	var options [][]path
	for _, t := range p.touches {
		paths := r.c.counters[t.counter].paths(nil, r.vectors[at][t.counter], t.ops)
		if len(paths) == 0 {
			return nil
		}
		options = append(options, paths)
	}
	var moves []move
	modes, choice := slices.Clone(r.vectors[at]), make([]int, len(options))
	for r.b.spend(1 + len(options)/4) {
		var m move
		copy(modes, r.vectors[at])
		for i, t := range p.touches {
			counter, way := r.c.counters[t.counter], options[i][choice[i]]
			modes[t.counter] = way.to
			m.effect = append(m.effect, r.b.checkpoint(counter, way.round, way.change)...)
			if counter.zeroTested && way.from.stage() == falling && way.round > way.from.round() {
				m.carries = append(m.carries, carry{counter: counter, round: way.from.round()})
			}
		}
		if r.retire(modes, p.to, &m) && r.allows(modes) {
			m.to, m.effect = r.intern(modes), num.Collect(m.effect)
			moves = append(moves, m)
		}
		i := 0
		for ; i < len(choice) && choice[i] == len(options[i])-1; i++ {
			choice[i] = 0
		}
		if i == len(choice) {
			break
		}
		choice[i]++
	}
	return moves
}

// retire ends the counters that no rule touches from q on, and reports whether they may end as they are.
func (r *modeRoute) retire(modes []mode, q State, m *move) bool {
	for i, last := range modes {
		if last == retired || r.lowest[i] <= r.component[q] {
			continue
		}
		counter := r.c.counters[i]
		if !counter.mayEnd(r.c.model, last) {
			return false
		}
		if counter.zeroTested && last.stage() != resting && last.round() < counter.falls {
			m.carries = append(m.carries, carry{counter, last.round(), true})
		}
		modes[i] = retired
	}
	return true
}

// describe lists the counters that have left their first mode.
func (r *modeRoute) describe(at memory) string {
	var parts []string
	for i, m := range r.vectors[at] {
		if counter := r.c.counters[i]; m != retired && m != counter.start() {
			parts = append(parts, counter.name+" "+m.String())
		}
	}
	return strings.Join(parts, ", ")
}
