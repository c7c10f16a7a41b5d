// Package engine solves clauses over linear inequalities on the integers. In go a linear.System
// and a Theory, which adds clauses as solutions need them. Out comes a solution or a linear.Refutation.
//
// It learns clauses from conflicts as a SAT solver does, but its literals are bounds, and linear rows
// propagate them too (lazy clause generation). A simplex method in floating point suggests decisions and
// conflicts; a conflict counts only once it has been recomputed in integers. The search is deterministic.
package engine

import (
	"context"
	"errors"
	"math/rand/v2"
	"slices"

	"github.com/zpump/zpump/internal/base/cnf"
	"github.com/zpump/zpump/internal/base/work"
	"github.com/zpump/zpump/internal/kernel/linear"
	"github.com/zpump/zpump/internal/num"
	"github.com/zpump/zpump/internal/search/effort"
	"github.com/zpump/zpump/internal/solvers/vsids"
)

// The ways in which Solve gives up.
var (
	ErrGaveUp   = errors.New("the search used up its effort")
	ErrTooLarge = error(&work.Exceeded{What: "bits in a number of the search", Limit: 60})
)

// Theory knows constraints that the system leaves out. It objects to a solution by calling Lemma, with a clause that the solution breaks.
type Theory interface {
	// Preview sees a solution that may be fractional, by which unknowns are positive. It need not object.
	Preview(positive func(linear.Unknown) bool) error
	// Check sees an integer solution, which it accepts by adding no lemma. It may call Holds.
	Check(values []num.Int) error
}

// Options says how a system is solved.
type Options struct {
	Theory Theory // may be nil
	// Prove keeps what Core and Refutation need.
	Prove bool
	// Cost steers the search towards solutions in which the unknowns, weighted so, have a small sum. nil means 1 for each.
	Cost []float64
	// Late marks unknowns that mostly follow from the others, and so are decided after them.
	Late []bool
}

// Solver is the search on one system. It serves one goroutine.
type Solver struct {
	Options
	translation
	domains
	clauses
	rows
	explanation
	guidance
	combination
	proof
	schedule
	analysis analysis
	order    vsids.Order[variable]
	random   *rand.Rand

	coordinates []variable // of the lattice
	cursor      int        // where in given the last broken clause was
	values      []num.Int  // of the unknowns, in the last solution
	refuted     bool
	err         error

	work, conflicts, pivots, splits int
}

// New returns a solver for a system, to which it will add forms and atoms.
func New(system *linear.System, options Options) *Solver {
	s := &Solver{Options: options, random: rand.New(rand.NewPCG(1, 2))}
	s.system, s.truths, s.logging, s.propagating = system, map[variable]cnf.Lit{}, options.Prove, definition|equation
	s.strategies = s.newStrategies()
	s.load()
	return s
}

// Lemma adds a clause over the system's literals, within a call of the theory or between two of Solve.
func (s *Solver) Lemma(clause ...cnf.Lit) {
	s.lemmas++
	s.add(clause, s.lemmas)
}

// Solve returns the unknowns' values in a solution that the theory accepts, or nil if there is none. The values last until the next call.
// With a positive most, in units of work of a few nanoseconds, it may return ErrGaveUp; another call then goes on.
func (s *Solver) Solve(ctx context.Context, most int) ([]num.Int, error) {
	defer s.report(work.Observe(ctx), s.conflicts, s.pivots)
	meter, start, paid := work.NewMeter(ctx), s.work, s.work
	for !s.refuted {
		steps := max(1, (s.work-paid)/effort.WorkPerStep)
		paid = s.work
		switch err := errors.Join(s.err, work.Spend(ctx, work.Steps(steps)), meter.Grow(s.logged/4, "steps in a proof")); {
		case err != nil:
			return nil, err
		case most > 0 && s.work-start > most:
			return nil, ErrGaveUp
		}
		if !s.settle() {
			s.refuted = !s.learn()
			continue
		}
		if s.restart(ctx) {
			continue
		}
		switch s.consult() {
		case refuted:
			s.refuted = !s.learn()
			continue
		case unfinished:
			continue
		}
		if b, found := s.choose(); found {
			s.decide(b)
		} else if s.accepted() {
			return s.values, nil
		}
	}
	return nil, nil
}

// Minimize returns the unknowns' values in a solution with the least value of an objective, or nil if there is none.
// With an error they are those of the best solution so far. The objective is a bound that tightens, so what has been learnt stays.
func (s *Solver) Minimize(ctx context.Context, objective linear.Sum, most int) (best []num.Int, err error) {
	for end := s.work + most; ; {
		values, err := s.Solve(ctx, max(1, end-s.work))
		if values == nil {
			return best, err
		}
		best = slices.Clone(values)
		s.Lemma(s.system.NonPositive(objective.Minus(linear.Sum{Const: objective.Value(best).Sub(num.One)})))
	}
}

// settle propagates, and inserts the clauses that wait. If the bounds clash, it sets the conflict and returns false.
func (s *Solver) settle() bool {
	for len(s.pending) > 0 {
		if s.level() > 0 && !s.propagate() {
			return false
		}
		c := s.pending[0]
		if s.pending = s.pending[1:]; s.insert(c) {
			s.failClause(c)
			return false
		}
	}
	return s.propagate()
}

// consult lets the strategy's relaxation, if it has one, set the point.
func (s *Solver) consult() outcome {
	const slice = 1 << 20 // of work between two looks at the context
	result := useless
	if s.relaxation != nil {
		result = s.relax(s.relaxation, s.work+slice)
	}
	if s.guided = result == guided; !s.guided {
		s.dropFractions()
	}
	return result
}

// choose returns a decision. Without one the point is a solution of the system, or there are lemmas to insert.
func (s *Solver) choose() (b bound, found bool) {
	if s.exact = false; !s.guided {
		if b, found = s.fixActive(); found {
			return b, true
		}
		s.evaluate()
	}
	if b, found = s.mendClause(); found {
		return b, true
	}
	if len(s.fractional) > 0 && s.Theory != nil {
		lemmas := s.lemmas
		s.stop(s.Theory.Preview(func(x linear.Unknown) bool { return s.point[x] > 0 || s.fraction[x] > 0 }))
		if s.work += 4 * s.system.Unknowns; s.err != nil || s.lemmas > lemmas {
			return b, false
		}
	}
	if len(s.fractional) > 0 {
		if b, found = s.round(s.relaxation); found {
			return b, true
		}
	}
	b, found, s.exact = s.mendRow()
	return b, found
}

// accepted reports whether the point is a solution that the theory has nothing against.
func (s *Solver) accepted() bool {
	lemmas := s.lemmas
	if !s.exact || s.err != nil {
		return false
	}
	s.values = extend(s.values, max(1, s.system.Unknowns))[:s.system.Unknowns]
	for x := range s.values {
		s.values[x] = num.Of(s.point[x])
	}
	if s.Theory != nil {
		s.stop(s.Theory.Check(s.values))
		s.work += 8 * s.system.Unknowns
	}
	return s.lemmas == lemmas && s.err == nil
}

// stop ends the search if the theory has failed. It keeps the error of a lemma that was too large to take in.
func (s *Solver) stop(err error) { s.err = errors.Join(s.err, err) }

// Bounded reports whether all unknowns are known to have bounds, so that a search must end.
func (s *Solver) Bounded() bool { return !slices.Contains(s.root[:2*s.system.Unknowns], unbounded) }

func (s *Solver) report(o work.Observer, conflicts, pivots int) {
	o.Peak("work", s.work)
	o.Count("conflicts", s.conflicts-conflicts)
	o.Count("pivots", s.pivots-pivots)
}
