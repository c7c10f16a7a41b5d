package encode

import (
	"fmt"

	"github.com/zpump/zpump/internal/base/cnf"
	"github.com/zpump/zpump/internal/kernel/presburger"
	"github.com/zpump/zpump/internal/num"
	"github.com/zpump/zpump/ir"
)

// limit bounds how often a production is used. The zero value forbids it.
type limit struct {
	max        num.Int
	smallModel bool // some solution keeps to it, but not all
}

// smallLimit returns a small-model bound, rounded up to fill its bits, which then need no comparison.
func smallLimit(n num.Int) limit { return limit{num.Pow2(n.BitLen()).Sub(num.One), true} }

// counts has a variable for the uses of each production that is not forbidden.
type counts struct {
	system   *presburger.System
	name     string
	ids      []ir.ProductionID // those with a variable
	variable []presburger.Var  // by production
	used     []cnf.Lit         // by production; false if it has no variable
}

func newCounts(s *presburger.System, g *ir.Grammar, name string, limits []limit) counts {
	c := counts{system: s, name: name, variable: make([]presburger.Var, len(limits)), used: make([]cnf.Lit, len(limits))}
	for i, l := range limits {
		id, declare := ir.ProductionID(i), s.Nat
		if c.used[id] = s.True().Not(); l.max.IsZero() {
			continue
		}
		if l.smallModel {
			declare = s.SmallNat
		}
		c.variable[id] = declare(fmt.Sprint(name, ": production ", g.Original(id)), l.max)
		c.used[id], c.ids = s.Positive(c.variable[id]), append(c.ids, id)
	}
	return c
}

// terms returns a combination of productions as one of variables.
func (c counts) terms(row ir.Counts) num.Vec[presburger.Var] {
	var terms num.Vec[presburger.Var]
	for _, t := range row {
		if c.used[t.At] != c.system.True().Not() {
			terms = append(terms, num.Term[presburger.Var]{At: c.variable[t.At], Coef: t.Coef})
		}
	}
	return terms
}

// cancel says that each row is zero.
func (c counts) cancel(rows []ir.Counts) {
	for _, row := range rows {
		c.zero(c.terms(row))
	}
}

func (c counts) zero(terms num.Vec[presburger.Var]) {
	if len(terms) > 0 {
		c.system.Equal(c.system.True(), terms, num.Int{})
	}
}

// require says that, if when holds, one of the chosen productions is used.
func (c counts) require(when cnf.Lit, chosen func(ir.ProductionID) bool) {
	clause := []cnf.Lit{when.Not()}
	for _, id := range c.ids {
		if chosen(id) {
			clause = append(clause, c.used[id])
		}
	}
	c.system.Clause(clause...)
}

// inside says that the used productions mention only the nonterminals whose literals are true.
func (c counts) inside(g *ir.Grammar, visited []cnf.Lit) {
	for _, id := range c.ids {
		p := g.Productions[id]
		c.system.Clause(c.used[id].Not(), visited[p.Head])
		for _, x := range p.Children() {
			c.system.Clause(c.used[id].Not(), visited[x])
		}
	}
}

// derive says that the counts are those of a derivation of a word if start is 1,
// and zero if it is 0. It ignores effects, and returns the literals that say
// which nonterminals occur.
func (c counts) derive(g *ir.Grammar, flow []ir.Counts, start presburger.Var) (visited []cnf.Lit) {
	s := c.system
	visited = make([]cnf.Lit, g.Nonterminals)
	rewritten := make([][]cnf.Lit, g.Nonterminals)
	var edges []presburger.Edge
	for _, id := range c.ids {
		p := g.Productions[id]
		rewritten[p.Head] = append(rewritten[p.Head], c.used[id])
		for _, x := range p.Children() {
			edges = append(edges, presburger.Edge{From: int32(p.Head), To: int32(x), On: c.used[id]})
		}
	}
	for x := range ir.Nonterminal(g.Nonterminals) {
		if terms := c.terms(flow[x]); x == g.Start {
			visited[x] = s.Positive(start)
			c.zero(terms.Add(num.Unit(start, num.One)))
		} else {
			visited[x] = s.Bool(fmt.Sprint(c.name, " avoids nonterminal ", g.OriginalNonterminal(x))).Not()
			c.zero(terms)
		}
		s.Clause(append(rewritten[x], visited[x].Not())...)
	}
	c.inside(g, visited)
	s.Rooted(visited, int32(g.Start), edges)
	return visited
}

func (c counts) decode(circuit *presburger.Circuit, a cnf.Assignment) ir.Counts {
	var out ir.Counts
	for _, id := range c.ids {
		out = append(out, num.Unit(id, circuit.Value(a, c.variable[id]))...)
	}
	return out
}
