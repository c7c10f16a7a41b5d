package ir

import (
	"slices"
	"strings"

	"github.com/zpump/zpump/internal/base/graph"
	"github.com/zpump/zpump/internal/num"
)

// product runs some automata of an intersection on the same word. It starts in state 0.
type product struct {
	states [][]State // each automaton's state
	final  []bool
	edges  []productEdge
}

type productEdge struct {
	from, to State
	letters  []Letter // sorted
	steps    []Step   // a rule of each automaton
}

// letters returns the letters that a rule of an intersection can read.
func (r *Rule) letters() []Letter {
	if len(r.OneOf) > 0 {
		return r.OneOf
	}
	return r.Word
}

// multiplyGroups lowers an intersection.
func (b *builder) multiplyGroups() {
	m := b.model
	b.g.Start = b.named("start")
	before := []Nonterminal{b.g.Start} // where the groups so far can end
	for _, group := range m.Groups {
		p := anyWord(len(m.Alphabet))
		for _, a := range m.Automata[group.First:group.End] {
			p = b.multiply(p, a).trimmed()
		}
		if b.err != nil {
			return
		}
		first := Nonterminal(b.g.Nonterminals)
		for _, x := range before {
			b.add(x, label{}, first.Symbol())
		}
		before = nil
		for q, states := range p.states {
			x := b.nonterminal(func() string { return m.productName(group, states) })
			if p.final[q] {
				before = append(before, x)
			}
		}
		for _, e := range p.edges {
			var terms Effect
			for _, step := range e.steps {
				terms = append(terms, m.Rules[step.Rule].Effect...)
			}
			if !b.grow(len(terms) / 4) {
				return
			}
			l := label{effect: num.Collect(terms), steps: e.steps}
			b.read(first+Nonterminal(e.from), &Rule{OneOf: e.letters}, l, Symbol(first)+Symbol(e.to))
		}
	}
	for _, x := range before {
		b.add(x, label{}, b.ending().Symbol())
	}
}

// anyWord is the product of no automata.
func anyWord(letters int) *product {
	all := make([]Letter, letters)
	for a := range all {
		all[a] = Letter(a)
	}
	return &product{states: [][]State{nil}, final: []bool{true}, edges: []productEdge{{letters: all}}}
}

// multiply returns the reachable part of the product of p with a.
func (b *builder) multiply(p *product, a Automaton) *product {
	edges := graph.Group(len(p.states), func(add func(State, int32)) {
		for i, e := range p.edges {
			add(e.from, int32(i))
		}
	})
	rules := graph.Group(len(a.States), func(add func(State, RuleID)) {
		for id := a.First; id < a.End; id++ {
			add(b.model.Rules[id].From, id)
		}
	})
	final := make([]bool, len(a.States))
	for _, q := range a.Final {
		final[q] = true
	}
	out, index := new(product), map[[2]State]State{}
	var pairs [][2]State
	visit := func(left, right State) State {
		pair := [2]State{left, right}
		q, ok := index[pair]
		if !ok {
			q = State(len(pairs))
			index[pair], pairs = q, append(pairs, pair)
			out.states = append(out.states, append(slices.Clip(p.states[left]), right))
			out.final = append(out.final, p.final[left] && final[right])
		}
		return q
	}
	b.effort = 0 // earlier products are garbage
	for from := visit(0, a.Start); int(from) < len(pairs); from++ {
		for _, i := range edges.Of(pairs[from][0]) {
			e := p.edges[i]
			for _, id := range rules.Of(pairs[from][1]) {
				if !b.spend(0) {
					return anyWord(0)
				}
				r := &b.model.Rules[id]
				if letters := common(e.letters, r.letters()); len(letters) > 0 {
					steps := append(slices.Clip(e.steps), Step{Rule: id})
					out.edges = append(out.edges, productEdge{from, visit(e.to, r.To), letters, steps})
					b.spend(len(letters) + len(steps))
				}
			}
		}
	}
	return out
}

// common returns the letters that two sorted lists share.
func common(a, b []Letter) []Letter {
	if len(a) > len(b) {
		a, b = b, a
	}
	var both []Letter
	for _, letter := range a {
		i, ok := slices.BinarySearch(b, letter)
		if b = b[i:]; ok {
			both = append(both, letter)
		}
	}
	return both
}

// trimmed drops the edges that lead to no final state.
func (p *product) trimmed() *product {
	var finals []State
	for q, final := range p.final {
		if final {
			finals = append(finals, State(q))
		}
	}
	alive := graph.Reach(graph.Group(len(p.states), func(add func(State, State)) {
		for _, e := range p.edges {
			add(e.to, e.from)
		}
	}), finals...)
	p.edges = slices.DeleteFunc(p.edges, func(e productEdge) bool { return !alive[e.to] })
	return p
}

func (m *Model) productName(group Group, states []State) string {
	names := make([]string, len(states))
	for i, q := range states {
		names[i] = m.Automata[group.First+i].States[q]
	}
	return strings.TrimSpace(group.Name + " (" + strings.Join(names, ", ") + ")")
}
