package draw

import (
	"cmp"
	"slices"

	"golang.org/x/text/width"

	"github.com/zpump/zpump/internal/base/graph"
)

// Sizes are in pixels, for a monospaced font of 12 pixels.
const (
	charWidth   = 7.3
	lineHeight  = 15.0
	stateHeight = 36.0
	boxPadding  = 10.0
	loopHeight  = 30.0
	columnGap   = 30.0
	rowGap      = 14.0
	startLength = 26.0
)

type point struct{ x, y float64 }

// slot is a place in a column: for a node, for an edge's label, or for an edge that passes through.
type slot struct {
	point                // its centre
	width, above, below  float64
	column               int
	neighbours           [2][]*slot // in the columns to the left and to the right
	position, preference float64    // for ordering
}

// layout places a panel from left to right in the manner of Sugiyama, Tagawa
// and Toda. Nodes take the even columns, and edge labels the odd ones.
type layout struct {
	nodes         []*slot
	routes        [][]*slot // by edge, from its source to its target; nil for a loop
	labels        []*slot   // by edge; nil for a loop
	columns       [][]*slot
	columnWidths  []float64
	width, height float64
}

func layOut(p panel) *layout {
	l := &layout{routes: make([][]*slot, len(p.edges)), labels: make([]*slot, len(p.edges))}
	rank := ranks(p)
	for i, n := range p.nodes {
		w, h := n.size()
		l.nodes = append(l.nodes, l.add(2*rank[i], w, h/2, h/2))
	}
	for i, e := range p.edges {
		w, h := textSize(e.lines)
		from, to := l.nodes[e.from], l.nodes[e.to]
		if from == to {
			from.width, from.above = max(from.width, w), from.above+loopHeight+h
			continue
		}
		step := cmp.Compare(to.column, from.column)
		route := []*slot{from}
		for column := from.column + step; column != to.column; column += step {
			route = append(route, l.add(column, 0, 0, 0))
		}
		route = append(route, to)
		label := route[(len(route)-2)/2|1]
		label.width, label.above = w, h+2
		l.routes[i], l.labels[i] = route, label
		for j, next := range route[1:] {
			left, right := route[j], next
			if step < 0 {
				left, right = right, left
			}
			left.neighbours[1], right.neighbours[0] = append(left.neighbours[1], right), append(right.neighbours[0], left)
		}
	}
	l.order()
	l.placeRows()
	l.placeColumns()
	return l
}

func (l *layout) add(column int, width, above, below float64) *slot {
	for len(l.columns) <= column {
		l.columns = append(l.columns, nil)
	}
	s := &slot{column: column, width: width, above: above, below: below, position: float64(len(l.columns[column]))}
	l.columns[column] = append(l.columns[column], s)
	return s
}

// ranks numbers the nodes so that neighbours differ. In breadth-first order
// from the start, each takes the first rank after its parent's that no
// neighbour has. That keeps a picture far narrower than longest paths would.
// Edges between components still all point right.
func ranks(p panel) []int {
	const unranked = -1
	rank := slices.Repeat([]int{unranked}, len(p.nodes))
	successors := graph.Group(len(p.nodes), func(add func(from, to int32)) {
		for _, e := range p.edges {
			add(e.from, e.to)
		}
	})
	componentOf, _ := graph.Components(successors)
	var order []int32
	visit := func(v int32) {
		if !slices.Contains(order, v) {
			order = append(order, v)
		}
	}
	visit(p.start)
	for next := range p.nodes {
		for v := int32(0); next == len(order); v++ {
			visit(v)
		}
		for _, w := range successors.Of(order[next]) {
			visit(w)
		}
	}
	slices.SortStableFunc(order, func(v, w int32) int { return cmp.Compare(componentOf[w], componentOf[v]) })
	for _, v := range order {
		least, parent := 0, unranked
		var taken []int
		for _, e := range p.edges {
			switch {
			case e.from == v:
				taken = append(taken, rank[e.to])
			case e.to != v || rank[e.from] == unranked:
			case componentOf[e.from] != componentOf[v]:
				least = max(least, rank[e.from]+1)
			default:
				if taken = append(taken, rank[e.from]); parent == unranked || rank[e.from] < parent {
					parent = rank[e.from]
				}
			}
		}
		rank[v] = max(least, parent+1)
		for slices.Contains(taken, rank[v]) {
			rank[v]++
		}
	}
	return rank
}

// order sorts each column by where its neighbours are, sweeping to and fro, and keeps the order with the fewest crossings.
func (l *layout) order() {
	var best [][]*slot
	fewest := -1
	for sweep := range 16 {
		for _, column := range l.sweep(sweep) {
			for _, s := range column {
				s.preference = mean(s.neighbours[sweep%2], s.position, func(n *slot) float64 { return n.position })
			}
			slices.SortStableFunc(column, func(a, b *slot) int { return cmp.Compare(a.preference, b.preference) })
			for i, s := range column {
				s.position = float64(i) - float64(len(column)-1)/2
			}
		}
		if n := l.crossings(); fewest < 0 || n < fewest {
			fewest, best = n, nil
			for _, column := range l.columns {
				best = append(best, slices.Clone(column))
			}
		}
	}
	l.columns = best
}

// sweep lists the columns from the left if n is even, and else from the right.
func (l *layout) sweep(n int) [][]*slot {
	columns := slices.Clone(l.columns)
	if n%2 == 1 {
		slices.Reverse(columns)
	}
	return columns
}

func mean(slots []*slot, fallback float64, of func(*slot) float64) float64 {
	if len(slots) == 0 {
		return fallback
	}
	sum := 0.0
	for _, s := range slots {
		sum += of(s)
	}
	return sum / float64(len(slots))
}

func (l *layout) crossings() (n int) {
	for _, column := range l.columns {
		var ends []float64
		for _, s := range column {
			earlier := ends
			for _, right := range s.neighbours[1] {
				for _, end := range earlier {
					if end > right.position {
						n++
					}
				}
				ends = append(ends, right.position)
			}
		}
	}
	return n
}

// placeRows moves every slot towards its neighbours, as far as the others in its column allow.
func (l *layout) placeRows() {
	for sweep := range 60 {
		for _, column := range l.sweep(sweep) {
			for _, s := range column {
				s.preference = mean(slices.Concat(s.neighbours[:]...), s.y, func(n *slot) float64 { return n.y })
			}
			spread(column)
		}
	}
	all := slices.Concat(l.columns...)
	top := all[0].y
	for _, s := range all {
		top = min(top, s.y-s.above)
	}
	for _, s := range all {
		s.y -= top
		l.height = max(l.height, s.y+s.below)
	}
}

// spread puts a column's slots nearest to their preferences without overlap, by pooling adjacent violators.
func spread(column []*slot) {
	type pool struct{ sum, size float64 }
	var pools []pool
	offsets := make([]float64, len(column))
	for i, s := range column {
		if i > 0 {
			offsets[i] = offsets[i-1] + column[i-1].below + rowGap + s.above
		}
		p := pool{s.preference - offsets[i], 1}
		for n := len(pools); n > 0 && pools[n-1].sum/pools[n-1].size > p.sum/p.size; n-- {
			p, pools = pool{p.sum + pools[n-1].sum, p.size + pools[n-1].size}, pools[:n-1]
		}
		pools = append(pools, p)
	}
	i := 0
	for _, p := range pools {
		for range int(p.size) {
			column[i].y = p.sum/p.size + offsets[i]
			i++
		}
	}
}

// placeColumns leaves more room where edges are steep.
func (l *layout) placeColumns() {
	x := startLength
	for _, column := range l.columns {
		w, drop := 0.0, 0.0
		for _, s := range column {
			w = max(w, s.width)
			for _, right := range s.neighbours[1] {
				drop = max(drop, s.y-right.y, right.y-s.y)
			}
		}
		for _, s := range column {
			s.x = x + w/2
		}
		l.columnWidths, l.width = append(l.columnWidths, w), x+w
		x += w + max(columnGap, min(drop/3, 3*columnGap))
	}
}

func (n node) size() (w, h float64) {
	if !n.box {
		return max(stateHeight, textWidth(n.name)+2*boxPadding), stateHeight
	}
	w, h = textSize(n.lines)
	return max(w, textWidth(n.name)) + 2*boxPadding, h + lineHeight + 2*boxPadding
}

func textSize(lines []line) (w, h float64) {
	for _, l := range lines {
		w = max(w, textWidth(l.text))
	}
	return w, lineHeight * float64(len(lines))
}

func textWidth(s string) (w float64) {
	for _, r := range s {
		if w += charWidth; width.LookupRune(r).Kind() == width.EastAsianWide || width.LookupRune(r).Kind() == width.EastAsianFullwidth {
			w += charWidth
		}
	}
	return w
}
