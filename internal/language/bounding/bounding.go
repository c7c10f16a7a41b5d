package bounding

import (
	"context"
	"errors"
	"slices"

	"github.com/zpump/zpump/internal/base/graph"
	"github.com/zpump/zpump/internal/base/work"
	"github.com/zpump/zpump/internal/kernel/pumps"
	"github.com/zpump/zpump/internal/num"
	"github.com/zpump/zpump/ir"
)

var errUnbounded = errors.New("the productions that are not rare have pumps that do not commute")

// Of returns an expression that matches every word that g derives with at most
// budget uses, in all, of the productions marked in rare, which may be nil.
// The other productions must have no Noncommuting component.
func Of(ctx context.Context, g *ir.CFG, rare []bool, budget num.Int) (Expression, error) {
	b := &builder{steps: 1<<17 + 32*len(g.Productions)}
	return b.cover(ctx, g, rare, budget)
}

func (b *builder) cover(ctx context.Context, g *ir.CFG, rare []bool, budget num.Int) (Expression, error) {
	b.letters, b.known = make([]*factor, len(g.Alphabet)), map[key]*factor{}
	keep := g.Useful(nil)
	common := slices.Clone(keep)
	for id, isRare := range rare {
		common[id] = common[id] && !isRare
	}
	if budget.Sign() <= 0 {
		keep = g.Useful(common)
		common = keep
	}
	for id, p := range g.Productions {
		for _, x := range p.Body {
			if keep[id] && x.IsLetter() {
				b.letter(x.Letter()) // stretches of roots count on every letter being an atom
			}
		}
	}
	t, err := newTrees(ctx, b, g, keep)
	if err != nil {
		return Expression{}, err
	}
	if slices.Contains(t.periods.Commutes, false) {
		if t.rare, err = newRationed(ctx, t, common, budget); err != nil {
			return Expression{}, err
		}
	}
	if err := t.fill(); err != nil {
		return Expression{}, err
	}
	return b.expression(t.of(g.Start)), ctx.Err()
}

// trees covers the words of each nonterminal under a set of productions.
type trees struct {
	*builder
	*pumps.Structure
	ctx     context.Context
	keep    []bool
	periods *pumps.Periods
	rare    *rationed // for the components that do not commute; nil if there are none

	bounds []bound
	// pending is set for a member of a commuting component until its bound is asked for.
	pending []*exits
}

// exits has the ways in which a spine can end in a commuting component.
type exits struct {
	members []ir.Nonterminal
	bounds  []bound // for each of them, its productions that have no member in their body
	powers  num.Int // of all words of the component
	entered map[[2]string]bound
}

func newTrees(ctx context.Context, b *builder, g *ir.CFG, keep []bool) (*trees, error) {
	t := &trees{builder: b, Structure: pumps.Analyze(g, keep), ctx: ctx, keep: keep}
	t.bounds, t.pending = make([]bound, g.Nonterminals), make([]*exits, g.Nonterminals)
	var err error
	if t.periods, err = t.Periods(ctx); err != nil {
		return nil, err
	}
	for k, commutes := range t.periods.Commutes {
		for _, roots := range t.periods.Roots {
			if commutes && !roots[k].IsEmpty() {
				b.atom(roots[k])
			}
		}
	}
	return t, nil
}

// bottomUp lists the nodes of each strongly connected component, successors first.
func bottomUp(edges graph.Lists[ir.Nonterminal, ir.Nonterminal]) (graph.Lists[graph.Component, ir.Nonterminal], []graph.Component) {
	of, count := graph.Components(edges)
	return graph.Group(count, func(add func(graph.Component, ir.Nonterminal)) {
		for x, k := range of {
			add(k, ir.Nonterminal(x))
		}
	}), of
}

func (t *trees) fill() error {
	g, meter, bits := t.Grammar, work.NewMeter(t.ctx), 0
	complete := slices.Clone(t.keep)
	for id, p := range g.Productions {
		for _, x := range p.Children() {
			complete[id] = complete[id] && t.Productive(x)
		}
	}
	byHead := g.ByHead()
	parts, _ := bottomUp(g.Successors(complete))
	for part := range graph.Component(parts.Len()) {
		members := parts.Of(part)
		if !t.Productive(members[0]) {
			continue
		}
		for _, x := range members {
			for _, id := range byHead.Of(x) {
				if complete[id] && t.Spine[id] < 0 {
					t.bounds[x] = t.union(t.bounds[x], t.body(g.Productions[id].Body))
				}
			}
			bits += t.bounds[x].powers.BitLen()
			if err := meter.Grow(bits/512, "blocks of 512 bits in the lengths of words"); err != nil {
				return err
			}
		}
		if k := t.Of[members[0]]; k >= 0 && t.periods.Commutes[k] {
			t.commuting(k, byHead, complete)
		} else if k >= 0 {
			t.rare.component(k)
		}
	}
	return nil
}

// body covers a body, and each part of it that is cut at nonterminals.
// It skips the nonterminals that derive no word.
func (t *trees) body(symbols []ir.Symbol) (all bound) {
	letters := make([]ir.Letter, 0, 16)
	for _, x := range symbols {
		if x.IsLetter() {
			letters = append(letters, x.Letter())
		} else {
			all, letters = t.concat(all, t.spelled(letters), t.of(x.Nonterminal())), letters[:0]
		}
	}
	return t.concat(all, t.spelled(letters))
}

// commuting notes the exits of a component, whose bounds so far cover just those.
func (t *trees) commuting(k int32, byHead graph.Lists[ir.Nonterminal, ir.ProductionID], complete []bool) {
	e := &exits{}
	for _, x := range t.Components[k].Members {
		if slices.ContainsFunc(byHead.Of(x), func(id ir.ProductionID) bool { return complete[id] && t.Spine[id] < 0 }) {
			e.members, e.bounds = append(e.members, x), append(e.bounds, t.bounds[x])
			e.powers = num.Max(e.powers, t.bounds[x].powers)
		}
		t.pending[x] = e
	}
	for _, roots := range t.periods.Roots {
		e.powers = e.powers.Add(t.stretches(roots[k]).powers)
	}
}

// of covers the words of a nonterminal in a component that has been filled.
func (t *trees) of(x ir.Nonterminal) bound {
	if e := t.pending[x]; e != nil {
		offsets := [2]string{t.periods.Offsets[0][x].String(), t.periods.Offsets[1][x].String()}
		known, ok := e.entered[offsets]
		if !ok {
			known = t.enter(x, e)
			known.powers = e.powers
			if len(t.Components[t.Of[x]].Members) > 1 {
				if e.entered == nil {
					e.entered = map[[2]string]bound{}
				}
				e.entered[offsets] = known
			}
		}
		t.bounds[x], t.pending[x] = known, nil
	}
	return t.bounds[x]
}

// enter covers the words of a member of a commuting component. Each tree has a
// spine to an exit, which writes powers of the roots, turned to x's offsets,
// and between them and the exit's word what leads to the exit's offsets.
func (t *trees) enter(x ir.Nonterminal, e *exits) bound {
	var turned [2]bound
	var inside bound
	roots, offsets := t.periods.Roots, t.periods.Offsets
	between := func(h int, from, to ir.Nonterminal) bound {
		r, start, end := roots[h][t.Of[x]], offsets[h][from], offsets[h][to]
		if start.Equal(end) {
			return bound{}
		}
		t.steps -= windowSteps
		return t.fixed(r.Window(start, end.Sub(start).Mod(r.Len())))
	}
	for i, y := range e.members {
		if inside.givenUp || t.ctx.Err() != nil {
			return bound{givenUp: true}
		}
		inside = t.union(inside, t.concat(between(0, x, y), e.bounds[i], between(1, y, x)))
	}
	for h := range turned {
		if r := roots[h][t.Of[x]]; !r.IsEmpty() && !inside.givenUp {
			turned[h].fine = product{star(r.Window(offsets[h][x], r.Len()))}
		}
	}
	return t.concat(turned[0], inside, turned[1])
}
