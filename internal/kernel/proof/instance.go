package proof

import (
	"context"
	"errors"

	"github.com/zpump/zpump/encode"
	"github.com/zpump/zpump/internal/base/cnf"
	"github.com/zpump/zpump/internal/base/work"
	"github.com/zpump/zpump/internal/kernel/cases"
	"github.com/zpump/zpump/internal/kernel/presburger"
	"github.com/zpump/zpump/ir"
)

// Instance is one CNF, at proven widths, that is satisfiable exactly if that of some open case is.
type Instance struct {
	CNF   *cnf.Formula
	Width int // bits in the widest number
	parts []part
}

// part is an open case's share of an instance.
type part struct {
	circuit *presburger.Circuit
	decode  func(cnf.Assignment) Solution
	offset  int     // is added to the circuit's variables
	chosen  cnf.Lit // switches the circuit's clauses on; 0 if they always are
}

// Solution is what an assignment says about an open case.
type Solution struct {
	Case int // its index
	// Counts is a complete derivation for the rule Full, and has only the productions with a cost for Relaxed.
	Counts ir.Counts
	Guess  cnf.Assignment
}

// Build encodes the open cases.
func Build(ctx context.Context, goal Goal, open []Leaf) (*Instance, error) {
	instance := &Instance{CNF: &cnf.Formula{}}
	f, meter := instance.CNF, work.NewMeter(ctx)
	var choices, clause []cnf.Lit
	for _, o := range open {
		p, err := o.blast(ctx, goal)
		if err != nil {
			return nil, err
		}
		if len(open) == 1 {
			return &Instance{p.circuit.CNF, p.circuit.Width, []part{p}}, nil
		}
		if err := meter.Grow(f.Len()+p.circuit.CNF.Len(), "clauses"); err != nil {
			return nil, err
		}
		p.chosen = f.NewVar().Lit()
		p.offset, f.Vars = f.Vars, f.Vars+p.circuit.CNF.Vars
		for own := range p.circuit.CNF.Clauses() {
			clause = append(clause[:0], p.chosen.Not())
			for _, l := range own {
				shifted := (l.Var() + cnf.Var(p.offset)).Lit()
				if l < 0 {
					shifted = shifted.Not()
				}
				clause = append(clause, shifted)
			}
			f.Add(clause...)
		}
		choices, instance.parts = append(choices, p.chosen), append(instance.parts, p)
		instance.Width = max(instance.Width, p.circuit.Width)
	}
	if len(open) == 0 { // some solvers stumble over an empty clause
		choices = []cnf.Lit{f.NewVar().Lit()}
		f.Add(choices[0].Not())
	}
	f.Add(choices...)
	return instance, nil
}

// Decode reads an assignment that satisfies the instance.
func (in *Instance) Decode(a cnf.Assignment) (Solution, error) {
	for i, p := range in.parts {
		if p.chosen == 0 || a.Holds(p.chosen) {
			solution := p.decode(a[min(p.offset, len(a)):])
			solution.Case = i
			return solution, nil
		}
	}
	return Solution{}, errors.New("the assignment chooses no case")
}

func (o Leaf) blast(ctx context.Context, goal Goal) (part, error) {
	if o.Step.Rule == Relaxed {
		relaxation, circuit, err := blastRelaxed(ctx, o.Case, o.Step)
		return part{circuit: circuit, decode: func(a cnf.Assignment) Solution {
			z, guess := relaxation.Decode(circuit, a)
			return Solution{Counts: z, Guess: guess}
		}}, err
	}
	system, reduction, err := o.Reduction(ctx, goal)
	if err != nil {
		return part{}, err
	}
	var circuit *presburger.Circuit
	if o.Step.Raw {
		circuit, err = system.BlastRaw(ctx)
	} else {
		circuit, err = system.Blast(ctx, 0)
	}
	return part{circuit: circuit, decode: func(a cnf.Assignment) Solution {
		x, f := reduction.Decode(circuit, a)
		return Solution{Counts: x.Add(f), Guess: reduction.Guess(a)}
	}}, err
}

func blastRelaxed(ctx context.Context, c *cases.Case, step Step) (*encode.Relaxation, *presburger.Circuit, error) {
	relaxation, err := encode.Relax(ctx, c, step.Rows, step.RejectedSets())
	if err != nil {
		return nil, nil, err
	}
	circuit, err := relaxation.System.Blast(ctx, 0)
	return relaxation, circuit, err
}

// Reduction returns the paper's whole reduction for a case that the rule Full leaves open.
func (o Leaf) Reduction(ctx context.Context, goal Goal) (*presburger.System, *encode.Reduction, error) {
	c := o.Case
	spec := encode.Spec{Grammar: c.Grammar, Goal: encode.Outside, Needs: c.Needs, Rejected: o.Step.RejectedSets()}
	if goal.Property <= Unbounded {
		spec.Goal = []encode.Goal{Nonempty: encode.Nonempty, Infinite: encode.Infinite, Unbounded: encode.Unbounded}[goal.Property]
	}
	if goal.Property != Nonempty && !goal.ByPumps(c.Grammar.Alphabet) {
		return nil, nil, errNotByPumps
	}
	if c.Cost != nil {
		var err error
		if spec.Max, err = c.Bounds(ctx); err != nil {
			return nil, nil, err
		}
		spec.Cancelable = c.Free()
	}
	system := presburger.New()
	reduction, err := encode.Reduce(ctx, system, system.True(), spec)
	return system, reduction, err
}
