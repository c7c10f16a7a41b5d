package cert

import (
	"context"
	"errors"
	"fmt"

	"github.com/zpump/zpump/internal/base/cnf"
	"github.com/zpump/zpump/internal/base/num"
	"github.com/zpump/zpump/internal/base/work"
	"github.com/zpump/zpump/internal/kernel/drat"
	"github.com/zpump/zpump/internal/kernel/proof"
	"github.com/zpump/zpump/internal/kernel/timeline"
	"github.com/zpump/zpump/ir"
)

// checkIntersection returns nil only if p shows that the intersection m lacks the goal's property.
func checkIntersection(ctx context.Context, m *ir.Model, p *timeline.Proof, goal proof.Goal) error {
	if !goal.RefutedBy(p.Scope, m.Alphabet) {
		return errors.New("the refutation leaves out words that matter to this question")
	}
	s, err := timeline.Build(ctx, m, p.Scope)
	if err != nil {
		return err
	}
	for i, atom := range p.Atoms {
		next := cnf.Lit(s.CNF.Vars + 1)
		if !atom.Terms.Valid(s.Unknowns) || s.AtMost(atom, timeline.Sum{}) != next {
			return errors.Join(s.Err(), fmt.Errorf("atom %d: not a new inequality over the unknowns", i+1))
		}
	}
	meter := work.NewMeter(ctx)
	for i, c := range p.Contradictions {
		if err := checkContradiction(meter, s, c); err != nil {
			return fmt.Errorf("contradiction %d: %w", i+1, err)
		}
	}
	if err := s.AddLemmas(&s.CNF, p); err != nil {
		return err
	}
	if err := drat.Check(ctx, &s.CNF, []byte(p.DRAT)); err != nil {
		return fmt.Errorf("refutation of the clauses: %w", err)
	}
	return nil
}

// checkContradiction adds up sums that are each at most 0, and expects a positive constant.
func checkContradiction(meter *work.Meter, s *timeline.System, c timeline.Contradiction) error {
	if len(c.Weights) != len(c.Literals) {
		return errors.New("expected one weight for each literal")
	}
	var total timeline.Sum
	size := 0
	for i, l := range c.Literals {
		sum, ok := s.Inequality(l)
		if !ok || c.Weights[i].Sign() <= 0 {
			return fmt.Errorf("literal %d is not an inequality with a positive weight", l)
		}
		for _, t := range sum.Terms {
			size += 1 + (t.Coef.BitLen()+c.Weights[i].BitLen())/timeline.BlockBits
		}
		if err := meter.Grow(size, "terms in a sum of inequalities"); err != nil {
			return err
		}
		total.Terms = append(total.Terms, sum.Terms.Scale(c.Weights[i])...)
		total.Const = total.Const.Add(sum.Const.Mul(c.Weights[i]))
	}
	if len(num.Collect(total.Terms)) > 0 || total.Const.Sign() <= 0 {
		return errors.New("the weighted sum is not a positive constant")
	}
	return nil
}

// checkPumping returns nil only if p shows that the intersection m has the goal's property.
func checkPumping(ctx context.Context, m *ir.Model, p *timeline.Pumping, goal proof.Goal) error {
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
