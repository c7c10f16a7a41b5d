package timeline

import (
	"slices"

	"github.com/zpump/zpump/internal/base/cnf"
	"github.com/zpump/zpump/internal/base/work"
	"github.com/zpump/zpump/internal/kernel/linear"
	"github.com/zpump/zpump/internal/num"
	"github.com/zpump/zpump/ir"
)

// condition is an acceptance condition as one formula, and the value of each of its variables.
type condition struct {
	formula *ir.Formula
	values  []linear.Sum
	lits    map[signed]cnf.Lit
	both    map[[2]cnf.Lit]cnf.Lit
}

type signed struct {
	formula *ir.Formula
	holds   bool
}

// Restate returns m's acceptance condition as one formula over the counters and the entries of
// Run.Bound, and the number of those entries. The result is worthless once size has an error.
func Restate(m *ir.Model, size *work.Total) (formula *ir.Formula, bound int) {
	accept := m.Accept
	if accept == nil {
		accept = &ir.Acceptance{Sets: []ir.LinearSet{{}}}
	}
	formula, bound = &ir.Formula{Op: ir.Or, Args: slices.Clone(accept.Formulas)}, len(accept.Bound)
	for _, set := range accept.Sets {
		if !size.Grow(len(m.Counters)) {
			break
		}
		all := &ir.Formula{Op: ir.And}
		for i := range m.Counters {
			term := ir.Linear{Terms: num.Unit(ir.Variable(i), num.Of(-1)), Const: set.Base.Get(ir.Counter(i))}
			all.Args = append(all.Args, &ir.Formula{Op: ir.Equal, Term: term})
		}
		for _, period := range set.Periods {
			for _, e := range period {
				term := &all.Args[e.At].Term
				term.Terms = append(term.Terms, num.Term[ir.Variable]{At: ir.Variable(len(m.Counters) + bound), Coef: e.Coef})
			}
			bound++
		}
		formula.Args = append(formula.Args, all)
	}
	return formula, bound
}

func (s *System) condition(m *ir.Model, counters []linear.Sum) *condition {
	formula, bound := Restate(m, s.Size)
	for i, sum := range counters {
		counters[i].Terms = num.Collect(sum.Terms)
	}
	for range bound {
		s.Bound = append(s.Bound, s.Unknown())
	}
	return &condition{formula, append(counters, s.Bound...), map[signed]cnf.Lit{}, map[[2]cnf.Lit]cnf.Lit{}}
}

func (c *condition) sum(term ir.Linear) linear.Sum {
	sum := linear.Sum{Const: term.Const}
	for _, t := range term.Terms {
		sum.Gather(t.Coef, c.values[t.At])
	}
	return sum.Collected()
}

// eliminate solves the equations that the condition demands outright.
func (s *System) eliminate(c *condition) {
	for todo := []*ir.Formula{c.formula}; len(todo) > 0 && s.Size.Grow(1); todo = todo[1:] {
		switch f := todo[0]; {
		case f.Op == ir.Equal:
			s.solve(c.sum(f.Term))
		case f.Op == ir.And, f.Op == ir.Or && len(f.Args) == 1:
			todo = append(todo, f.Args...)
		}
	}
	for _, x := range slices.Backward(s.order) {
		if s.solved[x] = s.resolve(s.solved[x]); !s.Size.Grow(len(s.solved[x].Terms)) {
			return
		}
	}
}

// require adds the clauses of the condition.
func (s *System) require(c *condition) {
	for _, value := range s.Bound {
		s.natural(value)
	}
	s.Clause(s.implying(c, c.formula, true))
}

// implying returns a literal that implies that f holds, or that it fails. Its
// clauses allow it to be true whenever that is so.
func (s *System) implying(c *condition, f *ir.Formula, holds bool) cnf.Lit {
	l, ok := c.lits[signed{f, holds}]
	if ok || !s.Size.Grow(1) {
		return l
	}
	var parts []cnf.Lit
	var sum linear.Sum
	switch f.Op {
	case ir.Not:
		return s.implying(c, f.Args[0], !holds)
	case ir.And, ir.Or:
		for _, arg := range f.Args {
			parts = append(parts, s.implying(c, arg, holds))
		}
	case ir.Equal:
		sum = c.sum(f.Term)
		parts = append(parts, s.AtMost(linear.Sum{}, sum))
	case ir.AtMost:
		sum = c.sum(f.Term)
	case ir.Divisible: // sum is the remainder
		sum = c.sum(f.Term).Minus(linear.Sum{Terms: s.Unknown().Terms.Scale(f.Modulus)})
		s.natural(sum)
		s.Clause(s.AtMost(sum, linear.Sum{Const: f.Modulus.Sub(num.One)}))
	}
	if f.Op != ir.And && f.Op != ir.Or {
		parts = append(parts, s.AtMost(sum, linear.Sum{}))
		for i := range parts {
			if !holds {
				parts[i] = parts[i].Not()
			}
		}
	}
	l = s.gate(c, parts, (f.Op != ir.Or) == holds)
	c.lits[signed{f, holds}] = l
	return l
}

// gate returns a literal that implies all of parts, or one of them.
func (s *System) gate(c *condition, parts []cnf.Lit, all bool) cnf.Lit {
	neutral := linear.True
	if !all {
		neutral = linear.True.Not()
	}
	parts = slices.DeleteFunc(parts, func(l cnf.Lit) bool { return l == neutral })
	switch {
	case len(parts) == 0:
		return neutral
	case len(parts) == 1:
		return parts[0]
	case slices.Contains(parts, neutral.Not()):
		return neutral.Not()
	case !all:
		g := s.Boolean()
		s.Clause(append(parts, g.Not())...)
		return g
	}
	pair := [2]cnf.Lit(parts)
	if g, ok := c.both[pair]; ok && len(parts) == 2 {
		return g
	}
	g := s.Boolean()
	for _, l := range parts {
		s.Clause(g.Not(), l)
	}
	if len(parts) == 2 {
		c.both[pair] = g
	}
	return g
}

// Accept adds the clauses of m's acceptance condition to any system over the integers, given
// the counters' last values, whose storage it reuses. It returns the values of Run.Bound.
func Accept(system *linear.System, m *ir.Model, counters []linear.Sum) []linear.Sum {
	s := &System{System: system}
	s.require(s.condition(m, counters))
	return s.Bound
}
