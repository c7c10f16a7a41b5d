package testmodel

import (
	"github.com/zpump/zpump/internal/num"
	"github.com/zpump/zpump/ir"
)

// Configuration is where a run or a leftmost derivation has got to.
type Configuration struct {
	Word   []ir.Letter // read so far
	State  ir.State    // of a single machine
	Stack  []int32     // of a machine, the top last
	Values []num.Int
	// By counter: its reversals, and the rises that single rules have begun and the falls that they have ended.
	Turns, Rises, Falls []int32

	// Ends says that a run may stop here if its counters allow it, and Accepts that they do.
	Ends, Accepts bool
	// Useful says that the run can go on to accept a word that is kept.
	Useful bool
}

// Runs returns the configurations of the runs of m that read at most maxLen letters, with the caps of Words.
func Runs(m *ir.Model, maxLen int, kept func([]ir.Letter) bool) (all []Configuration, complete bool) {
	s, n := simulate(m, maxLen, true), len(m.Counters)
	var todo []int
	for i, c := range s.queue {
		all = append(all, Configuration{
			Word: c.word, Stack: c.stack, Values: c.values, Turns: c.turns, Rises: c.rounds[:n], Falls: c.rounds[n:],
			Ends: s.ends[i], Accepts: s.ends[i] && s.satisfied(c.values),
		})
		if len(c.states) > 0 {
			all[i].State = c.states[0]
		}
		if all[i].Accepts && kept(c.word) {
			todo = append(todo, i)
		}
	}
	for ; len(todo) > 0; todo = todo[1:] {
		if c := &all[todo[0]]; !c.Useful {
			c.Useful, todo = true, append(todo, s.before[todo[0]]...)
		}
	}
	return all, s.complete
}

// Satisfies reports whether m's acceptance condition is seen to hold of some last values.
func Satisfies(m *ir.Model, values []num.Int) bool { return (&simulator{m: m}).satisfied(values) }

// countRounds counts the rises that one rule's operations begin, and the falls that they end.
func (c *configuration) countRounds(ops []ir.Op) {
	if c.rounds == nil {
		return
	}
	last := map[ir.Counter]ir.OpKind{}
	for _, op := range ops {
		if op.Kind != ir.Inc && op.Kind != ir.Dec && op.Kind != ir.Zero {
			continue
		}
		if before, ok := last[op.Counter]; ok && before != op.Kind {
			if op.Kind == ir.Inc {
				c.rounds[op.Counter]++
			}
			if before == ir.Dec {
				c.rounds[len(c.values)+int(op.Counter)]++
			}
		}
		last[op.Counter] = op.Kind
	}
}
