package engine

import (
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/zpump/zpump/internal/base/cnf"
	"github.com/zpump/zpump/internal/kernel/linear"
	"github.com/zpump/zpump/internal/num"
)

// disjunction says that one of its sums is at most 0.
type disjunction []linear.Sum

func (d disjunction) holds(values []num.Int) bool {
	return slices.ContainsFunc(d, func(sum linear.Sum) bool { return sum.Value(values).Sign() <= 0 })
}

func (d disjunction) clause(s *linear.System) (clause []cnf.Lit) {
	for _, sum := range d {
		clause = append(clause, s.NonPositive(sum))
	}
	return clause
}

// withheld is a theory that states each of its disjunctions only once a solution breaks it.
type withheld struct {
	solver      *Solver
	all, stated []disjunction
}

func withhold(system *linear.System, prove bool, all ...disjunction) *withheld {
	w := &withheld{all: all}
	w.solver = New(system, Options{Theory: w, Prove: prove})
	return w
}

func (*withheld) Preview(func(linear.Unknown) bool) error { return nil }

func (w *withheld) Check(values []num.Int) error {
	for _, d := range w.all {
		if !d.holds(values) {
			w.stated = append(w.stated, d)
			w.solver.Lemma(d.clause(w.solver.system)...)
		}
	}
	return nil
}

// checkProof checks the solver's refutation with only the lemmas of its core.
func (w *withheld) checkProof(t *testing.T, fresh *linear.System) error {
	r, err := w.solver.Refutation()
	return errors.Join(err, r.Check(t.Context(), fresh, func(f *cnf.Formula) error {
		for i, needed := range w.solver.Core() {
			if needed {
				f.Add(w.stated[i].clause(fresh)...)
			}
		}
		return nil
	}))
}

func randomSum(rnd *rand.Rand, unknowns int, coef int64) linear.Sum {
	coefs := make([]int64, unknowns)
	for range 1 + rnd.IntN(unknowns) {
		coefs[rnd.IntN(unknowns)] = rnd.Int64N(2*coef+1) - coef
	}
	return sumOf(rnd.Int64N(4*coef+1)-2*coef, coefs...)
}

func randomDisjunctions(rnd *rand.Rand, unknowns int, coef int64) []disjunction {
	all := make([]disjunction, rnd.IntN(3*unknowns))
	for i := range all {
		for range 1 + rnd.IntN(3) {
			all[i] = append(all[i], randomSum(rnd, unknowns, coef))
		}
	}
	return all
}

// lead gives one strategy the first turn.
func (s *Solver) lead(strategy uint64) {
	s.strategies[0], s.strategies[strategy] = s.strategies[strategy], s.strategies[0]
}

// The oracle is the evidence, and that a search without a proof agrees.
func TestLemmasOfATheory(t *testing.T) {
	verdicts := map[bool]int{}
	for _, shape := range []struct {
		unknowns   int
		most, coef int64
	}{{4, 3, 4}, {10, 5, 9}, {5, 0, 3}, {4, 0, 1000}, {4, 1 << 40, 1 << 16}, {3, 1 << 59, 5}, {3, 9, 1 << 57}} {
		for seed := range uint64(200) {
			p := randomProblem(seed, shape.unknowns, shape.most, shape.coef)
			all := randomDisjunctions(rand.New(rand.NewPCG(seed, 1)), shape.unknowns, shape.coef)
			found := map[bool]bool{}
			for _, prove := range []bool{true, false} {
				w := withhold(p.system(t), prove, all...)
				w.solver.lead(seed % 3)
				values, err := w.solver.Solve(t.Context(), 3_000_000)
				switch {
				case errors.Is(err, ErrGaveUp), errors.Is(err, ErrTooLarge):
					continue
				case values != nil && (!satisfies(p.system(t), values) || slices.ContainsFunc(all, func(d disjunction) bool { return !d.holds(values) })):
					t.Fatalf("%v, seed %d: %v is no solution", shape, seed, values)
				case err == nil && values == nil && prove:
					err = w.checkProof(t, p.system(t))
				}
				if found[values != nil] = true; err != nil || len(found) > 1 {
					t.Fatalf("%v, seed %d: verdicts %v, error %v", shape, seed, found, err)
				}
				verdicts[values != nil]++
			}
		}
	}
	if min(verdicts[false], verdicts[true]) < 200 {
		t.Errorf("the problems are one-sided: %v", verdicts)
	}
}

func TestMinimizeAgreesWithBruteForce(t *testing.T) {
	const unknowns, most = 4, 3
	solvable := 0
	for seed := range uint64(300) {
		rnd, p := rand.New(rand.NewPCG(seed, 2)), randomProblem(seed, unknowns, most, 4)
		objective, lemma := randomSum(rnd, unknowns, 20), disjunction{randomSum(rnd, unknowns, 4), randomSum(rnd, unknowns, 4)}
		system, values := p.system(t), make([]num.Int, unknowns)
		var costs []num.Int
		for point := range 1 << (2 * unknowns) {
			for x := range values {
				values[x] = num.Of(point >> (2 * x) & most)
			}
			if lemma.holds(values) && satisfies(system, values) {
				costs = append(costs, objective.Value(values))
			}
		}
		s := withhold(p.system(t), false, lemma).solver
		s.lead(seed % 3)
		best, err := s.Minimize(t.Context(), objective, 100_000_000)
		if err != nil || (best == nil) != (costs == nil) {
			t.Fatalf("seed %d: got %v and %v, with %d solutions", seed, best, err, len(costs))
		}
		if best == nil {
			continue
		}
		if solvable++; !lemma.holds(best) || !satisfies(system, best) || !objective.Value(best).Equal(slices.MinFunc(costs, num.Int.Cmp)) {
			t.Fatalf("seed %d: %v is no cheapest solution", seed, best)
		}
	}
	if solvable < 50 {
		t.Errorf("only %d problems have a solution", solvable)
	}
}

func TestMinimizeGivesUpWithoutALeastValue(t *testing.T) {
	system := problem(func(s *linear.System) { s.Unknowns, s.Naturals = 2, true; s.Zero(sumOf(1, 2, -3)) }).system(t)
	if best, err := New(system, Options{}).Minimize(t.Context(), sumOf(0, -1), 100_000); best == nil || !errors.Is(err, ErrGaveUp) {
		t.Errorf("got %v and %v", best, err)
	}
}

// With coefficients this small, the lattice's coordinates are often sums that the system or a lemma has too.
func TestCoordinatesThatAreSumsOfTheSystem(t *testing.T) {
	const unknowns = 4
	coincidences := 0
	for seed := range uint64(1000) {
		p := func(s *linear.System) {
			rnd := rand.New(rand.NewPCG(seed, 3))
			s.Unknowns, s.Naturals = unknowns, seed%2 == 0
			s.Zero(sumOf(rnd.Int64N(9)-4, 1+rnd.Int64N(3), -1-rnd.Int64N(3), rnd.Int64N(7)-3, rnd.Int64N(7)-3))
			for _, d := range randomDisjunctions(rnd, unknowns, 1) {
				s.Clause(d.clause(s)...)
			}
		}
		w := withhold(problem(p).system(t), true, randomDisjunctions(rand.New(rand.NewPCG(seed, 4)), unknowns, 1)...)
		s := w.solver
		s.lead(1)
		values, err := s.Solve(t.Context(), 100_000_000)
		if err == nil && values == nil {
			err = w.checkProof(t, problem(p).system(t))
		}
		if err != nil || values != nil && !satisfies(problem(p).system(t), values) {
			t.Fatalf("seed %d: got %v and %v", seed, values, err)
		}
		if slices.ContainsFunc(s.coordinates, func(v variable) bool { return s.forms[v] != linear.NoForm && s.sums[s.forms[v]].role != preparation }) {
			coincidences++
		}
	}
	if coincidences < 10 {
		t.Errorf("only %d systems have such a coordinate", coincidences)
	}
}

// Cut down to a machine word, this lemma would contradict the system.
func TestLargeLemmaGivesNoVerdict(t *testing.T) {
	system := problem(func(s *linear.System) {
		s.Unknowns = 2
		s.Clause(s.NonPositive(sumOf(5, -1)))
		s.Clause(s.NonPositive(sumOf(5, 0, -1)))
	}).system(t)
	w := withhold(system, false, disjunction{{Terms: num.Combine(num.One, sumOf(0, 1).Terms, num.Pow2(70).Neg(), sumOf(0, 0, 1).Terms), Const: num.Pow2(80)}})
	if values, err := w.solver.Solve(t.Context(), 1_000_000); !errors.Is(err, ErrTooLarge) {
		t.Errorf("got %v and %v", values, err)
	}
}

// Costs only steer, so none may do harm.
func TestCostsBeyondFloatingPoint(t *testing.T) {
	for seed := range uint64(200) {
		p := randomProblem(seed, 6, 5, 9)
		s := New(p.system(t), Options{Cost: []float64{math.Inf(1), 1, math.Inf(-1), math.MaxFloat64, -math.MaxFloat64, 0}})
		if values, err := s.Solve(t.Context(), 100_000_000); err != nil || (values != nil) != solve(t, p, -1) {
			t.Fatalf("seed %d: got %v and %v", seed, values, err)
		}
	}
}

// Each unknown is 2^50 times the one before, which takes the simplex past the range of floating point.
func TestValuesBeyondFloatingPoint(t *testing.T) {
	const unknowns = 30
	for seed := range uint64(40) {
		p := func(s *linear.System) {
			rnd := rand.New(rand.NewPCG(seed, 5))
			s.Unknowns, s.Naturals = unknowns, seed%2 == 0
			for x := range unknowns - 1 {
				s.Clause(s.NonPositive(sumOf(rnd.Int64N(2), append(make([]int64, x), 1<<50, -1)...)))
			}
			for _, d := range randomDisjunctions(rnd, unknowns, 3) {
				s.Clause(append(d.clause(s), s.NonPositive(randomSum(rnd, unknowns, 3)))...)
			}
		}
		w := withhold(problem(p).system(t), true)
		values, err := w.solver.Solve(t.Context(), 2_000_000)
		if err == nil && values == nil {
			err = w.checkProof(t, problem(p).system(t))
		}
		if err != nil && !errors.Is(err, ErrTooLarge) && !errors.Is(err, ErrGaveUp) || values != nil && !satisfies(problem(p).system(t), values) {
			t.Fatalf("seed %d: got %v and %v", seed, values, err)
		}
	}
}
