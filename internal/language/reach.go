package language

import (
	"github.com/zpump/zpump/internal/base/graph"
	"github.com/zpump/zpump/internal/base/work"
	"github.com/zpump/zpump/ir"
)

// reach bounds how far each nonterminal's derivations can move each counter.
type reach struct {
	of       []graph.Component
	counters int // those from this number on have no bounds
	// rise and fall bound the effect and its negation from above, by component and counter.
	rise, fall []int64
	// loose marks the counters that the silent work noted in a value may move.
	loose []bool
}

const (
	// unlimited is the bound that is none. No counter of a value is further from zero.
	unlimited = maxCount
	// maxBounds caps the table of bounds.
	maxBounds = 1 << 21
)

// plusBounds adds two upper bounds, rounding up at both ends of the range.
func plusBounds(a, b int64) int64 {
	if a == unlimited || b == unlimited {
		return unlimited
	}
	return min(max(a+b, -unlimited), unlimited)
}

func newReach(meter *work.Meter, g *ir.Grammar, parts components, s *silence) (*reach, error) {
	count := parts.productions.Len()
	r := &reach{of: parts.of, counters: min(g.Counters, maxBounds/count), loose: make([]bool, g.Counters)}
	r.rise, r.fall = make([]int64, count*r.counters), make([]int64, count*r.counters)
	for c := range graph.Component(count) {
		for k := range ir.Counter(r.counters) {
			if err := meter.Tick(); err != nil {
				return nil, err
			}
			r.bound(g, parts, c, k, func(n int64) int64 { return n }, r.rise)
			r.bound(g, parts, c, k, func(n int64) int64 { return -n }, r.fall)
		}
	}
	// What is deferred at the very end is never seen by hopeless.
	var early []ir.Nonterminal
	for _, p := range g.Productions {
		for i, x := range p.Children() {
			if i < len(p.Body)-1 {
				early = append(early, x)
			}
		}
	}
	successors := g.Successors(nil)
	var roots []ir.Nonterminal
	for x, reached := range graph.Reach(successors, early...) {
		if reached && s.deferred[x] {
			roots = append(roots, ir.Nonterminal(x))
		}
	}
	owed := graph.Reach(successors, roots...)
	for id, p := range g.Productions {
		if owed[p.Head] || s.looping[id] {
			for _, t := range g.Effects[id] {
				r.loose[t.At] = true
			}
		}
	}
	return r, nil
}

// bound fills in the most that component c can gain, where worth is the gain from a change of counter k.
// If no step that stays in c gains, that is the most that a step out of c gains.
func (r *reach) bound(g *ir.Grammar, parts components, c graph.Component, k ir.Counter, worth func(int64) int64, table []int64) {
	exit, gains, branches := int64(-unlimited), false, false
	for _, id := range parts.productions.Of(c) {
		n, fits := g.Effects[id].Get(k).Int64()
		gain, inner := int64(unlimited), 0
		if fits && max(n, -n) <= maxCount {
			gain = worth(n)
		}
		for _, x := range g.Productions[id].Children() {
			if parts.of[x] == c {
				inner++
			} else {
				gain = plusBounds(gain, table[int(parts.of[x])*r.counters+int(k)])
			}
		}
		if inner == 0 {
			exit = max(exit, gain)
		} else {
			gains, branches = gains || gain > 0, branches || inner > 1
		}
	}
	if gains || branches && exit > 0 {
		exit = unlimited
	}
	table[int(c)*r.counters+int(k)] = exit
}

// viable returns a test that the effect of each part of a complete derivation passes. No part can raise
// a counter by more than all the steps of a derivation that lower it add up to, or the other way round.
func (r *reach) viable(meter *work.Meter, g *ir.Grammar) (func(value) bool, error) {
	parts, ups, downs := componentsOf(g), make([]int64, len(r.rise)), make([]int64, len(r.fall))
	for c := range graph.Component(parts.productions.Len()) {
		for k := range ir.Counter(r.counters) {
			if err := meter.Tick(); err != nil {
				return nil, err
			}
			r.bound(g, parts, c, k, func(n int64) int64 { return max(n, 0) }, ups)
			r.bound(g, parts, c, k, func(n int64) int64 { return max(-n, 0) }, downs)
		}
	}
	row := int(r.of[g.Start]) * r.counters
	return func(v value) bool {
		for at, n := range v.terms() {
			if k := int(at.index()); at.kind() == counterSlot && k < r.counters && (n > downs[row+k] || -n > ups[row+k]) {
				return false
			}
		}
		return true
	}, nil
}

// hopeless reports whether no derivation of x can bring the counters of v to zero.
func (r *reach) hopeless(x ir.Nonterminal, v value) bool {
	row := int(r.of[x]) * r.counters
	s, n, v := v.cut()
	for k := range r.counters {
		at := slotOf(counterSlot, ir.Counter(k))
		for s < at {
			s, n, v = v.cut()
		}
		var have int64
		if s == at {
			have = n
		}
		if !r.loose[k] && (have+r.rise[row+k] < 0 || have-r.fall[row+k] > 0) {
			return true
		}
	}
	return false
}
