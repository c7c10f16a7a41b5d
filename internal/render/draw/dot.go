package draw

import (
	"fmt"
	"html"
	"strings"
)

// The colours differ in lightness too, so that they survive colour blindness and grey print.
// What has both marks is drawn in the run's ink, on a wider ground in the colour of pumps.
var (
	inks  = [...]string{unmarked: "#475569", onRun: "#1d4ed8", onPump: "#c2410c", onBoth: "#1d4ed8"}
	fills = [...]string{unmarked: "#f8fafc", onRun: "#dbeafe", onPump: "#ffedd5", onBoth: "#ffedd5"}
	pens  = [...]float64{unmarked: 1.2, onRun: 2, onPump: 2.8, onBoth: 2}
)

const ground = "#fed7aa"

// DOT returns the picture in Graphviz's language.
func (p *Picture) DOT() string {
	var b strings.Builder
	caption := append([]line{{text: p.title}}, p.legend...)
	for _, note := range p.notes {
		caption = append(caption, line{text: note})
	}
	fmt.Fprintf(&b, "digraph model {\n  rankdir=LR\n  label=%s\n", dotLabel(caption))
	for _, part := range []string{"graph", "node", "edge"} {
		fmt.Fprintf(&b, "  %s [fontname=monospace, fontsize=11]\n", part)
	}
	for i, panel := range p.panels {
		if panel.title != "" {
			fmt.Fprintf(&b, "  subgraph cluster%d {\n  label=%s\n", i, dotLabel([]line{{text: panel.title}}))
		}
		fmt.Fprintf(&b, "  start%d [shape=point]\n  start%[1]d -> n%[1]d_%d\n", i, panel.start)
		for j, n := range panel.nodes {
			shape, style, rings := "oval", "filled", 1
			if n.box {
				shape, style = "box", `"filled,rounded"`
			}
			if n.final {
				rings = 2
			}
			fmt.Fprintf(&b, "  n%d_%d [label=%s, shape=%s, style=%s, peripheries=%d, color=%q, fillcolor=%q]\n",
				i, j, dotLabel(append([]line{{text: n.name}}, n.lines...)), shape, style, rings, inks[n.mark], fills[n.mark])
		}
		for _, e := range panel.edges {
			ink := inks[e.mark]
			if e.mark == onBoth {
				ink = inks[onRun] + ":" + inks[onPump] // Graphviz draws these side by side
			}
			fmt.Fprintf(&b, "  n%d_%d -> n%[1]d_%[3]d [label=%s, color=%q, penwidth=%g]\n", i, e.from, e.to, dotLabel(e.lines), ink, pens[e.mark])
		}
		if panel.title != "" {
			b.WriteString("  }\n")
		}
	}
	return b.String() + "}\n"
}

// dotLabel returns an HTML-like label, which can colour each line. Graphviz
// expands \N and the like even there, so backslashes are doubled.
func dotLabel(lines []line) string {
	var parts []string
	for _, l := range lines {
		part := strings.ReplaceAll(html.EscapeString(l.text), `\`, `\\`)
		if l.mark != unmarked {
			part = fmt.Sprintf("<font color=%q>%s</font>", inks[l.mark], part)
		}
		if l.mark == onBoth {
			part += fmt.Sprintf("<font color=%q> ↻</font>", inks[onPump])
		}
		parts = append(parts, part)
	}
	if label := strings.Join(parts, "<br/>"); label != "" {
		return "<" + label + ">"
	}
	return `""`
}
