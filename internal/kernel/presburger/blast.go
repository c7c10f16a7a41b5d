package presburger

import (
	"context"
	"math/big"
	"slices"

	"github.com/zpump/zpump/internal/base/cnf"
	"github.com/zpump/zpump/internal/base/work"
	"github.com/zpump/zpump/internal/num"
)

// Circuit is a system as clauses. Each model of CNF gives a solution of the
// system, in which the Booleans have kept their numbers.
type Circuit struct {
	CNF *cnf.Formula
	// Width is the number of bits of the widest variable.
	Width int
	// Exact says that each solution of the system gives a model, too. Without
	// it, an unsatisfiable CNF means nothing.
	Exact bool

	numbers []number // by Var
}

// number is least + excess.
type number struct {
	least  num.Int
	excess word
}

// Value returns the value of v in a model of the CNF.
func (c *Circuit) Value(a cnf.Assignment, v Var) num.Int {
	excess := new(big.Int)
	for i, l := range c.numbers[v].excess {
		if a.Holds(l) {
			excess.SetBit(excess, i, 1)
		}
	}
	return c.numbers[v].least.Add(num.FromBig(excess))
}

// blaster writes the clauses of a presolved system.
type blaster struct {
	gates
	*presolver
	numbers []number
	raised  []cnf.Lit // by representative: it is above its least value; 0 until needed
}

// Blast turns the system into clauses. A positive width gives each variable at
// most so many bits, counted from the least value that propagation leaves it.
func (s *System) Blast(ctx context.Context, width int) (*Circuit, error) {
	return s.blast(ctx, width, true)
}

// BlastRaw is Blast at the full width with no propagation before it, so that all reasoning is left to the solver.
func (s *System) BlastRaw(ctx context.Context) (*Circuit, error) { return s.blast(ctx, 0, false) }

func (s *System) blast(ctx context.Context, width int, presolve bool) (*Circuit, error) {
	meter, words := work.NewMeter(ctx), 0
	for _, n := range s.nats { // propagation gives each variable bounds of its own
		words += n.max.BitLen() / 64
		if err := meter.Grow(words, "words in bounds"); err != nil {
			return nil, err
		}
	}
	p := newPresolver(s)
	c := &Circuit{CNF: &cnf.Formula{Vars: s.logic.Vars}, Exact: true, numbers: make([]number, len(s.nats))}
	if presolve {
		if err := p.run(ctx); err != nil {
			return nil, err
		}
	}
	for v := range Var(len(s.nats)) {
		if width > 0 && !p.refuted && p.span(v).BitLen() > width {
			lo, _ := p.bounds(v)
			p.restrict(v, lo, lo.Add(num.Pow2(width)).Sub(num.One))
			c.Exact = false
		}
	}
	if !c.Exact {
		if err := p.run(ctx); err != nil {
			return nil, err
		}
	}
	c.CNF.Add(top)
	if p.refuted {
		c.CNF.Add(bottom)
		return c, nil
	}
	b := blaster{gates{formula: c.CNF, built: map[gate]cnf.Lit{}, meter: meter}, p, c.numbers, make([]cnf.Lit, len(s.nats))}
	if b.variables(); b.err == nil {
		b.constraints()
	}
	for _, n := range c.numbers {
		c.Width = max(c.Width, len(n.excess))
	}
	if b.invite(c.Width); b.err != nil {
		return nil, b.err
	}
	return c, nil
}

// invite adds literals that cap all numbers at 16, 8, 4 and 2 bits. Making them
// false loses nothing, but they are the last variables, which solvers tend to
// decide first, so the search for a small solution comes before that for any.
func (b *blaster) invite(width int) {
	for cut := 16; cut >= 2; cut /= 2 {
		if width < 2*cut {
			continue
		}
		narrow := b.fresh(true)
		for v, n := range b.numbers {
			if b.domains[v].parent == Var(v) {
				for _, l := range n.excess[min(cut, len(n.excess)):] {
					b.define(-narrow, -l)
				}
			}
		}
	}
}

// variables gives each class of variables its bits. One literal of Positive
// serves the whole class, and is itself the bit if there is only one.
func (b *blaster) variables() {
	for v, l := range b.known[2:] {
		if l.Var() == top.Var() {
			b.define(flipped(cnf.Lit(v+2), l == bottom))
		}
	}
	for v, n := range b.system.nats {
		if n.positive == 0 {
			continue
		}
		root, flip, _ := b.resolve(Var(v))
		lo, hi := b.bounds(Var(v))
		meaning := flipped(top, hi.IsZero())
		if lo.IsZero() && !hi.IsZero() {
			if b.raised[root] == 0 {
				b.raised[root] = flipped(n.positive, flip)
			}
			meaning = flipped(b.raised[root], flip)
		}
		if meaning != b.value(n.positive) {
			b.equate(top, n.positive, meaning)
			b.known[n.positive.Var()] = flipped(meaning, n.positive < 0)
		}
	}
	for v := range Var(len(b.numbers)) {
		if !b.fits(0) {
			return
		}
		if b.domains[v].parent != v {
			continue
		}
		span, raised := b.span(v), b.raised[v]
		if raised != 0 && span.Equal(num.One) {
			b.numbers[v].excess = word{raised}
			continue
		}
		w := b.freshWord(span.BitLen())
		if b.numbers[v].excess = w; len(w) > 1 {
			b.clause(-b.less(constant(span), w))
		}
		if raised != 0 {
			b.defineOr(raised, w)
		}
	}
	for v := range Var(len(b.numbers)) {
		root, flip, _ := b.resolve(v)
		w := b.numbers[root].excess
		if flip && len(w) == 1 {
			w = word{-w[0]}
		}
		least, _ := b.bounds(v)
		b.numbers[v] = number{least, w}
	}
}

func (b *blaster) constraints() {
	var lits []cnf.Lit
	for clause := range b.system.logic.Clauses() {
		lits = b.values(lits[:0], clause)
		b.clause(lits...)
	}
	for i := range b.rows {
		if !b.fits(0) {
			return
		}
		b.row(&b.rows[i], &b.system.rows[i])
	}
	for _, r := range b.system.graphs {
		edges := slices.Clone(r.edges)
		for i, e := range edges {
			edges[i].On = b.value(e.On)
		}
		b.rooted(rootedGraph{b.values(nil, r.nodes), r.root, edges})
	}
}

func (b *blaster) values(to, lits []cnf.Lit) []cnf.Lit {
	for _, l := range lits {
		to = append(to, b.value(l))
	}
	return to
}

// row encodes r, the presolved form of original, in the first way that suits it.
func (b *blaster) row(r, original *row) {
	when := b.value(r.when)
	if when == bottom {
		return
	}
	under, over, verdict := b.normalize(r)
	if verdict != 0 {
		b.clause(-when, verdict)
		return
	}
	summands, rhs, weighted := make([]summand, len(r.terms)), r.rhs, false
	for i, t := range r.terms {
		n := b.numbers[t.At]
		summands[i], rhs = summand{t.Coef, n.excess}, rhs.Sub(t.Coef.Mul(n.least))
		weighted = weighted || !t.Coef.Abs().Equal(num.One)
	}
	if r.relation != congruent {
		if b.count(when, r.relation, summands, rhs) {
			return
		}
		b.support(when, original, false)
		if r.relation == equal {
			b.support(when, original, true)
		}
	}
	if r.relation == congruent || r.relation == equal && weighted {
		if holds, ok := b.decide(summands, rhs, r.modulus); ok {
			b.clause(-when, holds)
			return
		}
	}
	if r.relation == congruent { // the terms are rhs + modulus·q, with q from least to most
		least, most := under.Neg().CeilDiv(r.modulus), over.Div(r.modulus)
		quotient := b.freshWord(num.Max(most.Sub(least), num.Int{}).BitLen())
		summands, rhs = append(summands, summand{r.modulus.Neg(), quotient}), rhs.Add(least.Mul(r.modulus))
	}
	left, right := b.sides(summands, rhs)
	if r.relation == atMost {
		b.clause(-when, -b.less(right, left))
		return
	}
	for i := range max(len(left), len(right)) {
		b.equate(when, left.bit(i), right.bit(i))
	}
}

// support writes what terms ≤ rhs, or its reverse, implies for the variables
// that are above their least values: a term that alone exceeds rhs needs a
// negative one. Adders imply this too, but only bit by bit.
func (b *blaster) support(when cnf.Lit, r *row, reverse bool) {
	room := r.rhs
	var negative []cnf.Lit
	for _, t := range r.terms {
		room = room.Sub(t.Coef.Mul(b.numbers[t.At].least))
		if negated(t.Coef, reverse).Sign() < 0 {
			negative = append(negative, b.isRaised(t.At))
		}
	}
	if room = negated(room, reverse); room.Sign() < 0 {
		b.clause(append(negative, -when)...)
		return
	}
	var helped cnf.Lit
	for _, t := range r.terms {
		if room.Less(negated(t.Coef, reverse)) {
			if helped == 0 {
				helped = b.or(negative...)
			}
			b.clause(-when, -b.isRaised(t.At), helped)
		}
	}
}

// isRaised returns the literal that says v is above its least value.
func (b *blaster) isRaised(v Var) cnf.Lit {
	w := b.numbers[v].excess
	if len(w) <= 1 {
		return w.bit(0)
	}
	root, _, _ := b.resolve(v)
	if b.raised[root] == 0 {
		b.raised[root] = b.or(w...)
	}
	return b.raised[root]
}
