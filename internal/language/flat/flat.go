// Package flat turns the words of a bounded language into vectors. In go the words of an
// expression w1* … wn* and a Z-grammar; out comes the grammar of the words that match, in
// which each production says what it adds to the word's vector.
//
// The minimal DFA of such an expression is flat: no state lies on two cycles. So a word is
// given by the path that it takes and by how often it goes round each cycle on that path.
// Under (a b)* c*, the word (a b)^5 c^2 has five turns of one cycle, the edge that leaves it,
// one turn of the other, and the end there.
//
//	dfa, err := flat.Around(ctx, g)              // or flat.New(ctx, words)
//	product, err := flat.Multiply(ctx, g, dfa)
//	vector := product.Vector(derivation)         // the same for two derivations exactly if their words are
//	word := dfa.Word(vector)
package flat

import (
	"context"
	"slices"

	"github.com/zpump/zpump/internal/base/graph"
	"github.com/zpump/zpump/internal/kernel/slp"
	"github.com/zpump/zpump/internal/num"
	"github.com/zpump/zpump/ir"
)

// DFA is the minimal automaton of an expression w1* … wn*, without a dead state. It is a Reader.
//
// Its marks are one edge of each cycle, every edge that is on no cycle, and the end in each final state.
// The first Cycles marks are those of the cycles; a word passes any other at most once.
type DFA struct {
	Marks, Cycles int
	states        []state
}

type state struct {
	edges []edge // sorted by letter
	final bool
	end   Mark // of a final state
	cycle Mark // of the cycle that the state lies on, or NoMark
}

type edge struct {
	letter ir.Letter
	to     State
	mark   Mark
}

// New returns the DFA of words[0]* words[1]* ….
func New(ctx context.Context, words [][]ir.Letter) (*DFA, error) {
	states, err := determinize(ctx, words)
	if err != nil {
		return nil, err
	}
	if states, err = minimize(ctx, states); err != nil {
		return nil, err
	}
	d := &DFA{states: states}
	d.mark()
	return d, nil
}

// mark numbers the cycles, and then the other edges and the ends.
func (d *DFA) mark() {
	component, count := graph.Components(graph.Group(len(d.states), func(add func(State, State)) {
		for q, s := range d.states {
			for _, e := range s.edges {
				add(State(q), e.to)
			}
		}
	}))
	next := func() Mark {
		d.Marks++
		return Mark(d.Marks - 1)
	}
	cycles := slices.Repeat([]Mark{NoMark}, count)
	for q, s := range d.states {
		for i, e := range s.edges {
			if s.edges[i].mark = NoMark; component[e.to] == component[q] && cycles[component[q]] == NoMark {
				cycles[component[q]] = next()
				s.edges[i].mark = cycles[component[q]]
			}
		}
	}
	d.Cycles = d.Marks
	for q := range d.states {
		s := &d.states[q]
		for i, e := range s.edges {
			if component[e.to] != component[q] {
				s.edges[i].mark = next()
			}
		}
		if s.cycle, s.end = cycles[component[q]], NoMark; s.final {
			s.end = next()
		}
	}
}

// Read implements Reader.
func (d *DFA) Read(from State, a ir.Letter) (State, Mark, bool) {
	edges := d.states[from].edges
	i, found := slices.BinarySearchFunc(edges, a, func(e edge, a ir.Letter) int { return int(e.letter - a) })
	if !found {
		return 0, NoMark, false
	}
	return edges[i].to, edges[i].mark, true
}

// End implements Reader.
func (d *DFA) End(at State) (Mark, bool) { return d.states[at].end, d.states[at].final }

// Word returns the word that has a vector. It must be the vector of some word.
func (d *DFA) Word(vector Vector) slp.Word {
	passed := func(m Mark) bool { return int(m) >= d.Cycles && !vector.Get(m).IsZero() }
	var parts []slp.Word
	for at := State(0); ; {
		// Follow the cycle, if there is one, to where the word leaves it or ends.
		turns := vector.Get(d.states[at].cycle)
		var lead []ir.Letter
		leaving := func() int { return slices.IndexFunc(d.states[at].edges, func(e edge) bool { return passed(e.mark) }) }
		for leaving() < 0 && !passed(d.states[at].end) {
			e := d.onCycle(at)
			if lead, at = append(lead, e.letter), e.to; e.mark != NoMark {
				turns = turns.Sub(num.One)
			}
		}
		parts = append(parts, slp.Of(lead...))
		if turns.Sign() > 0 {
			parts = append(parts, d.turn(at).Power(turns))
		}
		i := leaving()
		if i < 0 {
			return slp.Concat(parts...)
		}
		e := d.states[at].edges[i]
		parts, at = append(parts, slp.Of(e.letter)), e.to
	}
}

// onCycle returns the edge that stays on the cycle of a state.
func (d *DFA) onCycle(q State) edge {
	edges := d.states[q].edges
	return edges[slices.IndexFunc(edges, func(e edge) bool { return int(e.mark) < d.Cycles })]
}

// turn returns the word of a state's cycle, from that state.
func (d *DFA) turn(from State) slp.Word {
	var letters []ir.Letter
	for at := from; at != from || letters == nil; {
		e := d.onCycle(at)
		letters, at = append(letters, e.letter), e.to
	}
	return slp.Of(letters...)
}
