package degree

import (
	"context"
	"slices"

	"github.com/zpump/zpump/internal/base/graph"
	"github.com/zpump/zpump/internal/kernel/pumps"
	"github.com/zpump/zpump/internal/num"
	"github.com/zpump/zpump/internal/search/lattice"
	"github.com/zpump/zpump/internal/search/lp"
	"github.com/zpump/zpump/ir"
)

// mostRank bounds the rank of every derivation whose flows lie in a cone. In one derivation a block
// is a run of slots, so their rank is a bound too. It is the better one where derivations merge different slots.
func (b *blocks) mostRank(ctx context.Context, cone *lp.Cone) (int, error) {
	bySlot, err := b.bySlot.rank(ctx, b.g, cone.Structure)
	if err != nil {
		return 0, err
	}
	byBlock, err := b.byBlock.rank(ctx, b.g, cone.Structure)
	return min(bySlot, byBlock), err
}

// of returns what some productions add to each stretch.
func (l lengths) of(x ir.Counts) (sum num.Vec[slot]) {
	for _, t := range x {
		sum = append(sum, l[t.At].Scale(t.Coef)...)
	}
	return num.Collect(sum)
}

// rank returns the dimension of what the flows of a cone add to the stretches. Some flow uses all its
// productions, so signs do not matter: it is the rank of effects and lengths together, less that of the effects.
func (l lengths) rank(ctx context.Context, g *ir.Grammar, cone *pumps.Structure) (int, error) {
	both := extended(g)
	for id, pumping := range cone.Pumping {
		if !pumping {
			continue
		}
		for _, t := range l[id] {
			counter := ir.Counter(g.Counters) + ir.Counter(t.At)
			both.Effects[id], both.Counters = both.Effects[id].Add(num.Unit(counter, t.Coef)), max(both.Counters, int(counter)+1)
		}
	}
	all, err := effectRank(ctx, both, cone)
	if err != nil {
		return 0, err
	}
	effects, err := effectRank(ctx, g, cone)
	return all - effects, err
}

// effectRank returns the dimension of the effects of the pumps over a cone's productions.
func effectRank(ctx context.Context, g *ir.Grammar, cone *pumps.Structure) (int, error) {
	l, err := lattice.New(ctx, g, cone.Pumping, cone.Leaves())
	if err != nil {
		return 0, err
	}
	rank := g.Counters
	for _, form := range l.Forms {
		if form.Modulus.IsZero() {
			rank--
		}
	}
	return rank, nil
}

// entries scores each production by the ranks of the pump components that it enters, counters aside.
// A derivation's rank is at most its score. That sees what slots do not: the two sides of a^n b^n grow as one.
func (b *blocks) entries(ctx context.Context) (scores ir.Counts, err error) {
	plain := &ir.Grammar{CFG: b.g.CFG, Effects: make([]ir.Effect, len(b.g.Productions))}
	ranks, below := make([]int, len(b.cone.Components)), b.g.Successors(b.cone.Pumping)
	for k, c := range b.cone.Components {
		if ranks[k] = 1; !slices.ContainsFunc(c.Edges, b.writesAfter) {
			continue
		}
		has, keep := graph.Reach(below, c.Root()), slices.Clone(b.cone.Pumping)
		for id, p := range b.g.Productions {
			keep[id] = keep[id] && has[p.Head]
		}
		if ranks[k], err = b.bySlot.rank(ctx, plain, pumps.Analyze(&b.g.CFG, keep)); err != nil {
			return nil, err
		}
	}
	for id, p := range b.g.Productions {
		for _, x := range p.Children() {
			if k := b.cone.Of[x]; k >= 0 && k != b.cone.Of[p.Head] {
				scores = append(scores, num.Term[ir.ProductionID]{At: ir.ProductionID(id), Coef: num.Of(ranks[k])})
			}
		}
	}
	return num.Collect(scores), ctx.Err()
}

// writesAfter reports whether anything stands to the right of a spine. If nothing does, a pump has one slot.
func (b *blocks) writesAfter(e pumps.Edge) bool {
	return int(e.At) < len(b.g.Productions[e.Production].Body)-1
}
