package convert

import (
	"github.com/zpump/zpump/internal/base/work"
	"github.com/zpump/zpump/internal/num"
	"github.com/zpump/zpump/ir"
)

// splitBySign gives each integer counter c of a machine a pair that only goes
// up: 2c sums what is added to it, and 2c+1 what is taken from it.
func splitBySign(m *ir.Model) {
	var names []string
	for _, name := range m.Counters {
		names = append(names, name+"_up", name+"_down")
	}
	m.Counters = names
	for id, r := range m.Rules {
		effect := make(ir.Effect, len(r.Effect))
		for i, t := range r.Effect {
			effect[i] = num.Term[ir.Counter]{At: 2 * t.At, Coef: t.Coef.Abs()}
			if t.Coef.Sign() < 0 {
				effect[i].At++
			}
		}
		m.Rules[id].Effect = effect
	}
}

// countUpwards turns a Z-VASS into a Parikh automaton, which accepts when the counters of each pair are equal.
func countUpwards(meter *work.Meter, m *ir.Model, semilinear bool) error {
	splitBySign(m)
	equal, diagonal := &ir.Formula{Op: ir.And}, ir.LinearSet{}
	for up := ir.Counter(0); int(up) < len(m.Counters); up += 2 {
		difference := num.Vec[ir.Variable]{{At: ir.Variable(up), Coef: num.One}, {At: ir.Variable(up + 1), Coef: num.One.Neg()}}
		equal.Args = append(equal.Args, &ir.Formula{Op: ir.Equal, Term: ir.Linear{Terms: difference}})
		diagonal.Periods = append(diagonal.Periods, ir.Effect{{At: up, Coef: num.One}, {At: up + 1, Coef: num.One}})
	}
	if !semilinear {
		m.Accept = &ir.Acceptance{Formulas: []*ir.Formula{equal}}
		return nil
	}
	m.Accept = &ir.Acceptance{Sets: []ir.LinearSet{diagonal}}
	return meter.Grow(len(m.Counters)*len(diagonal.Periods), "entries of periods") // a file has them all
}

// boundReversals turns a machine's integer counters, whose updates are small,
// into counters with one reversal. At the end it empties each pair in step. It
// takes one pair at a time, so that the machine has few reachable modes.
func boundReversals(meter *work.Meter, m *ir.Model) error {
	splitBySign(m)
	ops := 0
	for id := range m.Rules {
		r := &m.Rules[id]
		for _, t := range r.Effect {
			n, _ := t.Coef.Int64()
			for range n {
				r.Ops = append(r.Ops, ir.Op{Kind: ir.Inc, Counter: t.At})
			}
		}
		r.Effect, ops = nil, ops+len(r.Ops)
		if err := meter.Grow(ops/8, "transitions"); err != nil {
			return err
		}
	}
	b := machine{m}
	for up := ir.Counter(0); int(up) < len(m.Counters); up += 2 {
		drain := b.afterFinal("drain_" + m.Counters[up])
		b.add(drain, drain, ir.Op{Kind: ir.Dec, Counter: up}, ir.Op{Kind: ir.Dec, Counter: up + 1})
	}
	return nil
}
