package lp

import (
	"context"
	"errors"
	"slices"

	"github.com/zpump/zpump/internal/base/turns"
	"github.com/zpump/zpump/internal/kernel/cases"
	"github.com/zpump/zpump/internal/kernel/pumps"
	"github.com/zpump/zpump/internal/num"
	"github.com/zpump/zpump/ir"
)

// Cone is the set of a grammar's flows whose effect is zero.
type Cone struct {
	// Structure.Pumping marks the cancelable productions: those that such a flow uses.
	*pumps.Structure
	// Faces are the counter weights that ruled out the other pumps: a flow on
	// which all of them are zero uses only cancelable productions.
	Faces []ir.Effect

	g       *ir.Grammar
	busy    turns.Lock  // for forest and columns
	forest  *forest     // over the pumping productions; built when first needed
	columns []column    // pumps over the pumping productions
	loops   []column    // some of the columns that are a single production
	tallies []num.Int   // cover's, all 0 between its calls
	seen    []ir.Counts // every pump met so far
}

// Cancelable finds the cone by facial reduction. It starts from all pumps, whose
// structure is s, and asks whether a flow through all of them can be canceled.
// If not, some counter weights make no pump negative and that flow positive, and
// only the pumps of weight zero remain. Each round lowers the dimension of their effects.
func Cancelable(ctx context.Context, g *ir.Grammar, s *pumps.Structure) (*Cone, error) {
	c := &Cone{Structure: s, g: g}
	for {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		face, keep, err := c.nextFace(ctx)
		if face == nil {
			return c, err
		}
		c.Structure, c.Faces = pumps.Analyze(&g.CFG, keep), append(c.Faces, face)
		c.forest, c.columns, c.loops = nil, nil, nil
	}
}

// nextFace returns weights that make no pump negative and some positive, and the
// productions that pumps of weight zero can use. It returns nil if all pumps can be canceled.
func (c *Cone) nextFace(ctx context.Context) (face ir.Effect, keep []bool, err error) {
	keep, pumping := make([]bool, len(c.Pumping)), cases.Marked(c.Pumping)
	if face = OneSigned(c.g, c.Pumping); face != nil {
		weights := dense(face, c.g.Counters)
		for _, id := range pumping {
			keep[id] = c.g.Effects[id].Dot(weights).IsZero()
		}
		return face, keep, nil
	}
	if face, err = c.guessFace(ctx, pumping); err != nil {
		return nil, nil, err
	}
	if face == nil {
		c.sample(pumping)
		found, err := c.cancel(ctx, c.cover(pumping...))
		if err != nil || found.face == nil {
			return nil, nil, err
		}
		face = found.face
	}
	for _, id := range pumping {
		keep[id] = c.forest.tight(id)
	}
	return face, keep, nil
}

// sample adds a few short pumps to the columns. The search finds long ones, so
// where these cancel everything, there is no search and the witnesses stay short.
func (c *Cone) sample(pumping []ir.ProductionID) {
	count := min(6*c.g.Counters, 6*guessCounters)
	for _, id := range pumping {
		if p := c.g.Productions[id]; len(c.loops) < count && len(c.g.Effects[id]) > 0 && p.Arity() == 1 && slices.Contains(p.Body, p.Head.Symbol()) {
			c.loops = append(c.loops, c.column(num.Unit(id, num.One)))
		}
	}
	c.columns = append(c.columns, c.loops...)
	for i := 0; i < count && len(pumping) >= guessProductions; i++ {
		c.columns = append(c.columns, c.column(c.cover(pumping[i*len(pumping)/count])))
	}
}

func (c *Cone) column(pump ir.Counts) column {
	return column{entries: reindex[rowID](c.g.EffectOf(pump)), counts: pump}
}

// OneSigned returns weights, found with no linear program, under which none of the marked productions
// is negative: 1 or -1 for each counter that they move only one way. nil marks all.
func OneSigned(g *ir.Grammar, marked []bool) ir.Effect {
	up, down := make([]bool, g.Counters), make([]bool, g.Counters)
	for id, effect := range g.Effects {
		if marked == nil || marked[id] {
			for _, t := range effect {
				up[t.At], down[t.At] = up[t.At] || t.Coef.Sign() > 0, down[t.At] || t.Coef.Sign() < 0
			}
		}
	}
	var weights ir.Effect
	for i := range ir.Counter(g.Counters) {
		if up[i] && !down[i] {
			weights = append(weights, num.Term[ir.Counter]{At: i, Coef: num.One})
		} else if down[i] && !up[i] {
			weights = append(weights, num.Term[ir.Counter]{At: i, Coef: num.One.Neg()})
		}
	}
	return weights
}

// Through returns a flow of effect zero that uses each of the given cancelable productions.
func (c *Cone) Through(ctx context.Context, productions cases.Set) (ir.Counts, error) {
	// One pump often runs through many of them, so a few are covered one at a time. That keeps witnesses short.
	const singly = 64
	var flow ir.Counts
	rest := slices.Clone(productions)
	for i := 0; len(rest) > 0 && i < singly && len(productions) <= singly*singly; i++ {
		flow = flow.Add(c.cover(rest[0]))
		rest = slices.DeleteFunc(rest, func(id ir.ProductionID) bool { return !flow.Get(id).IsZero() })
	}
	return c.Cancel(ctx, flow.Add(c.cover(rest...)))
}

// Cancel returns a flow of effect zero: a multiple of a flow over cancelable productions, plus a few pumps.
func (c *Cone) Cancel(ctx context.Context, flow ir.Counts) (ir.Counts, error) {
	if err := c.busy.Acquire(ctx); err != nil {
		return nil, err
	}
	defer c.busy.Release()
	found, err := c.cancel(ctx, flow)
	if err != nil {
		return nil, err
	}
	if found.face != nil {
		return nil, errors.New("internal error: a flow of cancelable productions cannot be canceled")
	}
	sum := flow.Scale(found.factor).Add(found.rest)
	return sum.Div(num.Max(sum.Content(), num.One)), nil
}

// cancellation is a flow that cancels a multiple of another, or else weights under which that one is
// positive and no pump is negative. With the latter, the forest has the cheapest trees under them.
type cancellation struct {
	rest   ir.Counts
	factor num.Int
	face   ir.Effect
}

// cancel solves for pumps whose effects sum to minus that of flow.
func (c *Cone) cancel(ctx context.Context, flow ir.Counts) (*cancellation, error) {
	effect := c.g.EffectOf(flow)
	if c.g.Counters >= manyCounters && len(effect) > 0 {
		if found, err := c.cancelSparsely(ctx, effect); found != nil || err != nil {
			return found, err
		}
	}
	target := dense(effect.Scale(num.One.Neg()), c.g.Counters)
	m := newMaster(target, c.loops)
	enough, err := m.satisfy(ctx, func([]num.Int, num.Int) ([]column, error) { return nil, nil })
	if !enough && err == nil {
		m = newMaster(target, c.columns)
		enough, err = m.satisfy(ctx, func(weights []num.Int, _ num.Int) ([]column, error) { return c.negativePumps(ctx, weights) })
		c.columns = m.columns
	}
	if !enough {
		return &cancellation{face: reindex[ir.Counter](m.dual.inverse)}, err
	}
	rest, factor := m.solution()
	return &cancellation{rest: rest, factor: factor}, nil
}

func (c *Cone) searcher() *forest {
	if c.forest == nil {
		c.forest = newForest(c.g, c.Pumping, c.Leaves())
	}
	return c.forest
}

// negativePumps returns some pumps whose effect has a negative weight, if there are any.
func (c *Cone) negativePumps(ctx context.Context, weights []num.Int) ([]column, error) {
	f := c.searcher()
	for id, effect := range c.g.Effects {
		if c.Pumping[id] {
			f.cost[id] = effect.Dot(weights)
		}
	}
	found, err := f.search(ctx, pumpsPerComponent+len(weights))
	c.seen = append(c.seen, found...)
	columns := make([]column, len(found))
	for i, pump := range found {
		columns[i] = c.column(pump)
	}
	return columns, err
}

// reindex returns v with another type of coordinate.
func reindex[To, From num.Index](v num.Vec[From]) num.Vec[To] {
	out := make(num.Vec[To], len(v))
	for i, t := range v {
		out[i] = num.Term[To]{At: To(t.At), Coef: t.Coef}
	}
	return out
}
