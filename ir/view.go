package ir

import (
	"context"
	"errors"
	"slices"

	"github.com/zpump/zpump/internal/num"
)

// View is the route Modes on part of a machine that has too many modes.
// With no Modes its language contains the machine's. If Tracked has all the
// reversal-bounded counters, its language is contained in the machine's.
type View struct {
	// Tracked are the counters whose modes are followed. The others may go
	// negative and pass every test, but they change modes a bounded number of times.
	Tracked []Counter `json:"tracked"`
	// Modes, if there are any, lists the only modes that the first tracked counters may have together.
	Modes [][]int32 `json:"modes,omitempty"`
}

// BoundedCounters lists the reversal-bounded counters: those that some rule's operations touch.
func (m *Model) BoundedCounters() []Counter {
	var counters []Counter
	for _, r := range m.Rules {
		for _, op := range r.Ops {
			if !op.onStack() {
				counters = append(counters, op.Counter)
			}
		}
	}
	slices.Sort(counters)
	return slices.Compact(counters)
}

// Lower is the function Lower for a view of m. Visited returns the modes
// that the tracked counters have together in a derivation of the grammar.
func (v View) Lower(ctx context.Context, m *Model) (g *Grammar, visited func(Counts) [][]int32, err error) {
	all := m.BoundedCounters()
	places := make([]int, len(v.Tracked)) // in the control's counters
	tracked := make([]bool, len(all))     // by place
	for i, counter := range v.Tracked {
		place, found := slices.BinarySearch(all, counter)
		switch {
		case !found:
			return nil, nil, errors.New("the view tracks a counter that is not reversal-bounded")
		case tracked[place]:
			return nil, nil, errors.New("the view tracks a counter twice")
		}
		places[i], tracked[place] = place, true
	}
	if len(all) == 0 || slices.ContainsFunc(v.Modes, func(modes []int32) bool { return len(modes) != len(v.Modes[0]) || len(modes) > len(places) }) {
		return nil, nil, errors.New("the view does not fit the model")
	}
	b, c := newBuilder(ctx, m), newControl(m)
	b.bounded = c.counters
	b.forget(c, all, tracked)
	route := newModeRoute(b, c)
	if len(v.Modes) > 0 {
		route.confine(places[:len(v.Modes[0])], v.Modes)
	}
	b.triples(c, route)
	if g, err = b.finish(); err != nil {
		return nil, nil, err
	}
	return g, func(x Counts) [][]int32 {
		var visited [][]int32
		for _, t := range x {
			for _, at := range b.more[g.Productions[t.At].Head].memories {
				visited = append(visited, project(route.vectors[at], places))
			}
		}
		slices.SortFunc(visited, slices.Compare)
		return slices.CompactFunc(visited, slices.Equal)
	}, nil
}

func project(modes []mode, places []int) []int32 {
	projected := make([]int32, len(places))
	for i, place := range places {
		projected[i] = int32(modes[place])
	}
	return projected
}

// forget takes the counters that are not tracked out of the control, and keeps only their sums.
//
// A mode never gets lower, so a run has a bounded number of pieces that change
// one whatever it is. One more counter, with slack at the ending, holds runs to that.
func (b *builder) forget(c *control, counters []Counter, tracked []bool) {
	changes, most := b.counter("changes of mode"), 0
	for i, counter := range c.counters {
		counter.forgotten = !tracked[i]
		most += int(stages) * counter.rises
	}
	someForgotten := slices.Contains(tracked, false)
	for i := range c.pieces {
		p := &c.pieces[i]
		changing := p.reverses
		p.touches = slices.DeleteFunc(p.touches, func(t touch) bool {
			counter := c.counters[t.counter]
			if !counter.forgotten {
				return false
			}
			if b.model.Accept == nil { // otherwise the piece has that effect already
				p.effect = p.effect.Add(num.Unit(counters[t.counter], num.Of(t.sum())))
			}
			changing = changing || !counter.canStay(t.ops)
			return true
		})
		if changing && someForgotten {
			p.effect, b.slack = p.effect.Add(num.Unit(changes, num.One)), num.Unit(changes, num.One)
		}
	}
	for i, p := range c.pieces {
		if p.pop == bottom {
			c.pieces[i].effect = b.slack.Scale(num.Of(-most))
		}
	}
}

func (t touch) sum() int {
	sum := 0
	for _, op := range t.ops {
		switch op {
		case Inc:
			sum++
		case Dec:
			sum--
		}
	}
	return sum
}

// canStay reports whether ops leave some mode as it is. Later rounds allow no more than the first.
func (c *boundedCounter) canStay(ops []OpKind) bool {
	for from := range stages {
		if slices.ContainsFunc(c.paths(nil, from, ops), func(p path) bool { return p.to == from }) {
			return true
		}
	}
	return false
}
