package backends

import (
	"context"

	"github.com/zpump/zpump/internal/solvers/cdcl"
)

// builtin is zpump's own solver.
type builtin struct{}

func (builtin) Name() string { return "cdcl" }

func (builtin) Solve(ctx context.Context, p Problem) (Answer, error) {
	f, err := p.formula()
	if err != nil {
		return Answer{}, err
	}
	r, err := cdcl.Decide(ctx, f, cdcl.Options{Prove: p.Prove})
	return Answer{Satisfiable: r.Model != nil, Model: r.Model, Proof: r.Proof, Conflicts: r.Conflicts}, err
}
