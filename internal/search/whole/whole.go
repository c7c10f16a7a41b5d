// Package whole settles a question by the paper's whole reduction. In go a Z-grammar and a
// goal; out comes an example, or a refutation whose one step leaves everything to a clausal proof.
//
// No linear pass, decider or propagation runs before the SAT solver, which gets all of the question at the
// proven widths. That is far slower than package prover, and is for those who study the reduction or the solver.
package whole

import (
	"context"
	"errors"
	"slices"

	"github.com/zpump/zpump/internal/base/cnf"
	"github.com/zpump/zpump/internal/base/work"
	"github.com/zpump/zpump/internal/kernel/proof"
	"github.com/zpump/zpump/internal/search/prover"
	"github.com/zpump/zpump/internal/search/sat"
	"github.com/zpump/zpump/ir"
)

// Steps returns the steps that leave all derivations to the whole reduction.
func Steps() []proof.Step { return []proof.Step{{Rule: proof.Full, Raw: true}} }

// Solve decides whether g's language has the property. With a refutation it returns
// the clausal proof of the last instance, if the engine has Prove.
func Solve(ctx context.Context, g *ir.Grammar, goal proof.Goal, engine sat.Setup) (outcome *prover.Outcome, drat string, err error) {
	for steps := Steps(); ; {
		leaves, instance, err := build(ctx, g, goal, steps)
		if err != nil {
			return nil, "", err
		}
		work.Observe(ctx).Stage("sat")
		solved, err := engine.Solve(ctx, instance.CNF)
		if err != nil {
			return nil, "", err
		}
		if solved.Model == nil {
			return &prover.Outcome{Grammar: g, Steps: steps, Unchecked: solved.Unchecked}, solved.Proof, nil
		}
		solution, err := instance.Decode(solved.Model)
		if err != nil {
			return nil, "", err
		}
		if outcome, steps, err = Resume(ctx, g, goal, steps, leaves, solution); outcome != nil || err != nil {
			return outcome, "", err
		}
	}
}

// build encodes one round, and shows it to the observer.
func build(ctx context.Context, g *ir.Grammar, goal proof.Goal, steps []proof.Step) (*proof.Leaves, *proof.Instance, error) {
	observer := work.Observe(ctx)
	observer.Stage("encode")
	leaves, err := proof.Replay(ctx, g, goal, steps)
	if err != nil {
		return nil, nil, err
	}
	if w := observer.Dump("constraints"); w != nil {
		system, _, err := leaves.Open[0].Reduction(ctx, goal)
		if err == nil {
			err = system.WriteSMTLIB(w, nil)
		}
		if err != nil {
			return nil, nil, err
		}
	}
	instance, err := proof.Build(ctx, goal, leaves.Open)
	if err != nil {
		return nil, nil, err
	}
	observer.Peak("width", instance.Width)
	if w := observer.Dump("cnf"); w != nil {
		err = cnf.WriteDIMACS(w, instance.CNF, nil)
	}
	return leaves, instance, err
}

// Resume goes on from a solution of the instance of some steps, whose replay gave the leaves. It returns an
// example, or else the steps for the next round: they reject the pumps within the solution's reach, which lack the property.
func Resume(ctx context.Context, g *ir.Grammar, goal proof.Goal, steps []proof.Step, leaves *proof.Leaves, solution proof.Solution) (*prover.Outcome, []proof.Step, error) {
	outcome, rejected, err := prover.New(g, sat.Setup{}).Resume(ctx, goal, leaves.Open[solution.Case], solution)
	if rejected == nil {
		return outcome, nil, err
	}
	next := slices.Clone(steps)
	last := &next[len(next)-1]
	if last.Rule != proof.Full || len(leaves.Open) > 1 || goal.Property <= proof.Unbounded { // then one round is exact
		return nil, nil, errors.New("the assignment describes no witness")
	}
	last.Rejected = append(slices.Clip(last.Rejected), *rejected)
	return nil, next, nil
}
