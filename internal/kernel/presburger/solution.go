package presburger

import (
	"errors"
	"fmt"

	"github.com/zpump/zpump/internal/base/cnf"
	"github.com/zpump/zpump/internal/base/graph"
	"github.com/zpump/zpump/internal/num"
)

// Solution checks the values that an SMT solver gave to the symbols of WriteSMTLIB. A Boolean
// is 0 or 1, and a symbol with no value is 0. It returns them as Blast and a SAT solver would: as a
// circuit, here of constants alone, and an assignment of the Booleans. No certificate rests on it.
func (s *System) Solution(values map[string]num.Int) (*Circuit, cnf.Assignment, error) {
	c, a := &Circuit{numbers: make([]number, len(s.nats))}, make(cnf.Assignment, len(s.names))
	naturals := make([]num.Int, len(s.nats))
	for b := range cnf.Lit(len(a)) {
		a[b] = b == top || !values[smtLiteral(b)].IsZero()
	}
	for v, n := range s.nats {
		value := values[smtNatural(Var(v))]
		if value.Sign() < 0 || !n.implied && n.max.Less(value) {
			return nil, nil, fmt.Errorf("%s is out of its range", smtNatural(Var(v)))
		}
		if naturals[v], c.numbers[v].least = value, value; n.positive != 0 {
			a[n.positive.Var()] = value.IsZero()
		}
	}
	if s.logic.Violated(a) >= 0 {
		return nil, nil, errors.New("a clause is false")
	}
	for _, r := range s.rows {
		if a.Holds(r.when) && !r.holds(naturals) {
			return nil, nil, errors.New("a linear constraint is false")
		}
	}
	for _, r := range s.graphs {
		if !r.holds(a) {
			return nil, nil, errors.New("a constraint on connectivity is false")
		}
	}
	return c, a, nil
}

func (r row) holds(naturals []num.Int) bool {
	excess := r.terms.Dot(naturals).Sub(r.rhs)
	if r.relation == congruent {
		excess = excess.Mod(r.modulus)
	}
	return excess.IsZero() || r.relation == atMost && excess.Sign() < 0
}

func (r rootedGraph) holds(a cnf.Assignment) bool {
	reached := graph.Reach(graph.Group(len(r.nodes), func(add func(int32, int32)) {
		for _, e := range r.edges {
			if a.Holds(e.On) && a.Holds(r.nodes[e.From]) {
				add(e.From, e.To)
			}
		}
	}), r.root)
	for v, node := range r.nodes {
		if a.Holds(node) && !reached[v] {
			return false
		}
	}
	return true
}
