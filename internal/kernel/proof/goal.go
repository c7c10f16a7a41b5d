// Package proof has the arguments that settle a question about a Z-grammar, their checks and their file format.
// In go a grammar, a [Goal], and an [Example] or a [Refutation]; out comes nil, or the step that fails.
package proof

import (
	"context"
	"errors"
	"slices"

	"github.com/zpump/zpump/internal/kernel/cases"
	"github.com/zpump/zpump/internal/kernel/factors"
	"github.com/zpump/zpump/internal/kernel/pumps"
	"github.com/zpump/zpump/ir"
)

// Property is a property of languages that holds for a union or product only if it holds for a part.
type Property uint8

// The properties. Those from Frequent on have a parameter.
const (
	Nonempty  Property = iota
	Infinite           // infinitely many words
	Unbounded          // not inside any w1*…wn*
	Universal          // every word is a factor
	Frequent           // the one letter of Goal.Word occurs unboundedly often
	Powers             // every power of Goal.Word is a factor
)

// Goal is a property with its parameter.
type Goal struct {
	Property Property
	Word     []ir.Letter
}

// Valid returns an error unless the goal has the parameter that its property takes.
func (goal Goal) Valid(alphabet ir.Alphabet) error {
	if n := len(goal.Word); (n > 0) != (goal.Property >= Frequent) || goal.Property == Frequent && n > 1 {
		return errors.New("the question's word has the wrong length")
	}
	return inAlphabet(alphabet, goal.Word)
}

// ByPumps reports whether no finite language over the alphabet has the property, so that pumps decide it.
func (goal Goal) ByPumps(alphabet ir.Alphabet) bool {
	return goal.Property != Nonempty && (goal.Property != Universal || len(alphabet) > 0)
}

var errNotByPumps = errors.New("pumps do not decide this question")

func inAlphabet(alphabet ir.Alphabet, word []ir.Letter) error {
	if slices.ContainsFunc(word, func(a ir.Letter) bool { return a < 0 || int(a) >= len(alphabet) }) {
		return errors.New("a word has a letter that the model lacks")
	}
	return nil
}

// Findings returns the components of s whose pumps write a language with the property.
// It takes polynomial time, so it does not serve Universal.
func (goal Goal) Findings(ctx context.Context, s *pumps.Structure) ([]pumps.Finding, error) {
	switch goal.Property {
	case Infinite:
		return s.Writing(nil), nil
	case Frequent:
		return s.Writing(func(a ir.Letter) bool { return a == goal.Word[0] }), nil
	case Unbounded:
		return s.Noncommuting(ctx)
	case Powers:
		return s.Repeating(ctx, goal.Word)
	}
	return nil, errors.New("no polynomial test decides this question")
}

// Factors returns, for each component of s, an automaton that reads all factors of
// what its pumps write. If the grammar is right-linear, it reads nothing else.
func Factors(s *pumps.Structure) func(component int) *factors.Automaton {
	if s.Grammar.RightLinear() {
		return func(k int) *factors.Automaton { return factors.OfComponent(s, k) }
	}
	return func(k int) *factors.Automaton { return factors.Around(s.Language(k)) }
}

// excludes checks that no pumps over the marked productions write a language with the property.
// For Universal, missing is a factor that none of them writes.
func (goal Goal) excludes(ctx context.Context, g *ir.CFG, keep []bool, missing []ir.Letter) error {
	if !goal.ByPumps(g.Alphabet) {
		return errNotByPumps
	}
	if err := inAlphabet(g.Alphabet, missing); err != nil {
		return err
	}
	s := pumps.Analyze(g, keep)
	if goal.Property != Universal {
		found, err := goal.Findings(ctx, s)
		if len(found) > 0 {
			return errors.New("some pumps have the property")
		}
		return err
	}
	factorsOf := Factors(s)
	for i := range s.Components {
		has, err := factorsOf(i).Has(ctx, missing)
		if has {
			return errors.New("some pumps write the factor that is said to be missing")
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// Example shows that a language has a property: the pumps over the witness's flow write a language that has it.
type Example struct {
	cases.Witness
	// For Universal: a nonterminal, and a closed antichain of the automaton for its pump component.
	At     ir.Nonterminal `json:"at,omitempty"`
	Closed [][]int32      `json:"closed,omitempty"`
}

// Check returns an error unless e shows that g's language has the property.
func (e *Example) Check(ctx context.Context, g *ir.Grammar, goal Goal) error {
	if err := e.Witness.Check(g); err != nil || goal.Property == Nonempty {
		return err
	}
	if !goal.ByPumps(g.Alphabet) {
		return errNotByPumps
	}
	s := pumps.Analyze(&g.CFG, cases.Support(g, e.Flow))
	if goal.Property == Universal {
		if !g.RightLinear() {
			return errors.New("an antichain shows factor universality only for a right-linear grammar")
		}
		if e.At < 0 || int(e.At) >= g.Nonterminals || s.Of[e.At] < 0 {
			return errors.New("the flow has no pump at the antichain's nonterminal")
		}
		return factors.OfComponent(s, int(s.Of[e.At])).CheckClosed(ctx, e.Closed)
	}
	found, err := goal.Findings(ctx, s)
	if err == nil && len(found) == 0 {
		return errors.New("the flow's pumps do not have the property")
	}
	return err
}
