package regular

import (
	"cmp"
	"slices"

	"github.com/zpump/zpump/internal/base/graph"
	"github.com/zpump/zpump/internal/syntax/charset"
	"github.com/zpump/zpump/internal/syntax/source"
	"github.com/zpump/zpump/ir"
)

// NFA is an automaton without silent moves that starts in state 0. Every other state lies on an accepting run.
type NFA struct {
	States int
	Final  []ir.State    // sorted
	Edges  []Edge        // sorted by From
	Labels []charset.Set // distinct
}

// Edge reads any character of NFA.Labels[Label].
type Edge struct {
	From, To ir.State
	Label    int32
}

// Automaton returns an automaton of e.
func (t *Table) Automaton(e Expr) *NFA {
	x := t.explore(e)
	x.finish()
	return x.automaton()
}

// IsEmpty reports whether e matches no word. It stops at the first that it finds.
func (t *Table) IsEmpty(e Expr) bool {
	x := t.explore(e)
	x.findWord()
	return x.final == nil
}

// Matches reports whether e matches the word.
func (t *Table) Matches(e Expr, word []rune) bool {
	var steps []step
	states := []state{{Expr: e}}
	for _, r := range word {
		steps = steps[:0]
		for _, s := range states {
			steps = t.appendSteps(steps, s)
		}
		states = states[:0]
		for _, s := range steps {
			if t.labels.sets[s.label].Has(r) {
				states = append(states, s.to)
			}
		}
		slices.SortFunc(states, func(a, b state) int { return cmp.Or(cmp.Compare(a.Expr, b.Expr), cmp.Compare(a.past, b.past)) })
		states = slices.Compact(states)
	}
	return slices.ContainsFunc(states, func(s state) bool { return t.accepts(s.Expr, s.past) })
}

// explorer finds the states that an expression can reach, those that look nearest to a final one first.
// It can go on after Table.within has cut it short.
type explorer struct {
	*Table
	states  []state
	numbers map[state]ir.State
	final   []ir.State
	edges   []Edge // with the table's labels
	open    graph.Heap[candidate]
	current []ir.State // the state that is being expanded, if any
	steps   []step
}

// candidate is a state whose steps are still to be found.
type candidate struct {
	state    ir.State
	distance int64
}

func (t *Table) explore(e Expr) *explorer {
	x := &explorer{Table: t, numbers: map[state]ir.State{}}
	x.open.Less = func(a, b *candidate) bool {
		return a.distance < b.distance || a.distance == b.distance && a.state > b.state
	}
	x.number(state{Expr: t.atEnd(e)})
	return x
}

func (x *explorer) number(s state) ir.State {
	q, ok := x.numbers[s]
	if ok {
		return q
	}
	q = ir.State(len(x.states))
	if x.accepts(s.Expr, s.past) {
		x.final = append(x.final, q)
	}
	x.numbers[s], x.states = q, append(x.states, s)
	n := &x.nodes[s.Expr]
	distance := int64(n.least)
	if n.op == opAnd { // a step that helps any operand is progress
		for _, arg := range n.args {
			distance += int64(x.nodes[arg].least)
		}
	}
	x.open.Push(candidate{q, distance})
	return q
}

func (x *explorer) done() bool { return x.open.Len() == 0 && len(x.current) == 0 }

func (x *explorer) finish() {
	for !x.done() {
		x.expand()
	}
}

func (x *explorer) findWord() {
	for !x.done() && x.final == nil {
		x.expand()
	}
}

// trialShare says which part of the limit on size is spent on an expression that is past it when written out.
// An intersection or a look-around may cut its repeats short.
const trialShare = 16

func (x *explorer) expand() {
	if len(x.current) == 0 {
		x.current = append(x.current, x.open.Pop().state)
	}
	from, edges := x.current[0], x.edges
	x.steps = x.appendSteps(x.steps[:0], x.states[from])
	for _, s := range x.steps {
		edges = append(edges, Edge{from, x.number(s.to), int32(s.label)})
	}
	x.source.Grow(source.Nowhere, len(edges), "transitions")
	if len(edges) > x.source.Limits.Size/trialShare {
		x.source.Grow(source.Nowhere, int(x.nodes[x.states[0].Expr].written), "parts of a regular expression with its repeats written out")
	}
	x.edges, x.current = edges, x.current[:0]
}

// automaton returns the useful part of a finished exploration, with its states in breadth-first order.
func (x *explorer) automaton() *NFA { return x.trim(len(x.states), 0, x.final, x.edges) }

func (t *Table) trim(states int, start ir.State, final []ir.State, edges []Edge) *NFA {
	alive := graph.Reach(graph.Group(states, func(add func(ir.State, ir.State)) {
		for _, e := range edges {
			add(e.To, e.From)
		}
	}), final...)
	leaving := graph.Group(states, func(add func(ir.State, int32)) {
		for i, e := range edges {
			if alive[e.To] && t.labels.sets[e.Label] != nil {
				add(e.From, int32(i))
			}
		}
	})
	a, order := new(NFA), []ir.State{start}
	numbers, labels := make([]ir.State, states), make([]int32, len(t.labels.sets)) // each plus one
	numbers[start] = 1
	for from := 0; from < len(order); from++ {
		for _, i := range leaving.Of(order[from]) {
			e := edges[i]
			if numbers[e.To] == 0 {
				order = append(order, e.To)
				numbers[e.To] = ir.State(len(order))
			}
			if labels[e.Label] == 0 {
				a.Labels = append(a.Labels, t.labels.sets[e.Label])
				labels[e.Label] = int32(len(a.Labels))
			}
			a.Edges = append(a.Edges, Edge{ir.State(from), numbers[e.To] - 1, labels[e.Label] - 1})
		}
	}
	for _, q := range final {
		if numbers[q] > 0 {
			a.Final = append(a.Final, numbers[q]-1)
		}
	}
	slices.Sort(a.Final)
	a.States = len(order)
	return a
}
