package ir

import (
	"fmt"
	"slices"

	"github.com/zpump/zpump/internal/base/cnf"
	"github.com/zpump/zpump/internal/num"
)

// Model returns a model of g's language: an nfa if g is right-linear, else a cfg.
// name may be nil, and names may repeat.
func (g *CFG) Model(name func(Nonterminal) string) *Model {
	m := &Model{Kind: KindCFG, Alphabet: g.Alphabet, Reversals: 1, Start: g.Start}
	m.Nonterminals = make([]string, g.Nonterminals)
	for x := range m.Nonterminals {
		if name != nil {
			m.Nonterminals[x] = name(Nonterminal(x))
		} else {
			m.Nonterminals[x] = fmt.Sprint("N", x)
		}
	}
	m.Productions = make([]SourceProduction, len(g.Productions))
	for id, p := range g.Productions {
		m.Productions[id].Production = p
	}
	if g.RightLinear() {
		return m.machine(KindNFA)
	}
	return m
}

// Model returns a model of g's language: a zvass if g is right-linear, else a
// zgrammar. Guessed bits become counters. Names may repeat.
func (g *Grammar) Model() *Model {
	m := &Model{Kind: KindZGrammar, Alphabet: g.Alphabet, Reversals: 1, Start: g.Start}
	if g.Source != nil {
		m.Counters = slices.Clone(g.Source.Counters)
	}
	for len(m.Counters) < g.Counters {
		m.Counters = append(m.Counters, fmt.Sprint("c", len(m.Counters)))
	}
	for x := range Nonterminal(g.Nonterminals) {
		if x = g.OriginalNonterminal(x); g.Source != nil {
			m.Nonterminals = append(m.Nonterminals, g.Source.Name(x))
		} else {
			m.Nonterminals = append(m.Nonterminals, fmt.Sprint("N", x))
		}
	}
	for id, p := range g.Productions {
		m.Productions = append(m.Productions, SourceProduction{Production: p, Effect: g.Effects[id]})
	}
	if g.Guesses != nil {
		m.countGuesses(g.Guesses, g.Guards)
	}
	if g.RightLinear() {
		return m.machine(KindZVASS)
	}
	return m
}

// countGuesses makes a grammar keep to guesses and to its productions' guards, as
// the paper does. Reading a literal increments a counter of its own. Before the
// start, the grammar reads a literal of each clause, and for each variable may
// decrement the counter of one literal only.
func (m *Model) countGuesses(guesses *cnf.Formula, guards [][]cnf.Lit) {
	read := map[cnf.Lit]bool{}
	for _, lits := range slices.AppendSeq(slices.Clip(guards), guesses.Clauses()) {
		for _, l := range lits {
			read[l] = true
		}
	}
	start, at := m.Start, Nonterminal(len(m.Nonterminals))
	m.Start = at
	fresh := func(name string) Nonterminal {
		m.Nonterminals = append(m.Nonterminals, name)
		return Nonterminal(len(m.Nonterminals) - 1)
	}
	add := func(from, to Nonterminal, e Effect) {
		m.Productions = append(m.Productions, SourceProduction{Production: Production{from, []Symbol{to.Symbol()}}, Effect: e})
	}
	fresh("guess")
	reading := map[cnf.Lit]Effect{} // none for a literal whose negation is never read
	for v := range cnf.Var(guesses.Vars) {
		yes := (v + 1).Lit()
		if !read[yes] || !read[yes.Not()] {
			continue
		}
		next := fresh(fmt.Sprintf("bit%d_guessed", yes))
		for _, l := range [...]cnf.Lit{yes, yes.Not()} {
			name := fmt.Sprintf("bit%d_%t", yes, l == yes)
			reading[l], m.Counters = num.Unit(Counter(len(m.Counters)), num.One), append(m.Counters, name)
			loop := fresh(name)
			add(at, loop, nil)
			add(loop, loop, reading[l].Scale(num.One.Neg()))
			add(loop, next, nil)
		}
		at = next
	}
	for clause := range guesses.Clauses() {
		if slices.ContainsFunc(clause, func(l cnf.Lit) bool { return reading[l] == nil }) {
			continue
		}
		next := fresh("clause")
		for _, l := range clause {
			add(at, next, reading[l])
		}
		at = next
	}
	add(at, start, nil)
	for id, guard := range guards {
		terms := slices.Clone(m.Productions[id].Effect)
		for _, l := range guard {
			terms = append(terms, reading[l]...)
		}
		m.Productions[id].Effect = num.Collect(terms)
	}
}

// machine returns the machine, of the given kind, of a right-linear grammar.
func (m *Model) machine(kind Kind) *Model {
	a := Automaton{States: m.Nonterminals, Start: State(m.Start)}
	var rules []Rule
	end := State(len(a.States))
	for _, p := range m.Productions {
		r := Rule{From: State(p.Head), To: end, Effect: p.Effect}
		if len(p.Body) == 0 && len(p.Effect) == 0 {
			a.Final = append(a.Final, r.From)
			continue
		}
		for _, s := range p.Body {
			if s.IsLetter() {
				r.Word = append(r.Word, s.Letter())
			} else {
				r.To = State(s)
			}
		}
		if r.To == State(len(a.States)) {
			a.States, a.Final = append(a.States, "end"), append(a.Final, end)
		}
		rules = append(rules, r)
	}
	slices.Sort(a.Final)
	a.Final, a.End = slices.Compact(a.Final), RuleID(len(rules))
	return &Model{Kind: kind, Alphabet: m.Alphabet, Counters: m.Counters, Reversals: 1, Automata: []Automaton{a}, Rules: rules}
}
