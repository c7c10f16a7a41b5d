package pumps

import (
	"context"
	"slices"

	"github.com/zpump/zpump/internal/base/graph"
	"github.com/zpump/zpump/internal/base/work"
	"github.com/zpump/zpump/ir"
)

// Repeating finds the components whose pump words have every power of the
// non-empty word w as a factor. The evidence is one pump whose Left or Right is
// a non-empty power of a rotation of w. It may lie in a side tree of the
// component, and is then at a nonterminal of an earlier one.
//
// A long enough power of w covers all that some pump writes on one hand, and
// that pump can be chosen to start and end at the same offset of w. So this
// looks for a writing cycle among the pairs of a member and an offset. The time
// is linear in the grammar, and in w too, or cubic in w where there are sides.
func (s *Structure) Repeating(ctx context.Context, w []ir.Letter) ([]Finding, error) {
	c := &chart{Structure: s, word: w, meter: work.NewMeter(ctx), seen: map[item]bool{}, calls: map[place]*call{}}
	if err := c.fill(); err != nil {
		return nil, err
	}
	if err := c.link(); err != nil {
		return nil, err
	}
	of, _ := graph.Components(graph.Group(c.places, func(add func(int32, int32)) {
		for _, a := range c.arcs {
			add(a.from, a.to)
		}
	}))
	cyclic := make([]*arc, len(s.Components))
	for i, a := range c.arcs {
		if e := c.entries[a.entry]; e.wrote && of[a.from] == of[a.to] && cyclic[s.Of[s.Head(e.Edge)]] == nil {
			cyclic[s.Of[s.Head(e.Edge)]] = &c.arcs[i]
		}
	}
	way := s.spread(func(id ir.ProductionID) bool {
		k := s.Of[s.Grammar.Productions[id].Head]
		return k >= 0 && cyclic[k] != nil
	})
	var found []Finding
	for k, component := range s.Components {
		below := NoEdge
		for _, e := range component.Edges {
			for i, x := range s.Grammar.Productions[e.Production].Children() {
				if below == NoEdge && int32(i) != e.At && way[x] != NoEdge {
					below = way[x]
				}
			}
		}
		if cyclic[k] != nil {
			found = append(found, Finding{k, func() []Pump { return c.pump(*cyclic[k]) }})
		} else if below != NoEdge {
			found = append(found, Finding{k, func() []Pump {
				e := below
				for e.At >= 0 {
					e = way[s.Target(e)]
				}
				return c.pump(*cyclic[s.Of[s.Head(e)]])
			}})
		}
	}
	return found, ctx.Err()
}

// chart is Earley's parser, run on w written on a ring. It parses each hand of
// each spine edge from each offset.
type chart struct {
	*Structure
	word    []ir.Letter
	meter   *work.Meter
	entries []entry
	seen    map[item]bool
	calls   map[place]*call
	arcs    []arc
	places  int // the arcs' ends are below this
}

// item says that a span of a production, up to a dot, can read from one offset to another.
type item struct {
	Edge     // At is -1 in a side tree, where the span is the whole body
	hand     hand
	wrote    bool // the word is not empty
	dot      int32
	from, to int32
}

// entry is an item that is finished or has a nonterminal after its dot, with the
// entries that it was made from: itself before its last nonterminal, and that nonterminal's.
type entry struct {
	item
	before, child int32 // -1 if there is no nonterminal before the dot
}

type place struct {
	nonterminal ir.Nonterminal
	offset      int32
}

// call has the entries that wait for a nonterminal at an offset, and those that finish it.
type call struct {
	waiting, finished []int32
}

// arc is a finished entry of a spine edge, as a step between places in reading order.
type arc struct{ from, to, entry int32 }

func (c *chart) fill() error {
	w := c.writers(nil)
	for k, component := range c.Components {
		for _, h := range hands {
			if e, _ := w.find(k, h); e == NoEdge {
				continue
			}
			for _, e := range component.Edges {
				dot, _ := c.span(e, h)
				for offset := range int32(len(c.word)) {
					if err := c.add(entry{item{e, h, false, dot, offset, offset}, -1, -1}); err != nil {
						return err
					}
				}
			}
		}
	}
	if len(c.SideOrder) == 0 {
		return nil
	}
	byHead := c.Grammar.ByHead()
	for i := int32(0); int(i) < len(c.entries); i++ {
		var err error
		if e := c.entries[i]; !c.finished(e.item) {
			err = c.wait(i, byHead)
		} else if e.At < 0 {
			err = c.finish(i)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func (c *chart) finished(it item) bool {
	_, end := c.span(it.Edge, it.hand)
	return it.dot == end
}

// add moves the dot over letters, and enters the result if they match and it is new.
func (c *chart) add(e entry) error {
	for body := c.body(e.Production); !c.finished(e.item) && body[e.dot].IsLetter(); e.dot++ {
		if body[e.dot].Letter() != c.word[e.to] {
			return c.meter.Tick()
		}
		e.to, e.wrote = (e.to+1)%int32(len(c.word)), true
	}
	if e.before >= 0 {
		if c.seen[e.item] {
			return c.meter.Tick()
		}
		c.seen[e.item] = true
	}
	c.entries = append(c.entries, e)
	return c.meter.Grow(len(c.entries), "pairs of a production and a position in the word")
}

func (c *chart) wait(i int32, byHead graph.Lists[ir.Nonterminal, ir.ProductionID]) error {
	e := c.entries[i]
	at := place{c.body(e.Production)[e.dot].Nonterminal(), e.to}
	if c.calls[at] == nil {
		c.calls[at] = &call{}
		for _, id := range byHead.Of(at.nonterminal) {
			if c.inSide(id) {
				if err := c.add(entry{item{Edge{id, -1}, right, false, 0, e.to, e.to}, -1, -1}); err != nil {
					return err
				}
			}
		}
	}
	call := c.calls[at]
	call.waiting = append(call.waiting, i)
	return c.join([]int32{i}, call.finished)
}

func (c *chart) finish(i int32) error {
	e := c.entries[i]
	call := c.calls[place{c.Head(e.Edge), e.from}]
	if slices.ContainsFunc(call.finished, func(k int32) bool { return c.entries[k].to == e.to && c.entries[k].wrote == e.wrote }) {
		return c.meter.Tick()
	}
	call.finished = append(call.finished, i)
	return c.join(call.waiting, []int32{i})
}

func (c *chart) join(waiting, finished []int32) error {
	for _, before := range waiting {
		for _, child := range finished {
			it := c.entries[before].item
			it.dot, it.to, it.wrote = it.dot+1, c.entries[child].to, it.wrote || c.entries[child].wrote
			if err := c.add(entry{it, before, child}); err != nil {
				return err
			}
		}
	}
	return nil
}

// link lists the arcs. Each hand has places of its own.
func (c *chart) link() error {
	numbers := [len(hands)]map[place]int32{{}, {}}
	number := func(h hand, p place) int32 {
		n, ok := numbers[h][p]
		if !ok {
			n = int32(c.places)
			numbers[h][p], c.places = n, c.places+1
		}
		return n
	}
	for i, e := range c.entries {
		if e.At >= 0 && c.finished(e.item) {
			first, second := c.Head(e.Edge), c.Target(e.Edge)
			if e.hand == right {
				first, second = second, first
			}
			c.arcs = append(c.arcs, arc{number(e.hand, place{first, e.from}), number(e.hand, place{second, e.to}), int32(i)})
		}
		if err := c.meter.Tick(); err != nil {
			return err
		}
	}
	return nil
}
