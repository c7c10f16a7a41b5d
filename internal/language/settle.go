package language

import (
	"github.com/zpump/zpump/internal/num"
	"github.com/zpump/zpump/internal/search"
	"github.com/zpump/zpump/ir"
)

const (
	// maxSettled bounds the memory for the answers of settles.
	maxSettled = 1 << 20
	// shortWalk is how many values are tried before the prover is asked.
	shortWalk = 200
)

// settles reports whether the silent work that v has put off can bring its counters to zero.
func (r *reader) settles(v value) (bool, error) {
	if v.owes() == noSlot && (v != "" || r.grammar.Guesses == nil) {
		return v == "", nil
	}
	if ok, known := r.settled[v]; known {
		return ok, nil
	}
	if len(r.settled) >= maxSettled {
		clear(r.settled)
	}
	ok, sure := r.walk(v)
	if !sure {
		var err error
		if ok, err = search.Nonempty(r.ctx, r.debt(v)); err != nil {
			return false, err
		}
		r.effort += questionEffort
	}
	r.settled[v] = ok
	return ok, r.meter.Tick()
}

// walk tries to settle v one production at a time. That is quick where the
// counters are small, or where it soon meets values that were asked about before.
func (r *reader) walk(v value) (ok, sure bool) {
	if r.grammar.Guesses != nil {
		return false, false
	}
	met, seen := []value{v}, map[value]bool{v: true}
	for i := 0; i < len(met); i++ {
		v := met[i]
		ok, known := r.settled[v]
		if ok || v == "" {
			return true, true
		}
		owed := v.owes()
		if known || owed == noSlot {
			continue
		}
		if owed.kind() == loopSlot || len(met) > shortWalk {
			return false, false
		}
		x := ir.Nonterminal(owed.index())
		rest, _ := v.plus(unit(owed).opposite())
		if rest.owes() == noSlot && r.reach.hopeless(x, rest) {
			continue
		}
		for _, id := range r.byHead.Of(x) {
			next, fits := rest.plus(r.effects[id])
			for _, child := range r.grammar.Productions[id].Children() {
				if fits {
					next, fits = next.plus(unit(slotOf(owedSlot, child)))
				}
			}
			if !fits || r.awkward[id] {
				return false, false
			}
			if !seen[next] {
				seen[next], met = true, append(met, next)
			}
		}
	}
	for _, v := range met {
		r.settled[v] = false
	}
	return false, true
}

// debt returns a grammar for the silent work that v has put off, starting from v's counters.
func (r *reader) debt(v value) *ir.Grammar {
	g := r.grammar
	b := newBuilder(g)
	renamed := map[ir.Nonterminal]ir.Nonterminal{}
	var order []ir.Nonterminal
	rename := func(x ir.Nonterminal) ir.Symbol {
		if _, ok := renamed[x]; !ok {
			renamed[x], order = b.fresh(), append(order, x)
		}
		return renamed[x].Symbol()
	}
	var effect ir.Effect
	var owed []ir.Symbol
	for at, n := range v.terms() {
		switch at.kind() {
		case counterSlot:
			effect = append(effect, num.Term[ir.Counter]{At: ir.Counter(at.index()), Coef: num.Of(n)})
		case owedSlot:
			for range n {
				owed = append(owed, rename(ir.Nonterminal(at.index())))
			}
		default:
			r.addCycles(b, ir.Nonterminal(at.index()))
		}
	}
	b.add(b.Start, owed, ir.NoProduction, effect)
	for i := 0; i < len(order); i++ {
		for _, id := range r.byHead.Of(order[i]) {
			var body []ir.Symbol
			for _, x := range g.Productions[id].Children() {
				body = append(body, rename(x))
			}
			b.add(renamed[order[i]], body, id, nil)
		}
	}
	return b.Grammar
}

// addCycles lets the start of b go round the silent cycles through x.
func (r *reader) addCycles(b builder, x ir.Nonterminal) {
	renamed := map[ir.Nonterminal]ir.Nonterminal{x: b.Start}
	for order := []ir.Nonterminal{x}; len(order) > 0; order = order[1:] {
		for _, id := range r.others.Of(order[0]) {
			if !r.silence.looping[id] {
				continue
			}
			to := r.grammar.Productions[id].Body[0].Nonterminal()
			if _, ok := renamed[to]; !ok {
				renamed[to], order = b.fresh(), append(order, to)
			}
			b.add(renamed[order[0]], []ir.Symbol{renamed[to].Symbol()}, id, nil)
		}
	}
}
