package draw

import (
	"cmp"
	"slices"

	"github.com/zpump/zpump/internal/base/graph"
	"github.com/zpump/zpump/internal/base/text"
	"github.com/zpump/zpump/ir"
)

// maxBoxes is so small that all the edges between them still fit a panel.
const maxBoxes = 11

// summary draws a box for each strongly connected component, with its size and
// its marked rules. If there are too many, the largest keep their boxes and
// those between them, in topological order, share one.
func (g *source) summary() panel {
	componentOf, components := graph.Components(graph.Group(len(g.names), func(add func(from, to int32)) {
		for _, a := range g.arcs {
			add(a.from, a.to)
		}
	}))
	sizes := make([]int, components)
	for _, c := range componentOf {
		sizes[c]++
	}
	boxOf, boxes := share(sizes)
	type content struct {
		nodes, components, rules int
		sample                   string
		marked                   []ir.RuleID
	}
	contents := make([]content, boxes)
	for _, box := range boxOf {
		contents[box].components++
	}
	p := panel{nodes: make([]node, boxes), start: boxOf[componentOf[g.start]]}
	for q, name := range g.names {
		box := boxOf[componentOf[q]]
		if contents[box].nodes++; contents[box].nodes == 1 {
			contents[box].sample = shorten(text.Name(name))
		}
		p.nodes[box].final = p.nodes[box].final || g.final[q]
	}
	var between bundles
	for _, a := range g.arcs {
		from, to := boxOf[componentOf[a.from]], boxOf[componentOf[a.to]]
		g.touch(&p, from, to, a.rule)
		if c := &contents[from]; from != to {
			between.add(from, to, a.rule)
		} else if a.whole {
			if c.rules++; g.markOf[a.rule] != unmarked {
				c.marked = append(c.marked, a.rule)
			}
		}
	}
	for i, c := range contents {
		n := &p.nodes[i]
		n.box, n.name = true, c.sample
		if c.nodes > 1 {
			n.name += " and " + text.Count(c.nodes-1, "more "+g.nodeNoun)
		}
		size := text.Count(c.rules, g.ruleNoun)
		if c.components > 1 {
			size += ", " + text.Count(c.components, "component")
		}
		if c.rules > 0 || c.components > 1 {
			n.lines = append([]line{{text: size}}, g.lines(c.marked, maxBoxLines, g.ruleText)...)
		}
	}
	for _, b := range between.list {
		e := edge{from: b.from, to: b.to, mark: g.marks(b.rules)}
		e.lines = []line{{text.Count(len(b.rules), g.ruleNoun), e.mark}}
		p.edges = append(p.edges, e)
	}
	return p
}

// share gives each component one of at most maxBoxes boxes. A box holds consecutive components.
func share(sizes []int) (boxOf []int32, boxes int) {
	bySize := make([]int, len(sizes))
	for c := range bySize {
		bySize[c] = c
	}
	if len(sizes) > maxBoxes {
		bySize = slices.DeleteFunc(bySize, func(c int) bool { return sizes[c] == 1 })
		slices.SortStableFunc(bySize, func(a, b int) int { return cmp.Compare(sizes[b], sizes[a]) })
		// The first and the last component stand alone too, and each that does may split a row in two.
		bySize = append(bySize[:min(len(bySize), (maxBoxes-3)/2)], 0, len(sizes)-1)
	}
	boxOf = make([]int32, len(sizes))
	for c := 1; c < len(sizes); c++ {
		if boxOf[c] = boxOf[c-1]; slices.Contains(bySize, c) || slices.Contains(bySize, c-1) {
			boxOf[c]++
		}
	}
	return boxOf, int(boxOf[len(boxOf)-1]) + 1
}
