package ir

import (
	"slices"

	"github.com/zpump/zpump/internal/base/cnf"
	"github.com/zpump/zpump/internal/num"
)

// Counts says how often each production is used.
type Counts = num.Vec[ProductionID]

// Grammar is a Z-grammar: a derivation counts when its effects sum to zero.
//
// It may also guess bits, as the paper's Z-VASS with guessing does. Then a
// derivation counts only if one assignment satisfies Guesses and the guards of
// all the productions it uses.
type Grammar struct {
	CFG
	Counters int
	Effects  []Effect // by production

	Guesses *cnf.Formula // nil if nothing is guessed; its Vars covers all guards
	Guards  [][]cnf.Lit  // by production, each a conjunction; nil if nothing is guessed

	// Source ties the grammar to its model. After Select, it is indexed by
	// Origin and NonterminalOrigin.
	Source *Source
	// Origin and NonterminalOrigin give each production's and nonterminal's
	// number before the first Select. They are nil until then.
	Origin            []ProductionID
	NonterminalOrigin []Nonterminal
}

// Source says what the parts of a lowered grammar mean in the model.
type Source struct {
	Model *Model
	// Route is the route that was taken, never Automatic.
	Route Route
	// Steps lists, by production, the model's rules that it fires. Reading a
	// derivation tree from left to right gives the run or leftmost derivation.
	Steps [][]Step
	// Counters describes each counter in the model's terms.
	Counters []string
	// Name describes a nonterminal in the model's terms. Names may repeat.
	Name func(Nonterminal) string

	// bound has, for each entry of Run.Bound, the loop that counts it, or NoProduction.
	bound []ProductionID
}

// Step says that a rule of the model fires just before position At of a production's body.
type Step struct {
	Rule RuleID
	At   int32
}

// Original returns the number that a production had before the first Select.
func (g *Grammar) Original(id ProductionID) ProductionID {
	if g.Origin == nil {
		return id
	}
	return g.Origin[id]
}

// OriginalNonterminal returns the number that a nonterminal had before the first Select.
func (g *Grammar) OriginalNonterminal(x Nonterminal) Nonterminal {
	if g.NonterminalOrigin == nil {
		return x
	}
	return g.NonterminalOrigin[x]
}

// Select returns the grammar of the marked productions, with the start and the
// nonterminals that they mention. Both keep their order and are numbered anew.
// The result shares storage with g, and is g if nothing would change.
func (g *Grammar) Select(keep []bool) *Grammar {
	mentioned := make([]bool, g.Nonterminals)
	mentioned[g.Start] = true
	productions, symbols := 0, 0
	for id, p := range g.Productions {
		if keep[id] {
			productions, symbols = productions+1, symbols+len(p.Body)
			mentioned[p.Head] = true
			for _, x := range p.Children() {
				mentioned[x] = true
			}
		}
	}
	if productions == len(keep) && !slices.Contains(mentioned, false) {
		return g
	}
	h := &Grammar{Counters: g.Counters, Guesses: g.Guesses, Source: g.Source}
	renamed := make([]Nonterminal, g.Nonterminals)
	for x := range Nonterminal(g.Nonterminals) {
		if mentioned[x] {
			renamed[x] = Nonterminal(len(h.NonterminalOrigin))
			h.NonterminalOrigin = append(h.NonterminalOrigin, g.OriginalNonterminal(x))
		}
	}
	h.CFG = CFG{g.Alphabet, len(h.NonterminalOrigin), renamed[g.Start], make([]Production, 0, productions)}
	h.Effects, h.Origin = make([]Effect, 0, productions), make([]ProductionID, 0, productions)
	bodies := make([]Symbol, 0, symbols)
	for id, p := range g.Productions {
		if !keep[id] {
			continue
		}
		bodies = append(bodies, p.Body...)
		body := slices.Clip(bodies[len(bodies)-len(p.Body):])
		for i, x := range p.Children() {
			body[i] = renamed[x].Symbol()
		}
		h.Productions = append(h.Productions, Production{renamed[p.Head], body})
		h.Effects, h.Origin = append(h.Effects, g.Effects[id]), append(h.Origin, g.Original(ProductionID(id)))
		if g.Guards != nil {
			h.Guards = append(h.Guards, g.Guards[id])
		}
	}
	return h
}

// EffectOf returns the total effect of using productions as often as x says.
func (g *Grammar) EffectOf(x Counts) Effect {
	sum := make([]Int, g.Counters)
	for _, t := range x {
		g.Effects[t.At].AddTo(sum, t.Coef)
	}
	return num.Sparse[Counter](sum)
}

// BoundValues returns Run.Bound for a complete derivation. x numbers the
// productions as they were before the first Select.
func (g *Grammar) BoundValues(x Counts) []Int {
	var values []Int
	for _, id := range g.Source.bound {
		values = append(values, x.Get(id))
	}
	return values
}
