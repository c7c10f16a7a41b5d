package presburger

import (
	"context"
	"slices"

	"github.com/zpump/zpump/internal/base/cnf"
	"github.com/zpump/zpump/internal/num"
)

// maxRounds stops interval propagation, which can take a round for each value
// of a variable. Stopping early only leaves the intervals wider.
const maxRounds = 12

// presolver narrows a system without losing a solution. It propagates units and
// intervals, and merges variables that determine each other.
type presolver struct {
	system  *System
	rows    []row     // those not yet known to hold, over representatives
	domains []domain  // by Var
	known   []cnf.Lit // by Boolean: top, bottom, or its own positive literal
	changed bool
	refuted bool
}

// domain says that a variable is offset + parent, or offset - parent if flip is
// set. A variable that is its own parent represents its class, and lies between
// lo and hi. Only classes with at most two values have flips.
type domain struct {
	parent         Var
	size           int32 // of the class
	flip           bool
	offset, lo, hi num.Int
}

func newPresolver(s *System) *presolver {
	p := &presolver{system: s, rows: slices.Clone(s.rows), domains: make([]domain, len(s.nats)), known: make([]cnf.Lit, len(s.names))}
	for i := range p.rows {
		p.rows[i].terms = slices.Clone(p.rows[i].terms)
	}
	for v, n := range s.nats {
		p.domains[v] = domain{parent: Var(v), size: 1, hi: n.max}
		p.refuted = p.refuted || n.max.Sign() < 0
	}
	for b := range p.known {
		p.known[b] = cnf.Lit(b)
	}
	return p
}

// value returns l, or the constant that it is known to be.
func (p *presolver) value(l cnf.Lit) cnf.Lit { return flipped(p.known[l.Var()], l < 0) }

func (p *presolver) assert(l cnf.Lit) {
	switch p.value(l) {
	case top:
	case bottom:
		p.refuted = true
	default:
		p.known[l.Var()], p.changed = flipped(top, l < 0), true
	}
}

// resolve expresses v as offset ± root.
func (p *presolver) resolve(v Var) (root Var, flip bool, offset num.Int) {
	for d := &p.domains[v]; d.parent != v; d = &p.domains[v] {
		v, flip, offset = d.parent, flip != d.flip, offset.Add(negated(d.offset, flip))
	}
	return v, flip, offset
}

func (p *presolver) bounds(v Var) (lo, hi num.Int) {
	root, flip, offset := p.resolve(v)
	d := &p.domains[root]
	if flip {
		return offset.Sub(d.hi), offset.Sub(d.lo)
	}
	return offset.Add(d.lo), offset.Add(d.hi)
}

func (p *presolver) restrict(v Var, lo, hi num.Int) {
	root, flip, offset := p.resolve(v)
	if lo, hi = lo.Sub(offset), hi.Sub(offset); flip {
		lo, hi = hi.Neg(), lo.Neg()
	}
	d := &p.domains[root]
	if d.lo.Less(lo) || hi.Less(d.hi) {
		d.lo, d.hi, p.changed = num.Max(d.lo, lo), num.Min(d.hi, hi), true
		p.refuted = p.refuted || d.hi.Less(d.lo)
	}
}

// span returns the difference of v's bounds.
func (p *presolver) span(v Var) num.Int {
	root, _, _ := p.resolve(v)
	return p.domains[root].hi.Sub(p.domains[root].lo)
}

// run propagates. It sweeps the rows in both directions by turns, so that a
// chain of rows takes one round or two.
func (p *presolver) run(ctx context.Context) error {
	for round := 0; round < maxRounds && !p.refuted; round++ {
		p.changed = false
		p.propagateLogic()
		for i := range p.rows {
			if err := ctx.Err(); err != nil || p.refuted {
				return err
			}
			if round%2 == 1 {
				i = len(p.rows) - 1 - i
			}
			p.propagate(&p.rows[i])
		}
		if !p.changed {
			break
		}
	}
	return nil
}

func (p *presolver) propagateLogic() {
	for v, n := range p.system.nats {
		if n.positive == 0 {
			continue
		}
		switch lo, hi := p.bounds(Var(v)); {
		case lo.Sign() > 0:
			p.assert(n.positive)
		case hi.IsZero():
			p.assert(n.positive.Not())
		case p.value(n.positive) == top:
			p.restrict(Var(v), num.One, hi)
		case p.value(n.positive) == bottom:
			p.restrict(Var(v), lo, num.Int{})
		}
	}
	for clause := range p.system.logic.Clauses() {
		last, open := bottom, 0
		for _, l := range clause {
			if p.value(l) != bottom {
				last, open = l, open+1
			}
		}
		if open <= 1 {
			p.assert(last)
		}
	}
}

func (p *presolver) propagate(r *row) {
	if r.when = p.value(r.when); r.when == bottom {
		return
	}
	under, over, verdict := p.normalize(r)
	if verdict != 0 {
		if verdict == bottom {
			p.assert(r.when.Not())
		}
		r.when = bottom
	}
	if r.when != top || r.relation == congruent {
		return
	}
	for _, t := range r.terms {
		// The term can rise by at most under from its least value and, in an
		// equation, fall by at most over from its greatest.
		lo, hi, size := p.domains[t.At].lo, p.domains[t.At].hi, t.Coef.Abs()
		rise, fall := under.Div(size), hi.Sub(lo)
		if r.relation == equal {
			fall = over.Div(size)
		}
		if t.Coef.Sign() < 0 {
			rise, fall = fall, rise
		}
		p.restrict(t.At, hi.Sub(fall), lo.Add(rise))
	}
	if r.relation == equal && len(r.terms) == 2 {
		p.merge(r.terms[0], r.terms[1], r.rhs)
	}
}

// merge joins two classes if x + y = rhs makes one a shift of the other, or the
// negation of a bit.
func (p *presolver) merge(x, y num.Term[Var], rhs num.Int) {
	flip := x.Coef.Equal(y.Coef)
	if !x.Coef.Abs().Equal(num.One) || !y.Coef.Abs().Equal(num.One) || flip && num.One.Less(num.Max(p.span(x.At), p.span(y.At))) {
		return
	}
	if p.domains[x.At].size > p.domains[y.At].size { // keeps the classes shallow
		x, y = y, x
	}
	d := &p.domains[x.At]
	p.domains[y.At].size += d.size
	d.parent, d.flip, d.offset, p.changed = y.At, flip, rhs.Mul(x.Coef), true
	p.restrict(x.At, d.lo, d.hi)
}

// normalize rewrites r over representatives that are not fixed, and divides it
// by its common factor. The terms then range from rhs - under to rhs + over.
// The verdict is top or bottom if that settles the relation, and otherwise 0.
func (p *presolver) normalize(r *row) (under, over num.Int, verdict cnf.Lit) {
	terms, renamed := r.terms[:0], false
	for _, t := range r.terms {
		if root, flip, offset := p.resolve(t.At); root != t.At {
			r.rhs, renamed = r.rhs.Sub(t.Coef.Mul(offset)), true
			t = num.Term[Var]{At: root, Coef: negated(t.Coef, flip)}
		}
		if d := &p.domains[t.At]; d.lo.Equal(d.hi) {
			r.rhs = r.rhs.Sub(t.Coef.Mul(d.lo))
		} else {
			terms = append(terms, t)
		}
	}
	if r.relation == congruent {
		half := r.modulus.Div(num.Of(2))
		for i, t := range terms {
			terms[i].Coef = t.Coef.Add(half).Mod(r.modulus).Sub(half)
		}
	}
	if r.terms = terms; renamed || r.relation == congruent {
		r.terms = num.Collect(terms)
	}
	if factor := num.GCD(r.terms.Content(), r.modulus); num.One.Less(factor) {
		if r.relation != atMost && !r.rhs.Mod(factor).IsZero() {
			return under, over, bottom
		}
		r.terms, r.rhs, r.modulus = r.terms.Div(factor), r.rhs.Div(factor), r.modulus.Div(factor)
	}
	under, over = r.rhs, r.rhs.Neg()
	for _, t := range r.terms {
		least, most := p.domains[t.At].lo, p.domains[t.At].hi
		if t.Coef.Sign() < 0 {
			least, most = most, least
		}
		under, over = under.Sub(t.Coef.Mul(least)), over.Add(t.Coef.Mul(most))
	}
	switch {
	case r.relation == congruent:
		if r.modulus.Equal(num.One) {
			verdict = top
		}
	case under.Sign() < 0, r.relation == equal && over.Sign() < 0:
		verdict = bottom
	case len(r.terms) == 0, r.relation == atMost && over.Sign() <= 0:
		verdict = top
	}
	return under, over, verdict
}

func negated(n num.Int, flip bool) num.Int {
	if flip {
		return n.Neg()
	}
	return n
}

func flipped(l cnf.Lit, flip bool) cnf.Lit {
	if flip {
		return l.Not()
	}
	return l
}
