package language

import (
	"github.com/zpump/zpump/ir"
)

// closure is the work of following silent steps at one position of the word.
type closure struct {
	*reader
	todo     []config
	set      configSet
	calls    []call
	called   map[ir.Nonterminal]frameID
	unwieldy bool
}

// call is a nonterminal that starts at this position. Its frame is still growing.
type call struct {
	of      ir.Nonterminal
	returns configSet
	results []value // of its derivations of the empty word
}

func (r *reader) newClosure() closure {
	// Clearing a map takes as long as its largest size ever was.
	if len(r.seen) > 64 {
		r.seen = make(map[config]struct{}, len(r.seen))
	}
	clear(r.seen)
	return closure{reader: r}
}

// finish follows all silent steps from the configurations that were added.
func (k *closure) finish() (configSet, error) {
	for len(k.todo) > 0 && !k.unwieldy {
		if err := k.meter.Tick(); err != nil {
			return nil, err
		}
		c := k.todo[len(k.todo)-1]
		switch k.todo = k.todo[:len(k.todo)-1]; {
		case c.dot < done:
			k.enter(c)
		case c.dot == done && c.frame != bottom:
			k.complete(c)
		case c.dot == done || k.symbols[c.dot].IsLetter():
			k.set = append(k.set, c)
		default:
			k.call(c)
		}
	}
	if len(k.calls) > 0 && !k.unwieldy {
		k.seal()
	}
	if k.unwieldy {
		return nil, errUnwieldy
	}
	return k.set.sorted(), k.meter.Grow(k.frames.size, "stack entries")
}

func (k *closure) sum(v, w value) value {
	sum, fits := v.plus(w)
	k.unwieldy = k.unwieldy || !fits
	return sum
}

// add queues c with its value raised by more, unless the letter ahead rules it out.
func (k *closure) add(c config, more value) {
	if k.unwieldy || c.dot > done && !k.admits(k.symbols[c.dot], k.ahead) || c.dot < done && !k.admits(c.dot.nonterminal().Symbol(), k.ahead) {
		return
	}
	c.value = k.sum(c.value, more)
	k.effort += 1 + len(c.value)/8
	before := len(k.seen)
	if k.seen[c] = struct{}{}; len(k.seen) > before {
		k.todo = append(k.todo, c)
		k.unwieldy = k.unwieldy || before >= k.budget
	}
}

// choose queues what the entry c becomes by a production, at one of its dots.
func (k *closure) choose(c config, id ir.ProductionID, at dot) {
	k.unwieldy = k.unwieldy || k.awkward[id]
	k.add(config{at, c.frame, c.value}, k.effects[id])
}

func (k *closure) enter(c config) {
	x := c.dot.nonterminal()
	detours := k.silence.detours[x]
	switch {
	case c.frame == bottom && k.reach.hopeless(x, c.value):
	case k.silence.deferred[x]:
		k.add(config{done, c.frame, c.value}, unit(slotOf(owedSlot, x)))
	case detours != nil && c.dot == entry(x):
		for _, d := range detours {
			k.add(config{stop(d.to), c.frame, c.value}, d.value)
		}
	default:
		if len(k.openings.Of(x)) > 0 {
			k.set = append(k.set, c)
		}
		for _, id := range k.others.Of(x) {
			if !k.silence.looping[id] {
				k.choose(c, id, k.first[id])
			}
		}
	}
}

func (k *closure) complete(c config) {
	var returns configSet
	if c.frame.growing() {
		call := &k.calls[c.frame.call()]
		returns, call.results = call.returns, append(call.results, c.value)
	} else {
		returns = k.frames.all[c.frame].returns
	}
	for _, next := range returns {
		k.add(next, c.value)
	}
}

func (k *closure) call(c config) {
	x := k.symbols[c.dot].Nonterminal()
	frame, ok := k.called[x]
	if !ok {
		if k.called == nil {
			k.called = map[ir.Nonterminal]frameID{}
		}
		frame = growingFrame(len(k.calls))
		k.called[x], k.calls = frame, append(k.calls, call{of: x})
		k.add(config{dot: entry(x), frame: frame}, "")
	}
	call, next := &k.calls[frame.call()], config{k.after[c.dot], c.frame, c.value}
	call.returns = append(call.returns, next)
	for _, result := range call.results {
		k.add(next, result)
	}
}
