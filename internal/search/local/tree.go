package local

import (
	"slices"

	"github.com/zpump/zpump/ir"
)

// nodeID is an index into tree.nodes. Node 0 stands above the root.
type nodeID int32

type node struct {
	production ir.ProductionID
	parent     nodeID
	children   []nodeID
	place      int32 // in tree.live
}

// tree is a derivation tree whose parts can be replaced.
type tree struct {
	nodes []node
	live  []nodeID
	free  []nodeID
}

// rewrite replaces a connected part of the tree by another one with the same nonterminal
// at its top. The subtrees that hung from the old part hang from the new one.
type rewrite struct {
	top     nodeID
	removed []nodeID
	kept    []nodeID
	added   []piece // in preorder
}

// piece is a production or, if that is ir.NoProduction, a kept subtree.
type piece struct {
	production ir.ProductionID
	subtree    nodeID
}

// overlaps reports whether other cannot be applied after r.
func (r *rewrite) overlaps(other *rewrite) bool {
	gone := func(n nodeID) bool { return n == r.top || slices.Contains(r.removed, n) }
	return slices.ContainsFunc(other.removed, gone) || slices.ContainsFunc(other.kept, gone)
}

func (s *Search) apply(r *rewrite) {
	t, parent := &s.tree, s.nodes[r.top].parent
	slot := slices.Index(t.nodes[parent].children, r.top)
	for _, n := range r.removed {
		last := t.live[len(t.live)-1]
		t.live[t.nodes[n].place], t.nodes[last].place = last, t.nodes[n].place
		t.live, t.free = t.live[:len(t.live)-1], append(t.free, n)
	}
	top, _ := s.build(parent, r.added)
	t.nodes[parent].children[slot] = top
}

// build makes the subtree with which some pieces start, and returns the rest.
func (s *Search) build(parent nodeID, pieces []piece) (nodeID, []piece) {
	t, first := &s.tree, pieces[0]
	if pieces = pieces[1:]; first.production == ir.NoProduction {
		t.nodes[first.subtree].parent = parent
		return first.subtree, pieces
	}
	if len(t.free) == 0 {
		t.free, t.nodes = append(t.free, nodeID(len(t.nodes))), append(t.nodes, node{})
	}
	n := t.free[len(t.free)-1]
	t.nodes[n] = node{first.production, parent, t.nodes[n].children[:0], int32(len(t.live))}
	t.free, t.live = t.free[:len(t.free)-1], append(t.live, n)
	for range s.children.Of(first.production) {
		var child nodeID
		child, pieces = s.build(n, pieces)
		t.nodes[n].children = append(t.nodes[n].children, child)
	}
	return n, pieces
}

// cut chooses the part that r removes: up to size nodes from top down.
func (s *Search) cut(r *rewrite, top nodeID, size int) {
	r.top, r.removed, r.kept = top, r.removed[:0], append(r.kept[:0], top)
	for len(r.kept) > 0 && len(r.removed) < size {
		i := s.below(len(r.kept))
		n := r.kept[i]
		r.kept[i] = r.kept[len(r.kept)-1]
		r.removed, r.kept = append(r.removed, n), append(r.kept[:len(r.kept)-1], s.nodes[n].children...)
	}
	s.work += 4 + 2*len(r.removed)
}

func (s *Search) head(n nodeID) ir.Nonterminal { return s.heads[s.nodes[n].production] }

// grow chooses at random the part that r adds. It fails if that grows too large, or leaves a kept subtree out.
func (s *Search) grow(r *rewrite) bool {
	size := largestPart + 1
	r.added, s.open, s.loose = r.added[:0], append(s.open[:0], s.head(r.top)), append(s.loose[:0], r.kept...)
	for len(s.open) > 0 {
		x := s.open[len(s.open)-1]
		s.open, s.work = s.open[:len(s.open)-1], s.work+4
		if i := slices.IndexFunc(s.loose, func(n nodeID) bool { return s.head(n) == x }); i >= 0 && len(r.added)+len(r.removed) > 0 {
			r.added, s.loose = append(r.added, piece{ir.NoProduction, s.loose[i]}), slices.Delete(s.loose, i, i+1)
			continue
		}
		if size--; size < 0 {
			return false
		}
		choices := s.byHead.Of(x)
		id := choices[s.below(len(choices))]
		if len(s.loose) == 0 && len(r.added) > 0 && s.below(2) == 0 {
			id = s.lowest[x]
		}
		r.added = append(r.added, piece{production: id})
		for _, child := range slices.Backward(s.children.Of(id)) {
			s.open = append(s.open, child)
		}
	}
	return len(s.loose) == 0
}
