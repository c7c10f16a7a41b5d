// Package draw turns a model into a picture, and writes that as DOT or as SVG with its own layout.
package draw

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/zpump/zpump/frontend"
	"github.com/zpump/zpump/internal/base/text"
	"github.com/zpump/zpump/internal/explain"
	"github.com/zpump/zpump/ir"
)

// Past these sizes a picture can no longer be read, and is summarised.
const (
	maxNodes     = 32 // in one panel
	maxEdges     = 72 // in one panel, after parallel rules are merged
	maxPanels    = 24
	maxEdgeLines = 6
	maxBoxLines  = 12
	maxLineRunes = 48
)

// Marks names the rules to highlight.
type Marks struct {
	Run   []ir.RuleID // of a witness run
	Pumps []ir.RuleID // of cancelable pumps
}

// mark is how a part is highlighted. It is a set, since the run may go through a pump.
type mark uint8

const (
	unmarked mark = iota
	onRun
	onPump
	onBoth = onRun | onPump
)

// Picture is a model as graphs of bounded size. All its texts are printable.
type Picture struct {
	title  string
	panels []panel
	notes  []string
	legend []line // one for each mark in use
}

// panel is one automaton or one grammar.
type panel struct {
	title string
	nodes []node
	edges []edge
	start int32
}

// node is a state, or a box with lines: a nonterminal with its productions, or a summary of many nodes.
type node struct {
	name  string
	box   bool
	lines []line
	final bool
	mark  mark
}

// edge stands for all the rules from one node to another.
type edge struct {
	from, to int32
	lines    []line
	mark     mark
}

type line struct {
	text string
	mark mark
}

// Of returns the picture of a model as its file has it, with notes below. It takes time near linear in the model.
func Of(whole *ir.Model, title string, marks Marks, notes ...string) *Picture {
	p := &Picture{title: text.Printable(title), notes: notes}
	m, shownAs := explain.AsWritten(whole)
	markOf := p.index(m, marks, shownAs)
	if m.Kind.IsGrammar() {
		p.add("", grammarGraph(m, markOf))
		return p
	}
	if m.Kind != ir.KindIntersection {
		p.add("", automatonGraph(m, m.Automata[0], markOf))
		return p
	}
	for _, group := range m.Groups {
		for _, a := range m.Automata[group.First:group.End] {
			if len(p.panels) == maxPanels {
				p.notes = append(p.notes, fmt.Sprintf("Only the first %d of %d automata are shown.", maxPanels, len(m.Automata)))
				return p
			}
			p.add(fmt.Sprintf("%s in group %s", shorten(text.Name(a.Name)), shorten(text.Name(group.Name))), automatonGraph(m, a, markOf))
		}
	}
	return p
}

// index returns each rule's mark, and fills the legend.
func (p *Picture) index(m *ir.Model, marks Marks, shownAs func(ir.RuleID) ir.RuleID) []mark {
	markOf := make([]mark, max(len(m.Rules), len(m.Productions)))
	set := func(ids []ir.RuleID, to mark) {
		for _, id := range ids {
			if id = shownAs(id); id != ir.NoRule && int(id) < len(markOf) {
				markOf[id] |= to
			}
		}
	}
	set(marks.Run, onRun)
	set(marks.Pumps, onPump)
	pump := "pump"
	if len(m.Counters) > 0 {
		pump = "cancelable pump"
	}
	for _, entry := range []line{{"witness run", onRun}, {pump, onPump}} {
		if slices.ContainsFunc(markOf, func(m mark) bool { return m&entry.mark != 0 }) {
			p.legend = append(p.legend, entry)
		}
	}
	if slices.Contains(markOf, onBoth) {
		p.legend = append(p.legend, line{"both", onBoth})
	}
	return markOf
}

func (p *Picture) add(title string, g *source) {
	drawn, ok := g.inFull()
	if !ok {
		const note = "Summarised: a box is a strongly connected component, or several in a row."
		if drawn = g.summary(); !slices.Contains(p.notes, note) {
			p.notes = append(p.notes, note)
		}
	}
	drawn.title = title
	p.panels = append(p.panels, drawn)
}

// source is an automaton or a grammar, seen as a graph of any size.
type source struct {
	model              *ir.Model
	grammar            bool
	nodeNoun, ruleNoun string
	names              []string
	start              int32
	final              []bool
	arcs               []arc
	markOf             []mark
}

// arc is a transition, or a production from its head to one of its children.
type arc struct {
	from, to int32
	rule     ir.RuleID
	// whole is set on one arc of each rule. For a production, that arc is an extra one from the head to itself.
	whole bool
}

func automatonGraph(m *ir.Model, a ir.Automaton, markOf []mark) *source {
	g := &source{model: m, nodeNoun: "state", ruleNoun: "transition", names: a.States, start: int32(a.Start), markOf: markOf}
	g.final = make([]bool, len(a.States))
	for _, q := range a.Final {
		g.final[q] = true
	}
	for id := a.First; id < a.End; id++ {
		g.arcs = append(g.arcs, arc{int32(m.Rules[id].From), int32(m.Rules[id].To), id, true})
	}
	return g
}

func grammarGraph(m *ir.Model, markOf []mark) *source {
	g := &source{model: m, grammar: true, nodeNoun: "nonterminal", ruleNoun: "production", names: m.Nonterminals, start: int32(m.Start), markOf: markOf}
	g.final = make([]bool, len(m.Nonterminals))
	for id, p := range m.Productions {
		g.arcs = append(g.arcs, arc{int32(p.Head), int32(p.Head), ir.RuleID(id), true})
		for _, child := range p.Children() {
			g.arcs = append(g.arcs, arc{int32(p.Head), int32(child), ir.RuleID(id), false})
		}
	}
	return g
}

// inFull draws every node, unless there is too much.
func (g *source) inFull() (panel, bool) {
	if len(g.names) > maxNodes {
		return panel{}, false
	}
	p := panel{start: g.start}
	inside := make([][]ir.RuleID, len(g.names))
	var between bundles
	for q, name := range g.names {
		p.nodes = append(p.nodes, node{name: shorten(text.Name(name)), box: g.grammar, final: g.final[q]})
	}
	for _, a := range g.arcs {
		g.touch(&p, a.from, a.to, a.rule)
		if g.grammar && a.whole {
			inside[a.from] = append(inside[a.from], a.rule)
		} else {
			between.add(a.from, a.to, a.rule)
		}
	}
	if len(between.list) > maxEdges {
		return panel{}, false
	}
	for q, rules := range inside {
		p.nodes[q].lines = g.lines(rules, maxBoxLines, g.label)
	}
	for _, b := range between.list {
		e := edge{from: b.from, to: b.to, mark: g.marks(b.rules)}
		if !g.grammar {
			e.lines = g.lines(b.rules, maxEdgeLines, g.label)
		}
		p.edges = append(p.edges, e)
	}
	return p, true
}

// touch gives two nodes the mark of a rule between them.
func (g *source) touch(p *panel, from, to int32, rule ir.RuleID) {
	p.nodes[from].mark |= g.markOf[rule]
	p.nodes[to].mark |= g.markOf[rule]
}

func (g *source) marks(rules []ir.RuleID) (all mark) {
	for _, id := range rules {
		all |= g.markOf[id]
	}
	return all
}

// lines shows rules in at most so many lines. If some must be left out, the marked ones stay.
func (g *source) lines(rules []ir.RuleID, most int, label func(ir.RuleID) string) []line {
	hidden := 0
	if len(rules) > most {
		slices.SortStableFunc(rules, func(a, b ir.RuleID) int { return cmp.Compare(g.markOf[b], g.markOf[a]) })
		rules, hidden = rules[:most-1], len(rules)-(most-1)
	}
	var lines []line
	for _, id := range rules {
		lines = append(lines, line{shorten(label(id)), g.markOf[id]})
	}
	if hidden > 0 {
		lines = append(lines, line{text: fmt.Sprintf("… and %d more", hidden)})
	}
	return lines
}

func (g *source) ruleText(id ir.RuleID) string { return frontend.RuleText(g.model, id) }

// label is a rule's text without the nodes that the picture shows anyway.
func (g *source) label(id ir.RuleID) string {
	whole := g.ruleText(id)
	if g.grammar {
		if _, body, ok := strings.Cut(whole, text.Name(g.names[g.model.Productions[id].Head])+" -> "); ok {
			return "→ " + body
		}
		return whole
	}
	rule := g.model.Rules[id]
	_, rest, ok := strings.Cut(whole, text.Name(g.names[rule.From])+" -> "+text.Name(g.names[rule.To]))
	if !ok {
		return whole
	}
	if letters, ok := strings.CutPrefix(rest, " : "); ok {
		return letters
	}
	return "ε" + rest
}

func shorten(s string) string {
	if runes := []rune(s); len(runes) > maxLineRunes {
		return string(runes[:maxLineRunes-1]) + "…"
	}
	return s
}

// bundles groups rules by the nodes that they join, in the order of first appearance.
type bundles struct {
	list []bundle
	at   map[[2]int32]int
}

type bundle struct {
	from, to int32
	rules    []ir.RuleID
}

func (b *bundles) add(from, to int32, rule ir.RuleID) {
	i, ok := b.at[[2]int32{from, to}]
	if !ok {
		if b.at == nil {
			b.at = map[[2]int32]int{}
		}
		i, b.list = len(b.list), append(b.list, bundle{from: from, to: to})
		b.at[[2]int32{from, to}] = i
	}
	if rules := b.list[i].rules; len(rules) == 0 || rules[len(rules)-1] != rule {
		b.list[i].rules = append(rules, rule)
	}
}
