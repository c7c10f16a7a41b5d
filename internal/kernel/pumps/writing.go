package pumps

import (
	"slices"

	"github.com/zpump/zpump/internal/kernel/slp"
	"github.com/zpump/zpump/ir"
)

// Pump is a derivation At ⇒+ Left At Right.
type Pump struct {
	At          ir.Nonterminal
	Left, Right slp.Word
	Uses        ir.Counts // on the spine and in the side trees
}

// Finding says that a component has a property. Findings come in the order of the components.
type Finding struct {
	Component int
	// Pumps builds the evidence. A call may take time linear in the whole grammar.
	Pumps func() []Pump
}

// Writing finds the components with a pump that writes a letter that counts;
// nil counts all. The evidence is one such pump.
func (s *Structure) Writing(counts func(ir.Letter) bool) []Finding {
	var found []Finding
	w := s.writers(counts)
	for k := range s.Components {
		for _, h := range hands {
			if e, _ := w.find(k, h); e != NoEdge {
				// There may be a million findings, so each holds little and looks for its edge again.
				found = append(found, Finding{k, func() []Pump { return w.pump(k, h) }})
				break
			}
		}
	}
	return found
}

// writers knows which symbols can write a letter that counts.
type writers struct {
	*Structure
	counts func(ir.Letter) bool
	way    []Edge
}

func (s *Structure) writers(counts func(ir.Letter) bool) *writers {
	w := &writers{Structure: s, counts: counts}
	w.way = s.spread(func(id ir.ProductionID) bool {
		return slices.ContainsFunc(s.body(id), func(x ir.Symbol) bool { return x.IsLetter() && w.writes(x) })
	})
	return w
}

func (w *writers) writes(x ir.Symbol) bool {
	if x.IsLetter() {
		return w.counts == nil || w.counts(x.Letter())
	}
	return w.way[x.Nonterminal()] != NoEdge
}

// find returns an edge of a component and a position on one hand of it that
// writes, or NoEdge. It prefers a loop, which makes the shortest spine.
func (w *writers) find(component int, h hand) (best Edge, at int32) {
	best = NoEdge
	for _, e := range w.Components[component].Edges {
		if loop := w.Head(e) == w.Target(e); loop || best == NoEdge {
			from, to := w.span(e, h)
			if i := slices.IndexFunc(w.body(e.Production)[from:to], w.writes); i >= 0 {
				if best, at = e, from+int32(i); loop {
					break
				}
			}
		}
	}
	return best, at
}

func (w *writers) pump(component int, h hand) []Pump {
	e, at := w.find(component, h)
	return w.onePump(w.trail(e, h, at))
}

func (w *writers) trail(e Edge, h hand, at int32) trail {
	return w.follow(trail{edge: e, hand: h}, at, w.way)
}
