package prover

import (
	"context"
	"math/rand/v2"
	"slices"

	"github.com/zpump/zpump/internal/base/graph"
	"github.com/zpump/zpump/internal/base/num"
	"github.com/zpump/zpump/internal/base/work"
	"github.com/zpump/zpump/internal/kernel/cases"
	"github.com/zpump/zpump/internal/kernel/proof"
	"github.com/zpump/zpump/ir"
)

// enumerator builds derivation trees, smallest first, and keeps one for each
// nonterminal and summary. It finds small witnesses much sooner than SAT does.
//
// It works on fingerprints and floating point, so it only ever suggests: its
// tree or its table is checked exactly, and its failure means nothing.
type enumerator struct {
	g       *ir.Grammar
	own     []summary // by production
	modulus uint64
	cost    []float64 // by production, as a share of the budget
	room    []float64 // by nonterminal, the share that its tree may take

	trees     []tree
	children  []int32 // indexes into trees
	best      map[treeKey]int32
	finished  [][]int32 // by nonterminal
	agenda    graph.Heap[pending]
	effort    int  // the steps that are left
	exhausted bool // it has seen every tree, and none will do
}

// summary is what matters of a tree: its effect on the forms that must end at zero, and the needs that it meets.
type summary struct {
	hash, residue, needs uint64
}

type treeKey struct {
	head ir.Nonterminal
	summary
}

type tree struct {
	summary
	production ir.ProductionID
	children   int32 // where they start
	size, cost float64
}

type pending struct {
	size float64
	tree int32
}

// enumerate looks for a derivation of c on whose effect all forms are zero, or
// with nil forms, whose effect is zero. It gives up when its effort is spent.
func (e *enumerator) enumerate(ctx context.Context, c *cases.Case, forms []cases.Row) (ir.Counts, error) {
	g := c.Grammar
	e.g, e.best, e.finished = g, map[treeKey]int32{}, make([][]int32, g.Nonterminals)
	e.agenda.Less = func(a, b *pending) bool { return a.size < b.size || a.size == b.size && a.tree < b.tree }
	if g.Guards != nil || len(c.Needs) > 64 || !e.summarise(c, forms) {
		return nil, nil
	}
	if err := e.price(ctx, c); err != nil {
		return nil, err
	}
	for id, p := range g.Productions {
		if p.Arity() == 0 {
			e.extend(e.seed(ir.ProductionID(id)), 0, -1, nil)
		}
	}
	uses, meter := g.ByChild(), work.NewMeter(ctx)
	goal := treeKey{g.Start, summary{needs: 1<<len(c.Needs) - 1}}
	chosen := make([]int32, 0, 8)
	for e.agenda.Len() > 0 && e.effort > 0 {
		if err := meter.Tick(); err != nil {
			return nil, err
		}
		t := e.agenda.Pop().tree
		key := treeKey{g.Productions[e.trees[t].production].Head, e.trees[t].summary}
		if key == goal {
			return e.counts(t), nil
		}
		if e.best[key] != t {
			continue
		}
		e.finished[key.head] = append(e.finished[key.head], t)
		parents := uses.Of(key.head)
		for i, id := range parents {
			if i > 0 && parents[i-1] == id {
				continue
			}
			for at, x := range g.Productions[id].Children() {
				if x == key.head {
					e.extend(e.seed(id), 0, at, chosen)
				}
			}
		}
	}
	if t, found := e.best[goal]; found {
		return e.counts(t), nil
	}
	e.exhausted = e.effort > 0
	return nil, nil
}

// table restates the trees of an exhausted search exactly, as a step that closes c. It returns nil if that does not check.
func (e *enumerator) table(ctx context.Context, c *cases.Case, forms []cases.Row) (*proof.Step, error) {
	own, entries := make([]cases.Entry, len(e.own)), make([]cases.Entry, len(e.trees))
	for id := range own {
		var err error
		if own[id], err = c.Entry(forms, ir.ProductionID(id)); err != nil {
			return nil, err
		}
	}
	meter := work.NewMeter(ctx)
	for i, t := range e.trees {
		entries[i] = own[t.production]
		for _, child := range e.childrenOf(t) {
			entries[i] = entries[i].Plus(entries[child])
		}
		if err := meter.Tick(); err != nil {
			return nil, err
		}
	}
	step := &proof.Step{Rule: proof.Table, Rows: forms, Entries: make([][]cases.Entry, len(e.finished))}
	for x, trees := range e.finished {
		for _, t := range trees {
			step.Entries[x] = append(step.Entries[x], entries[t])
		}
		slices.SortStableFunc(step.Entries[x], func(a, b cases.Entry) int { return a[0].Cmp(b[0]) })
	}
	if c.Tabulate(ctx, forms, step.Entries) != nil {
		return nil, ctx.Err()
	}
	return step, nil
}

func (e *enumerator) childrenOf(t tree) []int32 {
	return e.children[t.children:][:e.g.Productions[t.production].Arity()]
}

// summarise folds the equations into one random combination modulo 2^64, and the congruences into another.
func (e *enumerator) summarise(c *cases.Case, forms []cases.Row) bool {
	rnd := rand.NewPCG(1, 2)
	modulus := num.One
	for _, form := range forms {
		if !form.Modulus.IsZero() {
			modulus = num.LCM(modulus, form.Modulus)
		}
	}
	if modulus.BitLen() > 62 {
		return false
	}
	e.modulus = word(modulus)
	hash, residue := make([]uint64, e.g.Counters), make([]num.Int, e.g.Counters)
	for i := 0; forms == nil && i < len(hash); i++ {
		hash[i] = rnd.Uint64()
	}
	for _, form := range forms {
		if !form.Modulus.IsZero() {
			form.Counters.AddTo(residue, modulus.Div(form.Modulus))
			continue
		}
		weight := rnd.Uint64()
		for _, t := range form.Counters {
			hash[t.At] += weight * word(t.Coef)
		}
	}
	e.own = make([]summary, len(e.g.Productions))
	for id, effect := range e.g.Effects {
		for _, t := range effect {
			e.own[id].hash += hash[t.At] * word(t.Coef)
		}
		if e.modulus > 1 {
			e.own[id].residue = word(effect.Dot(residue).Mod(modulus))
		}
	}
	for i, need := range c.Needs {
		for _, id := range need {
			e.own[id].needs |= 1 << i
		}
	}
	return true
}

// word returns n if it fits a machine word, and otherwise a fingerprint of it.
func word(n num.Int) uint64 {
	small, fits := n.Int64()
	if !fits {
		small, _ = n.Mod(num.Pow2(62)).Int64()
	}
	return uint64(small)
}

func (e *enumerator) price(ctx context.Context, c *cases.Case) error {
	e.cost, e.room = make([]float64, len(e.own)), make([]float64, e.g.Nonterminals)
	if c.Cost == nil || c.Budget.IsZero() || !slices.ContainsFunc(e.own, func(s summary) bool { return s.hash != 0 }) {
		return nil
	}
	prices, err := c.Prices(ctx)
	if err != nil {
		return err
	}
	budget := c.Budget.Float()
	for id, cost := range c.Cost {
		e.cost[id] = cost.Float() / budget
	}
	for x, outside := range prices.Outside {
		e.room[x] = 1 + 1e-9 - outside.Float()/budget
	}
	return nil
}

// silentStep is the size of a production beyond its letters: short words come first, but silent cycles are not free.
const silentStep = 0.25

func (e *enumerator) seed(id ir.ProductionID) tree {
	p := e.g.Productions[id]
	return tree{summary: e.own[id], production: id, size: float64(len(p.Body)-p.Arity()) + silentStep, cost: e.cost[id]}
}

// extend gives t a finished tree for each child from position from on, in every way.
// The child at position fixed takes only the newest.
func (e *enumerator) extend(t tree, from, fixed int, chosen []int32) {
	p := e.g.Productions[t.production]
	if e.effort--; t.cost > e.room[p.Head] {
		return
	}
	for from < len(p.Body) && p.Body[from].IsLetter() {
		from++
	}
	if from == len(p.Body) {
		key := treeKey{p.Head, t.summary}
		if old, known := e.best[key]; !known || t.size < e.trees[old].size {
			t.children, e.children = int32(len(e.children)), append(e.children, chosen...)
			e.best[key] = int32(len(e.trees))
			e.agenda.Push(pending{t.size, int32(len(e.trees))})
			e.trees = append(e.trees, t)
		}
		return
	}
	options := e.finished[p.Body[from]]
	if from == fixed {
		options = options[len(options)-1:]
	}
	for i := 0; i < len(options) && e.effort > 0; i++ {
		u, child := t, &e.trees[options[i]]
		u.hash, u.needs, u.size, u.cost = u.hash+child.hash, u.needs|child.needs, u.size+child.size, u.cost+child.cost
		if u.residue += child.residue; u.residue >= e.modulus {
			u.residue -= e.modulus
		}
		e.extend(u, from+1, fixed, append(chosen, options[i]))
	}
}

// counts returns how often tree root uses each production. Children are older than their parents.
func (e *enumerator) counts(root int32) ir.Counts {
	copies := make([]num.Int, root+1)
	copies[root] = num.One
	var counts []num.Term[ir.ProductionID]
	for i, n := range slices.Backward(copies) {
		if t := e.trees[i]; !n.IsZero() {
			counts = append(counts, num.Term[ir.ProductionID]{At: t.production, Coef: n})
			for _, child := range e.childrenOf(t) {
				copies[child] = copies[child].Add(n)
			}
		}
	}
	return num.Collect(counts)
}

const (
	leastEffort   = 1000
	tangledEffort = 30_000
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

// enumerate looks for a candidate among small derivations, or shows that there is none.
//
// A loop that only adds 1 or -1 to one counter makes an inequality of that counter's equation. Listing each number
// of rounds would swamp the search, so the first attempt ignores such counters and sets their loops afterwards.
func (r *reduced) enumerate(ctx context.Context) (*candidate, error) {
	work.Observe(ctx).Stage("enumerate")
	g, effort := r.Grammar, leastEffort
	if r.tangled() {
		effort = tangledEffort
	}
	effort += 3 * len(g.Productions)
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
