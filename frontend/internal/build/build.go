// Package build assembles a model for the reader of any format. Names, rules and
// productions go in as they are read, and an *ir.Model comes out.
//
// States, letters and counters are numbered in the order in which they first
// occur. Stored certificates depend on that numbering.
package build

import (
	"slices"

	"github.com/zpump/zpump/internal/base/slab"
	"github.com/zpump/zpump/internal/num"
	"github.com/zpump/zpump/internal/syntax/scan"
	"github.com/zpump/zpump/internal/syntax/source"
	"github.com/zpump/zpump/ir"
)

// Builder assembles a model for the reader of any format.
// Until Finish, the letters in rules and productions are labels (see Labels).
type Builder struct {
	*source.Source
	Options      Options
	Model        ir.Model
	Labels       Labels
	Counters     Names[ir.Counter]
	Stack        Names[ir.StackSymbol]
	Nonterminals Names[ir.Nonterminal]
	Outline      Outline

	Automaton ir.Automaton // the one being read; EndAutomaton completes it
	States    Names[ir.State]

	words   slab.Slab[ir.Letter]
	bodies  slab.Slab[ir.Symbol]
	ops     slab.Slab[ir.Op]
	effects slab.Slab[num.Term[ir.Counter]]
}

// Options is what the user says of a file that the file itself does not.
type Options struct {
	Alphabet   []string    // declares letters, by name or as classes such as "[a-z]"
	EmptyStack bool        // a JFLAP pushdown automaton accepts by empty stack
	Start      string      // the rule with which a grammar starts, or ""
	Notation   string      // chooses between the readings of package bnf
	Against    ir.Alphabet // the letters of the model that a pattern is compared with, or nil
	// Beside opens the file of this name in the folder of the one being read.
	Beside func(name string) (*source.Source, error)
}

// New returns a builder of an empty model, over the alphabet of the options.
func New(s *source.Source, o Options) *Builder {
	b := &Builder{Source: s, Options: o}
	for _, entry := range o.Alphabet {
		b.declareOption(entry)
	}
	return b
}

// State returns the current automaton's state that t names.
func (b *Builder) State(t *scan.Token) ir.State {
	q := b.States.Of(t.Text)
	b.Grow(t.At, int(q), "states")
	return q
}

// CounterVariable returns the variable of formulas that is the counter of this name, or nil.
func (b *Builder) CounterVariable(name string) num.Vec[ir.Variable] {
	if c, ok := b.Counters.Find(name); ok {
		return num.Unit(ir.Variable(c), num.One)
	}
	return nil
}

// AddRule adds r to the current automaton, with its own copies of the word, operations and effect.
func (b *Builder) AddRule(at int, r ir.Rule) {
	b.Grow(at, len(b.Model.Rules)+1, "transitions")
	r.Word, r.Ops, r.Effect = b.words.Keep(r.Word), b.ops.Keep(r.Ops), b.effects.Keep(r.Effect)
	b.Model.Rules = append(b.Model.Rules, r)
}

// AddProduction adds a production, with its own copies of the body and effect.
func (b *Builder) AddProduction(at int, p ir.SourceProduction) {
	b.Grow(at, len(b.Model.Productions)+1, "productions")
	if b.Outline.Uses == nil {
		b.Outline.notePlace(p.Head, at)
	}
	p.Body, p.Effect = b.bodies.Keep(p.Body), b.effects.Keep(p.Effect)
	b.Model.Productions = append(b.Model.Productions, p)
}

// EndAutomaton adds the current automaton to the model, and starts an empty one.
func (b *Builder) EndAutomaton() {
	a := b.Automaton
	if added := b.States.Unnamed; added != nil { // which are in order
		b.Model.Remarks.AddedStates += len(added)
		for _, r := range b.Model.Rules[a.First:] {
			if _, inner := slices.BinarySearch(added, r.To); inner || r.Line == 0 {
				b.Model.Remarks.AddedRules++
			}
		}
	}
	slices.Sort(a.Final)
	a.Final, a.States, a.End = slices.Compact(a.Final), b.States.Finish(), ir.RuleID(len(b.Model.Rules))
	b.Model.Automata = append(b.Model.Automata, a)
	b.Automaton, b.States = ir.Automaton{First: a.End}, Names[ir.State]{}
}

// Finish returns the model, with letters in place of labels.
func (b *Builder) Finish() *ir.Model {
	b.resolveLabels()
	m := b.Model
	m.Counters, m.Stack, m.Nonterminals = b.Counters.Finish(), b.Stack.Finish(), b.Nonterminals.Finish()
	return &m
}
