package restrict

import (
	"slices"
	"strconv"

	"github.com/zpump/zpump/internal/num"
	"github.com/zpump/zpump/ir"
)

// conjoin returns the condition that extra holds, unless it is nil, and that each of the models accepts.
// The models' counters stand in a row at the start of so many counters.
func conjoin(counters int, extra *ir.Formula, models ...*ir.Model) *ir.Acceptance {
	all := &ir.Formula{Op: ir.And}
	joint := &ir.Acceptance{Formulas: []*ir.Formula{all}}
	first := 0
	for _, m := range models {
		own, bound := len(m.Counters), counters+len(joint.Bound)
		f, names := asFormula(m)
		all.Args = append(all.Args, renumber(f, func(v ir.Variable) ir.Variable {
			if int(v) < own {
				return v + ir.Variable(first)
			}
			return v + ir.Variable(bound-own)
		}))
		joint.Bound, first = append(joint.Bound, names...), first+own
	}
	if extra != nil {
		all.Args = append(all.Args, extra)
	}
	all.Args = slices.DeleteFunc(all.Args, func(f *ir.Formula) bool { return f.Op == ir.And && len(f.Args) == 0 })
	return joint
}

// asFormula returns m's acceptance condition as one formula, with the names of its quantified variables.
func asFormula(m *ir.Model) (f *ir.Formula, bound []string) {
	a := m.Accept
	if a == nil {
		a = &ir.Acceptance{Sets: []ir.LinearSet{{}}}
	}
	either, bound := slices.Clone(a.Formulas), slices.Clone(a.Bound)
	for _, set := range a.Sets {
		rows := make([]num.Vec[ir.Variable], len(m.Counters)) // a counter, less its share of the periods
		for c := range rows {
			rows[c] = num.Unit(ir.Variable(c), num.One)
		}
		for _, period := range set.Periods {
			times := ir.Variable(len(m.Counters) + len(bound))
			bound = append(bound, "k"+strconv.Itoa(len(bound)+1))
			for _, t := range period {
				rows[t.At] = append(rows[t.At], num.Term[ir.Variable]{At: times, Coef: t.Coef.Neg()})
			}
		}
		member := &ir.Formula{Op: ir.And}
		for c, row := range rows {
			member.Args = append(member.Args, equation(row, set.Base.Get(ir.Counter(c))))
		}
		either = append(either, member)
	}
	if len(either) == 1 {
		return either[0], bound
	}
	return &ir.Formula{Op: ir.Or, Args: either}, bound
}

func equation(terms num.Vec[ir.Variable], value num.Int) *ir.Formula {
	return &ir.Formula{Op: ir.Equal, Term: ir.Linear{Terms: terms, Const: value.Neg()}}
}

// renumber returns f with other numbers for its variables, which keep their order.
func renumber(f *ir.Formula, to func(ir.Variable) ir.Variable) *ir.Formula {
	g := *f
	g.Args, g.Term.Terms = slices.Clone(f.Args), slices.Clone(f.Term.Terms)
	for i, arg := range g.Args {
		g.Args[i] = renumber(arg, to)
	}
	for i, t := range g.Term.Terms {
		g.Term.Terms[i].At = to(t.At)
	}
	return &g
}
