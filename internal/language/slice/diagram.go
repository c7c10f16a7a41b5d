package slice

import (
	"context"
	"slices"

	"github.com/zpump/zpump/internal/base/work"
	"github.com/zpump/zpump/internal/num"
	"github.com/zpump/zpump/ir"
)

// Node is a set of words of one length. In one diagram, equal sets are the same node.
type Node int32

// The nodes that have no edges.
const (
	Empty Node = iota // has no word
	Unit              // has the empty word
)

// Edge says that each letter from Lo to Hi is followed by the words of To.
type Edge struct {
	Lo, Hi ir.Letter
	To     Node
}

// Diagram holds nodes over one alphabet. It keeps the first limit or cancellation that
// it meets. The nodes returned before then stay valid, and later ones are worthless.
type Diagram struct {
	alphabet ir.Alphabet
	before   []int // by letter: the characters and names in the classes before it
	size     *work.Total

	edges  []Edge // those of node n are edges[start[n]:start[n+1]]
	start  []int
	unique []Node // an open hash table of the nodes that have edges; Empty marks a free place
	memo   []memo // a hash table of recent results, in which a clash overwrites
	stack  []Edge // of the nodes that are being built

	counts    []num.Int // by node; zero until counted
	countBits int
}

// memo is the result of an operation. Union has its operands in rising order, and concat has the first negated.
type memo struct{ a, b, result Node }

const (
	firstTable = 64
	// edgesPerNode is how many edges weigh as much as a node against the size limit.
	edgesPerNode = 4
)

// NewDiagram returns a diagram that builds under ctx and its limits.
func NewDiagram(ctx context.Context, alphabet ir.Alphabet) *Diagram {
	d := &Diagram{alphabet: alphabet, before: make([]int, len(alphabet)+1), size: work.NewTotal(ctx, "nodes for the words of one length"),
		start: []int{0, 0, 0}, unique: make([]Node, firstTable), memo: make([]memo, firstTable), counts: []num.Int{Unit: num.One}}
	for a, class := range alphabet {
		d.before[a+1] = d.before[a] + class.Size()
	}
	return d
}

// Err returns the limit or cancellation that has stopped the diagram, or nil.
func (d *Diagram) Err() error { return d.size.Err() }

// Slice returns the slice of a node whose words have the given length.
func (d *Diagram) Slice(n Node, length int) Slice { return Slice{length, d, n} }

// Node returns the node with these edges, which must be sorted and disjoint, and lead to words of one length.
func (d *Diagram) Node(edges []Edge) Node {
	base := len(d.stack)
	for _, e := range edges {
		d.push(base, e)
	}
	return d.pop(base)
}

func (d *Diagram) len() int { return len(d.start) - 1 }

func (d *Diagram) edgesOf(n Node) []Edge { return d.edges[d.start[n]:d.start[n+1]] }

// edgeFrom returns the first edge of n that has letter or a later one.
func (d *Diagram) edgeFrom(n Node, letter ir.Letter) (Edge, bool) {
	edges := d.edgesOf(n)
	i, _ := slices.BinarySearchFunc(edges, letter, func(e Edge, a ir.Letter) int { return int(e.Hi - a) })
	if i == len(edges) {
		return Edge{}, false
	}
	return edges[i], true
}

func (d *Diagram) after(n Node, letter ir.Letter) Node {
	if e, ok := d.edgeFrom(n, letter); ok && e.Lo <= letter {
		return e.To
	}
	return Empty
}

// push adds an edge to the node whose edges start at base on the stack.
// It keeps ranges as wide as they can be, so that a set has only one form.
func (d *Diagram) push(base int, e Edge) {
	switch last := len(d.stack) - 1; {
	case e.To == Empty:
	case last >= base && d.stack[last].To == e.To && d.stack[last].Hi+1 == e.Lo:
		d.stack[last].Hi = e.Hi
	default:
		d.stack = append(d.stack, e)
	}
}

// pop takes the edges from base on off the stack, and returns their node.
func (d *Diagram) pop(base int) Node {
	edges := d.stack[base:]
	if d.stack = d.stack[:base]; len(edges) == 0 {
		return Empty
	}
	place := d.find(edges)
	if *place != Empty {
		return *place
	}
	if !d.size.Grow(1 + len(edges)/edgesPerNode) {
		return Empty
	}
	n := Node(d.len())
	*place, d.edges = n, append(d.edges, edges...)
	if d.start = append(d.start, len(d.edges)); 2*d.len() > len(d.unique) {
		d.unique = make([]Node, 2*len(d.unique))
		for old := Unit + 1; old <= n; old++ {
			*d.find(d.edgesOf(old)) = old
		}
		d.growMemo()
	}
	return n
}

func mix(hash uint64, a, b int32) uint64 {
	hash = (hash ^ uint64(uint32(a))<<32 ^ uint64(uint32(b))) * 0x9E3779B97F4A7C15
	return hash ^ hash>>32
}

// find returns the place in the unique table that has, or is to have, the node with these edges.
func (d *Diagram) find(edges []Edge) *Node {
	var hash uint64
	for _, e := range edges {
		hash = mix(hash, int32(e.Lo<<16^e.Hi), int32(e.To))
	}
	for mask := uint64(len(d.unique) - 1); ; hash++ {
		if place := &d.unique[hash&mask]; *place == Empty || slices.Equal(d.edgesOf(*place), edges) {
			return place
		}
	}
}

func (d *Diagram) memoOf(a, b Node) *memo {
	return &d.memo[mix(0, int32(a), int32(b))&uint64(len(d.memo)-1)]
}

func (d *Diagram) growMemo() {
	old := d.memo
	d.memo = make([]memo, 2*len(d.unique))
	for _, m := range old {
		*d.memoOf(m.a, m.b) = m
	}
}

// union returns the words of a and of b, which have one length. Like concat, it recurses as deep as that.
func (d *Diagram) union(a, b Node) Node {
	if a, b = min(a, b), max(a, b); a == Empty || a == b || !d.size.Grow(0) {
		return b
	}
	if m := d.memoOf(a, b); m.a == a && m.b == b {
		return m.result
	}
	base, left, right := len(d.stack), d.edgesOf(a), d.edgesOf(b)
	for from := ir.Letter(0); len(left) > 0 || len(right) > 0; {
		if len(left) == 0 || len(right) > 0 && right[0].Lo < left[0].Lo {
			left, right = right, left
		}
		e := Edge{max(from, left[0].Lo), left[0].Hi, left[0].To}
		if len(right) > 0 && right[0].Lo > e.Lo {
			e.Hi = min(e.Hi, right[0].Lo-1)
		} else if len(right) > 0 {
			e.Hi, e.To = min(e.Hi, right[0].Hi), d.union(e.To, right[0].To)
			if right[0].Hi == e.Hi {
				right = right[1:]
			}
		}
		if left[0].Hi == e.Hi {
			left = left[1:]
		}
		d.push(base, e)
		from = e.Hi + 1
	}
	n := d.pop(base)
	*d.memoOf(a, b) = memo{a, b, n}
	return n
}

// unionAll joins nodes in pairs, which makes fewer nodes on the way than joining them one by one. It overwrites the list.
func (d *Diagram) unionAll(nodes []Node) Node {
	if len(nodes) == 0 {
		return Empty
	}
	for step := 1; step < len(nodes); step *= 2 {
		for i := 0; i+step < len(nodes); i += 2 * step {
			nodes[i] = d.union(nodes[i], nodes[i+step])
		}
	}
	return nodes[0]
}

// concat returns each word of a followed by each word of b. Neither is Empty.
func (d *Diagram) concat(a, b Node) Node {
	if a == Unit || b == Unit || !d.size.Grow(0) {
		return max(a, b)
	}
	if m := d.memoOf(-a, b); m.a == -a && m.b == b {
		return m.result
	}
	base := len(d.stack)
	for _, e := range d.edgesOf(a) {
		e.To = d.concat(e.To, b)
		d.push(base, e)
	}
	n := d.pop(base)
	*d.memoOf(-a, b) = memo{-a, b, n}
	return n
}
