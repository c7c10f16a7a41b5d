package convert

import "github.com/zpump/zpump/ir"

// machine is a model with one automaton that is being built.
type machine struct{ *ir.Model }

func (m machine) state(name string) ir.State {
	a := &m.Automata[0]
	a.States = append(a.States, name)
	return ir.State(len(a.States) - 1)
}

func (m machine) addRule(r ir.Rule) {
	m.Rules = append(m.Rules, r)
	m.Automata[0].End++
}

// add adds a rule that reads nothing.
func (m machine) add(from, to ir.State, ops ...ir.Op) {
	m.addRule(ir.Rule{From: from, To: to, Ops: ops})
}

// afterFinal adds a state that follows the final ones and takes their place.
func (m machine) afterFinal(name string) ir.State {
	last := m.state(name)
	for _, q := range m.Automata[0].Final {
		m.add(q, last)
	}
	m.Automata[0].Final = []ir.State{last}
	return last
}
