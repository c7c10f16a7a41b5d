package parsetree

import (
	"cmp"
	"errors"
	"slices"

	"github.com/zpump/zpump/internal/base/graph"
	"github.com/zpump/zpump/ir"
)

var errUnbalanced = errors.New("the production counts break the flow equations")

// ErrUnreachable is the error for counts or pumps that are not connected to the derivation.
var ErrUnreachable = errors.New("the production counts use a nonterminal that the derivation does not reach")

// node is a nonterminal that some counts mention, numbered from 0.
type node int32

const noNode node = -1

// support is the part of a grammar that some counts use.
type support struct {
	names []ir.Nonterminal // by node
	nodes map[ir.Nonterminal]node
	// sorted has the components in topological order, each breadth first, so
	// that a node comes after the head of its entry.
	sorted    []node
	component []graph.Component // by node
	// entry is the occurrence by which each node is first reached; its term is -1 for a root.
	entry []occurrence
}

// occurrence is a position in the body of the production that a term of the counts names.
type occurrence struct{ term, at int32 }

// newSupport searches the productions in x from each root in turn. The roots must reach them all.
func newSupport(g *ir.Grammar, x ir.Counts, roots []ir.Nonterminal) (*support, error) {
	if !x.Valid(len(g.Productions)) {
		return nil, errUnbalanced
	}
	s := &support{nodes: make(map[ir.Nonterminal]node, len(x))}
	s.number(roots[0])
	heads := make([]node, len(x))
	var edges [][2]node
	for i, t := range x {
		if t.Coef.Sign() < 0 {
			return nil, errUnbalanced
		}
		p := g.Productions[t.At]
		heads[i] = s.number(p.Head)
		for _, child := range p.Children() {
			edges = append(edges, [2]node{heads[i], s.number(child)})
		}
	}
	terms := graph.Group(len(s.names), func(add func(node, int32)) {
		for i, head := range heads {
			add(head, int32(i))
		}
	})
	s.entry = make([]occurrence, len(s.names))
	seen := make([]bool, len(s.names))
	reach := func(a ir.Nonterminal, by occurrence) {
		if v, ok := s.nodes[a]; ok && !seen[v] {
			seen[v], s.entry[v], s.sorted = true, by, append(s.sorted, v)
		}
	}
	next := 0
	for _, root := range roots {
		for reach(root, occurrence{term: -1}); next < len(s.sorted); next++ {
			for _, term := range terms.Of(s.sorted[next]) {
				for at, child := range g.Productions[x[term].At].Children() {
					reach(child, occurrence{term, int32(at)})
				}
			}
		}
	}
	if len(s.sorted) < len(s.names) {
		return nil, ErrUnreachable
	}
	s.component, _ = graph.Components(graph.Group(len(s.names), func(add func(node, node)) {
		for _, e := range edges {
			add(e[0], e[1])
		}
	}))
	slices.SortStableFunc(s.sorted, func(a, b node) int { return cmp.Compare(s.component[b], s.component[a]) })
	return s, nil
}

func (s *support) number(a ir.Nonterminal) node {
	v, ok := s.nodes[a]
	if !ok {
		v = node(len(s.names))
		s.nodes[a], s.names = v, append(s.names, a)
	}
	return v
}

// order returns the nonterminals in the order of sorted.
func (s *support) order() []ir.Nonterminal {
	out := make([]ir.Nonterminal, len(s.sorted))
	for i, v := range s.sorted {
		out[i] = s.names[v]
	}
	return out
}
