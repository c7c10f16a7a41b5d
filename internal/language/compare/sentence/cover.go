package sentence

import (
	"iter"
	"slices"

	"github.com/zpump/zpump/ir"
)

// Place is an occurrence of a nonterminal in the body of a production.
type Place struct {
	Production ir.ProductionID
	At         int
}

// Lead is a production that deserves testing, and the places through which it was reached, innermost first.
type Lead struct {
	Production ir.ProductionID
	Path       []Place
}

// coverer puts forms into sentences.
type coverer struct {
	*Maker
	places  [][]Place // by nonterminal
	nearest []Place   // by nonterminal but the start: its place in a shortest sentence that has it
}

// How the tests for leads are shared out.
const (
	leadsAtFirst = 64  // the leads that are tested before all productions are
	triesOfLeads = 400 // random sentences for these leads, before that
	wildSteps    = 12  // the most random steps in one part of a sentence
)

// Cover yields sentential forms of the start symbol without end, for Shortest to turn into sentences.
// The grammar must be trimmed and have a word. First come the forms around the leads, then one for
// each production, and then in turn one for each pair of a place and a production, and random ones.
func (m *Maker) Cover(leads []Lead) iter.Seq[[]ir.Symbol] {
	c := m.newCoverer()
	all := make([]Lead, len(m.g.Productions))
	for id := range all {
		all[id].Production = ir.ProductionID(id)
	}
	if len(leads) == 0 {
		leads = all
	}
	first := leads[:min(len(leads), leadsAtFirst)]
	return func(yield func([]ir.Symbol) bool) {
		for form := range c.pairs(first) {
			if !yield(form) {
				return
			}
		}
		for range triesOfLeads {
			if !yield(c.wild(first)) {
				return
			}
		}
		for _, p := range m.g.Productions {
			if !yield(c.around(p.Head, p.Body, nil)) {
				return
			}
		}
		for form := range c.pairs(all) {
			if !yield(form) || !yield(c.wild(leads)) {
				return
			}
		}
		for yield(c.wild(leads)) && yield(c.wild(all)) {
		}
	}
}

func (m *Maker) newCoverer() *coverer {
	g := m.g
	c := &coverer{Maker: m, places: make([][]Place, g.Nonterminals), nearest: make([]Place, g.Nonterminals)}
	offers, reached := newOffers[Place](), make([]bool, g.Nonterminals)
	reach := func(x ir.Nonterminal, outside int) {
		reached[x] = true
		for _, id := range m.Choices(x) {
			length := m.Length(g.Productions[id].Body)
			for at, y := range g.Productions[id].Children() {
				c.places[y] = append(c.places[y], Place{id, at})
				offers.Push(offer[Place]{Place{id, at}, min(outside+length-m.length[y], Endless)})
			}
		}
	}
	for reach(g.Start, 0); offers.Len() > 0; {
		o := offers.Pop()
		if x := g.Productions[o.what.Production].Body[o.what.At].Nonterminal(); !reached[x] {
			c.nearest[x] = o.what
			reach(x, o.length)
		}
	}
	return c
}

// pairs yields forms for each lead, through more and more of its path, and one for each production at each place in the lead's body.
func (c *coverer) pairs(leads []Lead) iter.Seq[[]ir.Symbol] {
	return func(yield func([]ir.Symbol) bool) {
		for _, lead := range leads {
			p := c.g.Productions[lead.Production]
			for n := 0; n == 0 || n/2 < len(lead.Path); n = 2*n + 1 {
				if !yield(c.around(p.Head, p.Body, lead.Path[:min(n, len(lead.Path))])) {
					return
				}
			}
			for at, x := range p.Children() {
				for _, id := range c.Choices(x) {
					if !yield(c.around(p.Head, c.Unfold(p.Body, at, id), nil)) {
						return
					}
				}
			}
		}
	}
}

// wild returns a form for a random lead, mostly an early one, with random steps inside it
// and around it. An ambiguous grammar may hide a difference in all the plainest sentences.
func (c *coverer) wild(leads []Lead) []ir.Symbol {
	lead := pick(c.random, leads[:1+c.random.IntN(len(leads))])
	p := c.g.Productions[lead.Production]
	x, form := p.Head, c.Wander(p.Body, c.fewSteps())
	for _, place := range lead.Path[:min(c.fewSteps(), len(lead.Path))] {
		x, form = c.wrap(form, place, c.fewSteps())
	}
	for range c.random.IntN(4) {
		if len(c.places[x]) > 0 {
			x, form = c.wrap(form, pick(c.random, c.places[x]), c.fewSteps())
		}
	}
	return c.around(x, form, nil)
}

// fewSteps returns a random number of steps, mostly a small one.
func (c *coverer) fewSteps() int { return c.random.IntN(1 + c.random.IntN(wildSteps)) }

// wrap puts a form in a place, takes so many random steps on either side, and returns the place's head too.
func (c *coverer) wrap(form []ir.Symbol, place Place, steps int) (ir.Nonterminal, []ir.Symbol) {
	p := c.g.Productions[place.Production]
	return p.Head, slices.Concat(c.Wander(p.Body[:place.At], steps), form, c.Wander(p.Body[place.At+1:], steps))
}

// around turns a form of x into one of the start symbol: through the places of path, and from there by the shortest way.
func (c *coverer) around(x ir.Nonterminal, form []ir.Symbol, path []Place) []ir.Symbol {
	for _, place := range path {
		x, form = c.wrap(form, place, 0)
	}
	var before []ir.Symbol // in reverse
	form = slices.Clone(form)
	for x != c.g.Start {
		place := c.nearest[x]
		p := c.g.Productions[place.Production]
		x, before, form = p.Head, reversed(before, p.Body[:place.At]), append(form, p.Body[place.At+1:]...)
	}
	return append(reversed(nil, before), form...)
}
