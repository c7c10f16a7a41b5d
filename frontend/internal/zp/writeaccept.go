package zp

import (
	"slices"

	"github.com/zpump/zpump/internal/base/text"
	"github.com/zpump/zpump/internal/num"
	"github.com/zpump/zpump/internal/syntax/formula"
	"github.com/zpump/zpump/internal/syntax/scan"
	"github.com/zpump/zpump/ir"
)

// acceptance writes the accept lines.
func (p *printer) acceptance() {
	m, accept := p.m, p.m.Accept
	if accept == nil {
		// All counters end at 0, which two sorts of model have to spell out.
		hasEffect := func(r ir.Rule) bool { return len(r.Effect) > 0 }
		if m.Kind != ir.KindParikh && (!isReversalBounded(m.Kind) || !slices.ContainsFunc(m.Rules, hasEffect)) {
			return
		}
		accept = &ir.Acceptance{Sets: []ir.LinearSet{{}}}
	}
	if len(accept.Formulas)+len(accept.Sets) == 0 {
		p.print("accept false\n")
	}
	for _, f := range accept.Formulas {
		p.print("accept ")
		p.quantifier(f)
		p.formula(f, ir.Or)
		p.print("\n")
	}
	for _, set := range accept.Sets {
		p.print("accept linear")
		if p.vector(set.Base); len(set.Periods) > 0 {
			p.print(" +")
		}
		for _, period := range set.Periods {
			p.vector(period)
		}
		p.print("\n")
	}
}

func (p *printer) vector(v ir.Effect) {
	p.print(" [")
	for c := range p.m.Counters {
		if c > 0 {
			p.print(", ")
		}
		p.print(v.Get(ir.Counter(c)).String())
	}
	p.print("]")
}

// quantifier binds the variables of f. A lone formula binds them all, so that witnesses still show the unused ones.
func (p *printer) quantifier(f *ir.Formula) {
	var used []ir.Variable
	if len(p.m.Accept.Formulas) == 1 {
		for i := range p.m.Accept.Bound {
			used = append(used, ir.Variable(len(p.m.Counters)+i))
		}
	}
	for todo := []*ir.Formula{f}; len(todo) > 0; todo = append(todo[1:], todo[0].Args...) {
		for _, t := range todo[0].Term.Terms {
			if int(t.At) >= len(p.m.Counters) {
				used = append(used, t.At)
			}
		}
	}
	slices.Sort(used)
	separator := "exists "
	for _, v := range slices.Compact(used) {
		p.print(separator, p.variable(v))
		separator = ", "
	}
	if used != nil {
		p.print(". ")
	}
}

func (p *printer) variable(v ir.Variable) string {
	var t scan.Token
	t.Kind = scan.Name
	if i := int(v) - len(p.m.Counters); i >= 0 {
		t.Text = p.m.Accept.Bound[i]
	} else {
		t.Text = p.m.Counters[v]
	}
	if formula.IsKeyword(&t) || t.IsNumber() {
		return text.Quote(t.Text)
	}
	return text.Name(t.Text)
}

// formula writes f as an operand of the connective under.
func (p *printer) formula(f *ir.Formula, under ir.Connective) {
	switch f.Op {
	case ir.Equal:
		p.comparison(f.Term, " = ", " = ")
	case ir.AtMost:
		p.comparison(f.Term, " <= ", " >= ")
	case ir.Divisible:
		p.sum(ir.Linear{Terms: f.Term.Terms})
		p.print(" mod ", f.Modulus.String(), " = ", f.Term.Const.Neg().Mod(f.Modulus).String())
	case ir.Not:
		if inner := f.Args[0]; inner.Op == ir.Equal {
			p.comparison(inner.Term, " != ", " != ")
		} else {
			p.print("not ")
			p.formula(inner, ir.Not)
		}
	default:
		p.connected(f, under)
	}
}

func (p *printer) connected(f *ir.Formula, under ir.Connective) {
	connective, none := " and ", "true"
	if f.Op == ir.Or {
		connective, none = " or ", "false"
	}
	if len(f.Args) == 0 {
		p.print(none)
		return
	}
	if under == ir.Not || under == ir.And && f.Op == ir.Or {
		p.print("(")
		defer p.print(")")
	}
	for i, arg := range f.Args {
		if i > 0 {
			p.print(connective)
		}
		p.formula(arg, f.Op)
	}
}

// comparison writes "term RELATION 0" with each variable on the side where it is positive.
func (p *printer) comparison(term ir.Linear, relation, mirrored string) {
	var left, right ir.Linear
	for _, t := range term.Terms {
		if t.Coef.Sign() > 0 {
			left.Terms = append(left.Terms, t)
		} else {
			right.Terms = append(right.Terms, num.Term[ir.Variable]{At: t.At, Coef: t.Coef.Neg()})
		}
	}
	if right.Const = term.Const.Neg(); left.Terms == nil && right.Terms != nil {
		left, right, relation = ir.Linear{Terms: right.Terms}, ir.Linear{Const: term.Const}, mirrored
	}
	p.sum(left)
	p.print(relation)
	p.sum(right)
}

func (p *printer) sum(term ir.Linear) {
	plus, minus := "", "-"
	sign := func(n num.Int) {
		if n.Sign() < 0 {
			p.print(minus)
		} else {
			p.print(plus)
		}
		plus, minus = " + ", " - "
	}
	for _, t := range term.Terms {
		if sign(t.Coef); !t.Coef.Abs().Equal(num.One) {
			p.print(t.Coef.Abs().String(), "*")
		}
		p.print(p.variable(t.At))
	}
	if len(term.Terms) == 0 || !term.Const.IsZero() {
		sign(term.Const)
		p.print(term.Const.Abs().String())
	}
}
