package direct

import (
	"context"

	"github.com/zpump/zpump/internal/kernel/machine"
)

// Methods returns the names of the methods for a query.
func Methods() (names []string) {
	for _, m := range methods() {
		names = append(names, m.name)
	}
	return names
}

// All stands for all methods in turns.
const All = "all"

// SolveBy is Solve with one of those methods alone or, given no name of one, with the single facts alone.
func SolveBy(ctx context.Context, m *machine.Machine, p *Property, name string) (*Outcome, error) {
	for _, only := range methods() {
		if only.name == name {
			return newSolver(m, []method{only}).decide(ctx, p)
		}
	}
	if name == All {
		return Solve(ctx, m, p)
	}
	s := newSolver(m, nil)
	if err := s.sharpen(ctx); err != nil {
		return nil, err
	}
	return s.decide(ctx, p)
}
