package language

import (
	"github.com/zpump/zpump/internal/language/slice"
	"github.com/zpump/zpump/ir"
)

// valued returns the grammar as package slice takes it. Like the reader, it
// notes silent work in its values, and settles that at the end of a word.
func (r *reader) valued() (slice.Grammar[value], error) {
	from := r.grammar
	plus := func(a, b value) (value, bool) { // a long sum costs as many steps as it takes time, so that the other method gets its share
		const bytesPerTick = 2
		for range (len(a) + len(b)) / bytesPerTick {
			_ = r.meter.Tick() // the slices look at the context themselves
		}
		return a.plus(b)
	}
	g := slice.Grammar[value]{CFG: &ir.CFG{Alphabet: from.Alphabet, Nonterminals: from.Nonterminals, Start: from.Start}, Plus: plus, Accepts: r.settles}
	add := func(head ir.Nonterminal, v value, body ...ir.Symbol) {
		g.Productions, g.Values = append(g.Productions, ir.Production{Head: head, Body: body}), append(g.Values, v)
	}
	// A nonterminal with detours leaves its productions to a new one, at which detours stop.
	stops := map[ir.Nonterminal]ir.Nonterminal{}
	stop := func(x ir.Nonterminal) ir.Nonterminal {
		if _, ok := stops[x]; !ok {
			stops[x] = ir.Nonterminal(g.Nonterminals)
			g.Nonterminals++
		}
		return stops[x]
	}
	for x := range ir.Nonterminal(from.Nonterminals) {
		if r.silence.deferred[x] {
			add(x, unit(slotOf(owedSlot, x)))
			continue
		}
		head := x
		for _, d := range r.silence.detours[x] {
			add(x, d.value, stop(d.to).Symbol())
			head = stop(x)
		}
		for _, id := range r.byHead.Of(x) {
			if err := r.meter.Tick(); err != nil {
				return g, err
			}
			switch {
			case r.silence.looping[id]:
			case r.awkward[id]:
				return g, slice.ErrValues
			default:
				add(head, r.effects[id], from.Productions[id].Body...)
			}
		}
	}
	var err error
	g.Viable, err = r.reach.viable(r.meter, from)
	return g, err
}
