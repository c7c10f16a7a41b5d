// Package intersect decides whether an intersection is empty without building its
// product. The engine solves the system of package timeline. An automaton is unfolded,
// or multiplied with another, whenever a solution cannot be turned into a word.
package intersect

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/zpump/zpump/internal/base/work"
	"github.com/zpump/zpump/internal/kernel/linear"
	"github.com/zpump/zpump/internal/kernel/slp"
	"github.com/zpump/zpump/internal/kernel/timeline"
	"github.com/zpump/zpump/internal/search/effort"
	"github.com/zpump/zpump/internal/search/engine"
	"github.com/zpump/zpump/internal/search/sat"
	"github.com/zpump/zpump/ir"
)

// Outcome is a verdict on an intersection.
type Outcome struct {
	// The evidence for a property: from Solve a run that Model.Replay accepts, and from Pump a family.
	Run    *ir.Run
	Family *Family

	// Without either, the language lacks the property.
	Proof     *timeline.Proof // if the SAT setup has Prove
	Scope     timeline.Scope  // that has no run
	Missing   slp.Word        // from Pump: a power of a letter that is no factor of any word
	Unchecked bool            // the verdict rests on the setup's Trust

	// Automata lists, in order, those whose letters the proof compares. Of the others it needs only the lengths and effects.
	Automata []int
	// Disjoint says that those have no word in common, whatever the counters hold.
	Disjoint bool
}

// Bounds past which the product of all automata is the better bet.
const (
	maxDepth   = 16
	maxProduct = 2000 // pairs of states in a product of two tracks
)

// Solve decides whether the intersection m accepts a word. The method is not
// complete: a *work.Exceeded error means that it has given up.
func Solve(ctx context.Context, m *ir.Model, e sat.Setup) (Outcome, error) {
	return solve(ctx, m, e, timeline.Scope{}, anyGroup)
}

const anyGroup = -1

// solve looks for a word in a scope, whose depths it chooses. Given a group, it wants the
// scope's factor within that group's word, and returns the zero Outcome if there is none.
func solve(ctx context.Context, m *ir.Model, e sat.Setup, scope timeline.Scope, group int) (Outcome, error) {
	scope.Depths = make([]int, len(m.Automata))
	for most := effort.FirstTimeline; ; most = effort.RefinedTimeline {
		s, err := newSearch(ctx, m, scope)
		if err != nil {
			return Outcome{}, err
		}
		if group != anyGroup {
			s.solver.Lemma(s.system.AtMost(linear.Constant(scope.MinLength), s.system.Groups[group].Counted))
		}
		work.Observe(ctx).Stage("search")
		values, err := s.solver.Solve(ctx, most)
		work.Observe(ctx).Count("lemmas", len(s.lemmas))
		switch {
		case errors.Is(err, engine.ErrGaveUp):
			return Outcome{}, &work.Exceeded{What: "steps of search among the automata's runs", Limit: most}
		case err != nil:
			return Outcome{}, err
		case values == nil && group != anyGroup:
			return Outcome{}, nil
		case values == nil:
			return s.refutation(ctx, e)
		case s.run != nil:
			if _, err := m.Replay(*s.run); err != nil {
				return Outcome{}, fmt.Errorf("internal error: the run found is not accepted: %w", err)
			}
			return Outcome{Run: s.run}, nil
		}
		if err := s.refine(&scope); err != nil {
			return Outcome{}, err
		}
	}
}

// refine changes the scope after a solution that is no run. It unfolds the track that got stuck,
// which helps near the ends of a stay. If that was not enough, it multiplies the track with its rival.
func (s *search) refine(scope *timeline.Scope) error {
	stuck := s.system.Tracks[s.stuck].Automata
	depth := &scope.Depths[stuck[0]]
	if *depth > 0 && s.rival >= 0 {
		if both := slices.Concat(stuck, s.system.Tracks[s.rival].Automata); s.states(s.stuck)*s.states(s.rival) <= maxProduct {
			slices.Sort(both)
			others := slices.DeleteFunc(slices.Clone(scope.Products), func(p []int) bool { return slices.Contains(both, p[0]) })
			scope.Products, scope.Depths[both[0]] = append(others, both), 0
			return nil
		}
	}
	if *depth == maxDepth {
		return &work.Exceeded{What: fmt.Sprintf("layers in the unfolding of automaton %q", s.model.Automata[stuck[0]].Name), Limit: maxDepth}
	}
	*depth = max(1, 2**depth)
	return nil
}

// states counts those of a track, as if it were not unfolded.
func (s *search) states(track int) int {
	t, n := &s.system.Tracks[track], 0
	for _, stay := range t.Stays {
		n += len(stay.States)
	}
	return n / (1 + 2*s.scope.Depths[t.Automata[0]])
}
