package smtlib

import (
	"slices"

	"github.com/zpump/zpump/internal/num"
	"github.com/zpump/zpump/internal/syntax/regular"
	"github.com/zpump/zpump/internal/syntax/source"
	"github.com/zpump/zpump/ir"
)

// maxSpelledLength is the greatest bound on a length that may become states, in place of a counter.
const maxSpelledLength = 500

// partCost is what a part of a formula counts against the limit on size.
const partCost = 4

// formula is a Boolean combination of memberships and linear atoms, in negation normal form but for the atoms.
type formula struct {
	op   ir.Connective // And, Or, or that of an atom; of no use in a membership
	args []*formula
	sum  ir.Linear
	// relation, if set, stands in place of the sum of an equation. None is left when the model is written.
	relation *relation
	// negated says that an atom does not hold.
	negated bool

	// If the formula only says that one variable is in a language, these are the two.
	about    *stringVariable
	language regular.Expr
	// membership says that it is only that, and has no op. A bound on a length has both forms.
	membership bool

	size     int      // written out as a tree
	opposite *formula // its negation, once that is made
}

func constant(holds bool) *formula {
	if holds {
		return &formula{op: ir.And}
	}
	return &formula{op: ir.Or}
}

func (f *formula) is(truth bool) bool {
	return !f.membership && len(f.args) == 0 && f.op == constant(truth).op
}

// member says that a variable matches e.
func member(x *stringVariable, e regular.Expr) *formula {
	if e == regular.None || e == regular.All {
		return constant(e == regular.All)
	}
	return &formula{about: x, language: e, membership: true, size: 1}
}

// atom says that a sum is 0, or at most 0.
func (r *reader) atom(op ir.Connective, sum ir.Linear) *formula {
	if len(sum.Terms) == 0 {
		return constant(sum.Const.IsZero() || op == ir.AtMost && sum.Const.Sign() < 0)
	}
	f := &formula{op: op, sum: sum, size: len(sum.Terms)}
	factor, rest := sum.Terms[0].Coef, sum.Const.Neg() // factor · length, against rest
	if len(sum.Terms) > 1 || sum.Terms[0].At >= 0 || num.Of(maxSpelledLength).Less(rest.Div(factor).Abs()) {
		return f
	}
	floor, _ := rest.Div(factor).Int64()
	ceiling, _ := rest.CeilDiv(factor).Int64()
	least, most := max(int(ceiling), 0), int(floor)
	if op == ir.AtMost && factor.Sign() > 0 {
		least = 0
	} else if op == ir.AtMost {
		most = regular.Unbounded
	}
	f.about, f.language = r.strings[^sum.Terms[0].At], r.t.Repeat(regular.Any, least, most)
	return f
}

func (r *reader) not(f *formula) *formula {
	if f.opposite != nil {
		return f.opposite
	}
	g := *f
	switch g.opposite, f.opposite = f, &g; {
	case f.membership:
	case f.op == ir.Equal || f.op == ir.AtMost:
		g.negated = !f.negated
	default:
		g.op, g.args = ir.And+ir.Or-f.op, make([]*formula, len(f.args))
		for i, arg := range f.args {
			g.args[i] = r.not(arg)
		}
	}
	if f.about != nil {
		g.language = r.t.Not(f.language)
	}
	return &g
}

func (r *reader) and(args ...*formula) *formula { return r.connect(ir.And, args) }

func (r *reader) or(args ...*formula) *formula { return r.connect(ir.Or, args) }

// choose returns the formula that is yes if the condition holds, and otherwise no.
func (r *reader) choose(condition, yes, no *formula) *formula {
	return r.or(r.and(condition, yes), r.and(r.not(condition), no))
}

// connect joins formulas. The memberships of one variable become one.
func (r *reader) connect(op ir.Connective, args []*formula) *formula {
	join := r.t.And
	if op == ir.Or {
		join = r.t.Or
	}
	var kept []*formula
	var variables []*stringVariable
	languages := map[*stringVariable][]regular.Expr{}
	for _, arg := range args {
		switch {
		case arg.is(op == ir.Or):
			return arg
		case arg.membership:
			if languages[arg.about] == nil {
				variables = append(variables, arg.about)
			}
			languages[arg.about] = append(languages[arg.about], arg.language)
		case !arg.is(op == ir.And):
			kept = append(kept, arg)
		}
	}
	for _, x := range variables {
		if f := member(x, join(languages[x]...)); f.is(op == ir.Or) {
			return f
		} else if f.membership {
			kept = append(kept, f)
		}
	}
	if len(kept) == 1 {
		return kept[0]
	}
	f, parts := &formula{op: op, args: kept, size: 1}, make([]regular.Expr, len(kept))
	for i, arg := range kept {
		f.size, parts[i] = f.size+arg.size, arg.language
	}
	r.Grow(source.Nowhere, partCost*f.size, "parts of formulas")
	if kept != nil && kept[0].about != nil && !slices.ContainsFunc(kept, func(g *formula) bool { return g.about != kept[0].about }) {
		f.about, f.language = kept[0].about, join(parts...)
	}
	return f
}
