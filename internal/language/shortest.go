package language

import (
	"math"

	"github.com/zpump/zpump/internal/base/graph"
	"github.com/zpump/zpump/internal/base/work"
	"github.com/zpump/zpump/ir"
)

// never is the cap on lengths in lower bounds: a few of them still add up within an int.
const never = math.MaxInt / 4

// shortest has the fewest letters that parts of a grammar derive, counters aside, capped at never.
type shortest struct {
	of   []int // by nonterminal
	rest []int // by dot in a body, to its end
}

// newShortest is Knuth's form of Dijkstra's algorithm.
func newShortest(meter *work.Meter, g *ir.Grammar) (*shortest, error) {
	type offer struct {
		to     ir.Nonterminal
		length int
	}
	offers := graph.Heap[offer]{Less: func(a, b *offer) bool { return a.length < b.length }}
	missing, length := make([]int, len(g.Productions)), make([]int, len(g.Productions))
	for id, p := range g.Productions {
		missing[id], length[id] = p.Arity(), len(p.Body)-p.Arity()
		if missing[id] == 0 {
			offers.Push(offer{p.Head, length[id]})
		}
	}
	s := &shortest{of: make([]int, g.Nonterminals)}
	known, uses := make([]bool, g.Nonterminals), g.ByChild()
	for offers.Len() > 0 {
		if err := meter.Tick(); err != nil {
			return nil, err
		}
		o := offers.Pop()
		if known[o.to] {
			continue
		}
		known[o.to], s.of[o.to] = true, o.length
		for _, id := range uses.Of(o.to) {
			length[id] = min(length[id]+o.length, never)
			if missing[id]--; missing[id] == 0 {
				offers.Push(offer{g.Productions[id].Head, length[id]})
			}
		}
	}
	for _, p := range g.Productions {
		start := len(s.rest)
		s.rest = append(s.rest, make([]int, len(p.Body))...)
		var sum int
		for i := len(p.Body) - 1; i >= 0; i-- {
			if p.Body[i].IsLetter() {
				sum = min(sum+1, never)
			} else {
				sum = min(sum+s.of[p.Body[i].Nonterminal()], never)
			}
			s.rest[start+i] = sum
		}
	}
	return s, nil
}

func (s *shortest) from(d dot) int {
	switch {
	case d == done:
		return 0
	case d < done:
		return s.of[d.nonterminal()]
	}
	return s.rest[d]
}
