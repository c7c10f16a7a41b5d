package drat

import (
	"context"

	"github.com/zpump/zpump/internal/base/cnf"
)

// Core is Check that also says, for each clause of f, whether the refutation needs it.
// If the proof has no RAT step, what Trim makes of it refutes those clauses alone.
func Core(ctx context.Context, f *cnf.Formula, proof []byte) ([]bool, error) {
	c, err := check(ctx, f, proof)
	if err != nil {
		return nil, err
	}
	core := make([]bool, f.Len())
	for i, clause := 0, first; i < len(core) && int(clause) < len(c.arena); i, clause = i+1, c.next(clause) {
		core[i] = c.is(clause, needed)
	}
	return core, nil
}
