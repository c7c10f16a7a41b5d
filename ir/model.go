// Package ir has the models that users write, the Z-grammar that they all lower
// to, and the lowerings and conversions between them.
package ir

import "github.com/zpump/zpump/internal/num"

// Int is an immutable integer of any size.
type Int = num.Int

// Indexes into the name lists of a model.
type (
	// State is a state of one Automaton.
	State int32
	// Counter is a counter of a Model or of a Grammar.
	Counter int32
	// StackSymbol is a symbol of a Model's stack alphabet.
	StackSymbol int32
	// RuleID is an index into Model.Rules or, for a grammar, Model.Productions.
	RuleID int32
)

// Effect is what a step adds to the counters.
type Effect = num.Vec[Counter]

// Kind says which features a model may use. Its value is the word after "kind" in a .zp file.
type Kind string

// The kinds of model.
const (
	KindNFA          Kind = "nfa"
	KindPDA          Kind = "pda"
	KindRBCA         Kind = "rbca"
	KindPRBCA        Kind = "prbca"
	KindZVASS        Kind = "zvass"
	KindParikh       Kind = "parikh"
	KindCFG          Kind = "cfg"
	KindZGrammar     Kind = "zgrammar"
	KindIntersection Kind = "intersection"
)

// IsGrammar reports whether models of this kind have productions and no automata.
func (k Kind) IsGrammar() bool { return k == KindCFG || k == KindZGrammar }

// HasStack reports whether this kind can describe more than a finite automaton with counters.
func (k Kind) HasStack() bool { return k == KindPDA || k == KindPRBCA || k.IsGrammar() }

// Model is a machine or grammar in the user's own terms.
//
// Counters start at 0. A counter is either reversal-bounded, and then touched
// only by Inc, Dec, Zero and NonZero, or an integer counter, touched only by
// effects. A run accepts if it ends in a final state with an empty stack, no
// counter has reversed more than Reversals times, and the counters' last values
// satisfy Accept.
type Model struct {
	Kind      Kind
	Alphabet  Alphabet
	Counters  []string
	Stack     []string
	Reversals int
	Accept    *Acceptance // nil: every counter ends at 0

	// A machine has one automaton. An intersection has any number, with
	// effects but no Ops, and its counters sum the effects of all their runs.
	Automata []Automaton
	Rules    []Rule  // of all automata, in their order
	Groups   []Group // of an intersection; its language is the groups' words, concatenated

	// A grammar has these instead.
	Nonterminals []string
	Start        Nonterminal
	Productions  []SourceProduction

	// Origin is nil unless the model is a restriction of another. It serves evidence only.
	Origin *Origin
	// Remarks is set by some readers. Those of a restricted model are in Origin.Model.
	Remarks Remarks
}

// Origin ties a restricted model to the one that the user wrote.
type Origin struct {
	Model *Model
	// Rules has, for each rule or production, the one of Model that it fires, or NoRule.
	Rules []RuleID
}

// Original returns the model that m is a restriction of, or else m.
func (m *Model) Original() *Model {
	if m.Origin != nil {
		return m.Origin.Model
	}
	return m
}

// NoRule stands where there is no rule.
const NoRule RuleID = -1

// Automaton is a finite control. Its rules are Model.Rules[First:End].
type Automaton struct {
	Name       string
	States     []string
	Start      State
	Final      []State
	First, End RuleID
}

// Group is the automata Model.Automata[First:End], at least one, which must all accept the same word.
type Group struct {
	Name       string
	First, End int
}

// Rule is a transition. In an intersection it reads exactly one letter.
type Rule struct {
	From, To State
	Word     []Letter // the letters it reads
	OneOf    []Letter // if not empty, it reads any one of these sorted letters, and Word is empty
	Ops      []Op     // run left to right
	Effect   Effect
	Line     int // in the source file; 0 for a rule that the reader added
}

// OpKind is an operation on the stack or on a reversal-bounded counter.
type OpKind uint8

// The operations. Dec blocks at 0, and Pop blocks unless its symbol is on top.
const (
	Inc OpKind = iota
	Dec
	Zero
	NonZero
	Push
	Pop
)

// Op is one operation of a rule.
type Op struct {
	Kind    OpKind
	Counter Counter     // unless Kind is Push or Pop
	Symbol  StackSymbol // if Kind is Push or Pop
}

// SourceProduction is a production as the user wrote it.
type SourceProduction struct {
	Production
	Effect Effect
	Line   int // in the source file; 0 for a production that the reader added
	// Text, if not empty, is "head -> alternative" as the file spells it. The productions that a reader
	// adds for the options and repeats of an alternative have its Text too, and their heads have its head's name.
	Text string
}
