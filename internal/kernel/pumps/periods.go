package pumps

import (
	"context"

	"github.com/zpump/zpump/internal/kernel/slp"
	"github.com/zpump/zpump/internal/num"
)

// Periods says what the spines of the commuting components write. Index 0 of
// each pair is for left words, and index 1 for right words.
//
// A spine from X to Y writes, on the left, a stretch of r r r… that starts at
// X's offset and ends at Y's. On the right, it starts at Y's and ends at X's.
type Periods struct {
	Commutes []bool        // by component; the rest means nothing where it is false
	Roots    [2][]slp.Word // r, by component: primitive, or empty if nothing is written
	Offsets  [2][]num.Int  // by member
}

// Periods is Noncommuting for a caller who wants to know what the other components write.
func (s *Structure) Periods(ctx context.Context) (*Periods, error) {
	l, err := s.newLayer(ctx)
	if err != nil {
		return nil, err
	}
	n := len(s.Components)
	p := &Periods{
		Commutes: make([]bool, n),
		Roots:    [2][]slp.Word{make([]slp.Word, n), make([]slp.Word, n)},
		Offsets:  [2][]num.Int{l.offsets, make([]num.Int, len(l.offsets))},
	}
	w := s.writers(nil)
	for k := range s.Components {
		p.Commutes[k] = true
		for _, h := range hands {
			if e, at := w.find(k, h); e != NoEdge && p.Commutes[k] {
				l.offsets = p.Offsets[h]
				suspects, err := l.lay(&s.Components[k], w.trail(e, h, at))
				if err != nil {
					return nil, err
				}
				p.Commutes[k], p.Roots[h][k] = suspects == nil, l.root
			}
		}
	}
	return p, ctx.Err()
}
