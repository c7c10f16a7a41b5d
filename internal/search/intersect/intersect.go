// Package intersect decides whether an intersection is empty without building its
// product. It solves the system of package timeline by DPLL(T), and unfolds an
// automaton further whenever a solution cannot be turned into a word.
package intersect

import (
	"context"
	"fmt"

	"github.com/zpump/zpump/internal/base/num"
	"github.com/zpump/zpump/internal/base/work"
	"github.com/zpump/zpump/internal/kernel/slp"
	"github.com/zpump/zpump/internal/kernel/timeline"
	"github.com/zpump/zpump/internal/search/sat"
	"github.com/zpump/zpump/ir"
)

// Outcome is a verdict on an intersection.
type Outcome struct {
	// The evidence for a property: from Solve a run that Model.Replay accepts, and from Pump a family.
	Run    *ir.Run
	Family *Family

	// Without either, the language lacks the property.
	Proof     *timeline.Proof // if the engine has Prove
	Reason    string          // one line on why
	Missing   slp.Word        // from Pump: a power of a letter that is no factor of any word
	Unchecked bool            // the verdict rests on the engine's Trust
}

// Bounds on unfolding, past which a product is the better bet.
const (
	maxDepth  = 16
	maxEffort = 5_000_000 // the tableau's budget in one search, once an automaton has been unfolded
)

// Solve decides whether the intersection m accepts a word. The method is not
// complete: a *work.Exceeded error means that it has given up.
func Solve(ctx context.Context, m *ir.Model, e sat.Engine) (Outcome, error) {
	return solve(ctx, m, e, timeline.Scope{}, anyGroup)
}

const anyGroup = -1

// solve looks for a word in a scope, whose depths it chooses. Given a group, it wants the
// scope's factor within that group's word, and returns the zero Outcome if there is none.
func solve(ctx context.Context, m *ir.Model, e sat.Engine, scope timeline.Scope, group int) (Outcome, error) {
	scope.Depths = make([]int, len(m.Automata))
	for unfolded := false; ; unfolded = true {
		s, err := newSearch(ctx, m, scope)
		if err != nil {
			return Outcome{}, err
		}
		if s.solver.Budget = e.Conflicts; unfolded {
			s.tableau.Budget = maxEffort
		}
		if group != anyGroup {
			s.solver.Add(s.system.AtMost(timeline.Sum{Const: num.Of(scope.MinLength)}, s.system.Groups[group].Counted))
		}
		if err := s.adopt(); err != nil {
			return Outcome{}, err
		}
		satisfiable, err := s.solver.Solve(ctx)
		s.report(work.Observe(ctx))
		switch {
		case err != nil:
			return Outcome{}, err
		case !satisfiable && group != anyGroup:
			return Outcome{}, nil
		case !satisfiable:
			return s.refutation(ctx, e)
		case s.run != nil:
			if _, err := m.Replay(*s.run); err != nil {
				return Outcome{}, fmt.Errorf("internal error: the run found is not accepted: %w", err)
			}
			return Outcome{Run: s.run}, nil
		}
		stuck := s.system.Tracks[s.stuck].Automaton
		if scope.Depths[stuck] == maxDepth {
			return Outcome{}, &work.Exceeded{What: fmt.Sprintf("layers in the unfolding of automaton %q", m.Automata[stuck].Name), Limit: maxDepth}
		}
		scope.Depths[stuck] = max(1, 2*scope.Depths[stuck])
	}
}

func (s *search) report(o work.Observer) {
	o.Count("SAT calls", 1)
	o.Count("variables", s.system.CNF.Vars)
	o.Count("clauses", s.system.CNF.Len()+len(s.clashes)+len(s.tallies)+len(s.contradictions))
	o.Count("conflicts", s.solver.Conflicts())
	o.Count("clashes", len(s.clashes))
}
