// Package cdcl is the built-in SAT solver: conflict-driven clause learning with
// incremental clauses, assumptions and DRAT proofs.
//
// The search is deterministic. It counts conflicts and never reads a clock.
package cdcl

import (
	"context"
	"errors"

	"github.com/zpump/zpump/internal/base/cnf"
	"github.com/zpump/zpump/internal/base/work"
	"github.com/zpump/zpump/internal/solvers/vsids"
)

// ErrGaveUp is the error for a search that has used up its budget of conflicts.
var ErrGaveUp = errors.New("the SAT solver used up its budget of conflicts")

// lit is twice a variable, plus one if negated.
type lit uint32

const noLit lit = 0 // there is no variable 0

func toLit(l cnf.Lit) lit {
	if l < 0 {
		return lit(-l)<<1 | 1
	}
	return lit(l) << 1
}

func (l lit) variable() cnf.Var { return cnf.Var(l >> 1) }
func (l lit) not() lit          { return l ^ 1 }

func (l lit) external() cnf.Lit {
	if l&1 != 0 {
		return -cnf.Lit(l >> 1)
	}
	return cnf.Lit(l >> 1)
}

// Truth is the value of a literal under a partial assignment.
type Truth int8

// The three truth values. Negating a literal negates its Truth.
const (
	False Truth = iota - 1
	Unassigned
	True
)

// origin says when and why a variable was assigned.
type origin struct {
	level  int32
	reason ref // noRef for a decision or a unit clause
}

// Solver holds a growing set of clauses. It serves one goroutine, and shares
// nothing with other solvers.
type Solver struct {
	// Budget, if positive, is the number of conflicts after which a Solve returns ErrGaveUp.
	Budget int

	arena   arena
	learnts []ref
	watches [][]watch // by literal: the clauses to visit when it becomes false
	refuted bool      // the empty clause follows

	values  []Truth  // by literal
	origins []origin // by variable
	trail   []lit
	levels  []int // the length of the trail before each decision
	head    int   // trail[:head] has been propagated
	swept   int   // the number of root assignments at the last sweep

	order    vsids.Order[cnf.Var]
	phases   phases
	schedule schedule
	analysis analysis
	proof    *proof

	assumptions []lit
	core        []cnf.Lit
	conflicts   int
	effort      int // watches visited since the context was last polled
	scratch     []lit
}

// New returns a solver with no variables and no clauses.
func New() *Solver {
	s := &Solver{arena: make(arena, firstRef), schedule: newSchedule()}
	s.reserve(0)
	return s
}

// Vars returns the highest variable so far.
func (s *Solver) Vars() int { return len(s.origins) - 1 }

// NewVar returns a fresh variable.
func (s *Solver) NewVar() cnf.Var {
	s.reserve(s.Vars() + 1)
	return cnf.Var(s.Vars())
}

// reserve makes the variables up to n exist.
func (s *Solver) reserve(n int) {
	more := n - s.Vars()
	if more <= 0 {
		return
	}
	s.values = extend(s.values, 2*more)
	s.watches = extend(s.watches, 2*more)
	s.origins = extend(s.origins, more)
	s.analysis.marks = extend(s.analysis.marks, more)
	s.phases.grow(more)
	s.order.Grow(more)
	for v := max(1, n-more+1); v <= n; v++ {
		s.order.Push(cnf.Var(v))
	}
}

func extend[T any](list []T, n int) []T { return append(list, make([]T, n)...) }

// Load adds the variables and clauses of f. After an error the solver has only some of them.
func (s *Solver) Load(ctx context.Context, f *cnf.Formula) error {
	s.backtrack(0)
	s.reserve(f.Vars)
	s.makeRoom(f)
	meter := work.NewMeter(ctx)
	for clause := range f.Clauses() {
		if err := errors.Join(meter.Tick(), s.arena.check()); err != nil {
			return err
		}
		s.Add(clause...)
	}
	return nil
}

// Add adds a clause for good, and any variable in it that is new. Literals may
// repeat or clash.
func (s *Solver) Add(clause ...cnf.Lit) {
	if lits, ok := s.clean(clause); ok {
		s.backtrack(0)
		s.insert(lits)
		if !s.refuted && s.head < len(s.trail) && s.propagate() != noRef {
			s.refute()
		}
	}
}

// clean returns the distinct literals of a clause in scratch space, or false for a tautology.
func (s *Solver) clean(clause []cnf.Lit) (lits []lit, ok bool) {
	lits, ok = s.scratch[:0], true
	for _, external := range clause {
		l := toLit(external)
		if int(l.variable()) > s.Vars() {
			s.reserve(int(l.variable()))
		}
		switch m, sign := &s.analysis.marks[l.variable()], mark(1+l&1); *m {
		case unmarked:
			*m = sign
			lits = append(lits, l)
		case sign:
		default:
			ok = false
		}
	}
	for _, l := range lits {
		s.analysis.marks[l.variable()] = unmarked
	}
	s.scratch = lits
	return lits, ok
}

func (s *Solver) refute() {
	if !s.refuted {
		s.refuted = true
		s.proof.add(nil)
	}
}

// Refuted reports whether the clauses are already known to be unsatisfiable.
func (s *Solver) Refuted() bool { return s.refuted }

// Value returns the present value of l. After Load or Add outside a search, the
// assigned literals are those that unit propagation gives.
func (s *Solver) Value(l cnf.Lit) Truth {
	if int(l.Var()) > s.Vars() {
		return Unassigned
	}
	return s.values[toLit(l)]
}

// Model returns the assignment that Solve has just found.
func (s *Solver) Model() cnf.Assignment {
	model := make(cnf.Assignment, s.Vars()+1)
	for _, l := range s.trail {
		model[l.variable()] = l&1 == 0
	}
	return model
}

// Core returns, after Solve has returned false, assumptions that cannot all hold.
// If it is empty, the clauses alone are unsatisfiable.
func (s *Solver) Core() []cnf.Lit { return s.core }

// Conflicts returns the number of conflicts in all searches so far.
func (s *Solver) Conflicts() int { return s.conflicts }

func (s *Solver) level() int32 { return int32(len(s.levels)) }

func (s *Solver) levelOf(l lit) int32 { return s.origins[l.variable()].level }

func (s *Solver) assign(l lit, reason ref) {
	s.values[l], s.values[l.not()] = True, False
	s.origins[l.variable()] = origin{s.level(), reason}
	s.trail = append(s.trail, l)
}

// backtrack undoes the assignments above a level, and saves their phases.
func (s *Solver) backtrack(level int32) {
	if s.level() <= level {
		return
	}
	keep := s.levels[level]
	for _, l := range s.trail[keep:] {
		s.values[l], s.values[l.not()] = Unassigned, Unassigned
		s.phases.saved[l.variable()] = l&1 == 0
		s.order.Push(l.variable())
	}
	s.trail, s.levels, s.head = s.trail[:keep], s.levels[:level], min(s.head, keep)
}
