package zp

import (
	"strconv"

	"github.com/zpump/zpump/internal/syntax/source"
	"github.com/zpump/zpump/ir"
)

// requireAutomaton fails in an intersection unless an automaton block is open.
func (z *reader) requireAutomaton(at int) {
	if z.Model.Kind != ir.KindIntersection {
		return
	}
	if _, open := z.seen["automaton"]; !open {
		z.Fail(at, `in an intersection this belongs to an automaton; put a line such as "automaton A" before it`)
	}
}

// readBlock reads the rest of "group [NAME]" or "automaton [NAME]".
func (z *reader) readBlock(keyword string, at int) {
	z.endBlock(keyword)
	m := &z.Model
	if _, open := z.seen["group"]; !open { // automata before any group line form a group too
		z.seen["group"] = at
		m.Groups = append(m.Groups, ir.Group{Name: "group" + strconv.Itoa(len(m.Groups)+1), First: len(m.Automata)})
	}
	name := &m.Groups[len(m.Groups)-1].Name
	if keyword == "automaton" {
		z.seen[keyword] = at
		z.Grow(at, len(m.Automata)+1, "automata")
		name = &z.Automaton.Name
		*name = "automaton" + strconv.Itoa(len(m.Automata)+1)
	}
	if !z.atLineEnd() {
		*name = z.sc.Name("a name").Text
	}
}

// endBlock closes the open automaton and, for the keyword "group", the open group.
func (z *reader) endBlock(keyword string) {
	if at, open := z.seen["automaton"]; open {
		z.endMachine(at)
		delete(z.seen, "automaton")
	}
	if at, open := z.seen["group"]; open && keyword == "group" {
		g := &z.Model.Groups[len(z.Model.Groups)-1]
		if g.End = len(z.Model.Automata); g.End == g.First {
			z.Fail(at, "this group has no automaton")
		}
		delete(z.seen, "group")
	}
}

// endMachine completes the automaton that the line at this place opened.
func (z *reader) endMachine(at int) {
	if _, ok := z.seen["start"]; !ok {
		z.Fail(at, `this automaton has no start state; add a line such as "start p"`)
	}
	if _, ok := z.seen["final"]; !ok {
		z.Warn(at, "there is no final state, so the language is empty")
	}
	delete(z.seen, "start")
	delete(z.seen, "final")
	z.warnUnusedStates()
	z.EndAutomaton()
}

// warnUnusedStates warns of start and final states that no transition touches.
func (z *reader) warnUnusedStates() {
	mentions, rules := z.mentions, z.Model.Rules[z.Automaton.First:]
	if z.mentions = z.mentions[:0]; len(rules) == 0 {
		return
	}
	used := make([]bool, len(z.States.List))
	for i := range rules {
		used[rules[i].From], used[rules[i].To] = true, true
	}
	var others []string
	for _, t := range mentions {
		if used[z.States.Of(t.Text)] || z.Muted() {
			continue
		}
		if others == nil {
			for q, name := range z.States.List {
				if used[q] {
					others = append(others, name)
				}
			}
		}
		z.Warn(t.At, "the state %s is in no transition%s", source.Show(t.Text), source.Suggest(t.Text, others))
	}
}
