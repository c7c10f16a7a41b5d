package intersect

import (
	"context"
	"math/big"

	"github.com/zpump/zpump/internal/base/cnf"
	"github.com/zpump/zpump/internal/base/work"
	"github.com/zpump/zpump/internal/kernel/linear"
	"github.com/zpump/zpump/internal/kernel/timeline"
	"github.com/zpump/zpump/internal/num"
	"github.com/zpump/zpump/internal/search/engine"
	"github.com/zpump/zpump/ir"
)

// search is the engine's theory of letters for one system.
type search struct {
	model    *ir.Model
	scope    timeline.Scope
	system   *timeline.System
	solver   *engine.Solver
	meter    *work.Meter
	alphabet *big.Int // all letters
	scratch  big.Int
	lemmas   []lemma

	// After a solution: its run, or else the track whose moves found no order, and the one that stood in its way, or -1.
	run          *ir.Run
	stuck, rival int
}

// lemma is a clash or a tally.
type lemma struct {
	clash []timeline.Span
	tally *timeline.Tally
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
	s := &search{model: m, scope: scope, system: system, meter: work.NewMeter(ctx), alphabet: timeline.Letters(m.Alphabet)}
	s.solver = engine.New(system.System, engine.Options{Theory: s, Prove: true})
	return s, nil
}

func (s *search) holds(l cnf.Lit) bool { return s.solver.Holds(l) }

// learn gives the engine the clause of a lemma.
func (s *search) learn(l lemma) (err error) {
	var clause []cnf.Lit
	if l.tally != nil {
		clause, err = s.system.Tally(*l.tally)
	} else {
		clause, err = s.system.Clash(l.clash)
	}
	if err == nil {
		s.lemmas = append(s.lemmas, l)
		s.solver.Lemma(clause...)
	}
	return err
}

// Preview is part of engine.Theory. Letters are compared only at whole positions.
func (*search) Preview(func(linear.Unknown) bool) error { return nil }

// Check is part of engine.Theory.
func (s *search) Check(values []num.Int) (err error) {
	s.system.Complete(values)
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
