package prover

import (
	"context"
	"errors"
	"slices"

	"github.com/zpump/zpump/encode"
	"github.com/zpump/zpump/internal/base/cnf"
	"github.com/zpump/zpump/internal/base/graph"
	"github.com/zpump/zpump/internal/base/num"
	"github.com/zpump/zpump/internal/base/work"
	"github.com/zpump/zpump/internal/kernel/cases"
	"github.com/zpump/zpump/internal/kernel/proof"
	"github.com/zpump/zpump/internal/search/sat"
	"github.com/zpump/zpump/ir"
)

// candidate is a solution of a reduced case's relaxation, or the proof that there is none.
type candidate struct {
	counts ir.Counts // satisfy all equations; negative only on cancelable productions
	guess  cnf.Assignment
	// available marks the productions that the candidate can reach and use:
	// those it counts, and the cancelable ones that its guess allows.
	available []bool
	reached   []bool // by nonterminal
	solved    bool   // it comes from SAT
	pumped    []bool // if SAT was asked for a flow too, its productions

	refutation *proof.Step
	unchecked  bool
}

// admit completes z to a candidate, or returns nil if it is no solution.
func (r *reduced) admit(z ir.Counts, guess cnf.Assignment) *candidate {
	g := r.Grammar
	counts, ok := r.lattice.Complete(z)
	if !ok {
		return nil
	}
	c := &candidate{counts: counts, guess: guess, available: cases.Support(g, z)}
	for id, cancelable := range r.cone.Pumping {
		c.available[id] = (c.available[id] || cancelable) && cases.Allowed(g, guess, ir.ProductionID(id))
	}
	c.reached = graph.Reach(g.Successors(c.available), g.Start)
	for id, p := range g.Productions {
		c.available[id] = c.available[id] && c.reached[p.Head]
	}
	if slices.ContainsFunc(z, func(t num.Term[ir.ProductionID]) bool { return t.Coef.Sign() < 0 || !c.available[t.At] }) {
		return nil
	}
	return c
}

// The enumerator's effort, in steps. The least takes about as long as the linear
// passes on a small model, and the most keeps it to some hundred megabytes.
const (
	leastEffort   = 1000
	tangledEffort = 30_000
	mostEffort    = 2_000_000
	// effortPerConflict makes the enumerator and the built-in solver take turns of similar length.
	effortPerConflict = 50
)

// tangled reports whether a production with a cost lies on a cycle through other nonterminals. SAT then has
// to count its way round cycles, and is much slower than the enumerator. Otherwise it is mostly faster.
func (r *reduced) tangled() bool {
	g := r.Grammar
	component, _ := graph.Components(g.Successors(nil))
	for id, p := range g.Productions {
		for _, x := range p.Children() {
			if !r.cone.Pumping[id] && x != p.Head && component[x] == component[p.Head] {
				return true
			}
		}
	}
	return false
}

// insist solves the relaxation. On a tangled grammar, SAT and the enumerator take ever longer turns.
func (p *Prover) insist(ctx context.Context, r *reduced) (*candidate, error) {
	for effort := 8 * tangledEffort; effort <= mostEffort && p.enumerates() && r.tangled(); effort *= 8 {
		if c, err := p.solve(ctx, r, nil, effort/8/effortPerConflict); !errors.Is(err, sat.ErrGaveUp) {
			return c, err
		}
		if c, err := r.enumerate(ctx, effort); c != nil || err != nil {
			return c, err
		}
	}
	return p.solve(ctx, r, nil, 0)
}

// guessCandidate returns a candidate that takes no SAT call, or nil.
func (p *Prover) guessCandidate(ctx context.Context, n *node) (*candidate, error) {
	r := n.reduced
	if n.candidate == nil && n.hint != nil {
		if z, ok := selected(r.Grammar, n.hint.counts); ok {
			n.candidate = r.admit(z, n.hint.guess)
		}
	}
	if n.candidate == nil && p.enumerates() && !n.enumerated {
		effort := leastEffort
		if r.tangled() {
			effort = tangledEffort
		}
		var err error
		if n.candidate, err = r.enumerate(ctx, effort+3*len(r.Grammar.Productions)); err != nil {
			return nil, err
		}
		n.enumerated = true
	}
	return n.candidate, nil
}

// enumerate looks for a candidate among small derivations, or shows that there is none.
//
// A loop that only adds 1 or -1 to one counter makes an inequality of that counter's equation. Listing each number
// of rounds would swamp the search, so the first attempt ignores such counters and sets their loops afterwards.
func (r *reduced) enumerate(ctx context.Context, effort int) (*candidate, error) {
	work.Observe(ctx).Stage("enumerate")
	g := r.Grammar
	slack := map[ir.Counter]ir.ProductionID{}
	for id, p := range g.Productions {
		if effect := g.Effects[id]; len(effect) == 1 && effect[0].Coef.Abs().Equal(num.One) && !r.cone.Pumping[id] &&
			slices.Equal(p.Body, []ir.Symbol{p.Head.Symbol()}) {
			slack[effect[0].At] = ir.ProductionID(id)
		}
	}
	var loose cases.Set
	exact := append([]cases.Row{}, r.lattice.Forms...)
	attempts := [][]cases.Row{slices.DeleteFunc(slices.Clone(exact), func(form cases.Row) bool {
		id, found := slack[form.Counters[0].At]
		if found = found && len(form.Counters) == 1 && form.Modulus.IsZero(); found {
			loose = append(loose, id)
		}
		return found
	})}
	if loose != nil {
		attempts = append(attempts, exact)
	}
	for _, forms := range attempts {
		e := &enumerator{effort: effort}
		z, err := e.enumerate(ctx, r.Case, forms)
		if e.exhausted && r.tangled() {
			var step *proof.Step
			if step, err = e.table(ctx, r.Case, forms); step != nil {
				return &candidate{refutation: step}, nil
			}
		}
		if z == nil {
			return nil, err
		}
		effect := g.EffectOf(z)
		var rounds []num.Term[ir.ProductionID]
		for _, id := range loose {
			step := g.Effects[id][0]
			rounds = append(rounds, num.Term[ir.ProductionID]{At: id, Coef: effect.Get(step.At).Mul(step.Coef).Neg()})
		}
		if c := r.admit(z.Add(num.Collect(rounds)), nil); c != nil {
			return c, nil
		}
	}
	return nil, nil
}

// enumerates says whether the enumerator may run. A backend that the user names gets every instance.
func (p *Prover) enumerates() bool { return p.engine.Backend == nil }

// How long the built-in solver may search at a width below the proven one, and when a split would do as well.
const (
	narrowConflicts = 20_000
	briefConflicts  = 100
)

// solve hands the relaxation to the backend, at growing widths up to the proven one.
// With a positive number of conflicts, it may return sat.ErrGaveUp.
func (p *Prover) solve(ctx context.Context, r *reduced, rejected []proof.Rejected, conflicts int) (*candidate, error) {
	observer := work.Observe(ctx)
	observer.Stage("encode")
	step := proof.Step{Rule: proof.Unsat, Rows: r.lattice.Rows(), Rejected: rejected}
	relaxation, err := encode.Relax(ctx, r.Case, step.Rows, step.RejectedSets())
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
		engine := p.engine
		if !circuit.Exact { // "unsatisfiable" will be ignored, so it needs no proof
			engine.Prove, engine.Trust, engine.Conflicts = false, true, narrowConflicts
		}
		if conflicts > 0 {
			engine.Conflicts = conflicts
		}
		observer.Stage("sat")
		outcome, err := engine.Solve(ctx, circuit.CNF)
		switch {
		case errors.Is(err, sat.ErrGaveUp) && !circuit.Exact:
		case err != nil:
			return nil, err
		case outcome.Model != nil:
			if c := r.admit(relaxation.Decode(circuit, outcome.Model)); c != nil {
				if c.solved = true; rejected != nil {
					c.pumped = relaxation.Pumped(outcome.Model)
				}
				return c, nil
			}
			return nil, errors.New("internal error: a model of the CNF does not solve the equations")
		case circuit.Exact:
			step.DRAT = outcome.Proof
			return &candidate{refutation: &step, unchecked: outcome.Unchecked}, nil
		}
	}
}

// original renumbers counts of g's productions as they were before the first Select.
func original(g *ir.Grammar, counts ir.Counts) ir.Counts {
	out := slices.Clone(counts)
	for i, t := range out {
		out[i].At = g.Original(t.At)
	}
	return out
}

// selected undoes original, if g still has all the productions.
func selected(g *ir.Grammar, counts ir.Counts) (ir.Counts, bool) {
	out := slices.Clone(counts)
	for i, t := range out {
		var found bool
		if out[i].At, found = position(g, t.At); !found {
			return nil, false
		}
	}
	return out, true
}

// position undoes g.Original.
func position(g *ir.Grammar, id ir.ProductionID) (ir.ProductionID, bool) {
	if g.Origin == nil {
		return id, true
	}
	at, found := slices.BinarySearch(g.Origin, id)
	return ir.ProductionID(at), found
}
