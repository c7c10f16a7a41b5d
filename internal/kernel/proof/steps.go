package proof

import (
	"cmp"
	"context"
	"errors"
	"fmt"

	"github.com/zpump/zpump/internal/base/work"
	"github.com/zpump/zpump/internal/kernel/cases"
	"github.com/zpump/zpump/internal/kernel/drat"
	"github.com/zpump/zpump/internal/kernel/parikh"
	"github.com/zpump/zpump/ir"
)

// Rule is the kind of a step.
type Rule string

// The rules. Each acts on the current case. All but the first two close it, and go on with the latest case that waits.
const (
	Weigh  Rule = "weigh"  // Weights give the case costs and prune it
	Split  Rule = "split"  // go on with the derivations that avoid Set; those that use it wait
	Void   Rule = "void"   // nothing derives a word, or a need has no production left
	Divide Rule = "divide" // the one entry of Rows has no integer solution
	Table  Rule = "table"  // Entries list the values under Rows of all affordable trees, and the start lacks 0
	Pumps  Rule = "pumps"  // the free productions' pumps lack the property
	Unsat  Rule = "unsat"  // DRAT refutes the relaxation with Rows and Rejected
	Count  Rule = "count"  // Counts refutes the constraints on how often each production is used
	// The last two rules leave the case to an emitted instance.
	Relaxed Rule = "relaxed" // as its relaxation with Rows and Rejected
	Full    Rule = "full"    // as the whole reduction with Rejected
)

// Step is one step of a refutation. Productions and nonterminals have the numbers of the current case.
type Step struct {
	Rule     Rule            `json:"rule"`
	Weights  *cases.Weights  `json:"weights,omitempty"`
	Set      cases.Set       `json:"set,omitempty"`
	Rows     []cases.Row     `json:"rows,omitempty"`
	Entries  [][]cases.Entry `json:"entries,omitempty"`
	Missing  []ir.Letter     `json:"missing,omitempty"`
	Rejected []Rejected      `json:"rejected,omitempty"`
	DRAT     string          `json:"drat,omitempty"`
	// Raw says that the rule Full turns its constraints into clauses with no propagation before.
	Raw    bool          `json:"raw,omitempty"`
	Counts *parikh.Proof `json:"counts,omitempty"`
}

// Rejected is a set of productions whose pumps lack the property.
type Rejected struct {
	Set     cases.Set   `json:"set"`
	Missing []ir.Letter `json:"missing,omitempty"`
}

// RejectedSets returns the sets of Rejected.
func (step Step) RejectedSets() []cases.Set {
	var sets []cases.Set
	for _, rejected := range step.Rejected {
		sets = append(sets, rejected.Set)
	}
	return sets
}

// Refutation shows that a language lacks a property. Its steps divide all
// derivations into cases, and show for each that its words lack the property.
type Refutation struct {
	Steps []Step `json:"steps"`
	// DRAT refutes the instance of the cases that the steps leave to one.
	DRAT string `json:"drat,omitempty"`
}

// Check returns an error unless r shows that g's language lacks the property.
func (r *Refutation) Check(ctx context.Context, g *ir.Grammar, goal Goal) error {
	leaves, err := replay(ctx, g, goal, r.Steps, false)
	if err != nil || len(leaves.Open) == 0 {
		return err
	}
	instance, err := Build(ctx, goal, leaves.Open)
	if err == nil {
		err = drat.Check(ctx, instance.CNF, []byte(r.DRAT))
	}
	if err != nil {
		return fmt.Errorf("the emitted instance: %w", err)
	}
	return nil
}

// Leaf is a case with the step that ends it.
type Leaf struct {
	Case *cases.Case
	Step Step
}

// Leaves are the cases in which a refutation leaves room for derivations.
type Leaves struct {
	Open    []Leaf // left to an emitted instance
	ByPumps []Leaf // closed by the rule Pumps
}

// Replay checks the steps, which must deal with every case.
func Replay(ctx context.Context, g *ir.Grammar, goal Goal, steps []Step) (*Leaves, error) {
	return replay(ctx, g, goal, steps, true)
}

// replay keeps the cases that the rule Pumps closes only if asked to. Those that it holds count towards the size limit.
func replay(ctx context.Context, g *ir.Grammar, goal Goal, steps []Step, byPumps bool) (*Leaves, error) {
	leaves, meter := &Leaves{}, work.NewMeter(ctx)
	waiting := []*cases.Case{cases.All(g)}
	held := 0 // the size of the leaves, and of the cases below the current one
	for i, step := range steps {
		if len(waiting) == 0 {
			return nil, fmt.Errorf("step %d: no case is left", i+1)
		}
		c := waiting[len(waiting)-1]
		next, err := step.apply(ctx, c, goal)
		if err = cmp.Or(err, ctx.Err(), meter.Grow(held, "productions and needs in unsettled cases")); err != nil {
			return nil, fmt.Errorf("step %d (%.20q): %w", i+1, step.Rule, err)
		}
		waiting = append(waiting[:len(waiting)-1], next...)
		switch {
		case step.Rule == Split:
			held += next[0].Size()
		case step.Rule == Relaxed, step.Rule == Full:
			leaves.Open, held = append(leaves.Open, Leaf{c, step}), held+c.Size()
		case step.Rule == Pumps && byPumps:
			leaves.ByPumps, held = append(leaves.ByPumps, Leaf{c, step}), held+c.Size()
		}
		if len(next) == 0 && len(waiting) > 0 {
			held -= waiting[len(waiting)-1].Size()
		}
	}
	if len(waiting) > 0 {
		return nil, fmt.Errorf("the steps end with %d cases unsettled", len(waiting))
	}
	return leaves, nil
}

// apply returns the cases that take the place of c, the next one last.
func (step Step) apply(ctx context.Context, c *cases.Case, goal Goal) ([]*cases.Case, error) {
	for _, rejected := range step.Rejected {
		keep, err := c.Mark(rejected.Set)
		if err != nil {
			return nil, err
		}
		if err := cmp.Or(goal.excludes(ctx, &c.Grammar.CFG, keep, rejected.Missing), ctx.Err()); err != nil {
			return nil, err
		}
	}
	switch {
	case step.Rule == Weigh && step.Weights != nil:
		d, err := c.Weigh(ctx, *step.Weights)
		return []*cases.Case{d}, err
	case step.Rule == Split:
		without, with, err := c.Split(step.Set)
		return []*cases.Case{with, without}, err
	case step.Rule == Void:
		if !c.Void() {
			return nil, errors.New("the case still has productions for every need")
		}
		return nil, nil
	case step.Rule == Divide && len(step.Rows) == 1:
		return nil, c.Divide(ctx, step.Rows[0])
	case step.Rule == Table:
		return nil, c.Tabulate(ctx, step.Rows, step.Entries)
	case step.Rule == Pumps:
		return nil, goal.excludes(ctx, &c.Grammar.CFG, c.Free(), step.Missing)
	case step.Rule == Unsat:
		_, circuit, err := blastRelaxed(ctx, c, step)
		if err != nil {
			return nil, err
		}
		return nil, drat.Check(ctx, circuit.CNF, []byte(step.DRAT))
	case step.Rule == Count && step.Counts != nil:
		return nil, step.Counts.Check(ctx, c)
	case step.Rule == Relaxed, step.Rule == Full:
		return nil, nil
	}
	return nil, errors.New("unknown or incomplete step")
}
