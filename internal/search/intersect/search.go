package intersect

import (
	"context"
	"math/big"

	"github.com/zpump/zpump/internal/base/cnf"
	"github.com/zpump/zpump/internal/base/num"
	"github.com/zpump/zpump/internal/base/work"
	"github.com/zpump/zpump/internal/kernel/timeline"
	"github.com/zpump/zpump/internal/solvers/cdcl"
	"github.com/zpump/zpump/ir"
)

// search is the theory that a SAT solver consults about one system: arithmetic
// at every step, and letters once every variable has a value.
type search struct {
	*arithmetic
	model    *ir.Model
	scope    timeline.Scope
	alphabet *big.Int // all letters
	scratch  big.Int
	baseVars int
	clashes  [][]timeline.Span
	tallies  []timeline.Tally

	// After a satisfying assignment: its run, or else the track that needs unfolding.
	run   *ir.Run
	stuck int
}

func newSearch(ctx context.Context, m *ir.Model, scope timeline.Scope) (*search, error) {
	system, err := timeline.Build(ctx, m, scope)
	if err != nil {
		return nil, err
	}
	if w := work.Observe(ctx).Dump("constraints"); w != nil {
		if err := system.Dump(w, m); err != nil {
			return nil, err
		}
	}
	s := &search{
		arithmetic: newArithmetic(work.NewMeter(ctx), system, cdcl.New()),
		model:      m, scope: scope, alphabet: timeline.Letters(m.Alphabet), baseVars: system.CNF.Vars,
	}
	s.solver.Theory = s
	s.solver.LogProof()
	return s, s.solver.Load(ctx, &system.CNF)
}

func (s *search) holds(l cnf.Lit) bool { return s.solver.Value(l) == cdcl.True }

// learn gives the solver a clause that the system has just made, with its new inequalities.
func (s *search) learn(clause []cnf.Lit, err error) error {
	if err == nil {
		err = s.adopt()
		s.solver.Add(clause...)
	}
	return err
}

// Check is part of cdcl.Theory.
func (s *search) Check(complete bool) error {
	if ok, err := s.feasible(); !ok || !complete {
		return err
	}
	values, err := s.integers()
	if values == nil {
		return err
	}
	tracks := make([][]piece, len(s.system.Tracks))
	for i := range tracks {
		if tracks[i], err = s.pieces(i, values); err != nil {
			return err
		}
	}
	anyClash := false
	for _, group := range s.system.Groups {
		clash, err := s.separate(tracks[group.First:group.End])
		if err == nil && !clash {
			clash, err = s.tally(group, tracks[group.First:group.End], values)
		}
		if err != nil {
			return err
		}
		anyClash = anyClash || clash
	}
	if anyClash {
		return nil
	}
	return s.realise(tracks, values)
}

// realise sets run or stuck from a solution that has no clash.
func (s *search) realise(tracks [][]piece, values []num.Int) (err error) {
	run := &ir.Run{}
	for _, bound := range s.system.Bound {
		run.Bound = append(run.Bound, bound.Value(values))
	}
	for _, group := range s.system.Groups {
		length := group.Length.Value(values)
		rules := num.Min(length.Mul(num.Of(group.End-group.First)), num.Of(1<<30))
		if err := s.meter.Grow(len(run.Rules)+small(rules), "steps in a run"); err != nil {
			return err
		}
		if s.stuck, err = s.spell(run, tracks[group.First:group.End], small(length), values); s.stuck >= 0 || err != nil {
			return err
		}
	}
	s.run = run
	return nil
}
