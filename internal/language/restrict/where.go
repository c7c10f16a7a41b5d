package restrict

import (
	"context"

	"github.com/zpump/zpump/internal/base/text"
	"github.com/zpump/zpump/internal/num"
	"github.com/zpump/zpump/internal/syntax/charset"
	"github.com/zpump/zpump/ir"
)

// Counts says what the variables of a term or formula count: variable i is the number of
// a word's letters that lie in class i. The zero ir.Class has every letter, so it counts the length.
type Counts []ir.Class

// Term is a linear term over letter counts.
type Term struct {
	Counts Counts
	ir.Linear
}

// Condition is an existential Presburger formula over letter counts.
type Condition struct {
	Counts  Counts
	Bound   []string // the quantified variables, which follow the counts and range over the naturals
	Formula *ir.Formula
}

// Count returns the term that counts a word's letters in a class.
func Count(class ir.Class) Term {
	return Term{Counts{class}, ir.Linear{Terms: num.Unit(ir.Variable(0), num.One)}}
}

// Length returns the term that counts all of a word's letters.
func Length() Term { return Count(ir.Class{}) }

// Neg returns −t.
func (t Term) Neg() Term {
	return Term{t.Counts, ir.Linear{Terms: t.Terms.Scale(num.One.Neg()), Const: t.Const.Neg()}}
}

// AtMost returns the condition t ≤ n.
func (t Term) AtMost(n num.Int) Condition { return t.compared(ir.AtMost, n) }

// AtLeast returns the condition t ≥ n.
func (t Term) AtLeast(n num.Int) Condition { return t.Neg().AtMost(n.Neg()) }

// Equals returns the condition t = n.
func (t Term) Equals(n num.Int) Condition { return t.compared(ir.Equal, n) }

func (t Term) compared(op ir.Connective, n num.Int) Condition {
	return Condition{Counts: t.Counts, Formula: &ir.Formula{Op: op, Term: ir.Linear{Terms: t.Terms, Const: t.Const.Sub(n)}}}
}

// Weights returns what each letter adds to t. The alphabet is that of a model which [Refine] has fitted to t.Counts.
func (t Term) Weights(alphabet ir.Alphabet) []num.Int {
	weights := make([]num.Int, len(alphabet))
	for a, letter := range alphabet {
		for _, count := range t.Counts.of(letter) {
			weights[a] = weights[a].Add(t.Terms.Get(ir.Variable(count.At)))
		}
	}
	return weights
}

// of returns what a letter adds to the counts. It lies wholly inside or outside each class.
func (c Counts) of(letter ir.Class) (effect ir.Effect) {
	chars := charset.Of(letter)
	for i, class := range c {
		if class.Ranges == nil && (class.Name == "" || class.Name == letter.Name) || chars != nil && charset.Set(class.Ranges).Has(chars[0].Lo) {
			effect = append(effect, num.Term[ir.Counter]{At: ir.Counter(i), Coef: num.One})
		}
	}
	return effect
}

// names returns the counts as a formula spells them.
func (c Counts) names() (names []string) {
	for _, class := range c {
		switch {
		case class.Ranges != nil:
			names = append(names, "count("+charset.Set(class.Ranges).String()+")")
		case class.Name != "":
			names = append(names, "count("+text.Name(class.Name)+")")
		default:
			names = append(names, "length")
		}
	}
	return names
}

// Where returns a model of the words of m that satisfy c. It has a new counter for each count.
func Where(ctx context.Context, m *ir.Model, c Condition) (*ir.Model, error) {
	m, err := Refine(ctx, m, c.Counts...)
	if err != nil {
		return nil, err
	}
	var loops []ir.Rule // one for each effect
	index := map[string]int{}
	for a, letter := range m.Alphabet {
		effect := c.Counts.of(letter)
		i, ok := index[effect.Key()]
		if !ok {
			i, index[effect.Key()], loops = len(loops), len(loops), append(loops, ir.Rule{Effect: effect})
		}
		loops[i].OneOf = append(loops[i].OneOf, ir.Letter(a))
	}
	return Product(ctx, m, &ir.Model{
		Kind: ir.KindParikh, Alphabet: m.Alphabet, Counters: c.Counts.names(), Rules: loops,
		Automata: []ir.Automaton{{States: []string{"counting"}, Final: []ir.State{0}, End: ir.RuleID(len(loops))}},
		Accept:   &ir.Acceptance{Formulas: []*ir.Formula{c.Formula}, Bound: c.Bound},
	})
}
