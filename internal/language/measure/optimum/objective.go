// Package optimum says what it means for a term to have a least or greatest value on a language,
// and checks certificates of that. In go a model and a question such as "max=count(a)"; out come
// the models whose emptiness settles it.
//
// The greatest value is k exactly if some word has a value of at least k, and none has more.
// Those are two claims of package cert about restricted models. This package does no search, and is trusted.
package optimum

import (
	"context"
	"errors"
	"slices"
	"strings"

	"github.com/zpump/zpump/internal/kernel/proof"
	"github.com/zpump/zpump/internal/language/restrict"
	"github.com/zpump/zpump/internal/num"
	"github.com/zpump/zpump/ir"
)

// Objective is a term over letter counts, with a direction.
type Objective struct {
	Question string // as ParseObjective reads it
	// Gain is to be as high as possible: it is the term, or minus the term if its least value is asked for.
	Gain  restrict.Term
	Least bool
}

// Shortest returns the objective of the least length.
func Shortest() Objective { return Objective{"shortest", restrict.Length().Neg(), true} }

// Longest returns the objective of the greatest length.
func Longest() Objective { return Objective{"longest", restrict.Length(), false} }

// ParseObjective reads "shortest", "longest", "min=TERM" or "max=TERM".
func ParseObjective(ctx context.Context, question string, alphabet ir.Alphabet) (Objective, error) {
	for _, o := range []Objective{Shortest(), Longest()} {
		if question == o.Question {
			return o, nil
		}
	}
	direction, text, _ := strings.Cut(question, "=")
	if direction != "min" && direction != "max" {
		return Objective{}, errors.New("expected shortest, longest, min=TERM or max=TERM")
	}
	term, _, err := restrict.ParseTerm(ctx, direction, text, alphabet)
	if direction == "min" {
		term = term.Neg()
	}
	return Objective{question, term, direction == "min"}, err
}

// Signed turns a value of the term into a gain, and a gain into a value.
func (o Objective) Signed(n num.Int) num.Int {
	if o.Least {
		return n.Neg()
	}
	return n
}

// Reaching returns the model of m's words that have at least some gain.
func (o Objective) Reaching(ctx context.Context, m *ir.Model, gain num.Int) (*ir.Model, error) {
	return restrict.Where(ctx, m, o.Gain.AtLeast(gain))
}

// Endless returns a model that meets a goal exactly if the gain has no upper bound on m's words.
//
// For the longest word, m itself must be infinite. Otherwise each word is padded with up
// to as many copies of a new letter as it gains, and that letter must occur unboundedly often.
func (o Objective) Endless(ctx context.Context, m *ir.Model) (*ir.Model, proof.Goal, error) {
	if o.Question == Longest().Question {
		return m, proof.Goal{Property: proof.Infinite}, nil
	}
	padding := ir.Class{Name: "padding"}
	isPadding := func(c ir.Class) bool { return c.Name == padding.Name }
	for slices.ContainsFunc(m.Alphabet, isPadding) {
		padding.Name += "'"
	}
	// A length in the term counts the padding too.
	price := o.Gain.Weights(ir.Alphabet{padding})[0].Add(num.One)
	spare := o.Gain
	spare.Terms = spare.Terms.Add(num.Unit(ir.Variable(len(spare.Counts)), price.Neg()))
	spare.Counts = append(slices.Clip(spare.Counts), padding)
	padded, err := restrict.Where(ctx, pad(m, padding), spare.AtLeast(num.Int{}))
	if err != nil {
		return nil, proof.Goal{}, err
	}
	return padded, proof.Goal{Property: proof.Frequent, Word: []ir.Letter{ir.Letter(slices.IndexFunc(padded.Alphabet, isPadding))}}, nil
}

// pad returns m with any number of copies of a new letter before each word or, in an intersection, after it.
func pad(m *ir.Model, padding ir.Class) *ir.Model {
	out, letter := *m, ir.Letter(len(m.Alphabet))
	out.Alphabet, out.Origin = append(slices.Clip(m.Alphabet), padding), nil
	switch {
	case m.Kind.IsGrammar():
		out.Start, out.Nonterminals = ir.Nonterminal(len(m.Nonterminals)), append(slices.Clip(m.Nonterminals), padding.Name)
		out.Productions = slices.Clip(m.Productions)
		for _, body := range [][]ir.Symbol{{letter.Symbol(), out.Start.Symbol()}, {m.Start.Symbol()}} {
			out.Productions = append(out.Productions, ir.SourceProduction{Production: ir.Production{Head: out.Start, Body: body}})
		}
	case m.Kind == ir.KindIntersection:
		loop, next := ir.RuleID(len(m.Rules)), len(m.Automata)
		out.Rules = append(slices.Clip(m.Rules), ir.Rule{Word: []ir.Letter{letter}})
		out.Automata = append(slices.Clip(m.Automata), ir.Automaton{States: []string{padding.Name}, Final: []ir.State{0}, First: loop, End: loop + 1})
		out.Groups = append(slices.Clip(m.Groups), ir.Group{Name: padding.Name, First: next, End: next + 1})
	default:
		a := m.Automata[0]
		start := ir.State(len(a.States))
		out.Rules = append(slices.Clip(m.Rules), ir.Rule{From: start, To: start, Word: []ir.Letter{letter}}, ir.Rule{From: start, To: a.Start})
		a.Start, a.States, a.End = start, append(slices.Clip(a.States), padding.Name), ir.RuleID(len(out.Rules))
		out.Automata = []ir.Automaton{a}
	}
	return &out
}
