package catra

import (
	"slices"

	"github.com/zpump/zpump/internal/base/graph"
	"github.com/zpump/zpump/internal/num"
	"github.com/zpump/zpump/internal/syntax/source"
	"github.com/zpump/zpump/ir"
)

// counterInfo is what is known so far of a counter's name.
type counterInfo struct {
	declared bool
	owner    int // 1 + the automaton that updates it on a live transition; 0 if it is free
	at       int // where the owner first does so; with no owner, where any transition does, or 0
	// The latest transition to update it, and the place of that update in the transition's list.
	transition, slot int
}

// move is a transition as Catra's trimming sees it: without its label, which may be empty.
type move struct{ from, to ir.State }

// use is an update of a counter, at a place in the file.
type use struct {
	counter  ir.Counter
	move, at int
}

// claimCounters makes the current automaton the owner of the counters on its live transitions.
//
// Catra trims an automaton before it looks at the counters. A transition is live
// if it lies between any init state, not only the last, and an accepting state.
// If the last init state reaches no accepting state, none is.
func (c *reader) claimCounters() {
	reached := graph.Reach(graph.Group(len(c.States.List), func(add func(from, to ir.State)) {
		for _, m := range c.moves {
			add(m.from, m.to)
		}
	}), c.inits...)
	accepting := graph.Reach(graph.Group(len(c.States.List), func(add func(from, to ir.State)) {
		for _, m := range c.moves {
			add(m.to, m.from)
		}
	}), c.Automaton.Final...)

	owner := len(c.Model.Automata) + 1
	for _, u := range c.uses {
		m, info := c.moves[u.move], &c.info[u.counter]
		switch live := accepting[c.Automaton.Start] && reached[m.from] && accepting[m.to]; {
		case live && info.owner == 0:
			info.owner, info.at = owner, u.at
		case live && info.owner != owner:
			c.Fail(u.at, "the counter %s is also updated by the automaton %s, and Catra allows only one",
				source.Show(c.names.List[u.counter]), source.Show(c.Model.Automata[info.owner-1].Name))
		case info.at == 0:
			info.at = u.at
		}
	}
}

// settleCounters makes the owned counters the model's. Every other declared one, x, is a free integer: the
// difference of the quantified variables "x+" and "x-". It returns the meaning of each name, nil if it has none.
func (c *reader) settleCounters() []num.Vec[ir.Variable] {
	for id, info := range c.info {
		if name := c.names.List[id]; info.owner != 0 && !info.declared {
			c.Fail(info.at, "%s is not a declared counter%s", source.Show(name), source.Suggest(name, c.declaredNames()))
		}
	}
	meaning := make([]num.Vec[ir.Variable], len(c.info))
	for _, id := range c.declared {
		if c.info[id].owner != 0 {
			meaning[id] = num.Unit(ir.Variable(c.Counters.Of(c.names.List[id])), num.One)
		}
	}
	accept := &ir.Acceptance{}
	for _, id := range c.declared {
		name, info := c.names.List[id], c.info[id]
		if info.owner != 0 {
			continue
		}
		if info.at != 0 {
			c.Warn(info.at, "no path from init to an accepting state updates %s; as in Catra, it is a free integer, not 0", source.Show(name))
		}
		v := ir.Variable(len(c.Counters.List) + len(accept.Bound))
		meaning[id] = num.Vec[ir.Variable]{{At: v, Coef: num.One}, {At: v + 1, Coef: num.Of(-1)}}
		accept.Bound = append(accept.Bound, name+"+", name+"-")
	}
	c.Model.Accept = accept
	c.renumberEffects(meaning)
	return meaning
}

// renumberEffects turns each rule's updates of names into an effect on the counters that its automaton owns.
func (c *reader) renumberEffects(meaning []num.Vec[ir.Variable]) {
	for i, a := range c.Model.Automata {
		for id := a.First; id < a.End; id++ {
			r := &c.Model.Rules[id]
			kept := r.Effect[:0]
			for _, t := range r.Effect {
				if c.info[t.At].owner == i+1 {
					kept = append(kept, num.Term[ir.Counter]{At: ir.Counter(meaning[t.At][0].At), Coef: t.Coef})
				}
			}
			if r.Effect = slices.Clip(num.Collect(kept)); len(r.Effect) == 0 {
				r.Effect = nil
			}
		}
	}
}

func (c *reader) declaredNames() []string {
	list := make([]string, len(c.declared))
	for i, id := range c.declared {
		list[i] = c.names.List[id]
	}
	return list
}
