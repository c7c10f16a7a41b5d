package machine

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/zpump/zpump/internal/base/work"
	"github.com/zpump/zpump/ir"
)

// Proof shows that a machine's language lacks a property. Its lemmas give facts, each by those before it.
// Without Pumps they leave no accepting run. With it, they leave no cycles that have the property.
type Proof struct {
	Lemmas []Lemma `json:"lemmas,omitempty"`
	Pumps  *Pumps  `json:"pumps,omitempty"`
}

// Lemma has exactly one field set.
type Lemma struct {
	// Forward and Backward list what an invariant of that direction excludes.
	Forward  []Exclusion `json:"forward,omitempty"`
	Backward []Exclusion `json:"backward,omitempty"`
	Sum      *Sum        `json:"sum,omitempty"`
	Count    *Count      `json:"count,omitempty"`
}

// Exclusion is a cube in each of some states.
type Exclusion struct {
	States []ir.State `json:"states"`
	Cube   Cube       `json:"cube,omitempty"`
}

// Check returns nil only if p shows that the language is empty or, given lacks, that it lacks the property which that tests.
func (p *Proof) Check(ctx context.Context, m *Machine, lacks Lacks) error {
	b := m.NewBox(Layer{Facts: m.NewFacts()})
	b.meter = work.NewMeter(ctx)
	err := p.check(ctx, b, lacks)
	return cmp.Or(b.err, err)
}

func (p *Proof) check(ctx context.Context, b *Box, lacks Lacks) error {
	size := work.NewTotal(ctx, "bounds in an invariant")
	for i, l := range p.Lemmas {
		if err := l.check(ctx, b, i, size); err != nil {
			return fmt.Errorf("lemma %d: %w", i+1, err)
		}
	}
	b.Layers[0].Horizon = len(p.Lemmas)
	switch {
	case p.Pumps != nil && lacks != nil:
		return p.Pumps.Check(ctx, b, lacks)
	case p.Pumps != nil:
		return errors.New("pumps do not decide this question")
	case b.Accepts():
		return errors.New("the lemmas do not rule out every accepting run")
	}
	return nil
}

// check checks the lemma, and adds its facts with a rank to those of b.
func (l *Lemma) check(ctx context.Context, b *Box, rank int, size *work.Total) error {
	given := []bool{l.Forward != nil, l.Backward != nil, l.Sum != nil, l.Count != nil}
	if first := slices.Index(given, true); first < 0 || slices.Contains(given[first+1:], true) {
		return errors.New("expected exactly one kind of lemma")
	}
	layer, d, list := &b.Layers[0], Forward, l.Forward
	switch layer.Horizon = rank - 1; {
	case l.Sum != nil:
		if err := l.Sum.Check(b); err != nil {
			return err
		}
		layer.Add(&Fact{Sum: l.Sum, Rank: rank})
		return ctx.Err()
	case l.Count != nil:
		cube, err := l.Count.check(ctx, b)
		if err == nil {
			layer.Add(&Fact{State: l.Count.State, Cube: cube, Rank: rank})
		}
		return err
	case l.Backward != nil:
		d, list = Backward, l.Backward
	}
	var added []*Fact
	for _, e := range list {
		cube, err := b.m.readCube(e.Cube)
		if err != nil {
			return err
		}
		for _, state := range e.States {
			if !b.m.hasState(state) {
				return errors.New("a state is not the model's")
			}
			if cost := 1 + len(cube); !size.Grow(cost + layer.room(state)) {
				return size.Err()
			}
			added = append(added, &Fact{State: state, Cube: cube, Rank: rank})
			layer.Add(added[len(added)-1])
		}
	}
	for _, f := range added {
		if err := errors.Join(ctx.Err(), b.CheckInductive(d, f)); err != nil {
			return err
		}
	}
	return nil
}

// room returns the size of the index that the next fact in a state may need, in bounds.
func (s *Facts) room(state ir.State) int {
	const bytesPerBound = 32
	if len(s.states[state].all) > 0 {
		return 0
	}
	return 8 * s.m.Bounded / bytesPerBound
}

// CheckInductive returns an error unless runs in a direction neither begin in a fact's cube nor enter it.
// That may rest on the facts up to its own rank. That a rule never fires may rest only on those of lower ranks.
func (b *Box) CheckInductive(d Direction, f *Fact) error {
	names := b.m.Model.Automata[0].States
	if b.m.AtEnd(d, f.State, f.Cube) {
		return fmt.Errorf("the invariant excludes a configuration in state %q in which runs %s", names[f.State], [...]string{"start", "may end"}[d])
	}
	horizon := &b.Layers[0].Horizon
	for _, id := range b.m.Entering(nil, d, f.State, f.Cube) {
		move := &b.m.Moves[id]
		if *horizon = f.Rank; !b.Crosses(d, move, f.Cube) {
			continue
		}
		if *horizon = f.Rank - 1; b.Allows(move) {
			return fmt.Errorf("%s does not keep the invariant in state %q", b.m.describe(id), names[f.State])
		}
	}
	return nil
}

// Accepts reports whether the facts leave room for a run, at its start and at its end.
func (b *Box) Accepts() bool {
	for _, ends := range b.m.ends {
		admitted := func(state ir.State) bool {
			return slices.ContainsFunc(ends.Cubes, func(c Cube) bool { return b.Admits(state, c) })
		}
		if !slices.ContainsFunc(ends.States, admitted) {
			return false
		}
	}
	return true
}
