package language

import (
	"github.com/zpump/zpump/internal/base/work"
	"github.com/zpump/zpump/internal/language/slice"
	"github.com/zpump/zpump/ir"
)

// shortest has the fewest letters that parts of a grammar derive, counters aside, capped at never.
type shortest struct {
	of   []int // by nonterminal
	rest []int // by dot in a body, to its end
}

func newShortest(meter *work.Meter, g *ir.Grammar) (*shortest, error) {
	of, err := slice.Shortest(meter, &g.CFG)
	if err != nil {
		return nil, err
	}
	s := &shortest{of: of}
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
