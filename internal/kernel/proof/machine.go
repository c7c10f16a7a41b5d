package proof

import (
	"context"
	"errors"
	"slices"

	"github.com/zpump/zpump/internal/kernel/machine"
	"github.com/zpump/zpump/internal/kernel/pumps"
	"github.com/zpump/zpump/ir"
)

// CheckScheme returns an error unless a run with loops shows that a machine's language has the property.
func (goal Goal) CheckScheme(ctx context.Context, m *machine.Machine, s *machine.Scheme) error {
	if err := s.Check(ctx, m); err != nil || goal.Property == Nonempty {
		return err
	}
	shown, err := goal.InLoops(ctx, s.Loops(m.Model.Alphabet))
	if !shown && err == nil {
		return errors.New("the loops do not have the property")
	}
	return err
}

// InLoops reports whether the loops of a scheme have the property. For factor universality, one block must have a loop for each letter.
func (goal Goal) InLoops(ctx context.Context, loops *ir.CFG) (bool, error) {
	if !goal.ByPumps(loops.Alphabet) {
		return false, errNotByPumps
	}
	if goal.Property != Universal {
		found, err := goal.Findings(ctx, pumps.Analyze(loops, nil))
		return len(found) > 0 && err == nil, err
	}
	letters := map[ir.Nonterminal][]ir.Symbol{}
	for _, p := range loops.Productions {
		if len(p.Body) == 2 && !slices.Contains(letters[p.Head], p.Body[0]) {
			if letters[p.Head] = append(letters[p.Head], p.Body[0]); len(letters[p.Head]) == len(loops.Alphabet) {
				return true, nil
			}
		}
	}
	return false, nil
}

// CheckInvariant returns an error unless a proof on a machine's own rules shows that its language lacks the property.
func (goal Goal) CheckInvariant(ctx context.Context, m *machine.Machine, p *machine.Proof) error {
	if !goal.ByPumps(m.Model.Alphabet) {
		return p.Check(ctx, m, nil)
	}
	return p.Check(ctx, m, func(cycles *ir.CFG) error { return goal.excludes(ctx, cycles, nil, p.Pumps.Missing) })
}
