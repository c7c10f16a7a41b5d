package linear

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/zpump/zpump/internal/base/cnf"
	"github.com/zpump/zpump/internal/base/work"
	"github.com/zpump/zpump/internal/num"
)

func newSystem(ctx context.Context, unknowns int) *System {
	s := New(work.NewTotal(ctx, "terms"))
	s.Unknowns = unknowns
	return s
}

func numbers(list ...int) (values []num.Int) {
	for _, n := range list {
		values = append(values, num.Of(n))
	}
	return values
}

func sumOf(constant int, coefs ...int) Sum {
	return Sum{num.Sparse[Unknown](numbers(coefs...)), num.Of(constant)}
}

func noLemmas(*cnf.Formula) error { return nil }

// truth returns the atoms' truth values at a point, from their definition.
func truth(s *System, values []num.Int) cnf.Assignment {
	holds := make(cnf.Assignment, len(s.Atoms))
	for v, atom := range s.Atoms {
		holds[v] = atom.Form == NoForm || !atom.Limit.Less(s.Forms[atom.Form].Dot(values))
	}
	return holds
}

func TestLiteralsMeanTheirInequalities(t *testing.T) {
	rnd := rand.New(rand.NewPCG(1, 1))
	for range 500 {
		a, b, c, factor := rnd.IntN(9)-4, rnd.IntN(9)-4, rnd.IntN(25)-12, num.Pow2(rnd.IntN(100))
		s, d := newSystem(t.Context(), 2), sumOf(c, a, b)
		l := s.NonPositive(d)
		if s.NonPositive(Sum{d.Terms.Scale(factor), d.Const.Mul(factor)}) != l || s.NonPositive(Constant(1).Minus(d)) != l.Not() {
			t.Fatalf("%v shares no variable with its multiple or its negation", d)
		}
		s.Zero(d)
		for point := range 81 {
			x, y := point%9-4, point/9-4
			value, holds := a*x+b*y+c, truth(s, numbers(x, y))
			if holds.Holds(l) != (value <= 0) || (s.CNF.Violated(holds) < 0) != (value == 0) {
				t.Fatalf("%v at %d, %d: the atoms are %v", d, x, y, holds)
			}
			for _, l := range []cnf.Lit{l, l.Not()} {
				if sum, ok := s.Inequality(l); ok != (len(d.Terms) > 0) || ok && (sum.Value(numbers(x, y)).Sign() <= 0) != holds.Holds(l) {
					t.Fatalf("%v: literal %d is said to mean %v", d, l, sum)
				}
			}
		}
	}
}

func TestFormsWithOneHashStayApart(t *testing.T) {
	s := newSystem(t.Context(), 2)
	long := func(bits int) Sum { return Sum{Terms: num.Sparse[Unknown]([]num.Int{num.One, num.Pow2(bits)})} }
	if s.NonPositive(long(64)) == s.NonPositive(long(65)) {
		t.Error("two inequalities share a variable")
	}
}

func TestAcceptedContradictionsHoldEverywhere(t *testing.T) {
	rnd, accepted := rand.New(rand.NewPCG(2, 2)), 0
	for i := range 20_000 {
		s, lowest := newSystem(t.Context(), 2), -4
		if s.Naturals = i%2 == 0; s.Naturals {
			lowest = 0
		}
		var c Contradiction
		for range rnd.IntN(4) {
			c.Literals = append(c.Literals, s.NonPositive(sumOf(rnd.IntN(7)-3, rnd.IntN(5)-2, rnd.IntN(3)-1)))
			c.Weights = append(c.Weights, num.Of(rnd.IntN(4)-1))
		}
		f, err := (&Refutation{Contradictions: []Contradiction{c}}).Clauses(t.Context(), s, noLemmas)
		if err != nil {
			continue
		}
		accepted++
		for point := range 81 {
			if x, y := lowest+point%9, lowest+point/9; f.Violated(truth(s, numbers(x, y))) >= 0 {
				t.Fatalf("round %d: %v fails at %d, %d", i, c, x, y)
			}
		}
	}
	if accepted < 100 {
		t.Errorf("only %d are accepted", accepted)
	}
}

// The system is x0 + x1 ≤ 1 (literal 2), x0 ≥ 1 (-3) and x1 ≥ 1 (-4).
func TestFlawedRefutationsAreRefused(t *testing.T) {
	check := func(flaw func(*Refutation, *Contradiction)) error {
		s := newSystem(t.Context(), 2)
		for _, sum := range []Sum{sumOf(-1, 1, 1), sumOf(1, -1), sumOf(1, 0, -1)} {
			s.Clause(s.NonPositive(sum))
		}
		r := &Refutation{Contradictions: []Contradiction{{[]cnf.Lit{2, -3, -4}, numbers(1, 1, 1)}}, DRAT: "0\n"}
		flaw(r, &r.Contradictions[0])
		return r.Check(t.Context(), s, noLemmas)
	}
	if err := check(func(*Refutation, *Contradiction) {}); err != nil {
		t.Fatal(err)
	}
	literal := func(l cnf.Lit) func(*Refutation, *Contradiction) {
		return func(_ *Refutation, c *Contradiction) { c.Literals[0] = l }
	}
	atom := func(terms ...num.Term[Unknown]) func(*Refutation, *Contradiction) {
		return func(r *Refutation, _ *Contradiction) { r.Atoms = []Sum{{Terms: terms}} }
	}
	term := func(x Unknown, coef int) num.Term[Unknown] { return num.Term[Unknown]{At: x, Coef: num.Of(coef)} }
	for name, flaw := range map[string]func(*Refutation, *Contradiction){
		"no contradiction":         func(r *Refutation, _ *Contradiction) { r.Contradictions = nil },
		"an empty contradiction":   func(_ *Refutation, c *Contradiction) { *c = Contradiction{} },
		"too few weights":          func(_ *Refutation, c *Contradiction) { c.Weights = numbers(1, 1) },
		"an unknown left over":     func(_ *Refutation, c *Contradiction) { c.Weights = numbers(1, 1, 2) },
		"negative weights":         func(_ *Refutation, c *Contradiction) { c.Weights = numbers(-1, -1, -1) },
		"literal 0":                literal(0),
		"a mere truth value":       literal(True),
		"a literal past the end":   literal(5),
		"the least literal":        literal(math.MinInt32),
		"a constant atom":          atom(),
		"an atom that is known":    atom(term(0, 1)),
		"an atom out of order":     atom(term(1, 1), term(0, 2)),
		"an atom with a zero":      atom(term(0, 0)),
		"an atom of a new unknown": atom(term(2, 1)),
	} {
		if check(flaw) == nil {
			t.Errorf("accepted with %s", name)
		}
	}
}

// Atoms in falling order take quadratic time.
func TestAtomsHeedCancellation(t *testing.T) {
	const atoms = 10_000
	ctx, cancel := context.WithCancel(t.Context())
	s, r := newSystem(ctx, 1), &Refutation{}
	for i := range atoms {
		r.Atoms = append(r.Atoms, sumOf(i, 1))
	}
	cancel()
	if _, err := r.Clauses(ctx, s, noLemmas); !errors.Is(err, context.Canceled) || len(s.Atoms) >= atoms {
		t.Errorf("got %v after %d atoms", err, len(s.Atoms))
	}
}
