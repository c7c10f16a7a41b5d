package build

import (
	"strconv"

	"github.com/zpump/zpump/internal/syntax/charset"
	"github.com/zpump/zpump/internal/syntax/regular"
	"github.com/zpump/zpump/internal/syntax/source"
	"github.com/zpump/zpump/ir"
)

// Universe returns those of a format's characters that the given alphabet has, or all if none is given.
// It is for formats in which every letter is a character.
func (b *Builder) Universe(all charset.Set) charset.Set {
	if !b.Labels.Closed {
		return all
	}
	for label, name := range b.Labels.Names.List {
		if b.Labels.CharsOf(ir.Letter(label)) == nil {
			b.Fail(source.Nowhere, "the letters of a regular expression are characters, and %s in the given alphabet is not one", source.Show(name))
		}
	}
	return all.Intersect(b.Labels.DeclaredChars())
}

// AddNFA makes a the current automaton, which has no states yet, with states q0, q1 and so on.
// Its rules come from the given line.
// An edge with an empty label is left out.
func (b *Builder) AddNFA(a *regular.NFA, line int) {
	b.States.List, b.Model.Rules = make([]string, a.States), source.Reserve(b.Source, source.Nowhere, b.Model.Rules, len(a.Edges))
	for q := range a.States {
		b.States.List[q] = "q" + strconv.Itoa(q)
	}
	b.Automaton.Final = append(b.Automaton.Final, a.Final...)
	words := make([][]ir.Letter, len(a.Labels))
	for i, set := range a.Labels {
		if set != nil {
			words[i] = []ir.Letter{b.OneOf(source.Nowhere, set)}
		}
	}
	for _, e := range a.Edges {
		if words[e.Label] != nil {
			b.AddRule(source.Nowhere, ir.Rule{From: e.From, To: e.To, Word: words[e.Label], Line: line})
		}
	}
}

// NameAutomata names the automata from the first on: with the stem alone if there is one, or else with numbers after it.
func (b *Builder) NameAutomata(first int, stem string) {
	automata := b.Model.Automata[first:]
	for i := range automata {
		if automata[i].Name = stem; len(automata) > 1 {
			automata[i].Name += "_" + strconv.Itoa(i+1)
		}
	}
}
