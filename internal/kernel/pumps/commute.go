package pumps

import (
	"context"
	"slices"

	"github.com/zpump/zpump/internal/base/graph"
	"github.com/zpump/zpump/internal/base/work"
	"github.com/zpump/zpump/internal/kernel/slp"
	"github.com/zpump/zpump/internal/num"
	"github.com/zpump/zpump/ir"
)

// Noncommuting finds the components in which the left words of the pumps at a
// nonterminal do not all commute, or the right words do not. The evidence is two
// pumps at one nonterminal whose Left words or whose Right words do not commute.
// Which nonterminal is asked makes no difference, as their words are conjugate.
//
// Words commute exactly when they are powers of one primitive word r. So take r
// from one non-empty pump word, and lay the component over r r r…: each member
// gets an offset modulo |r|, and so does each occurrence of a side nonterminal.
// All words are powers of r exactly when each production reads the right letters
// from its offset and ends at the right offset.
func (s *Structure) Noncommuting(ctx context.Context) ([]Finding, error) {
	l, err := s.newLayer(ctx)
	if err != nil {
		return nil, err
	}
	var found []Finding
	w, d := s.writers(nil), l.sides
	for k := range s.Components {
		for _, h := range hands {
			e, at := w.find(k, h)
			if e == NoEdge {
				continue
			}
			sample := w.trail(e, h, at)
			suspects, err := l.lay(&s.Components[k], sample)
			if err != nil {
				return nil, err
			}
			if suspects != nil {
				found = append(found, Finding{k, func() []Pump { return d.twoPumps(sample, suspects) }})
				break
			}
		}
	}
	return found, ctx.Err()
}

// layer lays components over the powers of their roots, one hand at a time.
type layer struct {
	sides
	ctx     context.Context
	meter   *work.Meter
	byHead  graph.Lists[ir.Nonterminal, ir.ProductionID]
	varies  []Edge    // the way to a word that is not as long as the lowest
	offsets []num.Int // by member
	// fits gives, by side nonterminal, an occurrence where all its words fit,
	// or where the current call of lay will find out. Components share it.
	fits []*occurrence

	hand  hand
	root  slp.Word
	queue []*occurrence
}

// occurrence is a side nonterminal at an offset of a root.
type occurrence struct {
	Edge               // its production and position
	parent *occurrence // that of the production's head; nil next to the spine
	edge   Edge        // the spine's edge above it
	root   slp.Word
	offset num.Int
}

func (s *Structure) newLayer(ctx context.Context) (*layer, error) {
	l := &layer{ctx: ctx, meter: work.NewMeter(ctx), offsets: make([]num.Int, s.Grammar.Nonterminals)}
	bits := 0
	var err error
	l.sides, err = s.sides(func(w slp.Word) error {
		bits += w.Len().BitLen()
		return l.meter.Grow(bits/512, "blocks of 512 bits in the lengths of words")
	})
	if err != nil || len(s.SideOrder) == 0 {
		return l, err
	}
	l.byHead, l.fits = s.Grammar.ByHead(), make([]*occurrence, s.Grammar.Nonterminals)
	l.varies = s.spread(func(id ir.ProductionID) bool {
		p := s.Grammar.Productions[id]
		return !l.length(p.Body).Equal(l.lowest[p.Head].Len())
	})
	return l, nil
}

func (d sides) length(body []ir.Symbol) (n num.Int) {
	for _, x := range body {
		if x.IsLetter() {
			n = n.Add(num.One)
		} else {
			n = n.Add(d.lowest[x.Nonterminal()].Len())
		}
	}
	return n
}

// lay returns nil if all of c's words on the sample's hand commute with the
// sample's. Otherwise it returns a few pumps, one of which does not.
func (l *layer) lay(c *Component, sample trail) (suspects []trail, err error) {
	l.hand, l.queue = sample.hand, l.queue[:0]
	if l.root, err = l.written(sample, l.hand).Root(l.ctx); err != nil {
		return nil, err
	}
	if letters, ok := l.root.Spelled(); ok {
		l.root = slp.Of(letters...)
	}
	// Right words grow leftwards as the spine goes down.
	for _, x := range c.Members[1:] {
		e := l.From[x]
		from, to := l.span(e, l.hand)
		n := l.length(l.body(e.Production)[from:to])
		if l.hand == right {
			n = n.Neg()
		}
		l.offsets[x] = l.advance(l.offsets[l.Head(e)], n)
	}
	for _, e := range c.Edges {
		from, to := l.span(e, l.hand)
		if err := l.tick(to - from); err != nil {
			return nil, err
		}
		start, end := l.offsets[l.Head(e)], l.offsets[l.Target(e)]
		if l.hand == right {
			start, end = end, start
		}
		if !l.read(occurrence{Edge: Edge{e.Production, from}, edge: e, root: l.root, offset: start}, to, end) {
			suspects = []trail{{edge: e, hand: l.hand}}
			if other := l.From[l.Target(e)]; other != NoEdge {
				suspects = append(suspects, trail{edge: other, hand: l.hand})
			}
			return suspects, nil
		}
	}
	for i := 0; i < len(l.queue); i++ {
		if suspects, err = l.fit(l.queue[i]); suspects != nil || err != nil {
			for _, o := range l.queue[:i+1] {
				if x := l.Target(o.Edge); l.fits[x] == o {
					l.fits[x] = nil
				}
			}
			break
		}
	}
	return suspects, err
}

// tick polls the context before work on n symbols.
func (l *layer) tick(n int32) error {
	if n > 64 {
		return l.ctx.Err()
	}
	return l.meter.Tick()
}

func (l *layer) advance(offset, n num.Int) num.Int { return offset.Add(n).Mod(l.root.Len()) }

// read reports whether a body, from o up to position to, has the root's letters
// and stops at offset end. It queues the nonterminals on the way.
func (l *layer) read(o occurrence, to int32, end num.Int) bool {
	for body := l.body(o.Production); o.At < to; o.At++ {
		if x := body[o.At]; !x.IsLetter() {
			queued := o
			l.queue = append(l.queue, &queued)
		} else if x.Letter() != l.root.At(o.offset) {
			return false
		}
		o.offset = l.advance(o.offset, l.length(body[o.At:o.At+1]))
	}
	return o.offset.Equal(end)
}

// fit checks the words of one occurrence, as far as it does not queue others.
func (l *layer) fit(o *occurrence) (suspects []trail, err error) {
	x := l.Target(o.Edge)
	known := l.fits[x]
	if known != nil && known.root == o.root && known.offset.Equal(o.offset) {
		return nil, l.meter.Tick()
	}
	l.fits[x] = o
	if known != nil {
		return l.refit(o, known)
	}
	end := l.advance(o.offset, l.lowest[x].Len())
	for _, id := range l.byHead.Of(x) {
		size := int32(len(l.body(id)))
		if err := l.tick(size); err != nil {
			return nil, err
		}
		if l.inSide(id) && !l.read(occurrence{Edge{id, 0}, o, o.edge, o.root, o.offset}, size, end) {
			t := l.trail(o)
			t.choices = append(t.choices, choice{o.At, id})
			return []trail{t}, nil
		}
	}
	return nil, nil
}

// refit checks a nonterminal whose words fit elsewhere. If they have one length,
// there is only one. Otherwise one is another with a power of the root in front,
// the root being turned to start at the offset, so both turned roots must agree.
func (l *layer) refit(o, known *occurrence) (suspects []trail, err error) {
	x := l.Target(o.Edge)
	word := l.lowest[x]
	if l.varies[x] != NoEdge {
		word = known.root.Window(known.offset, known.root.Len())
	}
	same, err := slp.Equal(l.ctx, word, o.root.Window(o.offset, word.Len()))
	if l.varies[x] == NoEdge {
		if same || err != nil {
			return nil, err
		}
		return []trail{l.trail(o)}, nil
	}
	if same && word.Len().Equal(o.root.Len()) || err != nil {
		return nil, err
	}
	// An occurrence in an earlier component is not at fault, so it is never reached.
	here, there := l.trail(o), l.trail(known)
	return []trail{here, l.follow(here, o.At, l.varies), there, l.follow(there, known.At, l.varies)}, nil
}

// trail returns the pump in which o has its lowest tree.
func (l *layer) trail(o *occurrence) trail {
	t := trail{edge: o.edge, hand: l.hand}
	for ; o.parent != nil; o = o.parent {
		t.choices = append(t.choices, choice{o.parent.At, o.Production})
	}
	slices.Reverse(t.choices)
	return t
}
