package prover

import (
	"context"

	"github.com/zpump/zpump/internal/base/turns"
	"github.com/zpump/zpump/internal/base/work"
	"github.com/zpump/zpump/internal/kernel/cases"
	"github.com/zpump/zpump/internal/kernel/proof"
	"github.com/zpump/zpump/internal/kernel/pumps"
	"github.com/zpump/zpump/internal/num"
	"github.com/zpump/zpump/internal/search/lattice"
	"github.com/zpump/zpump/internal/search/lp"
	"github.com/zpump/zpump/ir"
)

// node is a case and what has been worked out about it. None of that depends on the question.
type node struct {
	given *cases.Case
	face  ir.Effect        // the counter weights behind the costs of given
	free  *pumps.Structure // of the free productions of given; built when first needed
	// fresh says that the last need of given has not been used for pruning yet.
	fresh bool
	// algebra holds the results of the linear passes on a case with the same grammar, if there is one.
	algebra *algebra

	reducing, solving turns.Lock // for reduced and candidate, which the questions share

	reduced   *reduced
	candidate *candidate
	hint      *candidate // tried before any search, in the numbering before the first Select
}

// algebra is what a grammar's equations say, whatever the needs.
type algebra struct {
	g       *ir.Grammar
	cone    *lp.Cone
	lattice *lattice.Lattice // of the cancelable productions
}

// reduced is a case after the linear passes. Unless it is closed, its free productions are exactly the cancelable ones.
type reduced struct {
	*cases.Case
	*algebra
	face   ir.Effect
	steps  []proof.Step // lead here from the given case
	closed bool         // the steps show that there is no derivation
}

func (n *node) freePumps() *pumps.Structure {
	if n.free == nil {
		n.free = pumps.Analyze(&n.given.Grammar.CFG, n.given.Free())
	}
	return n.free
}

// reduce runs the polynomial-time passes until they remove nothing worth another round.
func (n *node) reduce(ctx context.Context) (*reduced, error) {
	if err := n.reducing.Acquire(ctx); err != nil {
		return nil, err
	}
	defer n.reducing.Release()
	if n.reduced != nil {
		return n.reduced, nil
	}
	work.Observe(ctx).Stage("reduce")
	r := &reduced{Case: n.given, algebra: n.algebra, face: n.face}
	if n.fresh {
		if err := r.focus(ctx); err != nil {
			return nil, err
		}
	}
	for settled := false; ; {
		if r.Void() {
			r.close(proof.Step{Rule: proof.Void})
			break
		}
		// A counter that only ever moves one way cannot move at all.
		if y := (cases.Weights{Combination: cases.Combination{Counters: lp.OneSigned(r.Grammar, nil)}}); y.Counters != nil {
			pruned, err := r.Weigh(ctx, y)
			if err != nil {
				return nil, err
			}
			r.weighed(y, pruned)
			settled = false
			continue
		}
		if r.algebra == nil || r.g != r.Grammar {
			free := n.freePumps
			if r.Case != n.given {
				free = func() *pumps.Structure { return pumps.Analyze(&r.Grammar.CFG, r.Free()) }
			}
			if err := r.analyze(ctx, free); err != nil {
				return nil, err
			}
		}
		if r.closed || settled && len(cases.Marked(r.cone.Pumping)) == len(cases.Marked(r.Free())) {
			break
		}
		y, pruned, err := r.cone.Weigh(ctx, r.Case, r.forms())
		if err != nil {
			return nil, err
		}
		before := len(r.Grammar.Productions)
		settled = len(pruned.Grammar.Productions) >= before-before/8
		r.weighed(y, pruned)
	}
	n.reduced = r
	return r, nil
}

func (r *reduced) close(step proof.Step) { r.steps, r.closed = append(r.steps, step), true }

func (r *reduced) weighed(y cases.Weights, pruned *cases.Case) {
	r.Case, r.face, r.steps = pruned, y.Counters, append(r.steps, proof.Step{Rule: proof.Weigh, Weights: &y})
}

// focus drops the productions that no derivation with the last need can use.
func (r *reduced) focus(ctx context.Context) error {
	y, ok, err := lp.Focus(ctx, r.Case)
	if !ok {
		return err
	}
	pruned, err := r.Weigh(ctx, y)
	if err == nil && pruned.Grammar != r.Grammar {
		r.weighed(y, pruned)
	}
	return err
}

// analyze sets algebra, unless the equations have no solution even with negative counts.
func (r *reduced) analyze(ctx context.Context, free func() *pumps.Structure) error {
	g := r.Grammar
	all, err := lattice.New(ctx, g, nil, nil)
	if err != nil {
		return err
	}
	if row, blocked := all.Obstacle(); blocked {
		r.close(proof.Step{Rule: proof.Divide, Rows: []cases.Row{row}})
		return nil
	}
	cone, err := lp.Cancelable(ctx, g, free())
	if err != nil {
		return err
	}
	if r.face != nil {
		cone.Faces = append(cone.Faces, r.face)
	}
	l, err := lattice.New(ctx, g, cone.Pumping, cone.Leaves())
	r.algebra = &algebra{g, cone, l}
	return err
}

// maxForms is the most counter rows that the bounding program takes. A program
// with more is slow, and such a problem is mostly combinatorial: it is left to SAT.
const maxForms = 48

// forms chooses the linear forms on counters that the bounding program requires to end at zero.
func (r *reduced) forms() []ir.Effect {
	moved := make([]num.Int, r.Grammar.Counters)
	for _, effect := range r.Grammar.Effects {
		for _, t := range effect {
			moved[t.At] = num.One
		}
	}
	var forms []ir.Effect
	for _, form := range r.lattice.Forms {
		if form.Modulus.IsZero() && !moved[form.Counters[0].At].IsZero() {
			forms = append(forms, form.Counters)
		}
	}
	if len(forms) > maxForms {
		return r.cone.Faces
	}
	return forms
}
