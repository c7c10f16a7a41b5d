package draw

import (
	"cmp"
	"fmt"
	"html"
	"math"
	"slices"
	"strings"
)

const (
	margin      = 16.0
	panelGap    = 28.0
	rowWidth    = 880.0 // small panels share a row up to this width
	arrowLength = 9.0
)

// canvas collects SVG elements.
type canvas struct{ strings.Builder }

// SVG returns the picture as an svg element, which can stand alone or inside an HTML page.
func (p *Picture) SVG() string {
	var c canvas
	at, right, bottom := point{margin, margin}, 0.0, margin
	for _, panel := range p.panels {
		l := layOut(panel)
		w, heading := max(l.width, textWidth(panel.title)), 0.0
		if at.x > margin && at.x+w > rowWidth {
			at = point{margin, bottom + panelGap}
		}
		if panel.title != "" {
			heading = 2 * lineHeight
			fmt.Fprintf(&c, `<rect x="%.1f" y="%.1f" width="%.1f" height="%.1f" rx="6" fill="none" stroke="#e2e8f0"/>`+"\n", at.x-8, at.y-8, w+16, heading+l.height+16)
			c.text(point{at.x, at.y}, `font-weight="bold"`, line{text: panel.title})
		}
		fmt.Fprintf(&c, `<g transform="translate(%.1f %.1f)">`+"\n", at.x, at.y+heading)
		c.panel(panel, l)
		c.WriteString("</g>\n")
		right, bottom = max(right, at.x+w), max(bottom, at.y+heading+l.height)
		at.x += w + panelGap
	}
	if at = (point{margin, bottom + margin}); p.legend != nil {
		for _, entry := range p.legend {
			c.arrow(point{at.x, at.y + lineHeight/2}, "", point{at.x + 28, at.y + lineHeight/2}, point{1, 0}, entry.mark)
			c.text(point{at.x + 36, at.y}, "", entry)
			right = max(right, at.x+36+textWidth(entry.text))
			at.x += 36 + textWidth(entry.text) + panelGap
		}
		bottom, at = at.y+lineHeight, point{margin, at.y + lineHeight + 4}
	}
	for _, note := range p.notes {
		c.text(at, "", line{text: note})
		at.y += lineHeight
		right, bottom = max(right, margin+textWidth(note)), at.y
	}
	return fmt.Sprintf(`<svg xmlns="http://www.w3.org/2000/svg" width="%.0f" height="%.0f" viewBox="0 0 %.0[1]f %.0[2]f" role="img" `+
		`font-family="ui-monospace, Menlo, Consolas, 'DejaVu Sans Mono', monospace" font-size="12">`+
		"\n<title>%[3]s</title>\n"+`<rect width="100%%" height="100%%" fill="white"/>`+"\n%s</svg>\n",
		right+margin, bottom+margin, html.EscapeString(p.title), c.String())
}

// text writes lines downwards from a point on their top edge.
func (c *canvas) text(at point, attributes string, lines ...line) {
	for i, l := range lines {
		ink, style := "#0f172a", ""
		if l.mark == onBoth {
			style = ` style="stroke:` + ground + `;stroke-width:4;stroke-linejoin:round;paint-order:stroke"`
		}
		if l.mark != unmarked {
			ink = inks[l.mark]
		}
		fmt.Fprintf(c, `<text x="%.1f" y="%.1f" fill="%s" %s%s>%s</text>`+"\n",
			at.x, at.y+lineHeight*float64(i+1)-4, ink, attributes, style, html.EscapeString(l.text))
	}
}

const (
	centred = `text-anchor="middle"`
	haloed  = centred + ` stroke="white" stroke-width="3" paint-order="stroke"` // stays readable over a line
)

// arrow draws a path from a point through some curves, then straight on in the given direction to an arrowhead at tip.
func (c *canvas) arrow(from point, curves string, tip, direction point, m mark) {
	base := tip.plus(direction, -arrowLength)
	across := point{-direction.y, direction.x}
	stroke := func(ink string, width float64) {
		fmt.Fprintf(c, `<path d="M%v%s L%v" fill="none" stroke="%s" stroke-width="%g"/>`, from, curves, base, ink, width)
	}
	if m == onBoth {
		stroke(ground, 7)
	}
	stroke(inks[m], pens[m])
	fmt.Fprintf(c, `<path d="M%v L%v L%vZ" fill="%s"/>`+"\n", tip, base.plus(across, 3+pens[m]/2), base.plus(across, -3-pens[m]/2), inks[m])
}

func (p point) plus(direction point, length float64) point {
	return point{p.x + length*direction.x, p.y + length*direction.y}
}

func (p point) String() string { return fmt.Sprintf("%.1f %.1f", p.x, p.y) }

func (c *canvas) panel(p panel, l *layout) {
	start := l.nodes[p.start]
	w, _ := p.nodes[p.start].size()
	c.arrow(point{start.x - w/2 - startLength, start.y}, "", point{start.x - w/2, start.y}, point{1, 0}, unmarked)
	for _, m := range []mark{unmarked, onPump, onBoth, onRun} { // the run on top
		for i, e := range p.edges {
			switch {
			case e.mark != m:
			case e.from == e.to:
				c.loop(p.nodes[e.from], l.nodes[e.from], e)
			default:
				c.edge(p, l, i)
			}
		}
	}
	for i, e := range p.edges {
		if at := l.labels[i]; at != nil {
			c.text(point{at.x, at.y - at.above}, haloed, e.lines...)
		}
	}
	for i, n := range p.nodes {
		c.node(n, l.nodes[i].point)
	}
}

func (c *canvas) node(n node, at point) {
	w, h := n.size()
	radius := stateHeight / 2
	if n.box {
		radius = 7
	}
	outline := func(inset float64) {
		fmt.Fprintf(c, `<rect x="%.1f" y="%.1f" width="%.1f" height="%.1f" rx="%.1f" fill="%s" stroke="%s" stroke-width="1.3"/>`+"\n",
			at.x-w/2+inset, at.y-h/2+inset, w-2*inset, h-2*inset, radius-inset, fills[n.mark], inks[n.mark])
	}
	if outline(0); n.final {
		outline(3.5)
	}
	if !n.box {
		c.text(point{at.x, at.y - lineHeight/2}, centred, line{text: n.name})
		return
	}
	corner := point{at.x - w/2 + boxPadding, at.y - h/2 + boxPadding}
	c.text(corner, `font-weight="bold"`, line{text: n.name})
	c.text(point{corner.x, corner.y + lineHeight}, "", n.lines...)
}

// loop draws an edge from a node to itself above the node.
func (c *canvas) loop(n node, at *slot, e edge) {
	_, h := n.size()
	top := at.y - h/2
	if !n.box {
		top += 2.5 // where the circle is, eight pixels off its middle
	}
	tip, direction := point{at.x + 8, top}, point{-0.32, 0.95}
	base := tip.plus(direction, -arrowLength)
	curve := fmt.Sprintf(" C%v %v %v", point{at.x - 24, top - 36}, base.plus(direction, -28), base)
	c.arrow(point{at.x - 8, top}, curve, tip, direction, e.mark)
	c.text(point{at.x, at.y - at.above}, haloed, e.lines...)
}

// edge draws an edge that runs level through each column and curves between them.
func (c *canvas) edge(p panel, l *layout, i int) {
	e, route := p.edges[i], l.routes[i]
	ahead := point{math.Copysign(1, route[1].x-route[0].x), 0}
	from, out := port(p.nodes[e.from], route[0], route[1])
	tip, back := port(p.nodes[e.to], route[len(route)-1], route[len(route)-2])
	var curves strings.Builder
	at, heading := from, out
	curveTo := func(to, arriving point) {
		reach := math.Abs(to.x-at.x) / 2
		fmt.Fprintf(&curves, " C%v %v %v", at.plus(heading, reach), to.plus(arriving, -reach), to)
		at, heading = to, arriving
	}
	// Near a node, an edge keeps clear of the labels of its loops and of wider nodes in its column.
	clearing := func(node *slot, port, outwards point) (point, bool) {
		x := node.x + math.Copysign(l.columnWidths[node.column]/2, outwards.x)
		return point{x, port.y + 14*outwards.y}, math.Abs(x-port.x) > columnGap
	}
	if via, needed := clearing(route[0], from, out); needed {
		curveTo(via, ahead)
	}
	for _, s := range route[1 : len(route)-1] {
		half := l.columnWidths[s.column] / 2
		curveTo(s.plus(ahead, -half), ahead)
		at = s.plus(ahead, half)
		fmt.Fprintf(&curves, " L%v", at)
	}
	if via, needed := clearing(route[len(route)-1], tip, back); needed {
		curveTo(via, ahead)
	}
	in := point{-back.x, -back.y}
	curveTo(tip.plus(back, arrowLength), in)
	c.arrow(from, curves.String(), tip, in, e.mark)
}

// port returns where the edge to a neighbouring slot meets a node's outline, and its direction from there.
// The edges on one side fan out in the order of their slots, so that no two arrowheads cover each other.
func port(n node, at, neighbour *slot) (on, outwards point) {
	side, sign := at.neighbours[0], -1.0
	if neighbour.column > at.column {
		side, sign = at.neighbours[1], 1
	}
	side = slices.SortedFunc(slices.Values(side), func(a, b *slot) int { return cmp.Compare(a.y, b.y) })
	place := float64(slices.Index(side, neighbour)) - float64(len(side)-1)/2
	w, h := n.size()
	if n.box {
		return point{at.x + sign*w/2, at.y + place*min(14, (h-12)/float64(len(side)))}, point{sign, 0}
	}
	angle := place * min(0.62, 2.3/float64(len(side)))
	if len(side) == 1 {
		angle = max(-0.7, min(0.7, (neighbour.y-at.y)/60))
	}
	outwards = point{sign * math.Cos(angle), math.Sin(angle)}
	return point{at.x + sign*(w-h)/2, at.y}.plus(outwards, h/2), outwards
}
