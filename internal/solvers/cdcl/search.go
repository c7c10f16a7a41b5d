package cdcl

import (
	"context"
	"errors"

	"github.com/zpump/zpump/internal/base/cnf"
	"github.com/zpump/zpump/internal/base/work"
)

// pollEffort is the number of watches visited between looks at the context: under a millisecond.
const pollEffort = 1 << 14

// pollSteps is what that costs in the steps by which other work is shared out.
const pollSteps = 32

// Solve reports whether the clauses and the assumptions can all hold. After true
// see Model, and after false Core. The solver stays usable after any result or error.
func (s *Solver) Solve(ctx context.Context, assumptions ...cnf.Lit) (bool, error) {
	s.backtrack(0)
	s.core, s.assumptions = nil, s.assumptions[:0]
	for _, l := range assumptions {
		s.reserve(int(l.Var()))
		s.assumptions = append(s.assumptions, toLit(l))
	}
	if err := s.poll(ctx); err != nil {
		return false, err
	}
	start := s.conflicts
	for !s.refuted {
		if s.effort++; s.effort > pollEffort {
			if err := s.poll(ctx); err != nil {
				return false, err
			}
		}
		if conflict := s.propagate(); conflict != noRef {
			s.escape(conflict)
			if !s.refuted && s.Budget > 0 && s.conflicts-start >= s.Budget {
				return false, ErrGaveUp
			}
			continue
		}
		switch {
		case len(s.levels) < len(s.assumptions):
			l := s.assumptions[len(s.levels)]
			if s.values[l] == False {
				s.core = s.blame(l)
				return false, nil
			}
			s.decide(l)
		case len(s.trail) == s.Vars():
			return true, nil
		case s.conflicts >= s.schedule.nextReduce:
			s.reduce()
		case s.schedule.restartDue(s.conflicts):
			s.restart()
		default:
			s.decide(s.choose())
		}
	}
	return false, nil
}

// poll returns an error if the search must stop.
func (s *Solver) poll(ctx context.Context) error {
	s.effort = 0
	if err := work.Spend(ctx, pollSteps); err != nil {
		return err
	}
	return errors.Join(s.arena.check(), s.proof.check(work.LimitsOf(ctx)))
}

// escape leaves a conflict behind, or finds that there is no way to.
func (s *Solver) escape(conflict ref) {
	s.conflicts++
	if s.level() == 0 {
		s.refute()
		return
	}
	if s.schedule.stable {
		s.phases.aim(s.trail[:s.levels[s.level()-1]])
	}
	s.learn(conflict)
}

// restart undoes the decisions, but for those that would at once be made again.
func (s *Solver) restart() {
	keep := len(s.assumptions)
	if s.schedule.restarted(s.conflicts) {
		s.phases.forgetTarget()
	} else {
		next := s.nextVar()
		for keep < len(s.levels) && s.order.Before(s.trail[s.levels[keep]].variable(), next) {
			keep++
		}
	}
	s.backtrack(int32(keep))
}
