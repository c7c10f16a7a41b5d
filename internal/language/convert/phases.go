package convert

import (
	"fmt"
	"slices"

	"github.com/zpump/zpump/internal/base/work"
	"github.com/zpump/zpump/internal/num"
	"github.com/zpump/zpump/ir"
)

// phased stands for one counter of many reversals. Phases count from 0, and the even ones rise.
type phased struct {
	parts  []ir.Counter // its value is their sum; part j rises in phase 2j
	phases []ir.Counter // that of the current phase is 1, and the others are 0
}

// oneReversal is the paper's first step: it returns a machine whose counters reverse at most once.
func oneReversal(meter *work.Meter, m *ir.Model) (*ir.Model, error) {
	out := machine{new(*m)}
	reversals := m.Reversals
	if m.Accept == nil && reversals > 0 {
		reversals -= 1 - reversals%2 // back at 0, a counter has reversed an odd number of times
	}
	if out.Reversals = min(reversals, 1); reversals <= 1 {
		return out.Model, nil
	}
	a := m.Automata[0]
	out.Counters, out.Rules = slices.Clone(m.Counters), nil
	out.Automata = []ir.Automaton{{States: slices.Clone(a.States), Final: a.Final}}
	counters := make([]*phased, len(m.Counters))
	for _, r := range m.Rules {
		first := ir.Rule{From: r.From, To: r.To, Word: r.Word, OneOf: r.OneOf, Effect: r.Effect}
		var counting []ir.Op
		for _, op := range r.Ops {
			if op.Kind == ir.Push || op.Kind == ir.Pop {
				first.Ops = append(first.Ops, op)
				continue
			}
			counting = append(counting, op)
			if change := map[ir.OpKind]int{ir.Inc: 1, ir.Dec: -1}[op.Kind]; m.Accept != nil {
				// The acceptance condition reads the old counter, now an integer one.
				first.Effect = first.Effect.Add(num.Unit(op.Counter, num.Of(change)))
			}
		}
		to := r.To
		for _, op := range slices.Backward(counting) {
			if err := meter.Grow(len(out.Rules)+len(out.Counters)+reversals, "transitions"); err != nil {
				return nil, err
			}
			if counters[op.Counter] == nil {
				counters[op.Counter] = out.newPhased(op.Counter, reversals+1)
			}
			from := out.state(a.States[r.From] + "_" + a.States[r.To])
			out.simulate(counters[op.Counter], op.Kind, from, to)
			to = from
		}
		first.To = to
		out.addRule(first)
	}
	out.frame(a.Start, slices.DeleteFunc(counters, func(c *phased) bool { return c == nil }))
	if m.Accept != nil {
		out.Accept = &ir.Acceptance{Sets: m.Accept.Sets, Bound: m.Accept.Bound}
		for _, f := range m.Accept.Formulas {
			out.Accept.Formulas = append(out.Accept.Formulas, shifted(f, len(m.Counters), len(out.Counters)))
		}
	}
	return out.Model, nil
}

func (m machine) newPhased(c ir.Counter, phases int) *phased {
	name, p := m.Counters[c], new(phased)
	counter := func(what string, j int) ir.Counter {
		m.Counters = append(m.Counters, fmt.Sprintf("%s_%s%d", name, what, j+1))
		return ir.Counter(len(m.Counters) - 1)
	}
	if m.Accept == nil { // nothing else needs the old counter
		p.parts, m.Counters[c] = []ir.Counter{c}, name+"_part1"
	}
	for j := len(p.parts); 2*j < phases; j++ {
		p.parts = append(p.parts, counter("part", j))
	}
	for j := range phases {
		p.phases = append(p.phases, counter("phase", j))
	}
	return p
}

func do(kind ir.OpKind, c ir.Counter) ir.Op { return ir.Op{Kind: kind, Counter: c} }

// reach returns the operations that find the counter in a phase, or take it there from the one before.
func (p *phased) reach(phase int) [][]ir.Op {
	ways := [][]ir.Op{{do(ir.NonZero, p.phases[phase])}}
	if phase > 0 {
		ways = append(ways, []ir.Op{do(ir.Dec, p.phases[phase-1]), do(ir.Inc, p.phases[phase])})
	}
	return ways
}

// simulate adds the rules that stand for one operation.
func (m machine) simulate(p *phased, kind ir.OpKind, from, to ir.State) {
	switch kind {
	case ir.Zero:
		var all []ir.Op
		for _, part := range p.parts {
			all = append(all, do(ir.Zero, part))
		}
		m.add(from, to, all...)
	case ir.NonZero:
		for _, part := range p.parts {
			m.add(from, to, do(ir.NonZero, part))
		}
	case ir.Inc:
		for j, part := range p.parts {
			for _, ops := range p.reach(2 * j) {
				m.add(from, to, append(ops, do(ir.Inc, part))...)
			}
		}
	case ir.Dec:
		var earlier ir.State
		for j, part := range p.parts[:len(p.phases)/2] {
			pick := m.state("pick_" + m.Counters[part]) // decrements this part or an earlier one
			for _, ops := range p.reach(2*j + 1) {
				m.add(from, pick, ops...)
			}
			m.add(pick, to, do(ir.Dec, part))
			if j > 0 {
				m.add(pick, earlier)
			}
			earlier = pick
		}
	}
}

// frame sets the phase counters before start, and empties them after the final
// states. Where counters need not end at 0, it also lets the parts be emptied.
func (m machine) frame(start ir.State, counters []*phased) {
	var set []ir.Op
	last := m.afterFinal("finish")
	for _, p := range counters {
		set = append(set, do(ir.Inc, p.phases[0]))
		if m.Accept != nil {
			for _, part := range p.parts {
				m.add(last, last, do(ir.Dec, part))
			}
		}
		next := m.state("finish")
		for _, phase := range p.phases {
			m.add(last, next, do(ir.Dec, phase))
		}
		last = next
	}
	first := m.state("begin")
	m.add(first, start, set...)
	m.Automata[0].Start, m.Automata[0].Final = first, []ir.State{last}
}

// shifted returns f for a model that has more counters, and so other numbers for its quantified variables.
func shifted(f *ir.Formula, counters, more int) *ir.Formula {
	g := *f
	g.Args, g.Term.Terms = nil, slices.Clone(f.Term.Terms)
	for i, t := range g.Term.Terms {
		if int(t.At) >= counters {
			g.Term.Terms[i].At += ir.Variable(more - counters)
		}
	}
	for _, arg := range f.Args {
		g.Args = append(g.Args, shifted(arg, counters, more))
	}
	return &g
}
