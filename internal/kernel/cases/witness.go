package cases

import (
	"errors"
	"fmt"
	"slices"

	"github.com/zpump/zpump/internal/base/cnf"
	"github.com/zpump/zpump/internal/base/graph"
	"github.com/zpump/zpump/internal/num"
	"github.com/zpump/zpump/ir"
)

// Witness is a complete derivation and a flow that can be added to it any number of times.
// It shows that the words written by pumps over Flow's productions are factors of the language.
type Witness struct {
	Derivation ir.Counts `json:"x"`
	Flow       ir.Counts `json:"f,omitempty"`
	// Guess lists the guessed bits that are true, for a grammar that guesses.
	Guess []cnf.Var `json:"guess,omitempty"`
}

// Support marks the productions of g that counts uses.
func Support(g *ir.Grammar, counts ir.Counts) []bool {
	used := make([]bool, len(g.Productions))
	for _, t := range counts {
		used[t.At] = t.Coef.Sign() > 0
	}
	return used
}

// Surplus returns how much more often counts produces each nonterminal than it rewrites it.
func Surplus(g *ir.Grammar, counts ir.Counts) []num.Int {
	surplus := make([]num.Int, g.Nonterminals)
	for _, t := range counts {
		p := g.Productions[t.At]
		surplus[p.Head] = surplus[p.Head].Sub(t.Coef)
		for _, x := range p.Children() {
			surplus[x] = surplus[x].Add(t.Coef)
		}
	}
	return surplus
}

// Allowed reports whether a guess satisfies the guard of a production.
func Allowed(g *ir.Grammar, guess cnf.Assignment, id ir.ProductionID) bool {
	return g.Guards == nil || !slices.ContainsFunc(g.Guards[id], func(l cnf.Lit) bool { return !guess.Holds(l) })
}

// Check returns an error unless w is a witness in g.
func (w *Witness) Check(g *ir.Grammar) error {
	guess, err := w.guess(g)
	if err != nil {
		return err
	}
	if !w.Derivation.Valid(len(g.Productions)) || !w.Flow.Valid(len(g.Productions)) {
		return errors.New("the counts do not fit the grammar's productions")
	}
	reached := graph.Reach(g.Successors(Support(g, w.Derivation)), g.Start)
	balanced := func(name string, counts ir.Counts, starts int) error {
		for _, t := range counts {
			switch {
			case t.Coef.Sign() < 0:
				return fmt.Errorf("%s uses %s a negative number of times", name, describe(g, t.At))
			case !reached[g.Productions[t.At].Head]:
				return fmt.Errorf("%s uses %s, which the derivation does not reach", name, describe(g, t.At))
			case !Allowed(g, guess, t.At):
				return fmt.Errorf("%s uses %s, which the guess forbids", name, describe(g, t.At))
			}
		}
		surplus := Surplus(g, counts)
		surplus[g.Start] = surplus[g.Start].Add(num.Of(starts))
		if len(num.Sparse[ir.Nonterminal](surplus)) > 0 {
			return fmt.Errorf("%s does not leave each state or nonterminal as often as it enters it", name)
		}
		if len(g.EffectOf(counts)) > 0 {
			return fmt.Errorf("the effects of %s on the counters do not add up", name)
		}
		return nil
	}
	if err := balanced("the derivation", w.Derivation, 1); err != nil {
		return err
	}
	return balanced("the flow", w.Flow, 0)
}

// describe names a production in a message. Its number would mean nothing to the reader.
func describe(g *ir.Grammar, id ir.ProductionID) string {
	line := 0
	if source, id := g.Source, int(g.Original(id)); source != nil && source.Model != nil && id < len(source.Steps) && len(source.Steps[id]) > 0 {
		if m, rule := source.Model, source.Steps[id][0].Rule; m.Kind.IsGrammar() {
			line = m.Productions[rule].Line
		} else {
			line = m.Rules[rule].Line
		}
	}
	if line == 0 {
		return "a rule that zpump has added"
	}
	return fmt.Sprint("the rule on line ", line)
}

func (w *Witness) guess(g *ir.Grammar) (cnf.Assignment, error) {
	guesses := g.Guesses
	if guesses == nil {
		guesses = &cnf.Formula{}
	}
	guess := make(cnf.Assignment, guesses.Vars+1)
	for _, v := range w.Guess {
		if v < 1 || int(v) > guesses.Vars {
			return nil, fmt.Errorf("the grammar guesses no bit %d", v)
		}
		guess[v] = true
	}
	if guesses.Violated(guess) >= 0 {
		return nil, errors.New("the guess is not admissible")
	}
	return guess, nil
}
