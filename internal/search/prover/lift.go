package prover

import (
	"context"
	"slices"

	"github.com/zpump/zpump/internal/base/graph"
	"github.com/zpump/zpump/internal/kernel/cases"
	"github.com/zpump/zpump/internal/num"
	"github.com/zpump/zpump/ir"
)

// lift turns a candidate into a complete derivation that reaches all of flow. It
// adds flows of effect zero until no count is negative and everything hangs together.
// If that takes productions that are not available to the candidate, it returns those instead.
func (r *reduced) lift(ctx context.Context, c *candidate, flow ir.Counts) (x ir.Counts, lacking cases.Set, err error) {
	g := r.Grammar
	entry := entries(g, c.available)
	connects := make([]bool, len(g.Productions)) // must be used, to reach something
	joined := make([]bool, g.Nonterminals)       // the path to it is marked in connects
	for {
		if x, err = r.raise(ctx, c.counts, connects); err != nil {
			return nil, nil, err
		}
		reached, whole := graph.Reach(g.Successors(cases.Support(g, x)), g.Start), true
		for _, t := range x.Add(flow) {
			if !c.available[t.At] {
				lacking = append(lacking, t.At)
			} else if at := g.Productions[t.At].Head; !reached[at] {
				for whole = false; at != g.Start && !joined[at]; at = g.Productions[entry[at]].Head {
					joined[at], connects[entry[at]] = true, true
				}
			}
		}
		if lacking != nil {
			return nil, lacking, nil
		}
		if whole {
			return x, nil, nil
		}
	}
}

// raise adds a flow of effect zero to z, so that no count is negative and the marked ones are positive.
func (r *reduced) raise(ctx context.Context, z ir.Counts, positive []bool) (ir.Counts, error) {
	short := make([]num.Int, len(positive))
	for id, marked := range positive {
		if marked {
			short[id] = num.One
		}
	}
	z.AddTo(short, num.One.Neg())
	var raised cases.Set
	for id, n := range short {
		if n.Sign() > 0 {
			raised = append(raised, ir.ProductionID(id))
		}
	}
	if raised == nil {
		return z, nil
	}
	flow, err := r.cone.Through(ctx, raised)
	if err != nil {
		return nil, err
	}
	var times num.Int
	for _, id := range raised {
		times = num.Max(times, short[id].CeilDiv(flow.Get(id)))
	}
	return z.Add(flow.Scale(times)), nil
}

// entries returns, by nonterminal, the last production on a shortest way to it from the start over the marked productions.
func entries(g *ir.Grammar, marked []bool) []ir.ProductionID {
	entry, byHead := slices.Repeat([]ir.ProductionID{ir.NoProduction}, g.Nonterminals), g.ByHead()
	for queue := []ir.Nonterminal{g.Start}; len(queue) > 0; queue = queue[1:] {
		for _, id := range byHead.Of(queue[0]) {
			for _, x := range g.Productions[id].Children() {
				if marked[id] && x != g.Start && entry[x] == ir.NoProduction {
					entry[x], queue = id, append(queue, x)
				}
			}
		}
	}
	return entry
}
