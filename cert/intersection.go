package cert

import (
	"context"
	"errors"
	"fmt"

	"github.com/zpump/zpump/internal/base/cnf"
	"github.com/zpump/zpump/internal/kernel/proof"
	"github.com/zpump/zpump/internal/kernel/timeline"
	"github.com/zpump/zpump/internal/num"
	"github.com/zpump/zpump/ir"
)

// checkIntersection returns nil only if p shows that the intersection m lacks the goal's property.
func checkIntersection(ctx context.Context, m *ir.Model, p *timeline.Proof, goal proof.Goal) error {
	if !goal.RefutedBy(p.Scope, m.Alphabet) {
		return errors.New("the refutation leaves out words that matter to this question")
	}
	m, err := timeline.Without(ctx, m, p.Idle)
	if err != nil {
		return err
	}
	s, err := timeline.Build(ctx, m, p.Scope)
	if err != nil {
		return err
	}
	return p.Check(ctx, s.System, func(f *cnf.Formula) error { return s.AddLemmas(f, p) })
}

// checkPumping returns nil only if p shows that the intersection m has the goal's property.
func checkPumping(ctx context.Context, m *ir.Model, p *timeline.Pumping, goal proof.Goal) error {
	m, err := timeline.Without(ctx, m, p.Idle)
	if err != nil {
		return err
	}
	trace, err := timeline.NewTrace(ctx, m, p.Run)
	if err != nil {
		return err
	}
	if len(p.Loops) == 0 {
		return errors.New("no loop is repeated")
	}
	var total ir.Effect
	for i, loop := range p.Loops {
		effect, letters, err := trace.Follow(loop)
		switch {
		case err != nil:
			return fmt.Errorf("loop %d: %w", i+1, err)
		case loop.Times <= 0:
			return fmt.Errorf("loop %d is not repeated", i+1)
		case i == 0 && !goal.ShownBy(letters, m.Alphabet):
			return errors.New("the words of loop 1 do not have the property")
		}
		total = append(total, effect.Scale(num.Of(loop.Times))...)
	}
	// One step with the loops' whole effect must meet the condition for staying accepted.
	round := &ir.Model{
		Kind: ir.KindParikh, Counters: m.Counters, Accept: trace.Steady,
		Automata: []ir.Automaton{{States: []string{"round"}, Final: []ir.State{0}, End: 1}},
		Rules:    []ir.Rule{{Effect: num.Collect(total)}},
	}
	if _, err := round.Replay(ir.Run{Rules: []ir.RuleID{0}, Bound: p.Drift}); err != nil {
		return errors.New("repeating the loops does not keep the acceptance condition true")
	}
	return nil
}
