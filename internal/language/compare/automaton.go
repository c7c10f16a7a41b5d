package compare

import (
	"cmp"
	"context"
	"slices"
	"sort"

	"github.com/zpump/zpump/internal/base/graph"
	"github.com/zpump/zpump/internal/base/work"
	"github.com/zpump/zpump/ir"
)

// automaton is a finite automaton whose edges may have effects.
type automaton struct {
	edges [][]edge // by state, sorted by letter
	live  []bool   // by state; from one that is not live, no path reads a letter and some path leads to the end
}

const (
	startState ir.State = 0
	endState   ir.State = 1 // the one final state, which has no edges
)

// silent is the letter of an edge that reads nothing.
const silent ir.Letter = -1

type edge struct {
	letter ir.Letter
	effect ir.Effect
	to     ir.State
}

// unfolder makes an automaton of a grammar without self-embedding, as Nederhof does: each component
// of the grammar is right-linear or left-linear, and gets a copy of its automaton for each place of use.
type unfolder struct {
	automaton
	g         *ir.Grammar
	byHead    graph.Lists[ir.Nonterminal, ir.ProductionID]
	component []graph.Component
	leftward  []bool // by component: it is left-linear, and not right-linear
	states    map[instance]ir.State
	todo      []instance
	size      *work.Total
}

// instance is a nonterminal in one copy of its component. In a right-linear one, its words lead from its
// own state to the anchor. In a left-linear one, they lead from the anchor to its own state.
type instance struct {
	of     ir.Nonterminal
	anchor ir.State
}

// automatonOf returns an automaton with the words and effects of a trimmed grammar, or nil if that has self-embedding.
func automatonOf(ctx context.Context, g *ir.Grammar) (*automaton, error) {
	if len(g.Productions) == 0 {
		return &automaton{edges: make([][]edge, 2), live: []bool{startState: true, endState: false}}, nil
	}
	u := &unfolder{g: g, byHead: g.ByHead(), states: map[instance]ir.State{}, size: work.NewTotal(ctx, "transitions of an automaton")}
	if !u.classify() {
		return nil, nil
	}
	u.edges = make([][]edge, 2)
	u.path(startState, []ir.Symbol{g.Start.Symbol()}, nil, endState)
	for i := 0; i < len(u.todo) && u.size.Err() == nil; i++ {
		u.expand(u.todo[i])
	}
	var readers []ir.State
	backward := graph.Group(len(u.edges), func(add func(ir.State, ir.State)) {
		for from, edges := range u.edges {
			for _, e := range edges {
				add(e.to, ir.State(from))
			}
		}
	})
	for from, edges := range u.edges {
		slices.SortStableFunc(edges, func(e, f edge) int { return cmp.Compare(e.letter, f.letter) })
		if len(u.reading(ir.State(from), silent)) < len(edges) {
			readers = append(readers, ir.State(from))
		}
	}
	u.live = graph.Reach(backward, readers...)
	return &u.automaton, u.size.Err()
}

// classify finds the components, and reports whether each is right-linear or left-linear.
func (u *unfolder) classify() bool {
	var count int
	u.component, count = graph.Components(u.g.Successors(nil))
	u.leftward = make([]bool, count)
	rightward := make([]bool, count)
	for _, p := range u.g.Productions {
		for at, x := range p.Children() {
			if c := u.component[x]; c == u.component[p.Head] {
				u.leftward[c], rightward[c] = u.leftward[c] || at < len(p.Body)-1, rightward[c] || at > 0
				if u.leftward[c] && rightward[c] {
					return false
				}
			}
		}
	}
	return true
}

func (u *unfolder) fresh() ir.State {
	u.edges = append(u.edges, nil)
	return ir.State(len(u.edges) - 1)
}

func (u *unfolder) link(from ir.State, e edge) {
	u.size.Grow(1)
	u.edges[from] = append(u.edges[from], e)
}

// stateOf returns the own state of an instance.
func (u *unfolder) stateOf(i instance) ir.State {
	if _, ok := u.states[i]; !ok {
		u.states[i], u.todo = u.fresh(), append(u.todo, i)
	}
	return u.states[i]
}

func (u *unfolder) expand(i instance) {
	c := u.component[i.of]
	for _, id := range u.byHead.Of(i.of) {
		body, effect := u.g.Productions[id].Body, u.g.Effects[id]
		switch {
		case !u.leftward[c]:
			u.path(u.states[i], body, effect, i.anchor)
		case len(body) > 0 && !body[0].IsLetter() && u.component[body[0]] == c:
			u.path(u.stateOf(instance{body[0].Nonterminal(), i.anchor}), body[1:], effect, u.states[i])
		default:
			u.path(i.anchor, body, effect, u.states[i])
		}
	}
}

// path leads the words of a form from one state to another. The effect is on the first edge.
func (u *unfolder) path(from ir.State, form []ir.Symbol, effect ir.Effect, to ir.State) {
	next := edge{silent, nil, to} // the way into what follows
	state := func() ir.State {
		if next.letter == silent {
			return next.to
		}
		q := u.fresh()
		u.link(q, next)
		return q
	}
	for _, s := range slices.Backward(form) {
		switch after := state(); {
		case s.IsLetter():
			next = edge{s.Letter(), nil, after}
		case u.leftward[u.component[s]]:
			next = edge{silent, nil, u.fresh()}
			u.link(u.stateOf(instance{s.Nonterminal(), next.to}), edge{silent, nil, after})
		default:
			next = edge{silent, nil, u.stateOf(instance{s.Nonterminal(), after})}
		}
	}
	next.effect = effect
	u.link(from, next)
}

// reading returns the edges of a state that have a letter, which may be silent.
func (a *automaton) reading(from ir.State, letter ir.Letter) []edge {
	edges := a.edges[from]
	first := sort.Search(len(edges), func(i int) bool { return edges[i].letter >= letter })
	end := sort.Search(len(edges), func(i int) bool { return edges[i].letter > letter })
	return edges[first:end]
}
