package direct

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"

	"github.com/zpump/zpump/internal/base/work"
	"github.com/zpump/zpump/internal/kernel/machine"
	"github.com/zpump/zpump/internal/kernel/pumps"
	"github.com/zpump/zpump/internal/num"
	"github.com/zpump/zpump/internal/search/effort"
	"github.com/zpump/zpump/ir"
)

// pumpSearch divides the modes into cases by which rules are steady in them, until each case has no cycles with the
// property, or has some that fit one mode. It then asks for a run through that mode, and goes on with what that proves.
type pumpSearch struct {
	*solver
	*Property
	budget   work.Budget // of a query
	root     machine.Cycles
	rankings []machine.Ranking
	flows    *relaxation // over root
	ranked   int         // the lemmas when that was made

	passes, queries int
	hasWord         bool

	found *Outcome // ends the search
	open  bool     // some query of this pass was not settled
	cut   int      // how many have run out of the budget
}

// pumpsFirst searches again and again with larger budgets, so that a hard query does not hide an easy one.
func (s *solver) pumpsFirst(ctx context.Context, property *Property) (*Outcome, error) {
	s.method = "pumps"
	p := &pumpSearch{solver: s, Property: property, budget: effort.FirstQuery(len(s.live)), root: s.m.AllCycles()}
	for ; ; p.passes, p.budget.Steps = p.passes+1, min(effort.QueryGrowth*p.budget.Steps, math.MaxInt/8) {
		p.open, p.cut, p.root = false, 0, s.box.Steady(p.root)
		cases, err := p.divide(ctx, p.root, nil)
		if p.open && p.found == nil && err == nil {
			err = p.tryEmptiness(ctx)
		}
		switch {
		case p.found != nil || err != nil:
			return p.found, err
		case !p.open:
			return p.prove(ctx, &machine.Pumps{Rankings: p.rankings, Cases: cases})
		case p.cut == 0 && p.passes > 0:
			return nil, ErrGaveUp
		}
	}
}

// tryEmptiness asks whether there is any word, since one refutation of that stands for those of all modes.
func (p *pumpSearch) tryEmptiness(ctx context.Context) error {
	if p.hasWord {
		return nil
	}
	q := &query{solver: p.solver, state: p.start()}
	err := p.ask(ctx, q)
	if p.hasWord = q.found != nil; err != nil || p.hasWord {
		return ctx.Err()
	}
	p.found, err = p.concludeEmpty(ctx)
	return err
}

// ask settles a query within the budget of this pass.
func (p *pumpSearch) ask(ctx context.Context, q *query) error {
	limited, end := p.budget.Start(ctx)
	defer end()
	err := q.settle(limited)
	if err != nil && work.Spent(limited) {
		p.cut++
	}
	return err
}

// divide returns the cases that close c, in whose mode some rules are assumed to be steady.
func (p *pumpSearch) divide(ctx context.Context, c machine.Cycles, assumed []ir.RuleID) (cases []machine.Case, err error) {
	for lemmas, rankings := len(p.lemmas), len(p.rankings); p.cut < effort.CutsPerPass || !p.open; lemmas, rankings = len(p.lemmas), len(p.rankings) {
		work.Observe(ctx).Stage("pumps")
		g, ruleOf := p.m.Grammar(c.Rules)
		support, err := p.support(ctx, g)
		if len(support) == 0 || err != nil {
			return cases, err
		}
		if i := slices.IndexFunc(support, func(id ir.ProductionID) bool { return !slices.Contains(assumed, ruleOf[id]) }); i >= 0 {
			id := ruleOf[support[i]]
			within, err := p.divide(ctx, p.box.With(c, id), append(assumed, id))
			if p.found != nil || err != nil {
				return nil, err
			}
			cases, c = append(cases, machine.Case{Rule: id, Within: within}), c.Without(id)
		} else if settled, err := p.pursue(ctx, c, g, ruleOf, support); p.found != nil || err != nil {
			return nil, err
		} else if !settled {
			p.open, c = true, c.Without(ruleOf[support[len(support)-1]])
		}
		if len(p.rankings) > rankings {
			c.Rules = slices.DeleteFunc(slices.Clone(c.Rules), func(id ir.RuleID) bool {
				_, found := slices.BinarySearch(p.root.Rules, id)
				return !found
			})
		}
		if len(p.lemmas) > lemmas {
			c = p.box.Steady(c)
		}
	}
	return nil, nil
}

// support returns few productions of g whose cycles have the property, or none if all of g lacks it.
func (p *pumpSearch) support(ctx context.Context, g *ir.CFG) (support []ir.ProductionID, err error) {
	if err := p.pay(ctx, 200+40*len(g.Productions)); err != nil || len(g.Productions) == 0 {
		return nil, err
	}
	structure := pumps.Analyze(g, nil)
	found, _, err := p.Test(ctx, structure)
	if len(found) == 0 || err != nil {
		return nil, err
	}
	if found[0].Pumps != nil {
		for _, pump := range found[0].Pumps() {
			for _, t := range pump.Uses {
				support = append(support, t.At)
			}
		}
	}
	if len(support) > 0 {
		slices.Sort(support)
		return slices.Compact(support), nil
	}
	// The result is the edges of a component, and not what minimal leaves: that may have others, on no cycle.
	component := structure.Components[found[0].Component]
	edges := func() (ids []ir.ProductionID) {
		for _, e := range component.Edges {
			ids = append(ids, e.Production)
		}
		return ids
	}
	minimal(edges(), effort.MinimalTests, func(rest []ir.ProductionID) bool {
		keep := make([]bool, len(g.Productions))
		for _, id := range rest {
			keep[id] = true
		}
		smaller := pumps.Analyze(g, keep)
		found, _, err := p.Test(ctx, smaller)
		if len(found) == 0 || err != nil {
			return false
		}
		component = smaller.Components[found[0].Component]
		return true
	})
	return edges(), ctx.Err()
}

// pursue finds an example in which the cycles of some productions are repeated in c's mode. Otherwise it
// reports whether it has shown that one of their rules cannot fire unboundedly often, or not in that mode.
func (p *pumpSearch) pursue(ctx context.Context, c machine.Cycles, g *ir.CFG, ruleOf []ir.RuleID, support []ir.ProductionID) (bool, error) {
	var rules []ir.RuleID
	for _, id := range support {
		rules = append(rules, ruleOf[id])
	}
	if ranked, err := p.rank(ctx, rules); ranked || err != nil {
		return ranked, err
	}
	if p.queries++; p.queries%effort.ModesPerEmptiness == 0 {
		if err := p.tryEmptiness(ctx); p.found != nil || err != nil {
			return false, err
		}
	}
	cycles := p.flower(g, ruleOf, support)
	if len(cycles) == 0 {
		return false, errors.New("internal error: the pumps are on no cycle")
	}
	shown := func(cycles []*path) bool {
		scheme := machine.Scheme{Blocks: []machine.Block{nil}}
		for _, c := range cycles {
			scheme.Blocks[0] = append(scheme.Blocks[0], machine.Path{Word: c.word, Times: machine.Affine{1: num.One}})
		}
		ok, err := p.ShownBy(ctx, scheme.Loops(g.Alphabet))
		return ok && err == nil
	}
	q := &query{solver: p.solver, state: p.m.Moves[rules[0]].From, pumps: cycles, useless: !shown(cycles), rounds: [...]int{1, effort.PumpRounds}[p.passes%2]}
	if !q.useless {
		q.pumps = minimal(cycles, effort.MinimalTests, shown)
	}
	bounds := slices.Clone(c.Mode)
	for _, t := range p.m.Moves[rules[0]].Touches {
		bounds = append(bounds, machine.Bound{Quantity: t.Quantity, Range: t.Staying()})
	}
	q.cube, _ = p.m.Cube(bounds)
	work.Observe(ctx).Count("modes queried", 1)
	err := p.ask(ctx, q)
	if q.found != nil {
		if ok, err := p.ShownBy(ctx, q.found.Scheme.Loops(g.Alphabet)); !ok || err != nil {
			return false, cmp.Or(err, errors.New("internal error: the loops of a run lack the property"))
		}
	}
	p.found = q.found
	return err == nil && !p.box.Stays(c.Mode, rules[0]), ctx.Err()
}

// flower returns cycles at the head of the first of some productions: through each of them, a shortest one that uses no others.
func (p *pumpSearch) flower(g *ir.CFG, ruleOf []ir.RuleID, support []ir.ProductionID) (cycles []*path) {
	root := g.Productions[support[0]].Head
	head := func(id ir.ProductionID) ir.Nonterminal { return g.Productions[id].Head }
	tail := func(id ir.ProductionID) ir.Nonterminal {
		return g.Productions[id].Body[len(g.Productions[id].Body)-1].Nonterminal()
	}
	// ways returns, for each nonterminal, the productions of a shortest path between the root and it, from the root on.
	ways := func(from, to func(ir.ProductionID) ir.Nonterminal) map[ir.Nonterminal][]ir.ProductionID {
		found := map[ir.Nonterminal][]ir.ProductionID{root: {}}
		for queue := []ir.Nonterminal{root}; len(queue) > 0; queue = queue[1:] {
			for _, id := range support {
				if from(id) == queue[0] && found[to(id)] == nil {
					found[to(id)], queue = append(slices.Clip(found[queue[0]]), id), append(queue, to(id))
				}
			}
		}
		return found
	}
	there, back := ways(head, tail), ways(tail, head)
	for _, id := range support {
		home := slices.Clone(back[tail(id)])
		if slices.Reverse(home); there[head(id)] == nil || home == nil {
			continue
		}
		var rules []ir.RuleID
		var word []ir.Letter
		for _, step := range slices.Concat(there[head(id)], []ir.ProductionID{id}, home) {
			body := g.Productions[step].Body
			for _, x := range body[:len(body)-1] {
				word = append(word, x.Letter())
			}
			rules = append(rules, ruleOf[step])
		}
		if !slices.ContainsFunc(cycles, func(c *path) bool { return slices.Equal(c.rules, rules) && slices.Equal(c.word, word) }) {
			cycles = append(cycles, p.newPath(rules, word))
		}
	}
	return cycles
}

// rank looks for a ranking that one of some rules raises. There is one if no flow through all of them has an effect that acceptance allows.
func (p *pumpSearch) rank(ctx context.Context, rules []ir.RuleID) (bool, error) {
	if !slices.ContainsFunc(rules, func(id ir.RuleID) bool { return len(p.m.Moves[id].Effect) > 0 }) {
		return false, nil
	}
	if p.ranked != len(p.lemmas) || p.flows == nil {
		p.root = p.box.Steady(p.root)
		p.ranked, p.flows = len(p.lemmas), p.newRelaxation(p.root.Rules)
		for q := range machine.Quantity(p.m.Bounded) {
			allowed := p.m.AtAcceptance(q)
			if allowed.Least > -machine.Infinity {
				allowed.Least = 0
			}
			if allowed.Most < machine.Infinity {
				allowed.Most = 0
			}
			p.flows.bound(q, allowed)
		}
	}
	r := p.flows
	require := func(least float64) {
		for _, id := range rules {
			if i, found := slices.BinarySearch(r.rules, id); found {
				r.SetBounds(r.column(i), least, math.Inf(1))
			}
		}
	}
	require(1)
	defer require(0)
	if _, feasible, err := r.solve(ctx); feasible || err != nil {
		return false, err
	}
	for _, w := range r.reasons() {
		ranking := machine.Ranking{Weights: w.weights, Levels: w.levels}
		if rest, err := ranking.Apply(p.m, p.root); err == nil && len(rest.Rules) < len(p.root.Rules) {
			p.root, p.rankings, p.flows, p.method = rest, append(p.rankings, ranking), nil, "rankings"
			return true, nil
		}
	}
	return false, nil
}

var errHasProperty = errors.New("the cycles have the property")

// prove makes the proof of a division in which every case is closed.
func (p *pumpSearch) prove(ctx context.Context, division *machine.Pumps) (*Outcome, error) {
	lacks := func(g *ir.CFG) error {
		found, missing, err := p.Test(ctx, pumps.Analyze(g, nil))
		if division.Missing = append(division.Missing, missing...); len(found) > 0 {
			return errHasProperty
		}
		return err
	}
	if len(division.Rankings) > 0 || len(division.Cases) > 0 {
		return p.conclude(ctx, division, lacks, func(b *machine.Box) error { return division.Check(ctx, b, lacks) })
	}
	// Of the rules that the facts rule out, only those are shown to be whose cycles matter.
	all := p.m.AllCycles().Rules
	closes := func(excluded []ir.RuleID) bool {
		g, _ := p.m.Grammar(slices.DeleteFunc(slices.Clone(all), func(id ir.RuleID) bool {
			_, found := slices.BinarySearch(excluded, id)
			return found
		}))
		division.Missing = nil
		return len(g.Productions) == 0 || lacks(g) == nil
	}
	excluded := slices.DeleteFunc(slices.Clone(all), func(id ir.RuleID) bool { return p.box.Stays(nil, id) })
	excluded = minimal(excluded, min(effort.MinimalTests, effort.MinimalWork/(len(all)+1)), closes)
	return p.conclude(ctx, division, lacks, func(b *machine.Box) error {
		if slices.ContainsFunc(excluded, func(id ir.RuleID) bool { return b.Stays(nil, id) }) || !closes(excluded) {
			return errHasProperty
		}
		return nil
	})
}
