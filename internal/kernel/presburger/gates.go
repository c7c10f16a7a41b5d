package presburger

import (
	"cmp"
	"slices"

	"github.com/zpump/zpump/internal/base/cnf"
	"github.com/zpump/zpump/internal/base/work"
)

// gates writes circuits as clauses. Each gate is equivalent to its output
// literal. Constants are folded, and a small gate is built only once.
//
// Outputs get their signs so that making every variable true satisfies every
// gate. Since the bits of numbers are negative literals, a solver that tries
// true first starts from a consistent circuit in which all numbers are least.
type gates struct {
	formula *cnf.Formula
	built   map[gate]cnf.Lit
	meter   *work.Meter
	err     error // once set, nothing more is written
	scratch []cnf.Lit
}

type gate struct {
	kind    gateKind
	a, b, c cnf.Lit
}

type gateKind int32

const (
	andGate gateKind = iota
	xorGate
	chooseGate
	majorityGate
	sumGate
)

// fresh returns a new literal that has the given value when all variables are true.
func (g *gates) fresh(initially bool) cnf.Lit { return flipped(g.formula.NewVar().Lit(), !initially) }

// output returns a gate's literal, and whether its clauses are yet to be written.
func (g *gates) output(key gate, initially bool) (out cnf.Lit, isNew bool) {
	if g.err != nil {
		return top, false
	}
	if out, ok := g.built[key]; ok {
		return out, false
	}
	out = g.fresh(initially)
	g.built[key] = out
	return out, true
}

// fits reports whether n more clauses, or things that lead to as many, are within the limit.
func (g *gates) fits(n int) bool {
	if g.err == nil {
		g.err = g.meter.Grow(g.formula.Len()+n, "clauses")
	}
	return g.err == nil
}

func byVariable(a, b cnf.Lit) int { return cmp.Compare(a.Var(), b.Var()) }

// simplify returns a disjunction without constants and repeats, or just one
// constant. The result is valid until the next call.
func (g *gates) simplify(lits []cnf.Lit) []cnf.Lit {
	g.scratch = append(g.scratch[:0], lits...)
	slices.SortFunc(g.scratch, byVariable)
	out, last := g.scratch[:0], bottom
	for _, l := range g.scratch {
		if l == last.Not() {
			return append(out[:0], top)
		}
		if l != last {
			out, last = append(out, l), l
		}
	}
	if len(out) == 0 {
		return append(out, bottom)
	}
	return out
}

func (g *gates) clause(lits ...cnf.Lit) {
	if simple := g.simplify(lits); simple[0] != top {
		g.define(simple...)
	}
}

// define writes a clause that needs no simplifying.
func (g *gates) define(lits ...cnf.Lit) {
	if g.fits(1) {
		g.formula.Add(lits...)
	}
}

func (g *gates) equate(when, a, b cnf.Lit) {
	g.clause(-when, -a, b)
	g.clause(-when, a, -b)
}

func (g *gates) and(a, b cnf.Lit) cnf.Lit {
	if a.Var() > b.Var() {
		a, b = b, a
	}
	switch a {
	case bottom, -b:
		return bottom
	case top, b:
		return b
	}
	out, isNew := g.output(gate{andGate, a, b, 0}, a > 0 && b > 0)
	if isNew {
		g.define(-out, a)
		g.define(-out, b)
		g.define(out, -a, -b)
	}
	return out
}

func (g *gates) or(lits ...cnf.Lit) cnf.Lit {
	simple := g.simplify(lits)
	switch len(simple) {
	case 1:
		return simple[0]
	case 2:
		return -g.and(-simple[0], -simple[1])
	}
	out := g.fresh(slices.Max(simple) > 0)
	g.defineOr(out, slices.Clone(simple))
	return out
}

func (g *gates) defineOr(out cnf.Lit, lits []cnf.Lit) {
	for _, l := range lits {
		g.clause(-l, out)
	}
	g.clause(append(slices.Clip(lits), -out)...)
}

func (g *gates) xor(a, b cnf.Lit) cnf.Lit {
	flip := (a < 0) != (b < 0)
	a, b = min(a.Var(), b.Var()).Lit(), max(a.Var(), b.Var()).Lit()
	switch a {
	case b:
		return flipped(bottom, flip)
	case top:
		return flipped(-b, flip)
	}
	out, isNew := g.output(gate{xorGate, a, b, 0}, false)
	if isNew {
		g.define(-a, -b, -out)
		g.define(a, b, -out)
		g.define(a, -b, out)
		g.define(-a, b, out)
	}
	return flipped(out, flip)
}

// choose returns "if c then a else b".
func (g *gates) choose(c, a, b cnf.Lit) cnf.Lit {
	switch {
	case a == b:
		return a
	case a == -b:
		return g.xor(c, b)
	case a.Var() == top.Var() || b.Var() == top.Var():
		return g.or(g.and(c, a), g.and(-c, b))
	}
	out, isNew := g.output(gate{chooseGate, c, a, b}, c > 0 && a > 0 || c < 0 && b > 0)
	if isNew {
		g.equate(c, out, a)
		g.equate(-c, out, b)
		g.clause(-a, -b, out)
		g.clause(a, b, -out)
	}
	return out
}

// ordered sorts three inputs, and reports whether they are distinct variables, none constant.
func ordered(a, b, c cnf.Lit) (_, _, _ cnf.Lit, distinct bool) {
	in := [3]cnf.Lit{a, b, c}
	slices.SortFunc(in[:], byVariable)
	a, b, c = in[0], in[1], in[2]
	return a, b, c, top.Var() < a.Var() && a.Var() < b.Var() && b.Var() < c.Var()
}

func (g *gates) majority(a, b, c cnf.Lit) cnf.Lit {
	a, b, c, _ = ordered(a, b, c)
	switch {
	case a == b, b == c:
		return b
	case a == -b:
		return c
	case b == -c:
		return a
	case a == top:
		return g.or(b, c)
	case a == bottom:
		return g.and(b, c)
	}
	out, isNew := g.output(gate{majorityGate, a, b, c}, a > 0 && (b > 0 || c > 0) || b > 0 && c > 0)
	if isNew {
		for _, pair := range [3][2]cnf.Lit{{a, b}, {a, c}, {b, c}} {
			g.define(-pair[0], -pair[1], out)
			g.define(pair[0], pair[1], -out)
		}
	}
	return out
}

// add is a full adder. Its sum is defined through its carry, which lets unit
// propagation find everything that follows from a partial assignment.
func (g *gates) add(a, b, c cnf.Lit) (sum, carry cnf.Lit) {
	a, b, c, distinct := ordered(a, b, c)
	carry = g.majority(a, b, c)
	if !distinct {
		return g.xor(g.xor(a, b), c), carry
	}
	sum, isNew := g.output(gate{sumGate, a, b, c}, (a > 0) != (b > 0) != (c > 0))
	if isNew {
		for _, in := range [3]cnf.Lit{a, b, c} {
			g.define(-in, sum, carry)
			g.define(in, -sum, -carry)
		}
		g.define(-a, -b, -c, sum)
		g.define(a, b, c, -sum)
	}
	return sum, carry
}
