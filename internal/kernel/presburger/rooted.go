package presburger

import (
	"math/bits"

	"github.com/zpump/zpump/internal/base/cnf"
	"github.com/zpump/zpump/internal/base/graph"
)

// maxOrdered is the size up to which a component's nodes are ordered by one
// literal a pair. That propagates better than binary levels, but is cubic.
const maxOrdered = 16

// rootedGraph is a call of Rooted.
//
// It holds exactly if each true node but the root has an edge that is on from a
// true parent, and the parents form no cycle. A cycle lies in one strongly
// connected component, so it is enough to order the nodes inside each.
type rootedGraph struct {
	nodes []cnf.Lit
	root  int32
	edges []Edge
}

// analyze lists, by node, the edges that can lead to it from its parent, and
// finds their components.
func (r rootedGraph) analyze() (into graph.Lists[int32, int32], of []graph.Component, members graph.Lists[graph.Component, int32]) {
	collect := func(value func(edge int32) int32) graph.Lists[int32, int32] {
		return graph.Group(len(r.nodes), func(add func(int32, int32)) {
			for i, e := range r.edges {
				if e.From != e.To && e.To != r.root && e.On != bottom && r.nodes[e.From] != bottom {
					add(e.To, value(int32(i)))
				}
			}
		})
	}
	of, count := graph.Components(collect(func(edge int32) int32 { return r.edges[edge].From }))
	members = graph.Group(count, func(add func(graph.Component, int32)) {
		for v, c := range of {
			add(c, int32(v))
		}
	})
	return collect(func(edge int32) int32 { return edge }), of, members
}

func (g *gates) rooted(r rootedGraph) {
	into, of, members := r.analyze()
	rank := make([]int, len(r.nodes)) // position in the component
	var parents, entries []cnf.Lit
	for c := range graph.Component(members.Len()) {
		nodes := members.Of(c)
		if nodes[0] == r.root || !g.fits(0) {
			continue
		}
		for i, v := range nodes {
			rank[v] = i
		}
		precedes := g.order(len(nodes))
		entries = entries[:0]
		for _, v := range nodes {
			parents = append(parents[:0], -r.nodes[v])
			for _, i := range into.Of(v) {
				e := r.edges[i]
				parent := g.and(e.On, r.nodes[e.From])
				if of[e.From] == c {
					parent = g.and(parent, precedes(rank[e.From], rank[v]))
				} else {
					entries = append(entries, parent)
				}
				parents = append(parents, parent)
			}
			g.clause(parents...)
		}
		if len(nodes) > 1 { // implied, but only by a long argument about the order
			entered := g.or(entries...)
			for _, v := range nodes {
				g.clause(-r.nodes[v], entered)
			}
		}
	}
}

// order lets the solver choose any strict order of n things, and returns its literals.
func (g *gates) order(n int) (precedes func(i, j int) cnf.Lit) {
	if n == 1 {
		return nil
	}
	if n > maxOrdered {
		levels := make([]word, n)
		for i := range levels {
			levels[i] = g.freshWord(bits.Len(uint(n - 1)))
		}
		return func(i, j int) cnf.Lit { return g.less(levels[i], levels[j]) }
	}
	before := make([]cnf.Lit, n*n)
	for k := range n {
		for j := range k {
			before[j*n+k] = g.fresh(true)
			before[k*n+j] = -before[j*n+k]
			for i := range j { // a tournament without triangles has no cycles
				g.define(before[i*n+j], before[j*n+k], before[k*n+i])
				g.define(-before[i*n+j], -before[j*n+k], -before[k*n+i])
			}
		}
	}
	return func(i, j int) cnf.Lit { return before[i*n+j] }
}
