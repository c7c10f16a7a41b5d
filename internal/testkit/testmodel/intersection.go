package testmodel

import (
	"fmt"
	"math/rand/v2"

	"github.com/zpump/zpump/ir"
)

// Intersection returns an intersection over a, b and c that is larger than those of
// Random: up to four automata in a group, with mostly self-loops as cycles and sets of letters as labels.
func Intersection(source rand.Source) *ir.Model {
	m := &ir.Model{Kind: ir.KindIntersection, Alphabet: ir.Alphabet{{Name: "a"}, {Name: "b"}, {Name: "c"}}}
	g := generator{rand.New(source), m}
	m.Counters = numbered("x", 1+g.IntN(3))
	for group := 0; group == 0 || group == 1 && g.oneIn(4); group++ {
		first := len(m.Automata)
		for range 1 + g.IntN(4-2*group) {
			g.layered()
		}
		m.Groups = append(m.Groups, ir.Group{Name: fmt.Sprint("w", group), First: first, End: len(m.Automata)})
	}
	if !g.oneIn(5) {
		g.acceptance()
	}
	return m
}

// layered adds an automaton whose rules seldom lead back to an earlier state.
func (g generator) layered() {
	m := g.m
	n := 1 + g.IntN(4)
	a := ir.Automaton{Name: fmt.Sprint("A", len(m.Automata)), States: numbered("q", n), First: ir.RuleID(len(m.Rules))}
	add := func(from, to int) {
		r := ir.Rule{From: ir.State(from), To: ir.State(to), Line: len(m.Rules) + 1}
		for set, letter := 1+min(g.IntN(8), 6), ir.Letter(0); set > 0; set, letter = set>>1, letter+1 {
			if set&1 == 1 {
				r.OneOf = append(r.OneOf, letter)
			}
		}
		if g.oneIn(2) {
			r.Effect = vector[ir.Counter](g, len(m.Counters), -1, 2)
		}
		m.Rules = append(m.Rules, r)
	}
	for q := range n {
		if q == n-1 || g.oneIn(4) {
			a.Final = append(a.Final, ir.State(q))
		}
		if q+1 < n {
			add(q, q+1)
		}
		if n == 1 || !g.oneIn(4) {
			add(q, q)
		}
		if g.oneIn(2) {
			add(q, q+g.IntN(n-q))
		}
		if g.oneIn(8) {
			add(q, g.IntN(n))
		}
	}
	a.End = ir.RuleID(len(m.Rules))
	m.Automata = append(m.Automata, a)
}
