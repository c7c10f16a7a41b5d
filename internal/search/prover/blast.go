package prover

import (
	"context"
	"errors"

	"github.com/zpump/zpump/encode"
	"github.com/zpump/zpump/internal/base/cnf"
	"github.com/zpump/zpump/internal/base/work"
	"github.com/zpump/zpump/internal/kernel/proof"
	"github.com/zpump/zpump/internal/search/effort"
	"github.com/zpump/zpump/internal/search/sat"
)

// blast hands the relaxation to a SAT backend as bits, at growing widths up to the proven one.
func (p *Prover) blast(ctx context.Context, r *reduced) (*candidate, error) {
	observer := work.Observe(ctx)
	observer.Stage("encode")
	step := proof.Step{Rule: proof.Unsat, Rows: r.lattice.Rows()}
	relaxation, err := encode.Relax(ctx, r.Case, step.Rows, nil)
	if err != nil {
		return nil, err
	}
	if w := observer.Dump("constraints"); w != nil {
		if err := relaxation.System.WriteSMTLIB(w, nil); err != nil {
			return nil, err
		}
	}
	for width := 1; ; width = 2*width + 1 {
		observer.Stage("encode")
		circuit, err := relaxation.System.Blast(ctx, width)
		if err != nil {
			return nil, err
		}
		observer.Peak("width", circuit.Width)
		if w := observer.Dump("cnf"); w != nil {
			if err := cnf.WriteDIMACS(w, circuit.CNF, nil); err != nil {
				return nil, err
			}
		}
		setup := p.sat
		if !circuit.Exact { // "unsatisfiable" will be ignored, so it needs no proof
			setup.Prove, setup.Trust, setup.Conflicts = false, true, effort.NarrowConflicts
		}
		observer.Stage("sat")
		outcome, err := setup.Solve(ctx, circuit.CNF)
		switch {
		case errors.Is(err, sat.ErrGaveUp) && !circuit.Exact:
		case err != nil:
			return nil, err
		case outcome.Model != nil:
			return r.expect(relaxation.Decode(circuit, outcome.Model))
		case circuit.Exact:
			step.DRAT = outcome.Proof
			return &candidate{refutation: &step, unchecked: outcome.Unchecked}, nil
		}
	}
}
