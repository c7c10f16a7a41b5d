// Package pumps studies the pumps of a context-free grammar: the derivations
// A ⇒+ u A v in which u and v are words. It ignores the start symbol, so the
// grammar may be any set of productions. Everything here is deterministic and
// takes polynomial time.
package pumps

import (
	"slices"

	"github.com/zpump/zpump/internal/base/graph"
	"github.com/zpump/zpump/ir"
)

// Edge is a step of a pump's spine: a production and the position in its body
// where the spine goes on. The other nonterminals of the body are its sides.
type Edge struct {
	Production ir.ProductionID
	At         int32
}

// NoEdge stands where there is no edge.
var NoEdge = Edge{Production: ir.NoProduction}

// Structure says where a grammar's pumps run.
//
// An edge is usable if all its sides derive words. The strongly connected
// components of the usable edges that have a cycle are the pump components, and
// the usable edges inside them are exactly the steps of pumps' spines.
type Structure struct {
	Grammar *ir.CFG
	// First and Order are the result of Grammar.Productive.
	First []ir.ProductionID
	Order []ir.Nonterminal
	// Components are in an order in which those that a component's sides use come before it.
	Components []Component
	// Of is each nonterminal's index into Components, or -1.
	Of []int32
	// From is the last edge of a shortest spine from the component's root to each
	// member, and To the first edge of a shortest spine back. Both are NoEdge at roots.
	From, To []Edge
	// Side is set for the nonterminals that occur in the side trees of pumps. It
	// names an occurrence nearest to a spine: a side of a production that is on a
	// spine, or a child of a production whose head comes earlier in SideOrder.
	Side      []Edge
	SideOrder []ir.Nonterminal
	// Spine gives, by production, one position at which it is on a spine, or -1.
	Spine []int32
	// Pumping marks the productions that occur in some pump, on its spine or in a side tree.
	Pumping []bool
}

// Component is a pump component.
type Component struct {
	// Members starts with the root, and is in the order of From: parents first.
	Members []ir.Nonterminal
	// Back lists the members in the order of To: nearest to the root first.
	Back  []ir.Nonterminal
	Edges []Edge
}

// Root returns the nonterminal that stands for the component.
func (c *Component) Root() ir.Nonterminal { return c.Members[0] }

// Head returns the nonterminal that e leaves.
func (s *Structure) Head(e Edge) ir.Nonterminal { return s.Grammar.Productions[e.Production].Head }

// Target returns the nonterminal that e enters.
func (s *Structure) Target(e Edge) ir.Nonterminal {
	return s.Grammar.Productions[e.Production].Body[e.At].Nonterminal()
}

// Productive reports whether x derives a word.
func (s *Structure) Productive(x ir.Nonterminal) bool { return s.First[x] != ir.NoProduction }

// Leaves returns the roots of the components that occur in no side tree. With
// these as leaves, every nonterminal of a pump derives something by Pumping productions.
func (s *Structure) Leaves() []ir.Nonterminal {
	var leaves []ir.Nonterminal
	for _, c := range s.Components {
		if s.Side[c.Root()] == NoEdge {
			leaves = append(leaves, c.Root())
		}
	}
	return leaves
}

// Analyze finds the pump structure of the productions marked in keep; nil marks all.
// It takes linear time.
func Analyze(g *ir.CFG, keep []bool) *Structure {
	s := &Structure{Grammar: g}
	s.First, s.Order = g.Productive(keep)
	usable := make([]Edge, 0, len(g.Productions))
	complete := make([]bool, len(g.Productions)) // all children derive words
	for id, p := range g.Productions {
		if keep != nil && !keep[id] {
			continue
		}
		stuck := 0
		for _, x := range p.Children() {
			if !s.Productive(x) {
				stuck++
			}
		}
		complete[id] = stuck == 0
		for i, x := range p.Children() {
			if stuck == 0 || stuck == 1 && !s.Productive(x) {
				usable = append(usable, Edge{ir.ProductionID(id), int32(i)})
			}
		}
	}
	s.findComponents(usable)
	s.findSides(complete)
	return s
}

func (s *Structure) findComponents(usable []Edge) {
	n := s.Grammar.Nonterminals
	of, count := graph.Components(graph.Group(n, func(add func(ir.Nonterminal, ir.Nonterminal)) {
		for _, e := range usable {
			add(s.Head(e), s.Target(e))
		}
	}))
	inner := usable[:0]
	for _, e := range usable {
		if of[s.Head(e)] == of[s.Target(e)] {
			inner = append(inner, e)
		}
	}
	group := func(size int, key func(Edge) int32) graph.Lists[int32, int32] {
		return graph.Group(size, func(add func(int32, int32)) {
			for i, e := range inner {
				add(key(e), int32(i))
			}
		})
	}
	inside := group(count, func(e Edge) int32 { return int32(of[s.Head(e)]) })
	leaving := group(n, func(e Edge) int32 { return int32(s.Head(e)) })
	entering := group(n, func(e Edge) int32 { return int32(s.Target(e)) })
	search := func(root ir.Nonterminal, edges graph.Lists[int32, int32], next func(Edge) ir.Nonterminal, tree []Edge) []ir.Nonterminal {
		order := []ir.Nonterminal{root}
		for i := 0; i < len(order); i++ {
			for _, k := range edges.Of(int32(order[i])) {
				if x := next(inner[k]); x != root && tree[x] == NoEdge {
					tree[x], order = inner[k], append(order, x)
				}
			}
		}
		return order
	}
	s.Of, s.From, s.To = filled(n, int32(-1)), filled(n, NoEdge), filled(n, NoEdge)
	s.Spine = filled(len(s.Grammar.Productions), int32(-1))
	cyclic := 0
	for k := range int32(count) {
		cyclic += min(len(inside.Of(k)), 1)
	}
	s.Components = slices.Grow(s.Components, cyclic)
	// A production with a stuck child has no usable edge to its sides, so the
	// order of the components is right only among the productive ones. The
	// others are no one's sides, and can all come last.
	for _, productive := range []bool{true, false} {
		for k := range int32(count) {
			edges := inside.Of(k)
			if len(edges) == 0 || s.Productive(s.Head(inner[edges[0]])) != productive {
				continue
			}
			root := s.Head(inner[edges[0]])
			c := Component{search(root, leaving, s.Target, s.From), search(root, entering, s.Head, s.To), make([]Edge, len(edges))}
			for i, e := range edges {
				c.Edges[i], s.Spine[inner[e].Production] = inner[e], inner[e].At
			}
			for _, x := range c.Members {
				s.Of[x] = int32(len(s.Components))
			}
			s.Components = append(s.Components, c)
		}
	}
}

func (s *Structure) findSides(complete []bool) {
	g := s.Grammar
	s.Side, s.Pumping = filled(g.Nonterminals, NoEdge), make([]bool, len(g.Productions))
	use := func(id ir.ProductionID, spine int32) {
		s.Pumping[id] = true
		for i, x := range g.Productions[id].Children() {
			if int32(i) != spine && s.Side[x] == NoEdge {
				s.Side[x], s.SideOrder = Edge{id, int32(i)}, append(s.SideOrder, x)
			}
		}
	}
	for _, c := range s.Components {
		for _, e := range c.Edges {
			use(e.Production, e.At)
		}
	}
	if len(s.SideOrder) == 0 {
		return
	}
	byHead := g.ByHead()
	for i := 0; i < len(s.SideOrder); i++ {
		for _, id := range byHead.Of(s.SideOrder[i]) {
			if complete[id] {
				use(id, -1)
			}
		}
	}
}

func filled[T int32 | Edge](n int, value T) []T {
	out := make([]T, n)
	for i := range out {
		out[i] = value
	}
	return out
}
