package pumps

import (
	"slices"

	"github.com/zpump/zpump/internal/kernel/slp"
	"github.com/zpump/zpump/ir"
)

// hand picks u or v in A ⇒+ u A v.
type hand int8

const (
	left hand = iota
	right
)

var hands = [...]hand{left, right}

// span returns the positions in e's production that lie on one hand of the spine.
func (s *Structure) span(e Edge, h hand) (from, to int32) {
	if h == left {
		return 0, e.At
	}
	return e.At + 1, int32(len(s.body(e.Production)))
}

func (s *Structure) body(id ir.ProductionID) []ir.Symbol { return s.Grammar.Productions[id].Body }

// inSide reports whether a production occurs in the side tree of some pump.
func (s *Structure) inSide(id ir.ProductionID) bool {
	return s.Pumping[id] && s.Side[s.Grammar.Productions[id].Head] != NoEdge
}

// trail names a pump: go from the root to an edge and back by shortest spines,
// and give every side its lowest tree, but for one path of choices below the edge.
type trail struct {
	edge    Edge
	hand    hand // where the choices are
	choices []choice
}

// choice applies a production at a position of the production before it.
type choice struct {
	at         int32
	production ir.ProductionID
}

// spread finds the side nonterminals that have a tree with a production that
// seed accepts. For each it gives the first production of such a tree, and the
// position where the way to the seed goes on, which is -1 at the seed.
func (s *Structure) spread(seed func(ir.ProductionID) bool) []Edge {
	if len(s.SideOrder) == 0 {
		return nil
	}
	g := s.Grammar
	way := filled(g.Nonterminals, NoEdge)
	var found []ir.Nonterminal
	for id, p := range g.Productions {
		if id := ir.ProductionID(id); way[p.Head] == NoEdge && s.inSide(id) && seed(id) {
			way[p.Head], found = Edge{id, -1}, append(found, p.Head)
		}
	}
	users := g.ByChild()
	for i := 0; i < len(found); i++ {
		for _, id := range users.Of(found[i]) {
			if p := g.Productions[id]; way[p.Head] == NoEdge && s.inSide(id) {
				way[p.Head], found = Edge{id, int32(slices.Index(p.Body, found[i].Symbol()))}, append(found, p.Head)
			}
		}
	}
	return way
}

// follow extends t from a position of its last production down to the seed of way.
func (s *Structure) follow(t trail, at int32, way []Edge) trail {
	id := t.edge.Production
	if t.choices = slices.Clip(t.choices); len(t.choices) > 0 {
		id = t.choices[len(t.choices)-1].production
	}
	for at >= 0 && !s.body(id)[at].IsLetter() {
		next := way[s.body(id)[at].Nonterminal()]
		t.choices, id, at = append(t.choices, choice{at, next.Production}), next.Production, next.At
	}
	return t
}

// sides gives the word of each side nonterminal's lowest tree.
type sides struct {
	*Structure
	lowest []slp.Word
}

// sides calls grown, whose error ends it, with each word that it builds.
func (s *Structure) sides(grown func(slp.Word) error) (sides, error) {
	if len(s.SideOrder) == 0 {
		return sides{Structure: s}, nil
	}
	d := sides{s, make([]slp.Word, s.Grammar.Nonterminals)}
	for _, x := range s.Order {
		if s.Side[x] != NoEdge {
			d.lowest[x] = d.word(s.body(s.First[x]))
			if err := grown(d.lowest[x]); err != nil {
				return d, err
			}
		}
	}
	return d, nil
}

// word concatenates letters and the lowest words of nonterminals.
func (d sides) word(bodies ...[]ir.Symbol) slp.Word {
	var letters []ir.Letter
	var parts []slp.Word
	for _, body := range bodies {
		for _, x := range body {
			if x.IsLetter() {
				letters = append(letters, x.Letter())
			} else {
				parts, letters = append(parts, slp.Of(letters...), d.lowest[x.Nonterminal()]), letters[:0]
			}
		}
	}
	return slp.Concat(slp.Concat(parts...), slp.Of(letters...))
}

// spine returns the spine of t's pump, and the index of t's edge in it.
func (s *Structure) spine(t trail) (spine []Edge, at int) {
	for e := s.From[s.Head(t.edge)]; e != NoEdge; e = s.From[s.Head(e)] {
		spine = append(spine, e)
	}
	slices.Reverse(spine)
	at = len(spine)
	for e := t.edge; e != NoEdge; e = s.To[s.Target(e)] {
		spine = append(spine, e)
	}
	return spine, at
}

// written returns one of the two words of t's pump.
func (d sides) written(t trail, h hand) slp.Word {
	spine, at := d.spine(t)
	parts := make([][]ir.Symbol, len(spine))
	for i, e := range spine {
		from, to := d.span(e, h)
		parts[i] = d.body(e.Production)[from:to]
	}
	if h == right {
		slices.Reverse(parts)
		at = len(parts) - 1 - at
	}
	if h == t.hand {
		var before, after [][]ir.Symbol
		body := parts[at]
		skipped, _ := d.span(t.edge, h)
		for _, c := range t.choices {
			before, after = append(before, body[:c.at-skipped]), append(after, body[c.at-skipped+1:])
			body, skipped = d.body(c.production), 0
		}
		slices.Reverse(after)
		parts = slices.Replace(parts, at, at+1, slices.Concat(before, [][]ir.Symbol{body}, after)...)
	}
	return d.word(parts...)
}
