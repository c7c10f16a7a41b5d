// Package factors has automata for the factors of a language, and checks the
// evidence that some word is not a factor or that every word is. It does no search.
package factors

import (
	"context"
	"slices"

	"github.com/zpump/zpump/internal/base/graph"
	"github.com/zpump/zpump/internal/kernel/pumps"
	"github.com/zpump/zpump/ir"
)

// Silent is the letter of a transition that reads nothing.
const Silent ir.Letter = -1

// Transition is a step between two states.
type Transition struct {
	From, To int32
	Letter   ir.Letter // or Silent
}

// Automaton is an NFA in which every state is initial and final.
type Automaton struct {
	Letters     int // the size of the alphabet, used or not
	States      int
	Transitions []Transition // in the order of From
	start       []int32      // where each state's transitions start
}

// OfComponent returns the automaton for the factors of a component's pump words.
// The grammar must be right-linear. The states are the members in their order,
// and then those inside each edge that reads several letters, in the edges' order.
func OfComponent(s *pumps.Structure, component int) *Automaton {
	c := &s.Components[component]
	a := &Automaton{Letters: len(s.Grammar.Alphabet), States: len(c.Members)}
	state := make(map[ir.Nonterminal]int32, len(c.Members))
	for i, x := range c.Members {
		state[x] = int32(i)
	}
	for _, e := range c.Edges {
		a.path(state[s.Head(e)], s.Grammar.Productions[e.Production].Body[:e.At], state[s.Target(e)])
	}
	return a.indexed()
}

// Around returns an automaton that has every factor of g's words. It forgets the
// stack: after a word of X it may go on from any occurrence of X. So it may have
// other words too, unless g is right-linear.
func Around(g *ir.CFG) *Automaton {
	a := &Automaton{Letters: len(g.Alphabet)}
	useful := g.Useful(nil)
	if !slices.Contains(useful, true) {
		return a.indexed()
	}
	// State X is before a word of X, and state after+X behind it. In a right-linear
	// grammar nothing follows, so all of the latter can be one.
	after, stride := int32(g.Nonterminals), int32(1)
	if a.States = 2 * g.Nonterminals; g.RightLinear() {
		a.States, stride = g.Nonterminals+1, 0
	}
	for id, p := range g.Productions {
		if !useful[id] {
			continue
		}
		state, done := int32(p.Head), 0
		for i, x := range p.Children() {
			a.path(state, p.Body[done:i], int32(x))
			state, done = after+stride*int32(x), i+1
		}
		a.path(state, p.Body[done:], after+stride*int32(p.Head))
	}
	return a.indexed()
}

// path adds a way between two states that reads the letters.
func (a *Automaton) path(from int32, letters []ir.Symbol, to int32) {
	if len(letters) == 0 && from != to {
		a.Transitions = append(a.Transitions, Transition{from, to, Silent})
	}
	for i, x := range letters {
		next := to
		if i < len(letters)-1 {
			next, a.States = int32(a.States), a.States+1
		}
		a.Transitions, from = append(a.Transitions, Transition{from, next, x.Letter()}), next
	}
}

func (a *Automaton) indexed() *Automaton {
	leaving := graph.Group(a.States, func(add func(int32, int32)) {
		for i, t := range a.Transitions {
			add(t.From, int32(i))
		}
	})
	sorted := make([]Transition, 0, len(a.Transitions))
	a.start = make([]int32, a.States+1)
	for q := range int32(a.States) {
		for _, i := range leaving.Of(q) {
			sorted = append(sorted, a.Transitions[i])
		}
		a.start[q+1] = int32(len(sorted))
	}
	a.Transitions = sorted
	return a
}

// All returns the set of all states.
func (a *Automaton) All() []int32 {
	all := make([]int32, a.States)
	for q := range all {
		all[q] = int32(q)
	}
	return all
}

// Has reports whether some path reads the word.
func (a *Automaton) Has(ctx context.Context, word []ir.Letter) (bool, error) {
	set, stepper := a.All(), a.NewStepper()
	for _, letter := range word {
		if err := ctx.Err(); err != nil || letter < 0 || int(letter) >= a.Letters {
			return false, err
		}
		stepper.From(set)
		set = append(set[:0], stepper.Read(letter)...)
	}
	return len(set) > 0, nil
}
