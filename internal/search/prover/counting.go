package prover

import (
	"context"
	"errors"
	"slices"

	"github.com/zpump/zpump/internal/base/cnf"
	"github.com/zpump/zpump/internal/base/graph"
	"github.com/zpump/zpump/internal/base/work"
	"github.com/zpump/zpump/internal/kernel/cases"
	"github.com/zpump/zpump/internal/kernel/linear"
	"github.com/zpump/zpump/internal/kernel/parikh"
	"github.com/zpump/zpump/internal/kernel/proof"
	"github.com/zpump/zpump/internal/num"
	"github.com/zpump/zpump/internal/search/effort"
	"github.com/zpump/zpump/internal/search/engine"
	"github.com/zpump/zpump/internal/search/local"
	"github.com/zpump/zpump/ir"
)

// counting is the engine at work on the counts of a case's productions. It is the engine's theory of connectivity.
type counting struct {
	g        *ir.Grammar
	scope    parikh.Scope
	system   *parikh.System
	solver   *engine.Solver
	parents  graph.Lists[ir.Nonterminal, ir.ProductionID]
	islands  []parikh.Island // by lemma; nil for one of another kind
	prove    bool
	local    *local.Search // nil where it does not apply
	required bool          // there is a need, of which the local search knows nothing
}

// newCounting prepares a search that leans towards a low cost, by production; nil stands for short words.
func newCounting(ctx context.Context, c *cases.Case, scope parikh.Scope, prove bool, cost []num.Int) (*counting, error) {
	work.Observe(ctx).Stage("encode")
	system, err := parikh.Build(ctx, c, scope)
	if err != nil {
		return nil, err
	}
	if w := work.Observe(ctx).Dump("constraints"); w != nil {
		if err := system.Dump(w); err != nil {
			return nil, err
		}
	}
	k := &counting{g: c.Grammar, scope: scope, system: system, parents: c.Grammar.ByChild(), prove: prove}
	guide, loops := make([]float64, system.Unknowns), make([]bool, system.Unknowns)
	for id, p := range k.g.Productions {
		x := system.Count[id]
		if x == parikh.Uncounted {
			continue
		}
		if guide[x], loops[x] = size(p), p.Arity() == 1 && slices.Contains(p.Body, p.Head.Symbol()); cost != nil {
			guide[x] = 1000 * cost[id].Float()
		}
	}
	k.solver = engine.New(system.System, engine.Options{Theory: k, Prove: prove, Cost: guide, Late: loops})
	for _, need := range c.Needs {
		k.require(system.Uses(need))
	}
	return k, k.connectLoops()
}

// require adds a lemma that is no island.
func (k *counting) require(l cnf.Lit) {
	k.islands, k.required = append(k.islands, nil), true
	k.solver.Lemma(l)
}

// solve returns counts that the start reaches, or nil if there are none. It gives up
// after some effort unless the counts have bounds. The local search takes turns with the engine.
func (k *counting) solve(ctx context.Context) (*candidate, error) {
	work.Observe(ctx).Stage("search")
	for spent, turn := 0, effort.FirstStretch+effort.StretchPerProduction*len(k.g.Productions); ; spent, turn = spent+turn, min(effort.LongestStretch, turn+turn/4) {
		values, err := k.solver.Solve(ctx, turn)
		if values != nil {
			return k.read(values), nil
		}
		if !errors.Is(err, engine.ErrGaveUp) || spent > unboundedEffort(k.g) && !k.solver.Bounded() {
			return nil, err
		}
		if spent == 0 && !k.required {
			k.local = local.New(k.g)
		}
		if k.local == nil || k.required {
			continue
		}
		steps := turn
		if !k.solver.MostlyBinary() { // the engine is at its best on those
			steps *= 2
		}
		if counts := k.local.Run(steps); counts != nil {
			return &candidate{counts: counts}, nil
		}
		if err := work.Spend(ctx, work.Steps(steps/effort.WorkPerStep)); err != nil {
			return nil, err
		}
	}
}

func unboundedEffort(g *ir.Grammar) int { return effort.Unbounded(len(g.Productions), g.Counters) }

// read returns the counts in the engine's solution.
func (k *counting) read(values []num.Int) *candidate {
	c := &candidate{}
	for id, x := range k.system.Count {
		if x != parikh.Uncounted && !values[x].IsZero() {
			c.counts = append(c.counts, num.Term[ir.ProductionID]{At: ir.ProductionID(id), Coef: values[x]})
		}
	}
	for _, l := range k.system.Guess {
		c.guess = append(c.guess, l != 0 && k.solver.Holds(l))
	}
	return c
}

// refutation returns the step that closes the case, once solve has found no counts. It has its proof only if one was asked for.
func (k *counting) refutation() (proof.Step, error) {
	step := proof.Step{Rule: proof.Count}
	if !k.prove {
		return step, nil
	}
	r, err := k.solver.Refutation()
	step.Counts = &parikh.Proof{Scope: k.scope, Refutation: *r}
	for i, needed := range k.solver.Core() {
		if needed && k.islands[i] != nil {
			step.Counts.Islands = append(step.Counts.Islands, k.islands[i])
		}
	}
	return step, err
}

func (k *counting) connect(island parikh.Island) error {
	slices.Sort(island)
	clause, err := k.system.Connect(island)
	if err == nil {
		k.islands = append(k.islands, island)
		k.solver.Lemma(clause...)
	}
	return err
}

// connectLoops states the island of each nonterminal with a loop and no other cycle, which nearly every search would have to find.
func (k *counting) connectLoops() error {
	component, count := graph.Components(k.g.Successors(nil))
	size, loops := make([]int, count), make([]bool, k.g.Nonterminals)
	for id, p := range k.g.Productions {
		loops[p.Head] = loops[p.Head] || k.system.Count[id] != parikh.Uncounted && slices.Contains(p.Body, p.Head.Symbol())
	}
	for _, c := range component {
		size[c]++
	}
	for x := range ir.Nonterminal(k.g.Nonterminals) {
		if loops[x] && size[component[x]] == 1 && x != k.g.Start {
			if err := k.connect(parikh.Island{x}); err != nil {
				return err
			}
		}
	}
	return nil
}

// Check is part of engine.Theory.
func (k *counting) Check(values []num.Int) error {
	return k.Preview(func(x linear.Unknown) bool { return !values[x].IsZero() })
}

// Preview is part of engine.Theory. For each cycle that is used but not reached, it
// states the smallest island around it that nothing used enters, and the largest.
func (k *counting) Preview(positive func(linear.Unknown) bool) error {
	open, rewritten := make([]bool, len(k.g.Productions)), make([]bool, k.g.Nonterminals)
	for id, x := range k.system.Count {
		if open[id] = x == parikh.Uncounted || positive(x); open[id] && x != parikh.Uncounted {
			rewritten[k.g.Productions[id].Head] = true
		}
	}
	successors := k.g.Successors(open)
	reached := graph.Reach(successors, k.g.Start)
	var stranded []ir.Nonterminal
	for x, used := range rewritten {
		if used && !reached[x] {
			stranded = append(stranded, ir.Nonterminal(x))
		}
	}
	if stranded == nil {
		return nil
	}
	component, _ := graph.Components(successors)
	slices.SortStableFunc(stranded, func(x, y ir.Nonterminal) int { return int(component[y] - component[x]) })
	inSmall, inLarge := make([]bool, len(reached)), make([]bool, len(reached))
	for _, x := range stranded {
		if inSmall[x] {
			continue
		}
		small := k.above(x, func(id ir.ProductionID) bool { return open[id] })
		islands := []parikh.Island{small}
		if !inLarge[x] {
			large := k.above(x, func(id ir.ProductionID) bool { return !reached[k.g.Productions[id].Head] })
			for _, y := range large {
				inLarge[y] = true
			}
			if len(large) > len(small) {
				islands = append(islands, large)
			}
		}
		for y, below := range graph.Reach(successors, x) {
			inSmall[y] = inSmall[y] || below
		}
		for _, island := range islands {
			if err := k.connect(island); err != nil {
				return err
			}
		}
	}
	return nil
}

// above returns x and the nonterminals that lead to it by the chosen productions.
func (k *counting) above(x ir.Nonterminal, chosen func(ir.ProductionID) bool) parikh.Island {
	island, seen := parikh.Island{x}, make([]bool, k.g.Nonterminals)
	seen[x] = true
	for i := 0; i < len(island); i++ {
		for _, id := range k.parents.Of(island[i]) {
			if head := k.g.Productions[id].Head; !seen[head] && chosen(id) {
				seen[head], island = true, append(island, head)
			}
		}
	}
	return island
}
