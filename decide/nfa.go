package decide

import (
	"context"
	"errors"
	"fmt"

	"github.com/zpump/zpump/internal/kernel/factors"
	"github.com/zpump/zpump/internal/solvers/antichain"
	"github.com/zpump/zpump/ir"
)

// NFA is a finite automaton whose states are counted from 0.
type NFA struct {
	Alphabet    ir.Alphabet
	States      int // their number; at least 1
	Start       int
	Final       []int
	Transitions []Transition
}

// Transition is a step of an NFA.
type Transition struct {
	From, To int
	Letter   ir.Letter // or Epsilon
}

// Epsilon is the letter of a transition that reads nothing.
const Epsilon ir.Letter = -1

// NFAOf returns an automaton for g's language, or false if g is not right-linear.
// Each nonterminal becomes the state with its number.
func NFAOf(g *CFG) (*NFA, bool) {
	if !g.RightLinear() {
		return nil, false
	}
	a := &NFA{Alphabet: g.Alphabet, States: g.Nonterminals, Start: int(g.Start)}
	fresh := func() int {
		a.States++
		return a.States - 1
	}
	final := make([]bool, g.Nonterminals)
	for _, p := range g.Productions {
		from, word, target := int(p.Head), p.Body, -1
		if p.Arity() == 1 {
			word, target = word[:len(word)-1], int(word[len(word)-1].Nonterminal())
		}
		for i, x := range word {
			to := target
			if i < len(word)-1 || target < 0 {
				to = fresh()
			}
			a.Transitions, from = append(a.Transitions, Transition{from, to, x.Letter()}), to
		}
		switch {
		case target < 0 && len(word) > 0:
			a.Final = append(a.Final, from)
		case target < 0 && !final[from]:
			a.Final, final[from] = append(a.Final, from), true
		case target >= 0 && len(word) == 0:
			a.Transitions = append(a.Transitions, Transition{from, target, Epsilon})
		}
	}
	return a, true
}

// CFG returns a right-linear grammar for a's language, to which all deciders apply.
// Each state becomes the nonterminal with its number.
func (a *NFA) CFG() *CFG {
	g := &CFG{Alphabet: a.Alphabet, Nonterminals: a.States, Start: ir.Nonterminal(a.Start)}
	for _, t := range a.Transitions {
		body := []ir.Symbol{t.Letter.Symbol(), ir.Nonterminal(t.To).Symbol()}
		if t.Letter == Epsilon {
			body = body[1:]
		}
		g.Productions = append(g.Productions, ir.Production{Head: ir.Nonterminal(t.From), Body: body})
	}
	for _, q := range a.Final {
		g.Productions = append(g.Productions, ir.Production{Head: ir.Nonterminal(q)})
	}
	return g
}

// FactorUniversal reports whether every word over a's alphabet is a factor of a word
// that a accepts. The problem is PSPACE-complete, so a hard automaton may reach the size limit.
func FactorUniversal(ctx context.Context, a *NFA) (bool, error) {
	if a == nil {
		return false, errors.New("the automaton is nil")
	}
	for i, t := range a.Transitions {
		err := errors.Join(checkIndex("state", t.From, a.States), checkIndex("state", t.To, a.States))
		if err == nil && t.Letter != Epsilon {
			err = checkLetters(a.Alphabet, t.Letter)
		}
		if err != nil {
			return false, fmt.Errorf("transition %d: %w", i, err)
		}
	}
	for _, q := range append([]int{a.Start}, a.Final...) {
		if err := checkIndex("state", q, a.States); err != nil {
			return false, err
		}
	}
	if len(a.Alphabet) == 0 {
		return AllPowers(ctx, a.CFG(), nil)
	}
	s, err := analyze(ctx, a.CFG())
	if err != nil {
		return false, err
	}
	// If each component lacks a word, no path reads all those words, repeated often enough.
	var undecided error
	for k, c := range s.Components {
		if err := ctx.Err(); err != nil {
			return false, err
		}
		letters := 0
		for _, e := range c.Edges {
			letters += int(e.At)
		}
		if letters < len(a.Alphabet) {
			continue
		}
		_, closed, err := antichain.Search(ctx, factors.OfComponent(s, k))
		if closed != nil {
			return true, nil
		}
		if undecided == nil {
			undecided = err
		}
	}
	return false, undecided
}
