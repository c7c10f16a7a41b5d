package rules

import (
	"github.com/zpump/zpump/internal/syntax/charset"
)

// Kind says what an expression derives.
type Kind uint8

// The kinds of expression.
const (
	Sequence   Kind = iota // the Parts in order; with none, the empty word
	Choice                 // one of the Parts; with none, nothing
	Repeat                 // Parts[0], from Min to Max times
	Except                 // a letter of Parts[0] that is not one of Parts[1]
	Name                   // what the rule Name derives
	Letter                 // the letter Name
	Literal                // a token with no name; Name is its characters between its quotes
	Class                  // one of Chars
	AnyToken               // any letter that the grammar has
	EndOfInput             // the empty word, and no letter may follow
	Refused                // what cannot be read as a context-free grammar; Name is the message
)

// Unbounded is the Max of a repeat that has none.
const Unbounded = -1

// Expr is a rule's body, or a part of one.
type Expr struct {
	Kind     Kind
	At       int
	Name     string
	Chars    charset.Set
	Parts    []*Expr
	Min, Max int
	// NonEmpty marks ISO's {x}-, which is a Repeat with Min 1 unless x may be empty.
	NonEmpty bool
}

// Spell returns the sequence of the characters in s.
func Spell(at int, s string) *Expr {
	e := &Expr{At: at}
	for _, r := range s {
		e.Parts = append(e.Parts, &Expr{Kind: Letter, At: at, Name: string(r)})
	}
	return e.unwrapped()
}

// unwrapped returns the part of a sequence or choice that has only one, and otherwise e.
func (e *Expr) unwrapped() *Expr {
	if len(e.Parts) == 1 {
		return e.Parts[0]
	}
	return e
}

func (e *Expr) atoms(visit func(*Expr)) {
	if len(e.Parts) == 0 {
		visit(e)
		return
	}
	for _, part := range e.Parts {
		part.atoms(visit)
	}
}

// choices returns the alternatives of e, which may be its only one.
func (e *Expr) choices() []*Expr {
	if e.Kind == Choice {
		return e.Parts
	}
	return []*Expr{e}
}
