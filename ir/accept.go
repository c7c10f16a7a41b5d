package ir

import "github.com/zpump/zpump/internal/num"

// Acceptance is a condition on the counters' last values. It holds if one of
// its formulas or linear sets does, so with neither it never holds.
type Acceptance struct {
	Formulas []*Formula
	Sets     []LinearSet
	// Bound names the quantified variables, one entry for each quantifier's
	// variable. They range over the naturals. None is quantified under a
	// negation, so all count as quantified outside the formulas.
	Bound []string
}

// LinearSet is Base plus any sum of Periods.
type LinearSet struct {
	Base    Effect
	Periods []Effect
}

// Variable is a counter of the model or, from len(Model.Counters) on, an entry of Acceptance.Bound.
type Variable int32

// Linear is Terms + Const.
type Linear struct {
	Terms num.Vec[Variable]
	Const Int
}

// Connective is the root of a formula.
type Connective uint8

// The connectives. And with no arguments is true, and Or with none is false.
const (
	And       Connective = iota // all of Args hold
	Or                          // one of Args holds
	Not                         // Args[0] does not hold
	Equal                       // Term = 0
	AtMost                      // Term ≤ 0
	Divisible                   // Term is a multiple of Modulus, which is positive
)

// Formula is a quantifier-free Presburger formula.
type Formula struct {
	Op      Connective
	Args    []*Formula
	Term    Linear
	Modulus Int
}
