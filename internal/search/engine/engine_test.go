package engine

import (
	"errors"
	"math/big"
	"math/rand/v2"
	"testing"

	"github.com/zpump/zpump/internal/base/cnf"
	"github.com/zpump/zpump/internal/base/work"
	"github.com/zpump/zpump/internal/kernel/linear"
	"github.com/zpump/zpump/internal/num"
)

// problem builds the same system each time, as a checker would.
type problem func(s *linear.System)

func (p problem) system(t *testing.T) *linear.System {
	s := linear.New(work.NewTotal(t.Context(), "terms"))
	p(s)
	return s
}

func sumOf(constant int64, coefs ...int64) linear.Sum {
	s := linear.Sum{Const: num.Of(constant)}
	for x, a := range coefs {
		s.Terms = append(s.Terms, num.Unit(linear.Unknown(x), num.Of(a))...)
	}
	return s
}

// satisfies reports whether some truth values extend the unknowns' values to a solution of s, which has few.
func satisfies(s *linear.System, values []num.Int) bool {
	truth, free := make(cnf.Assignment, len(s.Atoms)), []int(nil)
	for v := 1; v < len(truth); v++ {
		if sum, ok := s.Inequality(cnf.Lit(v)); ok {
			truth[v] = sum.Value(values).Sign() <= 0
		} else {
			free = append(free, v)
		}
	}
	for bits := range 1 << len(free) {
		for i, v := range free {
			truth[v] = bits>>i&1 == 1
		}
		if s.CNF.Violated(truth) < 0 {
			return true
		}
	}
	return false
}

// solve runs the engine, with one strategy as far as that applies, and checks its solution or its proof.
func solve(t *testing.T, p problem, strategy int) (satisfiable bool) {
	t.Helper()
	s := New(p.system(t), Options{Prove: true})
	if strategy >= 0 {
		s.strategies[0], s.strategies[strategy] = s.strategies[strategy], s.strategies[0]
	}
	values, err := s.Solve(t.Context(), 200_000_000)
	if err != nil {
		t.Fatal(err)
	}
	if values != nil {
		if !satisfies(p.system(t), values) {
			t.Fatalf("%v is no solution", values)
		}
		return true
	}
	r, err := s.Refutation()
	if err := errors.Join(err, r.Check(t.Context(), p.system(t), func(*cnf.Formula) error { return nil })); err != nil {
		t.Fatal(err)
	}
	return false
}

// randomProblem has equations and clauses over unknowns that lie in a box if most is positive.
func randomProblem(seed uint64, unknowns int, most, coef int64) problem {
	return func(s *linear.System) {
		rnd := rand.New(rand.NewPCG(seed, 0))
		s.Unknowns, s.Naturals = unknowns, seed%2 == 0
		sum := func() linear.Sum {
			coefs := make([]int64, unknowns)
			for range 1 + rnd.IntN(unknowns+1) {
				coefs[rnd.IntN(unknowns)] = rnd.Int64N(2*coef+1) - coef
			}
			return sumOf(rnd.Int64N(4*coef+1)-2*coef, coefs...)
		}
		for x := range linear.Unknown(unknowns) {
			if !s.Naturals && most > 0 {
				s.Clause(s.NonPositive(linear.Sum{Terms: num.Unit(x, num.Of(-1))}))
			}
			if most > 0 {
				s.Clause(s.NonPositive(linear.Sum{Terms: num.Unit(x, num.One), Const: num.Of(-most)}))
			}
		}
		for range rnd.IntN(1 + unknowns/2) {
			s.Zero(sum())
		}
		booleans := []cnf.Lit{s.Boolean(), s.Boolean()}
		for range rnd.IntN(4 * unknowns) {
			var clause []cnf.Lit
			for range 2 + rnd.IntN(2) {
				l := booleans[rnd.IntN(2)]
				if rnd.IntN(4) > 0 {
					l = s.NonPositive(sum())
				}
				clause = append(clause, l*cnf.Lit(1-2*rnd.IntN(2)))
			}
			s.Clause(clause...)
		}
	}
}

func TestAgreesWithBruteForce(t *testing.T) {
	const unknowns, most = 4, 3
	verdicts := map[bool]int{}
	for seed := range uint64(400) {
		p := randomProblem(seed, unknowns, most, 4)
		system, want, values := p.system(t), false, make([]num.Int, unknowns)
		for point := 0; point < 1<<(2*unknowns) && !want; point++ {
			for x := range values {
				values[x] = num.Of(point >> (2 * x) & most)
			}
			want = satisfies(system, values)
		}
		for strategy := range 3 {
			if got := solve(t, p, strategy); got != want {
				t.Fatalf("seed %d, strategy %d: satisfiable is %v", seed, strategy, got)
			}
		}
		verdicts[want]++
	}
	if min(verdicts[false], verdicts[true]) < 50 {
		t.Errorf("the problems are one-sided: %v", verdicts)
	}
}

// Here the checks of solutions and proofs are the oracle.
func TestLargerProblemsHaveEvidence(t *testing.T) {
	for _, shape := range []struct {
		unknowns   int
		most, coef int64
	}{{12, 5, 9}, {5, 1 << 30, 1000}, {6, 0, 3}, {24, 1, 20}} {
		for seed := range uint64(40) {
			p := randomProblem(seed, shape.unknowns, shape.most, shape.coef)
			if first := solve(t, p, 0); solve(t, p, 1) != first || solve(t, p, 2) != first {
				t.Fatalf("%v, seed %d: the strategies disagree", shape, seed)
			}
		}
	}
}

// The engine keeps only the weaker of two bounds on one side, and its proof must say so.
func TestTwoBoundsOnOneSideOfAClause(t *testing.T) {
	if solve(t, func(s *linear.System) {
		s.Unknowns = 2
		s.Clause(s.NonPositive(sumOf(1, -1)), s.NonPositive(sumOf(3, -1)))
		s.Clause(s.NonPositive(sumOf(1, 0, -1)), s.NonPositive(sumOf(3, 0, -1)))
		s.Clause(s.NonPositive(sumOf(-1, 1, 1)))
	}, -1) {
		t.Error("two positive numbers sum to 1")
	}
}

// Two coprime coins pay every sum above a·b - a - b, and not that one.
func TestFrobeniusNumbers(t *testing.T) {
	for _, coins := range [][2]int64{{3, 5}, {10007, 30011}, {10000019, 31622777}, {1000000007, 998244353}} {
		a, b := coins[0], coins[1]
		for more := range int64(2) {
			p := func(s *linear.System) {
				s.Unknowns, s.Naturals = 2, true
				s.Zero(sumOf(a+b-a*b-more, a, b))
			}
			if got := solve(t, p, -1); got != (more > 0) {
				t.Errorf("%v pay the Frobenius number plus %d: %v", coins, more, got)
			}
		}
	}
}

// Branching on x or y alone would not end.
func TestParityWithoutBounds(t *testing.T) {
	if solve(t, func(s *linear.System) {
		s.Unknowns = 4
		s.Zero(sumOf(0, 2, -2, 1, 0))
		s.Zero(sumOf(-1, 0, 0, 1, 2))
	}, 0) {
		t.Error("z is both even and odd")
	}
}

func TestLargeNumbersGiveNoVerdict(t *testing.T) {
	huge := num.Pow2(64).Add(num.Of(6))
	for name, sum := range map[string]linear.Sum{
		"constant":    {Terms: sumOf(0, 2, 3).Terms, Const: huge.Neg()},
		"coefficient": {Terms: sumOf(0, 1).Terms.Add(num.Unit(linear.Unknown(1), huge)), Const: num.Of(-6)},
	} {
		s := problem(func(s *linear.System) { s.Unknowns = 2; s.Zero(sum) }).system(t)
		if _, err := New(s, Options{}).Solve(t.Context(), 0); !errors.Is(err, ErrTooLarge) {
			t.Errorf("a large %s gives %v", name, err)
		}
	}
	doubling := problem(func(s *linear.System) {
		s.Unknowns, s.Naturals = 70, true
		s.Zero(sumOf(-1, 1))
		for x := range 69 {
			s.Zero(sumOf(0, append(make([]int64, x), 2, -1)...))
		}
	})
	if _, err := New(doubling.system(t), Options{}).Solve(t.Context(), 0); !errors.Is(err, ErrTooLarge) {
		t.Errorf("a solution of 70 bits gives %v", err)
	}
}

func TestWideAgreesWithBig(t *testing.T) {
	rnd := rand.New(rand.NewPCG(1, 1))
	number := func() int64 { return (rnd.Int64N(2*largest) - largest) >> rnd.IntN(62) }
	for range 10_000 {
		w, want := wide{}, new(big.Int)
		for range 3 {
			a, b := number(), number()
			w = w.plus(a, b)
			want.Add(want, new(big.Int).Mul(big.NewInt(a), big.NewInt(b)))
		}
		d, limit := abs(number())+1, num.Of(int64(2*largest))
		if quotient := num.Max(num.Min(num.FromBig(want).Div(num.Of(d)), limit), limit.Neg()); !quotient.Equal(num.Of(w.over(d))) {
			t.Fatalf("%v / %d is %v, not %d", want, d, quotient, w.over(d))
		}
	}
}
