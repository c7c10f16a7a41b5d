package semilinear

import (
	"context"
	"math/big"
	"slices"

	"github.com/zpump/zpump/internal/base/polytope"
	"github.com/zpump/zpump/internal/base/work"
	"github.com/zpump/zpump/internal/language/flat"
	"github.com/zpump/zpump/internal/num"
	"github.com/zpump/zpump/ir"
)

// Count returns the number of a product's vectors, which must be finite. The grammar guesses nothing.
//
// choices has an entry for each mark. Unless it is 0, a vector counts that many times over each time it passes the mark.
func Count(ctx context.Context, p *flat.Product, choices []num.Int) (num.Int, error) {
	c := &census{covering: covering{size: work.NewTotal(ctx, "steps in counting a set of vectors")}, choices: choices}
	c.inner = newSet(p, len(choices))
	err := c.add(ctx, nil)
	return c.total, err
}

// census is the work of Count.
type census struct {
	covering
	choices []num.Int
	total   num.Int
}

// add counts the vectors in a region: those of one piece, and then, for each
// atom of the piece, those for which it is the first to fail. So none counts twice.
func (c *census) add(ctx context.Context, region []*ir.Formula) error {
	p, err := c.ask(ctx, c.inner, region)
	if p == nil {
		return err
	}
	region = slices.Clone(region)
	if last := len(region) - 1; last >= 0 && region[last].Op == ir.Not && region[last].Args[0].Op == ir.Equal {
		// A disequation is not convex, so its two sides are counted apart.
		term := region[last].Args[0].Term
		if term.Terms.Dot(p.values).Add(term.Const).Sign() < 0 {
			term = negated(term)
		}
		region[last] = &ir.Formula{Op: ir.AtMost, Term: plus(term, num.One)}
		if err := c.add(ctx, region); err != nil {
			return err
		}
		region[last] = &ir.Formula{Op: ir.AtMost, Term: plus(negated(term), num.One)}
	}
	piece, err := c.inner.around(ctx, p)
	if err != nil {
		return err
	}
	weight := num.One
	for x, base := range c.choices {
		if !base.IsZero() {
			if weight, err = timesPower(weight, base, p.values[x]); err != nil {
				return err
			}
			piece = append(piece, atom(ir.Equal, ir.Variable(x), p.values[x]))
		}
	}
	points, err := countPoints(ctx, slices.Concat(region, piece), p.values[:len(c.choices)])
	if err != nil {
		return err
	}
	c.total = c.total.Add(points.Mul(weight))
	for _, atom := range piece {
		if slices.ContainsFunc(region, func(f *ir.Formula) bool { return same(f, atom) }) {
			continue
		}
		if err := c.add(ctx, append(region, &ir.Formula{Op: ir.Not, Args: []*ir.Formula{atom}})); err != nil {
			return err
		}
		region = append(region, atom)
	}
	return nil
}

func negated(l ir.Linear) ir.Linear { return combine(num.One.Neg(), l, num.Int{}, ir.Linear{}) }

func plus(l ir.Linear, n num.Int) ir.Linear { return ir.Linear{Terms: l.Terms, Const: l.Const.Add(n)} }

// timesPower returns n·base^exponent, unless that is too long to print.
func timesPower(n, base, exponent num.Int) (num.Int, error) {
	const mostBits = 1 << 26
	if num.Of(mostBits).Less(exponent.Mul(num.Of(base.BitLen()))) {
		return n, &work.Exceeded{What: "bits in the number of words", Limit: mostBits}
	}
	return n.Mul(num.FromBig(new(big.Int).Exp(base.Big(), exponent.Big(), nil))), nil
}

// countPoints returns the number of solutions of some formulas, given one. Each is an atom, or the negation of a bound or
// congruence. A congruence gets a variable for its quotient, and solving the equations maps solutions one to one.
func countPoints(ctx context.Context, formulas []*ir.Formula, solution []num.Int) (num.Int, error) {
	s := &system{solution: slices.Clone(solution)}
	remainder := func(f *ir.Formula) ir.Linear {
		quotient := num.Unit(ir.Variable(len(s.solution)), f.Modulus.Neg())
		s.solution = append(s.solution, s.value(f.Term).Div(f.Modulus))
		return ir.Linear{Terms: f.Term.Terms.Add(quotient), Const: f.Term.Const}
	}
	for _, f := range formulas {
		switch {
		case f.Op == ir.Equal:
			s.equations = append(s.equations, f.Term)
		case f.Op == ir.AtMost:
			s.bounds = append(s.bounds, f.Term)
		case f.Op == ir.Divisible:
			s.equations = append(s.equations, remainder(f))
		case f.Args[0].Op == ir.AtMost:
			s.bounds = append(s.bounds, plus(negated(f.Args[0].Term), num.One))
		default:
			r := remainder(f.Args[0])
			s.bounds = append(s.bounds, plus(negated(r), num.One), plus(r, num.One.Sub(f.Args[0].Modulus)))
		}
	}
	for meter := work.NewMeter(ctx); len(s.equations) > 0 || s.findEquations(); {
		if err := meter.Tick(); err != nil {
			return num.Int{}, err
		}
		last := len(s.equations) - 1
		e := s.equations[last]
		s.equations = s.equations[:last]
		s.solve(e)
	}
	rows := make([]polytope.Row, len(s.bounds))
	for i, b := range s.bounds {
		rows[i] = polytope.Row{Terms: shifted[polytope.Var](b.Terms, 0), Most: b.Const.Neg()}
	}
	return polytope.Count(ctx, rows)
}

// findEquations tightens the bounds, and adds an equation for each two that leave no room between them.
// It reports whether there was any. Each spares the count a dimension.
func (s *system) findEquations() bool {
	s.tighten()
	constants := map[string]num.Int{}
	for _, b := range s.bounds {
		if opposite, ok := constants[negated(b).Terms.Key()]; ok && opposite.Add(b.Const).IsZero() {
			s.equations = append(s.equations, b)
		}
		constants[b.Terms.Key()] = b.Const
	}
	return len(s.equations) > 0
}
