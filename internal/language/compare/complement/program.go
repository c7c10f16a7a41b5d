package complement

import (
	"slices"

	"github.com/zpump/zpump/internal/base/graph"
	"github.com/zpump/zpump/ir"
)

// node is a state of the machine, or a point within one of its rules.
type node int32

// instruction is what happens at a node.
type instruction struct {
	kind    kind
	letters []ir.Letter // of a read: any one of these
	op      ir.Op       // of a test, or of an update with no effect
	effect  ir.Effect
	next    []node // several only for a choice
}

type kind uint8

const (
	choice kind = iota // a state, with the first nodes of its rules
	read
	test
	update
	done // the word is accepted if the condition on the counters holds
)

// endOfWord is read in a final state.
const endOfWord ir.Letter = -1

// program is a machine whose rules are cut into single instructions. Its first nodes are the machine's states.
type program struct {
	nodes    []instruction
	backward graph.Lists[node, node] // but for reads
	leadsTo  map[ir.Letter][]bool
}

func compile(m *ir.Model) *program {
	a := m.Automata[0]
	p := &program{nodes: make([]instruction, len(a.States)), leadsTo: map[ir.Letter][]bool{}}
	for _, r := range m.Rules {
		p.add(node(r.From), instructionsOf(r), node(r.To))
	}
	ending := []instruction{{kind: read, letters: []ir.Letter{endOfWord}}}
	if m.Accept == nil { // these tests tell the end from a rule that empties a counter first
		for _, x := range m.BoundedCounters() {
			ending = append(ending, instruction{kind: test, op: ir.Op{Kind: ir.Zero, Counter: x}})
		}
	}
	last := node(len(p.nodes))
	p.nodes = append(p.nodes, instruction{kind: done})
	for _, q := range a.Final {
		p.add(node(q), ending, last)
	}
	p.backward = graph.Group(len(p.nodes), func(add func(node, node)) {
		for from, in := range p.nodes {
			for _, to := range in.next {
				if in.kind != read {
					add(to, node(from))
				}
			}
		}
	})
	return p
}

func instructionsOf(r ir.Rule) (list []instruction) {
	if len(r.OneOf) > 0 {
		list = append(list, instruction{kind: read, letters: r.OneOf})
	}
	for i := range r.Word {
		list = append(list, instruction{kind: read, letters: r.Word[i : i+1]})
	}
	for _, op := range r.Ops {
		switch op.Kind {
		case ir.Inc:
			list = append(list, instruction{kind: update, op: op})
		case ir.Dec:
			list = append(list, instruction{kind: test, op: ir.Op{Kind: ir.NonZero, Counter: op.Counter}}, instruction{kind: update, op: op})
		default:
			list = append(list, instruction{kind: test, op: op})
		}
	}
	if len(r.Effect) > 0 {
		list = append(list, instruction{kind: update, effect: r.Effect})
	}
	return list
}

// add lets a state choose a list of instructions, after which it goes on at another node.
func (p *program) add(state node, list []instruction, to node) {
	for _, in := range slices.Backward(list) {
		in.next, to = []node{to}, node(len(p.nodes))
		p.nodes = append(p.nodes, in)
	}
	p.nodes[state].next = append(p.nodes[state].next, to)
}

// mayRead reports whether a can be the next letter that is read from a node on, counters aside.
func (p *program) mayRead(from node, a ir.Letter) bool {
	if p.leadsTo[a] == nil {
		var reads []node
		for at, in := range p.nodes {
			if slices.Contains(in.letters, a) {
				reads = append(reads, node(at))
			}
		}
		p.leadsTo[a] = graph.Reach(p.backward, reads...)
	}
	return p.leadsTo[a][from]
}

// thread is a run that has come to a node, before or after reading the letter at hand.
type thread struct {
	at      node
	hasRead bool
}

// rests reports whether a thread needs the next letter, or has read them all.
func (p *program) rests(t thread) bool {
	return t.hasRead && p.nodes[t.at].kind != test && p.nodes[t.at].kind != update
}

// advance takes threads through choices and through reading a, up to where they rest, test or update. It sorts them.
func (p *program) advance(todo []thread, a ir.Letter) (threads []thread) {
	for seen := map[thread]bool{}; len(todo) > 0; todo = todo[1:] {
		t := todo[0]
		if seen[t] || !t.hasRead && !p.mayRead(t.at, a) {
			continue
		}
		seen[t] = true
		in := p.nodes[t.at]
		if p.rests(t) || in.kind == test || in.kind == update {
			threads = append(threads, t)
			continue
		}
		for _, next := range in.next {
			todo = append(todo, thread{next, in.kind == read})
		}
	}
	rank := func(t thread) int {
		if t.hasRead {
			return 2*int(t.at) + 1
		}
		return 2 * int(t.at)
	}
	slices.SortFunc(threads, func(s, t thread) int { return rank(s) - rank(t) })
	return threads
}
